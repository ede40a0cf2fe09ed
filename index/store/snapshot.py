"""A catalogue as it stood at one moment. A search holds one from start to end, whatever is written meanwhile."""

import contextlib
import struct
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import NamedTuple, TypeVar

import lmdb
import msgpack
import numpy as np
from numpy.typing import NDArray

from phonodex.errors import EntryError, UsageError
from phonodex.index.store.blocks import (
    AT_END,
    AT_OWNERS,
    AT_WEIGHTS,
    MAX_ROWS,
    ROWS,
    Postings,
    Rows,
    block_layout,
    read_block,
)
from phonodex.index.store.field_cases import FieldCases, former_field_key
from phonodex.index.store.lmdb_file import Store, Totals, damaged, record_key
from phonodex.index.store.records import WEIGHT_STEPS, Record, unpack_entry, unpack_record
from phonodex.index.store.sets import DELETED, Numbers, as_bits, read_set
from phonodex.index.store.settings import Settings, read_settings
from phonodex.index.store.words import Words
from phonodex.lexicon.entry import MAX_ID_BYTES, Entry

Where = Mapping[str, str | Sequence[str]]
Read = TypeVar("Read")
_FIELDS_SHOWN = 12


class Selection(NamedTuple):
    """A selection is the entries that a search may return: those whose bit equals `wanted`."""

    bits: NDArray[np.uint8]
    wanted: bool
    size: int
    numbers: Numbers | None  # under a filter, the entries themselves

    def allows(self, owners: NDArray[np.uint32]) -> NDArray[np.bool_]:
        return (self.bits[owners >> 3] >> (owners & 7) & 1) == self.wanted


@dataclass(frozen=True)
class _Derived:
    """This is worked out once for each transaction. Its addresses hold while any snapshot of that one is open."""

    transaction: int
    totals: Totals
    block_table: NDArray[np.int64]
    top_log_weight: float
    everything: Selection
    settings: Settings


