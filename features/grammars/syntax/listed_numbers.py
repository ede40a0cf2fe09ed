"""Ranges in a language other than English. Each number is spelt out, so a range is far more limited in size."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from decimal import Decimal
from functools import lru_cache

from phonodex.features.grammars.syntax.expressions import (
    Budget,
    Choice,
    Close,
    Expression,
    Fragment,
    Place,
    Series,
    words,
)
from phonodex.languages.orthography import orthography_of
from phonodex.languages.phonology import language_name

MOST_NUMBERS = 3000
OUTSIDERS = range(-100, 1001)  # these are listened for as rivals of any range's own

Said = tuple[str, ...]


def listed_numbers(close: Close, place: Place, budget: Budget) -> Fragment:
    if (count := len(close.numbers or ()) * (1 + len(close.tenths))) > MOST_NUMBERS:
        name = language_name(close.language)
        raise place.error(f"the range has {count} numbers, and in {name} the limit is {MOST_NUMBERS}. Split it.")
    budget.spend(place, 10 * count)
    return Fragment(_tree(numbers_by_words(close), place))


def listed_number(said: Said, close: Close) -> Decimal:
    """Return the number of some words, which are of this range or of an outsider."""
    own = numbers_by_words(close)
    return own[said] if said in own else numbers_by_words(Close(None, (), 1, OUTSIDERS, (), close.language))[said]


@lru_cache(maxsize=64)
def numbers_by_words(close: Close) -> Mapping[Said, Decimal]:
    wholes = close.numbers or range(0)
    every = (Decimal(whole) + Decimal(tenth) / 10 for whole in wholes for tenth in (0, *close.tenths))
    ways = orthography_of(close.language).number_ways
    return {tuple(way.split()): number for number in every for way in ways(number)}


def _tree(ways: Iterable[Said], place: Place) -> Expression:
    rests: defaultdict[Said, list[Said]] = defaultdict(list)
    for way in ways:
        rests[way[:1]].append(way[1:])
    return Choice(
        tuple(Series((words(first[0], place), _tree(own, place)) if first else ()) for first, own in rests.items())
    )
