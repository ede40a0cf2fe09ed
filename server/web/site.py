"""HTTP, for the page and the metrics: on the gRPC port's address, under its TLS, and closed to other sites."""

import socket
import ssl
from collections.abc import Awaitable, Callable
from urllib.parse import urlsplit

from aiohttp import web
from grpc import StatusCode
from prometheus_client import CONTENT_TYPE_LATEST

from phonodex.server import addresses
from phonodex.server.access import Tokens
from phonodex.server.calls import Gate
from phonodex.server.limits import Limits
from phonodex.server.metrics import Metrics
from phonodex.server.status import Refusal
from phonodex.server.web.connections import Connections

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
_MAX_HEADERS = 64  # of 8 KiB at most. A browser behind two proxies sends about 35.
_READ_BYTES = 1 << 16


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
    connections: Connections

    async def start(
        self, app: web.Application, listener: socket.socket, context: ssl.SSLContext | None, idle_s: float
    ) -> None:
        self._runner = web.AppRunner(
            app,
            access_log=None,
            handler_cancellation=True,
            shutdown_timeout=1,
            # These bound what a connection holds before its token is checked.
            max_headers=_MAX_HEADERS,
            read_bufsize=_READ_BYTES,
            auto_decompress=False,
        )
        await self._runner.setup()
        assert self._runner.server
        self.connections = Connections(listener, self._runner.server, context, idle_s)

    async def cleanup(self) -> None:
        await self.connections.close()
        await self._runner.cleanup()


async def start(
    routes: list[web.RouteDef],
    listener: socket.socket,
    context: ssl.SSLContext | None,
    own_name: str | None,
    tokens: Tokens,
    limits: Limits,
) -> _Site:
    """`own_name` is the only host name to answer to, beside localhost and addresses. None: any."""
    site = _Site()

    @web.middleware
    async def guard(request: web.Request, handler: Handler) -> web.StreamResponse:
        try:
            _check_site(request, own_name)
            with site.connections.working_for(request.transport):
                response = await handler(request)
        except Refusal as refusal:
            response = web.json_response({"error": str(refusal)}, status=_STATUS.get(refusal.code, 500))
        for name, value in _HEADERS.items():
            response.headers.setdefault(name, value)
        return response

    async def end_unless_known(request: web.Request, response: web.StreamResponse) -> None:
        """aiohttp would hold dozens of further requests from a client that reads no answer."""
        try:
            tokens.check(request.headers.get("Authorization", ""), writes=False)
        except Refusal:
            response.force_close()
            response.headers["Connection"] = "close"

    app = web.Application(middlewares=[guard])
    app.on_response_prepare.append(end_unless_known)
    app.add_routes(routes)
    await site.start(app, listener, context, limits.idle_timeout_s)
    return site


def metrics(source: Metrics, gate: Gate) -> list[web.RouteDef]:
    async def scrape(request: web.Request) -> web.Response:
        gate.tokens.check(request.headers.get("Authorization", ""), writes=False)
        return web.Response(body=source.text(), headers={"Content-Type": CONTENT_TYPE_LATEST})

    return [web.get("/metrics", scrape)]
