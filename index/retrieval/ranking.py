"""Retrieval: count each pronunciation's triples among those heard, and keep the best few hundred."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from phonodex.index.retrieval.shortlist import Shortlist, from_records
from phonodex.index.retrieval.triples import FULL_WEIGHT, Query
from phonodex.index.store.blocks import (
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
from phonodex.index.store.records import COST_STEPS, WEIGHT_STEPS
from phonodex.index.store.snapshot import Selection, Snapshot
from phonodex.native.kernel import kernel
from phonodex.native.kinds import Matrix
from phonodex.native.primitives import RUN, lowest_bit, prefetch, reaching, view

# No entry counts as lighter than the heaviest by more nats than this, so a weight of 0 leaves it within reach.
WEIGHT_RANGE = 18.0
BUDGET = 1.5e6  # triples times rows, for each place in the shortlist
LEAST_TRIPLES = 2  # for each phone heard, whatever the budget
_STRETCH = 16 * RUN  # rows that are held to the same least count
_HOMOPHONE_SLOTS = 1024


class Ranking(NamedTuple):
    """The terms of the rank, in triples. Chosen by `python -m phonodex.training.factors.search retrieval`."""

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
    if not query.plain:
        query = _affordable(query, table, size, selection.size / max(1, snapshot.totals.entries))
    ranks, places = np.full(size, -np.inf), np.zeros(size, np.int64)
    heard = query.triples, query.weights, float(query.length)
    prior = PLAIN if query.plain else WEIGHTED, snapshot.top_log_weight - WEIGHT_RANGE
    hits, lists = np.empty(MAX_ROWS + RUN, np.uint16), np.empty((len(query.triples), 3), np.int64)
    scratch = hits, lists, np.zeros((_HOMOPHONE_SLOTS, 2), np.int64)
    _keep_best(table, *heard, *prior, selection.bits, selection.wanted, homophones, *scratch, ranks, places)
    blocks, rows = np.divmod(places[np.lexsort((places, -ranks))[: np.count_nonzero(ranks > -np.inf)]], MAX_ROWS)
    lengths = table[blocks, LENGTH]
    phones, (owners, weights, costs) = np.empty(lengths.sum(), np.uint8), np.empty((3, len(rows)), np.int64)
    _gather(table, blocks, rows, phones, owners, weights, costs)
    return Shortlist(phones, lengths, owners, weights.astype("f4") / WEIGHT_STEPS, costs.astype("f4") / COST_STEPS)


def _affordable(query: Query, table: NDArray[np.int64], size: int, share: float) -> Query:
    """The strongest triples, the fewer the more rows are to be counted, so that time lags far behind their number.

    A filter that lets only a `share` of the entries pass keeps more triples, since few of its entries have any one.
    """
    near = np.abs(table[:, LENGTH] - query.length) <= WEIGHTED.reach + WEIGHTED.reach_share * query.length
    most = int(max(LEAST_TRIPLES * (query.length + 2), size * BUDGET / max(1, share * table[near, ROWS].sum())))
    if len(query.triples) <= most:
        return query
    kept = np.sort(np.argsort(FULL_WEIGHT - query.weights, kind="stable")[:most])
    return query._replace(triples=query.triples[kept], weights=query.weights[kept])


@kernel
def _keep_best(
    table: Matrix[np.int64],
    triples: NDArray[np.int64],
    triple_weights: NDArray[np.uint16],
    heard_length: float,
    ranking: Ranking,
    lightest: float,
    bits: NDArray[np.uint8],
    wanted: bool,
    homophones: int,
    hits: NDArray[np.uint16],
    lists: Matrix[np.int64],
    sounds: Matrix[np.int64],
    ranks: NDArray[np.float64],
    places: NDArray[np.int64],
) -> None:
    """Fills the heap `ranks` and, beside it, `places`: each is block * MAX_ROWS + row."""
    for block in range(len(table)):
        length, count = table[block, LENGTH], table[block, ROWS]
        excess = length - heard_length
        if abs(excess) > ranking.reach + ranking.reach_share * heard_length and ranks[0] > -np.inf:
            break
        owners = view(table[block, AT_OWNERS], count, np.uint32)
        weights = view(table[block, AT_WEIGHTS], count, np.int16)
        costs = view(table[block, AT_COSTS], count, np.uint8)
        phones = view(table[block, AT_PHONES], count * length, np.uint8)
        _count_hits(table, block, triples, triple_weights, hits, lists)
        bias = -max(excess * ranking.longer, -excess * ranking.shorter)
        least, stale = np.uint16(0), True
        for first in range(0, count, RUN):
            if first % _STRETCH == 0 or stale:
                ceiling = bias + ranking.log_weight * max(weights[first] / WEIGHT_STEPS, lightest)
                least, stale = np.uint16(min(max((ranks[0] - ceiling) * FULL_WEIGHT + 1, 0), 65535)), False
            hopeful = reaching(hits.ctypes.data + 2 * first, least)
            while hopeful:
                row, hopeful, stale = first + lowest_bit(hopeful), hopeful & (hopeful - 1), True
                if row >= count:
                    break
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


def _count_hits(
    table: Matrix[np.int64],
    block: int,
    triples: NDArray[np.int64],
    weights: NDArray[np.uint16],
    hits: NDArray[np.uint16],
    lists: Matrix[np.int64],
) -> None:
    known = view(table[block, AT_TRIPLES], table[block, TRIPLES], np.uint16)
    starts = view(table[block, AT_STARTS], len(known) + 1, np.uint32)
    by_pair = view(table[block, AT_PAIRS], BASE * BASE + 1, np.uint16)
    rows = view(table[block, AT_ROWS], table[block, ROWS] * table[block, LENGTH], np.uint16)
    # Each step asks for the memory that the next will read, so that the waits overlap.
    for triple in triples:
        place = by_pair[triple // BASE]
        prefetch(table[block, AT_TRIPLES] + 2 * (place + (by_pair[triple // BASE + 1] - place) // 2))
        prefetch(
            table[block, AT_STARTS] + 4 * (place + (by_pair[triple // BASE + 1] - place) * (triple % BASE) // BASE)
        )
    found = 0
    for number in range(len(triples)):
        triple = triples[number]
        place, past = by_pair[triple // BASE], min(by_pair[triple // BASE + 1], len(known))
        before = 0
        for other in range(place, past):
            before += known[np.uint64(other)] < triple
        place += before
        if place < past and known[place] == triple:
            lists[found, 0], lists[found, 1] = starts[place], min(starts[place + 1], len(rows))
            lists[found, 2], found = weights[number], found + 1
            for line in range(starts[place], min(starts[place + 1], starts[place] + 128), 32):
                prefetch(table[block, AT_ROWS] + 2 * line)
    for row in range(table[block, ROWS] + RUN):
        hits[np.uint64(row)] = 0
    for number in range(found):
        weight = np.uint16(lists[number, 2])
        for posting in range(lists[number, 0], lists[number, 1]):
            hits[rows[np.uint64(posting)]] += weight


def _replace_worst(ranks: NDArray[np.float64], places: NDArray[np.int64], rank: float, place: int) -> None:
    parent, child = 0, 1
    while child < len(ranks):
        if child + 1 < len(ranks):
            child += ranks[child + 1] < ranks[child]
        if ranks[child] >= rank:
            break
        ranks[parent], places[parent] = ranks[child], places[child]
        parent, child = child, 2 * child + 1
    ranks[parent], places[parent] = rank, place


@kernel
def _gather(
    table: Matrix[np.int64],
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
        owners[number] = view(table[block, AT_OWNERS], count, np.uint32)[row]
        weights[number] = view(table[block, AT_WEIGHTS], count, np.int16)[row]
        costs[number] = view(table[block, AT_COSTS], count, np.uint8)[row]
        stored = view(table[block, AT_PHONES] + row * length, length, np.uint8)
        for place in range(length):
            phones[filled + place] = min(stored[place], BASE - 1)  # a damaged byte must not index past the scores
        filled += length
