"""The page's searches. They take what /v1 does, and add a waveform and a button for each answer to a question."""

from dataclasses import replace
from typing import Any

import numpy as np
from aiohttp import web

from phonodex.phonetic_pass.audio import RATE, Samples
from phonodex.search.results import Result
from phonodex.server import phonodex_pb2 as pb
from phonodex.server.calls import Call
from phonodex.server.messages.recognition import unpack_entries
from phonodex.server.methods import searches
from phonodex.server.methods.service import Service
from phonodex.server.web import bodies

_COLUMNS = 300  # of the waveform
_MARGIN_S = 0.35  # of the waveform, around the phones
_MOST_BUTTONS = 20


async def recognize(service: Service, call: Call, request: web.Request) -> Any:
    asked = await _explained(service, request, pb.RecognizeRequest.DESCRIPTOR)

    def work() -> Any:
        samples, result = searches.hear(service, call, asked)
        return _shown(service, call, asked, result) | {"waveform": _waveform(samples, result)}

    return await service.search(call, work)


async def find(service: Service, call: Call, request: web.Request) -> Any:
    asked = await _explained(service, request, pb.QueryRequest.DESCRIPTOR)
    return await service.search(call, lambda: _shown(service, call, asked, searches.read(service, call, asked)))


async def _explained(service: Service, request: web.Request, descriptor: Any) -> Any:
    service.check_capacity()
    asked = await bodies.request_of(service, request, descriptor)
    asked.options.explain = True
    return asked


def _shown(service: Service, call: Call, asked: Any, result: Result) -> dict[str, Any]:
    shown = result.to_json() | {"request_id": call.request_id, "buttons": []}
    # The caller of a dialogue must say the answer: a list of the right ones would defeat `require`.
    if (ask := result.ask) is None or asked.options.require > 1:
        return shown
    extra = {one.id: one for one in unpack_entries(asked.options.extra, "extra entry")}
    with service.catalogue(call, asked.catalogue).snapshot() as snapshot:
        entries = [entry for id in ask.ids if (entry := extra.get(id) or snapshot.entry(id))]
        if len(entries) < 2 or snapshot.settings.is_private(ask.field):
            return shown
    groups: dict[str, tuple[str, list[str]]] = {}
    for entry in entries:
        fields = {name.casefold(): value for name, value in entry.fields.items()}
        value = (entry.text if ask.field == "text" else fields.get(ask.field.casefold(), "")).strip()
        groups.setdefault(value.casefold(), (value or f"No {ask.field}", []))[1].append(entry.id)
    buttons = [*groups.values()]
    if len(buttons) == 1:  # the question does not tell them apart, so each entry is a choice
        buttons = [] if call.confidential else [(_label(one.id, one.fields), [one.id]) for one in entries]
        shown["ask"] = vars(replace(ask, field="text")) if buttons else shown["ask"]
    if len({entry.text.casefold() for entry in entries}) == 1:
        shown["shared_text"] = entries[0].text
    return shown | {"buttons": buttons[:_MOST_BUTTONS], "more_buttons": max(0, len(buttons) - _MOST_BUTTONS)}


def _label(id: str, fields: dict[str, str]) -> str:
    return " · ".join([*[value[:40] for value in fields.values() if value][:3], f"id {id}"])


def _waveform(samples: Samples, result: Result) -> dict[str, Any]:
    """The waveform is drawn from the server's samples, since a browser cannot decode telephone formats."""
    start_s, end_s = 0.0, len(samples) / RATE
    if result.explanation and (phones := result.explanation.phones):
        start_s, end_s = max(0, phones[0].start_s - _MARGIN_S), min(end_s, phones[-1].end_s + _MARGIN_S)
    shown = np.abs(samples[round(start_s * RATE) : round(end_s * RATE)])
    peaks = np.array([column.max(initial=0) for column in np.array_split(shown, _COLUMNS)], float)
    return {"start_s": start_s, "end_s": end_s, "peaks": (peaks / max(peaks.max(), 0.01)).round(3).tolist()}
