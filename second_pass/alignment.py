"""Scores for a few phone strings, and their averages."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from phonodex.second_pass.emissions import Emissions
from phonodex.second_pass.tree_scores import score_pronunciations


def aligned(emissions: Emissions, strings: Sequence[bytes]) -> NDArray[np.float32]:
    """Each string's forced alignment, as the second pass scores it."""
    phones = np.frombuffer(bytearray().join(strings), np.uint8)
    return score_pronunciations(emissions, phones, np.array([len(string) for string in strings], np.int64))


def soft_sum(scores: ArrayLike, temperature: float) -> NDArray[np.float64]:
    """Of log probabilities, along the first axis. Near a temperature of 0 it is their maximum."""
    return temperature * np.logaddexp.reduce(np.asarray(scores, np.float64) / temperature, axis=0)
