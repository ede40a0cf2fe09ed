"""Sets of entry numbers in LMDB: one for each value of each field, and one of the deleted."""

import hashlib
import struct
import unicodedata
from collections.abc import Iterable, Iterator
from typing import Any

import lmdb
import msgpack
import numpy as np
from numpy.typing import NDArray

NAME_BYTES = 16
DELETED = bytes(NAME_BYTES)
# A set is cut into pages of this many numbers, so that a change rewrites at most 32 KB.
PAGE_NUMBERS = 16384

Numbers = NDArray[np.int64]


def field_set(name: str, value: str) -> bytes:
    """Return the name of the set of entries with this value. It is a hash, as a value may be longer than a key."""
    pair = [unicodedata.normalize("NFC", name), unicodedata.normalize("NFC", value)]
    return hashlib.blake2b(msgpack.packb(pair), digest_size=NAME_BYTES).digest()


def page_key(name: bytes, page: int) -> bytes:
    return name + struct.pack(">I", page)


def read_set(txn: lmdb.Transaction, table: Any, name: bytes) -> Numbers:
    pages = [np.empty(0, np.int64)]
    cursor = txn.cursor(table)
    if cursor.set_range(name):
        for key, page in cursor:
            if key[:NAME_BYTES] != name:
                break
            pages.append(page_numbers(key, page))
    return np.concatenate(pages)


def page_numbers(key: bytes | memoryview, page: bytes | memoryview) -> Numbers:
    return np.frombuffer(page, "<u2").astype(np.int64) + int.from_bytes(key[NAME_BYTES:]) * PAGE_NUMBERS


def change_set(txn: lmdb.Transaction, table: Any, name: bytes, numbers: Iterable[int]) -> None:
    """Add those numbers that are not in the set, and remove those that are."""
    for page, changed in _by_page(np.unique(np.fromiter(numbers, np.int64))):
        key = page_key(name, page)
        members = np.setxor1d(np.frombuffer(txn.get(key, b"", db=table), "<u2"), changed, assume_unique=True)
        if len(members):
            txn.put(key, members.astype("<u2").tobytes(), db=table)
        else:
            txn.delete(key, db=table)


def _by_page(numbers: Numbers) -> Iterator[tuple[int, Numbers]]:
    pages = numbers // PAGE_NUMBERS
    for page in np.unique(pages):
        yield int(page), numbers[pages == page] % PAGE_NUMBERS


def as_bits(numbers: Numbers, limit: int) -> NDArray[np.uint8]:
    """Return one bit for each number under `limit`, set for those given."""
    flags = np.zeros(limit, np.bool_)
    flags[numbers[numbers < limit]] = True
    return np.packbits(flags, bitorder="little")
