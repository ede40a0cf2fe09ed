"""gRPC's standard services, health and reflection. They need no token, so all that a caller can hold is bounded here.

gRPC takes in a whole message, of up to the server's one limit, before its size can be checked. But it does so only
when asked to read, so only a few of these calls are read at a time.
"""

import asyncio
from collections import Counter
from collections.abc import AsyncIterator, Awaitable, Callable, Sequence
from typing import Any

import grpc
from google.protobuf.message import DecodeError
from grpc_health.v1 import health, health_pb2
from grpc_reflection.v1alpha import reflection, reflection_pb2

from phonodex.server import limits as fixed
from phonodex.server.methods.service import idle
from phonodex.server.status import Refusal, busy

_TURN_S = 0.1  # for a message to arrive in while other calls wait to be read, so that slow callers block no probe


class Standard:
    """Used on the event loop alone."""

    def __init__(self, services: Sequence[str], limits: fixed.Limits) -> None:
        self.health = health.aio.HealthServicer()
        self._reflection = reflection.aio.ReflectionServicer([*services, health.SERVICE_NAME, reflection.SERVICE_NAME])
        self._limits = limits
        self.open: dict[str, Counter[str]] = {}  # by method, then by the caller's host
        self._readers = asyncio.Semaphore(fixed.MAX_TOKENLESS_READS)
        self._waiting = 0

    def handlers(self) -> list[Any]:
        services = {
            health.SERVICE_NAME: {"Check": self._check, "Watch": self._watch},
            reflection.SERVICE_NAME: {"ServerReflectionInfo": self._reflect},
        }
        return [
            grpc.method_handlers_generic_handler(service, {name: self._handler(name, one) for name, one in its.items()})
            for service, its in services.items()
        ]

    async def _check(self, context: Any) -> None:
        await context.write(await self.health.Check(await self._health_request(context), context))

    async def _watch(self, context: Any) -> None:
        await self.health.Watch(await self._health_request(context), context)

    async def _reflect(self, context: Any) -> None:
        async def requests() -> AsyncIterator[Any]:
            while (request := await self._read(context, reflection_pb2.ServerReflectionRequest)) is not None:
                yield request

        async for response in self._reflection.ServerReflectionInfo(requests(), context):
            async with asyncio.timeout(self._limits.idle_timeout_s):
                await context.write(response)

    def _handler(self, method: str, behaviour: Callable[[Any], Awaitable[None]]) -> Any:
        hosts = self.open[method] = Counter()

        async def counted(context: Any) -> None:
            host = context.peer().rpartition(":")[0]
            if hosts.total() >= fixed.MAX_TOKENLESS_CALLS:
                raise busy(f"{fixed.MAX_TOKENLESS_CALLS} {method} calls at a time")
            if hosts[host] >= fixed.MAX_TOKENLESS_CALLS_A_HOST:
                raise busy(f"{fixed.MAX_TOKENLESS_CALLS_A_HOST} {method} calls from one address")
            hosts[host] += 1
            try:
                await behaviour(context)
            except TimeoutError:
                raise idle(self._limits) from None
            finally:
                hosts.subtract([host])
                if not hosts[host]:
                    del hosts[host]

        async def handle(_: object, context: Any) -> None:
            try:
                return await counted(context)
            except Refusal as refusal:
                failure = refusal.code, str(refusal)
            except grpc.aio.InternalError:  # the call was cut off
                return None
            await context.abort(*failure)  # outside the `except`, or gRPC would keep the frames, and so the message

        return grpc.stream_stream_rpc_method_handler(handle, None, lambda response: response.SerializeToString())

    async def _health_request(self, context: Any) -> Any:
        if (request := await self._read(context, health_pb2.HealthCheckRequest)) is None:
            raise _invalid("the call has no request")
        return request

    async def _read(self, context: Any, kind: Any) -> Any:
        """None once the client has closed its side."""
        async with asyncio.timeout(self._limits.idle_timeout_s):
            data = await self._read_in_turn(context)
        if data is grpc.aio.EOF:
            return None
        if len(data) > fixed.MAX_TOKENLESS_BYTES:
            del data
            raise _invalid(f"the request is over {fixed.MAX_TOKENLESS_BYTES} bytes, the limit for this service")
        try:
            return kind.FromString(data)
        except DecodeError:
            raise _invalid(f"the message is not a valid {kind.__name__}") from None

    async def _read_in_turn(self, context: Any) -> Any:
        self._waiting += 1
        try:
            await self._readers.acquire()
        finally:
            self._waiting -= 1
        reading = asyncio.ensure_future(context.read())
        try:
            while not reading.done():
                crowded = self._waiting
                await asyncio.wait([reading], timeout=_TURN_S)
                if crowded and self._waiting and not reading.done():
                    raise busy(f"{fixed.MAX_TOKENLESS_READS} slow health or reflection calls")
            return reading.result()
        finally:
            reading.cancel()
            self._readers.release()


def _invalid(cause: str) -> Refusal:
    return Refusal(grpc.StatusCode.INVALID_ARGUMENT, f"{cause}. Check the client.")
