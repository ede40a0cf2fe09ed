"""What rules make of pronunciations: where they apply, and a network of all the variants for the decoder."""

from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from phonodex.formats.rules import Rules
from phonodex.lexicon.rules import MAX_PHONES, changes
from phonodex.native.kernel import kernel
from phonodex.native.kinds import Matrix
from phonodex.second_pass.emissions import FILLER, Emissions
from phonodex.second_pass.factors import Factors
from phonodex.second_pass.networks.network import END, JUNCTION, START, Builder, Network
from phonodex.second_pass.networks.shapes import BATCH_PHONES, batches, decoded_scores
from phonodex.second_pass.tree_scores import score_pronunciations

MOST_AT_A_PLACE = 8  # the likeliest changes. It bounds a network's size, whatever the rules.
MOST_WORK = 20_000_000  # arcs times frames, in one search. Rules with no context can make 100 arcs of each phone.
_BATCH_CELLS = 50_000  # phones times frames, between two `check_cancelled`s
_PLAIN_CELLS = 50_000_000  # the same, with no rules


class Rewrites(NamedTuple):
    """Changes in one direction, as columns, likeliest first."""

    patterns: NDArray[np.int64]  # change × place: the left context, what is replaced, the right context, then zeros
    leads: NDArray[np.int64]  # the left context's length
    spans: NDArray[np.int64]  # how many phones are replaced
    lines: NDArray[np.int64]
    effects: NDArray[np.int64]  # the same number for changes that differ only in context or cost
    outputs: NDArray[np.uint8]  # change × place: the replacement, then zeros
    costs: NDArray[np.float32]


@lru_cache(16)
def rewrites(rules: Rules, *, backwards: bool = False) -> Rewrites:
    """From what is listed to what is said, or backwards."""
    every = [one._replace(listed=one.said, said=one.listed) if backwards else one for one in changes(rules.text)]
    every.sort(key=lambda one: (one.cost, one.line, -len(one.listed)))
    patterns, outputs = np.zeros((len(every), 3 * MAX_PHONES + 1), np.int64), np.zeros((len(every), MAX_PHONES), "u1")
    effects: dict[tuple[bytes, bytes], int] = {}
    columns = np.empty((4, len(every)), np.int64)
    for number, (before, listed, said, after, _, line) in enumerate(every):
        pattern = (*before, *(1 << phone for phone in listed), *after)
        patterns[number, : len(pattern)], outputs[number, : len(said)] = pattern, list(said)
        columns[:, number] = len(before), len(listed), line, effects.setdefault((listed, said), len(effects))
    leads, spans, lines, numbers = columns
    return Rewrites(patterns, leads, spans, lines, numbers, outputs, np.array([one.cost for one in every], "f4"))


def sites(table: Rewrites, padded: NDArray[np.uint8]) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """The places at which a change applies, ascending, and those changes. Phone 0 stands around each string."""
    places, chosen = np.empty((2, MOST_AT_A_PLACE * len(padded)), np.int64)
    found = _match(table.patterns, table.leads, table.spans, table.lines, table.effects, padded, places, chosen)
    return places[:found], chosen[:found]


@kernel
def _match(
    patterns: Matrix[np.int64],
    leads: NDArray[np.int64],
    spans: NDArray[np.int64],
    lines: NDArray[np.int64],
    effects: NDArray[np.int64],
    padded: NDArray[np.uint8],
    places: NDArray[np.int64],
    chosen: NDArray[np.int64],
) -> int:
    found = 0
    for place in range(1, len(padded)):
        first, line, span = found, -1, 0
        for change in range(len(patterns)):
            start, step = place - leads[change], 0
            while 0 <= start + step < len(padded) and patterns[change, step] >> padded[start + step] & 1:
                step += 1
            # Of one rule's strings only the longest counts, or "T S IY ~ T S" would make T S IY IY of T S IY.
            if patterns[change, step] or (lines[change] == line and spans[change] < span):
                continue
            line, span, new = lines[change], spans[change], True
            for other in range(first, found):
                new &= effects[chosen[other]] != effects[change]
            if new and found - first < MOST_AT_A_PLACE:
                places[found], chosen[found] = place, change
                found += 1
    return found


