"""The methods that take one request and need a worker."""

from typing import Any

from phonodex import transcribing
from phonodex.features.enrolment import learning as enrolling
from phonodex.features.enrolment.options import read_takes
from phonodex.features.grammars import understanding
from phonodex.features.linking import linking
from phonodex.features.spelling import listening
from phonodex.features.spelling.recordings import read_spelt
from phonodex.index.store.catalogue import Catalogue
from phonodex.phonetic_pass.audio import RATE, Samples
from phonodex.search.clock import Clock
from phonodex.search.dialogue import turns
from phonodex.search.long_audio import as_stream
from phonodex.search.results import Result
from phonodex.searching import public, typed_search
from phonodex.server import phonodex_pb2 as pb
from phonodex.server.calls import Call
from phonodex.server.messages import links, names, recognition, sentences
from phonodex.server.messages.wire import value_of
from phonodex.server.methods.service import Service


def hear(service: Service, call: Call, request: pb.RecognizeRequest) -> tuple[Samples, Result]:
    """Do the work of Recognize, on a worker."""
    clock = Clock(call.check_cancelled)
    catalogue, options = service.catalogue(call, request.catalogue), recognition.unpack_options(request.options)
    samples = service.samples(call, request)
    result = turns.recognize(service.models, catalogue, samples, options, clock)
    service.note(call, result)
    parts: dict[str, Any] = vars(result) | {"request_id": call.request_id}  # `replace` would make the state
    return samples, Result(**parts)


async def recognize(service: Service, call: Call, request: pb.RecognizeRequest) -> pb.RecognizeResponse:
    result = await service.search(call, lambda: recognition.pack_result(hear(service, call, request)[1]))
    return pb.RecognizeResponse(result=result)


def read(service: Service, call: Call, request: pb.QueryRequest) -> Result:
    """Do the work of Query, on a worker."""
    clock = Clock(call.check_cancelled)
    catalogue, options = service.catalogue(call, request.catalogue), recognition.unpack_options(request.options)
    texts = [*[request.text] * request.HasField("text"), *request.alternatives]
    result = typed_search(catalogue, texts or None, value_of(request, "phones"), options, clock)
    call.note(result)
    service.keep_if_missed(call, result, texts[0] if texts else "")
    return result


async def query(service: Service, call: Call, request: pb.QueryRequest) -> pb.QueryResponse:
    result = await service.search(call, lambda: recognition.pack_result(read(service, call, request)))
    return pb.QueryResponse(result=result)


async def transcribe(service: Service, call: Call, request: pb.TranscribeRequest) -> pb.TranscribeResponse:
    def work() -> pb.TranscribeResponse:
        catalogue = service.catalogue(call, request.catalogue)
        options = sentences.unpack_transcribe_options(request.options, call.check_cancelled)
        clock = Clock(call.check_cancelled)
        samples = service.samples(call, request.recording)
        transcript = transcribing.transcribe(service.models, catalogue, samples, options, clock)
        service.note(call, transcript)
        return pb.TranscribeResponse(transcript=sentences.pack_transcript(transcript))

    return await service.search(call, work)


async def link(service: Service, call: Call, request: pb.LinkRequest) -> pb.LinkResponse:
    def work() -> pb.LinkResponse:
        clock = Clock(call.check_cancelled)
        catalogue, options = service.catalogue(call, request.catalogue), recognition.unpack_options(request.options)
        options.refuse_turns("link")
        stream = as_stream(service.samples(call, request.recording), RATE) if request.HasField("recording") else None
        linked = linking.link(service.models, catalogue, value_of(request, "text"), stream, options, clock)
        call.facts |= {"mentions": len(linked.mentions), "timing_ms": vars(linked.timing_ms)}
        return links.pack_linked(linked)

    return await service.search(call, work)


async def understand(service: Service, call: Call, request: pb.UnderstandRequest) -> pb.UnderstandResponse:
    def work() -> pb.UnderstandResponse:
        grammar, options = sentences.unpack_grammar(request.grammar), recognition.unpack_options(request.options)
        options.refuse_turns("understand")
        method = sentences.unpack_understand_method(request.method)
        catalogue = service.catalogue(call, request.catalogue) if grammar.needs_catalogue else None
        clock = Clock(call.check_cancelled)
        samples = service.samples(call, request.recording)
        found = understanding.understand(service.models, catalogue, samples, grammar, options, clock, method)
        service.note(call, found)
        return sentences.pack_understanding(public(found, catalogue))

    return await service.search(call, work)


async def spell(service: Service, call: Call, request: pb.SpellRequest) -> pb.SpellResponse:
    def work() -> pb.SpellResponse:
        call.check_cancelled()
        clock = Clock(call.check_cancelled)
        options, settings = (
            recognition.unpack_options(request.options),
            names.unpack_spell_options(request.settings),
        )
        options.refuse_turns("spell")
        wanted = settings.add or (settings.lookup and (request.catalogue or service.served.has_own()))
        catalogue = service.catalogue(call, request.catalogue) if wanted else None
        letters, said = read_spelt(
            request.recording, value_of(request, "said"), None, lambda one, _: service.samples(call, one)
        )
        result = listening.spell(service.models, catalogue, letters, said, options, settings, clock)
        service.note(call, result)
        return names.pack_spell_result(public(result, catalogue))

    return await (service.search_and_write(call, work) if request.settings.add else service.search(call, work))


async def enroll(service: Service, call: Call, request: pb.EnrollRequest) -> pb.EnrollResponse:
    def learn() -> tuple[Catalogue, enrolling.Lesson]:
        clock = Clock(call.check_cancelled)
        catalogue = service.catalogue(call, request.catalogue)
        options = names.unpack_enrolment_options(request.options)
        takes = read_takes(request.takes, lambda take: service.samples(call, take))
        id, text = value_of(request, "id"), value_of(request, "text")
        lesson = enrolling.learn(service.models, catalogue, takes, id, text, options, clock)
        return catalogue, lesson

    service.served.check_writable()
    catalogue, lesson = await service.search(call, learn)
    enrolment = lesson.enrolment
    if enrolment.status != "another_take":
        call.check_cancelled()
        enrolment = await service.write(lambda: enrolling.store(catalogue, lesson, call.check_cancelled))
    call.facts |= {"status": enrolment.status, "takes": len(enrolment.takes)}
    call.private["text"] = enrolment.text
    return names.pack_enrolment(enrolment)
