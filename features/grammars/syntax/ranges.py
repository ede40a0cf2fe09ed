"""Ranges of numbers, as grammars whose size grows with their digits, and the number that such words say."""

import math
from collections.abc import Iterator, Sequence
from decimal import Decimal

from phonodex.features.grammars.syntax.expressions import (
    Budget,
    Choice,
    Close,
    Cost,
    Expression,
    Fragment,
    Open,
    Place,
    Series,
    optional,
    words,
)
from phonodex.features.grammars.syntax.listed_numbers import listed_number, listed_numbers
from phonodex.languages.en.numbers import cardinal

LIMIT = 10**12
_SCALES = {"hundred": 100, "thousand": 10**3, "million": 10**6, "billion": 10**9}
_VALUES = {cardinal(number): number for number in (*range(20), *range(20, 100, 10))} | {"a": 1}
_IN_PAIRS = Cost(1.5)  # "two twenty" is less often one number than "two hundred twenty" is


def number_slot(
    name: str,
    first: int,
    last: int,
    step: int,
    tenths: Sequence[int],
    multiplier: float,
    place: Place,
    budget: Budget,
    language: str = "en",
) -> Series:
    """`tenths` may follow each whole number."""
    if first > last or step < 1 or max(-first, last) >= LIMIT:
        raise place.error(f"a range goes upward, in steps of 1 or more, between -{LIMIT - 1} and {LIMIT - 1}")
    close = Close(multiplier=multiplier, numbers=range(first, last + 1, step), tenths=tuple(tenths), language=language)
    key = first, last, step, close.tenths
    if key not in budget.ranges:
        budget.ranges[key] = _numbers(*key, place, budget) if language == "en" else listed_numbers(close, place, budget)
    return Series((Open(name), budget.ranges[key], close))


def in_range(number: Decimal, close: Close) -> bool:
    numbers, tenth = close.numbers or range(0), int(abs(number) % 1 * 10)
    return int(number) in numbers and tenth in (0, *close.tenths) and numbers.start <= number


def _numbers(first: int, last: int, step: int, tenths: Sequence[int], place: Place, budget: Budget) -> Fragment:
    numbers, say = range(first, last + 1, step), _Sayer(place, budget)
    whole = say.signed(numbers)
    if not tenths:
        return Fragment(whole)
    fractions = Choice(tuple(words(f"point {cardinal(tenth)}", place) for tenth in tenths))
    # As in hassil, a fraction is added to each whole number, so it may pass the last but never the first.
    inner = say.signed(_clipped(numbers, first + (first < 0), last + 1))
    return Fragment(Choice((whole, Series((inner, Choice((fractions, words("and a half", place))))))))


def _clipped(numbers: range, low: int, high: int) -> range:
    """Those from `low` until just before `high`."""
    first, stop = (max(0, -((numbers.start - bound) // numbers.step)) for bound in (low, high))
    return numbers[first:stop]


def _split(numbers: range, size: int) -> Iterator[tuple[range, range]]:
    """Quotients by `size`, grouped by the remainders that they have."""
    if not numbers:
        return
    quotients = range(numbers[0] // size, numbers[-1] // size + 1)
    period, inner = numbers.step // math.gcd(numbers.step, size), quotients[1:-1]
    for group in range(-2, min(period, len(inner))):
        heads = quotients[:1] if group == -2 else quotients[1:][-1:] if group == -1 else inner[group::period]
        if heads:
            base = heads[0] * size
            same = _clipped(numbers, base, base + size)
            yield heads, range(same.start - base, same.stop - base, same.step)


class _Sayer:
    def __init__(self, place: Place, budget: Budget) -> None:
        self._place, self._budget = place, budget
        self._said: dict[range, Expression] = {}

    def signed(self, numbers: range) -> Expression:
        ways = [self._any_way(_clipped(numbers, 0, LIMIT))]
        if below := _clipped(numbers, -LIMIT, 0)[::-1]:
            minus = Choice((words("minus", self._place), words("negative", self._place)))
            ways.append(Series((minus, self._any_way(range(-below.start, -below.stop, numbers.step)))))
        return Choice(tuple(ways))

    def _any_way(self, numbers: range) -> Expression:
        """Also as years and house numbers are said: "twenty seven hundred", "nineteen oh five"."""
        ways = [self._cardinal(numbers), self._scaled(_clipped(numbers, 1100, 10_000), "hundred")]
        for heads, rests in _split(_clipped(numbers, 100, 10_000), 100):
            units = Series((words("oh", self._place), self._cardinal(_clipped(rests, 1, 10))))
            tail = Choice((units, self._cardinal(_clipped(rests, 10, 100))))
            ways.append(Series((_IN_PAIRS, self._cardinal(heads), tail)))
        return Choice(tuple(ways))

    def _cardinal(self, numbers: range) -> Expression:
        if numbers not in self._said:
            ways: list[Expression] = [words(cardinal(number), self._place) for number in _clipped(numbers, 0, 20)]
            for heads, rests in _split(_clipped(numbers, 20, 100), 10):
                tens = Choice(tuple(words(cardinal(10 * head), self._place) for head in heads))
                ways.append(Series((tens, self._rest(rests, joined=False))))
            for name, size in _SCALES.items():
                if some := _clipped(numbers, size, 1000 if size == 100 else 1000 * size):
                    ways.append(self._scaled(some, name))
            self._budget.spend(self._place, len(ways))
            self._said[numbers] = Choice(tuple(ways))
        return self._said[numbers]

    def _scaled(self, numbers: range, name: str) -> Expression:
        ways = []
        for heads, rests in _split(numbers, _SCALES[name]):
            self._budget.spend(self._place)
            if rests:
                head = Choice((self._cardinal(heads), *([words("a", self._place)] if 1 in heads else [])))
                ways.append(Series((head, words(name, self._place), self._rest(rests, joined=True))))
        return Choice(tuple(ways))

    def _rest(self, rests: range, *, joined: bool) -> Expression:
        more = self._cardinal(_clipped(rests, 1, LIMIT))
        if joined:
            more = Series((optional(words("and", self._place)), more))
        return optional(more) if 0 in rests else more


def number_said(said: Sequence[str], close: Close | None = None) -> Decimal:
    """The inverse of `number_slot`."""
    if close and close.language != "en":
        return listed_number(tuple(said), close)
    if said[0] in ("minus", "negative"):
        return -number_said(said[1:])
    if said[-1] == "half":
        return number_said(said[:-3]) + Decimal("0.5")
    if "point" in said:
        return number_said(said[:-2]) + Decimal(_VALUES[said[-1]]) / 10
    total = part = 0
    for word in said:
        if word in ("hundred", "oh"):
            part *= 100
        elif word in _SCALES:
            total, part = total + part * _SCALES[word], 0
        elif word != "and":
            second_of_a_pair = part % 100 and _VALUES[word] >= 10
            part = part * (100 if second_of_a_pair else 1) + _VALUES[word]
    return Decimal(total + part)
