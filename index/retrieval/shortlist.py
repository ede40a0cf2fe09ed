"""The sub-vocabulary that the second pass is given."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from phonodex.index.store.records import COST_STEPS, WEIGHT_STEPS, Record, cost_steps, weight_steps


class Shortlist(NamedTuple):
    """Pronunciations, as columns."""

    phones: NDArray[np.uint8]  # all of them, end to end
    lengths: NDArray[np.int64]
    owners: NDArray[np.int64]  # entry numbers
    log_weights: NDArray[np.float32]
    costs: NDArray[np.float32]

    def strings(self, chosen: Iterable[int]) -> list[bytes]:
        starts, phones = [0, *self.lengths.cumsum().tolist()], self.phones.tobytes()
        return [phones[starts[row] : starts[row + 1]] for row in chosen]

    def where(self, kept: NDArray[np.bool_]) -> "Shortlist":
        phones = self.phones[np.repeat(kept, self.lengths)]
        return Shortlist(phones, self.lengths[kept], self.owners[kept], self.log_weights[kept], self.costs[kept])


def joined(parts: Sequence[Shortlist]) -> Shortlist:
    return Shortlist(*(np.concatenate(column) for column in zip(*parts, strict=True)))


def from_records(records: Iterable[tuple[int, Record]]) -> Shortlist:
    rows = [(way, number, entry.weight) for number, (entry, spoken) in records for way in spoken]
    return Shortlist(
        np.frombuffer(bytearray().join(way.phones for way, _, _ in rows), np.uint8),
        np.array([len(way.phones) for way, _, _ in rows], np.int64),
        np.array([number for _, number, _ in rows], np.int64),
        np.array([weight_steps(weight) / WEIGHT_STEPS for _, _, weight in rows], np.float32),
        np.array([cost_steps(way.cost) / COST_STEPS for way, _, _ in rows], np.float32),
    )
