"""The stored pronunciations that are nearest to each of many spans: triples propose, and an edit distance decides."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from phonodex.index.store.blocks import BASE, MAX_ROWS, Postings, Rows
from phonodex.index.store.records import COST_STEPS
from phonodex.index.store.snapshot import Selection
from phonodex.native.kernel import kernel
from phonodex.native.kinds import Matrix

KEPT = 6  # rows for each span
LONGEST = 64  # phones or letters that are compared
_CHEAPEST_EDIT = 2.0  # nats, for an estimate of how many a budget buys
_WAY_COST = 0.5  # the share of a stored pronunciation's own cost that counts


class Strings(NamedTuple):
    symbols: NDArray[np.uint8]  # end to end
    offsets: NDArray[np.int64]  # one more than there are strings


def packed(strings: Sequence[bytes]) -> Strings:
    offsets = np.zeros(len(strings) + 1, np.int64)
    np.cumsum(np.fromiter(map(len, strings), np.int64, len(strings)), out=offsets[1:])
    return Strings(np.frombuffer(bytearray().join(strings), np.uint8), offsets)


class Hit(NamedTuple):
    query: int
    owner: int
    phones: bytes
    cost: float


def nearest(
    blocks: Sequence[tuple[Rows, Postings]],
    selection: Selection,
    queries: Strings,
    budgets: NDArray[np.float64],
    costs: Matrix[np.float32],
    check_cancelled: Callable[[], None],
) -> list[Hit]:
    """Return for each query the KEPT cheapest rows within its budget, cheapest first. One under 0 finds none."""
    lengths = np.diff(queries.offsets)
    # Among more rows, only a closer one can be believed, so more of the triples must be there.
    share = min(0.45, max(0.0, 0.06 * math.log(max(1, sum(len(rows.owners) for rows, _ in blocks)) / 400)))
    edits = (budgets / _CHEAPEST_EDIT).astype(np.int64)
    needed = np.maximum((share * lengths + 0.7).astype(np.int64), lengths - 3 * edits)
    reach = np.where((budgets < 0) | (lengths > LONGEST), -1, np.minimum(edits, 1 + lengths // 3))
    best, places = np.repeat(budgets[:, None] + 1e-3, KEPT, axis=1), np.full((len(budgets), KEPT), -1)
    scratch = np.zeros(MAX_ROWS, np.uint8), np.zeros(MAX_ROWS, np.int64), np.zeros(2 * LONGEST, np.float32)
    for number, (rows, postings) in enumerate(blocks):
        chosen = np.flatnonzero(np.abs(lengths - rows.phones.shape[1]) <= reach)
        if len(chosen):
            check_cancelled()
            block = rows.phones, rows.owners, rows.costs, postings.triples, postings.starts, postings.rows
            allowed = selection.bits, selection.wanted
            _search_block(queries, chosen, needed, *block, *allowed, costs, *scratch, number * MAX_ROWS, best, places)
    hits, found = [], np.nonzero(places >= 0)
    for query, place, cost in zip(found[0].tolist(), places[found].tolist(), best[found].tolist(), strict=True):
        rows, row = blocks[place // MAX_ROWS][0], place % MAX_ROWS
        hits.append(Hit(query, int(rows.owners[row]), rows.phones[row].tobytes(), cost))
    return hits


def distances(meant: Sequence[bytes], heard: Sequence[bytes], costs: Matrix[np.float32]) -> NDArray[np.float64]:
    """Return each pair's edit distance, where costs[a, b] is that of hearing a as b, and 0 stands for no symbol."""
    result = np.zeros(len(meant))
    pairs = (packed([one[:LONGEST] for one in side]) for side in (meant, heard))
    _distances(*pairs, costs, np.zeros(2 * LONGEST, np.float32), result)
    return result


def _distance(
    meant: NDArray[np.uint8],
    heard: NDArray[np.uint8],
    costs: Matrix[np.float32],
    row: NDArray[np.float32],
    limit: float,
) -> float:
    """Gives up, with a value past `limit`, as soon as that is sure."""
    row[0] = 0
    for at in range(len(heard)):
        row[at + 1] = row[at] + costs[0, heard[at]]
    for place in range(len(meant)):
        symbol = min(meant[place], len(costs) - 1)  # a damaged byte must not index past the costs
        dropped, diagonal = costs[symbol, 0], row[0]
        row[0] = least = left = diagonal + dropped
        for at in range(len(heard)):
            above = row[at + 1]
            left = min(diagonal + costs[symbol, heard[at]], above + dropped, left + costs[0, heard[at]])
            row[at + 1], diagonal, least = left, above, min(least, left)
        if least > limit:
            return least
    return row[len(heard)]


@kernel
def _distances(
    meant: Strings, heard: Strings, costs: Matrix[np.float32], row: NDArray[np.float32], result: NDArray[np.float64]
) -> None:
    for at in range(len(result)):
        one = meant.symbols[meant.offsets[at] : meant.offsets[at + 1]]
        result[at] = _distance(one, heard.symbols[heard.offsets[at] : heard.offsets[at + 1]], costs, row, np.inf)


@kernel
def _search_block(
    queries: Strings,
    chosen: NDArray[np.int64],
    needed: NDArray[np.int64],
    phones: Matrix[np.uint8],
    owners: NDArray[np.uint32],
    way_costs: NDArray[np.uint8],
    triples: NDArray[np.uint16],
    starts: NDArray[np.uint32],
    postings: NDArray[np.uint16],
    bits: NDArray[np.uint8],
    wanted: bool,
    costs: Matrix[np.float32],
    hits: NDArray[np.uint8],
    hopeful: NDArray[np.int64],
    scratch: NDArray[np.float32],
    first_place: int,
    best: Matrix[np.float64],
    places: Matrix[np.int64],
) -> None:
    """Adds the block's rows to each chosen query's `best` and `places`, which are sorted."""
    for query in chosen:
        heard, need, count = queries.symbols[queries.offsets[query] : queries.offsets[query + 1]], needed[query], 0
        for row in range(len(owners)):
            hits[np.uint64(row)] = 0
        for row in range(0 if need > 0 else len(owners)):
            hopeful[row], count = row, count + 1
        for at in range(len(heard) if need > 0 else 0):
            triple = (np.int64(heard[at - 1]) if at else 0) * BASE + heard[at]
            triple = triple * BASE + (heard[at + 1] if at + 1 < len(heard) else 0)
            low, high = 0, len(triples) - 1
            while low < high:
                middle = (low + high) >> 1
                low, high = (middle + 1, high) if triples[middle] < triple else (low, middle)
            if triples[low] == triple:
                for posting in range(starts[low], min(starts[low + 1], len(postings))):
                    row = postings[np.uint64(posting)]
                    hits[row] += 1
                    if hits[row] == need and row < len(owners) and count < len(hopeful):
                        hopeful[count], count = row, count + 1
        for at in range(count):
            row, cost = hopeful[at], _WAY_COST * way_costs[hopeful[at]] / COST_STEPS
            owner = np.int64(owners[row])
            if owner >> 3 >= len(bits) or bits[owner >> 3] >> (owner & 7) & 1 != wanted:
                continue
            cost += _distance(phones[row], heard, costs, scratch, best[query, KEPT - 1] - cost)
            place = KEPT - 1
            if cost < best[query, place]:
                while place and cost < best[query, place - 1]:
                    best[query, place], places[query, place] = best[query, place - 1], places[query, place - 1]
                    place -= 1
                best[query, place], places[query, place] = cost, first_place + row
