"""The API's objects as the contract's messages, and back. Both the server and the client use these."""

from collections.abc import Iterable
from typing import Any

from phonodex.errors import EntryError
from phonodex.formats.rules import Rules
from phonodex.lexicon.entry import Entry, Pronunciation
from phonodex.native.cancellation import check_cancelled
from phonodex.search.options import Options
from phonodex.search.results import (
    Ask,
    Explanation,
    Info,
    Match,
    Result,
    Scored,
    Shortlisted,
    TimedPhone,
    Timing,
    Triple,
    carried_state,
)
from phonodex.search.stream import StreamOptions, StreamResult, Unset, check_format
from phonodex.server import phonodex_pb2 as pb
from phonodex.server.messages.wire import (
    number,
    pack_fields,
    pack_filters,
    plain,
    unpack_fields,
    unpack_filters,
    valid,
    value_of,
    word,
)

_STEPS = {"phones": TimedPhone, "triples": Triple, "shortlist": Shortlisted, "scores": Scored}
_STREAM_TIMES = ("end_silence_ms", "no_input_ms", "max_speech_ms")


def pack_pronunciation(one: Pronunciation) -> pb.Pronunciation:
    return pb.Pronunciation(phones=one.phones, probability=one.probability, enrolled=one.enrolled)


def unpack_pronunciation(one: pb.Pronunciation) -> Pronunciation:
    return Pronunciation(one.phones, value_of(one, "probability", 1.0), one.enrolled)


def pack_entry(entry: Entry) -> pb.Entry:
    return pb.Entry(
        id=entry.id,
        text=entry.text,
        aliases=entry.aliases,
        pronunciations=map(pack_pronunciation, entry.pronunciations),
        weight=entry.weight,
        fields=pack_fields(entry.fields),
    )


def unpack_entry(entry: pb.Entry) -> Entry:
    return Entry(
        entry.text,
        id=entry.id or None,
        aliases=entry.aliases,
        pronunciations=[unpack_pronunciation(one) for one in entry.pronunciations],
        weight=value_of(entry, "weight", 1.0),
        fields=unpack_fields(entry.fields),
    )


def unpack_entries(entries: Iterable[pb.Entry], what: str, first: int = 1) -> list[Entry]:
    unpacked = []
    for place, entry in enumerate(entries, first):
        check_cancelled()
        try:
            unpacked.append(unpack_entry(entry))
        except EntryError as error:
            raise EntryError(f"{what} {place}: {error}") from None
    return unpacked


def pack_options(options: Options) -> pb.Options:
    return pb.Options(
        top=options.top,
        threshold=options.threshold,
        where=pack_filters(options.where),
        extra=[pack_entry(entry) for entry in options.extra],
        boost=options.boost,
        fast=bool(options.fast),
        shortlist=options.shortlist,
        retrieval=number(pb.Retrieval, options.retrieval),
        exhaustive=bool(options.exhaustive),
        explain=bool(options.explain),
        rules=options.rules.text if options.rules else "",
        network=number(pb.Network, options.network),
        whole=bool(options.whole),
        among=map(valid, options.among),
        field=options.field and valid(options.field),
        after=options.after and valid(options.after),
        require=options.require,
        state=bool(options.state),
    )


def unpack_options(options: pb.Options) -> Options:
    return Options(
        top=value_of(options, "top", Options.top),
        threshold=value_of(options, "threshold"),
        where=unpack_filters(options.where),
        extra=unpack_entries(options.extra, "extra entry"),
        boost=dict(options.boost),
        fast=options.fast,
        shortlist=value_of(options, "shortlist"),
        retrieval=word(pb.Retrieval, options.retrieval) or Options.retrieval,
        exhaustive=options.exhaustive,
        explain=options.explain,
        rules=Rules(options.rules) if options.rules else None,
        network=word(pb.Network, options.network) or Options.network,
        whole=options.whole,
        among=options.among,
        field=value_of(options, "field"),
        after=value_of(options, "after"),
        require=value_of(options, "require"),
        state=options.state,
    )


