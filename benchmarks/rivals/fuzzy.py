"""The rival of `link`: swap one to three words for the nearest name, by the edit distance of phones and letters."""

import itertools
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from rapidfuzz import process
from rapidfuzz.distance import Levenshtein

from phonodex.features.linking.words import JOINED, words_of
from phonodex.formats.transcripts.passages import Edit, applied
from phonodex.index.store.catalogue import Catalogue
from phonodex.languages.en.bigrams import UNKNOWN, bigrams
from phonodex.lexicon.pronounce import Spoken

_MOST_WORDS = 3
_LEAST_LIKENESS = 0.55  # of phones, for the letters to be compared
_CELLS = 1 << 25  # compared in one call


class Settings(NamedTuple):
    """A swap needs the likeness `rare` where the span has an unknown word, rising to `common` for the commonest."""

    rare: float
    common: float
    sound_share: float  # of the likeness; the rest is the spelling's


GRID = [Settings(*one) for one in itertools.product((0.55, 0.62, 0.7, 0.78), (0.95, 1.1, 1.25, 1.4), (0.35, 0.6))]


class Near(NamedTuple):
    start: int
    end: int
    name: str
    by_sound: float
    by_spelling: float
    commonness: float  # of the span's rarest word, from 0 to 1


class Fuzzy:
    """It has Phonodex's words, pronunciations and word frequencies, so the two differ only in search and judgement."""

    def __init__(self, names: Sequence[tuple[str, list[Spoken]]]) -> None:
        self._names = [name for name, _ in names]
        self._phones = [ways[0].phones.decode() for _, ways in names]

    @classmethod
    def of(cls, catalogue: Catalogue) -> "Fuzzy":
        with catalogue.snapshot() as snapshot:
            return cls([(entry.text, ways) for entry, ways in snapshot.records()])

    def nearest(self, text: str) -> list[Near]:
        words, spans = list(words_of(text)), {}
        for first, count in itertools.product(range(len(words)), range(1, _MOST_WORDS + 1)):
            span = words[first : first + count]
            if (
                len(span) == count
                and all(one.sound.ways for one in span)
                and all(one.gap == JOINED for one in span[1:])
            ):
                spans.setdefault(b"".join(one.sound.ways[0] for one in span).decode(), []).append(span)
        queries, found, step = list(spans), [], max(1, _CELLS // len(self._phones))
        for at in range(0, len(queries), step):
            some = queries[at : at + step]
            table = process.cdist(
                some, self._phones, scorer=Levenshtein.normalized_similarity, score_cutoff=_LEAST_LIKENESS
            )
            for row, column in zip(
                *np.nonzero((table > 0) & (table >= table.max(axis=1, keepdims=True) - 0.1)), strict=True
            ):
                for span in spans[some[row]]:
                    name, start, end = self._names[column], span[0].start, span[-1].end
                    letters = (one.casefold().replace(" ", "") for one in (name, text[start:end]))
                    rarest = max(bigrams().surprisal(one.sound.spoken) for one in span)
                    likeness = float(table[row, column]), Levenshtein.normalized_similarity(*letters)
                    found.append(Near(start, end, name, *likeness, 1 - rarest / UNKNOWN))
        return found


def replaced(text: str, near: Sequence[Near], settings: Settings) -> str:
    def likeness(one: Near) -> float:
        return settings.sound_share * one.by_sound + (1 - settings.sound_share) * one.by_spelling

    def is_enough(one: Near) -> bool:
        return likeness(one) >= min(1, settings.rare + (settings.common - settings.rare) * one.commonness)

    taken, edits = np.zeros(len(text), np.bool_), []
    for one in sorted(filter(is_enough, near), key=lambda one: (-likeness(one), one.start - one.end)):
        if not taken[one.start : one.end].any():
            taken[one.start : one.end] = True
            edits.append(Edit(one.start, one.end, one.name))
    return applied(text, edits)
