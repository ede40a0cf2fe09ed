"""Transcription's and understanding's objects as the contract's messages, and back."""

from collections.abc import Callable, Sequence
from typing import Any

from phonodex.errors import UsageError
from phonodex.features.grammars.grammar import Grammar
from phonodex.features.grammars.results import METHODS, Slot, Understanding
from phonodex.features.transcription.options import (
    MAX_SENT_MODEL_BYTES,
    Alternative,
    LanguageModel,
    TranscribeOptions,
    Transcript,
    Word,
)
from phonodex.search.results import Timing
from phonodex.server import phonodex_pb2 as pb
from phonodex.server.messages.recognition import pack_ask, unpack_ask
from phonodex.server.messages.wire import (
    number,
    pack_fields,
    pack_filters,
    plain,
    unpack_fields,
    unpack_filters,
    value_of,
    word,
)


def pack_transcribe_options(options: TranscribeOptions) -> pb.TranscribeOptions:
    model = options.language_model
    return pb.TranscribeOptions(
        top=options.top,
        alive=options.alive,
        no_language_model=model == "none" or None,  # type: ignore[arg-type]
        arpa=model.to_bytes() if isinstance(model, LanguageModel) else None,
        where=pack_filters(options.where),
        fast=bool(options.fast),
        own_words=bool(options.own_words),
        spot=bool(options.spot),
    )


def unpack_transcribe_options(options: pb.TranscribeOptions, check_cancelled: Callable[[], None]) -> TranscribeOptions:
    """Unpack the options, which may take seconds if they hold a language model."""
    model: Any = "none" if options.no_language_model else TranscribeOptions.language_model
    if options.HasField("arpa"):
        model = LanguageModel(options.arpa, max_bytes=MAX_SENT_MODEL_BYTES, check_cancelled=check_cancelled)
    return TranscribeOptions(
        top=value_of(options, "top", TranscribeOptions.top),
        alive=value_of(options, "alive"),
        language_model=model,
        where=unpack_filters(options.where),
        fast=options.fast,
        own_words=value_of(options, "own_words", TranscribeOptions.own_words),
        spot=options.spot,
    )


def pack_transcript(transcript: Transcript) -> pb.Transcript:
    return pb.Transcript(
        status=number(pb.Status, transcript.status),
        text=transcript.text,
        words=[vars(one) | {"fields": pack_fields(one.fields)} for one in transcript.words],
        alternatives=[vars(one) | {"ids": [id or "" for id in one.ids]} for one in transcript.alternatives],
        final=transcript.final,
        start_s=transcript.start_s,
        end_s=transcript.end_s,
        timing_ms=vars(transcript.timing_ms),
    )


def unpack_transcript(transcript: pb.Transcript) -> Transcript:
    return plain(
        Transcript,
        transcript,
        status=word(pb.Status, transcript.status),
        words=tuple(plain(Word, one, id=one.id or None, fields=unpack_fields(one.fields)) for one in transcript.words),
        alternatives=tuple(
            plain(Alternative, one, ids=tuple(id or None for id in one.ids)) for one in transcript.alternatives
        ),
        timing_ms=plain(Timing, transcript.timing_ms),
    )


def pack_grammar(grammar: Grammar) -> list[pb.GrammarFile]:
    return [pb.GrammarFile(name=name, text=text) for name, text in grammar.files]


def unpack_grammar(files: Sequence[pb.GrammarFile]) -> Grammar:
    texts = {file.name or "grammar": file.text for file in files}
    if not files:
        raise UsageError("the request has no grammar. Send its text.")
    if len(texts) < len(files):
        raise UsageError("two files of the grammar have the same name. Give each its own.")
    return Grammar(texts)


def pack_understand_method(method: str) -> Any:
    if method not in METHODS:
        raise UsageError(f'method is "{method}"; use {" or ".join(METHODS)}')
    return number(pb.UnderstandMethod, method)


def unpack_understand_method(method: int) -> str:
    return word(pb.UnderstandMethod, method) or "full"


def pack_understanding(found: Understanding) -> pb.UnderstandResponse:
    return pb.UnderstandResponse(
        status=number(pb.Status, found.status),
        intent=found.intent,
        slots=[vars(slot) | {"name": name, "fields": pack_fields(slot.fields)} for name, slot in found.slots.items()],
        text=found.text,
        confidence=found.confidence,
        timing_ms=vars(found.timing_ms),
        ask=pack_ask(found.ask),
    )


def unpack_understanding(response: pb.UnderstandResponse) -> Understanding:
    return plain(
        Understanding,
        response,
        status=word(pb.Status, response.status),
        slots={slot.name: plain(Slot, slot, fields=unpack_fields(slot.fields)) for slot in response.slots},
        timing_ms=plain(Timing, response.timing_ms),
        ask=unpack_ask(response),
    )
