"""The word index of a build: each chunk lists its terms and their holders, and the lists are merged at the end."""

import itertools
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import msgpack
import numpy as np
from numpy.typing import NDArray

from phonodex.index.store.blocks import Rows
from phonodex.index.store.lmdb_file import record_key
from phonodex.index.store.records import Record
from phonodex.index.store.settings import Settings
from phonodex.index.store.values import VALUE_MARK
from phonodex.index.store.words import HOLDER, PAGE_HOLDERS, indexed_terms, new_ways, page_key, term_rows
from phonodex.lexicon.wordings.nicknames import other_names

_TERMS_AT_ONCE = 50_000
Pairs = list[tuple[bytes, bytes]]


class ChunkWords(NamedTuple):
    terms: list[str]
    ways: list[bytes]  # of each term, packed; empty for a value
    held: bytes  # for each holder, its term's place in `terms`
    holders: bytes


def chunk_words(records: Iterable[tuple[int, Record]], settings: Settings) -> ChunkWords:
    places: dict[str, int] = {}
    held, holders = [], []
    for number, record in records:
        for term, size, weight in indexed_terms(record, settings):
            held.append(places.setdefault(term, len(places)))
            holders.append((number, size, weight))
    terms = [*places, *sorted({other for term in places for other in other_names(term)} - places.keys())]
    ways = [b"" if term.startswith(VALUE_MARK) else msgpack.packb(new_ways(term, settings.language)) for term in terms]
    return ChunkWords(terms, ways, np.array(held, "<u4").tobytes(), np.array(holders, HOLDER).tobytes())


class Batch(NamedTuple):
    """Of terms in their order, for the tables of the same names."""

    terms: Pairs
    heads: Pairs
    holders: Pairs
    rows: dict[int, Rows]


class WordMerger:
    def __init__(self) -> None:
        self._places: defaultdict[str, int] = defaultdict(itertools.count().__next__)
        self._ways: list[bytes] = []
        self._held: list[NDArray[np.uint32]] = [np.empty(0, np.uint32)]
        self._holders: list[NDArray[np.void]] = [np.empty(0, HOLDER)]

    def add(self, words: ChunkWords, first_number: int) -> None:
        self._ways += [ways for term, ways in zip(words.terms, words.ways, strict=True) if term not in self._places]
        places = np.array([self._places[term] for term in words.terms], np.uint32)
        holders = np.frombuffer(words.holders, HOLDER).copy()
        holders["number"] += first_number
        self._held.append(places[np.frombuffer(words.held, "<u4")])
        self._holders.append(holders)

    def batches(self) -> Iterator[Batch]:
        held, holders = np.concatenate(self._held), np.concatenate(self._holders)
        self._held, self._holders = [], []
        holders = holders[np.argsort(held, kind="stable")]
        edges = np.r_[0, np.bincount(held, minlength=len(self._ways)).cumsum()].tolist()
        terms, numbers = sorted(self._places), itertools.count()
        for first in range(0, len(terms), _TERMS_AT_ONCE):
            batch, numbered = Batch([], [], [], {}), []
            for term in terms[first : first + _TERMS_AT_ONCE]:
                place = self._places[term]
                start, end = edges[place], edges[place + 1]
                if self._ways[place]:
                    number, ways = next(numbers), msgpack.unpackb(self._ways[place])
                    numbered.append((number, ways))
                    batch.terms.append((record_key(number), term.encode()))
                    batch.heads.append((term.encode(), msgpack.packb([end - start, ways])))
                for at in range(start, end, PAGE_HOLDERS):
                    page = holders[at : min(end, at + PAGE_HOLDERS)].tobytes()
                    batch.holders.append((page_key(term, int.from_bytes(page[:4], "little")), page))
            yield batch._replace(rows=term_rows(numbered))
