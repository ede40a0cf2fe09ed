"""OpenAI's transcription call. Its text is the entry's, and the rest of the result stands beside that."""

import math
from functools import partial
from typing import Any

from aiohttp import web

from phonodex.errors import UsageError
from phonodex.phonetic_pass.audio import RATE
from phonodex.search.results import Result
from phonodex.server import phonodex_pb2 as pb
from phonodex.server.calls import Gate
from phonodex.server.messages import recognition
from phonodex.server.methods import searches
from phonodex.server.methods.service import Service
from phonodex.server.web import bodies, json_form, site
from phonodex.server.web.parameters import text_of

PATH = "/v1/audio/transcriptions"
FORMATS = ("json", "verbose_json", "text")
_USED = ("model", "response_format", "stream")
_IGNORED = (
    *("language", "languages", "prompt", "keywords", "temperature", "include", "timestamp_granularities"),
    *("chunking_strategy", "known_speaker_names", "known_speaker_references"),
)
_LEAST_CONFIDENCE = 1e-6
_STOCK_MODELS = ("whisper", "gpt-", "phonodex")  # what a client sends that has not been told a catalogue's name


def routes(service: Service, gate: Gate) -> list[web.RouteDef]:
    return [web.post(PATH, partial(_transcribe, service, gate))]


async def _transcribe(service: Service, gate: Gate, request: web.Request) -> web.Response:
    async with site.admitted(gate, request, "Recognize") as call:
        service.check_capacity()
        form = await bodies.form_of(service, request) if request.content_type == "multipart/form-data" else []
        given = [*bodies.in_url(request), *form]
        if not any(one.name == "file" for one in given):
            raise UsageError("the form has no file. Send one as in: curl -F file=@call.wav")
        theirs = {one.name: text_of(one) for one in given if one.name in _USED}
        ours = [one for one in given if one.name.partition("[")[0] not in (*_USED, *_IGNORED)]
        if (style := theirs.get("response_format", "json")) not in FORMATS:
            raise UsageError(f'response_format is "{style}"; use one of {", ".join(FORMATS)}')
        asked = await bodies.built(service, pb.RecognizeRequest.DESCRIPTOR, ours)

        def work() -> dict[str, Any]:
            model = theirs.get("model", "")
            if not asked.catalogue and (not model.startswith(_STOCK_MODELS) or model in service.served.names()):
                asked.catalogue = model
            samples, result = searches.hear(service, call, asked)
            text = result.matches[0].text if result.status == "match" else ""
            details = _details(result, text, len(samples) / RATE) if style == "verbose_json" else {}
            return {"text": text} | details | json_form.to_json(recognition.pack_result(result))

        answer = await service.search(call, work)
    if theirs.get("stream", "").lower() == "true":
        events = [{"type": "transcript.text.delta", "delta": answer["text"]}, {"type": "transcript.text.done"} | answer]
        lines = "".join(f"data: {json_form.dumps(event)}\n\n" for event in events)
        return web.Response(text=lines, content_type="text/event-stream")
    return web.Response(text=f"{answer['text']}\n") if style == "text" else site.json_response(answer)


def _details(result: Result, text: str, seconds: float) -> dict[str, Any]:
    segments = []
    if text:
        # Clients' types demand all of Whisper's figures, and those with no counterpart here are neutral.
        neutral = {"seek": 0, "tokens": [], "temperature": 0.0, "compression_ratio": 1.0, "no_speech_prob": 0.0}
        chance = math.log(max(result.matches[0].confidence, _LEAST_CONFIDENCE))
        segments.append({"id": 0, "start": 0.0, "end": seconds, "text": text, "avg_logprob": chance} | neutral)
    return {"task": "transcribe", "language": "english", "duration": seconds, "segments": segments}
