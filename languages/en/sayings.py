"""Every way to say a value in English, as a graph of words that is never expanded into a list."""

from collections.abc import Iterable
from typing import NamedTuple

from phonodex.languages.en import values
from phonodex.languages.en.abbreviations import SPELLING_ALPHABET
from phonodex.languages.en.numbers import as_ordinal, cardinal, in_pairs, one_by_one

LETTERS = {letter: "a." if letter == "a" else letter for letter in SPELLING_ALPHABET}
_MONTHS = {number: word for word, number in reversed(values.MONTHS.items())}
_WEEKDAYS = {str(number): word for word, number in reversed(values.WEEKDAYS.items())}
_MARKS = {mark: word for word, mark in reversed(values.MARKS.items())}
_YEARS = range(1900, 2060)
# What may be said before a value and after it.
_OPENINGS = ("", "uh", "um", "it's", "it is", "that's", "yes", "yeah", "the", "is", "my", "at", "on", "oh")
_CLOSINGS = ("", "please", "thanks")


class Arc(NamedTuple):
    """Any one of `ways` leads from one node to another. A graph runs from node 0 to its highest."""

    start: int
    end: int
    ways: tuple[str, ...]  # each is some words, or none


Graph = list[Arc]


def _chains(*chains: list[Iterable[str]]) -> Graph:
    """Return a graph in which any one of the chains is said, and a chain is one of each of its slots' ways."""
    last, node, graph = 1 + sum(len(chain) - 1 for chain in chains), 0, []
    for chain in chains:
        nodes = [0, *range(node + 1, node + len(chain)), last]
        graph += [
            Arc(start, end, tuple(dict.fromkeys(ways)))
            for start, end, ways in zip(nodes, nodes[1:], chain, strict=False)
        ]
        node += len(chain) - 1
    return graph


def with_carriers(graph: Graph) -> Graph:
    last = max(arc.end for arc in graph)
    moved = [Arc(start + 1, end + 1, ways) for start, end, ways in graph]
    return [Arc(0, 1, _OPENINGS), *moved, Arc(last + 1, last + 2, _CLOSINGS)]


def _digits(digits: str) -> list[str]:
    return [one_by_one(digits, "oh"), one_by_one(digits), one_by_one(digits, "oh", doubled=True)]


def _small(number: int) -> list[str]:
    return [as_ordinal(cardinal(number)), cardinal(number), *_digits(f"{number:02}")[:2]]


def _year(year: str) -> list[str]:
    short = [in_pairs(year[-2:]), *_digits(year[-2:])]
    if len(year) < 4:
        return short
    whole = [cardinal(int(year)), cardinal(int(year), british=True)] if year >= "2000" else []
    return [in_pairs(year), *whole, *_digits(year)[:2], *short]


def _dates(days: Iterable[int], months: Iterable[int], years: list[str], weekdays: Iterable[str]) -> Graph:
    day = [way for number in days for way in _small(number)]
    month = [way for number in months for way in (_MONTHS[number], *_small(number))]
    before, between = ("", *weekdays), ("", "of", "of the", "the", "slash")
    return _chains(
        [before, ("", "the"), day, between, month, ("", "slash"), years],
        [before, month, ("", "the", "slash"), day, ("", "slash"), years],
    )


def date(day: int, month: int, year: str, weekday: str) -> Graph:
    return _dates([day], [month], _year(year) if year else [""], [_WEEKDAYS[weekday]] if weekday in _WEEKDAYS else [])


def any_date() -> Graph:
    years = [way for year in _YEARS for way in _year(str(year))]
    return _dates(range(1, 32), range(1, 13), ["", *years], _WEEKDAYS.values())


def _times(hours: Iterable[int], minutes: Iterable[int]) -> Graph:
    hours, minutes = list(hours), list(minutes)

    def names(some: Iterable[int]) -> list[str]:
        named = {number: word for word, number in values.NAMED_HOURS.items()}
        return [way for hour in some for way in (cardinal(hour % 12 or 12), named.get(hour % 24)) if way]

    def offsets(some: Iterable[int], word: str) -> list[str]:
        fractions = [name for name, count in values.FRACTIONS.items() if count in some]
        counted = [cardinal(count) + unit for count in some if 0 < count <= 30 for unit in ("", " minutes")]
        return [f"{way} {word}" for way in (*fractions, *counted)]

    halves = {0: ("a. m", "in the morning"), 1: ("p m", "in the afternoon", "in the evening")}
    half = ["", *(way for hour in hours for way in halves[hour // 12])]
    clock = [way for count in minutes for way in ([in_pairs(f"{count:02}")] if count else ["", "o'clock", "hundred"])]
    chains: list[list[Iterable[str]]] = [
        [[*names(hours), *(in_pairs(f"{hour:02}") for hour in hours)], clock, half],
        [offsets(minutes, "past"), names(hours), half],
        [offsets([60 - count for count in minutes], "to"), names(hour + 1 for hour in hours), half],
    ]
    return _chains(*(chain for chain in chains if all(chain)))


def time(hour: int, minute: int) -> Graph:
    return _times([hour], [minute])


def any_time() -> Graph:
    return _times(range(24), range(60))


def _character(character: str) -> tuple[str, ...]:
    if character.isdigit():
        return (cardinal(int(character)), *["oh"] * (character == "0"))
    if character in LETTERS:
        return (LETTERS[character], SPELLING_ALPHABET[character], *["zed"] * (character == "z"))
    return (_MARKS.get(character, ""),)


def characters(text: str, breaks: Iterable[int] = ()) -> Graph:
    """Return the ways to spell a text. A dash may be said before any of the characters at `breaks`."""
    graph = [Arc(at, at, ("dash", "space")) for at in breaks]
    for at, character in enumerate(text):
        graph.append(Arc(at, at + 1, _character(character)))
        for word, size in values.REPEATS.items():
            if text[at : at + size] == character * size and character.isalnum():
                graph.append(Arc(at, at + size, tuple(f"{word} {way}" for way in _character(character))))
        for size in (2, 3, 4):
            digits = text[at : at + size]
            if len(digits) == size and digits.isdigit() and digits[0] != "0" and (size == 2 or digits.endswith("00")):
                graph.append(Arc(at, at + size, (cardinal(int(digits)),)))
    return graph


def any_characters(alphabet: str) -> Graph:
    ways = [way for character in alphabet for way in _character(character)]
    numbers = [*map(cardinal, (*range(10, 20), *range(20, 100, 10))), "hundred", "double", "triple"] * ("0" in alphabet)
    return [Arc(0, 0, (*ways, *numbers)), Arc(0, 1, ("",))]


def with_slips(graph: Graph, words: Iterable[str]) -> Graph:
    """Return the graph with any letter in place of a spelt one, and any of `words` in place of a longer stretch."""
    letters, others = tuple(LETTERS.values()), tuple(words)
    spelt = [Arc(start, end, letters) for start, end, ways in graph if ways[0] in letters]
    return [*graph, *spelt, *(Arc(start, end, others) for start, end, _ in graph if end - start > 2)]


def address(text: str, words: Iterable[tuple[int, int]]) -> Graph:
    """Return the ways to say an email address, each of whose `words` may be spelt or said."""
    return characters(text) + [Arc(start, end, (text[start:end],)) for start, end in words]
