"""The methods that listen to a stream. One holds a worker only while an utterance is being searched."""

from collections.abc import Awaitable, Callable
from functools import partial
from typing import Any

from phonodex import transcribing
from phonodex.errors import UsageError
from phonodex.search import stream, stream_answers
from phonodex.search.clock import Clock
from phonodex.server import phonodex_pb2 as pb
from phonodex.server.calls import Call
from phonodex.server.limits import MAX_MESSAGE_BYTES
from phonodex.server.messages import recognition, sentences
from phonodex.server.messages.wire import number
from phonodex.server.methods.service import Requests, Service

Send = Callable[[Any], Awaitable[None]]

_SHORT_CONFIG_BYTES = 1 << 18


async def recognize(service: Service, call: Call, requests: Requests, send: Send) -> None:
    config = await _config(service, requests)
    settings = recognition.unpack_stream_options(config)
    catalogue = await service.chores.run(lambda: service.catalogue(call, config.catalogue))
    options = await _unpacked(service, call, config, partial(recognition.unpack_options, config.options))

    def answer(cut: stream.Cut) -> list[pb.StreamingRecognizeResponse]:
        clock, most_s = Clock(call.check_cancelled), service.limits.max_audio_s
        results = stream_answers.answers(service.models, catalogue, cut, options, clock, most_s)
        for result in results:
            if result.final:
                service.note(call, result)
        return [*map(recognition.pack_stream_result, results)]

    await _listen(service, call, requests, send, stream.Listener(settings, MAX_MESSAGE_BYTES), answer)


async def transcribe(service: Service, call: Call, requests: Requests, send: Send) -> None:
    config = await _config(service, requests)
    settings = recognition.unpack_stream_options(config)
    catalogue = await service.chores.run(lambda: service.catalogue(call, config.catalogue))
    unpack = partial(sentences.unpack_transcribe_options, config.options, call.check_cancelled)
    options = await _unpacked(service, call, config, unpack)

    def answer(cut: stream.Cut) -> list[pb.StreamingTranscribeResponse]:
        clock, most_s = Clock(call.check_cancelled), service.limits.max_audio_s
        if (found := transcribing.answer(service.models, catalogue, cut, options, clock, most_s)) is None:
            return []
        if found.final:
            service.note(call, found)
        transcript = sentences.pack_transcript(found)
        return [pb.StreamingTranscribeResponse(transcript=transcript, reason=number(pb.EndReason, cut.reason))]

    await _listen(service, call, requests, send, stream.Listener(settings, MAX_MESSAGE_BYTES, continuous=True), answer)


async def _config(service: Service, requests: Requests) -> Any:
    first = await requests.read(service.idle_until())
    if first is None or not first.HasField("config"):
        raise UsageError("a stream must start with its config")
    return first.config


async def _unpacked(service: Service, call: Call, config: Any, unpack: Callable[[], Any]) -> Any:
    """A language model or many extras take seconds, for which the listening to other streams must not wait."""
    long = config.ByteSize() > _SHORT_CONFIG_BYTES or getattr(config.options, "arpa", None)
    return await (service.search(call, unpack) if long else service.chores.run(unpack))


async def _listen(
    service: Service,
    call: Call,
    requests: Requests,
    send: Send,
    listener: stream.Listener,
    answer: Callable[[stream.Cut], list[Any]],
) -> None:
    async def respond(cuts: list[stream.Cut]) -> None:
        for cut in cuts:
            # A caller who has spoken is never refused, so a final waits its turn. An interim takes only idle time.
            if cut.reason is None and service.searches.jobs >= service.searches.threads:
                continue
            for response in await service.search(call, partial(answer, cut), admitted=True):
                await send(response)

    until = service.idle_until()
    while (request := await requests.read(until)) is not None:
        if request.HasField("config"):
            raise UsageError("a stream has one config, in its first message. Start another stream for another.")
        for piece in stream.pieces(request.audio):
            await respond(await service.chores.run(partial(listener.feed, piece)))
            until = service.idle_until()
    await respond(await service.chores.run(listener.finish))
