"""The page's files and calls. Each call passes the same gate as gRPC's, under the name of a method."""

import importlib
from collections.abc import Awaitable, Callable
from functools import partial
from pathlib import Path
from typing import Any

from aiohttp import web

from phonodex.server.calls import Call, Gate
from phonodex.server.methods.service import Service
from phonodex.server.web import bodies, site
from phonodex.server.web.page import browsing, editing, exporting, loading, reviewing, searching

Behaviour = Callable[[Service, Call, web.Request], Awaitable[Any]]

_FILES = Path(__file__).parent / "data"
# These are named here, because Windows' registry may give a script a type that browsers refuse to run.
_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript"}
_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; media-src 'self'; img-src data:; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
)
_CALLS: dict[str, tuple[str, Behaviour]] = {
    "catalogues": ("ListCatalogues", browsing.overview),
    "browse": ("Query", browsing.page),
    "entry": ("GetEntry", browsing.entry),
    "export": ("Export", exporting.export),
    "recognize": ("Recognize", searching.recognize),
    "find": ("Query", searching.find),
    "check": ("Query", editing.check),
    "add": ("Upsert", editing.add),
    "edit": ("Upsert", editing.edit),
    "columns": ("Load", loading.columns),
    "preview": ("Load", loading.preview),
    "load": ("Load", loading.load),
    "upgrade": ("Load", loading.upgrade),
    "misses": ("Misses", reviewing.misses),
}


def routes(service: Service, gate: Gate) -> list[web.RouteDef]:
    importlib.import_module("av")  # browsers record WebM, and the first speaker should not wait for its decoder
    files = {
        "/" if file.suffix == ".html" else f"/page/{file.name}": partial(_file, file.read_bytes(), _TYPES[file.suffix])
        for file in _FILES.iterdir()
        if file.suffix in _TYPES
    }
    return [
        *(web.get(path, handler) for path, handler in files.items()),
        web.get("/page/sample.mp3", _sample),
        *(web.post(f"/{path}", partial(_answer, service, gate, *named)) for path, named in _CALLS.items()),
    ]


async def _file(content: bytes, kind: str, request: web.Request) -> web.Response:
    return web.Response(body=content, content_type=kind, charset="utf-8", headers={"Content-Security-Policy": _POLICY})


async def _sample(request: web.Request) -> web.FileResponse:
    return web.FileResponse(_FILES / "sample.mp3")  # Safari plays only what it can ask for in ranges


async def _answer(service: Service, gate: Gate, method: str, behaviour: Behaviour, request: web.Request) -> Any:
    async with site.admitted(gate, request, method) as call:
        bodies.check_url(request)
        answer = await behaviour(service, call, request)
        return answer if isinstance(answer, web.StreamResponse) else site.json_response(answer)
