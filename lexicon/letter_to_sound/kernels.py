"""The compiled parts of letter to sound. `letter_to_sound.py` describes the arrays."""

from typing import NamedTuple

import numpy as np
from numba import njit

ALPHABET = "'abcdefghijklmnopqrstuvwxyz"  # letter numbers start at 1: 0 is beyond the word
SYMBOLS = len(ALPHABET) + 1
STATE_BITS = 20
STEPS_PER_NAT = 12
EMBEDDING_SCALE = 256  # embeddings are 16-bit integers, so that they stay in the processor's cache

_REACH = 6  # letters that the tagger sees on each side
_FIRST, _LAST = 2, 4  # letters that it sees at the ends of the word, which tell origin and stress
_COUNTS = 4
FEATURES = 2 * _REACH + 1 + _FIRST + _LAST + _COUNTS
_VOWELS = np.array([letter in "aeiouy" for letter in " " + ALPHABET])


class Ngram(NamedTuple):
    """A back-off n-gram of graphones as an automaton. State 0 has no history; costs are in steps."""

    first_arc: np.ndarray  # of each state, and one past the last
    arcs: np.ndarray  # graphone << STATE_BITS | next state, sorted within a state
    arc_costs: np.ndarray
    fallbacks: np.ndarray  # the state with one graphone less of history
    fallback_costs: np.ndarray


class Tagger(NamedTuple):
    """A network of two hidden layers that scores a letter's graphones from the letters around it."""

    embeddings: np.ndarray
    hidden: np.ndarray
    hidden_bias: np.ndarray
    output: np.ndarray
    output_bias: np.ndarray


@njit(nogil=True, cache=True)
def step(ngram: Ngram, state: int, graphone: int) -> tuple[float, int]:
    """The cost in nats of a graphone in a state, and the state after it."""
    spent = 0
    while True:
        low, end = np.int64(ngram.first_arc[state]), np.int64(ngram.first_arc[state + 1])
        high = end
        while low < high:
            middle = (low + high) >> 1
            if ngram.arcs[middle] >> STATE_BITS < graphone:
                low = middle + 1
            else:
                high = middle
        if low < end and ngram.arcs[low] >> STATE_BITS == graphone:
            return (spent + int(ngram.arc_costs[low])) / STEPS_PER_NAT, int(ngram.arcs[low] & ((1 << STATE_BITS) - 1))
        if state == 0:
            return np.inf, 0
        spent += int(ngram.fallback_costs[state])
        state = int(ngram.fallbacks[state] & ((1 << STATE_BITS) - 1))


