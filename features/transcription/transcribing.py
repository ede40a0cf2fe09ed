"""Continuous speech: the steps of one utterance's transcription, in the paper's order.

Triples vote for the pronunciations that could start at each moment, and the best enter a graph. The verifier's words
join it as a chain. The decoder finds the N best, the verifier rescores them, and each word gets a confidence.
"""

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
from phonodex.features.transcription.options import Alternative, TranscribeOptions, Transcript, Word
from phonodex.features.transcription.own_words import chain
from phonodex.features.transcription.terms import Terms
from phonodex.features.transcription.word_graph import best_paths, word_graph
from phonodex.index.retrieval.timed_triples import timed_triples
from phonodex.index.retrieval.voting import Placed, Ranking, vote
from phonodex.index.store.catalogue import Catalogue
from phonodex.phonetic_pass.audio import RATE, prepare
from phonodex.phonetic_pass.scores import FRAME_S, Scores, phone_string
from phonodex.search.clock import Clock
from phonodex.search.dialogue.privacy import public_fields
from phonodex.search.dictation import dictated
from phonodex.search.models import Models
from phonodex.search.stream import Cut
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


def transcribe(models: Models, catalogue: Catalogue, cut: Cut, options: TranscribeOptions, clock: Clock) -> Transcript:
    """Return the transcript of one utterance."""
    assert not isinstance(cut.samples, bytes)
    models, final = models.in_language(catalogue.language), cut.reason is not None
    speech = prepare(cut.samples)
    heard = None if speech is None else models.phones.hear(speech.samples)
    clock.lap("first_pass")
    if speech is None or heard is None or not phone_string(heard.scores):
        span = round(cut.start_s, 3), round(cut.end_s, 3)
        return Transcript(status="no_input", final=final, start_s=span[0], end_s=span[1], timing_ms=clock.timing())

    opinion = None
    if final and not options.fast:
        opinion = OwnTranscript(*dictated(models, speech.samples, heard))
        clock.lap("verify")
    start_s = cut.offset_s + speech.start_s
    with catalogue.snapshot() as snapshot:
        snapshot.check_fields(options.where, clock.check_cancelled)
        terms = Terms(snapshot, snapshot.select(options.where, clock.check_cancelled), options.language_model, FACTORS)
        voted = retrieve(heard.scores, start_s - heard.lead_s, terms, options, clock)
        transcript = decide(voted, terms, opinion, options, clock, (start_s, start_s + len(speech.samples) / RATE))
    return replace(transcript, final=final)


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
    emissions = voted.emissions.copy()
    emissions[:, FILLER] = np.maximum(emissions[:, 0], -factors.filler)
    weights = terms.priors(words) + terms.sound_weight(words.lengths, words.costs)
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

    if opinion and paths[1:]:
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
    posteriors = doubts.confidences(weigh(decoded, terms, opinion, clock))
    words = []
    for step, chance, (start_s, end_s) in zip(steps, posteriors, _spans(steps, voted.times_s, span_s), strict=True):
        entry, is_listed = terms.record(step.label).entry, step.label >= 0
        id, confidence = entry.id if is_listed else None, round(chance, 4)
        fields = public_fields(entry.fields, terms.snapshot.settings)
        words.append(Word(id=id, text=entry.text, start_s=start_s, end_s=end_s, confidence=confidence, fields=fields))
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
        labels = tuple(step.label for step in steps)
        entries = [terms.record(label).entry for label in labels]
        ids = tuple(entry.id if label >= 0 else None for entry, label in zip(entries, labels, strict=True))
        text = " ".join(entry.text for entry in entries)
        found.setdefault(labels, Alternative(text=text, ids=ids, score=round(score - paths[0].score, 2)))
    return tuple(found.values())[: options.top]
