"""The API's objects as the contract's messages, and back. Both the server and the client use these."""

from collections.abc import Iterable, Mapping
from dataclasses import fields
from typing import Any, TypeVar

from phonodex.errors import EntryError, UsageError
from phonodex.lexicon.entry import Entry, Pronunciation
from phonodex.options import Options
from phonodex.results import Explanation, Info, Match, Result, Scored, Shortlisted, TimedPhone, Timing, Triple
from phonodex.server import phonodex_pb2 as pb
from phonodex.stream import StreamOptions, StreamResult, check_format

Plain = TypeVar("Plain")

_STEPS = {"phones": TimedPhone, "triples": Triple, "shortlist": Shortlisted, "scores": Scored}
_STREAM_TIMES = ("end_silence_ms", "no_input_ms", "max_speech_ms")


def _get(message: Any, name: str, unset: Any = None) -> Any:
    is_set = not message.DESCRIPTOR.fields_by_name[name].has_presence or message.HasField(name)
    return getattr(message, name) if is_set else unset


def _plain(cls: type[Plain], message: Any) -> Plain:
    """A dataclass of numbers and strings, from the message with the same fields."""
    return cls(**{field.name: _get(message, field.name) for field in fields(cls)})  # type: ignore[arg-type]


def _word(enum: Any, number: int) -> Any:
    """The API's word for an enum's value: "no_match" for STATUS_NO_MATCH, and None for the unspecified."""
    if number not in enum.values():
        raise UsageError(f"{number} is not a known value of {enum.DESCRIPTOR.name}. Use one release on both sides.")
    return enum.Name(number).removeprefix(_prefix(enum)).lower() if number else None


def _number(enum: Any, word: str | None) -> Any:
    return enum.Value(_prefix(enum) + word.upper()) if word else 0


def _prefix(enum: Any) -> str:
    return enum.Name(0).removesuffix("UNSPECIFIED")


def _pack_fields(given: Mapping[str, str]) -> list[pb.Field]:
    return [pb.Field(name=name, value=value) for name, value in given.items()]


def _unpack_fields(given: Iterable[pb.Field]) -> dict[str, str]:
    return {field.name: field.value for field in given}


def pack_entry(entry: Entry) -> pb.Entry:
    return pb.Entry(
        id=entry.id,
        text=entry.text,
        aliases=entry.aliases,
        pronunciations=[
            pb.Pronunciation(phones=one.phones, probability=one.probability, enrolled=one.enrolled)
            for one in entry.pronunciations
        ],
        weight=entry.weight,
        fields=_pack_fields(entry.fields),
    )


def unpack_entry(entry: pb.Entry) -> Entry:
    return Entry(
        entry.text,
        id=entry.id or None,
        aliases=entry.aliases,
        pronunciations=[
            Pronunciation(one.phones, _get(one, "probability", 1.0), one.enrolled) for one in entry.pronunciations
        ],
        weight=_get(entry, "weight", 1.0),
        fields=_unpack_fields(entry.fields),
    )


def unpack_entries(entries: Iterable[pb.Entry], what: str, first: int = 1) -> list[Entry]:
    unpacked = []
    for place, entry in enumerate(entries, first):
        try:
            unpacked.append(unpack_entry(entry))
        except EntryError as error:
            raise EntryError(f"{what} {place}: {error}") from None
    return unpacked


def pack_options(options: Options) -> pb.Options:
    return pb.Options(
        top=options.top,
        threshold=options.threshold,
        where=[
            pb.Filter(field=name, values=[values] if isinstance(values, str) else values)
            for name, values in options.where.items()
        ],
        extra=[pack_entry(entry) for entry in options.extra],
        boost=options.boost,
        fast=bool(options.fast),
        shortlist=options.shortlist,
        retrieval=_number(pb.Retrieval, options.retrieval),
        exhaustive=bool(options.exhaustive),
        explain=bool(options.explain),
    )


def unpack_options(options: pb.Options) -> Options:
    where = {one.field: list(one.values) for one in options.where}
    if len(where) < len(options.where):
        raise UsageError("two filters name the same field. Put all its values in one.")
    return Options(
        top=_get(options, "top", Options.top),
        threshold=_get(options, "threshold"),
        where=where,
        extra=unpack_entries(options.extra, "extra entry"),
        boost=dict(options.boost),
        fast=options.fast,
        shortlist=_get(options, "shortlist"),
        retrieval=_word(pb.Retrieval, options.retrieval) or Options.retrieval,
        exhaustive=options.exhaustive,
        explain=options.explain,
    )


def pack_result(result: Result) -> pb.Result:
    steps: Any = result.explanation and {
        step: [vars(row) for row in getattr(result.explanation, step)] for step in _STEPS
    }
    return pb.Result(
        status=_number(pb.Status, result.status),
        phones=result.phones,
        matches=[vars(match) | {"fields": _pack_fields(match.fields)} for match in result.matches],
        timing_ms=vars(result.timing_ms),
        explanation=steps,
    )


def unpack_result(result: pb.Result) -> Result:
    steps: Any = {
        step: tuple(_plain(cls, row) for row in getattr(result.explanation, step)) for step, cls in _STEPS.items()
    }
    return Result(
        status=_word(pb.Status, result.status),
        phones=result.phones,
        matches=tuple(
            Match(id=m.id, text=m.text, confidence=m.confidence, phones=m.phones, fields=_unpack_fields(m.fields))
            for m in result.matches
        ),
        timing_ms=_plain(Timing, result.timing_ms),
        explanation=Explanation(**steps) if result.HasField("explanation") else None,
    )


def unpack_format(given: pb.AudioFormat) -> tuple[str | None, int | None, int]:
    layout = _word(pb.Encoding, given.encoding), given.rate or None, given.channels or 1
    check_format(*layout)
    return layout


def pack_config(catalogue: str, options: Options, settings: StreamOptions) -> pb.StreamingConfig:
    encoding = _number(pb.Encoding, settings.encoding)
    return pb.StreamingConfig(
        catalogue=catalogue,
        format=pb.AudioFormat(encoding=encoding, rate=settings.rate, channels=settings.channels),
        options=pack_options(options),
        interim=bool(settings.interim),
        **{name: getattr(settings, name) for name in _STREAM_TIMES},
    )


def unpack_stream_options(config: pb.StreamingConfig) -> StreamOptions:
    encoding, rate, channels = unpack_format(config.format)
    times = {name: getattr(config, name) for name in _STREAM_TIMES if getattr(config, name)}
    return StreamOptions(encoding=encoding, rate=rate, channels=channels, interim=config.interim, **times)


def pack_stream_result(result: StreamResult) -> pb.StreamingRecognizeResponse:
    return pb.StreamingRecognizeResponse(
        result=pack_result(result),
        final=result.final,
        start_s=result.start_s,
        end_s=result.end_s,
        reason=_number(pb.EndReason, result.reason),
    )


def unpack_stream_result(response: pb.StreamingRecognizeResponse) -> StreamResult:
    return StreamResult(
        **vars(unpack_result(response.result)),
        final=response.final,
        start_s=response.start_s,
        end_s=response.end_s,
        reason=_word(pb.EndReason, response.reason),
    )


def pack_info(info: Info) -> pb.Catalogue:
    return pb.Catalogue(**vars(info))


def unpack_info(catalogue: pb.Catalogue) -> Info:
    return _plain(Info, catalogue)
