"""A bigram model of everyday English, which says how ordinary a run of words is. `training/bigrams.py` makes it."""

from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

SHIPPED = Path(__file__).parent / "data" / "bigrams.npz"
STEPS = 8  # to a nat
UNKNOWN = 19.0  # the surprisal of a word that the model lacks; its rarest have about 17


class Surprisals(NamedTuple):
    """These are negative log probabilities, in nats, with one for each word of a text."""

    alone: NDArray[np.float64]
    in_context: NDArray[np.float64]  # after the word before
    backoff: NDArray[np.float64]  # of the next word's being an unexpected one


class Bigrams:
    def __init__(self, path: Path) -> None:
        with np.load(path) as stored:
            words = stored["words"].tobytes().decode().split()
            self._numbers = dict(zip(words, range(len(words)), strict=True))
            self._single = np.append(stored["single"] / STEPS, UNKNOWN)
            self._backoffs = np.append(stored["backoffs"] / STEPS, 0)
            self._pairs = np.repeat(np.arange(len(words), dtype=np.uint32), stored["counts"]) << 16 | stored["seconds"]
            self._paired = stored["paired"]

    def surprisal(self, word: str) -> float:
        return float(self._single[self._numbers.get(word, -1)])

    def surprisals(self, words: Sequence[str]) -> Surprisals:
        """Score words in lower case."""
        unknown = len(self._numbers)
        numbers = np.array([unknown, *(self._numbers.get(word, unknown) for word in words)], np.uint32)
        pairs = numbers[:-1] << 16 | numbers[1:]
        at = self._pairs.searchsorted(pairs).clip(max=len(self._pairs) - 1)
        alone, backoffs = self._single[numbers[1:]], self._backoffs[numbers]
        in_context = np.where(self._pairs[at] == pairs, self._paired[at] / STEPS, alone + backoffs[:-1])
        return Surprisals(alone, in_context, backoffs[1:])


@cache
def bigrams() -> Bigrams:
    return Bigrams(SHIPPED)
