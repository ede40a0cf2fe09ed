"""A value that was said: a date, a time, a code, a telephone number or an email address."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from phonodex.lexicon.values.kind import Comparison, Grade, Reading
from phonodex.search.dialogue.factors import DOUBTFUL
from phonodex.search.dialogue.lookup import Lookup
from phonodex.search.dialogue.parts import Candidate, Fit, Part

_MOST_PREFIXES = 24


class SaidValue:
    def __init__(self, readings: list[tuple[Part, Reading, float]], is_unsure: bool, lookup: Lookup) -> None:
        """`is_unsure` is false for a lone text, which is taken to be as it was meant."""
        self.part, self._is_unsure, self._lookup = readings[0][0], is_unsure, lookup
        self._readings: dict[Part, dict[Reading, float]] = {}
        for part, reading, cost in readings:
            own = self._readings.setdefault(part, {})
            own[reading] = min(cost, own.get(reading, cost))
        self._compared: dict[tuple[Part, str], Comparison] = {}

    def proposals(self) -> Iterator[tuple[NDArray[np.integer], float]]:
        for part, readings in self._readings.items():
            prefixes = list(dict.fromkeys(prefix for reading in readings for prefix in reading.prefixes()))
            pages = list(self._lookup.values(part, prefixes[:_MOST_PREFIXES]))
            self._compare(part, [key for key, _ in pages])
            yield from ((numbers, self._compared[part, key].log_ratio) for key, numbers in pages)

    def fits(self, candidates: Sequence[Candidate]) -> list[dict[Part, Fit]]:
        """A value that may be about several parts is about the one that it fits best."""
        options: list[list[tuple[Comparison, Part]]] = [[] for _ in candidates]
        for part in self._readings:
            keys = [candidate.keys(part) for candidate in candidates]
            self._compare(part, [key for own in keys for key in own])
            for found, own in zip(options, keys, strict=True):
                found += [(self._compared[part, key], part) for key in own]
        # An entry with no such value is not the caller's as far as it shows, but nothing in it is contradicted.
        nothing = Comparison(Grade.UNCLEAR, 0.0), next(iter(self._readings))
        return [{part: Fit(*comparison)} for comparison, part in (_likeliest(one or [nothing]) for one in options)]

    def _compare(self, part: Part, keys: list[str]) -> None:
        new = [key for key in dict.fromkeys(keys) if (part, key) not in self._compared]
        if not new:
            return
        costs = self._readings[part].values()
        table = [reading.compare(new) for reading in self._readings[part]]
        for key, column in zip(new, zip(*table, strict=True), strict=True):
            log_ratio = max(one.log_ratio - cost for one, cost in zip(column, costs, strict=True))
            grade = max(
                one.grade for one, cost in zip(column, costs, strict=True) if cost < DOUBTFUL or one is column[0]
            )
            if grade == Grade.UNCLEAR and column[0].grade == Grade.OTHER and log_ratio < 0:
                grade = Grade.OTHER  # a garbled alternative does not make a clear one doubtful
            elif grade == Grade.NEAR and not self._is_unsure:
                grade = Grade.UNCLEAR
            self._compared[part, key] = Comparison(grade, log_ratio)


def _likeliest(options: list[tuple[Comparison, Part]]) -> tuple[Comparison, Part]:
    """Return the best, but if it agrees with no part, then one from which it clearly differs."""
    by_part = {part: (comparison, part) for comparison, part in sorted(options, key=lambda pair: pair[0])}
    best, worst = (choose(by_part.values(), key=lambda pair: pair[0]) for choose in (max, min))
    return worst if best[0].grade == Grade.UNCLEAR and worst[0].grade == Grade.OTHER else best
