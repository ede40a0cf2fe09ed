"""The catalogue's pronunciations as a prefix tree, though none is stored.

The postings of a triple that starts with the padding are the rows that begin with two phones. Each further phone
narrows those rows in place. Only the branches that one search visits are ever made, and they die with its snapshot.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from phonodex.index.store.blocks import (
    AT_OWNERS,
    AT_PAIRS,
    AT_PHONES,
    AT_ROWS,
    AT_STARTS,
    AT_TRIPLES,
    AT_WEIGHTS,
    BASE,
    LENGTH,
    MAX_ROWS,
    ROWS,
    TRIPLES,
)
from phonodex.index.store.snapshot import Selection, Snapshot
from phonodex.native.kernel import kernel
from phonodex.native.kinds import Matrix
from phonodex.native.primitives import view


class _Branch(NamedTuple):
    places: NDArray[np.int64]  # of the rows that have the prefix: block * MAX_ROWS + row
    following: NDArray[np.uint8]  # each one's next phone, or 0 if it ends here
    phones: int  # a bit for each of those


_DEAD = _Branch(np.empty(0, np.int64), np.empty(0, np.uint8), 0)


class Prefixes:
    def __init__(self, snapshot: Snapshot, selection: Selection) -> None:
        self._table, self._selection = snapshot.block_table, selection
        self._branches: dict[bytes, _Branch] = {}
        self.rows_read = 0  # time and memory grow with this

    def has(self, prefix: bytes) -> bool:
        """False if no pronunciation begins so. It may be true of one phone, or for an entry that is not selected."""
        if len(prefix) <= 2:
            return len(prefix) < 2 or self._branch(prefix).phones != 0
        return bool(self._branch(prefix[:-1]).phones >> prefix[-1] & 1)

    def owners(self, phones: bytes, most: int) -> list[int]:
        """The heaviest selected entries that have exactly this pronunciation."""
        branch = self._branch(phones) if phones else _DEAD
        if not branch.phones & 1:
            return []
        places = branch.places[branch.following == 0]
        owners, weights = np.empty(len(places), np.uint32), np.empty(len(places), np.int64)
        _read_owners(self._table, places, owners, weights)
        owners = owners[np.lexsort((owners, -weights))]
        owners = owners[owners >> 3 < len(self._selection.bits)]  # a damaged number must not index past them
        return owners[self._selection.allows(owners)][:most].tolist()

    def _branch(self, prefix: bytes) -> _Branch:
        known = len(prefix)
        while known > 2 and prefix[:known] not in self._branches:
            known -= 1
        branch = self._branches.get(prefix[:known]) or self._grown(prefix[:known], self._beginning(prefix[:known]))
        for depth in range(known, len(prefix)):
            branch = self._grown(prefix[: depth + 1], branch.places[branch.following == prefix[depth]])
        return branch

    def _grown(self, prefix: bytes, places: NDArray[np.int64]) -> _Branch:
        following = np.empty(len(places), np.uint8)
        self.rows_read += len(places)
        self._branches[prefix] = _Branch(places, following, _read_phones(self._table, places, len(prefix), following))
        return self._branches[prefix]

    def _beginning(self, prefix: bytes) -> NDArray[np.int64]:
        """The rows that begin with these two phones, or that are this one."""
        first, second = prefix.ljust(2, b"\0")
        places = np.empty(_read_postings(self._table, first, second, _DEAD.places), np.int64)
        _read_postings(self._table, first, second, places)
        return places


@kernel
def _read_postings(table: Matrix[np.int64], first: int, second: int, places: NDArray[np.int64]) -> int:
    """Counts the rows with the triple (padding, first, second), and fills `places` with as many as it holds."""
    found = 0
    for block in range(len(table)):
        known = view(table[block, AT_TRIPLES], table[block, TRIPLES], np.uint16)
        starts = view(table[block, AT_STARTS], len(known) + 1, np.uint32)
        rows = view(table[block, AT_ROWS], table[block, ROWS] * table[block, LENGTH], np.uint16)
        at = np.int64(view(table[block, AT_PAIRS], BASE * BASE + 1, np.uint16)[first])
        while at < len(known) and known[at] < first * BASE + second:
            at += 1
        if at < len(known) and known[at] == first * BASE + second:
            start = int(starts[at])
            count = max(0, min(starts[at + 1], len(rows)) - start)
            for step in range(min(count, len(places) - found)):
                places[found + step] = block * MAX_ROWS + min(rows[start + step], table[block, ROWS] - 1)
            found += count
    return found


@kernel
def _read_phones(table: Matrix[np.int64], places: NDArray[np.int64], depth: int, following: NDArray[np.uint8]) -> int:
    seen = 0
    for number in range(len(places)):
        block, row = places[number] // MAX_ROWS, places[number] % MAX_ROWS
        length = table[block, LENGTH]
        stored = view(table[block, AT_PHONES] + row * length, length, np.uint8)
        following[number] = min(stored[depth], BASE - 1) if depth < length else 0
        seen |= 1 << following[number]
    return seen


@kernel
def _read_owners(
    table: Matrix[np.int64], places: NDArray[np.int64], owners: NDArray[np.uint32], weights: NDArray[np.int64]
) -> None:
    for number in range(len(places)):
        block, row = places[number] // MAX_ROWS, places[number] % MAX_ROWS
        owners[number] = view(table[block, AT_OWNERS], table[block, ROWS], np.uint32)[row]
        weights[number] = view(table[block, AT_WEIGHTS], table[block, ROWS], np.int16)[row]
