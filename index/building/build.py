"""Bulk building: a stream of rows becomes a new catalogue, which replaces the old one only when it is whole."""

import contextlib
import itertools
import json
import shutil
from array import array
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple, Unpack

import msgpack

from phonodex.errors import EntryError
from phonodex.formats.catalogues.json_form import entry_to_json
from phonodex.formats.rows import BadRow, Row
from phonodex.index import workers as pools
from phonodex.index.building.chunks import Finished, compile_chunk, read_chunk
from phonodex.index.building.loader import Loader
from phonodex.index.building.predecessor import Predecessor
from phonodex.index.building.settling import Choices, chosen, confirmed, settled
from phonodex.index.store.catalogue import Catalogue
from phonodex.index.store.folder import UNFINISHED, flush, is_catalogue, publish, replacement, write_lock
from phonodex.index.store.lmdb_file import Totals, storage_errors
from phonodex.index.store.records import entry_to_list, unpack_entry
from phonodex.index.store.settings import Settings
from phonodex.index.store.values import unreadable_values
from phonodex.index.store.writes import Edit, commit
from phonodex.lexicon.entry import Entry
from phonodex.lexicon.pronounce import unsayable_aliases

CHUNK_ENTRIES = 10_000
CHUNK_BYTES = 4 << 20


class Source(NamedTuple):
    name: str
    rows: Iterable[Row | BadRow]
    unit: str = "line"

    def place(self, line: int) -> str:
        return f"{self.name}, {self.unit} {line}"


class Revision(NamedTuple):
    """A revision is how a migration changes the entries, and the source's rows that are kept for work by hand."""

    entries: Callable[[Iterator[Entry]], Iterator[Entry]] = lambda stored: stored
    row: Callable[[str, Entry | None], Entry | None] = lambda id, earlier: earlier


_UNREVISED = Revision()


class Problem(NamedTuple):
    place: str  # "contacts.csv, line 212"
    reason: str
    row: str


def refuse(problem: Problem) -> None:
    raise EntryError(f"{problem.place}: {problem.reason}")


class Observer(NamedTuple):
    bad_row: Callable[[Problem], None] = refuse  # if it returns, the row is skipped
    warning: Callable[[Problem], None] = lambda problem: None  # the entry is indexed all the same
    progress: Callable[[int], object] = lambda entries: None


def build(
    sources: Iterable[Source] | None,
    folder: Path,
    observer: Observer,
    *,
    processes: int | None = None,
    scheduler: str | None = None,
    allow_empty: bool = True,
    drop_enrolments: bool = False,
    revision: Revision = _UNREVISED,
    **choices: Unpack[Choices],
) -> Totals:
    """Build a catalogue from the sources, or with None for them, from its own entries. That is a migration.

    A migration keeps the record of what was done by hand, and an entry that cannot be said now stays as it is.
    """
    chosen(Settings(), choices)  # a bad choice is refused before anything is read
    scratch, old = folder / UNFINISHED, Predecessor(folder, drop_enrolments=drop_enrolments)
    migrating = sources is None
    if sources is None:
        with Catalogue(folder).snapshot():
            pass  # a missing or damaged one is refused here
        sources = [Source(str(folder), itertools.starmap(Row, enumerate(revision.entries(old.entries()), 1)), "entry")]
    with contextlib.ExitStack() as stack:
        path = None
        if is_catalogue(folder):
            path = stack.enter_context(replacement(folder))
            with storage_errors(folder):
                scratch.mkdir(exist_ok=True)  # it tells writers that a build is under way
            stack.callback(_remove_if_empty, scratch)
            old.read()
        intake = _Intake(observer, old.with_inherited_enrolments)
        chunks = intake.chunks(sources)
        # A fault near the top of a file is met here, before any folder is made.
        first = list(itertools.islice(chunks, 2))
        if not first and not allow_empty:
            raise EntryError("there is no entry to index. Nothing was changed.")
        sample = (unpack_entry(entry) for chunk in first for entry in chunk)
        settings = settled(chosen(old.settings, choices), sample)
        intake.check_values(settings, first)
        path = path or stack.enter_context(replacement(folder))
        workers = stack.enter_context(_workers(len(first) > 1, processes, scheduler))
        with storage_errors(folder):
            done = Finished(scratch)
            loader = stack.enter_context(contextlib.closing(Loader(path, scratch, settings)))

        def start(entries: list[bytes]) -> tuple[tuple[list[bytes], Path], Any]:
            packed = b"".join(entries)
            kept = done.path(repr(replace(settings, source={})).encode() + packed)
            if kept.exists():
                return (entries, kept), pools.finished(kept.read_bytes())
            return (entries, kept), workers.submit(compile_chunk, packed, settings)

        number = 0
        for (entries, kept), compiled in pools.in_order(map(start, itertools.chain(first, chunks)), workers):
            chunk = read_chunk(compiled)
            with storage_errors(folder):
                done.keep(kept, compiled)
                loader.add(chunk)
            for entry, record in zip(entries, chunk.records, strict=True):
                if isinstance(record, str):
                    intake.unsayable(number, entry, record)
                number += 1
            observer.progress(len(entries))
        with storage_errors(folder):
            totals = loader.finish(intake.indexed())
        if not totals.entries and not allow_empty:
            raise EntryError("no row could be indexed. Nothing was changed.")
        if totals.entries:
            settings = confirmed(settings, choices, loader.store)
        with storage_errors(folder):
            flush(path)  # before writers are made to wait
            with write_lock(folder):
                shutil.rmtree(scratch, ignore_errors=True)
                written = old.changes(loader.store, intake.unsayable_ids if migrating else [])
                if written.deleted or written.records:
                    commit(loader.store, written._replace(by_hand=not migrating))
                inherited = old.inherited(loader.store, settings, written, revision.row if migrating else None)
                if inherited != Edit(settings=loader.settings):
                    commit(loader.store, inherited)
                with loader.store.reading() as txn:
                    totals = loader.store.read_totals(txn)
                loader.close()
                publish(path)
        old.report_lost(intake.indexed(), written)
    return totals


