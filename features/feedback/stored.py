"""Lessons as they are stored, and the edit that keeps an entry's pronunciations in step with them.

A lesson in use is some enrolled pronunciations of its entry, so no search reads these notes.
"""

import zlib
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import UTC, datetime
from typing import NamedTuple

import msgpack

from phonodex.features.feedback.results import Lesson
from phonodex.index.store.catalogue import pronounced
from phonodex.index.store.lmdb_file import damaged
from phonodex.index.store.notes import Note, note_key, read_notes, split_key
from phonodex.index.store.snapshot import Snapshot
from phonodex.index.store.writes import Edit
from phonodex.lexicon.entry import MAX_PRONUNCIATIONS, Entry, Pronunciation

LESSONS, CONFIRMATIONS = "lessons", "confirmations"


class Call(NamedTuple):
    call: str  # as its state names it
    sound: bytes  # the phone scores of the name's own part, packed as in a state


class StoredLesson(NamedTuple):
    id: str
    serial: int
    text: str  # of the entry, when the lesson began
    calls: int = 0
    updated_s: float = 0.0
    phones: str = ""
    reason: str = ""  # why it is withheld
    is_used: bool = False
    added: Sequence[str] = ()  # the pronunciations that it gave its entry

    @property
    def name(self) -> str:
        return f"{self.serial:012x}"

    def public(self, text: str) -> Lesson:
        return Lesson(
            lesson=self.name,
            id=self.id,
            text=text,
            status="used" if self.is_used else "withheld" if self.reason else "waiting",
            calls=self.calls,
            phones=self.phones,
            updated=datetime.fromtimestamp(self.updated_s, UTC).isoformat(timespec="seconds"),
            reason=self.reason,
        )


def read_lessons(snapshot: Snapshot, id: str | None = None) -> Iterator[StoredLesson]:
    for key, value in read_notes(snapshot.txn, snapshot.store, LESSONS, id):
        try:
            yield StoredLesson(*split_key(key), *msgpack.unpackb(value))
        except (ValueError, TypeError, msgpack.UnpackException):
            raise damaged(snapshot.store.path.parent, "a lesson cannot be read") from None


def read_calls(snapshot: Snapshot, id: str) -> dict[int, list[Call]]:
    """Return the calls of each of an entry's lessons, by the lesson's serial number."""
    try:
        return {
            split_key(key)[1]: [Call(*one) for one in msgpack.unpackb(zlib.decompress(value))]
            for key, value in read_notes(snapshot.txn, snapshot.store, CONFIRMATIONS, id)
        }
    except (ValueError, TypeError, zlib.error, msgpack.UnpackException):
        raise damaged(snapshot.store.path.parent, "the calls of a lesson cannot be read") from None


def without(entry: Entry, lessons: Sequence[StoredLesson]) -> Entry:
    """Return the entry without the pronunciations that these lessons gave it."""
    added = {phones for lesson in lessons for phones in lesson.added}
    own = [one for one in entry.pronunciations if not (one.enrolled and one.phones in added)]
    return replace(entry, pronunciations=tuple(own))


def written(
    entry: Entry, lesson: StoredLesson, calls: Sequence[Call], baseforms: Sequence[Pronunciation]
) -> tuple[StoredLesson, Edit]:
    """Return the lesson, and the edit that stores it with these baseforms in place of those that it had."""
    before = without(entry, [lesson])
    taken = {one.phones for one in before.pronunciations if one.enrolled}
    new = [one for one in baseforms if one.phones not in taken][: MAX_PRONUNCIATIONS - len(before.pronunciations)]
    lesson = lesson._replace(is_used=bool(baseforms), added=[one.phones for one in new])
    key = note_key(lesson.id, lesson.serial)
    notes = [
        Note(LESSONS, key, msgpack.packb(lesson[2:])),
        Note(CONFIRMATIONS, key, zlib.compress(msgpack.packb(calls))),
    ]
    return lesson, _edit(entry, replace(before, pronunciations=(*before.pronunciations, *new)), notes)


def removed(entry: Entry, lesson: StoredLesson) -> Edit:
    key = note_key(lesson.id, lesson.serial)
    return _edit(entry, without(entry, [lesson]), [Note(LESSONS, key, None), Note(CONFIRMATIONS, key, None)])


def _edit(old: Entry, new: Entry, notes: list[Note]) -> Edit:
    return Edit(records=[] if new == old else pronounced([new]), notes=notes)
