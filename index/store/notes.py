"""Notes: what a catalogue has gathered in use and no search reads. They are stored from format 3, and outlive rebuilds.

A note of the tables in OF_ENTRIES belongs to one entry, and is removed with it. The feature that writes a table
chooses what its values hold.
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import lmdb

from phonodex.index.store.lmdb_file import Store

OF_ENTRIES = ("lessons", "confirmations")
_SERIAL_BYTES = 8


class Note(NamedTuple):
    table: str
    key: bytes
    value: bytes | None  # None deletes the note


def note_key(id: str, serial: int) -> bytes:
    """Return the key of an entry's note. `serial` is any 64-bit number that tells its notes apart."""
    return id.encode() + b"\0" + serial.to_bytes(_SERIAL_BYTES)


def split_key(key: bytes) -> tuple[str, int]:
    """Return the id and the serial number from which `note_key` made the key."""
    return key[: -_SERIAL_BYTES - 1].decode(), int.from_bytes(key[-_SERIAL_BYTES:])


def read_notes(txn: lmdb.Transaction, store: Store, table: str, id: str | None = None) -> Iterator[tuple[bytes, bytes]]:
    """Yield the keys and values of a table in key order, or only those of one entry."""
    if table not in store.notes:
        return
    prefix, cursor = b"" if id is None else id.encode() + b"\0", txn.cursor(store.notes[table])
    for key, value in cursor if cursor.set_range(prefix) else ():
        if key[: len(prefix)] != prefix:
            return
        if id is None or len(key) == len(prefix) + _SERIAL_BYTES:
            yield bytes(key), bytes(value)


def write_notes(txn: lmdb.Transaction, store: Store, notes: Iterable[Note]) -> None:
    for table, key, value in notes:
        if value is None:
            txn.delete(key, db=store.notes[table])
        else:
            txn.put(key, value, db=store.notes[table])


def forget(txn: lmdb.Transaction, store: Store, id: str) -> None:
    """Delete the notes of one entry."""
    notes = [Note(table, key, None) for table in OF_ENTRIES for key, _ in read_notes(txn, store, table, id)]
    write_notes(txn, store, notes)
