"""Tells what was done by hand from what the source gave, so that a sync can change the one and keep the other.

For each id that differs from its source, the table `originals` holds the source's last row, or nothing if the source
had none. That row is the base of a three-way merge. Enrolments are in no source, so they never count as a difference.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TypeVar

import lmdb
import msgpack

from phonodex.errors import EntryError
from phonodex.index.store.enrolments import enrolled, with_enrolments
from phonodex.index.store.field_cases import built_entries
from phonodex.index.store.lmdb_file import Store, damaged, record_key
from phonodex.index.store.notes import Note, read_notes
from phonodex.index.store.records import entry_to_list, unpack_entry
from phonodex.index.store.snapshot import read_record
from phonodex.lexicon.entry import MAX_ALIASES, MAX_ID_BYTES, MAX_PRONUNCIATIONS, Entry

ORIGINALS = "originals"
Item = TypeVar("Item")


def without_enrolments(entry: Entry | None) -> Entry | None:
    if entry is None or not enrolled(entry):
        return entry
    return replace(entry, pronunciations=tuple(one for one in entry.pronunciations if not one.enrolled))


def original(txn: lmdb.Transaction, store: Store, id: str, stored: Entry | None) -> Entry | None:
    """Return the source's last row for the id, given the entry that is stored under it."""
    key = id.encode(errors="surrogatepass")
    packed = txn.get(key, db=store.notes[ORIGINALS]) if 0 < len(key) <= MAX_ID_BYTES else None
    return without_enrolments(stored) if packed is None else _unpacked(store, packed)


def original_note(id: str, row: Entry | None, stored: Entry | None) -> Note:
    """Return the note which records that the source has `row` where the catalogue is to have `stored`."""
    row = without_enrolments(row)
    if row == without_enrolments(stored):
        return Note(ORIGINALS, id.encode(), None)
    return Note(ORIGINALS, id.encode(), msgpack.packb(entry_to_list(row)) if row else b"")


def originals(txn: lmdb.Transaction, store: Store) -> Iterator[tuple[str, Entry | None]]:
    """Yield each id that was added, changed or deleted by hand, with the source's last row.

    An older format has no such table. Whatever was written to it since its build counts as added by hand.
    """
    for key, packed in read_notes(txn, store, ORIGINALS):
        yield key.decode(), _unpacked(store, packed)
    if store.format < 3 and (built := built_entries(txn, store)) is not None:
        cursor = txn.cursor(store.records)
        for number in cursor.iternext(values=False) if cursor.set_range(record_key(built)) else ():
            yield read_record(txn, store, int.from_bytes(number)).entry.id, None


def _unpacked(store: Store, packed: bytes | memoryview) -> Entry | None:
    try:
        return unpack_entry(packed) if len(packed) else None
    except (ValueError, TypeError, LookupError, EntryError, msgpack.UnpackException):
        raise damaged(store.path.parent, "its record of what was done by hand cannot be read") from None


def merged(base: Entry | None, stored: Entry | None, row: Entry | None) -> Entry | None:
    """Return what is to be stored when the source's row goes from `base` to `row`. None stands for no entry.

    A change by hand stands until the source changes that same thing.
    """
    if row is None:
        return stored if base is None else None
    if stored is None:
        return None if base and base.text == row.text else row  # with another text, the id is someone else's
    mine = without_enrolments(stored) or stored
    if base is None:  # the source takes over an entry that was added by hand, and wins wherever it has a value
        base = Entry(mine.text, id=row.id, weight=row.weight if row.weight == 1 else mine.weight)
    fields = {
        name: value
        for name in {**row.fields, **mine.fields}
        if (value := _chosen(base.fields.get(name), mine.fields.get(name), row.fields.get(name))) is not None
    }
    entry = Entry(
        _chosen(base.text, mine.text, row.text),
        id=row.id,
        weight=_chosen(base.weight, mine.weight, row.weight),
        aliases=_merged_list(base.aliases, mine.aliases, row.aliases, MAX_ALIASES),
        pronunciations=_merged_list(base.pronunciations, mine.pronunciations, row.pronunciations, MAX_PRONUNCIATIONS),
        fields=fields,
    )
    return with_enrolments(entry, enrolled(stored))


def overrules(base: Entry | None, stored: Entry | None, row: Entry | None) -> bool:
    """Return whether `merged` gives up something that was done by hand, or an enrolment."""
    if stored is None:
        return bool(base and row and row.text != base.text)
    if row is None:
        return base is not None and stored != base
    parts: list[tuple[object, object, object]] = [(base.text if base else None, stored.text, row.text)]
    parts.append((base.weight if base else 1.0, stored.weight, row.weight))
    earlier = base.fields if base else {}
    parts += [(earlier.get(name), stored.fields.get(name), row.fields.get(name)) for name in {*earlier, *row.fields}]
    return any(len({was, mine, theirs}) == 3 for was, mine, theirs in parts)


def _chosen(base: Item, mine: Item, theirs: Item) -> Item:
    return mine if theirs == base else theirs


def _merged_list(base: Sequence[Item], mine: Sequence[Item], theirs: Sequence[Item], most: int) -> Sequence[Item]:
    if mine == base:
        return theirs
    added = [one for one in mine if one not in base and one not in theirs]
    return [*(one for one in theirs if one in mine or one not in base), *added][:most]
