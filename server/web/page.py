"""The page and the calls behind it. They are private to the page, and pass the same gate as gRPC's."""

import base64
import hashlib
import importlib
import re
from collections.abc import Awaitable, Callable
from pathlib import Path
from typing import Any

import numpy as np
from aiohttp import web

from phonodex.errors import AudioError, UsageError
from phonodex.phonetic_pass.audio import RATE, Samples
from phonodex.search.results import Result
from phonodex.server import phonodex_pb2 as pb
from phonodex.server.calls import Call, Gate
from phonodex.server.limits import MAX_MESSAGE_BYTES
from phonodex.server.messages import names, recognition
from phonodex.server.methods import entries, searches
from phonodex.server.methods.service import Service
from phonodex.server.web import parameters, site
from phonodex.server.web.bodies import body_of, in_url

_FILES = Path(__file__).parent / "data"
_COLUMNS = 300  # of the waveform
_MARGIN_S = 0.35  # of the waveform, around the phones
_MAX_TEXT_BYTES = 1 << 16
_MOST_TAKES = 4  # that the page asks for


def _document() -> tuple[str, str]:
    """The page with its style and script inside, and a policy that lets it run those and load nothing."""
    html = (_FILES / "page.html").read_text("utf-8")
    policy = "default-src 'none'; connect-src 'self'; media-src 'self'; img-src data:"
    for tag, name in (("style", "page.css"), ("script", "page.js")):
        content = (_FILES / name).read_text("utf-8")
        html = html.replace(f"<{tag}></{tag}>", f"<{tag}>{content}</{tag}>")
        policy += f"; {tag}-src 'sha256-{base64.b64encode(hashlib.sha256(content.encode()).digest()).decode()}'"
    return html, f"{policy}; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"


def routes(service: Service, gate: Gate) -> list[web.RouteDef]:
    html, policy = _document()
    importlib.import_module("av")  # browsers record WebM, and the first speaker should not wait for its decoder

    async def document(request: web.Request) -> web.Response:
        return web.Response(text=html, content_type="text/html", headers={"Content-Security-Policy": policy})

    async def sample(request: web.Request) -> web.FileResponse:
        return web.FileResponse(_FILES / "sample.mp3")  # Safari plays only what it can ask for in ranges

    def admitted(method: str, behaviour: Callable[[Service, Call, web.Request], Awaitable[Any]]) -> site.Handler:
        async def handle(request: web.Request) -> web.Response:
            async with site.admitted(gate, request, method) as call:
                return site.json_response(await behaviour(service, call, request))

        return handle

    return [
        web.get("/", document),
        web.get("/sample.mp3", sample),
        web.post("/catalogues", admitted("ListCatalogues", _catalogues)),
        web.post("/recognize", admitted("Recognize", _recognize)),
        web.post("/find", admitted("Query", _find)),
        web.post("/add", admitted("Upsert", _add)),
        web.post("/teach", admitted("Enroll", _teach)),
        web.post("/try", admitted("Query", _try)),
    ]


async def _catalogues(service: Service, call: Call, request: web.Request) -> Any:
    names = list((await entries.list_catalogues(service, call, pb.ListCataloguesRequest())).names)
    wanted = request.query.get("catalogue", "")
    chosen = wanted if wanted in names else next(iter([*service.served.given, *names]), None)
    size = 0
    if chosen:
        size = (await entries.get_catalogue(service, call, pb.GetCatalogueRequest(catalogue=chosen))).catalogue.entries
    writable = service.served.writable and call.may_write
    return {"names": names, "chosen": chosen, "entries": size, "writable": writable}


async def _recognize(service: Service, call: Call, request: web.Request) -> Any:
    audio = await _audio(service, request)
    asked = pb.RecognizeRequest(
        catalogue=request.query.get("catalogue", ""),
        audio=audio,
        file_extension=request.query.get("extension", ""),
        options=_options(request),
    )

    def work() -> Any:
        samples, result = searches.hear(service, call, asked)
        return _shown(service, call, asked.catalogue, result) | {"waveform": _waveform(samples, result)}

    return await service.search(call, work)


async def _find(service: Service, call: Call, request: web.Request) -> Any:
    name, text = request.query.get("catalogue", ""), await _text(service, request)
    answer = await searches.query(service, call, pb.QueryRequest(catalogue=name, text=text, options=_options(request)))
    return await service.chores.run(lambda: _shown(service, call, name, recognition.unpack_result(answer.result)))


