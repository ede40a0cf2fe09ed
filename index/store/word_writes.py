"""Live changes to the word index. A term stays when its last posting goes, so its rows never need sweeping."""

from collections import defaultdict
from collections.abc import Callable

import lmdb
import msgpack
import numpy as np

from phonodex.index.store.blocks import Rows
from phonodex.index.store.lmdb_file import Store, record_key
from phonodex.index.store.records import Record
from phonodex.index.store.settings import read_settings
from phonodex.index.store.values import VALUE_MARK
from phonodex.index.store.words import (
    PAGE_POSTINGS,
    POSTING,
    indexed_terms,
    page_key,
    pages,
    stored_variants,
    term_rows,
)
from phonodex.lexicon.wordings.nicknames import other_names


class WordChange:
    def __init__(self, store: Store, txn: lmdb.Transaction) -> None:
        self._store, self._txn, self._settings = store, txn, read_settings(txn, store)
        self._added: defaultdict[str, list[tuple[int, int, int]]] = defaultdict(list)
        self._removed: defaultdict[str, list[int]] = defaultdict(list)
        self._new_terms: list[tuple[int, list[tuple[bytes, int]]]] = []

    def account(self, number: int, record: Record, sign: int) -> None:
        for term, size, weight in indexed_terms(record, self._settings):
            if sign > 0:
                self._added[term].append((number, size, weight))
            else:
                self._removed[term].append(number)

    def finish(self, check_cancelled: Callable[[], None]) -> dict[int, Rows]:
        """Write the changes, and return the pronunciations of the new terms, by length."""
        for term, numbers in self._removed.items():
            check_cancelled()
            if (removed := self._remove(term, numbers)) and not term.startswith(VALUE_MARK):
                self._count(term, -removed)
        for term, postings in self._added.items():
            check_cancelled()
            self._append(term, np.array(postings, POSTING))
            if not term.startswith(VALUE_MARK) and self._count(term, len(postings)) == len(postings):
                for other in sorted(other_names(term)):
                    self._count(other, 0)
        return term_rows(self._new_terms)

    def _remove(self, term: str, numbers: list[int]) -> int:
        least, greatest = min(numbers), max(numbers)
        kept = {
            key: (page[~gone].tobytes(), int(gone.sum()))
            for key, page in pages(self._txn, self._store, term)
            if page["number"][0] <= greatest and least <= page["number"][-1]
            if (gone := np.isin(page["number"], numbers)).any()
        }
        for key, (page, _) in kept.items():
            if page:
                self._txn.put(key, page, db=self._store.postings)
            else:
                self._txn.delete(key, db=self._store.postings)
        return sum(count for _, count in kept.values())

    def _append(self, term: str, postings: np.ndarray) -> None:
        """Add postings from the last page on, since new entries have the highest numbers."""
        for key, page in list(pages(self._txn, self._store, term))[-1:]:
            if room := max(0, PAGE_POSTINGS - len(page)):
                self._txn.put(key, page.tobytes() + postings[:room].tobytes(), db=self._store.postings)
                postings = postings[room:]
        for start in range(0, len(postings), PAGE_POSTINGS):
            page = postings[start : start + PAGE_POSTINGS]
            self._txn.put(page_key(term, int(page["number"][0])), page.tobytes(), db=self._store.postings)

    def _count(self, term: str, more: int) -> int:
        if packed := self._txn.get(term.encode(), db=self._store.heads):
            count, variants = msgpack.unpackb(packed)
        else:
            count, variants = 0, stored_variants(term, self._settings.language)
            number = self._txn.stat(self._store.terms)["entries"]
            self._txn.put(record_key(number), term.encode(), db=self._store.terms)
            self._new_terms.append((number, variants))
        if more or not packed:
            self._txn.put(term.encode(), msgpack.packb([count + more, variants]), db=self._store.heads)
        return int(count + more)
