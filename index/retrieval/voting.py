"""Retrieval for continuous speech: triples vote for entries at the time where they occur.

Postings hold no positions, but a block's rows have one length. So for a word that starts at a given moment, the
triples that may vote are known: a first triple there, a last one about a length later, and inner ones between.
"""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from phonodex.index.retrieval.ranking import WEIGHT_RANGE
from phonodex.index.retrieval.shortlist import Shortlist, from_records, joined
from phonodex.index.retrieval.timed_triples import FULL_VOTE, TimedTriples
from phonodex.index.store.blocks import BASE, MAX_ROWS, Postings, Rows
from phonodex.index.store.records import COST_STEPS, WEIGHT_STEPS
from phonodex.index.store.snapshot import Selection, Snapshot
from phonodex.native.kernel import kernel
from phonodex.native.kinds import Matrix

_RUN = 64  # rows whose counters are tested at once


class Ranking(NamedTuple):
    """The terms of the rank, in triples. Set by judgement, as are those of timed_triples.py."""

    length: float = 0.6  # what each phone must earn, so that words of different lengths can be compared
    log_weight: float = 0.2
    cost: float = 0.2


class Placed(NamedTuple):
    """Pronunciations in time."""

    words: Shortlist
    starts: NDArray[np.int64]  # moments


class Searchable(Protocol):
    """A snapshot, or its word index."""

    top_log_weight: float

    def blocks(self) -> Iterator[tuple[Rows, Postings]]: ...


