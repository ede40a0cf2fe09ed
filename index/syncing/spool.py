"""The ids that a sync has to look at closely. They wait on disk, so memory does not grow with their number."""

import contextlib
import sqlite3
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from phonodex.errors import CatalogueError
from phonodex.index.store.records import unpack_entry
from phonodex.lexicon.entry import Entry

BATCH = 2000
_TABLES = """
    pragma journal_mode = off;
    pragma synchronous = off;
    create table if not exists ids (id blob unique, row blob, place text, differs int, record blob);
    create table if not exists by_hand (id blob primary key) without rowid;
    create table if not exists in_bad_rows (cell blob primary key) without rowid;
"""


class Pending(NamedTuple):
    """An id whose row in the source is not what it was last time."""

    id: str
    row: Entry | None  # None if the source no longer has it
    place: str
    record: bytes | None  # the entry that is to be stored, once it has been pronounced


class Spool:
    """A spool is an SQLite file. With no path it is a temporary one, which no other process can open."""

    def __init__(self, path: Path | None) -> None:
        self._sqlite = sqlite3.connect(path or "")
        self._sqlite.executescript(_TABLES)

    def flush(self) -> None:
        self._sqlite.commit()

    def close(self) -> None:
        self._sqlite.close()

    def add(self, id: bytes, row: bytes | None, place: str, *, differs: bool) -> None:
        self._sqlite.execute("insert into ids values (?, ?, ?, ?, null)", (id, row, place, differs))

    def find(self, id: bytes) -> tuple[bytes | None, str, bool] | None:
        """Return the row, place and `differs` with which the id was added."""
        return self._sqlite.execute("select row, place, differs from ids where id = ?", (id,)).fetchone()

    def withdraw(self, id: str) -> None:
        """Leave the id as the catalogue has it."""
        self._sqlite.execute("update ids set differs = 0 where id = ?", (id.encode(),))

    def keep_record(self, id: str, record: bytes) -> None:
        self._sqlite.execute("update ids set record = ? where id = ?", (record, id.encode()))

    def pending(self) -> Iterator[list[Pending]]:
        """Yield the ids that differ in batches, in the source's order and with those that it lacks last."""
        query, last = "select rowid, id, row, place, record from ids where rowid > ? and differs limit ?", 0
        while batch := self._sqlite.execute(query, (last, BATCH)).fetchall():
            yield [Pending(id.decode(), unpacked_row(row), place, record) for _, id, row, place, record in batch]
            last = batch[-1][0]

    def note_by_hand(self, ids: Iterable[bytes]) -> None:
        self._sqlite.executemany("insert into by_hand values (?)", zip(ids))

    def by_hand(self) -> Iterator[bytes]:
        """Yield the ids that had work by hand when the sync began."""
        return (id for (id,) in self._sqlite.execute("select id from by_hand"))

    def count_untouched_by_hand(self) -> int:
        query = "select count(*) from by_hand where id not in (select id from ids where differs)"
        return int(self._sqlite.execute(query).fetchone()[0])

    def note_bad_cells(self, cells: Iterable[str]) -> None:
        encoded = (cell.encode(errors="replace") for cell in cells)
        self._sqlite.executemany("insert or ignore into in_bad_rows values (?)", zip(encoded))

    def is_in_bad_row(self, cell: str) -> bool:
        return bool(self._sqlite.execute("select 1 from in_bad_rows where cell = ?", (cell.encode(),)).fetchone())


def unpacked_row(packed: bytes | None) -> Entry | None:
    return None if packed is None else unpack_entry(packed)


@contextlib.contextmanager
def spooled(path: Path | None = None) -> Iterator[Spool]:
    try:
        with contextlib.closing(Spool(path)) as spool:
            yield spool
    except sqlite3.Error as error:
        where = path or "the folder for temporary files"
        raise CatalogueError(f"cannot keep the differences in {where}: {error}. Nothing was changed.") from None
