"""Continuous speech: the steps of one transcription, in the paper's order, and the cutting of a long one.

Triples vote for the pronunciations that could start at each moment, and the best enter a graph. The verifier's words
join it as a chain. The decoder finds the N best, the verifier rescores them, and each word gets a confidence.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from phonodex.features.transcription import doubts, rivals
from phonodex.features.transcription.factors import (
    ALIVE,
    FACTORS,
    HOMOPHONES,
    NGRAM_HOMOPHONES,
    NGRAM_RIVALS,
    RESCORED,
    RIVALS,
)
from phonodex.features.transcription.ngrams import LanguageModel
from phonodex.features.transcription.options import Alternative, TranscribeOptions, Transcript, Word, joined
from phonodex.features.transcription.own_words import chain
from phonodex.features.transcription.terms import Terms
from phonodex.features.transcription.word_graph import best_paths, word_graph
from phonodex.index.retrieval.timed_triples import timed_triples
from phonodex.index.retrieval.voting import Placed, Ranking, vote
from phonodex.index.store.catalogue import Catalogue
from phonodex.phonetic_pass.audio import RATE, prepare
from phonodex.phonetic_pass.audio.samples import Samples
from phonodex.phonetic_pass.scores import FRAME_S, Scores, phone_string
from phonodex.search.clock import Clock
from phonodex.search.long_audio import as_stream
from phonodex.search.models import Models
from phonodex.search.stream import Chunks, Cut, StreamOptions, cuts
from phonodex.search.transcript import OwnTranscript
from phonodex.second_pass.decoder import Path, Step
from phonodex.second_pass.emissions import FILLER, Emissions, timed_emissions
from phonodex.second_pass.networks.network import Network

# The first pass marks a phone for a frame or two, so a word reaches beyond its marks by about this much.
_LEAD_S, _TAIL_S = 0.04, 0.08
_UNWEIGHTED = Ranking(log_weight=0.0)


class Voted(NamedTuple):
    """One utterance, with the entries that its triples voted for."""

    emissions: Emissions
    times_s: NDArray[np.float64]  # of their frames
    moments: NDArray[np.int64]  # the frame of each
    placed: Placed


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
    """None for an interim cut in which nothing can be heard yet."""
    if isinstance(cut.samples, bytes):
        return _whole(models, catalogue, as_stream(cut.samples, max_seconds=max_file_s), options, clock)
    final = cut.reason is not None
    speech = prepare(cut.samples)
    heard = None if speech is None else models.phones.hear(speech.samples)
    clock.lap("first_pass")
    if speech is None or heard is None or not phone_string(heard.scores):
        span = round(cut.start_s, 3), round(cut.end_s, 3)
        return (
            Transcript(status="no_input", start_s=span[0], end_s=span[1], timing_ms=clock.timing()) if final else None
        )

    opinion = None
    if final and wants_verifier(options):
        text_decoder = models.verifier
        opinion = OwnTranscript(text_decoder, text_decoder.read(heard.state))
        clock.lap("verify")
    start_s = cut.offset_s + speech.start_s
    with catalogue.snapshot() as snapshot:
        snapshot.check_fields(options.where, clock.check_cancelled)
        terms = Terms(snapshot, snapshot.select(options.where, clock.check_cancelled), options.language_model, FACTORS)
        voted = retrieve(heard.scores, start_s - heard.lead_s, terms, options, clock)
        transcript = decide(voted, terms, opinion, options, clock, (start_s, start_s + len(speech.samples) / RATE))
    return replace(transcript, final=final)


def wants_verifier(options: TranscribeOptions) -> bool:
    # Spotted entries make no sentence for it to score.
    return not options.fast and (options.own_words or not options.spot)


def retrieve(scores: Scores, start_s: float, terms: Terms, options: TranscribeOptions, clock: Clock) -> Voted:
    emissions, frames = timed_emissions(scores)
    triples = timed_triples(emissions)
    homophones = NGRAM_HOMOPHONES if isinstance(terms.model, LanguageModel) else HOMOPHONES
    ranking = _UNWEIGHTED if terms.model == "none" else Ranking()
    placed = vote(
        terms.snapshot, triples, terms.selection, options.alive or ALIVE, homophones, ranking, clock.check_cancelled
    )
    clock.lap("retrieve")
    return Voted(emissions, start_s + FRAME_S * frames, triples.frames, placed)


class Decoded(NamedTuple):
    paths: list[Path]  # best first; there is always one
    network: Network
    emissions: Emissions


def decode(
    voted: Voted, terms: Terms, opinion: OwnTranscript | None, options: TranscribeOptions, clock: Clock, count: int
) -> Decoded:
    factors, words = terms.factors, voted.placed.words
    own = chain(opinion.words, terms) if opinion and options.own_words else []
    # Spotting needs something to take the other speech: the verifier's words, or else a cheap filler.
    filler, for_each = (factors.spot_filler, factors.spot_word) if options.spot and not own else (factors.filler, 0)
    emissions = voted.emissions.copy()
    emissions[:, FILLER] = np.maximum(emissions[:, 0], -filler)
    weights = terms.priors(words) + terms.sound_weight(words.lengths, words.costs) + for_each
    graph = voted.placed, voted.moments, weights, words.owners
    network = word_graph(*graph, own, factors.rejoin)
    paths = best_paths(network, emissions, count)

    if isinstance(terms.model, LanguageModel):
        # Histories would multiply the whole graph, so the model is given only the words that are in the running.
        lattice: set[rivals.Edge] = set()
        for wide in (network, word_graph(*graph)) if own else (network,):
            best = best_paths(wide, emissions, 1)[0]
            found = [
                rivals.Window(0, len(emissions), [best]),
                *rivals.windows(wide, emissions, best, NGRAM_RIVALS, clock.check_cancelled),
            ]
            lattice.update(rivals.edges(found, voted.moments))
        labels = {link.label for link in own}
        narrow = rivals.ngram_graph(
            sorted(lattice), len(voted.moments), terms.model, terms, labels, clock.check_cancelled
        )
        paths = best_paths(narrow, emissions, count) or paths
    clock.lap("second_pass")

    if opinion and not options.spot and paths[1:]:
        paths = _rescored(paths, opinion, terms, factors.verifier_again if own else factors.verifier)
        clock.lap("verify")
    return Decoded(paths, network, emissions)


def _rescored(paths: list[Path], opinion: OwnTranscript, terms: Terms, factor: float) -> list[Path]:
    """Those past the first RESCORED are taken to verify as badly as the worst of these, so they stay behind."""
    scores = opinion.scores(
        [[word for step in path.steps for word in terms.words(step.label)] for path in paths[:RESCORED]]
    )
    scores += [min(scores)] * (len(paths) - len(scores))
    again = [Path(path.score + factor * score, path.steps) for path, score in zip(paths, scores, strict=True)]
    return sorted(again, key=lambda path: -path.score)


def weigh(decoded: Decoded, terms: Terms, opinion: OwnTranscript | None, clock: Clock) -> NDArray[np.float64]:
    """The evidence for each word of the best path."""
    paths, network, emissions = decoded
    near = rivals.windows(network, emissions, paths[0], RIVALS, clock.check_cancelled)
    return doubts.evidence(paths[:RIVALS], near, emissions, terms, opinion.words if opinion else None)


def decide(
    voted: Voted,
    terms: Terms,
    opinion: OwnTranscript | None,
    options: TranscribeOptions,
    clock: Clock,
    span_s: tuple[float, float],
) -> Transcript:
    decoded = decode(voted, terms, opinion, options, clock, max(options.top, RESCORED if opinion else RIVALS))
    steps = decoded.paths[0].steps
    chances = doubts.confidences(weigh(decoded, terms, opinion, clock))
    words = []
    for step, chance, (start_s, end_s) in zip(steps, chances, _spans(steps, voted.times_s, span_s), strict=True):
        entry, is_listed = terms.record(step.label).entry, step.label >= 0
        if is_listed or not options.spot:
            id, confidence = entry.id if is_listed else None, round(chance, 4)
            words.append(
                Word(id=id, text=entry.text, start_s=start_s, end_s=end_s, confidence=confidence, fields=entry.fields)
            )
    alternatives = _alternatives(decoded.paths, terms, options)
    clock.lap("second_pass")
    return Transcript(
        status="match" if words else "no_match",
        text=alternatives[0].text,
        words=tuple(words),
        alternatives=alternatives,
        start_s=round(span_s[0], 3),
        end_s=round(span_s[1], 3),
        timing_ms=clock.timing(),
    )


def _spans(steps: tuple[Step, ...], times_s: NDArray[np.float64], span_s: tuple[float, float]) -> list[list[float]]:
    """In order, and never overlapping."""
    last = len(times_s) - 1
    marks = [(times_s[step.first_frame], times_s[min(step.last_frame, last)] + FRAME_S) for step in steps]
    spans = np.array(marks).reshape(-1, 2) + np.array([-_LEAD_S, _TAIL_S])
    spans[:-1, 1] = np.minimum(spans[:-1, 1], spans[1:, 0])
    return spans.clip(*span_s).round(3).tolist()


def _alternatives(paths: list[Path], terms: Terms, options: TranscribeOptions) -> tuple[Alternative, ...]:
    found: dict[tuple[int, ...], Alternative] = {}
    for score, steps in paths:
        labels = tuple(step.label for step in steps if step.label >= 0 or not options.spot)
        entries = [terms.record(label).entry for label in labels]
        ids = tuple(entry.id if label >= 0 else None for entry, label in zip(entries, labels, strict=True))
        text = " ".join(entry.text for entry in entries)
        found.setdefault(labels, Alternative(text=text, ids=ids, score=round(score - paths[0].score, 2)))
    return tuple(found.values())[: options.top]