def score_variants(
    rules: Rules,
    factors: Factors,
    check_cancelled: Callable[[], None],
    emissions: Emissions,
    phones: NDArray[np.uint8],
    lengths: NDArray[np.int64],
) -> NDArray[np.float32]:
    """Like `score_pronunciations`, but each by its best variant.

    Once `factors` have weighed it, a pronunciation has the score that its variant would have, less the rules' costs.
    Those that fit best as they are listed go first. Once MOST_WORK is done, the rest are scored only as listed.
    """
    table = rewrites(rules)
    growth = np.count_nonzero(table.outputs, axis=1) - table.spans
    weights = (factors.length * growth - table.costs) / factors.phones
    scores = np.empty(0, np.float32)
    for some, their_lengths in batches(phones, lengths, 1 + _PLAIN_CELLS // len(emissions)):
        check_cancelled()
        scores = np.append(scores, score_pronunciations(emissions, some, their_lengths))
    order = np.argsort(-(factors.phones * scores + factors.length * lengths), kind="stable")
    starts, ordered = (np.cumsum(lengths) - lengths)[order], lengths[order]
    best_first = phones[np.repeat(starts - (np.cumsum(ordered) - ordered), ordered) + np.arange(len(phones))]
    done = work = 0
    for some, their_lengths in batches(best_first, ordered, min(BATCH_PHONES, 1 + _BATCH_CELLS // len(emissions))):
        check_cancelled()
        network = variant_network(table, weights, some, their_lengths)
        scores[order[done : (done := done + len(their_lengths))]] = decoded_scores(network, emissions, their_lengths)
        if (work := work + len(network.targets) * len(emissions)) > MOST_WORK:
            break
    return scores


def variant_network(
    table: Rewrites, weights: NDArray[np.floating], phones: NDArray[np.uint8], lengths: NDArray[np.int64]
) -> Network:
    """Any variant of one of these pronunciations, between two fillers. Its label is the pronunciation's number.

    A piece is a listed phone, or a change's output. It runs from one place of the padded strings to another, and is
    joined to every piece that starts where it ends. So the size grows with the sites, and not with their combinations.
    """
    ends = np.cumsum(lengths)
    padded = np.insert(phones, np.append(0, ends), 0)
    places, chosen = sites(table, padded)
    builder = Builder()
    opening = builder.optional(START, FILLER)

    # The padding after a string is its closing filler.
    listed = builder.nodes(np.where(padded[1:], padded[1:], FILLER))
    closing = padded[1:] == 0
    builder.arcs(listed[closing], END, labels=np.arange(len(lengths)))

    outputs = table.outputs[chosen]
    outputs[outputs[:, 0] == 0, 0] = JUNCTION
    sizes = np.count_nonzero(outputs, axis=1)
    said = builder.nodes(outputs[outputs > 0])
    lasts = np.cumsum(sizes) - 1
    inner = np.delete(said, lasts)
    builder.arcs(inner, inner + 1)

    # The pieces: the listed phones, then the changes. The opening stands in for the closing filler before a string.
    starts = np.concatenate([np.arange(1, len(padded)), places])
    stops = np.concatenate([np.arange(1, len(padded)), places + table.spans[chosen]])
    entrances = np.concatenate([listed, said[lasts - sizes + 1]])
    exits = np.concatenate([np.where(padded[:-1], listed - 1, opening), said[lasts]])
    gains = np.concatenate([np.zeros(len(listed)), weights[chosen]])
    inserted = np.concatenate([np.zeros(len(listed), np.bool_), table.spans[chosen] == 0])
    sources, targets = _meetings(stops, starts)
    single = ~(inserted[sources] & inserted[targets])  # one insertion at a place
    builder.arcs(exits[sources[single]], entrances[targets[single]], gains[targets[single]])
    return builder.finish()


def _meetings(stops: NDArray[np.int64], starts: NDArray[np.int64]) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """Every pair (i, j) with stops[i] == starts[j]."""
    order = np.argsort(starts, kind="stable")
    counts = np.bincount(starts)
    firsts, counts = (np.cumsum(counts) - counts)[stops], counts[stops]
    shifts = np.repeat(firsts - (np.cumsum(counts) - counts), counts)
    return np.repeat(np.arange(len(stops)), counts), order[shifts + np.arange(len(shifts))]
