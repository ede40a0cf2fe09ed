"""Edit distances between many words and many others, by their phones or by their letters."""

from collections.abc import Sequence
from functools import cache

import numpy as np
from numpy.typing import NDArray

from phonodex.lexicon.phones import PHONES
from phonodex.native.kernel import kernel
from phonodex.native.kinds import Matrix
from phonodex.second_pass.typed import typed_scores


def phone_distances(heard: Sequence[bytes], own: Sequence[bytes]) -> Matrix[np.float32]:
    """Return the cost in nats of hearing each of `own` as each of `heard`, with a row for each of `heard`."""
    return _table(heard, own, _phone_costs())


def letter_distances(heard: Sequence[str], own: Sequence[str]) -> Matrix[np.float32]:
    """Return the number of letters that differ, with a row for each of `heard`."""
    one, other = ([word.replace(" ", "").encode("latin-1", "replace") for word in words] for words in (heard, own))
    return _table(one, other, _letter_costs())


@cache
def _phone_costs() -> Matrix[np.float32]:
    return np.ascontiguousarray(-typed_scores(bytes(range(len(PHONES))))[1::2])


@cache
def _letter_costs() -> Matrix[np.float32]:
    return 1 - np.eye(256, dtype=np.float32)


def _table(heard: Sequence[bytes], own: Sequence[bytes], costs: Matrix[np.float32]) -> Matrix[np.float32]:
    symbols = [np.frombuffer(bytearray().join(strings), np.uint8) for strings in (heard, own)]
    lengths = [np.array([len(one) for one in strings], np.int64) for strings in (heard, own)]
    found, row = np.empty((len(heard), len(own)), np.float32), np.empty(lengths[1].max(initial=0) + 1, np.float32)
    _edit(symbols[0], lengths[0], symbols[1], lengths[1], costs, row, found)
    return found


@kernel
def _edit(
    heard: NDArray[np.uint8],
    heard_lengths: NDArray[np.int64],
    own: NDArray[np.uint8],
    own_lengths: NDArray[np.int64],
    costs: Matrix[np.float32],
    row: NDArray[np.float32],
    found: Matrix[np.float32],
) -> None:
    """Symbol 0 stands for a gap."""
    start = 0
    for one in range(len(heard_lengths)):
        offset = 0
        for other in range(len(own_lengths)):
            length = own_lengths[other]
            row[0] = 0
            for at in range(length):
                row[at + 1] = row[at] + costs[0, own[offset + at]]
            for place in range(start, start + heard_lengths[one]):
                symbol, diagonal = heard[place], row[0]
                row[0] += costs[symbol, 0]
                for at in range(length):
                    mine, above = own[offset + at], row[at + 1]
                    row[at + 1] = min(
                        diagonal + costs[symbol, mine], above + costs[symbol, 0], row[at] + costs[0, mine]
                    )
                    diagonal = above
            found[one, other] = row[length]
            offset += length
        start += heard_lengths[one]
