"""From a method's name to its behaviour, over any protocol that can read and send its messages."""

from typing import Any

from phonodex.errors import UsageError
from phonodex.server import phonodex_pb2 as pb
from phonodex.server.calls import Call, Gate
from phonodex.server.methods.service import Service
from phonodex.server.methods.table import BEHAVIOURS, HEARING

SERVICE = pb.DESCRIPTOR.services_by_name["PhonodexService"]


async def respond(service: Service, gate: Gate, call: Call, wire: Any) -> Any:
    """Return the response to an admitted call. `wire` gives its `Requests`, and may `send` a stream."""
    method, behaviour = SERVICE.methods_by_name[call.method], BEHAVIOURS[call.method]
    if method.name in HEARING:
        service.check_capacity()
    if method.server_streaming:
        return await behaviour(service, call, wire, lambda response: wire.send(_stamped(response, call)))
    if method.client_streaming:
        return await behaviour(service, call, wire)
    if (request := await wire.read(service.idle_until())) is None:
        raise UsageError("the call has no request")
    if method.name == "Spell" and request.settings.add:
        gate.count_as_write(call)
    return _stamped(await behaviour(service, call, request), call)


def _stamped(response: Any, call: Call) -> Any:
    """Give the response's result, if it has one, the request id of the call's log line."""
    for message in (response, getattr(response, "result", None), getattr(response, "transcript", None)):
        if hasattr(message, "request_id"):
            message.request_id = call.request_id  # type: ignore[union-attr]
    return response
