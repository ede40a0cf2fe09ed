"""An open catalogue: snapshots for readers, and writes that are on disk when they return."""

import contextlib
import functools
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import wait
from dataclasses import replace
from pathlib import Path
from typing import Any, Protocol

from phonodex.errors import CatalogueError, EntryError
from phonodex.formats.rows import shown
from phonodex.index import workers
from phonodex.index.store.amendments import Amendment, no_such_entry
from phonodex.index.store.enrolments import enrolled, with_enrolments
from phonodex.index.store.folder import data_file, publish, replacement, write_lock
from phonodex.index.store.hand_work import original
from phonodex.index.store.lmdb_file import Store, damaged, open_store, reserve_lock_file, storage_errors
from phonodex.index.store.notes import Note, read_notes
from phonodex.index.store.records import Record
from phonodex.index.store.snapshot import Snapshot, find_entry
from phonodex.index.store.writes import Edit, commit, needs_migration
from phonodex.lexicon.entry import Entry, Pronunciation
from phonodex.lexicon.pronounce import pronounce

_CHARACTERS_BETWEEN_CHECKS = 2000
_CHILDREN = 8  # each has another process id


class Job(Protocol):
    """A job makes one transaction. It can be pickled, since a guest has a child process write for it."""

    def __call__(self, store: Store, *, check_cancelled: Callable[[], None]) -> int: ...


class Catalogue:
    """Threads may share a catalogue. It follows its folder, so a rebuild is seen by the next snapshot."""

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

    @property
    def language(self) -> str:
        with self.snapshot() as snapshot:
            return snapshot.settings.language

    def upsert(
        self,
        entries: Sequence[Entry],
        check_cancelled: Callable[[], None] = lambda: None,
        *,
        drop_enrolments: bool = False,
    ) -> None:
        """Store all of the entries or none. An entry inherits the enrolments of the one that it replaces."""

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
        language = self.language
        records = pronounced(list(map(with_enrolments, entries, before)), check_cancelled, language)
        with self._locked(check_cancelled) as store:
            current = self.language  # a rebuild may have changed it
            for place, now in enumerate(inherited(store)):
                if now != before[place] or current != language:
                    (records[place],) = pronounced([with_enrolments(entries[place], now)], check_cancelled, current)
            forgotten = [entry.id for entry in entries if drop_enrolments]
            _commit(store, Edit([], records, forgotten=forgotten), check_cancelled)

    def update(
        self, id: str, changed: Callable[[Entry | None], Entry], check_cancelled: Callable[[], None] = lambda: None
    ) -> tuple[Entry | None, Entry]:
        """Replace the entry with this id, or its absence, with no write in between, and return old and new."""
        with self._locked(check_cancelled) as store:
            with store.reading() as txn:
                old = find_entry(txn, store, id)
            new = changed(old)
            _commit(store, Edit([], pronounced([new], language=self.language)), check_cancelled)
        return old, new

    def delete(self, ids: Iterable[str], check_cancelled: Callable[[], None] = lambda: None) -> int:
        edit = Edit(list(ids), [])
        with self._locked(check_cancelled) as store:
            return _commit(store, edit, check_cancelled)

    def edit(self, id: str, amendment: Amendment, check_cancelled: Callable[[], None] = lambda: None) -> Entry:
        """Change what the amendment names, leave the rest of the entry, and return it."""

        def amended(old: Entry | None) -> Entry:
            if old is None:
                raise no_such_entry(id)
            return amendment.applied(old)

        return self.update(id, amended, check_cancelled)[1]

    def revert(self, id: str) -> Entry:
        """Undo the edits to an entry, or its deletion, and return it. Its enrolments stay."""
        with self._locked(lambda: None) as store:
            if store.format < 3:
                raise needs_migration(store, "reverting an entry")
            with store.reading() as txn:
                stored = find_entry(txn, store, id)
                row = original(txn, store, id, stored)
            if row is None:
                by_hand = EntryError(f"{shown(id, 80)} was added by hand, so it has no row to go back to. Remove it.")
                raise by_hand if stored else no_such_entry(id)
            entry = with_enrolments(row, enrolled(stored))
            _commit(store, Edit([], pronounced([entry], language=self.language)), lambda: None)
        return entry

    def transact(self, plan: Callable[[Snapshot], Edit], check_cancelled: Callable[[], None] = lambda: None) -> None:
        """Write the edit that `plan` makes from a snapshot, with no other write in between."""
        with self._locked(check_cancelled) as store:
            with store.reading() as txn:
                edit = plan(Snapshot(store, txn))
            if edit != Edit():
                _commit(store, edit, check_cancelled)

    def configure(
        self,
        *,
        private_fields: Sequence[str] | None = None,
        carriers: Sequence[str] | None = None,
        keep_misses: int | None = None,
    ) -> None:
        """Change the settings that need no rebuild. One that is None stays as it is."""
        given: dict[str, Any] = {"private_fields": private_fields, "carriers": carriers, "keep_misses": keep_misses}

        def plan(snapshot: Snapshot) -> Edit:
            settings = replace(snapshot.settings, **{name: one for name, one in given.items() if one is not None})
            snapshot.check_fields(set(settings.private_fields) - set(snapshot.settings.private_fields))
            misses = [Note("misses", key, None) for key, _ in read_notes(snapshot.txn, snapshot.store, "misses")]
            return Edit(notes=misses[: max(0, len(misses) - settings.keep_misses)], settings=settings)

        self.transact(plan)

    def write(self, job: Job, check_cancelled: Callable[[], None] = lambda: None) -> int:
        """Run a job under the write lock, and return what it returns."""
        with self._locked(check_cancelled) as store:
            return _run(store, job, check_cancelled)

    def check_writable(self) -> None:
        with storage_errors(self.folder):
            if not self._current().writable:
                raise CatalogueError(f"the catalogue {self.folder} is read-only. Nothing was changed.")

    @contextlib.contextmanager
    def _locked(self, check_cancelled: Callable[[], None]) -> Iterator[Store]:
        with storage_errors(self.folder):
            self.check_writable()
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
            reserve_lock_file(path)  # now, since the disk may be full by the time that the copy is needed
            with write_lock(target):
                publish(path, store.format)


def _commit(store: Store, edit: Edit, check_cancelled: Callable[[], None]) -> int:
    return _run(store, functools.partial(commit, edit=edit), check_cancelled)


def _run(store: Store, job: Job, check_cancelled: Callable[[], None]) -> int:
    if not store.guest:
        return job(store, check_cancelled=check_cancelled)
    reserve_lock_file(store.path)  # the store is a guest too if the disk was full, and then it may still be
    # Only a process that LMDB has admitted can write, and it goes by process id. A child has another.
    for _ in range(_CHILDREN):
        with workers.processes(1) as child:
            running = child.submit(_run_if_admitted, store.path, job)
            while not wait([running], 0.1).done:
                check_cancelled()
            if (deleted := running.result()) is not None:
                return deleted
    raise CatalogueError(
        f"other containers use {store.path.parent} with the same process ids as this one. Nothing was changed. "
        "Give them one PID namespace, or write through a server."
    )


def _run_if_admitted(path: Path, job: Job) -> int | None:
    with storage_errors(path.parent):
        store = open_store(path)
        return None if store.guest else job(store, check_cancelled=lambda: None)


def pronounced(
    entries: Sequence[Entry], check_cancelled: Callable[[], None] = lambda: None, language: str = "en"
) -> list[Record]:
    records = []
    for batch in _batches(entries):
        check_cancelled()
        for entry, spoken in zip(batch, pronounce(batch, language), strict=True):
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
