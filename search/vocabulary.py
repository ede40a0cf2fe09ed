"""The entries that one request may return: the catalogue's, filtered, with the request's own and its boosts."""

import math
from collections.abc import Callable

import numpy as np

from phonodex.index.retrieval.ranking import WEIGHT_RANGE
from phonodex.index.retrieval.shortlist import Shortlist, from_records, joined
from phonodex.index.store.catalogue import pronounced
from phonodex.index.store.records import Record
from phonodex.index.store.snapshot import Snapshot
from phonodex.search.options import Options


def taught_weight(snapshot: Snapshot) -> float:
    """For a name that someone takes the trouble to teach. At 1, it would lose to any common word that is like it."""
    return max(1.0, float(f"{math.exp(min(snapshot.top_log_weight, 700)) / 1000:.1g}"))


def check_filter(snapshot: Snapshot, options: Options, go_on: Callable[[], None]) -> None:
    """Refuse a filter on an unknown field, unless the request has entries of its own, which pass any filter."""
    if not options.extra:
        snapshot.check_fields(options.where, go_on)


class Vocabulary:
    def __init__(self, snapshot: Snapshot, options: Options, go_on: Callable[[], None] = lambda: None) -> None:
        self.snapshot = snapshot
        self.selection = snapshot.select(options.where, go_on)
        # The request's own entries take negative numbers.
        extra = {entry.id: entry for entry in options.extra}
        self._own = dict(enumerate(pronounced(list(extra.values()), go_on), -len(extra))) if extra else {}
        self.size = max(1, self.selection.size + len(extra))
        weights = [math.log(entry.weight) for entry in extra.values() if entry.weight]
        self.top_log_weight = max([snapshot.top_log_weight, *weights])
        self._replaced = []
        for id in extra.keys() | options.boost.keys():
            go_on()
            number = snapshot.number_of(id)
            if number is not None:
                self._replaced.append(number)
                if id not in extra and self.selection.allows(np.array([number], np.uint32))[0]:
                    self._own[number] = snapshot.record(number)
        self._boosts = {number: options.boost.get(record.entry.id, 1.0) for number, record in self._own.items()}

    def record(self, number: int) -> Record:
        return self._own.get(number) or self.snapshot.record(number)

    def completed(self, retrieved: Shortlist) -> Shortlist:
        """With the request's own and boosted entries."""
        if not self._own and not self._replaced:
            return retrieved
        own = from_records(sorted(self._own.items()))
        boosts = np.log([self._boosts[number] for number in own.owners.tolist()]).astype(np.float32)
        own = own._replace(log_weights=np.maximum(own.log_weights, self.top_log_weight - WEIGHT_RANGE) + boosts)
        return joined([retrieved.where(~np.isin(retrieved.owners, self._replaced)), own])
