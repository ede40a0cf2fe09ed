"""Applies a spool of differences: in one transaction, or by a rebuild if the settings change what is indexed."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import lmdb

from phonodex.index.store.catalogue import Catalogue, pronounced
from phonodex.index.store.hand_work import merged, original, original_note
from phonodex.index.store.lmdb_file import Store
from phonodex.index.store.records import Record, pack_record, unpack_record
from phonodex.index.store.settings import read_settings
from phonodex.index.store.snapshot import find_entry
from phonodex.index.store.writes import Edit, apply
from phonodex.index.syncing.spool import Pending, Spool, spooled, unpacked_row
from phonodex.lexicon.entry import Entry


def _outcome(txn: lmdb.Transaction, store: Store, id: str, row: Entry | None) -> tuple[Entry | None, Entry | None]:
    """Return what is stored under the id, and what is to be."""
    stored = find_entry(txn, store, id)
    return stored, merged(original(txn, store, id, stored), stored, row)


def pronounce_pending(catalogue: Catalogue, spool: Spool, check_cancelled: Callable[[], None]) -> None:
    """Give the spool its records. Pronouncing is long, so it is done before writers are made to wait."""
    for batch in spool.pending():
        with catalogue.snapshot() as snapshot:
            outcomes = [_outcome(snapshot.txn, snapshot.store, one.id, one.row) for one in batch]
        changed = [after for before, after in outcomes if after and after != before]
        for record in pronounced(changed, check_cancelled, snapshot.settings.language):
            spool.keep_record(record.entry.id, pack_record(*record))
    spool.flush()


@dataclass(frozen=True)
class SpooledWrite:
    """This job writes all of a spool in one transaction. It names the spool's file, so a child process can run it."""

    spool: Path
    settings: dict[str, Any]  # those that change

    def __call__(self, store: Store, check_cancelled: Callable[[], None]) -> int:
        def work(txn: lmdb.Transaction) -> int:
            with spooled(self.spool) as spool:
                deleted = sum(apply(store, txn, _edit(txn, store, batch), check_cancelled) for batch in spool.pending())
            if self.settings:
                apply(store, txn, Edit(settings=replace(read_settings(txn, store), **self.settings)), check_cancelled)
            return deleted

        return store.write(work, check_cancelled)


def _edit(txn: lmdb.Transaction, store: Store, batch: list[Pending]) -> Edit:
    deleted, notes, language = [], [], read_settings(txn, store).language
    records: list[Record] = []
    for id, row, _, packed in batch:
        before, after = _outcome(txn, store, id, row)
        notes.append(original_note(id, row, after))
        if after is None:
            deleted.append(id)
        elif after != before:
            # Only an entry that was written by hand since it was pronounced is pronounced again.
            ready = unpack_record(packed) if packed else None
            records += [ready] if ready and ready.entry == after else pronounced([after], language=language)
    return Edit(deleted, records, notes, by_hand=False)


def revised_entries(catalogue: Catalogue, spool: Spool, entries: Iterator[Entry]) -> Iterator[Entry]:
    """Yield what the catalogue is to hold, given the entries that it holds."""
    for entry in entries:
        if not ((found := spool.find(entry.id.encode())) and found[2]):
            yield entry
    for batch in spool.pending():
        with catalogue.snapshot() as snapshot:
            outcomes = [_outcome(snapshot.txn, snapshot.store, one.id, one.row) for one in batch]
        yield from (after for _, after in outcomes if after)


def revised_row(spool: Spool, id: str, earlier: Entry | None) -> Entry | None:
    """Return the source's row for the id, given the one that it had before."""
    found = spool.find(id.encode())
    return unpacked_row(found[0]) if found and found[2] else earlier
