"""Tunes transcription: `python -m phonodex.training.factors.transcription graph|verifier|ngram|doubts`.

Each stage varies one value at a time around those in use, and prints what it gives. `doubts` prints a fitted model.
"""

import functools
import sys
from collections.abc import Iterator, Sequence
from unittest import mock

import numpy as np

from phonodex.features.transcription import transcribing
from phonodex.features.transcription.factors import FACTORS, RESCORED, Doubts, Factors
from phonodex.features.transcription.options import TranscribeOptions
from phonodex.index.retrieval import timed_triples
from phonodex.index.retrieval.voting import Ranking
from phonodex.index.store.catalogue import Catalogue
from phonodex.search.clock import Clock
from phonodex.training.corpus import sentences as shared

CLIPS = 80
GRAPH, RESCORING, DEFAULT = TranscribeOptions(fast=True), TranscribeOptions(own_words=False), TranscribeOptions()


class Trial:
    """Sentences with their votes, to be decoded again and again."""

    def __init__(self, catalogue: Catalogue, options: TranscribeOptions = GRAPH, clips: int = CLIPS) -> None:
        self.catalogue, self.sentences = catalogue, shared.sentences("tune")[:clips]
        with catalogue.snapshot() as snapshot:
            self.votes = shared.votes(self.sentences, snapshot, options)

    def decoded(self, options: TranscribeOptions, factors: Factors, count: int) -> Iterator[tuple]:
        with self.catalogue.snapshot() as snapshot:
            terms = shared.terms(snapshot, options, factors)
            for one, voted in zip(self.sentences, self.votes, strict=True):
                opinion = None if options.fast else one.opinion
                decoded = transcribing.decode(voted, terms, opinion, options, Clock(), count)
                yield decoded, terms, opinion

    def score(self, options: TranscribeOptions, factors: Factors = FACTORS, count: int = 1) -> tuple[float, float]:
        found = [
            [terms.record(step.label).entry.text for step in decoded.paths[0].steps]
            for decoded, terms, _ in self.decoded(options, factors, count)
        ]
        return shared.errors(self.sentences, [" ".join(texts) for texts in found])

    def sweep(self, options: TranscribeOptions, count: int = 1, **steps: float) -> None:
        print("as it is", self.score(options, FACTORS, count), flush=True)
        for name, step in steps.items():
            for value in (getattr(FACTORS, name) - step, getattr(FACTORS, name) + step):
                print(name, round(value, 2), self.score(options, FACTORS._replace(**{name: value}), count), flush=True)

    def examples(self, options: TranscribeOptions) -> Iterator[tuple[Sequence[float], bool]]:
        for one, (decoded, terms, opinion) in zip(
            self.sentences, self.decoded(options, FACTORS, RESCORED), strict=True
        ):
            labels = [step.label for step in decoded.paths[0].steps]
            texts = [terms.record(label).entry.text.casefold() for label in labels]
            rights = shared.matched(texts, one.words)
            yield from zip(transcribing.weigh(decoded, terms, opinion, Clock()), rights, strict=True)


def graph() -> None:
    million = shared.of_size(1_000_000)
    Trial(million, clips=200).sweep(GRAPH, prior=0.2, word=1, phone=0.4, cost=1, filler=4)
    flat = TranscribeOptions(fast=True, language_model="none")
    Trial(million, flat).sweep(flat, flat_prior=1.5)
    for module, name, value in (
        *((timed_triples, "TEMPERATURE", value) for value in (1.5, timed_triples.TEMPERATURE, 2.5)),
        *((timed_triples, "FAINTEST", value) for value in (0.0002, 0.005)),
        *((transcribing, "Ranking", functools.partial(Ranking, length=value)) for value in (0.45, 0.75)),
        *((transcribing, "Ranking", functools.partial(Ranking, log_weight=value)) for value in (0.1, 0.3)),
    ):
        with mock.patch.object(module, name, value):
            print(name, value, Trial(million, clips=CLIPS // 2).score(GRAPH), flush=True)


def verifier() -> None:
    trial = Trial(shared.of_size(1_000_000))
    trial.sweep(DEFAULT, own=2, own_doubt=0.5, rejoin=2)
    trial.sweep(DEFAULT, RESCORED, verifier_again=0.3)
    trial.sweep(RESCORING, RESCORED, verifier=0.7)
    Trial(shared.spotted()).sweep(DEFAULT, outside=0.5, same_sound=0.3)


def ngram() -> None:
    fast = TranscribeOptions(fast=True, language_model=shared.bigram_model())
    trial = Trial(shared.of_size(1_000_000), fast, CLIPS // 2)
    trial.sweep(fast, ngram_prior=0.3)
    trial.sweep(TranscribeOptions(language_model=shared.bigram_model()), own_ngram=2)


def doubts() -> None:
    million, few = Trial(shared.of_size(1_000_000)), Trial(shared.spotted())
    runs = (million, GRAPH), (million, RESCORING), (million, DEFAULT), (few, DEFAULT)
    print(fitted([example for trial, options in runs for example in trial.examples(options)]))


def fitted(examples: Sequence[tuple[Sequence[float], bool]]) -> Doubts:
    """Logistic regression by Newton's method, with a slight pull towards 0."""
    rows, rights = (np.array(column, float) for column in zip(*examples, strict=True))
    factors = np.zeros(rows.shape[1])
    for _ in range(20):
        posteriors = 1 / (1 + np.exp(-rows @ factors))
        curvature = rows.T * (posteriors * (1 - posteriors)) @ rows + np.eye(len(factors))
        factors += np.linalg.solve(curvature, rows.T @ (rights - posteriors) - factors)
    return Doubts(*factors.round(3).tolist())


if __name__ == "__main__":
    stages = {stage.__name__: stage for stage in (graph, verifier, ngram, doubts)}
    if len(sys.argv) != 2 or sys.argv[1] not in stages:
        sys.exit(__doc__)
    stages[sys.argv[1]]()
