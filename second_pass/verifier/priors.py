"""What is known of words and sounds before any is heard. `python -m phonodex.training.priors` makes the file."""

import math
from functools import cache
from pathlib import Path

import numpy as np

SHIPPED_PRIORS = Path(__file__).parent / "data" / "priors.npz"
# In a catalogue with no weights, the odds that a caller picks a word as in everyday speech, and not any entry alike.
_EVERYDAY_ODDS = 0.3


def surprise(phones: bytes) -> float:
    """How unlike everyday speech these sounds are. The head doubts them by about so much, but a catalogue need not."""
    table = _surprises()
    return sum(table[first][second] for first, second in zip(b"\0" + phones, phones + b"\0", strict=True))


def familiarity(words: str, entries: int) -> float:
    """The log of how much likelier a common word is than another entry. In a short list that is next to nothing."""
    return math.log1p(_EVERYDAY_ODDS * entries * _frequencies().get(words, 0.0))


@cache
def _surprises() -> list[list[float]]:
    """In nats, of the column's phone after the row's; 0 is either end."""
    with np.load(SHIPPED_PRIORS) as stored:
        return list(stored["surprises"].tolist())


@cache
def _frequencies() -> dict[str, float]:
    """Of common words, as shares of running speech."""
    with np.load(SHIPPED_PRIORS) as stored:
        return dict(zip(stored["words"].tobytes().decode().split(), stored["frequencies"].tolist(), strict=True))
