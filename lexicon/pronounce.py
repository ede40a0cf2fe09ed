"""From entries to the phone strings by which they are found."""

import math
from collections.abc import Sequence
from operator import itemgetter
from typing import NamedTuple

from phonodex.errors import EntryError
from phonodex.languages.en.normalization.readings import readings
from phonodex.languages.readings import Reading
from phonodex.lexicon.entry import Entry
from phonodex.lexicon.phones import MAX_PHONES, parse_phones
from phonodex.lexicon.spoken.words import WordPronunciation, most_phones, word_pronunciations

__all__ = [
    "Explanation",
    "Reading",
    "Spoken",
    "WordPronunciation",
    "check_sayable",
    "explain",
    "pronounce",
    "readings",
    "unsayable_aliases",
    "word_pronunciations",
]

MAX_WAYS = 16  # of one text or alias, over all its readings
# The variants of a reading's words may cost this much together, in nats. It sets the size of the index.
VARIANT_BEAM = 1.6
# A guess is right about seven times in ten, so a spelling that is known to have a sound goes before one that may.
GUESSED_COST = 0.35
# No word has ten phones for each of its characters, so shorter readings need no count.
_SURELY_SHORT = MAX_PHONES // 10

_cost = itemgetter(1)


class Spoken(NamedTuple):
    """One way to say an entry.

    `cost` is minus the log probability, relative to the entry's likeliest reading. `words` is the reading that
    the phones belong to, or empty for a pronunciation that came with the entry.
    """

    phones: bytes
    cost: float
    words: str


class Explanation(NamedTuple):
    """A reading of a text, the ways to say each of its words, and the whole ways that a catalogue would keep."""

    words: str
    cost: float
    parts: list[tuple[str, tuple[WordPronunciation, ...]]]
    kept: list[Spoken]


def pronounce(entries: Sequence[Entry]) -> list[list[Spoken] | EntryError]:
    """For each entry, its distinct ways to be said, best first, or the reason why it has none."""
    results: list[list[Spoken] | EntryError] = []
    for entry in entries:
        try:
            results.append(_pronounce_entry(entry))
        except EntryError as error:
            results.append(error.with_traceback(None))
    return results


def check_sayable(entry: Entry) -> None:
    """Raise the error that `pronounce` would return for the entry, without guessing any word."""
    _readings_by_name(entry)


def unsayable_aliases(entry: Entry) -> list[str]:
    """Why each alias in another script is left unsaid. An entry is indexed without them if it has another name."""
    reasons = []
    for alias in entry.aliases:
        try:
            if not alias.isascii():
                _sayable_readings(alias)
        except EntryError as error:
            reasons.append(str(error))
    return reasons


def explain(text: str) -> list[Explanation]:
    """How a text is read and said, likeliest reading first. Raises EntryError if it cannot be said."""
    found = _sayable_readings(Entry(text, id="-").text)
    kept = _say(found)
    return [
        Explanation(
            words,
            cost,
            [(word, word_pronunciations(word)) for word in words.split()],
            [way for way in kept if way.words == words],
        )
        for words, cost in found
    ]


def _pronounce_entry(entry: Entry) -> list[Spoken]:
    by_name = _readings_by_name(entry)
    if len(by_name) == 1 and not entry.pronunciations:
        return _say(by_name[0])
    ways = [Spoken(parse_phones(own.phones), -math.log(own.probability), "") for own in entry.pronunciations]
    for found in by_name:
        ways += _say(found)
    ways = _distinct(sorted(ways, key=_cost))
    lowest = 0.0 if ways[0].words else ways[0].cost
    return [way._replace(cost=way.cost - lowest) for way in ways]


def _readings_by_name(entry: Entry) -> list[list[Reading]]:
    """The readings of the text and of each alias. A name that cannot be said matters only if nothing else can."""
    replaced = entry.pronunciations and not all(own.enrolled for own in entry.pronunciations)
    by_name, errors = [], []
    for name in entry.aliases if replaced else (entry.text, *entry.aliases):
        try:
            by_name.append(_sayable_readings(name))
        except EntryError as error:
            errors.append(error)
    if not by_name and not entry.pronunciations:
        raise errors[0]
    return by_name


def _sayable_readings(text: str) -> list[Reading]:
    found = readings(text)
    fitting = [reading for reading in found if len(reading.words) <= _SURELY_SHORT or _fits(reading.words)]
    if len(fitting) == len(found):
        return found
    if not fitting:
        raise EntryError(
            f'"{" ".join(text[:40].split())}..." is too long to say: it could take over {MAX_PHONES} phones. '
            "Shorten it, or give it a shorter alias or a pronunciation."
        )
    return [Reading(words, cost - fitting[0].cost) for words, cost in fitting]


def _fits(words: str) -> bool:
    return sum(map(most_phones, words.split())) <= MAX_PHONES


def _say(found: list[Reading]) -> list[Spoken]:
    if len(found) == 1:
        return _variants(found[0])
    # Every reading keeps its best phones before any gets a second: readings differ far more than variants do.
    variants = [_variants(reading) for reading in found]
    firsts = [ways[0] for ways in variants]
    others = sorted((way for ways in variants for way in ways[1:]), key=_cost)
    return _distinct(sorted(firsts + others[: MAX_WAYS - len(firsts)], key=_cost))


def _variants(reading: Reading) -> list[Spoken]:
    words, base = reading
    base += GUESSED_COST * any(word_pronunciations(word)[0].source == "guessed" for word in words.split())
    if " " not in words:
        return [Spoken(phones, base + cost, words) for phones, cost, _ in word_pronunciations(words)]
    heads = [(b"", 0.0)]
    for word in words.split():
        ways = word_pronunciations(word)
        heads = [
            (head + way[0], cost + way[1]) for head, cost in heads for way in ways if cost + way[1] <= VARIANT_BEAM
        ]
        if len(ways) > 1:
            heads.sort(key=_cost)
            del heads[MAX_WAYS:]
    return _distinct([Spoken(phones, base + cost, words) for phones, cost in heads])


def _distinct(ways: list[Spoken]) -> list[Spoken]:
    first: dict[bytes, Spoken] = {}
    for way in ways:
        first.setdefault(way.phones, way)
    return list(first.values())