def _options(request: web.Request) -> pb.Options:
    options = pb.Options(explain=True, extra=[pb.Entry(text=text) for text in request.query.getall("extra", ())])
    parameters.apply(options, (one for one in in_url(request) if one.name.partition(".")[0] in ("where", "among")))
    return options


def _shown(service: Service, call: Call, name: str, result: Result) -> dict[str, Any]:
    """With a button for each choice of an `ask`: the parameters with which the same search finds only that choice."""
    ask, buttons = result.ask, {}
    if ask and ask.field != "text":
        buttons = {choice: [(f"where.{ask.field}", choice)] for choice in ask.choices}
    elif ask and len(ask.choices) > 1:  # a text cannot be filtered on
        texts = {one.id: one.text for one in result.matches}
        with service.catalogue(call, name).snapshot() as snapshot:
            texts |= {id: snapshot.text(number) for id in ask.ids if (number := snapshot.number_of(id)) is not None}
        for choice in ask.choices:
            if ids := [id for id, text in texts.items() if text.strip().casefold() == choice.strip().casefold()]:
                buttons[choice] = [("among", id) for id in ids]
    return result.to_json() | {"buttons": list(buttons.items())}


async def _teach(service: Service, call: Call, request: web.Request) -> Any:
    """The body is every take so far, end to end. Each has a parameter `take`: its size, and any extension."""
    service.served.check_writable()
    audio, takes, start = await _audio(service, request), [], 0
    for take in request.query.getall("take", ()):
        if not (given := re.fullmatch(r"(\d{1,9})(\.\w+)?", take, re.ASCII)):
            raise UsageError("a take's size is not a number. Load the page again.")
        takes.append(pb.Recording(audio=audio[start : (start := start + int(given[1]))], file_extension=given[2]))
    asked = pb.EnrollRequest(
        catalogue=request.query.get("catalogue", ""),
        takes=takes,
        text=request.query.get("text", "").strip(),
        options=pb.EnrolmentOptions(ask_up_to=_MOST_TAKES),
    )
    return names.unpack_enrolment(await searches.enroll(service, call, asked)).to_json()


async def _add(service: Service, call: Call, request: web.Request) -> Any:
    service.served.check_writable()
    name, entry = await _typed(service, call, request)
    if entry:
        await entries.store(service, call, name, [pb.UpsertRequest(entries=[entry])])
    return {"added": entry is not None}


async def _try(service: Service, call: Call, request: web.Request) -> Any:
    """For one who cannot write: check that an entry can be said, so that the page can send it with each recording."""
    name, entry = await _typed(service, call, request)
    if entry:
        await searches.query(
            service, call, pb.QueryRequest(catalogue=name, text=entry.text, options=pb.Options(extra=[entry]))
        )
    return {"added": entry is not None}


async def _typed(service: Service, call: Call, request: web.Request) -> tuple[str, pb.Entry | None]:
    """No entry if its id, which is its text, is taken: typing it again must not wipe a weight and fields."""
    name, text = request.query.get("catalogue", ""), await _text(service, request)
    known = await entries.get_entry(service, call, pb.GetEntryRequest(catalogue=name, id=text))
    return name, None if known.HasField("entry") else pb.Entry(text=text)


async def _text(service: Service, request: web.Request) -> str:
    data = await body_of(service, request, _MAX_TEXT_BYTES)
    if data is None:
        raise UsageError("the text is far too long for an entry")
    return data.decode(errors="replace").strip()


async def _audio(service: Service, request: web.Request) -> bytes:
    service.check_capacity()
    audio = await body_of(service, request, MAX_MESSAGE_BYTES)
    if audio is None:
        raise AudioError(f"the file is larger than the limit of {MAX_MESSAGE_BYTES >> 20} MiB. Cut it shorter.")
    return audio


def _waveform(samples: Samples, result: Result) -> dict[str, Any]:
    """Drawn from the server's samples, since a browser cannot decode telephone formats."""
    start_s, end_s = 0.0, len(samples) / RATE
    if result.explanation and (phones := result.explanation.phones):
        start_s, end_s = max(0, phones[0].start_s - _MARGIN_S), min(end_s, phones[-1].end_s + _MARGIN_S)
    shown = np.abs(samples[round(start_s * RATE) : round(end_s * RATE)])
    peaks = np.array([column.max(initial=0) for column in np.array_split(shown, _COLUMNS)], float)
    return {"start_s": start_s, "end_s": end_s, "peaks": (peaks / max(peaks.max(), 0.01)).round(3).tolist()}
