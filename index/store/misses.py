"""The latest requests that found no match, which a catalogue keeps only if its operator has asked for that."""

import itertools
from collections.abc import Collection, Mapping
from typing import Any

import msgpack

from phonodex.index.store.catalogue import Catalogue
from phonodex.index.store.notes import Note, read_notes
from phonodex.index.store.snapshot import Snapshot
from phonodex.index.store.writes import Edit

MAX_MISS_BYTES = 32_768
_TABLE = "misses"


def keep_miss(catalogue: Catalogue, miss: Mapping[str, Any]) -> None:
    """Store a miss and drop the oldest beyond the catalogue's limit. One over MAX_MISS_BYTES is not stored."""
    packed = msgpack.packb(miss, unicode_errors="replace")

    def plan(snapshot: Snapshot) -> Edit:
        if not (limit := snapshot.settings.keep_misses):
            return Edit()
        excess = max(0, snapshot.txn.stat(snapshot.store.notes[_TABLE])["entries"] + 1 - limit)
        oldest = itertools.islice(read_notes(snapshot.txn, snapshot.store, _TABLE), excess)
        cursor = snapshot.txn.cursor(snapshot.store.notes[_TABLE])
        # The transaction's number keeps a forgotten miss's serial from being used again; a rebuild resets it.
        serial = max(snapshot.txn.id(), int.from_bytes(cursor.key()) + 1 if cursor.last() else 0)
        return Edit(notes=[*(Note(_TABLE, key, None) for key, _ in oldest), Note(_TABLE, serial.to_bytes(8), packed)])

    with catalogue.snapshot() as snapshot:
        wanted = snapshot.settings.keep_misses and snapshot.store.writable
    if wanted and len(packed) <= MAX_MISS_BYTES:
        catalogue.transact(plan)


def recent_misses(catalogue: Catalogue) -> list[tuple[int, dict[str, Any]]]:
    """Return the stored misses, latest first, each with its serial number."""
    with catalogue.snapshot() as snapshot:
        notes = list(read_notes(snapshot.txn, snapshot.store, _TABLE))
    return [(int.from_bytes(key), msgpack.unpackb(packed)) for key, packed in reversed(notes)]


def forget_misses(catalogue: Catalogue, serials: Collection[int] | None = None) -> None:
    """Delete the misses with these serial numbers, or all of them."""

    def plan(snapshot: Snapshot) -> Edit:
        keys = (key for key, _ in read_notes(snapshot.txn, snapshot.store, _TABLE))
        return Edit(
            notes=[Note(_TABLE, key, None) for key in keys if serials is None or int.from_bytes(key) in serials]
        )

    catalogue.transact(plan)