class Snapshot:
    def __init__(self, store: Store, txn: lmdb.Transaction) -> None:
        self.store, self.txn = store, txn
        derived = store.derived
        if derived is None or derived.transaction != txn.id():
            try:
                derived = store.derived = self._derive()
            except (ValueError, TypeError, UsageError, struct.error, msgpack.UnpackException):
                raise damaged(store.path.parent, "its totals, settings or postings cannot be read") from None
        self.totals: Totals = derived.totals
        self.block_table: NDArray[np.int64] = derived.block_table  # each one's layout, as addresses
        self.top_log_weight: float = derived.top_log_weight
        self._everything: Selection = derived.everything
        self.settings: Settings = derived.settings
        self.search_fields: tuple[str, ...] = self.settings.search_fields

    @cached_property
    def words(self) -> Words | None:
        """Return the word index, which format 1 lacks."""
        return Words(self.store, self.txn, self.totals.next_number) if self.store.format > 1 else None

    def _derive(self) -> _Derived:
        totals = self.store.read_totals(self.txn)
        table, top_weight = [], -32768
        for packed in self.txn.cursor(self.store.blocks).iternext(keys=False):
            layout, address = block_layout(packed), np.frombuffer(packed, np.uint8).ctypes.data
            if layout[AT_END] != len(packed) or not 0 < layout[ROWS] <= MAX_ROWS:
                raise ValueError
            top_weight = max(top_weight, *struct.unpack_from("<h", packed, layout[AT_WEIGHTS]))
            table.append(layout[:AT_OWNERS] + [address + offset for offset in layout[AT_OWNERS:]])
        deleted = as_bits(read_set(self.txn, self.store.sets, DELETED), totals.next_number)
        everything = Selection(deleted, False, totals.entries, None)
        blocks = np.array(table, np.int64).reshape(-1, AT_END + 1)
        settings = read_settings(self.txn, self.store)
        return _Derived(self.txn.id(), totals, blocks, top_weight / WEIGHT_STEPS, everything, settings)

    def select(self, where: Where | None = None, check_cancelled: Callable[[], None] = lambda: None) -> Selection:
        """Return the entries that have, for every field named, one of the values given, in any letter case."""
        if not where:
            return self._everything
        with self._field_cases(check_cancelled) as cases:
            wanted = [cases.sets(name, [given] if isinstance(given, str) else given) for name, given in where.items()]
        numbers = reduce(
            lambda left, right: left[np.isin(left, right, kind="table")],
            (self._members(sets, check_cancelled) for sets in wanted),
        )
        return Selection(as_bits(numbers, self.totals.next_number), True, len(numbers), numbers)

    def _members(self, sets: Iterable[bytes], check_cancelled: Callable[[], None]) -> Numbers:
        check_cancelled()
        found = [numbers for name in sets if len(numbers := read_set(self.txn, self.store.sets, name))]
        if len(found) == 1:
            return found[0]
        # An entry with the fields "City" and "city" can be in two of them.
        numbers = np.sort(np.concatenate([np.empty(0, np.int64), *found]))
        return numbers[np.diff(numbers, prepend=-1) > 0]

    def check_fields(self, names: Iterable[str], check_cancelled: Callable[[], None] = lambda: None) -> None:
        """Refuse a filter on a field that no entry has, or has had. An empty catalogue is yet to show its fields."""
        for name in names if self.totals.entries else ():
            with self._field_cases(check_cancelled) as cases:
                if cases.has(name) or self.txn.get(former_field_key(name), db=self.store.meta) is not None:
                    continue
                known = [f'"{one[:40]}"' for one in cases.names()]
            some = ", ".join(known[:_FIELDS_SHOWN]) + ", ..." * (len(known) > _FIELDS_SHOWN)
            way_out = f"Filter on one of {some}." if known else "The catalogue has no fields, so leave the filter out."
            raise UsageError(" ".join(f'no entry has the field "{name[:80]}". {way_out}'.splitlines()))

    def field_names(self, check_cancelled: Callable[[], None] = lambda: None) -> list[str]:
        """Return the names of the entries' fields, among which may be some that only deleted entries had."""
        with self._field_cases(check_cancelled) as cases:
            return cases.names()

    def _field_cases(self, check_cancelled: Callable[[], None]) -> contextlib.AbstractContextManager[FieldCases]:
        cases = self.store.field_cases = self.store.field_cases or FieldCases()
        return cases.current(self.store, self.txn, check_cancelled)

    def number_of(self, id: str) -> int | None:
        return number_of(self.txn, self.store, id)

    def entry(self, id: str) -> Entry | None:
        return find_entry(self.txn, self.store, id)

    def record(self, number: int) -> Record:
        return read_record(self.txn, self.store, number)

    def text(self, number: int) -> str:
        """Return an entry's text, which is quicker than reading its whole record."""
        try:
            return str(msgpack.unpackb(self.txn.get(record_key(number), b"", db=self.store.records), use_list=False)[0])
        except (ValueError, TypeError, LookupError, msgpack.UnpackException):
            raise damaged(self.store.path.parent, f"record {number} cannot be read") from None

    def records(self, after: str = "") -> Iterator[Record]:
        """Yield the records in the order of their ids, from the first id past `after`."""
        start = after.encode(errors="replace")
        cursor = self.txn.cursor(self.store.ids)
        if cursor.set_range(start[:MAX_ID_BYTES]):
            yield from (self.record(int.from_bytes(number)) for id, number in cursor if bytes(id) > start)

    def blocks(self) -> Iterator[tuple[Rows, Postings]]:
        return (read_block(packed) for _, packed in self.txn.cursor(self.store.blocks))


def number_of(txn: lmdb.Transaction, store: Store, id: str) -> int | None:
    key = id.encode(errors="surrogatepass")
    number = txn.get(key, db=store.ids) if 0 < len(key) <= MAX_ID_BYTES else None
    return None if number is None else int.from_bytes(number)


def find_entry(txn: lmdb.Transaction, store: Store, id: str) -> Entry | None:
    number = number_of(txn, store, id)
    return None if number is None else _read(txn, store, number, unpack_entry)


def read_record(txn: lmdb.Transaction, store: Store, number: int) -> Record:
    return _read(txn, store, number, unpack_record)


def _read(txn: lmdb.Transaction, store: Store, number: int, unpack: Callable[[bytes | memoryview], Read]) -> Read:
    try:
        return unpack(txn.get(record_key(number), b"", db=store.records))
    except (ValueError, TypeError, LookupError, EntryError, msgpack.UnpackException):
        raise damaged(store.path.parent, f"record {number} cannot be read") from None
