"""A Wyoming event on the wire is a line of JSON, perhaps more JSON, and perhaps bytes.

The `wyoming` package reads whatever lengths a peer announces, so the server has its own reader, with limits.
"""

import asyncio
import contextlib
import json
from collections.abc import AsyncIterator, Coroutine
from typing import Any, NamedTuple, TypeVar

from phonodex.errors import UsageError
from phonodex.server.limits import MAX_MESSAGE_BYTES
from phonodex.server.methods.service import Service, idle
from phonodex.server.status import cut_off
from phonodex.server.web import json_form

Outcome = TypeVar("Outcome")

MAX_JSON_BYTES = 1 << 16
_CLOSING_S = 1
_WATCH_EVERY_S = 0.02


class Event(NamedTuple):
    type: str
    data: dict[str, Any]
    payload_bytes: int


class Reader(asyncio.StreamReader):
    """This reader tells that the peer has stopped sending, even while some of its bytes are unread."""

    has_ended = False

    def feed_eof(self) -> None:
        self.has_ended = True
        super().feed_eof()


class Peer:
    def __init__(self, service: Service, reader: Reader, writer: asyncio.StreamWriter) -> None:
        self._service, self._reader, self._writer = service, reader, writer
        self._unread_bytes = 0

    async def read(self, until: float) -> Event | None:
        """Return the next event, or None if the peer has left. A payload that was not asked for is passed over."""
        async with self._waiting(until):
            while self._unread_bytes:
                self._unread_bytes -= len(await self._reader.readexactly(min(self._unread_bytes, MAX_JSON_BYTES)))
            try:
                line = await self._reader.readline()
            except ValueError:
                raise UsageError(f"an event's first line is longer than {MAX_JSON_BYTES:,} bytes") from None
            if not line:
                return None
            header = _object(json_form.loads(line, "the event"))
            data = _object(header.get("data") or {})
            if size := _length(header, "data_length", MAX_JSON_BYTES):
                data |= _object(json_form.loads(await self._reader.readexactly(size), "the event's data"))
        if not isinstance(header.get("type"), str):
            raise UsageError("the event has no type. This port speaks Wyoming.")
        self._unread_bytes = _length(header, "payload_length", MAX_MESSAGE_BYTES)
        return Event(header["type"], data, self._unread_bytes)

    async def payload(self, until: float) -> bytes:
        """Return the payload of the event that was read last."""
        size, self._unread_bytes = self._unread_bytes, 0
        async with self._waiting(until):
            return await self._reader.readexactly(size)

    async def send(self, kind: str, data: dict[str, Any]) -> None:
        body = json.dumps(data).encode()
        async with self._waiting(self._service.idle_until()):
            self._writer.write(json.dumps({"type": kind, "data_length": len(body)}).encode() + b"\n" + body)
            await self._writer.drain()

    async def while_connected(self, work: Coroutine[Any, Any, Outcome]) -> Outcome:
        """Return the outcome of `work`. If the peer leaves first, cancel the work and raise."""
        task = asyncio.create_task(work)
        try:
            while not task.done():
                if self._has_left():
                    raise cut_off()
                await asyncio.wait([task], timeout=_WATCH_EVERY_S)
            return task.result()
        finally:
            task.cancel()

    def _has_left(self) -> bool:
        """Return whether the peer is known to have gone.

        One that has only closed its sending side, as netcat does, still waits for its answer, and TCP tells the two
        apart only when a write fails. So a space is written, which JSON allows before the next event. The same finds
        a peer that went while so much of its data was unread that reading had paused.
        """
        transport: Any = self._writer.transport
        if not transport.is_closing() and (self._reader.has_ended or not transport.is_reading()):
            transport.write(b" ")
        return bool(transport.is_closing())

    async def hang_up(self) -> None:
        """Close gently, since closing on unread bytes would reset the connection and lose the last event."""
        with contextlib.suppress(OSError):
            async with asyncio.timeout(_CLOSING_S):
                self._writer.write_eof()
                while await self._reader.read(MAX_JSON_BYTES):
                    pass

    @contextlib.asynccontextmanager
    async def _waiting(self, until: float) -> AsyncIterator[None]:
        try:
            async with asyncio.timeout_at(until):
                yield
        except TimeoutError:
            raise idle(self._service.limits) from None
        except (OSError, asyncio.IncompleteReadError):
            raise cut_off() from None


def _object(value: object) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise UsageError("an event and its data must be JSON objects. This port speaks Wyoming.")
    return value


def _length(header: dict[str, Any], name: str, most: int) -> int:
    size = header.get(name) or 0
    if type(size) is not int or not 0 <= size <= most:
        raise UsageError(f"the event's {name} must be a whole number of bytes, up to {most:,}")
    return size
