"""The entries that one request may return: the catalogue's, filtered, with the request's own and its boosts."""

import math
from collections.abc import Callable

import numpy as np

from phonodex.index.retrieval.ranking import WEIGHT_RANGE
from phonodex.index.retrieval.shortlist import Shortlist, from_records, joined
from phonodex.index.store.catalogue import pronounced
from phonodex.index.store.records import WEIGHT_STEPS, Record, weight_steps
from phonodex.index.store.sets import as_bits
from phonodex.index.store.snapshot import Selection, Snapshot
from phonodex.search.options import Options


def taught_weight(snapshot: Snapshot) -> float:
    """For a name that someone takes the trouble to teach. At 1, it would lose to any common word that is like it."""
    return max(1.0, float(f"{math.exp(min(snapshot.top_log_weight, 700)) / 1000:.1g}"))


def check_filter(snapshot: Snapshot, options: Options, check_cancelled: Callable[[], None]) -> None:
    """Refuse a filter on an unknown field, unless the request has entries of its own, which pass any filter."""
    if not options.extra:
        snapshot.check_fields(options.where, check_cancelled)


class Vocabulary:
    def __init__(
        self, snapshot: Snapshot, options: Options, check_cancelled: Callable[[], None] = lambda: None
    ) -> None:
        self.snapshot = snapshot
        self.selection = snapshot.select(options.where, check_cancelled)
        if among := set(options.among):
            numbers = np.array(sorted({snapshot.number_of(id) for id in among} - {None}), np.int64)  # type: ignore[type-var]
            numbers = numbers[self.selection.allows(numbers.astype(np.uint32))]
            self.selection = Selection(as_bits(numbers, snapshot.totals.next_number), True, len(numbers), numbers)
        # The request's own entries take negative numbers.
        extra = {entry.id: entry for entry in options.extra if not among or entry.id in among}
        self.own = (
            dict(enumerate(pronounced(list(extra.values()), check_cancelled, snapshot.settings.language), -len(extra)))
            if extra
            else {}
        )
        self.size = max(1, self.selection.size + len(extra))
        weights = [math.log(entry.weight) for entry in extra.values() if entry.weight]
        self.top_log_weight = max([snapshot.top_log_weight, *weights])
        self.replaced = []
        for id in extra.keys() | options.boost.keys():
            check_cancelled()
            number = snapshot.number_of(id)
            if number is not None:
                self.replaced.append(number)
                if id not in extra and self.selection.allows(np.array([number], np.uint32))[0]:
                    self.own[number] = snapshot.record(number)
        self._boosts = {number: options.boost.get(record.entry.id, 1.0) for number, record in self.own.items()}

    def record(self, number: int) -> Record:
        return self.own.get(number) or self.snapshot.record(number)

    def text(self, number: int) -> str:
        return self.own[number].entry.text if number in self.own else self.snapshot.text(number)

    def log_weight(self, number: int, weight: float) -> float:
        """As a shortlist has it."""
        floored = max(weight_steps(weight) / WEIGHT_STEPS, self.top_log_weight - WEIGHT_RANGE)
        return floored + math.log(self._boosts.get(number, 1.0))

    def completed(self, retrieved: Shortlist) -> Shortlist:
        """With the request's own and boosted entries."""
        if not self.own and not self.replaced:
            return retrieved
        own = from_records(sorted(self.own.items()))
        boosts = np.log([self._boosts[number] for number in own.owners.tolist()]).astype(np.float32)
        own = own._replace(log_weights=np.maximum(own.log_weights, self.top_log_weight - WEIGHT_RANGE) + boosts)
        return joined([retrieved.where(~np.isin(retrieved.owners, self.replaced)), own])
