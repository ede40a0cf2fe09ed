"""A websocket that is one call: admitted before its handshake, timed out when idle, and ended with its error."""

import asyncio
import contextlib
from collections.abc import Awaitable, Callable, Iterator

from aiohttp import WSCloseCode, WSMsgType, web
from grpc import StatusCode

from phonodex.errors import UsageError
from phonodex.server.calls import Call, Gate
from phonodex.server.limits import MAX_MESSAGE_BYTES
from phonodex.server.messages.wire import valid
from phonodex.server.methods.service import Service, idle
from phonodex.server.status import Refusal, cut_off
from phonodex.server.web import json_form, site

_CLOSING_S = 1
_CLOSE_CODES = {
    StatusCode.INTERNAL: WSCloseCode.INTERNAL_ERROR,
    StatusCode.RESOURCE_EXHAUSTED: WSCloseCode.TRY_AGAIN_LATER,
    StatusCode.UNAVAILABLE: WSCloseCode.GOING_AWAY,
}


class Socket:
    def __init__(self, service: Service, protocols: tuple[str, ...] = (), most_bytes: int = MAX_MESSAGE_BYTES) -> None:
        self._service = service
        self._socket = web.WebSocketResponse(protocols=protocols, compress=False, max_msg_size=most_bytes)

    async def serve(
        self, gate: Gate, request: web.Request, method: str, talk: Callable[[Call], Awaitable[object]]
    ) -> web.StreamResponse:
        # Neither a browser nor Asterisk can give a websocket a bearer token's header.
        token = request.query.get("token")
        error, code = None, WSCloseCode.OK
        try:
            async with site.admitted(gate, request, method, token and f"Bearer {token}") as call:
                if not self._socket.can_prepare(request):
                    raise UsageError(f"{request.path} is a websocket. Connect to it with ws:// or wss://.")
                self._service.check_capacity()
                with self._client_errors():
                    await self._socket.prepare(request)
                await talk(call)
        except Refusal as refusal:
            if not self._socket.prepared:
                raise
            error, code = site.error_json(refusal), _CLOSE_CODES.get(refusal.code, WSCloseCode.POLICY_VIOLATION)
        with contextlib.suppress(TimeoutError, ConnectionError):
            async with asyncio.timeout(_CLOSING_S):
                if error:
                    await self._socket.send_json(error)
                await self._socket.close(code=code)
        return self._socket

    async def receive(self, until: float) -> str | bytes | None:
        """None once the client has closed the socket."""
        with self._client_errors():
            async with asyncio.timeout_at(until):
                message = await self._socket.receive()
        if message.type is WSMsgType.ERROR:  # the socket is closed already, with the code that says why
            raise UsageError(f"the websocket's message is broken or too large ({message.data})")
        return message.data if message.type in (WSMsgType.TEXT, WSMsgType.BINARY) else None

    async def send(self, value: object) -> None:
        with self._client_errors():
            async with asyncio.timeout_at(self._service.idle_until()):
                await self._socket.send_str(valid(json_form.dumps(value)))

    @contextlib.contextmanager
    def _client_errors(self) -> Iterator[None]:
        try:
            yield
        except TimeoutError:
            raise idle(self._service.limits) from None
        except ConnectionError:
            raise cut_off() from None
