"""A channel to a server, on an event loop. Cancelling a call stops the server's work on it."""

import asyncio
import contextlib
from collections.abc import AsyncGenerator, AsyncIterable, AsyncIterator
from typing import Any

import grpc

from phonodex.search.stream import Chunks, pieces
from phonodex.server import phonodex_pb2 as pb
from phonodex.server.clients.connection import Channel, check_size
from phonodex.server.clients.plans import Answer, Plan

AsyncChunks = AsyncIterable[bytes] | Chunks


class AsyncConnection(Channel):
    _grpc = grpc.aio

    async def call(self, plan: Plan[Answer]) -> Answer:
        try:
            return plan.read(await self._start(plan))
        except grpc.RpcError as error:
            raise self._error(error) from None

    async def stream(self, plan: Plan[Answer], chunks: AsyncChunks, *, live: bool = True) -> AsyncGenerator[Answer]:
        """Send the config and then the audio, and give the answers. A live stream has no deadline."""
        check_size(plan.request)
        call = self._method(plan.method)(timeout=None if live else self._timeout_s, metadata=self._metadata)
        failures: list[Exception] = []
        sending = asyncio.create_task(_send(call, plan.request, chunks, failures))
        try:
            while (response := await call.read()) is not grpc.aio.EOF:
                if failures and response.reason == pb.END_REASON_END_OF_STREAM:
                    break
                yield plan.read(response)
        except grpc.RpcError as error:
            if not failures:
                raise self._error(error) from None
        finally:
            call.cancel()
            sending.cancel()
        if failures:
            raise failures[0]

    async def close(self) -> None:
        if channel := self._closing():
            await channel.close()


async def _send(call: Any, config: Any, chunks: AsyncChunks, failures: list[Exception]) -> None:
    async def requests() -> AsyncIterator[Any]:
        yield config
        try:
            async for piece in _pieces(chunks):
                yield type(config)(audio=piece)
        except Exception as error:
            failures.append(error)

    with contextlib.suppress(grpc.RpcError, asyncio.InvalidStateError):  # the call has ended, and its reader says why
        async for request in requests():
            await call.write(request)
        await call.done_writing()


async def _pieces(chunks: AsyncChunks) -> AsyncIterator[bytes]:
    if isinstance(chunks, AsyncIterable):
        async for chunk in chunks:
            for piece in pieces([chunk]):
                yield piece
    else:
        unread = pieces(chunks)
        while piece := await asyncio.to_thread(next, unread, b""):
            yield piece
