"""The terms of the entries that one request may return: how each is said, and its postings."""

import math
from collections import defaultdict
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import NDArray

from phonodex.index.retrieval.shortlist import Shortlist, from_records, joined
from phonodex.index.retrieval.timed_triples import timed_triples
from phonodex.index.retrieval.voting import Ranking, Searchable, as_shortlist, vote
from phonodex.index.store.records import Record
from phonodex.index.store.snapshot import Selection
from phonodex.index.store.values import word_fields
from phonodex.index.store.words import IN_FIELD, POSTING, Head, entry_postings
from phonodex.languages.language import Language
from phonodex.languages.registry import language_of, with_carriers
from phonodex.lexicon.entry import Entry
from phonodex.lexicon.wordings.fitting import Names
from phonodex.lexicon.wordings.nicknames import other_names
from phonodex.lexicon.wordings.terms import (
    Phrase,
    drops_an_amount,
    field_phrases,
    name_phrases,
    term_variants,
    text_phrases,
    unread_phrases,
)
from phonodex.search.options import Options
from phonodex.search.variants import Variants, table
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
        self.language = _language(vocabulary.snapshot.settings.language, vocabulary.snapshot.settings.carriers)
        self._index = vocabulary.snapshot.words
        self.takes_parts = not options.whole and (self._index is not None or bool(options.among))
        # A field of dates or codes is matched by value, and not by its words.
        self._by_value = {name.casefold() for name in vocabulary.snapshot.settings.kinds}
        self.search_fields = word_fields(vocabulary.snapshot.settings)
        numbers = vocabulary.selection.numbers
        self._is_small = numbers is not None and (bool(options.among) or len(numbers) <= _FEW_ENTRIES)
        self._records: dict[int, Record] = {}
        self._names: dict[int, Names] = {}
        self._heads: dict[str, Head | None] = {}
        self._postings: dict[str, NDArray[np.void]] = {}

    def record(self, number: int) -> Record:
        if number not in self._records:
            self._records[number] = self.vocabulary.record(number)
        return self._records[number]

    def names(self, number: int) -> Names:
        if number not in self._names:
            entry, spoken = self.record(number)
            spoken = [way for way in spoken if not drops_an_amount(entry, way.words, self.language)] or spoken
            phrases = [*name_phrases(spoken, self.language), *unread_phrases(entry, self.language)]
            self._names[number] = Names(
                phrases, field_phrases(entry.fields, self._searched(entry.fields), self.language)
            )
        return self._names[number]

    def field_readings(self, entry: Entry) -> list[list[Phrase]]:
        """Return the readings of each of its searched fields that has a value."""
        return list(
            filter(None, (field_phrases(entry.fields, [name], self.language) for name in self._searched(entry.fields)))
        )

    def _searched(self, fields: dict[str, str]) -> list[str]:
        """A follow-up answers a question about any field."""
        asked = [name for name, value in fields.items() if len(value) <= _LONGEST_VALUE] if self.options.among else []
        return [*self.search_fields, *(name for name in asked[:_MOST_FIELDS] if name.casefold() not in self._by_value)]

    @cached_property
    def _near(self) -> list[int]:
        """These entries are searched without the index."""
        numbers = self.vocabulary.selection.numbers
        stored = set(numbers.tolist()) if numbers is not None and self._is_small else set()
        return sorted(stored - set(self.vocabulary.replaced) | self.vocabulary.own.keys())

    @cached_property
    def _near_postings(self) -> dict[str, list[tuple[int, int, int]]]:
        found = defaultdict(list)
        for number in self._near:
            record = self.record(number)
            for term, size, weight in entry_postings(
                record, self._searched(record.entry.fields), language=self.language
            ):
                found[term].append((number, size, weight))
        return found

    def _head(self, term: str) -> Head | None:
        if term not in self._heads:
            self._heads[term] = self._index.head(term) if self._index else None
        return self._heads[term]

    def variants(self, term: str) -> Variants:
        own = head.variants if (head := self._head(term)) else term_variants(term, self.language)
        # Callers say "two milligram" and "one milligrams".
        units = self.language.units
        others = units.intersection(self.language.other_numbers(term)) if term in units else ()
        return (
            [*own, *(variant for other in others for variant in term_variants(other, self.language))] if others else own
        )

    def count(self, term: str) -> int:
        """Return how many entries hold it, whatever the filter."""
        return max(head.frequency if (head := self._head(term)) else 0, len(self._near_postings.get(term, ())))

    def has(self, term: str) -> bool:
        return self.count(term) > 0

    def is_in_a_field(self, term: str) -> bool:
        return self.has(term) and bool((self.postings(term)["size"] & IN_FIELD).any())

    def left_out(self, term: str) -> float:
        """Return the cost of leaving it out, which is less for one that many entries share, such as "Station"."""
        return 0.1 + 0.5 / (1 + math.log(max(1, self.count(term))))

    def postings(self, term: str) -> NDArray[np.void]:
        """Return them as the index stores them, but with numbers that may be negative."""
        if term not in self._postings:
            found = np.array(self._near_postings.get(term, []), _POSTING)
            if self._index is not None and not self._is_small:
                stored = self._index.postings(term)
                allowed = self.vocabulary.selection.allows(stored["number"])
                if self.vocabulary.replaced:
                    allowed &= ~np.isin(stored["number"], self.vocabulary.replaced)
                stored = (stored if allowed.all() else stored[allowed]).astype(_POSTING)
                found = np.concatenate([found, stored]) if len(found) else stored
            self._postings[term] = found
        return self._postings[term]

    def spotted(self, emissions: Emissions, worth: NDArray[np.float32], thorough: bool) -> Spots:
        """Return where terms may lie, less the costs of their pronunciations. `term` gives that of a row."""
        near = table((term, self.variants(term)) for term in self._near_terms)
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
        return sorted({*self._near_postings, *(other for term in self._near_postings for other in other_names(term))})

    def term(self, row: int) -> str:
        return self._near_terms[-1 - row] if row < 0 or self._index is None else self._index.term(row)

    def spotted_whole(self, emissions: Emissions, worth: NDArray[np.float32]) -> tuple[Spots, Shortlist]:
        """Return where whole entries may lie, and their pronunciations. An entry of one word has no terms."""
        snapshot = self.vocabulary.snapshot
        rows, windows = from_records((number, self.record(number)) for number in self._near), None
        near, count = len(rows.owners), snapshot.totals.pronunciations
        if not self._is_small and count <= _MOST_WHOLE_ROWS:
            rows, windows = _with_voted(rows, snapshot, self.vocabulary.selection, count, emissions, _FEW_ROWS)
        found = spot(emissions, worth, rows.phones, rows.lengths, 2 if windows is None else 1, windows)
        is_hidden = (found.rows >= near) & np.isin(rows.owners[found.rows], self.vocabulary.replaced)
        return found._replace(gains=found.gains - rows.costs[found.rows]).take(~is_hidden), rows


@lru_cache(64)
def _language(code: str, carriers: tuple[str, ...]) -> Language:
    """Return a catalogue's language, with each reading of its own carriers."""
    language = language_of(code)
    phrases = [" ".join(one.terms).split() for carrier in carriers for one in text_phrases(carrier, language)]
    return with_carriers(language, phrases) if phrases else language


_POSTING = np.dtype([("number", "i8"), *POSTING.descr[1:]])


def _with_voted(
    near: Shortlist, source: Searchable, selection: Selection, count: int, emissions: Emissions, few_rows: int
) -> tuple[Shortlist, NDArray[np.int64] | None]:
    """Add the stored pronunciations that are worth spotting, and give the frames in which to look for each."""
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