def vote(
    snapshot: Searchable,
    heard: TimedTriples,
    selection: Selection,
    alive: int,
    homophones: int,
    ranking: Ranking,
    check_cancelled: Callable[[], None] = lambda: None,
) -> Placed:
    """The best pronunciations, with at most `alive` over any moment, and `homophones` of one sound at one start."""
    moments = len(heard.frames)
    ranks = np.full((moments, (alive + 1) // 2), -np.inf, np.float32)
    places, sounds = np.zeros((2, *ranks.shape), np.int64)
    scratch = np.zeros(MAX_ROWS + _RUN, np.uint16), np.zeros(BASE**3, np.uint16)
    prior = ranking, snapshot.top_log_weight - WEIGHT_RANGE
    distinct, which = np.unique(heard.triples, return_inverse=True)
    blocks: list[Rows] = []
    for rows, postings in snapshot.blocks():
        check_cancelled()
        if rows.phones.shape[1] > 1.25 * moments + 2:
            break
        at = postings.triples.searchsorted(distinct).clip(max=len(postings.triples) - 1)
        spans = postings.starts[np.array([at, at + 1])] * (postings.triples[at] == distinct)
        query = heard.firsts, heard.triples, heard.votes, spans.take(which, axis=1), postings.rows
        allowed = selection.bits, selection.wanted, homophones
        _vote_in_block(*query, *rows, *prior, *allowed, *scratch, len(blocks) * MAX_ROWS, ranks, places, sounds)
        blocks.append(rows)

    starts, columns = np.nonzero(ranks > -np.inf)
    order = np.argsort(-ranks[starts, columns], kind="stable")
    starts, chosen = starts[order], places[starts, columns][order]
    lengths = np.array([rows.phones.shape[1] for rows in blocks], np.int64)[chosen // MAX_ROWS]
    kept = _fitting(starts, lengths, chosen, moments, alive)
    order = kept[np.argsort(chosen[kept], kind="stable")]
    numbers, in_block = np.divmod(chosen[order], MAX_ROWS)
    parts = [as_shortlist(blocks[number].take(in_block[numbers == number])) for number in np.unique(numbers)]
    return Placed(joined([from_records([]), *parts]), starts[order])


def sounding(snapshot: Snapshot, selection: Selection, wanted: set[bytes], most: int) -> dict[bytes, list[int]]:
    """For each phone string, the `most` heaviest entries that are said exactly so."""
    return sounding_among(snapshot.blocks(), selection, wanted, most)


def sounding_among(
    blocks: Iterable[tuple[Rows, Postings]], selection: Selection, wanted: set[bytes], most: int
) -> dict[bytes, list[int]]:
    """This is `sounding` for a caller that asks many times, and so reads the blocks once."""
    found: dict[bytes, list[tuple[int, int]]] = {phones: [] for phones in wanted}
    for rows, postings in blocks:
        for phones in (phones for phones in wanted if len(phones) == rows.phones.shape[1]):
            a, b, c = (b"\0" + phones + b"\0")[len(phones) // 2 :][:3]
            at = postings.triples.searchsorted(np.uint16((a * BASE + b) * BASE + c))
            if at < len(postings.triples):
                near = postings.rows[postings.starts[at] : postings.starts[at + 1]]
                same = near[(rows.phones[near] == np.frombuffer(phones, np.uint8)).all(axis=1)]
                same = same[selection.allows(rows.owners[same])][:most]
                found[phones] += zip(rows.weights[same].tolist(), rows.owners[same].tolist(), strict=True)
    return {phones: [owner for _, owner in sorted(some, reverse=True)[:most]] for phones, some in found.items()}


def log_total_weight(snapshot: Snapshot, selection: Selection) -> float:
    """Of the selected entries, which turns a weight into a probability. Large blocks are sampled, heavy rows most."""
    total = np.exp(-WEIGHT_RANGE)
    for rows, _ in snapshot.blocks():
        count = len(rows.owners)
        at = np.arange(count) if selection.numbers is not None else np.flatnonzero(_SAMPLED[:count])
        shares = np.diff(at, append=count) * selection.allows(rows.owners[at])
        at, shares = at[shares > 0], shares[shares > 0]
        relative = np.maximum(rows.weights[at] / WEIGHT_STEPS - snapshot.top_log_weight, -WEIGHT_RANGE)
        total += shares @ np.exp(relative - rows.costs[at] / COST_STEPS)
    return snapshot.top_log_weight + float(np.log(total))


_SAMPLED = np.bincount(np.geomspace(1, MAX_ROWS, 400).round().astype(int) - 1) > 0


def as_shortlist(rows: Rows) -> Shortlist:
    phones = np.minimum(rows.phones, BASE - 1).ravel()  # a damaged byte must not index past the scores
    lengths = np.full(len(rows.owners), rows.phones.shape[1])
    weights, costs = rows.weights.astype("f4") / WEIGHT_STEPS, rows.costs.astype("f4") / COST_STEPS
    return Shortlist(phones, lengths, rows.owners.astype(np.int64), weights, costs)


def _fitting(
    starts: NDArray[np.int64], lengths: NDArray[np.int64], places: NDArray[np.int64], moments: int, alive: int
) -> NDArray[np.int64]:
    """Of candidates that come best first, those that find room at every moment of theirs."""
    kept, distinct = np.zeros(len(starts), np.bool_), np.unique(places, return_inverse=True)[1]
    # The graph lets a word start a moment early or late, so one place stands for its neighbours.
    taken = np.zeros((len(starts) + 1, moments // 8 + 2), np.uint8)
    _admit(starts, lengths, distinct, np.full(moments, alive), taken, kept)
    return np.flatnonzero(kept)


@kernel
def _admit(
    starts: NDArray[np.int64],
    lengths: NDArray[np.int64],
    words: NDArray[np.int64],
    room: NDArray[np.int64],
    taken: Matrix[np.uint8],
    kept: NDArray[np.bool_],
) -> None:
    """`taken` has a bit for each word and start, one to the right."""
    for at in range(len(starts)):
        start, end = starts[at], min(starts[at] + lengths[at], len(room))
        fits = not taken[words[at], (start + 1) >> 3] >> ((start + 1) & 7) & 1
        for moment in range(start, end):
            fits = fits and room[moment] > 0
        if fits:
            kept[at] = True
            for moment in range(start, end):
                room[moment] -= 1
            for bit in range(start, start + 3):
                taken[words[at], bit >> 3] |= 1 << (bit & 7)


@kernel
def _vote_in_block(
    firsts: NDArray[np.int64],
    triples: NDArray[np.uint16],
    votes: NDArray[np.uint16],
    spans: Matrix[np.uint32],
    postings: NDArray[np.uint16],
    phones: Matrix[np.uint8],
    owners: NDArray[np.uint32],
    weights: NDArray[np.int16],
    costs: NDArray[np.uint8],
    ranking: Ranking,
    lightest: float,
    bits: NDArray[np.uint8],
    wanted: bool,
    homophones: int,
    hits: NDArray[np.uint16],
    given: NDArray[np.uint16],
    first_place: int,
    ranks: Matrix[np.float32],
    places: Matrix[np.int64],
    sounds: Matrix[np.int64],
) -> None:
    """From left to right, adds the block's rows to each start's `ranks`, `places` and `sounds`, which are sorted."""
    (count, length), worst = phones.shape, ranks.shape[1] - 1
    slack = 0 if length == 1 else 1 + length // 10  # phones that were heard and not said, or the reverse
    for start in range(len(ranks)):
        end = min(start + length + slack, len(ranks))
        for row in range(count + _RUN):
            hits[row] = 0
        for moment in range(start, end):
            for at in range(firsts[moment], firsts[moment + 1]):
                triple = triples[at]
                if spans[0, at] == spans[1, at] or votes[at] <= given[triple]:
                    continue
                if triple < BASE * BASE and moment > start:
                    continue
                if triple % BASE == 0 and moment < start + length - 1 - slack:
                    continue
                more, given[triple] = np.uint16(votes[at] - given[triple]), votes[at]  # a triple votes once
                for posting in range(spans[0, at], min(spans[1, at], len(postings))):
                    hits[postings[np.uint64(posting)]] += more
        for at in range(firsts[start], firsts[end]):
            given[triples[at]] = 0

        for first in range(0, count, _RUN):
            most = np.uint16(0)
            for step in range(_RUN):
                most = max(most, hits[np.uint64(first + step)])
            ceiling = ranking.log_weight * max(weights[first] / WEIGHT_STEPS, lightest) - ranking.length * length
            needed = (ranks[start, worst] - ceiling) * FULL_VOTE
            for row in range(first, min(first + _RUN, count) if most > needed else 0):
                if hits[row] <= needed:
                    continue
                rank = hits[row] / FULL_VOTE - ranking.length * length - ranking.cost * costs[row] / COST_STEPS
                rank = np.float32(rank + ranking.log_weight * max(weights[row] / WEIGHT_STEPS, lightest))
                owner = np.int64(owners[row])
                if rank <= ranks[start, worst] or owner >> 3 >= len(bits):
                    continue
                if bits[owner >> 3] >> (owner & 7) & 1 != wanted:
                    continue
                sound, better, place = 0, 0, 0
                for column in range(length):
                    sound = sound * 1_000_003 + phones[row, column]
                while ranks[start, place] >= rank:
                    better, place = better + (sounds[start, place] == sound), place + 1
                if better >= homophones:
                    continue
                for at in range(worst, place, -1):
                    ranks[start, at], places[start, at] = ranks[start, at - 1], places[start, at - 1]
                    sounds[start, at] = sounds[start, at - 1]
                ranks[start, place], places[start, place], sounds[start, place] = rank, first_place + row, sound
