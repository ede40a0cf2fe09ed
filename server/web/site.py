"""HTTP, for the API, the page and the metrics: on the gRPC port's address, under its TLS, and closed to other sites."""

import asyncio
import contextlib
import math
import socket
import ssl
from collections.abc import AsyncIterator, Awaitable, Callable
from typing import Any

from aiohttp import web
from grpc import StatusCode
from prometheus_client import CONTENT_TYPE_LATEST

from phonodex.server.calls import Call, Gate
from phonodex.server.limits import Limits
from phonodex.server.messages.wire import valid
from phonodex.server.metrics import Metrics
from phonodex.server.status import Refusal, late
from phonodex.server.web import json_form
from phonodex.server.web.connections import Connections
from phonodex.server.web.origins import Origins

Handler = Callable[[web.Request], Awaitable[web.StreamResponse]]

_STATUS = {
    StatusCode.INVALID_ARGUMENT: 400,
    StatusCode.UNAUTHENTICATED: 401,
    StatusCode.PERMISSION_DENIED: 403,
    StatusCode.NOT_FOUND: 404,
    StatusCode.DEADLINE_EXCEEDED: 408,
    StatusCode.ALREADY_EXISTS: 409,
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
_STATUS_HEADERS = {401: {"WWW-Authenticate": "Bearer"}, 429: {"Retry-After": "1"}}
_MAX_HEADERS = 64  # of 8 KiB at most. A browser behind two proxies sends about 35.
_READ_BYTES = 1 << 16


def json_response(value: object, status: int = 200) -> web.Response:
    text = valid(json_form.dumps(value)) + "\n"
    return web.Response(text=text, status=status, content_type="application/json", headers=_STATUS_HEADERS.get(status))


def error_json(refusal: Refusal) -> dict[str, Any]:
    """Return the error in the shape that OpenAI's clients read."""
    return {"error": {"message": str(refusal), "code": refusal.code.name.lower(), "type": refusal.kind}}


@contextlib.asynccontextmanager
async def admitted(
    gate: Gate, request: web.Request, method: str, authorization: str | None = None
) -> AsyncIterator[Call]:
    """Admit the request as a call, with the deadline that its URL may give."""
    timeout_s = _timeout_s(request.query["timeout_s"]) if "timeout_s" in request.query else None
    call = Call(method, f"web:{request.remote}", timeout_s)
    try:
        async with (
            asyncio.timeout(timeout_s),
            gate.admit(call, authorization or request.headers.get("Authorization", "")),
        ):
            yield call
    except TimeoutError:
        raise late() from None


def _timeout_s(given: str) -> float:
    with contextlib.suppress(ValueError):
        if 0 < (seconds := float(given)) < math.inf:
            return seconds
    raise Refusal(StatusCode.INVALID_ARGUMENT, f'timeout_s is "{given}"; give seconds, above 0', "usage")


def _unrouted(request: web.Request, error: web.HTTPException) -> web.Response:
    allowed = error.headers.get("Allow")
    cause = f"{request.path} takes {allowed}" if allowed else f"nothing is at {request.path}"
    refusal = Refusal(StatusCode.UNIMPLEMENTED, f"{cause}. On the port of --web, see /openapi.json.", "usage")
    response = json_response(error_json(refusal), error.status)
    response.headers.update({"Allow": allowed} if allowed else {})
    return response


class _Site:
    connections: Connections

    async def start(
        self, app: web.Application, listener: socket.socket, context: ssl.SSLContext | None, gate: Gate, idle_s: float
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
        self.connections = Connections(listener, self._runner.server, context, idle_s, lambda: gate.open["streams"])

    async def cleanup(self) -> None:
        await self.connections.close()
        await self._runner.cleanup()


async def start(
    routes: list[web.RouteDef],
    listener: socket.socket,
    context: ssl.SSLContext | None,
    origins: Origins,
    gate: Gate,
    limits: Limits,
) -> _Site:
    site = _Site()

    @web.middleware
    async def guard(request: web.Request, handler: Handler) -> web.StreamResponse:
        try:
            origins.check(request)
            if request.method == "OPTIONS" and origins.shares_with(request):
                return origins.preflight()
            with site.connections.working_for(request.transport):
                return await handler(request)
        except Refusal as refusal:
            return json_response(error_json(refusal), _STATUS.get(refusal.code, 500))
        except (web.HTTPNotFound, web.HTTPMethodNotAllowed) as error:
            return _unrouted(request, error)

    async def add_headers(request: web.Request, response: web.StreamResponse) -> None:
        for name, value in _HEADERS.items():
            response.headers.setdefault(name, value)
        if origins.shares_with(request):
            response.headers["Access-Control-Allow-Origin"] = request.headers["Origin"]

    async def end_unless_known(request: web.Request, response: web.StreamResponse) -> None:
        """aiohttp would hold dozens of further requests from a client that reads no answer."""
        if isinstance(response, web.WebSocketResponse):  # it has been admitted
            return
        try:
            gate.tokens.check(request.headers.get("Authorization", ""), writes=False)
        except Refusal:
            response.force_close()
            response.headers["Connection"] = "close"

    app = web.Application(middlewares=[guard])
    app.on_response_prepare.extend([add_headers, end_unless_known])
    app.add_routes(routes)
    await site.start(app, listener, context, gate, limits.idle_timeout_s)
    return site


def metrics(source: Metrics, gate: Gate) -> list[web.RouteDef]:
    async def scrape(request: web.Request) -> web.Response:
        gate.tokens.check(request.headers.get("Authorization", ""), writes=False)
        return web.Response(body=source.text(), headers={"Content-Type": CONTENT_TYPE_LATEST})

    return [web.get("/metrics", scrape)]
