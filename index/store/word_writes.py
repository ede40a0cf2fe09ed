"""Live changes to the word index. A term stays when its last holder goes, so its rows never need sweeping."""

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
    HOLDER,
    PAGE_HOLDERS,
    indexed_terms,
    new_ways,
    page_key,
    pages,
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
        """Returns the pronunciations of the new terms, by length."""
        for term, numbers in self._removed.items():
            check_cancelled()
            if (removed := self._remove(term, numbers)) and not term.startswith(VALUE_MARK):
                self._count(term, -removed)
        for term, holders in self._added.items():
            check_cancelled()
            self._append(term, np.array(holders, HOLDER))
            if not term.startswith(VALUE_MARK) and self._count(term, len(holders)) == len(holders):
                for other in sorted(other_names(term)):
                    self._count(other, 0)
        return term_rows(self._new_terms)

    def _remove(self, term: str, numbers: list[int]) -> int:
        kept = {
            key: (page[~gone].tobytes(), int(gone.sum()))
            for key, page in pages(self._txn, self._store, term)
            if page["number"][0] <= max(numbers) and min(numbers) <= page["number"][-1]
            if (gone := np.isin(page["number"], numbers)).any()
        }
        for key, (page, _) in kept.items():
            if page:
                self._txn.put(key, page, db=self._store.holders)
            else:
                self._txn.delete(key, db=self._store.holders)
        return sum(count for _, count in kept.values())

    def _append(self, term: str, holders: np.ndarray) -> None:
        """New entries have the highest numbers, so they belong on the last page."""
        for key, page in list(pages(self._txn, self._store, term))[-1:]:
            if room := max(0, PAGE_HOLDERS - len(page)):
                self._txn.put(key, page.tobytes() + holders[:room].tobytes(), db=self._store.holders)
                holders = holders[room:]
        for start in range(0, len(holders), PAGE_HOLDERS):
            page = holders[start : start + PAGE_HOLDERS]
            self._txn.put(page_key(term, int(page["number"][0])), page.tobytes(), db=self._store.holders)

    def _count(self, term: str, more: int) -> int:
        if packed := self._txn.get(term.encode(), db=self._store.heads):
            count, ways = msgpack.unpackb(packed)
        else:
            count, ways, number = (
                0,
                new_ways(term, self._settings.language),
                self._txn.stat(self._store.terms)["entries"],
            )
            self._txn.put(record_key(number), term.encode(), db=self._store.terms)
            self._new_terms.append((number, ways))
        if more or not packed:
            self._txn.put(term.encode(), msgpack.packb([count + more, ways]), db=self._store.heads)
        return int(count + more)
