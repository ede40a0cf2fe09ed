"""The catalogue that a build replaces, and what the new one inherits: settings, enrolments, notes and late writes.

An entry's number is never used again, so the numbers tell what was written and deleted since the build began, even
by an older release. Only the id of an entry that both came and went meanwhile has to be noted by its writer.
"""

import itertools
import logging
from array import array
from collections import Counter
from collections.abc import Callable, Container, Iterable, Iterator
from pathlib import Path
from typing import Any

import msgpack
import numpy as np

from phonodex.errors import CatalogueError, EntryError
from phonodex.index.building.settling import with_live_changes
from phonodex.index.store.catalogue import Catalogue, pronounced
from phonodex.index.store.enrolments import enrolled, with_enrolments
from phonodex.index.store.folder import is_catalogue
from phonodex.index.store.hand_work import merged, original_note, originals
from phonodex.index.store.lmdb_file import Damaged, Store, record_key
from phonodex.index.store.notes import OF_ENTRIES, Note, read_notes, split_key
from phonodex.index.store.records import entry_from_list, entry_to_list, unpack_entry
from phonodex.index.store.sets import DELETED, read_set
from phonodex.index.store.settings import Settings, read_settings
from phonodex.index.store.snapshot import Snapshot, find_entry, number_of
from phonodex.index.store.writes import GONE, Edit
from phonodex.lexicon.entry import Entry, Pronunciation

_PAGE_ENTRIES = 1000
_log = logging.getLogger("phonodex")


