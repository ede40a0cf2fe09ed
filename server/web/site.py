"""HTTP, for the page and the metrics: on the gRPC port's address, under its TLS, and closed to other sites."""

import asyncio
import socket
import ssl
from collections.abc import Awaitable, Callable
from urllib.parse import urlsplit

from aiohttp import web
from grpc import StatusCode
from prometheus_client import CONTENT_TYPE_LATEST

from phonodex.server import addresses
from phonodex.server.calls import Gate
from phonodex.server.limits import Limits
from phonodex.server.metrics import Metrics
from phonodex.server.status import Refusal

Handler = Callable[[web.Request], Awaitable[web.StreamResponse]]

_STATUS = {
    StatusCode.INVALID_ARGUMENT: 400,
    StatusCode.UNAUTHENTICATED: 401,
    StatusCode.PERMISSION_DENIED: 403,
    StatusCode.NOT_FOUND: 404,
    StatusCode.DEADLINE_EXCEEDED: 408,
    StatusCode.FAILED_PRECONDITION: 409,
    StatusCode.RESOURCE_EXHAUSTED: 429,
    StatusCode.UNAVAILABLE: 503,
}
_HEADERS = {
    "Cache-Control": "no-store",
    "Content-Security-Policy": "default-src 'none'; frame-ancestors 'none'",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}
_MAX_CONNECTIONS = 256


def _check_site(request: web.Request, own_name: str | None) -> None:
    host = request.headers.get("Host", "")
    try:
        name, origin = urlsplit(f"//{host}").hostname or "", urlsplit(request.headers.get("Origin", "")).netloc
    except ValueError:
        name = origin = ""
    # A site can point its own name at this machine, and the browser then takes this server for part of that site.
    if own_name is not None and not (addresses.as_ip(name) or name in ("localhost", own_name.lower())):
        raise Refusal(StatusCode.PERMISSION_DENIED, "open this page by its address, or serve it with TLS or tokens")
    # Browsers name the calling site in every POST. One that names none is refused too, so nothing rests on that.
    if request.method == "POST" and not (origin and origin.lower() == host.lower()):
        raise Refusal(StatusCode.PERMISSION_DENIED, "only this server's own page may call it. Programs use gRPC.")


class _Site:
    """aiohttp limits neither the number of connections nor the wait for their first request, so this does."""

    def __init__(self, limits: Limits) -> None:
        self._limits = limits
        self._silent: dict[object, asyncio.TimerHandle] = {}

    async def start(self, app: web.Application, listener: socket.socket, context: ssl.SSLContext | None) -> None:
        idle_s = self._limits.idle_timeout_s
        self._runner = web.AppRunner(
            app, access_log=None, handler_cancellation=True, keepalive_timeout=idle_s, shutdown_timeout=1
        )
        await self._runner.setup()
        self._listening = await asyncio.get_running_loop().create_server(self._accept, sock=listener, ssl=context)

    def _accept(self) -> asyncio.Protocol:
        server = self._runner.server
        if server is None or max(len(server.connections), len(self._silent) // 4) >= _MAX_CONNECTIONS:
            return _HangUp()
        connection = server()
        self._silent[connection] = asyncio.get_running_loop().call_later(
            self._limits.idle_timeout_s, self._time_out, connection
        )
        return connection

    def _time_out(self, connection: web.RequestHandler) -> None:
        del self._silent[connection]
        connection.force_close()

    def heard_from(self, request: web.Request) -> None:
        if timer := self._silent.pop(request.protocol, None):
            timer.cancel()

    async def cleanup(self) -> None:
        self._listening.close()
        await self._runner.cleanup()


class _HangUp(asyncio.Protocol):
    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        transport.close()


async def start(
    routes: list[web.RouteDef],
    listener: socket.socket,
    context: ssl.SSLContext | None,
    own_name: str | None,
    limits: Limits,
) -> _Site:
    """`own_name` is the only host name to answer to, beside localhost and addresses. None: any."""
    site = _Site(limits)

    @web.middleware
    async def guard(request: web.Request, handler: Handler) -> web.StreamResponse:
        site.heard_from(request)
        try:
            _check_site(request, own_name)
            response = await handler(request)
        except Refusal as refusal:
            response = web.json_response({"error": str(refusal)}, status=_STATUS.get(refusal.code, 500))
        for name, value in _HEADERS.items():
            response.headers.setdefault(name, value)
        return response

    app = web.Application(middlewares=[guard])
    app.add_routes(routes)
    await site.start(app, listener, context)
    return site


def metrics(source: Metrics, gate: Gate) -> list[web.RouteDef]:
    async def scrape(request: web.Request) -> web.Response:
        gate.tokens.check(request.headers.get("Authorization", ""), writes=False)
        return web.Response(body=source.text(), headers={"Content-Type": CONTENT_TYPE_LATEST})

    return [web.get("/metrics", scrape)]
