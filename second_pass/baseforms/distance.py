"""The distance between transcriptions says how unlikely the phone head is to hear one for the other."""

from collections.abc import Sequence
from functools import cache

import numpy as np
from numpy.typing import NDArray

from phonodex.second_pass.phone_tables import tables


def distances(first: bytes, others: Sequence[bytes]) -> NDArray[np.float64]:
    """Return the edit cost from `first` to each, in nats a phone."""
    return 2 * edit_costs(first, others) / (len(first) + np.array([len(other) for other in others]))


def edit_costs(first: bytes, others: Sequence[bytes]) -> NDArray[np.float64]:
    """Return minus the log probability of the likeliest confusions that turn `first` into each.

    It is relative to hearing every phone rightly, so it is 0 for equal strings. It is the same either way round.
    """
    costs, lengths = confusion_costs(), np.array([len(other) for other in others])
    padded = np.array([list(other.ljust(lengths.max(), b"\0")) for other in others], np.int64)
    inserted = np.pad(costs[0, padded].cumsum(axis=1), ((0, 0), (1, 0)))
    row = inserted
    for phone in first:
        reached = row + costs[phone, 0]
        reached[:, 1:] = np.minimum(reached[:, 1:], row[:, :-1] + costs[phone, padded])
        row = np.minimum.accumulate(reached - inserted, axis=1) + inserted
    return row[np.arange(len(others)), lengths]


@cache
def confusion_costs() -> NDArray[np.float64]:
    """Return the cost of hearing each phone for each other. Row and column 0 are for a phone that is lost."""
    confusions = tables().confusions.astype(np.float64)
    costs = np.maximum(confusions.diagonal()[:, None] - confusions, 0)
    # A phone that one string has and the other lacks may as well have been lost from the other.
    costs[0] = costs[:, 0]
    costs[0, 0] = 0
    return (costs + costs.T) / 2
