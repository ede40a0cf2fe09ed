"""The names that one request may link: whole entries and their words, stored or the request's own."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from phonodex.index.retrieval.ranking import WEIGHT_RANGE
from phonodex.index.retrieval.voting import log_total_weight, sounding_among
from phonodex.index.store.blocks import MAX_ROWS, Postings, Rows, pack_block, read_block, rows_by_length
from phonodex.index.store.records import Record
from phonodex.index.store.sets import as_bits
from phonodex.index.store.snapshot import Selection
from phonodex.index.store.words import IN_FIELD, entry_postings, stored_variants, term_rows
from phonodex.languages.en.dictionary import in_dictionary
from phonodex.languages.registry import language_of
from phonodex.lexicon.entry import Entry
from phonodex.lexicon.pronounce import word_pronunciations
from phonodex.search.glossary import Glossary
from phonodex.search.options import MAX_AMONG, Options
from phonodex.search.vocabulary import Vocabulary

Numbers = NDArray[np.int64]
_FEW_ENTRIES = 1000  # a filter that lets no more pass is searched without the stored index
_CACHED = 1 << 13


class Pool(NamedTuple):
    """A pool is a set of pronunciations that are searched together, and are about as likely as each other."""

    blocks: list[tuple[Rows, Postings]]
    selection: Selection
    log_size: float
    label: Callable[[int], int | str]  # turns a row's owner into an entry's number, or into a term
    is_of_terms: bool


class Names:
    def __init__(self, vocabulary: Vocabulary, options: Options) -> None:
        self.vocabulary, self.options = vocabulary, options
        self.language = language_of(vocabulary.snapshot.settings.language)
        self.record = lru_cache(_CACHED)(vocabulary.record)
        self.holders = lru_cache(_CACHED)(self._postings)
        selection = vocabulary.selection
        few = selection.numbers.tolist() if selection.numbers is not None and selection.size <= _FEW_ENTRIES else None
        self._near = sorted(set(few or ()) - set(vocabulary.replaced) | vocabulary.own.keys())
        self._stored = None if few is not None or not selection.size else self._without_replaced(selection)
        self._index = vocabulary.snapshot.words if self._stored else None

    def _without_replaced(self, selection: Selection) -> Selection:
        if not self.vocabulary.replaced:
            return selection
        replaced = as_bits(np.array(self.vocabulary.replaced), 8 * len(selection.bits))[: len(selection.bits)]
        return selection._replace(bits=selection.bits & ~replaced if selection.wanted else selection.bits | replaced)

    @cached_property
    def pools(self) -> list[Pool]:
        pools, snapshot, takes_parts = [], self.vocabulary.snapshot, not self.options.whole
        if self._stored:
            size = math.log(self._stored.size)
            pools.append(Pool(list(snapshot.blocks()), self._stored, size, int, False))
            if self._index and takes_parts:
                term = lru_cache(_CACHED)(self._index.term)
                pools.append(Pool(list(self._index.blocks()), _every(self._index.count), size, term, True))
        if self._near:
            size, terms = math.log(len(self._near)), list(self._near_postings) if takes_parts else []
            rows = rows_by_length(enumerate(map(self.record, self._near)))
            pools.append(Pool(_blocks(rows), _every(len(self._near)), size, self._near.__getitem__, False))
            rows = term_rows(enumerate(stored_variants(term, self.language.code) for term in terms))
            pools.append(Pool(_blocks(rows), _every(len(terms)), size, terms.__getitem__, True))
        return pools

    @cached_property
    def _near_postings(self) -> dict[str, list[int]]:
        found = defaultdict(list)
        for number in self._near:
            for term, *_ in entry_postings(self.record(number), (), language=self.language):
                found[term].append(number)
        return found

    def _postings(self, term: str) -> Numbers:
        """Return the entries that have the term in a name, in ascending order."""
        near = np.array(self._near_postings.get(term, ()), np.int64)
        if not self._index or not self._stored:
            return near
        stored = self._index.postings(term)
        numbers = stored["number"][stored["size"] & IN_FIELD == 0]
        numbers = numbers[self._stored.allows(numbers)].astype(np.int64)
        return np.union1d(near, numbers) if len(near) else numbers

    def homophones(self, phones: bytes) -> list[int]:
        """Return the entries that are said exactly so, up to one more than an ask can list."""
        near = self._near_sounds.get(phones, [])
        if not self._stored:
            return near
        return [*near, *sounding_among(self.pools[0].blocks, self._stored, {phones}, MAX_AMONG + 1)[phones]]

    @cached_property
    def _near_sounds(self) -> dict[bytes, list[int]]:
        found = defaultdict(list)
        for number in self._near:
            for way in self.record(number).spoken:
                found[way.phones].append(number)
        return found

    def named(self, word: str) -> Numbers:
        """Return the entries that are one spoken word, which the word index leaves out."""
        numbers = self.homophones(word_pronunciations(word)[0].phones) if in_dictionary(word) else []
        return np.array([at for at in numbers if any(way.words == word for way in self.record(at).spoken)], np.int64)

    def entry(self, id: str) -> Entry:
        own = next((record.entry for record in self.vocabulary.own.values() if record.entry.id == id), None)
        found = own or self.vocabulary.snapshot.entry(id)
        assert found
        return found

    @cached_property
    def glossary(self) -> Glossary:
        """This is the main search's view of the same entries."""
        return Glossary(self.vocabulary, self.options)

    def log_weight(self, number: int) -> float:
        return self.vocabulary.log_weight(number, self.record(number).entry.weight)

    def surprisal(self, number: int) -> float:
        """Return minus the log of an entry's share of the weight. A request's extra entries are a list apart."""
        if number < 0:
            return math.log(len(self._near))
        return min(max(0.0, self._log_total - self.log_weight(number)), math.log(self.vocabulary.size) + 2)

    @cached_property
    def _log_total(self) -> float:
        snapshot, size = self.vocabulary.snapshot, math.log(self.vocabulary.size)
        total = log_total_weight(snapshot, self.vocabulary.selection)
        # The total counts each entry's variants too, so it is held to what equal weights would give.
        return max(min(total, snapshot.top_log_weight + size), snapshot.top_log_weight - WEIGHT_RANGE + size)


def common(one: Numbers, other: Numbers) -> Numbers:
    """Return the numbers that two sorted arrays share."""
    few, many = (one, other) if len(one) <= len(other) else (other, one)
    return few[many.take(many.searchsorted(few), mode="clip") == few] if len(few) else few


def reading_of(record: Record, phones: bytes) -> str:
    """Return the words that a pronunciation says. One that came with the entry says its text."""
    words = next((way.words for way in record.spoken if way.phones == phones), "")
    return words or record.entry.text.casefold()


def _every(count: int) -> Selection:
    return Selection(np.zeros(count // 8 + 1, np.uint8), False, count, None)


def _blocks(by_length: dict[int, Rows]) -> list[tuple[Rows, Postings]]:
    parts: Iterable[Rows] = (
        rows.take(slice(first, first + MAX_ROWS))
        for rows in by_length.values()
        for first in range(0, len(rows.owners), MAX_ROWS)
    )
    return [read_block(pack_block(rows)) for rows in parts]
