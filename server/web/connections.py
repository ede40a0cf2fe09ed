"""The connections of a port. Neither aiohttp nor asyncio bounds their number, or how long a silent one lasts."""

import asyncio
import contextlib
import socket
import ssl
from collections.abc import Callable, Iterator

from phonodex.server.limits import MAX_HTTP_CONNECTIONS

_RETRY_S = 0.1


class Connections:
    """One is quiet unless a handler is working for it: in its TLS handshake, between requests, or reading an answer.

    A quiet one is cut after `idle_s`, or sooner to make room, so callers without a token cannot keep others out.
    There is room for one more for each of the open `streams`, which have their own limit.
    """

    def __init__(
        self,
        listener: socket.socket,
        protocol: Callable[[], asyncio.Protocol],
        context: ssl.SSLContext | None,
        idle_s: float,
        streams: Callable[[], int],
    ) -> None:
        self._listener, self._protocol, self._context, self._idle_s = listener, protocol, context, idle_s
        self._streams = streams
        self._loop = asyncio.get_running_loop()
        self._open: dict[socket.socket, asyncio.Task[None]] = {}
        self._quiet: dict[socket.socket, asyncio.TimerHandle] = {}  # the longest first
        listener.setblocking(False)
        self._accepting = asyncio.create_task(self._accept())

    async def close(self) -> None:
        """Take no more."""
        self._accepting.cancel()
        await asyncio.wait([self._accepting])
        self._listener.close()

    @contextlib.contextmanager
    def working_for(self, transport: asyncio.BaseTransport | None) -> Iterator[None]:
        theirs = transport and transport.get_extra_info("socket")
        number = theirs.fileno() if theirs else None
        client = next((one for one in self._open if one.fileno() == number), None)
        if client:
            self._stop_timer(client)
        try:
            yield
        finally:
            if client in self._open:
                self._start_timer(client)

    async def _accept(self) -> None:
        while True:
            try:
                client, _ = await self._loop.sock_accept(self._listener)
            except OSError:  # out of file descriptors, or the client has gone
                await asyncio.sleep(_RETRY_S)
                continue
            for closed in [one for one in self._open if one.fileno() < 0]:
                self._cut(closed)
            most = MAX_HTTP_CONNECTIONS + self._streams()
            if len(self._open) >= most and self._quiet:
                self._cut(next(iter(self._quiet)))
            if len(self._open) >= most:
                client.close()
            else:
                self._open[client] = asyncio.create_task(self._hand_over(client))
                self._start_timer(client)
            await asyncio.sleep(0)  # `sock_accept` lets nothing else run while clients keep coming

    async def _hand_over(self, client: socket.socket) -> None:
        try:
            await self._loop.connect_accepted_socket(self._protocol, client, ssl=self._context)
        except OSError:  # a failed handshake
            self._cut(client)

    def _start_timer(self, client: socket.socket) -> None:
        self._stop_timer(client)
        self._quiet[client] = self._loop.call_later(self._idle_s, self._cut, client)

    def _stop_timer(self, client: socket.socket) -> None:
        if timer := self._quiet.pop(client, None):
            timer.cancel()

    def _cut(self, client: socket.socket) -> None:
        """Its transport then closes, even one that is waiting to write."""
        self._stop_timer(client)
        self._open.pop(client, None)
        with contextlib.suppress(OSError):
            client.shutdown(socket.SHUT_RDWR)
