"""Finding the entries that are spelt, or that start, nearly as was heard: an edit distance down the sorted rows."""

from collections import Counter
from collections.abc import Callable, Sequence
from difflib import SequenceMatcher
from typing import Annotated, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from phonodex.features.spelling.alphabet import LETTERS, NUMBERS
from phonodex.features.spelling.letter_index import LETTER_BITS, SORTED_LETTERS, WORD_END, Segment
from phonodex.index.store.snapshot import Selection
from phonodex.native.kernel import kernel
from phonodex.native.kinds import Matrix

EDIT = 8.0  # nats, for a change that the letter recogniser did not think of
_BOUNDS = (0.99 * EDIT, 1.99 * EDIT, 2.99 * EDIT)  # tried in turn
_LETTERS_AN_EDIT = 3
_WHOLE_FIRST = 1000.0  # a whole name is kept however light it is: nothing more could be spelt to reach it
_FOUND = np.dtype([("order", "f8"), ("rank", "f8"), ("cost", "f8"), ("row", "i8"), ("depth", "i8")])
_WRITTEN = bytes(ord("a") - 1 + (code & LETTER_BITS) for code in range(256))


class Pattern(NamedTuple):
    """What it costs to change the best string."""

    replaced: NDArray[np.float64]  # its place × letter number; in column 0, by nothing
    inserted: NDArray[np.float64]  # before its place, or at the end × letter number


class Prior(NamedTuple):
    """The terms of a row's rank, in nats."""

    log_weight: float
    lightest: float  # no log weight counts as less
    later_word: float
    whole_words: float
    first_letters: float


class Hit(NamedTuple):
    rank: float
    owner: int
    string: str  # the entry's letters that match


def pattern_of(strings: Sequence[str], scores: Sequence[float]) -> Pattern:
    """From the best strings, best first. Each one's distance from the best is shared among its changes."""
    best, *others = (string[: SORTED_LETTERS - 3].encode().translate(NUMBERS) for string in strings)
    replaced, inserted = np.full((len(best), len(LETTERS) + 1), EDIT), np.full((len(best) + 1, len(LETTERS) + 1), EDIT)
    replaced[np.arange(len(best)), list(best)] = 0
    for other, score in zip(others, scores[1:], strict=True):
        changes = []
        for kind, start, stop, first, last in SequenceMatcher(None, best, other, False).get_opcodes():
            if kind != "equal":
                new = other[first:last]
                changes += [(replaced, *one) for one in zip(range(start, stop), new.ljust(stop, b"\0"), strict=False)]
                changes += [(inserted, stop, letter) for letter in new[stop - start :]]
        for table, place, letter in changes:
            table[place, letter] = min(table[place, letter], (scores[0] - score) / len(changes))
    return Pattern(replaced, inserted)


def find_spelt(
    segments: Sequence[Segment],
    pattern: Pattern,
    selection: Selection,
    prior: Prior,
    each: int,
    check_cancelled: Callable[[], None],
) -> list[Hit]:
    """Best first, and at most `each` for one string, so that a thousand Smiths leave room for Smyth."""
    found: list[tuple[float, float, float, int, int, Segment]] = []
    scratch = np.zeros((SORTED_LETTERS + 1, len(pattern.replaced) + 1)), np.zeros((SORTED_LETTERS + 1, 2), np.int64)
    room = np.empty(1 << 14, _FOUND)
    for bound in _BOUNDS:
        found = []
        for segment in segments:
            check_cancelled()
            wanted = *pattern, bound, selection.bits, selection.wanted, *prior, each
            while (count := _search(*segment, *wanted, *scratch, room)) < 0:
                room = np.empty(4 * len(room), _FOUND)
            found += [
                (order, rank, cost, row, depth, segment) for order, rank, cost, row, depth in room[:count].tolist()
            ]
        nearest = min((cost for _, _, cost, *_ in found), default=None)
        if nearest is not None and (nearest < bound - EDIT / 2 or bound * _LETTERS_AN_EDIT > EDIT * len(pattern[0])):
            break
    hits, taken = [], Counter[bytes]()
    for _, rank, _, row, depth, segment in sorted(found, key=lambda one: -one[0]):
        string = segment.letters[segment.starts[row] :][:depth].tobytes().translate(_WRITTEN)
        taken[string] += 1
        if taken[string] <= each:
            hits.append(Hit(rank, int(segment.owners[row]), string.decode()))
    return sorted(hits, key=lambda hit: -hit.rank)


@kernel(boundscheck=True)
def _search(
    starts: NDArray[np.uint32],
    owners: NDArray[np.uint32],
    log_weights: NDArray[np.float32],
    letters: NDArray[np.uint8],
    replaced: Matrix[np.float64],
    inserted: Matrix[np.float64],
    bound: float,
    bits: NDArray[np.uint8],
    wanted: bool,
    weight_factor: float,
    lightest: float,
    later_word: float,
    whole_words: float,
    first_letters: float,
    each: int,
    costs: Matrix[np.float64],
    rows: Matrix[np.int64],
    found: Annotated[NDArray[Any], _FOUND],
) -> int:
    """Finds the `each` best rows for each prefix within the bound. Gives how many, or -1 if there is no room.

    By depth, `costs` has the prefix's against each start of the pattern, and `rows` those still to be visited.
    """
    size, count = len(replaced), 0
    for place in range(size):
        costs[0, place + 1] = costs[0, place] + replaced[place, 0]
    depth, rows[0, 0], rows[0, 1] = 0, 0, len(starts)
    while depth >= 0:
        first, high = rows[depth, 0], rows[depth, 1]
        if first == high or depth == SORTED_LETTERS:
            depth -= 1
            continue
        letter, stop = letters[starts[first] + depth] & LETTER_BITS, first + 1
        while stop < high:
            middle = (stop + high) >> 1
            if letters[starts[middle] + depth] & LETTER_BITS == letter:
                stop = middle + 1
            else:
                high = middle
        rows[depth, 0] = stop
        if letter == 0:
            continue
        least = costs[depth + 1, 0] = costs[depth, 0] + inserted[0, letter]
        for place in range(size):
            cost = min(costs[depth, place] + replaced[place, letter], costs[depth + 1, place] + replaced[place, 0])
            costs[depth + 1, place + 1] = min(cost, costs[depth, place + 1] + inserted[place + 1, letter])
            least = min(least, costs[depth + 1, place + 1])
        if least > bound:
            continue
        depth += 1
        rows[depth, 0], rows[depth, 1] = first, stop
        cost, base, worst = costs[depth, size], count, count
        for row in range(first, stop if cost <= bound else first):
            start, owner = np.int64(starts[row]), np.int64(owners[row])
            if bits[owner >> 3] >> (owner & 7) & 1 != wanted:
                continue
            order = rank = (
                weight_factor * max(log_weights[row], lightest) - cost + later_word * (letters[start - 1] > 0)
            )
            if letters[start + depth] == 0:
                order += _WHOLE_FIRST
            else:
                order = rank = rank + (whole_words if letters[start + depth - 1] & WORD_END else first_letters)
            if count - base < each:
                if count == len(found):
                    return -1
                new, count = found[count], count + 1
            elif order > found[worst].order:
                new = found[worst]
            else:
                continue
            new.order, new.rank, new.cost, new.row, new.depth = order, rank, cost, row, depth
            for other in range(base, count):
                worst = other if found[other].order < found[worst].order else worst
    return count
