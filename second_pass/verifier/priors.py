"""What is known of words and sounds before any is heard. `python -m phonodex.training.priors` makes the file."""

import math
from functools import cache
from pathlib import Path

import numpy as np

from phonodex.languages.phonology import phonology_of

SHIPPED_PRIORS = Path(__file__).parent / "data" / "priors.npz"
# In a catalogue with no weights, the odds that a caller picks a word as in everyday speech, and not any entry alike.
_EVERYDAY_ODDS = 0.3
_RAREST = 1e-7  # the frequency of a word that is not listed


def priors_file(language: str) -> Path:
    return SHIPPED_PRIORS if language == "en" else phonology_of(language).data / SHIPPED_PRIORS.name


def surprise(phones: bytes, language: str = "en") -> float:
    """How unlike everyday speech these sounds are. The head doubts them by about so much, but a catalogue need not."""
    table = surprises(language)
    return sum(table[first][second] for first, second in zip(b"\0" + phones, phones + b"\0", strict=True))


def familiarity(words: str, entries: int, language: str = "en") -> float:
    """The log of how much likelier a common word is than another entry. In a short list that is next to nothing."""
    return math.log1p(_EVERYDAY_ODDS * entries * _frequencies(language).get(words, 0.0))


def log_frequency(words: str, language: str) -> float:
    return math.log(_frequencies(language).get(words, _RAREST))


@cache
def surprises(language: str) -> list[list[float]]:
    """In nats, of the column's phone after the row's; 0 is either end."""
    with np.load(priors_file(language)) as stored:
        return list(stored["surprises"].tolist())


@cache
def _frequencies(language: str) -> dict[str, float]:
    """Of common words, as shares of running speech."""
    with np.load(priors_file(language)) as stored:
        return dict(zip(stored["words"].tobytes().decode().split(), stored["frequencies"].tolist(), strict=True))
