"""The service on gRPC's wire.

Every method is registered as one that streams its requests, which on the wire is no different. So a call is checked
before its first message is read, and a client that sends nothing is timed out.
"""

import asyncio
import contextlib
from collections.abc import Iterator
from typing import Any

import grpc
from google.protobuf.message import DecodeError

from phonodex.errors import UsageError
from phonodex.server import phonodex_pb2 as pb
from phonodex.server.calls import Call, Gate
from phonodex.server.methods.dispatch import SERVICE, respond
from phonodex.server.methods.service import Service, idle
from phonodex.server.status import KIND_KEY, Refusal, cut_off


class _Wire:
    """The messages of one call."""

    def __init__(self, service: Service, method: Any, context: Any) -> None:
        self._service, self._context = service, context
        self._request = getattr(pb, method.input_type.name)
        self._has_sent = False

    async def read(self, until: float) -> Any:
        with self._client_errors():
            async with asyncio.timeout_at(until):
                data = await self._context.read()
                if data is grpc.aio.EOF:
                    # A call that is cut off also reads as ended, but then nothing can be sent on it.
                    if not self._has_sent:
                        await self._context.send_initial_metadata(())
                    return None
        try:
            return self._request.FromString(data)
        except DecodeError:
            raise UsageError(f"the message is not a valid {self._request.__name__}. Check the client.") from None

    async def send(self, response: Any) -> None:
        self._has_sent = True
        with self._client_errors():
            async with asyncio.timeout_at(self._service.idle_until()):
                await self._context.write(response.SerializeToString())

    @contextlib.contextmanager
    def _client_errors(self) -> Iterator[None]:
        try:
            yield
        except TimeoutError:
            raise idle(self._service.limits) from None
        except grpc.aio.BaseError:
            raise cut_off() from None


def handlers(service: Service, gate: Gate) -> Any:
    return grpc.method_handlers_generic_handler(
        SERVICE.full_name, {method.name: _handler(service, gate, method) for method in SERVICE.methods}
    )


def _handler(service: Service, gate: Gate, method: Any) -> Any:
    async def handle(_: object, context: Any) -> bytes | None:
        call = Call(method.name, context.peer(), context.time_remaining())
        authorization = next((value for key, value in context.invocation_metadata() if key == "authorization"), "")
        try:
            async with gate.admit(call, authorization):
                response = await respond(service, gate, call, _Wire(service, method, context))
                return None if response is None else response.SerializeToString()
        except Refusal as refusal:
            failure = refusal.code, str(refusal), ((KIND_KEY, refusal.kind),)
        # Outside the `except`, or gRPC's own exception would keep the call's frames, and so its audio, alive.
        await context.abort(*failure)
        return None

    register = (
        grpc.stream_stream_rpc_method_handler if method.server_streaming else grpc.stream_unary_rpc_method_handler
    )
    return register(handle)
