"""How rare a word is in ordinary English, by SCOWL's lists, which hold no proper names."""

import gzip
from functools import cache
from pathlib import Path

LISTS = Path(__file__).parent / "data" / "ordinary_words.txt.gz"  # a line for each level, commonest first
UNLISTED = 3


@cache
def _levels() -> list[frozenset[str]]:
    return [frozenset(line.split()) for line in gzip.decompress(LISTS.read_bytes()).decode().splitlines()]


def rarity(word: str) -> int:
    """From 0, for the commonest 4,000 words, to UNLISTED."""
    word = word.removesuffix("'s")
    return next((level for level, words in enumerate(_levels()) if word in words), UNLISTED)