@njit(nogil=True, cache=True)
def steps(ngram: Ngram, states: np.ndarray, graphones: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """`step` for each pair of a state and a graphone."""
    costs, after = np.empty(len(states)), np.empty(len(states), np.int64)
    for pair in range(len(states)):
        costs[pair], after[pair] = step(ngram, states[pair], graphones[pair])
    return costs, after


@njit(nogil=True, cache=True)
def letter_features(letters: np.ndarray) -> np.ndarray:
    """For each letter, the rows of the tagger's embeddings to add up."""
    size = len(letters)
    syllables = np.zeros(size, np.int64)
    for at in range(size):
        starts = _VOWELS[letters[at]] and (at == 0 or not _VOWELS[letters[at - 1]])
        syllables[at] = (syllables[at - 1] if at else 0) + starts
    rows = np.zeros((size, FEATURES), np.int16)
    for at in range(size):
        for slot in range(FEATURES - _COUNTS):
            beyond = slot - 2 * _REACH - 1
            seen = at + slot - _REACH if beyond < 0 else beyond if beyond < _FIRST else size - 1 - beyond + _FIRST
            rows[at, slot] = slot * SYMBOLS + (letters[seen] if 0 <= seen < size else 0)
        counts = (at, size - 1 - at, syllables[at], syllables[size - 1] - syllables[at])
        for which in range(_COUNTS):
            slot = FEATURES - _COUNTS + which
            rows[at, slot] = slot * SYMBOLS + min(counts[which], 8)
    return rows


@njit(nogil=True, cache=True, fastmath=True)
def tag(tagger: Tagger, rows: np.ndarray, first: int, end: int) -> np.ndarray:
    """The cost in nats of graphones `first` to `end` for one letter, relative to the likeliest."""
    embeddings, hidden, output = tagger.embeddings, tagger.hidden, tagger.output
    lower = np.zeros(hidden.shape[0], np.int16)
    for row in rows:
        embedding = embeddings[row]
        for unit in range(len(lower)):
            lower[unit] += embedding[unit]
    # Most units are off. The rest are taken four at a time, and the last four are padded with a level of 0.
    sources, levels, active = np.zeros(len(lower) + 4, np.int32), np.zeros(len(lower) + 4, np.float32), 0
    for unit in range(len(lower)):
        sources[active], levels[active] = unit, max(lower[unit], 0) * np.float32(1 / EMBEDDING_SCALE)
        active += lower[unit] > 0
    upper = tagger.hidden_bias.copy()
    for at in range(0, active, 4):
        a, b, c, d = hidden[sources[at]], hidden[sources[at + 1]], hidden[sources[at + 2]], hidden[sources[at + 3]]
        times_a, times_b, times_c, times_d = levels[at], levels[at + 1], levels[at + 2], levels[at + 3]
        for unit in range(len(upper)):
            upper[unit] += times_a * a[unit] + times_b * b[unit] + times_c * c[unit] + times_d * d[unit]
    for unit in range(len(upper)):
        upper[unit] = max(upper[unit], np.float32(0))
    costs = np.empty(end - first, np.float32)
    least = np.float32(1e30)
    for graphone in range(first, end):
        score, weights = tagger.output_bias[graphone], output[graphone]
        for unit in range(len(upper)):
            score += upper[unit] * weights[unit]
        costs[graphone - first] = -score
        least = min(least, -score)
    for which in range(len(costs)):
        costs[which] -= least
    return costs


class Search(NamedTuple):
    """Costs are in nats. `benchmarks/lexicon/letter_to_sound.py --sweep` shows what the weights do."""

    ngram_weight: float = 0.55
    tagger_weight: float = 0.4
    stress_cost: float = 3.0  # of a word with no main stress, or of each after the first
    tagger_beam: float = 6.0
    beam: float = 5.5
    width: int = 10


@njit(nogil=True, cache=True)
def decode(
    letters: np.ndarray,
    first_graphone: np.ndarray,
    phones: np.ndarray,
    stressed: np.ndarray,
    ngram: Ngram,
    tagger: Tagger,
    search: Search,
) -> tuple[np.ndarray, np.ndarray]:
    """The best paths through a word: for each, a row of phones with 0 in the gaps, and a cost."""
    size, width = len(letters), search.width
    rows = letter_features(letters)
    # Row `at` holds the paths that have read the letters from `at` on, cheapest first.
    costs = np.empty((size + 1, width))
    paths = np.zeros((size + 1, width, 4), np.int32)  # state, main stresses, graphone, parent
    costs[size, 0], paths[size, 0, 0], alive = 0.0, step(ngram, 0, 0)[1], 1
    for at in range(size - 1, -1, -1):
        first = first_graphone[letters[at]]
        tagged = tag(tagger, rows[at], first, first_graphone[letters[at] + 1])
        count, limit = 0, np.inf
        for parent in range(alive):
            for which in range(len(tagged)):
                if tagged[which] > search.tagger_beam:
                    continue
                graphone = first + which
                stresses = paths[at + 1, parent, 1] + stressed[graphone]
                cost = costs[at + 1, parent] + search.tagger_weight * tagged[which]
                if (stresses > 1 and stressed[graphone]) or (at == 0 and stresses == 0):
                    cost += search.stress_cost
                if cost >= limit:
                    continue
                ngram_cost, state = step(ngram, int(paths[at + 1, parent, 0]), graphone)
                if at == 0:
                    ngram_cost += step(ngram, state, 0)[0]
                cost += search.ngram_weight * ngram_cost
                if cost >= limit:
                    continue
                count = min(count + 1, width)
                place = count - 1
                while place and costs[at, place - 1] > cost:
                    costs[at, place] = costs[at, place - 1]
                    for field in range(4):
                        paths[at, place, field] = paths[at, place - 1, field]
                    place -= 1
                costs[at, place] = cost
                paths[at, place, 0], paths[at, place, 1] = state, stresses
                paths[at, place, 2], paths[at, place, 3] = graphone, parent
                limit = min(costs[at, 0] + search.beam, costs[at, width - 1] if count == width else np.inf)
        alive = count
        while alive and costs[at, alive - 1] > limit:
            alive -= 1
    said = np.zeros((alive, 2 * size), np.uint8)
    for rank in range(alive):
        path = rank
        for at in range(size):
            graphone, path = paths[at, path, 2], paths[at, path, 3]
            said[rank, 2 * at], said[rank, 2 * at + 1] = phones[graphone, 0], phones[graphone, 1]
    return said, costs[0, :alive]
