"""How rare a word is in ordinary speech. English goes by SCOWL's lists, which hold no proper names."""

import gzip
from functools import cache
from pathlib import Path

from phonodex.languages.en.language import ENGLISH
from phonodex.languages.language import Language
from phonodex.languages.phonology import phonology_of

LISTS = Path(__file__).parent / "data" / "ordinary_words.txt.gz"  # a line for each level, commonest first
UNLISTED = 3


@cache
def _levels(code: str) -> list[frozenset[str]]:
    path = LISTS if code == ENGLISH.code else phonology_of(code).data / LISTS.name
    return [frozenset(line.split()) for line in gzip.decompress(path.read_bytes()).decode().splitlines()]


def rarity(word: str, language: Language = ENGLISH) -> int:
    """From 0, for the commonest 4,000 words, to UNLISTED."""
    word = word.removesuffix("'s")
    return next((level for level, words in enumerate(_levels(language.code)) if word in words), UNLISTED)


def commonest_words(language: Language) -> frozenset[str]:
    """Return the words whose rarity is 0."""
    return _levels(language.code)[0]
