"""A transcript as words, each with its place, its phones and how ordinary it is. A long one is read in chunks."""

import itertools
import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from phonodex.errors import EntryError
from phonodex.features.linking.frequency import surprisal, surprisals
from phonodex.languages.en.language import ENGLISH
from phonodex.languages.en.transcripts import ABBREVIATIONS, POSSESSIVE, SENTENCE_START
from phonodex.languages.language import Language
from phonodex.lexicon.pronounce import readings
from phonodex.lexicon.wordings.terms import term_variants

MOST_WORDS = 8  # of a span
CHUNK_WORDS = 2000
_LONGEST_WORD = 40  # characters
_MOST_WAYS = 3
_CONTRACTION = 10.0  # a word in 's with less surprisal than this is "it's" or "let's", and no possessive
# Addresses are one word with no sound, so that nothing in them is changed.
_WORD = re.compile(
    r"(?P<address>(?<!\S)\S{0,64}?(?:://|\w@\w|www\.|\w_\w|\w\.(?:com|org|net)\b)\S*)"
    r"|\d+(?:[.,]\d+)+[^\W_]*|[^\W_](?:[^\W_]|[\u0300-\u036f]|['’](?=[^\W_]))*|&"
)
_SPACE = re.compile(r"[^\S\r\n]*(?:\r\n|\r|\n)?[^\S\r\n]*|[-‑/]")
JOINED, COMMA, BREAK, SENTENCE = range(4)  # what lies before a word


class Sound(NamedTuple):
    spoken: str  # its likeliest reading
    ways: tuple[bytes, ...]  # empty for a word that cannot be said


class Word(NamedTuple):
    text: str
    start: int
    end: int
    gap: int
    sound: Sound

    @property
    def is_suffix(self) -> bool:
        return self.sound.spoken == POSSESSIVE


@lru_cache(1 << 14)
def sound_of(text: str, language: Language = ENGLISH) -> Sound:
    try:
        found = (
            readings(text if text[1:] or text == "I" else text.lower(), language.code)
            if len(text) <= _LONGEST_WORD
            else []
        )
    except EntryError:
        return Sound("", ())
    ways = [phones for reading in found[:2] if reading.cost < 1 for phones, _ in term_variants(reading.words, language)]
    return Sound(found[0].words if found else "", tuple(dict.fromkeys(ways))[:_MOST_WAYS])


def _gap(before: str, between: str) -> int:
    if before and _SPACE.fullmatch(between):
        return JOINED
    if between.strip() == "." and (before.lower() in ABBREVIATIONS or (len(before) == 1 and before != "I")):
        return JOINED
    if between.strip() == ",":
        return COMMA
    return SENTENCE if not before or any(mark in between for mark in ".?!:\n\r") else BREAK


def words_of(text: str, language: Language = ENGLISH) -> Iterator[Word]:
    """Yield the words. A possessive's ending is a word of its own, since a name may end before it."""
    before, end = "", 0
    for found in _WORD.finditer(text):
        word, gap = found[0], _gap(before, text[end : found.start()])
        before, end = word, found.end()
        plain = word.lower().replace("’", "'")
        if found["address"]:
            yield Word(word, found.start(), end, gap, Sound("", ()))
        elif plain.endswith(POSSESSIVE) and surprisal(plain, language) > _CONTRACTION:
            stem, whole = sound_of(word[:-2], language), sound_of(word, language)
            ending = whole.ways[0][len(stem.ways[0]) :] or whole.ways[0][-1:] if stem.ways and whole.ways else b""
            yield Word(word[:-2], found.start(), end - 2, gap, stem)
            yield Word(word[-2:], end - 2, end, JOINED, Sound(POSSESSIVE, (ending,) if ending else ()))
        else:
            yield Word(word, found.start(), end, gap, sound_of(word, language))


class Chunk:
    """A chunk is a run of words. Spans start at `starts`, and the words around those are only their context."""

    def __init__(self, words: list[Word], starts: range, language: Language) -> None:
        self.words, self.starts, self.language = words, starts, language
        self.capitals = np.array([word.text[0].isupper() and word.text.split("'")[0] != "I" for word in words])
        self.opens = np.array([word.gap == SENTENCE for word in words])
        inner = self.capitals[~self.opens]
        self.shouts = not any(any(map(str.islower, word.text)) for word in words) and bool(inner.any())
        if self.shouts or inner.sum() > 0.8 * len(inner) > 8:
            self.capitals[:] = False  # where every word has one, it tells nothing
        self.is_cased = any(one and not word.text.isupper() for one, word in zip(self.capitals, words, strict=True))

        tokens, firsts, lasts = [], [], []
        for word in words:
            tokens += [SENTENCE_START] * (word.gap == SENTENCE)
            firsts.append(len(tokens))
            tokens += word.sound.spoken.replace(".", "").split() or [word.text]
            lasts.append(len(tokens))
        scores = surprisals(tokens, language)
        sums = (np.r_[0, column.cumsum()] for column in scores[:2])
        self.alone, self.in_context = (column[lasts] - column[firsts] for column in sums)
        self.backoff = np.r_[0, scores.backoff][firsts]
        """This is how surely the word before leads to one of its usual followers."""


def chunks(text: str, language: Language) -> Iterator[Chunk]:
    every, lead = words_of(text, language), 0
    held = list(itertools.islice(every, CHUNK_WORDS + MOST_WORDS))
    while more := list(itertools.islice(every, CHUNK_WORDS)):
        yield Chunk(held, range(lead, len(held) - MOST_WORDS), language)
        held, lead = held[-2 * MOST_WORDS :] + more, MOST_WORDS
    if held:
        yield Chunk(held, range(lead, len(held)), language)
