"""Terms: the pieces of a reading that can be said or left out, each as a whole.

A term is a word, a number or a run of letters. So "five milligrams" is no part of "seven point five milligrams".
"""

from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache
from typing import NamedTuple

from phonodex.errors import EntryError
from phonodex.languages.en import words as tables
from phonodex.languages.en.abbreviations import SPELLING_ALPHABET
from phonodex.lexicon.entry import MAX_TEXT_CHARACTERS, Entry
from phonodex.lexicon.pronounce import Spoken, readings, word_pronunciations

MOST_WAYS = 4  # of a term of several words
_FIELD_READINGS = 3


class Phrase(NamedTuple):
    """One reading of a name, or of a field's value."""

    terms: tuple[str, ...]
    telling: tuple[bool, ...]  # false for a title, an initial, "The", "Ltd" and such, which people leave out freely
    cost: float = 0.0

    def telling_terms(self) -> list[str]:
        return [term for term, telling in zip(self.terms, self.telling, strict=True) if telling]


_SPECIAL = frozenset().union(
    *(tables.NUMBERS, tables.WITHIN_NUMBERS, tables.TITLES, tables.ENDINGS, tables.LITTLE, tables.LETTERS)
)


def phrase(words: str, cost: float = 0.0) -> Phrase:
    split = words.split()
    if _SPECIAL.isdisjoint(split):
        return Phrase(tuple(split), (True,) * len(split), cost)
    terms = tuple(_grouped(split))
    return Phrase(terms, tuple(_is_telling(terms, at) for at in range(len(terms))), cost)


def _grouped(words: list[str]) -> Iterator[str]:
    start = 0
    while start < len(words):
        end = start + 1
        if words[start] in tables.LETTERS:
            while end < len(words) and words[end] in tables.LETTERS:
                end += 1
        elif words[start] in tables.NUMBERS or (words[start] in tables.WITHIN_NUMBERS - tables.LITTLE):
            for at in range(start + 1, len(words)):
                if words[at] in tables.NUMBERS or words[at] == "oh":
                    end = at + 1
                elif words[at] not in tables.WITHIN_NUMBERS:
                    break
        yield " ".join(words[start:end])
        start = end


def _is_telling(terms: tuple[str, ...], at: int) -> bool:
    term, after = terms[at], terms[at + 1 :]
    if at and term in tables.ENDINGS and all(one in tables.ENDINGS for one in after):
        return False
    if not after:
        return True
    if term in tables.TITLES:
        return any(one not in tables.TITLES and one != "the" for one in terms[:at])
    if term in tables.BEFORE_A_NUMBER:
        return not is_number(after[0])
    is_initial = term in tables.LETTERS and not is_number(after[0]) and not (at and is_number(terms[at - 1]))
    return not is_initial and term not in tables.LITTLE


def is_number(term: str) -> bool:
    return not tables.NUMBERS.isdisjoint(term.split())


def in_alphabet(term: str) -> str:
    """A run of letters in the spelling alphabet. Empty for any other term."""
    letters = term.split()
    return " ".join(SPELLING_ALPHABET[one[0]] for one in letters) if tables.LETTERS.issuperset(letters) else ""


def name_phrases(spoken: Iterable[Spoken]) -> list[Phrase]:
    """Of the pronunciations that an entry was indexed with, which come best first."""
    costs: dict[str, float] = {}
    for way in spoken:
        if way.words:
            costs.setdefault(way.words, way.cost)
    least = min(costs.values(), default=0.0)
    return [phrase(words, cost - least) for words, cost in costs.items()]


def unread_phrases(entry: Entry) -> tuple[Phrase, ...]:
    """Of a text that has a pronunciation of its own in place of its readings."""
    return text_phrases(entry.text) if any(not own.enrolled for own in entry.pronunciations) else ()


def field_phrases(fields: Mapping[str, str], names: Iterable[str]) -> list[Phrase]:
    """Of the fields with these names, in any case."""
    wanted = {name.casefold() for name in names}
    return [one for name, value in fields.items() if name.casefold() in wanted for one in text_phrases(value)]


@lru_cache(4096)
def text_phrases(text: str) -> tuple[Phrase, ...]:
    """None if it cannot be said."""
    try:
        found = readings(text) if text.strip() and len(text) <= MAX_TEXT_CHARACTERS else []
    except EntryError:
        return ()
    return tuple(phrase(words, cost) for words, cost in found[:_FIELD_READINGS])


def term_ways(term: str) -> list[tuple[bytes, float]]:
    """Its phones, each with a cost, best first."""
    first, *rest = term.split()
    ways = [(way.phones, way.cost) for way in word_pronunciations(first)]
    for word in rest:
        ways = [(phones + way.phones, cost + way.cost) for phones, cost in ways for way in word_pronunciations(word)]
        ways = sorted(ways, key=lambda way: way[1])[:MOST_WAYS]
    return ways
