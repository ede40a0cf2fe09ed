"""Which pages may call. A browser sends any page's requests, to loopback too, but says whose they are."""

from collections.abc import Iterable
from urllib.parse import urlsplit

from aiohttp import web
from grpc import StatusCode

from phonodex.errors import UsageError
from phonodex.server import addresses
from phonodex.server.status import Refusal

_PUBLIC = ("/v1/", "/link/", "/openapi.json")
_USUAL_PORTS = {"http": 80, "https": 443}


class Origins:
    """`own_name` is the only host name that browsers may use, beside localhost and addresses. None: any."""

    def __init__(self, own_name: str | None, allowed: Iterable[str]) -> None:
        self._own_name = own_name
        self._allowed = {_as_browsers_write(origin) for origin in allowed}

    def shares_with(self, request: web.Request) -> bool:
        return request.path.startswith(_PUBLIC) and request.headers.get("Origin") in self._allowed

    def check(self, request: web.Request) -> None:
        host, origin = request.headers.get("Host", ""), request.headers.get("Origin")
        public = request.path.startswith(_PUBLIC)
        # Browsers name the calling site in every POST and websocket, so one that names none is a program's.
        would_name = request.method == "POST" or "Upgrade" in request.headers
        if self.shares_with(request) or (public and would_name and origin is None):
            return
        try:
            name, theirs = urlsplit(f"//{host}").hostname or "", urlsplit(origin or "").netloc
        except ValueError:
            name = theirs = ""
        # A site can point its own name at this machine, and the browser then takes this server for part of that site.
        if self._own_name is not None and not (addresses.as_ip(name) or name in ("localhost", self._own_name.lower())):
            raise _denied("call this server by its address, or serve it with TLS or tokens")
        if theirs and theirs.lower() == host.lower():
            return
        embedded = request.headers.get("Sec-Fetch-Site") in ("cross-site", "same-site")  # as an image, say
        if public and (origin is not None or embedded):
            raise _denied("a page of another site may not call this server. Name the site with --allow-origin.")
        if request.method == "POST":
            raise _denied("only this server's own page may make this call. Programs use /v1; see /openapi.json.")

    def preflight(self) -> web.Response:
        headers = {
            "Access-Control-Allow-Methods": "GET, POST",
            "Access-Control-Allow-Headers": "Authorization, *",
            "Access-Control-Max-Age": "600",
        }
        return web.Response(status=204, headers=headers)


def _denied(message: str) -> Refusal:
    return Refusal(StatusCode.PERMISSION_DENIED, message)


def _as_browsers_write(origin: str) -> str:
    try:
        url = urlsplit(origin.lower())
        if url.scheme and url.hostname and url.path in ("", "/") and not {*"*@?#"} & {*origin}:
            usual = f":{url.port}" if url.port == _USUAL_PORTS.get(url.scheme, 0) else ""
            return f"{url.scheme}://{url.netloc.removesuffix(usual)}"
    except ValueError:
        pass
    raise UsageError(f'--allow-origin is "{origin}"; give one site with no path, such as https://app.example.com')
