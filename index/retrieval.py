"""Retrieval: count each pronunciation's triples among those heard, and keep the best few hundred."""

from typing import Any, NamedTuple

import numpy as np
from numba import carray, njit, types
from numba.extending import intrinsic
from numpy.typing import NDArray

from phonodex.index.blocks import (
    AT_COSTS,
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
from phonodex.index.records import COST_STEPS, WEIGHT_STEPS
from phonodex.index.shortlist import Shortlist, from_records
from phonodex.index.snapshot import Selection, Snapshot
from phonodex.index.triples import FULL_WEIGHT, Query

# No entry counts as lighter than the heaviest by more nats than this, so a weight of 0 leaves it within reach.
WEIGHT_RANGE = 18.0
_RUN = 64  # rows whose counters are tested at once
_HOMOPHONE_SLOTS = 1024


class Ranking(NamedTuple):
    """The terms of the rank, in triples. Chosen by `python -m benchmarks.tune retrieval`."""

    longer: float = 0.5  # for each phone more than were heard
    shorter: float = 0.0  # for each phone fewer
    log_weight: float = 0.12
    cost: float = 0.1
    # Once the shortlist is full, lengths further off than this, plus this share of what was heard, are skipped.
    reach: float = 2.0
    reach_share: float = 0.2


WEIGHTED = Ranking()
PLAIN = Ranking(0.0, 0.0, 0.0, 0.0, np.inf, 0.0)


def retrieve(snapshot: Snapshot, query: Query, selection: Selection, size: int, homophones: int) -> Shortlist:
    """The `size` best pronunciations, best first.

    A block gives at most `homophones` that are the same, the heaviest, so that a thousand Smiths leave room for Smit.
    """
    if selection.numbers is not None and selection.size <= size:
        return from_records((number, snapshot.record(number)) for number in selection.numbers.tolist())
    table = snapshot.block_table
    table = table[np.argsort(np.abs(table[:, LENGTH] - query.length), kind="stable")]
    ranks, places = np.full(size, -np.inf), np.zeros(size, np.int64)
    heard = query.triples, query.weights, float(query.length)
    prior = PLAIN if query.plain else WEIGHTED, snapshot.top_log_weight - WEIGHT_RANGE
    scratch = np.zeros(MAX_ROWS + _RUN, np.uint16), np.zeros((_HOMOPHONE_SLOTS, 2), np.int64)
    _keep_best(table, *heard, *prior, selection.bits, selection.wanted, homophones, *scratch, ranks, places)
    blocks, rows = np.divmod(places[np.lexsort((places, -ranks))[: np.count_nonzero(ranks > -np.inf)]], MAX_ROWS)
    lengths = table[blocks, LENGTH]
    phones, (owners, weights, costs) = np.empty(lengths.sum(), np.uint8), np.empty((3, len(rows)), np.int64)
    _gather(table, blocks, rows, phones, owners, weights, costs)
    return Shortlist(phones, lengths, owners, weights.astype("f4") / WEIGHT_STEPS, costs.astype("f4") / COST_STEPS)


# The kernels are plain loops over arrays that their callers make. numba takes seconds to compile anything richer,
# and a new user's first command waits for that.


@intrinsic
def _at(context: Any, address: Any) -> Any:
    # A search visits hundreds of LMDB values in one call, in place. The open snapshot keeps them where they are.
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.inttoptr(arguments[0], context.get_value_type(types.voidptr))

    return types.voidptr(types.int64), emit


@njit(nogil=True, cache=True, error_model="numpy")
def _keep_best(
    table: NDArray[np.int64],
    triples: NDArray[np.int64],
    triple_weights: NDArray[np.uint16],
    heard_length: float,
    ranking: Ranking,
    lightest: float,
    bits: NDArray[np.uint8],
    wanted: bool,
    homophones: int,
    hits: NDArray[np.uint16],
    sounds: NDArray[np.int64],
    ranks: NDArray[np.float64],
    places: NDArray[np.int64],
) -> None:
    """Fills the heap `ranks` and, beside it, `places`: each is block * MAX_ROWS + row."""
    for block in range(len(table)):
        length, count = table[block, LENGTH], table[block, ROWS]
        excess = length - heard_length
        if abs(excess) > ranking.reach + ranking.reach_share * heard_length and ranks[0] > -np.inf:
            break
        owners = carray(_at(table[block, AT_OWNERS]), count, np.uint32)
        weights = carray(_at(table[block, AT_WEIGHTS]), count, np.int16)
        costs = carray(_at(table[block, AT_COSTS]), count, np.uint8)
        phones = carray(_at(table[block, AT_PHONES]), count * length, np.uint8)
        _count_hits(table, block, triples, triple_weights, hits)
        bias = -max(excess * ranking.longer, -excess * ranking.shorter)
        for first in range(0, count, _RUN):
            most = np.uint16(0)
            for step in range(_RUN):
                most = max(most, hits[np.uint64(first + step)])
            ceiling = bias + ranking.log_weight * max(weights[first] / WEIGHT_STEPS, lightest)
            needed = (ranks[0] - ceiling) * FULL_WEIGHT
            for row in range(first, min(first + _RUN, count) if most > needed else 0):
                if hits[row] <= needed:
                    continue
                rank = hits[row] / FULL_WEIGHT + bias - ranking.cost * costs[row] / COST_STEPS
                rank += ranking.log_weight * max(weights[row] / WEIGHT_STEPS, lightest)
                owner = np.int64(owners[row])
                if rank <= ranks[0] or owner >> 3 >= len(bits) or bits[owner >> 3] >> (owner & 7) & 1 != wanted:
                    continue
                sound = block * 256 + costs[row] + 1
                for place in range(row * length, (row + 1) * length):
                    sound = sound * 1_000_003 + phones[place]
                slot = sound % _HOMOPHONE_SLOTS
                sounds[slot, 1] = sounds[slot, 1] + 1 if sounds[slot, 0] == sound else 1
                sounds[slot, 0] = sound
                if sounds[slot, 1] <= homophones:
                    _replace_worst(ranks, places, rank, block * MAX_ROWS + row)


@njit(nogil=True, cache=True, error_model="numpy")
def _count_hits(
    table: NDArray[np.int64],
    block: int,
    triples: NDArray[np.int64],
    weights: NDArray[np.uint16],
    hits: NDArray[np.uint16],
) -> None:
    known = carray(_at(table[block, AT_TRIPLES]), table[block, TRIPLES], np.uint16)
    starts = carray(_at(table[block, AT_STARTS]), len(known) + 1, np.uint32)
    by_pair = carray(_at(table[block, AT_PAIRS]), BASE * BASE + 1, np.uint16)
    rows = carray(_at(table[block, AT_ROWS]), table[block, ROWS] * table[block, LENGTH], np.uint16)
    for row in range(table[block, ROWS] + _RUN):
        hits[row] = 0
    at = 0
    for number in range(len(triples)):
        triple, weight = triples[number], weights[number]
        at = max(at, by_pair[triple // BASE])
        while at < len(known) and known[at] < triple:
            at += 1
        if at < len(known) and known[at] == triple:
            for posting in range(starts[at], min(starts[at + 1], len(rows))):
                hits[rows[np.uint64(posting)]] += weight


@njit(nogil=True, cache=True)
def _replace_worst(ranks: NDArray[np.float64], places: NDArray[np.int64], rank: float, place: int) -> None:
    at, child = 0, 1
    while child < len(ranks):
        if child + 1 < len(ranks):
            child += ranks[child + 1] < ranks[child]
        if ranks[child] >= rank:
            break
        ranks[at], places[at] = ranks[child], places[child]
        at, child = child, 2 * child + 1
    ranks[at], places[at] = rank, place


@njit(nogil=True, cache=True)
def _gather(
    table: NDArray[np.int64],
    blocks: NDArray[np.int64],
    rows: NDArray[np.int64],
    phones: NDArray[np.uint8],
    owners: NDArray[np.int64],
    weights: NDArray[np.int64],
    costs: NDArray[np.int64],
) -> None:
    filled = 0
    for number in range(len(rows)):
        block, row = blocks[number], rows[number]
        length, count = table[block, LENGTH], table[block, ROWS]
        owners[number] = carray(_at(table[block, AT_OWNERS]), count, np.uint32)[row]
        weights[number] = carray(_at(table[block, AT_WEIGHTS]), count, np.int16)[row]
        costs[number] = carray(_at(table[block, AT_COSTS]), count, np.uint8)[row]
        stored = carray(_at(table[block, AT_PHONES] + row * length), length, np.uint8)
        for place in range(length):
            phones[filled + place] = min(stored[place], BASE - 1)  # a damaged byte must not index past the scores
        filled += length
