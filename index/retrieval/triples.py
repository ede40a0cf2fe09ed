"""Queries: the phone triples that were heard, each with a weight."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from phonodex.index.store.blocks import BASE
from phonodex.lexicon.phones import format_phones
from phonodex.native.kernel import kernel
from phonodex.native.kinds import Matrix

FULL_WEIGHT = 64  # of a certain triple. A thousand of them fit a 16-bit counter.

# Chosen by `python -m phonodex.training.factors.search retrieval`.
TEMPERATURE = 1.3  # flattens the scores, so that the second-best phones count too
FAINTEST = 0.001  # the expected count at which a triple's weight reaches 0
MOST_TRIPLES_PER_PHONE = 60
_FAINTEST_PHONE = 0.002


class Query(NamedTuple):
    triples: NDArray[np.int64]  # their numbers, ascending
    weights: NDArray[np.uint16]
    length: float  # how many phones were heard
    plain: bool  # ranked by the count alone, as in the paper


def plain_triples(phones: bytes) -> Query:
    """The paper's query: the triples of the best phone string, all alike. Only a short string is padded."""
    padded = np.frombuffer(phones if len(phones) >= 3 else b"\0" + phones + b"\0", np.uint8).astype(np.int64)
    triples = np.unique((padded[:-2] * BASE + padded[1:-1]) * BASE + padded[2:])
    return Query(triples, np.full(len(triples), FULL_WEIGHT, np.uint16), len(phones), True)


def weighted_triples(scores: NDArray[np.float32]) -> Query:
    """Padded triples, weighted by the logarithm of how often each is expected in the phone string."""
    posteriors = np.exp((scores[:, :BASE] - scores[:, :BASE].max(axis=1, keepdims=True)) / np.float32(TEMPERATURE))
    posteriors /= posteriors.sum(axis=1, keepdims=True)
    counts = expected_counts(posteriors, _FAINTEST_PHONE).ravel()
    best = scores[:, :BASE].argmax(axis=1)
    length = int(np.count_nonzero(best[1:][best[1:] != best[:-1]]) + (best[0] > 0))
    found = np.flatnonzero(counts > FAINTEST)
    found = found[np.argsort(-counts[found], kind="stable")[: MOST_TRIPLES_PER_PHONE * (length + 2)]]
    weights = np.ceil(FULL_WEIGHT * (1 - np.log(np.minimum(counts[found], 1)) / np.log(FAINTEST)))
    last, pair = np.divmod(found, BASE * BASE)
    triples = pair * BASE + last
    order = np.argsort(triples)
    return Query(triples[order], weights[order].astype(np.uint16), length, False)


def format_triple(triple: int) -> str:
    return format_phones(bytes([triple // BASE**2, triple // BASE % BASE, triple % BASE]))


def expected_counts(posteriors: NDArray[np.float32], faintest: float) -> NDArray[np.float32]:
    """Over all frame paths, the expected count of each padded triple (a, b, c), at [c, a, b]."""
    counts = np.zeros((BASE, BASE * BASE), np.float32)
    sounding, rested, begun = np.zeros((3, BASE * BASE), np.float32)
    rested[0] = 1
    _forward(np.ascontiguousarray(posteriors), faintest, sounding, rested, begun, np.zeros(BASE, np.float32), counts)
    counts[0] = sounding + rested
    counts[:, 0] = 0  # the start of the string is no triple
    return counts.reshape(BASE, BASE, BASE)


@kernel(fastmath=True)
def _forward(
    posteriors: Matrix[np.float32],
    faintest: float,
    sounding: NDArray[np.float32],
    rested: NDArray[np.float32],
    begun: NDArray[np.float32],
    ending: NDArray[np.float32],
    counts: Matrix[np.float32],
) -> None:
    """At a * BASE + b is the chance that the last two phones are (a, b): b still `sounding`, or `rested` since."""
    for frame in range(len(posteriors)):
        for pair in range(BASE * BASE):
            rested[pair] += sounding[pair]
            begun[pair] = 0
        for b in range(BASE):
            ending[b] = rested[b]
        for a in range(1, BASE):
            for b in range(BASE):
                ending[b] += rested[np.uint64(a * BASE + b)]
        for c in range(1, BASE):
            chance = posteriors[frame, c]
            if chance > faintest:
                for pair in range(BASE * BASE):
                    counts[c, pair] += rested[pair] * chance
                for b in range(BASE):
                    begun[b * BASE + c] = ending[b] * chance
                for a in range(BASE):  # with no blank between, c after c is the same phone going on
                    going_on = sounding[a * BASE + c] * chance
                    counts[c, a * BASE + c] -= going_on
                    begun[c * BASE + c] -= going_on
                    begun[a * BASE + c] += going_on
        blank = posteriors[frame, 0]
        for pair in range(BASE * BASE):  # tiny posteriors are cut to 0 before they become denormal, which is slow
            sounding[pair] = begun[pair] if begun[pair] > 1e-12 else np.float32(0)
            rested[pair] = rested[pair] * blank if rested[pair] > 1e-12 else np.float32(0)
