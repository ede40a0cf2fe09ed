"""What the page sends: a catalogue's name in the URL, and a JSON object in the body."""

from typing import Any

from aiohttp import web

from phonodex.errors import UsageError
from phonodex.lexicon.entry import Entry
from phonodex.server import phonodex_pb2 as pb
from phonodex.server.calls import Call
from phonodex.server.messages.recognition import unpack_entry
from phonodex.server.methods.service import Service
from phonodex.server.served import ServedCatalogue
from phonodex.server.web import json_form
from phonodex.server.web.bodies import body_of

_MAX_JSON_BYTES = 2 << 20  # an edit holds the largest entry twice


async def catalogue_of(service: Service, call: Call, request: web.Request) -> ServedCatalogue:
    return await service.chores.run(lambda: service.catalogue(call, request.query.get("catalogue", "")))


async def document_of(service: Service, request: web.Request) -> Any:
    if (body := await body_of(service, request, _MAX_JSON_BYTES)) is None:
        raise UsageError(f"the request is larger than the limit of {_MAX_JSON_BYTES >> 20} MiB. Shorten the entry.")
    return await service.chores.run(lambda: json_form.loads(body, "the body"))


def member(document: Any, name: str, kind: type, unset: Any = None) -> Any:
    """Return a member of a JSON object, after checking its type. A list may hold only strings."""
    value = document.get(name, unset) if isinstance(document, dict) else ...
    if value is None or value is unset:
        return unset
    if type(value) is not kind or (isinstance(value, list) and not all(isinstance(one, str) for one in value)):
        raise UsageError(f"the request's {name} is not what the page sends. Load the page again.")
    return value


def entry_of(document: Any) -> Entry:
    return unpack_entry(json_form.from_json(pb.Entry.DESCRIPTOR, document))
