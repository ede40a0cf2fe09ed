"""An open catalogue: snapshots for readers, and writes that are on disk when they return."""

import contextlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path

from phonodex.errors import CatalogueError, EntryError
from phonodex.index.store.folder import data_file, replacement, write_lock
from phonodex.index.store.lmdb_file import Store, damaged, open_store, storage_errors
from phonodex.index.store.records import Record
from phonodex.index.store.snapshot import Snapshot
from phonodex.index.store.writes import Change
from phonodex.lexicon.entry import Entry
from phonodex.lexicon.pronounce import pronounce


class Catalogue:
    """Safe to share among threads. It follows its folder, so a rebuild is seen by the next snapshot."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._store: Store | None = None
        with storage_errors(folder):
            self._current()

    def close(self) -> None:
        self._store = None

    def _current(self) -> Store:
        store = self._store
        while True:
            path = data_file(self.folder)
            if store is not None and store.path.name == path.name:
                return store
            try:
                store = self._store = open_store(path)
            except Exception:
                if data_file(self.folder) != path:  # a rebuild removed the file between the two steps
                    continue
                if not path.exists():
                    raise damaged(self.folder, f"{path.name} is missing") from None
                raise

    @contextlib.contextmanager
    def snapshot(self) -> Iterator[Snapshot]:
        with storage_errors(self.folder):
            store = self._current()
            with store.env.begin(buffers=True) as txn:
                yield Snapshot(store, txn)

    def upsert(self, entries: Sequence[Entry]) -> None:
        """All or nothing."""
        self.store(pronounced(entries))

    def store(self, records: Sequence[Record]) -> None:
        """An upsert of entries that are already pronounced: that step is long, and a caller may give up during it."""
        with self._change() as change:
            change.upsert(records)

    def update(self, id: str, changed: Callable[[Entry | None], Entry]) -> tuple[Entry | None, Entry]:
        """Replace the entry with this id, or its absence, with no write in between. Returns the old and the new."""
        with self._change() as change:
            old = change.entry(id)
            new = changed(old)
            change.upsert(pronounced([new]))
        return old, new

    def delete(self, ids: Iterable[str]) -> int:
        ids = list(ids)
        with self._change() as change:
            return change.delete(ids)

    @contextlib.contextmanager
    def _change(self) -> Iterator[Change]:
        with storage_errors(self.folder):
            if not self._current().writable:
                raise CatalogueError(f"the catalogue {self.folder} is read-only. Nothing was changed.")
            with write_lock(self.folder):
                store = self._current()
                store.env.reader_check()  # a killed reader would pin old pages for ever
                with store.env.begin(write=True, buffers=True) as txn:
                    change = Change(store, txn)
                    yield change
                    change.finish()
                store.cover_unwritten_pages()

    def backup(self, target: Path) -> None:
        """Copy a snapshot, replacing any catalogue at `target` as a rebuild does."""
        if target.exists() and target.samefile(self.folder):
            raise CatalogueError(f"{target} is the catalogue itself. Name another folder.")
        with storage_errors(self.folder):
            store = self._current()
        with replacement(target) as path, storage_errors(target), path.open("wb") as file:
            store.env.copyfd(file.fileno(), compact=True)


def pronounced(entries: Sequence[Entry]) -> list[Record]:
    records = []
    for entry, spoken in zip(entries, pronounce(entries), strict=True):
        if isinstance(spoken, EntryError):
            raise spoken if entry.id == entry.text else EntryError(f'entry "{entry.id}": {spoken}')
        records.append(Record(entry, spoken))
    return records
