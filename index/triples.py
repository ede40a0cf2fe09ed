"""Queries: the phone triples that were heard, each with a weight."""

from typing import NamedTuple

import numpy as np
from numba import njit
from numpy.typing import NDArray

from phonodex.index.blocks import BASE
from phonodex.lexicon.phones import format_phones

FULL_WEIGHT = 64  # of a certain triple. A thousand of them fit a 16-bit counter.

# Chosen by `python -m benchmarks.tune retrieval`.
TEMPERATURE = 1.6  # flattens the scores, so that the second-best phones count too
FAINTEST = 0.002  # the expected count at which a triple's weight reaches 0
MOST_TRIPLES_PER_PHONE = 30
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
    chances = np.exp((scores[:, :BASE] - scores[:, :BASE].max(axis=1, keepdims=True)) / np.float32(TEMPERATURE))
    chances /= chances.sum(axis=1, keepdims=True)
    counts = expected_counts(chances, _FAINTEST_PHONE).ravel()
    best = scores[:, :BASE].argmax(axis=1)
    length = np.count_nonzero(best[best != np.r_[0, best[:-1]]])
    found = np.flatnonzero(counts > FAINTEST)
    found = found[np.argsort(-counts[found], kind="stable")[: MOST_TRIPLES_PER_PHONE * (length + 2)]]
    weights = np.ceil(FULL_WEIGHT * (1 - np.log(np.minimum(counts[found], 1)) / np.log(FAINTEST)))
    last, pair = np.divmod(found, BASE * BASE)
    triples = pair * BASE + last
    order = np.argsort(triples)
    return Query(triples[order], weights[order].astype(np.uint16), length, False)


def format_triple(triple: int) -> str:
    return format_phones(bytes([triple // BASE**2, triple // BASE % BASE, triple % BASE]))


@njit(nogil=True, cache=True, fastmath=True)
def expected_counts(chances: NDArray[np.float32], faintest: float) -> NDArray[np.float32]:
    """Over all frame paths, the expected count of each padded triple (a, b, c), at [c, a, b]."""
    counts = np.zeros((BASE, BASE, BASE), np.float32)
    # The chance that the last two phones are (a, b): with b still sounding, and with a blank since.
    sounding, rested = np.zeros((BASE, BASE), np.float32), np.zeros((BASE, BASE), np.float32)
    either, begun = np.empty((BASE, BASE), np.float32), np.empty((BASE, BASE), np.float32)
    ending = np.empty(BASE, np.float32)
    rested[0, 0] = 1
    for frame in chances:
        ending[:] = 0
        for a in range(BASE):
            for b in range(BASE):
                either[a, b] = sounding[a, b] + rested[a, b]
                ending[b] += either[a, b]
        begun[:] = 0
        for c in range(1, BASE):
            if frame[c] > faintest:
                _add_scaled(counts[c].reshape(-1), either.reshape(-1), frame[c])
                for b in range(BASE):
                    begun[b, c] = ending[b] * frame[c]
                for a in range(BASE):  # with no blank between, c after c is the same phone going on
                    counts[c, a, c] -= sounding[a, c] * frame[c]
                    begun[c, c] -= sounding[a, c] * frame[c]
        for a in range(BASE):
            for b in range(BASE):
                going_on = sounding[a, b] * frame[b] + begun[a, b]
                # Tiny chances are cut to 0 before they become denormal, which is slow.
                sounding[a, b] = going_on if going_on > 1e-12 else 0
                rested[a, b] = either[a, b] * frame[0] if either[a, b] > 1e-12 else 0
    counts[0] = sounding + rested
    counts[:, 0, 0] = 0  # the start of the string is no triple
    return counts


@njit(nogil=True, cache=True, fastmath=True)
def _add_scaled(total: NDArray[np.float32], part: NDArray[np.float32], factor: np.float32) -> None:
    for place in range(len(total)):
        total[place] += part[place] * factor
