"""From entries to the phone strings by which they are found."""

import math
from collections.abc import Sequence
from operator import itemgetter
from typing import NamedTuple

from phonodex.errors import EntryError
from phonodex.languages.en.normalization.readings import readings as english_readings
from phonodex.languages.readings import Reading
from phonodex.lexicon.entry import Entry
from phonodex.lexicon.phones import MAX_PHONES, parse_phones
from phonodex.lexicon.spoken import words as english
from phonodex.lexicon.spoken.words import WordPronunciation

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


def readings(text: str, language: str = "en") -> list[Reading]:
    """Return the likeliest readings, best first, of which the first costs 0. Raise EntryError if there are none."""
    if language == "en":
        return english_readings(text)
    from phonodex.languages.orthography import orthography_of  # late, so that English starts no slower

    return orthography_of(language).readings(text)


def word_pronunciations(word: str, language: str = "en") -> tuple[WordPronunciation, ...]:
    """Return the pronunciation variants of a reading's word, best first."""
    if language == "en":
        return english.word_pronunciations(word)
    from phonodex.lexicon.word_sounds import word_sounds

    return word_sounds(word, language)


def pronounce(entries: Sequence[Entry], language: str = "en") -> list[list[Spoken] | EntryError]:
    """For each entry, its distinct ways to be said, best first, or the reason why it has none."""
    results: list[list[Spoken] | EntryError] = []
    for entry in entries:
        try:
            results.append(_pronounce_entry(entry, language))
        except EntryError as error:
            results.append(error.with_traceback(None))
    return results


def check_sayable(entry: Entry, language: str = "en") -> None:
    """Raise the error that `pronounce` would return for the entry, without guessing any word."""
    _readings_by_name(entry, language)


def unsayable_aliases(entry: Entry) -> list[str]:
    """Why each alias in another script is left unsaid. An entry is indexed without them if it has another name."""
    reasons = []
    for alias in entry.aliases:
        try:
            if not alias.isascii():
                _sayable_readings(alias, "en")
        except EntryError as error:
            reasons.append(str(error))
    return reasons


def explain(text: str, language: str = "en") -> list[Explanation]:
    """How a text is read and said, likeliest reading first. Raises EntryError if it cannot be said."""
    found = _sayable_readings(Entry(text, id="-").text, language)
    kept = _say(found, language)
    return [
        Explanation(
            words,
            cost,
            [(word, word_pronunciations(word, language)) for word in words.split()],
            [way for way in kept if way.words == words],
        )
        for words, cost in found
    ]


def _pronounce_entry(entry: Entry, language: str) -> list[Spoken]:
    by_name = _readings_by_name(entry, language)
    if len(by_name) == 1 and not entry.pronunciations:
        return _say(by_name[0], language)
    ways = [Spoken(_own_phones(own.phones, language), -math.log(own.probability), "") for own in entry.pronunciations]
    for found in by_name:
        ways += _say(found, language)
    ways = _distinct(sorted(ways, key=_cost))
    lowest = 0.0 if ways[0].words else ways[0].cost
    return [way._replace(cost=way.cost - lowest) for way in ways]


def _own_phones(arpabet: str, language: str) -> bytes:
    if language == "en":
        return parse_phones(arpabet)
    from phonodex.lexicon.ipa import in_language

    return in_language(arpabet, language)


def _readings_by_name(entry: Entry, language: str) -> list[list[Reading]]:
    """The readings of the text and of each alias. A name that cannot be said matters only if nothing else can."""
    replaced = entry.pronunciations and not all(own.enrolled for own in entry.pronunciations)
    by_name, errors = [], []
    for name in entry.aliases if replaced else (entry.text, *entry.aliases):
        try:
            by_name.append(_sayable_readings(name, language))
        except EntryError as error:
            errors.append(error)
    if not by_name and not entry.pronunciations:
        raise errors[0]
    return by_name


def _sayable_readings(text: str, language: str) -> list[Reading]:
    found = readings(text, language)
    fitting = [reading for reading in found if len(reading.words) <= _SURELY_SHORT or _fits(reading.words, language)]
    if len(fitting) == len(found):
        return found
    if not fitting:
        raise EntryError(
            f'"{" ".join(text[:40].split())}..." is too long to say: it could take over {MAX_PHONES} phones. '
            "Shorten it, or give it a shorter alias or a pronunciation."
        )
    return [Reading(words, cost - fitting[0].cost) for words, cost in fitting]


def _fits(words: str, language: str) -> bool:
    def most_phones(word: str) -> int:
        if language == "en":
            return english.most_phones(word)
        return max(len(way.phones) for way in word_pronunciations(word, language))

    return sum(map(most_phones, words.split())) <= MAX_PHONES


def _say(found: list[Reading], language: str) -> list[Spoken]:
    if len(found) == 1:
        return _variants(found[0], language)
    # Every reading keeps its best phones before any gets a second: readings differ far more than variants do.
    variants = [_variants(reading, language) for reading in found]
    firsts = [ways[0] for ways in variants]
    others = sorted((way for ways in variants for way in ways[1:]), key=_cost)
    return _distinct(sorted(firsts + others[: MAX_WAYS - len(firsts)], key=_cost))


def _variants(reading: Reading, language: str) -> list[Spoken]:
    words, base = reading
    by_word = [word_pronunciations(word, language) for word in words.split()]
    # The other languages' lexicons leave out the words that are guessed rightly, so there a guess is no worse.
    base += GUESSED_COST * (language == "en" and any(ways[0].source == "guessed" for ways in by_word))
    if " " not in words:
        return [Spoken(phones, base + cost, words) for phones, cost, _ in by_word[0]]
    heads = [(b"", 0.0)]
    for ways in by_word:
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
