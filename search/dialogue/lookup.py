"""What a dialogue reads from the indexes, within the entries that its request may return."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from phonodex.index.retrieval.ranking import retrieve
from phonodex.index.retrieval.triples import Query
from phonodex.index.store.words import IN_FIELD, Head
from phonodex.lexicon.wordings.nicknames import is_forename
from phonodex.lexicon.wordings.terms import term_variants
from phonodex.phonetic_pass.scores import Scores
from phonodex.search.dialogue.parts import Candidate, Part
from phonodex.search.glossary import Glossary
from phonodex.second_pass.emissions import FILLER, emissions

# These bound the time. They are set by judgement.
_MOST_PAGES = 150  # of one prefix
_FEW_KEYS = 500  # in a catalogue so small, a value is compared with all of them
_SHORTLIST, _MOST_TERMS = 24, 4


class Lookup:
    def __init__(self, glossary: Glossary) -> None:
        self._glossary, self.vocabulary, self._index = glossary, glossary.vocabulary, glossary.vocabulary.snapshot.words
        self.language = glossary.language
        self._heads: dict[str, Head | None] = {}

    def _head(self, term: str) -> Head | None:
        if term not in self._heads:
            self._heads[term] = self._index.head(term) if self._index else None
        return self._heads[term]

    def pronunciations(self, term: str) -> list[bytes]:
        head = self._head(term)
        return [phones for phones, _ in (head.variants if head else term_variants(term, self.language))]

    def frequency(self, term: str) -> int:
        """Return how many entries have a word, whatever the filter."""
        head = self._head(term)
        return head.frequency if head else 0

    def is_known(self, term: str) -> bool:
        """Say whether a word is somebody's name, or a word of a searched field."""
        return self.frequency(term) > 0 or is_forename(term)

    def postings(self, term: str) -> NDArray[np.uint32]:
        return self._index.postings(term)["number"] if self._index and self._head(term) else np.empty(0, np.uint32)

    def field_with(self, term: str, parts: list[Part]) -> Part | None:
        """Return the one of these fields in which some entry has the word."""
        if not parts or self._index is None or not self.frequency(term):
            return None
        postings = self._index.postings(term)
        numbers = postings["number"][postings["size"] & IN_FIELD > 0][:1].tolist()
        wordings = ((part, self.candidate(number).wordings(part)) for number in numbers for part in parts)
        return next((part for part, own in wordings if any(term in one for one in own)), None)

    def candidate(self, number: int) -> Candidate:
        return Candidate(number, self.vocabulary.record(number), self.language)

    def values(self, part: Part, prefixes: list[str]) -> Iterator[tuple[str, NDArray[np.uint32]]]:
        is_small = self.vocabulary.snapshot.totals.entries <= _FEW_KEYS
        for prefix in ([""] if is_small else prefixes) if self._index else ():
            for key, page in self._index.values(part.name, prefix, 5 * _FEW_KEYS if is_small else _MOST_PAGES):  # type: ignore[union-attr]
                yield key, page["number"]

    def terms_like(self, scores: Scores) -> list[str]:
        """Return the few words of the catalogue that account for most of a sound."""
        frames = emissions(scores)
        spots = self._glossary.spotted(frames, -frames[:, FILLER], False)
        best = spots.rows[np.argsort(-spots.gains)[: 2 * _MOST_TERMS]].tolist()
        return list(dict.fromkeys(map(self._glossary.term, best)))[:_MOST_TERMS]

    def sounding_like(self, triples: Query) -> NDArray[np.int64]:
        """Return the entries whose whole text or alias has most of these triples, best first."""
        return retrieve(self.vocabulary.snapshot, triples, self.vocabulary.selection, _SHORTLIST, _SHORTLIST).owners
