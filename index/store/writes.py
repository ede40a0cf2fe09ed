"""Live changes. New pronunciations go into small blocks that merge as they grow; deleted ones are masked."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

import lmdb
import numpy as np

from phonodex.errors import CatalogueError
from phonodex.index.store.blocks import BLOCK_KEY, MAX_ROWS, Rows, join, pack_block, read_block, rows_by_length
from phonodex.index.store.field_cases import former_field_key
from phonodex.index.store.folder import UNFINISHED
from phonodex.index.store.hand_work import original, original_note
from phonodex.index.store.lmdb_file import Store, record_key
from phonodex.index.store.notes import Note, forget, write_notes
from phonodex.index.store.records import Record, pack_record
from phonodex.index.store.sets import DELETED, as_bits, change_set, field_set, read_set
from phonodex.index.store.settings import Settings, write_settings
from phonodex.index.store.snapshot import Selection, find_entry, number_of, read_record
from phonodex.index.store.word_writes import WordChange

# New rows swallow the block before them unless it is far larger. So a row is rewritten a logarithmic number of
# times, and each length has only a few small blocks for a search to visit.
MERGE_RATIO = 6
ALWAYS_MERGED_ROWS = 128
GONE = b"gone "  # in `meta`, before an id that was deleted during a build. The value is the number that it had.
SWEPT_SHARE = 0.2  # a block is rewritten once this share of its rows is deleted


class Edit(NamedTuple):
    """An edit is what one transaction writes. Notes and settings need format 3."""

    deleted: Sequence[str] = ()  # ids
    records: Sequence[Record] = ()
    notes: Sequence[Note] = ()
    settings: Settings | None = None
    forgotten: Sequence[str] = ()  # the ids whose lessons and confirmations are deleted
    by_hand: bool = True  # if not, the caller keeps the source's rows up to date, through `notes`


def commit(store: Store, edit: Edit, check_cancelled: Callable[[], None] = lambda: None) -> int:
    """Write all of the edit or none, under the write lock, and return how many of the ids to delete were there."""
    return store.write(lambda txn: apply(store, txn, edit, check_cancelled), check_cancelled)


def apply(store: Store, txn: lmdb.Transaction, edit: Edit, check_cancelled: Callable[[], None]) -> int:
    """Make the edit within a transaction, and return how many of the ids to delete were there."""
    deleted = {id: number for id in edit.deleted if (number := number_of(txn, store, id)) is not None}
    if deleted and (store.path.parent / UNFINISHED).exists():
        for id, number in deleted.items():
            txn.put(GONE + id.encode(), record_key(number), db=store.meta)
    if store.format >= 3:
        for id in (*deleted, *edit.forgotten):
            forget(txn, store, id)
        written = {**dict.fromkeys(deleted), **{entry.id: entry for entry, _ in edit.records}} if edit.by_hand else {}
        for id, entry in written.items():
            check_cancelled()
            write_notes(txn, store, [original_note(id, original(txn, store, id, find_entry(txn, store, id)), entry)])
    elif edit.notes or edit.settings:
        raise needs_migration(store, "this")
    write_notes(txn, store, edit.notes)
    if edit.settings:
        write_settings(txn, store, edit.settings)
    if deleted or edit.records:
        change = _Change(store, txn, check_cancelled)
        change.delete(deleted)
        change.upsert(edit.records)
        change.finish()
    return len(deleted)


def needs_migration(store: Store, what: str) -> CatalogueError:
    folder = store.path.parent
    return CatalogueError(
        f"the catalogue {folder} has format {store.format}, and {what} needs format 3. "
        f"Run `phonodex migrate --catalogue {folder}` first. Nothing was changed."
    )


class _Change:
    """A change gathers deletions and upserts, and then brings the sets, blocks and word index up to date."""

    def __init__(self, store: Store, txn: lmdb.Transaction, check_cancelled: Callable[[], None]) -> None:
        self._store, self._txn, self._check_cancelled = store, txn, check_cancelled
        self._totals = store.read_totals(txn)
        self._toggled: defaultdict[bytes, list[int]] = defaultdict(list)
        self._added: list[tuple[int, Record]] = []
        self._former_fields: set[str] = set()
        self._words = WordChange(store, txn) if store.format > 1 else None

    def delete(self, ids: Iterable[str]) -> None:
        for id in ids:
            number = number_of(self._txn, self._store, id)
            if number is not None:
                record = read_record(self._txn, self._store, number)
                self._account(number, record, -1)
                self._former_fields.update(record.entry.fields)
                self._toggled[DELETED].append(number)
                self._txn.delete(id.encode(), db=self._store.ids)
                self._txn.delete(record_key(number), db=self._store.records)

    def upsert(self, records: Sequence[Record]) -> None:
        """Store the records. Of several with one id, the last counts."""
        latest = {record.entry.id: record for record in records}
        self.delete(latest)
        for id, record in latest.items():
            number = self._totals.next_number
            self._totals.next_number += 1
            self._account(number, record, +1)
            self._added.append((number, record))
            self._txn.put(id.encode(), record_key(number), db=self._store.ids)
            self._txn.put(record_key(number), pack_record(*record, self._store.format), db=self._store.records)

    def finish(self) -> None:
        for name, numbers in self._toggled.items():
            self._check_cancelled()
            change_set(self._txn, self._store.sets, name, numbers)
        for field in self._former_fields:
            self._txn.put(former_field_key(field), b"", overwrite=False, db=self._store.meta)
        for length, rows in rows_by_length(self._added).items():
            self._append(self._store.blocks, length, rows)
        for length, rows in self._words.finish(self._check_cancelled).items() if self._words else ():
            self._append(self._store.word_blocks, length, rows)
        if deleted := len(self._toggled[DELETED]):
            self._sweep(deleted)
        self._store.write_totals(self._txn, self._totals)

    def _account(self, number: int, record: Record, sign: int) -> None:
        self._check_cancelled()
        self._totals.entries += sign
        self._totals.pronunciations += sign * len(record.spoken)
        for name, value in record.entry.fields.items():
            self._toggled[field_set(name, value)].append(number)
        if self._words:
            self._words.account(number, record, sign)

    def _append(self, table: Any, length: int, rows: Rows) -> None:
        for key in reversed([key for key in self._block_keys(table) if BLOCK_KEY.unpack(key)[0] == length]):
            earlier = self._rows(table, key)
            old, new = len(earlier.owners), len(rows.owners)
            if old > max(ALWAYS_MERGED_ROWS, MERGE_RATIO * new) or old + new > MAX_ROWS:
                break
            rows = join([earlier, rows])
            self._txn.delete(key, db=table)
        for start in range(0, len(rows.owners), MAX_ROWS):
            self._check_cancelled()
            key = BLOCK_KEY.pack(length, self._totals.next_block)
            self._totals.next_block += 1
            self._txn.put(key, pack_block(rows.take(slice(start, start + MAX_ROWS))), db=table)

    def _sweep(self, just_deleted: int) -> None:
        """Look at a few blocks in turn, so that over many writes every one is relieved of its deleted rows."""
        deleted = as_bits(read_set(self._txn, self._store.sets, DELETED), self._totals.next_number)
        living = Selection(deleted, False, self._totals.entries, None)
        keys = self._block_keys(self._store.blocks)
        due = len(keys) * just_deleted / (SWEPT_SHARE * max(1, self._totals.entries))
        count = 1 + max(just_deleted // 100, int(due))
        for turn in np.roll(np.arange(len(keys)), -count * self._txn.id())[:count]:
            self._check_cancelled()
            rows = self._rows(self._store.blocks, keys[turn])
            alive = living.allows(rows.owners)
            if not alive.any():
                self._txn.delete(keys[turn], db=self._store.blocks)
            elif alive.mean() <= 1 - SWEPT_SHARE:
                self._txn.put(keys[turn], pack_block(rows.take(alive)), db=self._store.blocks)

    def _block_keys(self, table: Any) -> list[bytes]:
        return [bytes(key) for key in self._txn.cursor(table).iternext(values=False)]

    def _rows(self, table: Any, key: bytes) -> Rows:
        return read_block(self._txn.get(key, b"", db=table))[0]
