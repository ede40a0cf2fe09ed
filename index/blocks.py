"""Blocks: up to 65,536 pronunciations of one length, with the postings from triples to them, in one LMDB value.

One length means no offsets and one length term in the rank. The cap means 16-bit postings, and counters that fit
the CPU's cache. docs/catalogue-format.md gives the layout.
"""

import struct
import zlib
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numba import njit
from numpy.typing import NDArray

from phonodex.index.records import Record, cost_steps, weight_steps
from phonodex.lexicon.phones import PHONES

MAX_ROWS = 65536
BASE = len(PHONES)  # the triple (a, b, c) has the number (a * BASE + b) * BASE + c
_HEADER = struct.Struct("<4I")  # checksum of all that follows it, rows, length, triples
BLOCK_KEY = struct.Struct(">HQ")  # length, serial number


class Rows(NamedTuple):
    """Pronunciations of one length."""

    phones: NDArray[np.uint8]  # row × length
    owners: NDArray[np.uint32]  # entry numbers
    weights: NDArray[np.int16]  # in WEIGHT_STEPS
    costs: NDArray[np.uint8]  # in COST_STEPS

    def take(self, chosen: NDArray[np.integer] | NDArray[np.bool_] | slice) -> "Rows":
        return Rows(self.phones[chosen], self.owners[chosen], self.weights[chosen], self.costs[chosen])


class Postings(NamedTuple):
    triples: NDArray[np.uint16]  # those that occur, ascending
    by_pair: NDArray[np.uint16]  # where in `triples` each first two phones begin
    starts: NDArray[np.uint32]  # where in `rows` each triple begins
    rows: NDArray[np.uint16]


def join(parts: Sequence[Rows]) -> Rows:
    return Rows(*(np.concatenate(column) for column in zip(*parts, strict=True)))


def rows_by_length(records: Iterable[tuple[int, Record]]) -> dict[int, Rows]:
    found = defaultdict(list)
    for number, (entry, spoken) in records:
        weight = weight_steps(entry.weight)
        for way in spoken:
            found[len(way.phones)].append((way.phones, number, weight, cost_steps(way.cost)))
    grouped = {}
    for length, rows in found.items():
        phones, owners, weights, costs = zip(*rows, strict=True)
        table = np.frombuffer(b"".join(phones), np.uint8).reshape(-1, length)
        grouped[length] = Rows(table, np.array(owners, "u4"), np.array(weights, "i2"), np.array(costs, "u1"))
    return grouped


def pack_block(rows: Rows) -> bytes:
    # Heaviest first, so that a row's weight bounds those of all after it.
    rows = rows.take(np.argsort(-rows.weights.astype(np.int32), kind="stable"))
    postings = _invert(rows.phones)
    arrays = (rows.owners, postings.starts, rows.weights, postings.triples, postings.by_pair, postings.rows)
    body = _HEADER.pack(0, *rows.phones.shape, len(postings.triples))[4:]
    body += b"".join(array.tobytes() for array in (*arrays, rows.costs, rows.phones))
    return struct.pack("<I", zlib.crc32(body)) + body


def block_size(packed: memoryview) -> int:
    """The size that a block's header implies."""
    _, rows, length, triples = _HEADER.unpack_from(packed)
    return _HEADER.size + rows * (7 + 3 * length) + 6 * triples + 4 + 2 * (BASE * BASE + 1)


def is_intact(packed: memoryview) -> bool:
    return _HEADER.unpack_from(packed)[0] == zlib.crc32(packed[4:])


def read_block(packed: memoryview | bytes) -> tuple[Rows, Postings]:
    """Views of the stored bytes, which die with their transaction."""
    return view_block.py_func(np.frombuffer(packed, np.uint8))


@njit(nogil=True, cache=True)
def view_block(raw: NDArray[np.uint8]) -> tuple[Rows, Postings]:
    count, length, triples = raw[4:16].view(np.uint32).astype(np.int64)
    sizes = [16, 4 * count, 4 * triples + 4, 2 * count, 2 * triples, 2 * BASE * BASE + 2, 2 * count * length, count]
    at = np.cumsum(np.array(sizes))
    rows = Rows(
        raw[at[7] :].reshape(count, length),
        raw[at[0] : at[1]].view(np.uint32),
        raw[at[2] : at[3]].view(np.int16),
        raw[at[6] : at[7]],
    )
    postings = Postings(
        raw[at[3] : at[4]].view(np.uint16),
        raw[at[4] : at[5]].view(np.uint16),
        raw[at[1] : at[2]].view(np.uint32),
        raw[at[5] : at[6]].view(np.uint16),
    )
    return rows, postings


@njit(nogil=True, cache=True)
def _invert(phones: NDArray[np.uint8]) -> Postings:
    # A word under three phones has no triple of its own, so both ends are padded: n phones make n triples.
    count, length = phones.shape
    numbers = np.empty((count, length), np.uint16)
    sizes = np.zeros(BASE**3, np.int64)
    for row in range(count):
        triple = np.int64(phones[row, 0])
        for place in range(length):
            triple = triple % BASE**2 * BASE + (phones[row, place + 1] if place + 1 < length else 0)
            numbers[row, place] = triple
            sizes[triple] += 1
    triples = np.flatnonzero(sizes)
    free = np.cumsum(sizes) - sizes
    starts = np.append(free[triples], count * length).astype(np.uint32)
    rows = np.empty(count * length, np.uint16)
    for row in range(count):
        for triple in numbers[row]:
            rows[free[triple]] = row
            free[triple] += 1
    by_pair = np.searchsorted(triples, np.arange(BASE * BASE + 1) * BASE)
    return Postings(triples.astype(np.uint16), by_pair.astype(np.uint16), starts, rows)
