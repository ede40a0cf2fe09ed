"""From a method's name to its behaviour, over any protocol that can read and send its messages."""

from collections.abc import Callable
from typing import Any

from phonodex.errors import UsageError
from phonodex.server import phonodex_pb2 as pb
from phonodex.server.calls import Call, Gate
from phonodex.server.methods import entries, searches, streams
from phonodex.server.methods.service import Service

SERVICE = pb.DESCRIPTOR.services_by_name["PhonodexService"]
# These need a worker, so they are refused at once when the queue is full.
_HEARING: dict[str, Callable[..., Any]] = {
    "Recognize": searches.recognize,
    "Query": searches.query,
    "Transcribe": searches.transcribe,
    "Understand": searches.understand,
    "Spell": searches.spell,
    "Enroll": searches.enroll,
    "StreamingRecognize": streams.recognize,
    "StreamingTranscribe": streams.transcribe,
}
_KEEPING: dict[str, Callable[..., Any]] = {
    "Upsert": entries.upsert,
    "Delete": entries.delete,
    "GetEntry": entries.get_entry,
    "ListEntries": entries.list_entries,
    "GetCatalogue": entries.get_catalogue,
    "ListCatalogues": entries.list_catalogues,
    "CreateCatalogue": entries.create_catalogue,
    "DropCatalogue": entries.drop_catalogue,
}
_BEHAVIOURS = _HEARING | _KEEPING


async def respond(service: Service, gate: Gate, call: Call, wire: Any) -> Any:
    """The response to an admitted call. `wire` gives its `Requests`, and has a `send` if responses are streamed."""
    method, behaviour = SERVICE.methods_by_name[call.method], _BEHAVIOURS[call.method]
    if method.name in _HEARING:
        service.check_capacity()
    if method.server_streaming:
        return await behaviour(service, call, wire, wire.send)
    if method.client_streaming:
        return await behaviour(service, call, wire)
    if (request := await wire.read(service.idle_until())) is None:
        raise UsageError("the call has no request")
    if method.name == "Spell" and request.settings.add:
        gate.count_as_write(call)
    return await behaviour(service, call, request)