def _remove_if_empty(folder: Path) -> None:
    with contextlib.suppress(OSError):
        folder.rmdir()


def _workers(large: bool, processes: int | None, scheduler: str | None) -> contextlib.AbstractContextManager[Any]:
    if scheduler:
        return pools.cluster(scheduler)
    if large and (count := processes or pools.cores()) > 1:
        return pools.processes(count)
    return contextlib.nullcontext(pools.THIS_THREAD)


class _Intake:
    """The intake numbers the entries as they come, and remembers just enough of each to report it later."""

    def __init__(self, observer: Observer, completed: Callable[[Entry], Entry]) -> None:
        self._observer, self._completed, self._settings = observer, completed, Settings()
        self._numbers: dict[bytes, int] = {}
        self.unsayable_ids: list[str] = []
        self._lines, self._contents = array("q"), array("q")
        self._sources: list[tuple[int, Source]] = []  # each with its first number

    def check_values(self, settings: Settings, chunks: list[list[bytes]]) -> None:
        """Warn of values that are not of their kind: in the chunks that were read before it was known, and from now."""
        self._settings = settings
        for number, packed in enumerate(itertools.chain(*chunks) if settings.kinds else ()):
            for reason in unreadable_values(unpack_entry(packed), settings):
                self._observer.warning(Problem(self._place_of(number), reason, ""))

    def chunks(self, sources: Iterable[Source]) -> Iterator[list[bytes]]:
        chunk, size = [], 0
        for entry in self._entries(sources):
            chunk.append(entry)
            size += len(entry)
            if len(chunk) == CHUNK_ENTRIES or size > CHUNK_BYTES:
                yield chunk
                chunk, size = [], 0
        if chunk:
            yield chunk

    def _entries(self, sources: Iterable[Source]) -> Iterator[bytes]:
        pack = msgpack.Packer().pack
        for source in sources:
            self._sources.append((len(self._lines), source))
            for row in source.rows:
                if isinstance(row, BadRow):
                    self._observer.bad_row(Problem(source.place(row.line), row.reason, row.raw))
                    continue
                packed = pack(entry_to_list(self._completed(row.entry)))
                number = self._numbers.setdefault(row.entry.id.encode(), len(self._lines))
                if number < len(self._lines):
                    is_same = self._contents[number] == hash(packed)
                    duplicate_id(
                        self._observer, source.place(row.line), packed, self._place_of(number), is_same=is_same
                    )
                    continue
                for doubt in doubts(row.entry, self._settings):
                    self._observer.warning(Problem(source.place(row.line), doubt, ""))
                self._lines.append(row.line)
                self._contents.append(hash(packed))
                yield packed

    def unsayable(self, number: int, packed: bytes, reason: str) -> None:
        entry = unpack_entry(packed)
        self.unsayable_ids.append(entry.id)
        self._observer.bad_row(Problem(self._place_of(number), reason, entry_as_json(entry)))

    def indexed(self) -> dict[bytes, int]:
        for id in self.unsayable_ids:
            self._numbers.pop(id.encode(), None)
        return self._numbers

    def _place_of(self, number: int) -> str:
        source = next(source for first, source in reversed(self._sources) if first <= number)
        return source.place(self._lines[number])


def doubts(entry: Entry, settings: Settings) -> list[str]:
    """Return a warning for each alias or value by which the entry will not be found."""
    unsaid = [f"an alias is left unsaid: {reason}" for reason in unsayable_aliases(entry)]
    return [*unsaid, *unreadable_values(entry, settings)]


def duplicate_id(observer: Observer, place: str, packed: bytes, first_place: str, *, is_same: bool) -> None:
    """Report a row whose id an earlier row has."""
    entry = unpack_entry(packed)
    reason = f'duplicate id "{entry.id}", first used at {first_place}'
    if is_same:
        observer.warning(Problem(place, f"{reason}. The rows are the same, so one is kept.", entry_as_json(entry)))
    else:
        way_out = "Give each entry an id of its own; with none, its text is its id."
        observer.bad_row(Problem(place, f"{reason}. {way_out}", entry_as_json(entry)))


def entry_as_json(entry: Entry) -> str:
    return json.dumps(entry_to_json(entry), ensure_ascii=False)
