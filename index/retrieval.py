"""Retrieval: count each pronunciation's triples among those heard, and keep the best few hundred."""

import heapq
from typing import Any, NamedTuple

import numpy as np
from numba import carray, njit, types
from numba.extending import intrinsic
from numpy.typing import NDArray

from phonodex.index.blocks import BASE, MAX_ROWS, Postings, view_block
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
    shorter: float = 0.2  # for each phone fewer
    log_weight: float = 0.08
    cost: float = 0.2
    # Once the shortlist is full, lengths further off than this, plus this share of what was heard, are skipped.
    reach: float = 3.0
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
    nearest_first = table[np.argsort(np.abs(table[:, 0] - query.length), kind="stable")]
    ranking = PLAIN if query.plain else WEIGHTED
    lightest = snapshot.top_log_weight - WEIGHT_RANGE
    heard = query.triples, query.weights, float(query.length)
    best = _best_rows(nearest_first, *heard, ranking, lightest, selection.bits, selection.wanted, size, homophones)
    return Shortlist(*_gather(nearest_first, best))


@intrinsic
def _bytes_at(context: Any, address: Any) -> Any:
    # A search visits hundreds of LMDB values in one call, in place. The open snapshot keeps them where they are.
    pointer = types.CPointer(types.uint8)

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.inttoptr(arguments[0], context.get_value_type(pointer))

    return pointer(types.int64), emit


@njit(nogil=True, cache=True)
def _best_rows(
    table: NDArray[np.int64],
    triples: NDArray[np.int64],
    weights: NDArray[np.uint16],
    heard_length: float,
    ranking: Ranking,
    lightest: float,
    bits: NDArray[np.uint8],
    wanted: bool,
    size: int,
    homophones: int,
) -> NDArray[np.int64]:
    """Places, each block * MAX_ROWS + row, best first."""
    best = [(-np.inf, 0)] * size  # a heap of (rank, -place)
    hits = np.empty(MAX_ROWS, np.uint16)
    met, copies = np.empty(_HOMOPHONE_SLOTS, np.int64), np.empty(_HOMOPHONE_SLOTS, np.int64)
    threshold = -np.inf
    for block in range(len(table)):
        excess = table[block, 0] - heard_length
        if abs(excess) > ranking.reach + ranking.reach_share * heard_length and threshold > -np.inf:
            break
        (phones, owners, log_weights, costs), postings = view_block(carray(_bytes_at(table[block, 1]), table[block, 2]))
        hits[: len(owners) + _RUN] = 0
        _count_hits(postings, triples, weights, hits)
        met[:] = 0
        bias = -max(excess * ranking.longer, -excess * ranking.shorter)
        for first in range(0, len(owners), _RUN):
            ceiling = bias + ranking.log_weight * max(log_weights[first] / WEIGHT_STEPS, lightest)
            needed = (threshold - ceiling) * FULL_WEIGHT
            if _largest(hits, first) <= needed:
                continue
            for row in range(first, min(first + _RUN, len(owners))):
                if hits[row] <= needed:
                    continue
                rank = hits[row] / FULL_WEIGHT + bias - ranking.cost * costs[row] / COST_STEPS
                rank += ranking.log_weight * max(log_weights[row] / WEIGHT_STEPS, lightest)
                owner = owners[row]
                if rank <= threshold or owner >> 3 >= len(bits) or bits[owner >> 3] >> (owner & 7) & 1 != wanted:
                    continue
                sound = costs[row] + 1
                for place in range(phones.shape[1]):
                    sound = sound * 1_000_003 + phones[row, place]
                slot = sound % _HOMOPHONE_SLOTS
                copies[slot] = copies[slot] + 1 if met[slot] == sound else 1
                met[slot] = sound
                if copies[slot] <= homophones:
                    heapq.heapreplace(best, (rank, -(block * MAX_ROWS + row)))
                    threshold = best[0][0]
    places = np.empty(size, np.int64)
    found = 0
    while best:
        rank, place = heapq.heappop(best)
        if rank > -np.inf:
            found += 1
            places[size - found] = -place
    return places[size - found :]


@njit(nogil=True, cache=True)
def _count_hits(
    postings: Postings, triples: NDArray[np.int64], weights: NDArray[np.uint16], hits: NDArray[np.uint16]
) -> None:
    known, by_pair, starts, rows = postings
    at = 0
    for number, triple in enumerate(triples):
        at = max(at, by_pair[triple // BASE])
        while at < len(known) and known[at] < triple:
            at += 1
        if at < len(known) and known[at] == triple:
            weight = weights[number]
            for posting in range(np.uint64(starts[at]), np.uint64(min(starts[at + 1], len(rows)))):
                hits[rows[posting]] += weight


@njit(nogil=True, cache=True, inline="always")
def _largest(hits: NDArray[np.uint16], first: int) -> np.uint16:
    largest = np.uint16(0)
    for step in range(_RUN):
        largest = max(largest, hits[np.uint64(first + step)])
    return largest


@njit(nogil=True, cache=True)
def _gather(table: NDArray[np.int64], places: NDArray[np.int64]) -> tuple[Any, ...]:
    lengths = table[:, 0][places // MAX_ROWS]
    ends = np.cumsum(lengths)
    phones, owners = np.empty(lengths.sum(), np.uint8), np.empty(len(places), np.int64)
    log_weights, costs = np.empty(len(places), np.float32), np.empty(len(places), np.float32)
    for block in range(len(table)):
        chosen = np.flatnonzero(places // MAX_ROWS == block)
        if len(chosen):
            rows = view_block(carray(_bytes_at(table[block, 1]), table[block, 2]))[0]
            for n in chosen:
                row = places[n] % MAX_ROWS
                for place in range(lengths[n]):
                    phones[ends[n] - lengths[n] + place] = min(rows.phones[row, place], BASE - 1)
                owners[n] = rows.owners[row]
                log_weights[n], costs[n] = rows.weights[row] / WEIGHT_STEPS, rows.costs[row] / COST_STEPS
    return phones, lengths, owners, log_weights, costs
