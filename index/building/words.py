"""The word index of a build: each chunk lists its terms and their postings, and the lists are merged at the end."""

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
from phonodex.index.store.words import PAGE_POSTINGS, POSTING, indexed_terms, page_key, stored_variants, term_rows
from phonodex.lexicon.wordings.nicknames import other_names

_TERMS_AT_ONCE = 50_000
Pairs = list[tuple[bytes, bytes]]


class ChunkWords(NamedTuple):
    terms: list[str]
    variants: list[bytes]  # of each term, packed; empty for a value
    term_places: bytes  # for each posting, its term's place in `terms`
    postings: bytes


def chunk_words(records: Iterable[tuple[int, Record]], settings: Settings) -> ChunkWords:
    places: dict[str, int] = {}
    term_places, postings = [], []
    for number, record in records:
        for term, size, weight in indexed_terms(record, settings):
            term_places.append(places.setdefault(term, len(places)))
            postings.append((number, size, weight))
    terms = [*places, *sorted({other for term in places for other in other_names(term)} - places.keys())]
    variants = [
        b"" if term.startswith(VALUE_MARK) else msgpack.packb(stored_variants(term, settings.language))
        for term in terms
    ]
    return ChunkWords(terms, variants, np.array(term_places, "<u4").tobytes(), np.array(postings, POSTING).tobytes())


class Batch(NamedTuple):
    """A batch holds some terms, in order, as the keys and values of the word index's tables."""

    terms: Pairs
    heads: Pairs
    postings: Pairs
    rows: dict[int, Rows]


class WordMerger:
    def __init__(self) -> None:
        self._places: defaultdict[str, int] = defaultdict(itertools.count().__next__)
        self._variants: list[bytes] = []
        self._term_places: list[NDArray[np.uint32]] = [np.empty(0, np.uint32)]
        self._postings: list[NDArray[np.void]] = [np.empty(0, POSTING)]

    def add(self, words: ChunkWords, first_number: int) -> None:
        self._variants += [
            variants for term, variants in zip(words.terms, words.variants, strict=True) if term not in self._places
        ]
        places = np.array([self._places[term] for term in words.terms], np.uint32)
        postings = np.frombuffer(words.postings, POSTING).copy()
        postings["number"] += first_number
        self._term_places.append(places[np.frombuffer(words.term_places, "<u4")])
        self._postings.append(postings)

    def batches(self) -> Iterator[Batch]:
        term_places, postings = np.concatenate(self._term_places), np.concatenate(self._postings)
        self._term_places, self._postings = [], []
        postings = postings[np.argsort(term_places, kind="stable")]
        edges = np.r_[0, np.bincount(term_places, minlength=len(self._variants)).cumsum()].tolist()
        terms, numbers = sorted(self._places), itertools.count()
        for first in range(0, len(terms), _TERMS_AT_ONCE):
            batch, numbered = Batch([], [], [], {}), []
            for term in terms[first : first + _TERMS_AT_ONCE]:
                place = self._places[term]
                start, end = edges[place], edges[place + 1]
                if self._variants[place]:
                    number, variants = next(numbers), msgpack.unpackb(self._variants[place])
                    numbered.append((number, variants))
                    batch.terms.append((record_key(number), term.encode()))
                    batch.heads.append((term.encode(), msgpack.packb([end - start, variants])))
                for at in range(start, end, PAGE_POSTINGS):
                    page = postings[at : min(end, at + PAGE_POSTINGS)].tobytes()
                    batch.postings.append((page_key(term, int.from_bytes(page[:4], "little")), page))
            yield batch._replace(rows=term_rows(numbered))
