"""How each language says the letters of a spelling, and the words around them."""

from collections.abc import Mapping
from functools import cache
from typing import NamedTuple

from phonodex.features.spelling import alphabet as english
from phonodex.features.spelling.alphabet import LETTERS, Variants
from phonodex.languages.phonology import phonology_of
from phonodex.lexicon.entry import Entry
from phonodex.lexicon.pronounce import pronounce, word_pronunciations

_ACCENT_COST = 1.0  # of a letter with its accent, beside the plain one


class Alphabet(NamedTuple):
    names: Mapping[str, Variants]
    code_words: Mapping[str, Variants]  # "alpha", "bravo"
    marks: Mapping[str, Variants]
    double: Variants
    capital: Variants
    as_in: Variants
    spelled: Variants


@cache
def alphabet_of(language: str) -> Alphabet:
    if language == "en":
        around = english.DOUBLE, english.CAPITAL, english.AS_IN, english.SPELLED
        return Alphabet(english.NAMES, english.NATO, english.MARKS, *around)

    def ways(texts: str, cost: float = 0.0) -> Variants:
        said = pronounce([Entry(text, id="-") for text in texts.split("|") if text], language)
        return tuple((way.phones, cost + way.cost) for own in said if isinstance(own, list) for way in own[:2])

    own = phonology_of(language).spelling
    names = {
        letter: tuple(way[:2] for way in word_pronunciations(f"{letter}.", language))
        + ways(own.accented.get(letter, ""), _ACCENT_COST)
        for letter in LETTERS
    }
    code_words = dict(zip(LETTERS, map(ways, own.code_words.split()), strict=True))
    marks = {"-": ways(own.hyphen), "'": ways(own.apostrophe), " ": ways(own.space)}
    return Alphabet(names, code_words, marks, *map(ways, (own.double, own.capital, own.as_in, own.spelled)))
