"""Blocks: up to 65,536 pronunciations of one length, with the postings from triples to them, in one LMDB value.

One length means no offsets and one length term in the rank. The cap means 16-bit postings, and counters that fit
the CPU's cache. docs/catalogue-format.md gives the layout.
"""

import itertools
import struct
import zlib
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from phonodex.index.store.records import Record, cost_steps, weight_steps
from phonodex.lexicon.phones import PHONES

MAX_ROWS = 65536
BASE = len(PHONES)  # the triple (a, b, c) has the number (a * BASE + b) * BASE + c
_HEADER = struct.Struct("<4I")  # checksum of all that follows it, rows, length, triples
BLOCK_KEY = struct.Struct(">HQ")  # length, serial number
# The columns of `block_layout`.
LENGTH, ROWS, TRIPLES = range(3)
AT_OWNERS, AT_STARTS, AT_WEIGHTS, AT_TRIPLES, AT_PAIRS, AT_ROWS, AT_COSTS, AT_PHONES, AT_END = range(3, 12)


class Rows(NamedTuple):
    """Rows are pronunciations of one length."""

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
    weighted = ((number, weight_steps(entry.weight), spoken) for number, (entry, spoken) in records)
    return rows_of(
        (one.phones, number, weight, cost_steps(one.cost)) for number, weight, variants in weighted for one in variants
    )


def rows_of(each: Iterable[tuple[bytes, int, int, int]]) -> dict[int, Rows]:
    """Return the rows by length, given the columns of each."""
    found = defaultdict(list)
    for row in each:
        found[len(row[0])].append(row)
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


def block_layout(packed: memoryview | bytes) -> list[int]:
    """Return a block's length, rows and triples, where each of its eight arrays starts, and its size."""
    _, rows, length, triples = _HEADER.unpack_from(packed)
    pairs, postings = BASE * BASE + 1, rows * length
    sizes = (_HEADER.size, 4 * rows, 4 * (triples + 1), 2 * rows, 2 * triples, 2 * pairs, 2 * postings, rows, postings)
    return [length, rows, triples, *itertools.accumulate(sizes)]


def is_intact(packed: memoryview | bytes) -> bool:
    return _HEADER.unpack_from(packed)[0] == zlib.crc32(packed[4:])


def read_block(packed: memoryview | bytes) -> tuple[Rows, Postings]:
    """Return views of the stored bytes, which die with their transaction."""
    raw, layout = np.frombuffer(packed, np.uint8), block_layout(packed)

    def array(column: int, kind: str) -> Any:
        return raw[layout[column] : layout[column + 1]].view(kind)

    phones = array(AT_PHONES, "u1").reshape(layout[ROWS], layout[LENGTH])
    rows = Rows(phones, array(AT_OWNERS, "u4"), array(AT_WEIGHTS, "i2"), array(AT_COSTS, "u1"))
    return rows, Postings(array(AT_TRIPLES, "u2"), array(AT_PAIRS, "u2"), array(AT_STARTS, "u4"), array(AT_ROWS, "u2"))


def _invert(phones: NDArray[np.uint8]) -> Postings:
    # A word under three phones has no triple of its own, so both ends are padded: n phones make n triples.
    padded = np.pad(phones, ((0, 0), (1, 1))).astype(np.uint16)
    numbers = ((padded[:, :-2] * BASE + padded[:, 1:-1]) * BASE + padded[:, 2:]).ravel()
    order = np.argsort(numbers, kind="stable")  # a radix sort, for 16 bits
    numbers = numbers[order]
    starts = np.flatnonzero(np.r_[True, numbers[1:] != numbers[:-1], True])
    triples = numbers[starts[:-1]]
    by_pair = np.searchsorted(triples, np.arange(BASE * BASE + 1) * BASE)
    rows = np.repeat(np.arange(len(phones), dtype=np.uint16), phones.shape[1])[order]
    return Postings(triples, by_pair.astype(np.uint16), starts.astype(np.uint32), rows)
