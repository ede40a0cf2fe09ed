"""Linking's results as the contract's messages, and back."""

from phonodex.features.linking.results import Linked, Mention
from phonodex.search.results import Timing
from phonodex.server import phonodex_pb2 as pb
from phonodex.server.messages.recognition import pack_ask, unpack_ask
from phonodex.server.messages.wire import pack_fields, plain, unpack_fields, valid, value_of


def pack_linked(linked: Linked) -> pb.LinkResponse:
    mentions = [vars(one) | {"ask": pack_ask(one.ask), "fields": pack_fields(one.fields)} for one in linked.mentions]
    return pb.LinkResponse(text=valid(linked.text), mentions=mentions, timing_ms=vars(linked.timing_ms))


def unpack_linked(response: pb.LinkResponse) -> Linked:
    mentions = tuple(map(_unpack_mention, response.mentions))
    return plain(Linked, response, mentions=mentions, timing_ms=plain(Timing, response.timing_ms))


def _unpack_mention(mention: pb.LinkResponse.Mention) -> Mention:
    quantity = value_of(mention, "quantity")
    quantity = int(quantity) if quantity is not None and quantity.is_integer() else quantity
    return plain(Mention, mention, quantity=quantity, ask=unpack_ask(mention), fields=unpack_fields(mention.fields))
