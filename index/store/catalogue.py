"""An open catalogue: snapshots for readers, and writes that are on disk when they return."""

import contextlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import wait
from pathlib import Path

from phonodex.errors import CatalogueError, EntryError
from phonodex.index import workers
from phonodex.index.store.enrolments import enrolled, with_enrolments
from phonodex.index.store.folder import data_file, publish, replacement, write_lock
from phonodex.index.store.lmdb_file import Store, damaged, open_store, storage_errors
from phonodex.index.store.records import Record
from phonodex.index.store.snapshot import Snapshot, find_entry
from phonodex.index.store.writes import Edit, commit
from phonodex.lexicon.entry import Entry, Pronunciation
from phonodex.lexicon.pronounce import pronounce

_CHARACTERS_BETWEEN_CHECKS = 2000
_CHILDREN = 8  # each has another process id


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
            if store is not None and store.path.name == path.name and not store.closed:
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
            with store.reading() as txn:
                yield Snapshot(store, txn)

    def upsert(
        self,
        entries: Sequence[Entry],
        check_cancelled: Callable[[], None] = lambda: None,
        *,
        drop_enrolments: bool = False,
    ) -> None:
        """All or nothing. An entry inherits the enrolments of the one that it replaces."""

        def inherited(store: Store) -> list[list[Pronunciation]]:
            found = []
            with store.reading() as txn:
                for entry in entries:
                    check_cancelled()
                    found.append([] if drop_enrolments else enrolled(find_entry(txn, store, entry.id)))
            return found

        # Pronouncing is long, so it comes before the lock. Only an entry that is enrolled meanwhile is done again.
        with storage_errors(self.folder):
            before = inherited(self._current())
        records = pronounced(list(map(with_enrolments, entries, before)), check_cancelled)
        with self._locked(check_cancelled) as store:
            for place, now in enumerate(inherited(store)):
                if now != before[place]:
                    (records[place],) = pronounced([with_enrolments(entries[place], now)], check_cancelled)
            _commit(store, Edit([], records), check_cancelled)

    def update(
        self, id: str, changed: Callable[[Entry | None], Entry], check_cancelled: Callable[[], None] = lambda: None
    ) -> tuple[Entry | None, Entry]:
        """Replace the entry with this id, or its absence, with no write in between. Returns the old and the new."""
        with self._locked(check_cancelled) as store:
            with store.reading() as txn:
                old = find_entry(txn, store, id)
            new = changed(old)
            _commit(store, Edit([], pronounced([new])), check_cancelled)
        return old, new

    def delete(self, ids: Iterable[str], check_cancelled: Callable[[], None] = lambda: None) -> int:
        edit = Edit(list(ids), [])
        with self._locked(check_cancelled) as store:
            return _commit(store, edit, check_cancelled)

    @contextlib.contextmanager
    def _locked(self, check_cancelled: Callable[[], None]) -> Iterator[Store]:
        with storage_errors(self.folder):
            if not self._current().writable:
                raise CatalogueError(f"the catalogue {self.folder} is read-only. Nothing was changed.")
            with write_lock(self.folder, check_cancelled):
                yield self._current()

    def backup(self, target: Path) -> None:
        """Copy a snapshot. Nothing remains of a catalogue that was at `target`."""
        if target.exists() and target.samefile(self.folder):
            raise CatalogueError(f"{target} is the catalogue itself. Name another folder.")
        with storage_errors(self.folder):
            store = self._current()
        with replacement(target) as path, storage_errors(target):
            with path.open("wb") as file, store.reading() as txn:
                store.env.copyfd(file.fileno(), compact=True, txn=txn)
            with write_lock(target):
                publish(path, store.format)


def _commit(store: Store, edit: Edit, check_cancelled: Callable[[], None]) -> int:
    if not store.guest:
        return commit(store, edit, check_cancelled)
    # Only a process that LMDB has admitted can write, and it goes by process id. A child has another.
    for _ in range(_CHILDREN):
        with workers.processes(1) as child:
            job = child.submit(_commit_if_admitted, store.path, edit)
            while not wait([job], 0.1).done:
                check_cancelled()
            if (deleted := job.result()) is not None:
                return deleted
    raise CatalogueError(
        f"other containers use {store.path.parent} with the same process ids as this one. Nothing was changed. "
        "Give them one PID namespace, or write through a server."
    )


def _commit_if_admitted(path: Path, edit: Edit) -> int | None:
    with storage_errors(path.parent):
        store = open_store(path)
        return None if store.guest else commit(store, edit)


def pronounced(entries: Sequence[Entry], check_cancelled: Callable[[], None] = lambda: None) -> list[Record]:
    records = []
    for batch in _batches(entries):
        check_cancelled()
        for entry, spoken in zip(batch, pronounce(batch), strict=True):
            if isinstance(spoken, EntryError):
                raise spoken if entry.id == entry.text else EntryError(f'entry "{entry.id}": {spoken}')
            records.append(Record(entry, spoken))
    return records


def _batches(entries: Sequence[Entry]) -> Iterator[Sequence[Entry]]:
    start = size = 0
    for end, entry in enumerate(entries, 1):
        size += len(entry.text) + sum(map(len, entry.aliases)) + len(entry.pronunciations)
        if size >= _CHARACTERS_BETWEEN_CHECKS or end == len(entries):
            yield entries[start:end]
            start, size = end, 0
