"""The terms of the entries that one request may return: how each is said, and who holds it."""

import math
from collections import defaultdict
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from phonodex.index.retrieval.shortlist import Shortlist, from_records, joined
from phonodex.index.retrieval.timed_triples import timed_triples
from phonodex.index.retrieval.voting import Ranking, Searchable, as_shortlist, vote
from phonodex.index.store.records import Record
from phonodex.index.store.snapshot import Selection
from phonodex.index.store.words import HOLDER, Head, holdings
from phonodex.lexicon.wordings.fitting import Names
from phonodex.lexicon.wordings.nicknames import other_names
from phonodex.lexicon.wordings.terms import field_phrases, name_phrases, term_ways, unread_phrases
from phonodex.search.callers.speech import Ways, table
from phonodex.search.options import Options
from phonodex.search.vocabulary import Vocabulary
from phonodex.second_pass.emissions import Emissions
from phonodex.second_pass.spotting import Spots, spot

# These bound the time. They are set by judgement.
_FEW_ENTRIES = 60  # a filter that lets no more pass is searched without the index
_FEW_ROWS = 150_000  # times frames: so few pronunciations are all spotted, with no vote
_THOROUGH_ROWS = 3_000_000  # the same where time is well spent: the vote misses a term that was heard badly
_MOST_WHOLE_ROWS = 200_000  # among more, every stretch of speech is like some entry
_ALIVE, _HOMOPHONES = 300, 6
_MOST_FIELDS, _LONGEST_VALUE = 20, 100  # of those that a follow-up may name
_RANKING = Ranking(log_weight=0.0)


