"""How unlikely the phone head is to hear one transcription for another."""

from collections.abc import Sequence
from functools import cache

import numpy as np
from numpy.typing import NDArray

from phonodex.second_pass.phone_tables import tables


def distances(first: bytes, others: Sequence[bytes]) -> NDArray[np.float64]:
    """Minus the log probability of the likeliest confusions that turn `first` into each, in nats a phone.

    It is relative to hearing every phone rightly, so it is 0 for equal strings. It is the same either way round.
    """
    costs, lengths = _costs(), np.array([len(other) for other in others])
    padded = np.array([list(other.ljust(lengths.max(), b"\0")) for other in others])
    inserted = np.pad(costs[0, padded].cumsum(axis=1), ((0, 0), (1, 0)))
    row = inserted
    for phone in first:
        reached = row + costs[phone, 0]
        reached[:, 1:] = np.minimum(reached[:, 1:], row[:, :-1] + costs[phone, padded])
        row = np.minimum.accumulate(reached - inserted, axis=1) + inserted
    return 2 * row[np.arange(len(others)), lengths] / (len(first) + lengths)


@cache
def _costs() -> NDArray[np.float64]:
    confusions = tables().confusions.astype(np.float64)
    costs = np.maximum(confusions.diagonal()[:, None] - confusions, 0)
    # A phone that one string has and the other lacks may as well have been lost from the other.
    costs[0] = costs[:, 0]
    return (costs + costs.T) / 2
