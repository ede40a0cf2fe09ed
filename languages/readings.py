"""Readings and their costs, from which every language's text normalisation is built."""

import re
from collections.abc import Iterable
from operator import itemgetter
from typing import NamedTuple

MAX_READINGS = 12
READING_BEAM = 2.9

Choices = list[tuple[str, float]]  # spoken words, and their cost in nats

_RANK_COST = 0.5
_ROMAN = re.compile(r"M{0,3}(?:CM|CD|D?C{0,3})(?:XC|XL|L?X{0,3})(?:IX|IV|V?I{0,3})")
_ROMAN_VALUES = {"I": 1, "V": 5, "X": 10, "L": 50, "C": 100, "D": 500, "M": 1000}


class Reading(NamedTuple):
    """A reading is lower-case words between single spaces. A letter is said by its name, and A is written "a."."""

    words: str
    cost: float


def penalized(choices: Choices, extra: float) -> Choices:
    return [(words, cost + extra) for words, cost in choices]


def ranked(expansions: list[str], cost: float) -> Choices:
    """Give the first of a table's readings this cost, and each later one a little more."""
    return [(words, cost + _RANK_COST * rank) for rank, words in enumerate(expansions)]


def joined(heads: Choices, tails: Choices) -> Choices:
    """Return every head followed by every tail, at the sum of their costs."""
    return [(f"{head} {tail}".strip(), one + two) for head, one in heads for tail, two in tails]


def best_choices(choices: Iterable[tuple[str, float]]) -> Choices:
    """Return the distinct choices within the beam, cheapest first."""
    by_cost = sorted(choices, key=itemgetter(1))
    kept: dict[str, float] = {}
    for words, cost in by_cost:
        if cost > by_cost[0][1] + READING_BEAM or len(kept) == MAX_READINGS:
            break
        kept.setdefault(words, cost)
    return list(kept.items())


def roman_value(capitals: str) -> int:
    """Return the value of a Roman numeral, or 0 if it is not well formed."""
    if not _ROMAN.fullmatch(capitals):
        return 0
    values = [_ROMAN_VALUES[letter] for letter in capitals]
    return sum(-value if value < later else value for value, later in zip(values, [*values[1:], 0], strict=False))