class Glossary:
    def __init__(self, vocabulary: Vocabulary, options: Options) -> None:
        self.vocabulary, self.options = vocabulary, options
        self._index = vocabulary.snapshot.words
        self.takes_parts = not options.whole and (self._index is not None or bool(options.among))
        self.search_fields = vocabulary.snapshot.search_fields
        numbers = vocabulary.selection.numbers
        self._is_small = numbers is not None and (bool(options.among) or len(numbers) <= _FEW_ENTRIES)
        self._records: dict[int, Record] = {}
        self._names: dict[int, Names] = {}
        self._heads: dict[str, Head | None] = {}
        self._holders: dict[str, NDArray[np.void]] = {}

    def record(self, number: int) -> Record:
        if number not in self._records:
            self._records[number] = self.vocabulary.record(number)
        return self._records[number]

    def names(self, number: int) -> Names:
        if number not in self._names:
            entry, spoken = self.record(number)
            phrases = [*name_phrases(spoken), *unread_phrases(entry)]
            self._names[number] = Names(phrases, field_phrases(entry.fields, self._searched(entry.fields)))
        return self._names[number]

    def _searched(self, fields: dict[str, str]) -> list[str]:
        """A follow-up answers a question about any field."""
        asked = [name for name, value in fields.items() if len(value) <= _LONGEST_VALUE] if self.options.among else []
        return [*self.search_fields, *asked[:_MOST_FIELDS]]

    @cached_property
    def _near(self) -> list[int]:
        """The entries that are searched without the index."""
        numbers = self.vocabulary.selection.numbers
        stored = set(numbers.tolist()) if numbers is not None and self._is_small else set()
        return sorted(stored - set(self.vocabulary.replaced) | self.vocabulary.own.keys())

    @cached_property
    def _near_holders(self) -> dict[str, list[tuple[int, int, int]]]:
        found = defaultdict(list)
        for number in self._near:
            record = self.record(number)
            for term, size, weight in holdings(record, self._searched(record.entry.fields)):
                found[term].append((number, size, weight))
        return found

    def _head(self, term: str) -> Head | None:
        if term not in self._heads:
            self._heads[term] = self._index.head(term) if self._index else None
        return self._heads[term]

    def ways(self, term: str) -> Ways:
        return head.ways if (head := self._head(term)) else term_ways(term)

    def count(self, term: str) -> int:
        """Of the entries that hold it, whatever the filter."""
        return max(head.holders if (head := self._head(term)) else 0, len(self._near_holders.get(term, ())))

    def has(self, term: str) -> bool:
        return bool(len(self.holders(term)))

    def left_out(self, term: str) -> float:
        """The cost of leaving it out, which is less for one that many entries share, such as "Station"."""
        return 0.1 + 0.5 / (1 + math.log(max(1, self.count(term))))

    def holders(self, term: str) -> NDArray[np.void]:
        """As HOLDER, but with numbers that may be negative."""
        if term not in self._holders:
            found = np.array(self._near_holders.get(term, []), _HOLDER)
            if self._index is not None and not self._is_small:
                stored = self._index.holders(term)
                allowed = self.vocabulary.selection.allows(stored["number"])
                if self.vocabulary.replaced:
                    allowed &= ~np.isin(stored["number"], self.vocabulary.replaced)
                stored = (stored if allowed.all() else stored[allowed]).astype(_HOLDER)
                found = np.concatenate([found, stored]) if len(found) else stored
            self._holders[term] = found
        return self._holders[term]

    def spotted(self, emissions: Emissions, worth: NDArray[np.float32], thorough: bool) -> Spots:
        """Where terms may lie, less the costs of their pronunciations. `term` gives that of a row."""
        near = table((term, self.ways(term)) for term in self._near_terms)
        numbers = {term: -1 - number for number, term in enumerate(self._near_terms)}
        owners = np.array([numbers[term] for term in near.terms], np.int64)
        rows, windows = Shortlist(near.phones, near.lengths, owners, near.costs, near.costs), None
        if self._index is not None and not self._is_small:
            every = Selection(np.zeros(self._index.count // 8 + 1, np.uint8), False, self._index.count, None)
            rows, windows = _with_voted(
                rows, self._index, every, self._index.rows, emissions, _THOROUGH_ROWS if thorough else _FEW_ROWS
            )
        found = spot(emissions, worth, rows.phones, rows.lengths, 2 if windows is None else 1, windows)
        return found._replace(rows=rows.owners[found.rows], gains=found.gains - rows.costs[found.rows])

    @cached_property
    def _near_terms(self) -> list[str]:
        return sorted({*self._near_holders, *(other for term in self._near_holders for other in other_names(term))})

    def term(self, row: int) -> str:
        return self._near_terms[-1 - row] if row < 0 or self._index is None else self._index.term(row)

    def spotted_whole(self, emissions: Emissions, worth: NDArray[np.float32]) -> Spots:
        """Where whole entries may lie: those of one word or with a pronunciation of their own have no terms."""
        snapshot = self.vocabulary.snapshot
        rows, windows = from_records((number, self.record(number)) for number in self._near), None
        count = snapshot.totals.pronunciations
        if not self._is_small and count <= _MOST_WHOLE_ROWS:
            rows, windows = _with_voted(rows, snapshot, self.vocabulary.selection, count, emissions, _FEW_ROWS)
        found = spot(emissions, worth, rows.phones, rows.lengths, 2 if windows is None else 1, windows)
        return found._replace(gains=found.gains - rows.costs[found.rows])


_HOLDER = np.dtype([("number", "i8"), *HOLDER.descr[1:]])


def _with_voted(
    near: Shortlist, source: Searchable, selection: Selection, count: int, emissions: Emissions, few_rows: int
) -> tuple[Shortlist, NDArray[np.int64] | None]:
    """With the stored pronunciations that are worth spotting, and the frames in which to look for each."""
    if count * len(emissions) <= few_rows:
        stored = joined([from_records([]), *(as_shortlist(one) for one, _ in source.blocks())])
        return joined([near, stored.where(selection.allows(stored.owners.astype(np.uint32)))]), None
    triples = timed_triples(emissions)
    if not len(triples.frames):
        return near, None
    words, starts = vote(source, triples, selection, _ALIVE, _HOMOPHONES, _RANKING)
    edges = np.r_[0, 0, triples.frames, len(emissions)]
    ends = np.minimum(starts + words.lengths + words.lengths // 4 + 4, len(edges) - 1)
    everywhere = np.tile(np.array([0, len(emissions)]), (len(near.owners), 1))
    return joined([near, words]), np.concatenate([everywhere, np.column_stack([edges[starts], edges[ends]])])
