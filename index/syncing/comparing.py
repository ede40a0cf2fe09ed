"""Finds the ids whose rows the source has added, changed or dropped since it was last read.

A row is compared with the source's previous row and not with the entry, so writes by hand during the comparison do
not alter what is found. That lets it take a short snapshot for each batch, and hold none while the source is slow.
"""

import contextlib
import itertools
import re
from collections.abc import Callable, Iterable, Iterator, Sequence

import msgpack
import numpy as np

from phonodex.errors import CatalogueError
from phonodex.formats.rows import BadRow, Row
from phonodex.index.building.build import Observer, Problem, Source, duplicate_id
from phonodex.index.store.catalogue import Catalogue
from phonodex.index.store.field_cases import folded
from phonodex.index.store.hand_work import ORIGINALS, original, without_enrolments
from phonodex.index.store.lmdb_file import record_key
from phonodex.index.store.notes import read_notes
from phonodex.index.store.records import entry_to_list
from phonodex.index.store.snapshot import Snapshot
from phonodex.index.syncing.spool import BATCH, Spool, unpacked_row
from phonodex.lexicon.entry import Entry

_CELL_ENDS = re.compile(r'[,;\t|"\r\n:{}\[\]]')


class Comparison:
    """A comparison fills a spool. Beyond that, it needs one byte for each entry."""

    def __init__(
        self, catalogue: Catalogue, spool: Spool, observer: Observer, check_cancelled: Callable[[], None]
    ) -> None:
        self._catalogue, self._spool, self._observer = catalogue, spool, observer
        self._check_cancelled = check_cancelled
        self._pack = msgpack.Packer().pack
        self.rows = 0  # with distinct ids
        self.sample: list[Entry] = []  # the first rows
        self._field_names: set[str] = set()
        with catalogue.snapshot() as snapshot:
            self._path = snapshot.store.path
            self._seen = bytearray(snapshot.totals.next_number)  # by entry number
            spool.note_by_hand(id for id, _ in read_notes(snapshot.txn, snapshot.store, ORIGINALS))

    def run(self, sources: Iterable[Source]) -> None:
        for source in sources:
            rows = iter(source.rows)
            while batch := list(itertools.islice(rows, BATCH)):
                with self.snapshot() as snapshot:
                    self._compare(snapshot, source, batch)
                self.sample = self.sample or [row.entry for row in batch if isinstance(row, Row)]
                self._observer.progress(len(batch))
        absent = self._ids_not_met()
        while some := list(itertools.islice(absent, BATCH)):
            with self.snapshot() as snapshot:
                for id in some:
                    self._note_absence(snapshot, id)

    def field_names(self) -> dict[str, str]:
        """Return the names of the fields that the source's rows have, by their folded forms."""
        return {folded(name): name for name in sorted(self._field_names)}

    @contextlib.contextmanager
    def snapshot(self) -> Iterator[Snapshot]:
        self._check_cancelled()
        with self._catalogue.snapshot() as snapshot:
            if snapshot.store.path.name != self._path.name:  # only a dry run holds no lock against that
                raise CatalogueError(f"{self._catalogue.folder} was rebuilt while it was being compared. Try again.")
            yield snapshot

    def _compare(self, snapshot: Snapshot, source: Source, batch: Sequence[Row | BadRow]) -> None:
        store, seen, pack = snapshot.store, self._seen, self._pack
        # A cursor that is already near its key skips the walk from the root, and most sources keep their order.
        number_of, record_of = snapshot.txn.cursor(store.ids).get, snapshot.txn.cursor(store.records).get
        original_of = snapshot.txn.cursor(store.notes[ORIGINALS]).get
        for row in batch:
            if isinstance(row, BadRow):
                self._observer.bad_row(Problem(source.place(row.line), row.reason, row.raw))
                self._spool.note_bad_cells(map(str.strip, _CELL_ENDS.split(row.raw)))
                continue
            entry, was_seen = row.entry, False
            self._field_names.update(entry.fields)
            id, packed = entry.id.encode(), pack(entry_to_list(entry))
            if (key := number_of(id)) and (number := int.from_bytes(key)) < len(seen):
                was_seen, seen[number] = bool(seen[number]), True
                # A record is the same list with one more item, so most rows are settled without unpacking it.
                is_same = bytes(record_of(key) or b"").startswith(packed[1:], 1)
                if is_same and not was_seen and original_of(id) is None:
                    self.rows += 1
                    continue
            base = original(snapshot.txn, store, entry.id, snapshot.entry(entry.id))
            differs, place = without_enrolments(entry) != base, source.place(row.line)
            if earlier := self._spool.find(id):
                duplicate_id(self._observer, place, packed, earlier[1], is_same=unpacked_row(earlier[0]) == entry)
            elif was_seen:
                duplicate_id(self._observer, place, packed, f"an earlier {source.unit}", is_same=not differs)
            else:
                self.rows += 1
                self._spool.add(id, packed, place, differs=differs)

    def _ids_not_met(self) -> Iterator[str]:
        """Yield the entries that no row named, and every id with work by hand, which may have no entry."""
        for start in range(0, len(self._seen), 64 * BATCH):
            unseen = start + np.flatnonzero(np.frombuffer(self._seen, np.uint8)[start : start + 64 * BATCH] == 0)
            for first in range(0, len(unseen), BATCH):
                with self.snapshot() as snapshot:
                    txn, records = snapshot.txn, snapshot.store.records
                    alive = [
                        one for one in unseen[first : first + BATCH].tolist() if txn.get(record_key(one), db=records)
                    ]
                    ids = [snapshot.record(number).entry.id for number in alive]
                yield from ids
        yield from map(bytes.decode, self._spool.by_hand())

    def _note_absence(self, snapshot: Snapshot, id: str) -> None:
        base = original(snapshot.txn, snapshot.store, id, snapshot.entry(id))
        if base is not None and not self._spool.find(id.encode()):
            # A row that could not be read has no id, and its entry must not be taken for one that the source dropped.
            self._spool.add(id.encode(), None, "", differs=not self._spool.is_in_bad_row(id))