def pack_ask(ask: Ask | None) -> pb.Ask | None:
    return pb.Ask(**vars(ask)) if ask else None


def unpack_ask(holder: Any) -> Ask | None:
    """Return the `ask` of any message that has such a field."""
    return plain(Ask, holder.ask) if holder.HasField("ask") else None


def _pack_match(match: Match) -> dict[str, Any]:
    return vars(match) | {"fields": pack_fields(match.fields), "agreement": pack_fields(match.agreement)}


def _unpack_match(match: pb.Match) -> Match:
    return plain(Match, match, fields=unpack_fields(match.fields), agreement=unpack_fields(match.agreement))


def pack_result(result: Result) -> pb.Result:
    steps: Any = result.explanation and {
        step: [vars(row) for row in getattr(result.explanation, step)] for step in _STEPS
    }
    return pb.Result(
        status=number(pb.Status, result.status),
        phones=result.phones,
        matches=[*map(_pack_match, result.matches)],
        timing_ms=vars(result.timing_ms),
        explanation=steps,
        ask=pack_ask(result.ask),
        state=carried_state(result),
        request_id=result.request_id,
    )


def unpack_result(result: pb.Result) -> Result:
    steps: Any = {
        step: tuple(plain(cls, row) for row in getattr(result.explanation, step)) for step, cls in _STEPS.items()
    }
    return Result(
        status=word(pb.Status, result.status),
        phones=result.phones,
        matches=tuple(map(_unpack_match, result.matches)),
        timing_ms=plain(Timing, result.timing_ms),
        explanation=Explanation(**steps) if result.HasField("explanation") else None,
        ask=unpack_ask(result),
        state=result.state,
        request_id=result.request_id,
    )


def unpack_format(given: pb.AudioFormat) -> tuple[str | None, int | None, int]:
    layout = word(pb.Encoding, given.encoding), given.rate or None, given.channels or 1
    check_format(*layout)
    return layout


def pack_stream_options(settings: StreamOptions) -> dict[str, Any]:
    """Return the fields that both kinds of stream have in their config."""
    encoding = number(pb.Encoding, settings.encoding)
    return {
        "format": pb.AudioFormat(encoding=encoding, rate=settings.rate, channels=settings.channels),
        "interim": bool(settings.interim),
        **{name: ms for name in _STREAM_TIMES if not isinstance(ms := getattr(settings, name), Unset)},
    }


def unpack_stream_options(config: pb.StreamingConfig | pb.StreamingTranscribeConfig) -> StreamOptions:
    encoding, rate, channels = unpack_format(config.format)
    times = {name: getattr(config, name) for name in _STREAM_TIMES if getattr(config, name)}
    return StreamOptions(encoding=encoding, rate=rate, channels=channels, interim=config.interim, **times)


def pack_stream_result(result: StreamResult) -> pb.StreamingRecognizeResponse:
    return pb.StreamingRecognizeResponse(
        result=pack_result(result),
        final=result.final,
        start_s=result.start_s,
        end_s=result.end_s,
        reason=number(pb.EndReason, result.reason),
    )


def unpack_stream_result(response: pb.StreamingRecognizeResponse) -> StreamResult:
    return StreamResult(
        **vars(unpack_result(response.result)),
        final=response.final,
        start_s=response.start_s,
        end_s=response.end_s,
        reason=word(pb.EndReason, response.reason),
    )


def pack_info(info: Info) -> pb.Catalogue:
    parts: dict[str, Any] = vars(info) | {"field_kinds": pack_fields(info.field_kinds)}
    return pb.Catalogue(**parts)


def unpack_info(catalogue: pb.Catalogue) -> Info:
    return plain(Info, catalogue, field_kinds=unpack_fields(catalogue.field_kinds))
