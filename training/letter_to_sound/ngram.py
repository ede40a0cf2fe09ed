"""An interpolated Kneser-Ney n-gram over graphones, pruned to a size and packed as an automaton."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from phonodex.lexicon.letter_to_sound.kernels import STATE_BITS, STEPS_PER_NAT, Ngram

# Spellings seen once deserve more trust than words do in text. Chosen on the benchmark's tuning tenth.
_DISCOUNT_SCALE = 0.85


@dataclass(frozen=True)
class _Grams:
    """Every n-gram seen, shortest first, then by history and graphone. Number 0 is the empty one."""

    history: np.ndarray  # the n-gram without its last graphone
    suffix: np.ndarray  # the n-gram without its first
    graphone: np.ndarray
    count: np.ndarray
    orders: list[slice]


def estimate(sequences: list[np.ndarray], order: int, most_arcs: int) -> Ngram:
    """Sequences hold graphones from 1 up; 0 is put at both ends."""
    grams = _count(sequences, order)
    chance = _smooth(grams)
    return _pack(grams, chance, _worth_keeping(grams, chance, most_arcs))


def _count(sequences: list[np.ndarray], order: int) -> _Grams:
    tokens = np.concatenate([np.concatenate(([0], sequence, [0])) for sequence in sequences]).astype(np.int64)
    depth = np.concatenate([np.arange(len(sequence) + 2) for sequence in sequences])
    kinds = int(tokens.max()) + 1
    ending_here = np.zeros(len(tokens), np.int64)
    columns: list[tuple[np.ndarray, ...]] = [(np.zeros(1, np.int64),) * 4]
    starts = [1]
    for size in range(1, order + 1):
        places = np.flatnonzero(depth >= size - 1)
        keys = ending_here[places - 1] * kinds + tokens[places]
        distinct, example, which, count = np.unique(keys, return_index=True, return_inverse=True, return_counts=True)
        columns.append((distinct // kinds, ending_here[places[example]], distinct % kinds, count))
        ending_here[places] = starts[-1] + which
        starts.append(starts[-1] + len(distinct))
    history, suffix, graphone, count = (np.concatenate(column) for column in zip(*columns, strict=True))
    return _Grams(history, suffix, graphone, count, [slice(start, end) for start, end in pairwise(starts)])


def _smooth(grams: _Grams) -> np.ndarray:
    """The probability of the last graphone of each n-gram after its history."""
    size = len(grams.count)
    contexts = np.bincount(grams.suffix[1:], minlength=size)
    count = np.where(contexts > 0, contexts, grams.count)
    discount = np.concatenate([[0.0], *(_discounts(count[these]) for these in grams.orders)])
    total = np.maximum(np.bincount(grams.history[1:], count[1:], size), 1)
    left_over = np.bincount(grams.history[1:], discount[1:], size) / total
    chance = np.full(size, 1 / (grams.graphone.max() + 1))
    for these in grams.orders:
        history = grams.history[these]
        own = (count[these] - discount[these]) / total[history]
        chance[these] = own + left_over[history] * chance[grams.suffix[these]]
    return chance


def _discounts(count: np.ndarray) -> np.ndarray:
    """Chen and Goodman's estimates for the n-grams of one order: one each for counts of 1, 2 and more."""
    seen = np.bincount(np.minimum(count, 5), minlength=6) + 1
    times = np.arange(1, 4)
    usual = times - (times + 1) * seen[1] / (seen[1] + 2 * seen[2]) * seen[2:5] / seen[1:4]
    return np.clip(_DISCOUNT_SCALE * usual, 0.1, times - 0.02)[np.minimum(count, 3) - 1]


def _worth_keeping(grams: _Grams, chance: np.ndarray, most_arcs: int) -> np.ndarray:
    """The n-grams whose loss would cost the training words most likelihood, with all their parts."""
    gain = grams.count * np.log(chance / chance[grams.suffix])
    gain[grams.orders[0]] = np.inf
    for these in reversed(grams.orders):
        np.maximum.at(gain, grams.history[these], gain[these].copy())
        np.maximum.at(gain, grams.suffix[these], gain[these].copy())
    bar = np.sort(gain[1:])[-most_arcs - 1] if len(gain) - 1 > most_arcs else -np.inf
    return np.flatnonzero((gain > bar) | (gain == np.inf))[1:]


def _pack(grams: _Grams, chance: np.ndarray, kept: np.ndarray) -> Ngram:
    size = len(chance)
    states, first_arc = np.unique(grams.history[kept], return_index=True)
    if len(states) > 1 << STATE_BITS:
        raise ValueError(f"the n-gram has {len(states)} states, too many to pack; keep fewer arcs")
    state_after = np.full(size, -1)
    state_after[states] = np.arange(len(states))
    for these in grams.orders:
        state_after[these] = np.where(state_after[these] < 0, state_after[grams.suffix[these]], state_after[these])
    unseen = 1 - np.bincount(grams.history[kept], chance[kept], size)[states]
    unseen_below = 1 - np.bincount(grams.history[kept], chance[grams.suffix[kept]], size)[states]
    return Ngram(
        first_arc=np.append(first_arc, len(kept)).astype(np.uint32),
        arcs=(grams.graphone[kept] << STATE_BITS | state_after[kept]).astype(np.uint32),
        arc_costs=_steps(chance[kept]),
        fallbacks=state_after[grams.suffix[states]].astype(np.uint32),
        fallback_costs=_steps(np.maximum(unseen, 1e-12) / np.maximum(unseen_below, 1e-12)),
    )


def _steps(posteriors: np.ndarray) -> np.ndarray:
    return np.clip(np.rint(-np.log(posteriors) * STEPS_PER_NAT), 0, 255).astype(np.uint8)
