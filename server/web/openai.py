"""OpenAI's transcription call. Under /v1 its text is one entry's; under /link/v1 it is the whole linked transcript."""

import itertools
import math
from collections.abc import Iterator
from functools import partial
from typing import Any, NamedTuple

from aiohttp import web

from phonodex.errors import UsageError
from phonodex.features.linking import linking
from phonodex.features.linking.recordings import utterances_of
from phonodex.formats.transcripts.passages import Times
from phonodex.formats.transcripts.subtitles import cues, srt_file, vtt_file
from phonodex.phonetic_pass.audio import RATE
from phonodex.search.clock import Clock
from phonodex.search.long_audio import as_stream
from phonodex.server import phonodex_pb2 as pb
from phonodex.server.calls import Call, Gate
from phonodex.server.messages import recognition
from phonodex.server.methods import searches
from phonodex.server.methods.service import Service
from phonodex.server.web import bodies, json_form, site
from phonodex.server.web.parameters import text_of

PATH, LINKING_PATH = "/v1/audio/transcriptions", "/link/v1/audio/transcriptions"
FORMATS = ("json", "verbose_json", "text", "srt", "vtt")
_LINKING_BASES = ("/link/v1", "/link/{catalogue}/v1")  # the second is for a program whose model cannot be set
_USED = ("model", "response_format", "stream")
_IGNORED = (
    *("language", "languages", "prompt", "keywords", "temperature", "include", "timestamp_granularities"),
    *("chunking_strategy", "known_speaker_names", "known_speaker_references"),
)
_LEAST_CONFIDENCE = 1e-6
_STOCK_MODELS = ("whisper", "gpt-", "phonodex")  # what a client sends that has not been told a catalogue's name
_LANGUAGES = {"en": "english", "es": "spanish", "de": "german", "fr": "french"}
# Clients' types demand all of Whisper's figures, and those with no counterpart here are neutral.
_NEUTRAL = {"seek": 0, "tokens": [], "temperature": 0.0, "compression_ratio": 1.0, "no_speech_prob": 0.0}


class _Answer(NamedTuple):
    text: str
    ours: dict[str, Any]  # the fields that stand beside OpenAI's
    seconds: float
    words: list[tuple[Times, str]]
    segments: list[tuple[Times, str]]
    log_probability: float = 0.0


def routes(service: Service, gate: Gate) -> list[web.RouteDef]:
    found = []
    for base in ("/v1", *_LINKING_BASES):
        found.append(web.post(f"{base}/audio/transcriptions", partial(_transcribe, service, gate, base != "/v1")))
        found += [web.get(f"{base}/{path}", partial(_models, service, gate)) for path in ("models", "models/{model}")]
    return found


async def _models(service: Service, gate: Gate, request: web.Request) -> web.Response:
    """List the catalogues, or describe one, as OpenAI does its models."""
    async with site.admitted(gate, request, "ListCatalogues") as call:
        names = await service.chores.run(service.served.names)
        if model := request.match_info.get("model"):
            name = request.match_info.get("catalogue") or _catalogue_name(service, model)
            await service.chores.run(lambda: service.catalogue(call, name))
    models = [
        {"id": name, "object": "model", "created": 0, "owned_by": "phonodex"} for name in ([model] if model else names)
    ]
    return site.json_response(models[0] if model else {"object": "list", "data": models})


def _catalogue_name(service: Service, model: str) -> str:
    return model if not model.startswith(_STOCK_MODELS) or model in service.served.names() else ""


async def _transcribe(service: Service, gate: Gate, links: bool, request: web.Request) -> web.Response:
    async with site.admitted(gate, request, "Link" if links else "Recognize") as call:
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

        def work() -> tuple[_Answer, str]:
            named = request.match_info.get("catalogue") or asked.catalogue
            asked.catalogue = named or _catalogue_name(service, theirs.get("model", ""))
            return (_linked if links else _recognized)(service, call, asked), service.catalogue(
                call, asked.catalogue
            ).language

        answer, language = await service.search(call, work)
    details = _details(answer, language, links) if style == "verbose_json" else {}
    body = {"text": answer.text} | details | answer.ours
    if theirs.get("stream", "").lower() == "true":
        events = [{"type": "transcript.text.delta", "delta": answer.text}, {"type": "transcript.text.done"} | body]
        lines = "".join(f"data: {json_form.dumps(event)}\n\n" for event in events)
        return web.Response(text=lines, content_type="text/event-stream")
    if style in ("srt", "vtt"):
        return web.Response(text=(srt_file if style == "srt" else vtt_file)(cues(answer.words)))
    return web.Response(text=f"{answer.text}\n") if style == "text" else site.json_response(body)


def _recognized(service: Service, call: Call, asked: pb.RecognizeRequest) -> _Answer:
    samples, result = searches.hear(service, call, asked)
    ours, seconds = json_form.to_json(recognition.pack_result(result)), len(samples) / RATE
    if result.status != "match":
        return _Answer("", ours, seconds, [], [])
    best = result.matches[0]
    words = [((best.start_s or 0.0, best.end_s or seconds), best.text)]
    log_probability = math.log(max(best.confidence, _LEAST_CONFIDENCE))
    return _Answer(best.text, ours, seconds, words, [((0.0, seconds), best.text)], log_probability)


def _linked(service: Service, call: Call, asked: pb.RecognizeRequest) -> _Answer:
    catalogue, options = service.catalogue(call, asked.catalogue), recognition.unpack_options(asked.options)
    options.refuse_turns("link")
    samples = service.samples(call, asked)
    utterances = utterances_of(as_stream(samples, RATE))
    dictation = linking.dictate(service.models, catalogue, utterances, options, Clock(call.check_cancelled))
    linked, words = dictation.linked, list(_with_punctuation(dictation))
    call.facts |= {"mentions": len(linked.mentions), "timing_ms": vars(linked.timing_ms)}
    call.private["text"] = linked.text
    segments = [(times, " ".join(text.split())) for times, text in cues(words)]
    return _Answer(linked.text, {"mentions": linked.to_json()["mentions"]}, len(samples) / RATE, words, segments)


def _with_punctuation(dictation: linking.Dictation) -> Iterator[tuple[Times, str]]:
    """Yield the whole text as timed words, parted only at spaces. No two overlap in time."""
    text, words = dictation.linked.text, dictation.words
    first, start, last_s = 0, 0, 0.0
    for at, (word, following) in enumerate(itertools.zip_longest(words, words[1:])):
        end = text.rfind(" ", word.end, following.start) if following else len(text)
        if end >= 0:
            start_s = max(last_s, words[first].times[0])
            last_s = max(start_s, word.times[1])
            yield (start_s, last_s), text[start:end].strip()
            first, start = at + 1, end


def _details(answer: _Answer, language: str, with_words: bool) -> dict[str, Any]:
    segments = [
        {"id": number, "start": start_s, "end": end_s, "text": text, "avg_logprob": answer.log_probability} | _NEUTRAL
        for number, ((start_s, end_s), text) in enumerate(answer.segments)
    ]
    details = {"task": "transcribe", "language": _LANGUAGES.get(language, language), "duration": answer.seconds}
    words = [{"word": word, "start": start_s, "end": end_s} for (start_s, end_s), word in answer.words]
    return details | {"segments": segments} | ({"words": words} if with_words else {})
