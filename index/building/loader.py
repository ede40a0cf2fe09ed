"""Writes compiled chunks into a new LMDB file, every large table in key order so that its pages are full."""

import itertools
from collections import defaultdict
from pathlib import Path
from typing import Any

import lmdb
import numpy as np

from phonodex.errors import CatalogueError
from phonodex.index.building.chunks import MEMBER, Chunk
from phonodex.index.building.words import WordMerger
from phonodex.index.store.blocks import BLOCK_KEY, MAX_ROWS, Rows, join, pack_block
from phonodex.index.store.field_cases import FieldCases
from phonodex.index.store.lmdb_file import Store, Totals, record_key
from phonodex.index.store.sets import PAGE_NUMBERS, page_key
from phonodex.index.store.settings import Settings, write_settings

_KEYS_PER_COMMIT = 100_000
_MEMBER_FILES = 64  # field sets are sorted one such file at a time, to bound memory


class Loader:
    def __init__(self, path: Path, scratch: Path, settings: Settings) -> None:
        self.store = Store(path, create=True)
        self._totals = Totals()
        self.settings, self._words = settings, WordMerger()
        self._waiting: defaultdict[int, list[Rows]] = defaultdict(list)
        self._member_files = [scratch / f"members-{number}" for number in range(_MEMBER_FILES)]
        for file in self._member_files:
            file.unlink(missing_ok=True)

    def close(self) -> None:
        self.store.close()

    def add(self, chunk: Chunk) -> None:
        first = self._totals.next_number
        records = [(record_key(first + n), record) for n, record in enumerate(chunk.records) if type(record) is bytes]
        self._append(self.store.records, records)
        self._totals.next_number += len(chunk.records)
        self._totals.entries += len(records)
        for length, rows in chunk.rows.items():
            self._totals.pronunciations += len(rows.owners)
            self._add_rows(self.store.blocks, length, rows._replace(owners=rows.owners + np.uint32(first)))
        self._words.add(chunk.words, first)
        members = chunk.members.copy()
        members["number"] += first
        shares = members.view(np.uint8)[:: MEMBER.itemsize] // (256 // _MEMBER_FILES)
        for share in np.unique(shares):
            with self._member_files[share].open("ab") as file:
                file.write(members[shares == share].tobytes())

    def finish(self, numbers: dict[bytes, int]) -> Totals:
        """Write what remains. `numbers` maps each id to its entry's number."""
        self._write_last_blocks(self.store.blocks)
        for batch in self._words.batches():
            self._append(self.store.terms, batch.terms)
            self._append(self.store.heads, batch.heads)
            self._append(self.store.postings, batch.postings)
            for length, rows in batch.rows.items():
                self._add_rows(self.store.word_blocks, length, rows)
        self._write_last_blocks(self.store.word_blocks)
        ids = sorted(numbers)
        for start in range(0, len(ids), _KEYS_PER_COMMIT):
            some = ids[start : start + _KEYS_PER_COMMIT]
            self._append(self.store.ids, [(id, record_key(numbers[id])) for id in some])
        for file in self._member_files:
            if file.exists():
                self._write_sets(file)
        self.store.write(self._write_meta)
        return self._totals

    def _write_meta(self, txn: lmdb.Transaction) -> None:
        self.store.write_totals(txn, self._totals)
        write_settings(txn, self.store, self.settings)
        FieldCases().save(self.store, txn)

    def _add_rows(self, table: Any, length: int, rows: Rows) -> None:
        self._waiting[length].append(rows)
        while sum(len(part.owners) for part in self._waiting[length]) >= MAX_ROWS:
            self._write_block(table, length)

    def _write_last_blocks(self, table: Any) -> None:
        for length, parts in self._waiting.items():
            if any(len(part.owners) for part in parts):
                self._write_block(table, length)
        self._waiting.clear()

    def _write_block(self, table: Any, length: int) -> None:
        rows = join(self._waiting[length])
        self._waiting[length] = [rows.take(np.arange(MAX_ROWS, len(rows.owners)))]
        key, block = BLOCK_KEY.pack(length, self._totals.next_block), pack_block(rows.take(slice(MAX_ROWS)))
        self.store.write(lambda txn: txn.put(key, block, db=table))
        self._totals.next_block += 1

    def _write_sets(self, file: Path) -> None:
        members = np.sort(np.fromfile(file, f"S{MEMBER.itemsize}")).view(MEMBER)
        names, (pages, within) = members["set"], np.divmod(members["number"], PAGE_NUMBERS)
        edges = np.flatnonzero(np.r_[True, (names[1:] != names[:-1]) | (pages[1:] != pages[:-1]), True]).tolist()
        packed = within.astype("<u2").tobytes()
        self._append(
            self.store.sets,
            [
                (page_key(names[start].tobytes(), int(pages[start])), packed[2 * start : 2 * end])
                for start, end in itertools.pairwise(edges)
            ],
        )

    def _append(self, table: Any, pairs: list[tuple[bytes, bytes]]) -> None:
        _, added = self.store.write(lambda txn: txn.cursor(table).putmulti(pairs, append=True))
        if added != len(pairs):  # LMDB skips a key that is out of order, and raises nothing
            raise CatalogueError(f"{len(pairs) - added} keys were out of order while building {self.store.path}")
