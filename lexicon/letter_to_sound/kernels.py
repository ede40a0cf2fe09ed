"""The compiled parts of letter to sound. `guessing.py` describes the arrays."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from phonodex.native.kernel import kernel
from phonodex.native.kinds import Cube, Matrix
from phonodex.native.primitives import local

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

    first_arc: NDArray[np.uint32]  # of each state, and one past the last
    arcs: NDArray[np.uint32]  # graphone << STATE_BITS | next state, sorted within a state
    arc_costs: NDArray[np.uint8]
    fallbacks: NDArray[np.uint32]  # the state with one graphone less of history
    fallback_costs: NDArray[np.uint8]


class Tagger(NamedTuple):
    """A network of two hidden layers that scores a letter's graphones from the letters around it."""

    embeddings: Matrix[np.int16]
    hidden: Matrix[np.float32]
    hidden_bias: NDArray[np.float32]
    output: Matrix[np.float32]
    output_bias: NDArray[np.float32]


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


def steps(ngram: Ngram, states: NDArray[np.int64], graphones: NDArray[np.int64]) -> tuple[np.ndarray, np.ndarray]:
    """`step` for each pair of a state and a graphone."""
    costs, after = np.empty(len(states)), states.copy()
    _step_all(ngram, graphones, costs, after)
    return costs, after


@kernel
def _step_all(
    ngram: Ngram, graphones: NDArray[np.int64], costs: NDArray[np.float64], states: NDArray[np.int64]
) -> None:
    for pair in range(len(states)):
        costs[pair], states[pair] = step(ngram, states[pair], graphones[pair])


def letter_features(letters: NDArray[np.uint8]) -> Matrix[np.int16]:
    """For each letter, the rows of the tagger's embeddings to add up."""
    rows = np.empty((len(letters), FEATURES), np.int16)
    describe_letters(letters, rows)
    return rows


@kernel
def describe_letters(letters: NDArray[np.uint8], rows: Matrix[np.int16]) -> None:
    size, syllables, passed = len(letters), 0, 0
    for at in range(size):
        syllables += _starts_syllable(letters, at)
    for at in range(size):
        for slot in range(FEATURES - _COUNTS):
            beyond = slot - 2 * _REACH - 1
            seen = at + slot - _REACH if beyond < 0 else beyond if beyond < _FIRST else size - 1 - beyond + _FIRST
            rows[at, slot] = slot * SYMBOLS + (letters[seen] if 0 <= seen < size else 0)
        passed += _starts_syllable(letters, at)
        counts = (at, size - 1 - at, passed, syllables - passed)
        for which in range(_COUNTS):
            slot = FEATURES - _COUNTS + which
            rows[at, slot] = slot * SYMBOLS + min(counts[which], 8)


def _starts_syllable(letters: NDArray[np.uint8], at: int) -> bool:
    return _VOWELS[letters[at]] and (at == 0 or not _VOWELS[letters[at - 1]])


@kernel(fastmath=True)
def tag(tagger: Tagger, rows: NDArray[np.int16], first: int, costs: NDArray[np.float32]) -> None:
    """Fills `costs`: in nats, of one letter's graphones from `first` on, relative to the likeliest."""
    embeddings, hidden, output = tagger.embeddings, tagger.hidden, tagger.output
    lower, upper = local(hidden.shape[0], np.int16), local(hidden.shape[1], np.float32)
    lower[:] = 0
    for row in rows:
        embedding = embeddings[row]
        for unit in range(len(lower)):
            lower[unit] += embedding[unit]
    # Most units are off. The rest are taken four at a time, and the last four are padded with a level of 0.
    sources, levels, active = local(len(lower) + 4, np.int32), local(len(lower) + 4, np.float32), 0
    for unit in range(len(lower)):
        sources[active], levels[active] = unit, max(lower[unit], 0) * np.float32(1 / EMBEDDING_SCALE)
        active += lower[unit] > 0
    sources[active : active + 4] = levels[active : active + 4] = 0
    for unit in range(len(upper)):
        upper[unit] = tagger.hidden_bias[unit]
    for at in range(0, active, 4):
        a, b, c, d = hidden[sources[at]], hidden[sources[at + 1]], hidden[sources[at + 2]], hidden[sources[at + 3]]
        times_a, times_b, times_c, times_d = levels[at], levels[at + 1], levels[at + 2], levels[at + 3]
        for unit in range(len(upper)):
            upper[unit] += times_a * a[unit] + times_b * b[unit] + times_c * c[unit] + times_d * d[unit]
    for unit in range(len(upper)):
        upper[unit] = max(upper[unit], np.float32(0))
    least = np.float32(1e30)
    for graphone in range(first, first + len(costs)):
        score, weights = tagger.output_bias[graphone], output[graphone]
        for unit in range(len(upper)):
            score += upper[unit] * weights[unit]
        costs[graphone - first] = -score
        least = min(least, -score)
    for which in range(len(costs)):
        costs[which] -= least


class Search(NamedTuple):
    """Costs are in nats. `benchmarks/lexicon/letter_to_sound.py --sweep` shows what the weights do."""

    ngram_weight: float = 0.55
    tagger_weight: float = 0.4
    stress_cost: float = 3.0  # of a word with no main stress, or of each after the first
    tagger_beam: float = 6.0
    beam: float = 5.5
    width: int = 10


def decode(
    letters: NDArray[np.uint8],
    first_graphone: NDArray[np.int64],
    phones: Matrix[np.uint8],
    stressed: NDArray[np.uint8],
    ngram: Ngram,
    tagger: Tagger,
    search: Search,
) -> tuple[np.ndarray, np.ndarray]:
    """The best paths through a word: for each, a row of phones with 0 in the gaps, and a cost."""
    size, width = len(letters), search.width
    costs, said = np.empty((size + 1, width)), np.empty((width, 2 * size), np.uint8)
    scratch = np.empty((size, FEATURES), np.int16), np.zeros((size + 1, width, 4), np.int32)
    alive = _search(letters, first_graphone, phones, stressed, ngram, tagger, search, *scratch, costs, said)
    return said[:alive], costs[0, :alive]


@kernel
def _search(
    letters: NDArray[np.uint8],
    first_graphone: NDArray[np.int64],
    phones: Matrix[np.uint8],
    stressed: NDArray[np.uint8],
    ngram: Ngram,
    tagger: Tagger,
    search: Search,
    rows: Matrix[np.int16],
    paths: Cube[np.int32],
    costs: Matrix[np.float64],
    said: Matrix[np.uint8],
) -> int:
    """Row `at` of `paths` and `costs` has those that have read the letters from `at` on, cheapest first.

    A path is a state, its main stresses, a graphone and its parent.
    """
    size, width, room = len(letters), search.width, local(len(phones), np.float32)
    describe_letters(letters, rows)
    costs[size, 0], paths[size, 0, 0], alive = 0.0, step(ngram, 0, 0)[1], 1
    for at in range(size - 1, -1, -1):
        first = first_graphone[letters[at]]
        tagged = room[: first_graphone[letters[at] + 1] - first]
        tag(tagger, rows[at], first, tagged)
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
    for rank in range(alive):
        path = rank
        for at in range(size):
            graphone, path = paths[at, path, 2], paths[at, path, 3]
            said[rank, 2 * at], said[rank, 2 * at + 1] = phones[graphone, 0], phones[graphone, 1]
    return alive
