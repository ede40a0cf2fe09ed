"""What is known of words and sounds before any is heard. `python -m phonodex.training.priors` makes the file."""

import math
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

SHIPPED_PRIORS = Path(__file__).parent / "data" / "priors.npz"
# In a catalogue with no weights, the odds that a caller picks a word as in everyday speech, and not any entry alike.
_EVERYDAY_ODDS = 0.3


class _Priors(NamedTuple):
    frequencies: dict[str, float]  # of common words, as shares of running speech
    surprises: list[list[float]]  # in nats, of the column's phone after the row's; 0 is either end


def surprise(phones: bytes) -> float:
    """How unlike everyday speech these sounds are. The head doubts them by about so much, but a catalogue need not."""
    table = _priors().surprises
    return sum(table[first][second] for first, second in zip(b"\0" + phones, phones + b"\0", strict=True))


def familiarity(words: str, entries: int) -> float:
    """The log of how much likelier a common word is than another entry. In a short list that is next to nothing."""
    return math.log1p(_EVERYDAY_ODDS * entries * _priors().frequencies.get(words, 0.0))


@cache
def _priors() -> _Priors:
    with np.load(SHIPPED_PRIORS) as stored:
        words = stored["words"].tobytes().decode().split()
        return _Priors(dict(zip(words, stored["frequencies"].tolist(), strict=True)), stored["surprises"].tolist())
