"""Transcription as every interface offers it. Spotting is linking's work, and no feature may import another."""

from collections.abc import Iterable, Iterator

import numpy as np

from phonodex.features.transcription import transcribing
from phonodex.features.transcription.options import Alternative, TranscribeOptions, Transcript, Word, joined
from phonodex.index.store.catalogue import Catalogue
from phonodex.languages.registry import require_english
from phonodex.phonetic_pass.audio import RATE, Samples
from phonodex.search.clock import Clock
from phonodex.search.long_audio import as_stream
from phonodex.search.models import Models
from phonodex.search.options import Options
from phonodex.search.stream import Chunks, Cut, StreamOptions, cuts


def results(
    models: Models, catalogue: Catalogue, chunks: Chunks, options: TranscribeOptions, settings: StreamOptions
) -> Iterator[Transcript]:
    for cut in cuts(chunks, settings, continuous=True):
        if isinstance(cut.samples, bytes):
            yield from results(models, catalogue, as_stream(cut.samples), options, settings)
        elif transcript := answer(models, catalogue, cut, options, Clock()):
            yield transcript


def transcribe(
    models: Models, catalogue: Catalogue, samples: Samples, options: TranscribeOptions, clock: Clock
) -> Transcript:
    return _whole(models, catalogue, as_stream(samples, RATE), options, clock)


def _whole(
    models: Models, catalogue: Catalogue, stream: Iterable[bytes], options: TranscribeOptions, clock: Clock
) -> Transcript:
    every = cuts(stream, StreamOptions(), continuous=True)
    answers = (answer(models, catalogue, cut, options, Clock(clock.check_cancelled)) for cut in every)
    return joined(filter(None, answers), options.top)


def answer(
    models: Models, catalogue: Catalogue, cut: Cut, options: TranscribeOptions, clock: Clock, max_file_s: float = np.inf
) -> Transcript | None:
    """Return a cut's transcript, or None for an interim cut in which nothing can be heard yet."""
    require_english(catalogue.language, "transcribe")
    if isinstance(cut.samples, bytes):
        return _whole(models, catalogue, as_stream(cut.samples, max_seconds=max_file_s), options, clock)
    transcript = (_spotted if options.spot else transcribing.transcribe)(models, catalogue, cut, options, clock)
    return transcript if transcript.final or transcript.status != "no_input" else None


def _spotted(models: Models, catalogue: Catalogue, cut: Cut, options: TranscribeOptions, clock: Clock) -> Transcript:
    from phonodex.features.linking.linking import dictate

    final = cut.reason is not None
    linked = dictate(
        models, catalogue, [cut], Options(where=options.where, fast=options.fast or not final), clock
    ).linked
    span_s = round(cut.start_s, 3), round(cut.end_s, 3)
    words = tuple(
        Word(
            id=one.id,
            text=one.text,
            start_s=span_s[0] if one.start_s is None else one.start_s,
            end_s=span_s[1] if one.end_s is None else one.end_s,
            confidence=one.confidence,
            fields=one.fields,
        )
        for one in linked.mentions
    )
    text = " ".join(word.text for word in words)
    return Transcript(
        status="match" if words else "no_match" if linked.text else "no_input",
        text=text,
        words=words,
        alternatives=(Alternative(text=text, ids=tuple(word.id for word in words), score=0.0),) if linked.text else (),
        final=final,
        start_s=span_s[0],
        end_s=span_s[1],
        timing_ms=linked.timing_ms,
    )