class Predecessor:
    def __init__(self, folder: Path, *, drop_enrolments: bool) -> None:
        self._folder, self._drop_enrolments = folder, drop_enrolments
        self.settings = Settings()
        self._dropped: Counter[str] = Counter()  # what was done by hand and the new catalogue lacks, by kind
        self._readable = True
        self._next_number = 0
        # Of each entry at the start. Arrays, since there may be many millions.
        self._numbers, self._digests, self._id_edges, self._ids = array("I"), array("q"), array("Q", [0]), bytearray()
        self._enrolled: dict[str, bytes] = {}  # their records

    def read(self) -> None:
        """Note what the catalogue holds. Call it under the build lock, before the first row of the source is read."""
        self._readable = False
        try:
            with Catalogue(self._folder).snapshot() as snapshot:
                self._next_number, self._readable = snapshot.totals.next_number, True
                self.settings = snapshot.settings
                self._note_entries(snapshot)
        except CatalogueError as error:
            if not isinstance(error, Damaged) and not self._drop_enrolments:
                raise
            _log.warning("The old %s cannot be read whole, so its enrolments and settings may be lost.", self._folder)

    def _note_entries(self, snapshot: Snapshot) -> None:
        unreadable = 0
        for key, packed in snapshot.txn.cursor(snapshot.store.records):
            try:
                stored = msgpack.unpackb(packed)
                id, digest = stored[1] or stored[0], _digest(stored)
                if any(own[2] for own in stored[4]) and enrolled(entry_from_list(stored)):
                    self._enrolled[id] = bytes(packed)
                self._ids += id.encode()
            except (ValueError, TypeError, LookupError, AttributeError, EntryError, msgpack.UnpackException):
                unreadable += 1
                continue
            self._numbers.append(int.from_bytes(key))
            self._digests.append(digest)
            self._id_edges.append(len(self._ids))
        if unreadable:
            _log.warning("Damaged entries in the old %s, whose enrolments are lost: %d.", self._folder, unreadable)

    def entries(self) -> Iterator[Entry]:
        """Yield the entries that were there at the start, unless they have been written since."""
        catalogue, start = Catalogue(self._folder), 0
        while True:
            with catalogue.snapshot() as snapshot:
                numbers = itertools.takewhile(lambda number: number < self._next_number, _numbers(snapshot, start))
                page = {number: snapshot.record(number).entry for number in itertools.islice(numbers, _PAGE_ENTRIES)}
            if not page:
                return
            yield from page.values()
            start = max(page) + 1

    def with_inherited_enrolments(self, entry: Entry) -> Entry:
        return entry if self._drop_enrolments else with_enrolments(entry, self._enrolments(entry.id))

    def _enrolments(self, id: str) -> list[Pronunciation]:
        packed = self._enrolled.get(id)
        return enrolled(unpack_entry(packed)) if packed else []

    def changes(self, new: Store, unchanged: Iterable[str]) -> Edit:
        """Return the writes since the start, and the records of `unchanged`. Call it under the write lock."""
        if not self._readable or not is_catalogue(self._folder):
            return Edit([], [])
        with Catalogue(self._folder).snapshot() as old, new.reading() as txn:
            language = read_settings(txn, new).language
            deleted = read_set(old.txn, old.store.sets, DELETED)
            places = np.flatnonzero(np.isin(np.asarray(self._numbers), deleted)).tolist()
            gone = {self._ids[self._id_edges[at] : self._id_edges[at + 1]].decode(): self._digests[at] for at in places}
            records = [old.record(number) for id in unchanged if (number := old.number_of(id)) is not None]
            for record in map(old.record, _numbers(old, self._next_number)):
                id, learnt = record.entry.id, enrolled(record.entry)
                only_enrolled = gone.pop(id, None) == _digest(entry_to_list(record.entry))
                # An enrolment must not bring back the old text and fields of a row that the source has changed.
                if only_enrolled and learnt and learnt != self._enrolments(id) and (row := find_entry(txn, new, id)):
                    (record,) = pronounced([with_enrolments(row, learnt)], language=language)
                records.append(record)
            if language != old.settings.language:
                records = pronounced([record.entry for record in records], language=language)
            return Edit([*gone, *self._came_and_went(old)], records)

    def inherited(
        self, new: Store, settings: Settings, written: Edit, revised: Callable[[str, Entry | None], Entry | None] | None
    ) -> Edit:
        """Return the notes and settings that `new` inherits. Call it under the write lock, once `new` is whole.

        Only a migration inherits the record of work by hand, with the source's rows as `revised` gives them.
        """
        if not self._readable or not is_catalogue(self._folder):
            return Edit(settings=settings)
        notes, late = [], {*written.deleted, *(record.entry.id for record in written.records)}
        with Catalogue(self._folder).snapshot() as old, new.reading() as txn:
            settings = with_live_changes(settings, self.settings, old.settings)
            try:
                notes += [Note("misses", *pair) for pair in read_notes(old.txn, old.store, "misses")]
                for table in () if self._drop_enrolments else OF_ENTRIES:
                    for key, value in read_notes(old.txn, old.store, table):
                        if number_of(txn, new, split_key(key)[0]) is not None:
                            notes.append(Note(table, key, value))
                for id, row in originals(old.txn, old.store):
                    if revised:  # an entry that was written meanwhile has missed the revision
                        notes.append(
                            original_note(id, row if id in late else revised(id, row), find_entry(txn, new, id))
                        )
                    else:
                        self._dropped += _dropped(row, old.entry(id), find_entry(txn, new, id))
            except (Damaged, UnicodeError):
                _log.warning("The old %s is damaged, so not all that was done by hand can be read.", self._folder)
        return Edit(notes=notes, settings=settings)

    def _came_and_went(self, old: Snapshot) -> Iterator[str]:
        cursor = old.txn.cursor(old.store.meta)
        for key, number in cursor if cursor.set_range(GONE) else ():
            if key[: len(GONE)] == GONE and int.from_bytes(number) >= self._next_number:
                yield bytes(key[len(GONE) :]).decode()  # if it came once more, its record follows

    def report_lost(self, ids: Container[bytes], written: Edit) -> None:
        settled = {*written.deleted, *(record.entry.id for record in written.records)}
        lost = [id for id in self._enrolled if id.encode() not in ids and id not in settled]
        if lost and not self._drop_enrolments:
            _log.warning("Entries with enrolments that the source lacks are gone: %d, such as %r.", len(lost), lost[0])
        if self._dropped:
            counts = ", ".join(f"{what} {count:,}" for what, count in self._dropped.items())
            _log.warning("Work done by hand was dropped: %s. `phonodex sync` would have kept it.", counts)


def _dropped(row: Entry | None, old: Entry | None, new: Entry | None) -> Counter[str]:
    """Count what `new` lacks of the work by hand that made `old` from the source's `row`."""
    if old is None or new is None:
        return Counter({"added entries": bool(old and not row), "deletions": bool(new)})
    kept = merged(row, old, new) or new
    changes = [kept.text != new.text, kept.weight != new.weight, *(one not in kept.aliases for one in new.aliases)]
    changes += [one not in kept.pronunciations for one in new.pronunciations]
    changes += [kept.fields.get(name) != new.fields.get(name) for name in {*kept.fields, *new.fields}]
    return Counter(
        {
            "aliases": sum(one not in new.aliases for one in kept.aliases),
            "pronunciations": sum(one not in new.pronunciations and not one.enrolled for one in kept.pronunciations),
            "other edits": sum(changes),
        }
    )


def _numbers(snapshot: Snapshot, start: int) -> Iterator[int]:
    cursor = snapshot.txn.cursor(snapshot.store.records)
    return map(int.from_bytes, cursor.iternext(values=False) if cursor.set_range(record_key(start)) else ())


def _digest(stored: list[Any]) -> int:
    """Return a hash of all of a stored entry but its enrolments."""
    text, id, weight, aliases, own, fields = stored[:6]
    return hash((text, id, weight, *aliases, *[(one[0], one[1]) for one in own if not one[2]], *fields.items()))
