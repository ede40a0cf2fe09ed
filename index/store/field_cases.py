"""How a catalogue's fields are capitalised, so that a filter in any letter case finds their sets.

Sets are named by the exact name and value. A value in lower, upper or title case is found by trying those, so only
the names and the other values are listed. A build stores the list, and entries that came later are read on first use.
"""

import contextlib
import threading
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from typing import Any

import lmdb
import msgpack

from phonodex.index.store.lmdb_file import Store, damaged, record_key
from phonodex.index.store.sets import DELETED, NAME_BYTES, field_set, page_numbers

_KEY = b"field cases"
_BETWEEN_CHECKS = 256


def folded(text: str) -> str:
    """Return a form that is the same for all letter cases. Turkish pairs its i's differently, so all count as one."""
    if text.isascii():
        return text.lower()
    lower = unicodedata.normalize("NFD", text).casefold()
    return unicodedata.normalize("NFC", lower.replace("i\u0307", "i").replace("\u0131", "i"))


def former_field_key(name: str) -> bytes:
    """Return the key in `meta` that marks a deleted entry's field, so that a filter on it does not begin to fail."""
    return b"had " + field_set(folded(name), "")


def built_entries(txn: lmdb.Transaction, store: Store) -> int | None:
    """Return how many entry numbers the file's build gave out, if the build recorded that."""
    saved = txn.get(_KEY, db=store.meta)
    return int(msgpack.unpackb(saved)[0]) if saved else None


def _usual(lower: str) -> tuple[str, ...]:
    return lower, lower.upper(), lower.title()


class FieldCases:
    """One file's snapshots share this list. What deleted entries leave in it only leads to empty sets."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._covered = 0  # the entries with lower numbers have been read
        self._names: dict[str, list[str]] = {}  # by their folded form
        self._unusual: dict[bytes, list[bytes]] = {}  # sets, by the name that their folded field would have

    @contextlib.contextmanager
    def current(
        self, store: Store, txn: lmdb.Transaction, check_cancelled: Callable[[], None]
    ) -> Iterator["FieldCases"]:
        """Yield the list, brought up to date. If `check_cancelled` raises, no record has to be read again."""
        while not self._lock.acquire(timeout=0.1):
            check_cancelled()
        try:
            try:
                self._catch_up(store, txn, check_cancelled)
            except (ValueError, TypeError, LookupError, AttributeError, msgpack.UnpackException):
                raise damaged(store.path.parent, "its fields cannot be read") from None
            yield self
        finally:
            self._lock.release()

    def names(self) -> list[str]:
        return sorted(min(names) for names in self._names.values())

    def has(self, name: str) -> bool:
        return folded(name) in self._names

    def sets(self, name: str, values: Iterable[str]) -> set[bytes]:
        found: set[bytes] = set()
        name = folded(name)
        for value in map(folded, values if name in self._names else ()):
            found.update(field_set(exact, usual) for exact in self._names[name] for usual in _usual(value))
            found.update(self._unusual.get(field_set(name, value), ()))
        return found

    def save(self, store: Store, txn: lmdb.Transaction) -> None:
        with self.current(store, txn, lambda: None):
            txn.put(_KEY, msgpack.packb([self._covered, self._names, self._unusual]), db=store.meta)

    def _catch_up(self, store: Store, txn: lmdb.Transaction, check_cancelled: Callable[[], None]) -> None:
        if not self._covered and (saved := txn.get(_KEY, db=store.meta)):
            self._covered, self._names, self._unusual = msgpack.unpackb(saved)
        end = store.read_totals(txn).next_number
        if 4 * txn.stat(store.sets)["entries"] < end - self._covered:
            # Many entries share few values, and one member of each set shows them all.
            for key, page in txn.cursor(store.sets):
                check_cancelled()
                if key[:NAME_BYTES] != DELETED:
                    self._learn(txn.get(record_key(int(page_numbers(key, page[:2])[0])), db=store.records))
        elif (cursor := txn.cursor(store.records)).set_range(record_key(self._covered)):
            for count, (key, packed) in enumerate(cursor, 1):
                self._learn(packed)
                if not count % _BETWEEN_CHECKS:
                    self._covered = int.from_bytes(key) + 1
                    check_cancelled()
        self._covered = max(self._covered, end)

    def _learn(self, packed: Any) -> None:
        for name, value in msgpack.unpackb(packed, use_list=False)[5].items():
            lower_name, lower = folded(name), folded(value)
            if name not in (names := self._names.setdefault(lower_name, [])):
                names.append(name)
            if value not in _usual(lower):
                sets = self._unusual.setdefault(field_set(lower_name, lower), [])
                if (exact := field_set(name, value)) not in sets:
                    sets.append(exact)
