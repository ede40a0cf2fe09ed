"""Terms: the pieces of a reading that can be said or left out, each as a whole.

A term is a word, a number or a run of letters. So "five milligrams" is no part of "seven point five milligrams".
"""

import re
from collections.abc import Iterable, Iterator, Mapping
from functools import cache, lru_cache
from typing import NamedTuple

from phonodex.errors import EntryError
from phonodex.languages.en.abbreviations import SPELLING_ALPHABET
from phonodex.languages.en.language import ENGLISH
from phonodex.languages.language import Language
from phonodex.lexicon.entry import MAX_TEXT_CHARACTERS, Entry
from phonodex.lexicon.pronounce import Spoken, readings, word_pronunciations

MOST_WAYS = 4  # of a term of several words
_FIELD_READINGS = 3
_WITH_A_NUMBER = re.compile(r"\(([^()\d]*\d[^()]*)\)")


class Phrase(NamedTuple):
    """One reading of a name, or of a field's value."""

    terms: tuple[str, ...]
    is_content: tuple[bool, ...]  # false for a title, an initial, "The", "Ltd" and such, which people leave out freely
    cost: float = 0.0

    def content_terms(self) -> list[str]:
        return [term for term, is_content in zip(self.terms, self.is_content, strict=True) if is_content]


@cache
def _special(language: Language) -> frozenset[str]:
    kinds = language.numbers, language.within_numbers, language.titles, language.endings, language.little
    return language.letters.union(*kinds)


def phrase(words: str, cost: float = 0.0, language: Language = ENGLISH) -> Phrase:
    split = words.split()
    if _special(language).isdisjoint(split):
        return Phrase(tuple(split), (True,) * len(split), cost)
    terms = tuple(_grouped(split, language))
    return Phrase(terms, tuple(_is_content(terms, at, language) for at in range(len(terms))), cost)


def _grouped(words: list[str], language: Language) -> Iterator[str]:
    start = 0
    while start < len(words):
        end = start + 1
        if words[start] in language.letters:
            while end < len(words) and words[end] in language.letters:
                end += 1
        elif words[start] in language.numbers or (words[start] in language.within_numbers - language.little):
            for at in range(start + 1, len(words)):
                if words[at] in language.numbers or words[at] == "oh":
                    end = at + 1
                elif words[at] not in language.within_numbers:
                    break
        yield " ".join(words[start:end])
        start = end


def _is_content(terms: tuple[str, ...], at: int, language: Language) -> bool:
    term, after = terms[at], terms[at + 1 :]
    if at and term in language.endings and all(one in language.endings for one in after):
        return False
    if not after:
        return True
    if term in language.titles:
        return any(one not in language.titles and one != "the" for one in terms[:at])
    if term in language.before_a_number:
        return not is_number(after[0], language)
    is_initial = (
        term in language.letters
        and not is_number(after[0], language)
        and not (at and is_number(terms[at - 1], language))
    )
    return not is_initial and term not in language.little


def is_number(term: str, language: Language = ENGLISH) -> bool:
    return not language.numbers.isdisjoint(term.split())


@lru_cache(4096)
def in_alphabet(term: str) -> str:
    """A run of letters in the spelling alphabet. Empty for any other term."""
    letters = term.split()
    return " ".join(SPELLING_ALPHABET[one[0]] for one in letters) if ENGLISH.letters.issuperset(letters) else ""


def name_phrases(spoken: Iterable[Spoken], language: Language = ENGLISH) -> list[Phrase]:
    """Of the pronunciations that an entry was indexed with, which come best first."""
    costs: dict[str, float] = {}
    for way in spoken:
        if way.words:
            costs.setdefault(way.words, way.cost)
    least = min(costs.values(), default=0.0)
    return [phrase(words, cost - least, language) for words, cost in costs.items()]


def drops_an_amount(entry: Entry, words: str, language: Language) -> bool:
    """Return whether a reading leaves out a bracket such as "(5 mg)". That is a part of the name, and no aside."""
    if "(" not in entry.text or entry.aliases or not words:
        return False
    inside = (one for bracket in _WITH_A_NUMBER.findall(entry.text) for one in text_phrases(bracket, language)[:1])
    return any(language.units.intersection(one.terms) for one in inside) and language.units.isdisjoint(words.split())


def unread_phrases(entry: Entry, language: Language = ENGLISH) -> tuple[Phrase, ...]:
    """Of a text that has a pronunciation of its own in place of its readings."""
    return text_phrases(entry.text, language) if any(not own.enrolled for own in entry.pronunciations) else ()


def field_phrases(fields: Mapping[str, str], names: Iterable[str], language: Language = ENGLISH) -> list[Phrase]:
    """Of the fields with these names, in any case."""
    wanted = {name.casefold() for name in names}
    return [one for name, value in fields.items() if name.casefold() in wanted for one in text_phrases(value, language)]


@lru_cache(4096)
def text_phrases(text: str, language: Language = ENGLISH) -> tuple[Phrase, ...]:
    """None if it cannot be said."""
    try:
        found = readings(text, language.code) if text.strip() and len(text) <= MAX_TEXT_CHARACTERS else []
    except EntryError:
        return ()
    return tuple(phrase(words, cost, language) for words, cost in found[:_FIELD_READINGS])


def term_variants(term: str, language: Language = ENGLISH) -> list[tuple[bytes, float]]:
    """Its phones, each with a cost, best first."""
    first, *rest = term.split()
    ways = [(way.phones, way.cost) for way in word_pronunciations(first, language.code)]
    for word in rest:
        ways = [
            (phones + way.phones, cost + way.cost)
            for phones, cost in ways
            for way in word_pronunciations(word, language.code)
        ]
        ways = sorted(ways, key=lambda way: way[1])[:MOST_WAYS]
    return ways
