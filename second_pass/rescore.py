"""From a shortlist, or from every entry, to the N best candidates."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from phonodex.index.retrieval.ranking import WEIGHT_RANGE
from phonodex.index.retrieval.shortlist import Shortlist, from_records, joined
from phonodex.index.store.records import COST_STEPS, WEIGHT_STEPS, Record
from phonodex.index.store.snapshot import Selection, Snapshot
from phonodex.lexicon.entry import Entry
from phonodex.native import cancellation
from phonodex.second_pass.emissions import Emissions
from phonodex.second_pass.exhaustive import decode_all
from phonodex.second_pass.factors import Factors
from phonodex.second_pass.tree_scores import score_pronunciations

HOPELESS = 10.0  # behind the best, in final scores: too far for the verifier, or to matter to confidence

Scorer = Callable[[Emissions, NDArray[np.uint8], NDArray[np.int64]], NDArray[np.float32]]


class Candidate(NamedTuple):
    entry: Entry
    phones: bytes  # the pronunciation that fits best
    words: str  # the reading that it belongs to; empty for one of the entry's own
    phone_score: float
    log_weight: float
    cost: float
    score: float


def rescore(
    emissions: Emissions,
    shortlist: Shortlist,
    factors: Factors,
    top_log_weight: float,
    record: Callable[[int], Record],
    count: int,
    score: Scorer = score_pronunciations,
    least: int | None = None,
) -> list[Candidate]:
    """The `count` best entries, each by its best pronunciation. Past the first `least`, the hopeless are left out."""
    log_weights = np.maximum(shortlist.log_weights, top_log_weight - WEIGHT_RANGE)
    phone_scores = score(emissions, shortlist.phones, shortlist.lengths)
    scores = weighed(factors, phone_scores, log_weights, shortlist.costs, shortlist.lengths)
    # The entry's number settles ties, so that the order never depends on how the shortlist was made.
    order = np.lexsort((shortlist.owners, -scores)).tolist()
    best: dict[int, int] = {}
    hopeless = scores.max(initial=-np.inf).item() - HOPELESS
    for row in order:
        if len(best) == count or (len(best) >= (least or count) and scores.item(row) <= hopeless):
            break
        best.setdefault(shortlist.owners.item(row), row)
    candidates = []
    for (owner, row), phones in zip(best.items(), shortlist.strings(best.values()), strict=True):
        cancellation.check_cancelled()
        entry, spoken = record(owner)
        words = next((way.words for way in spoken if way.phones == phones), "")
        evidence = phone_scores.item(row), log_weights.item(row), shortlist.costs.item(row), scores.item(row)
        candidates.append(Candidate(entry, phones, words, *evidence))
    return candidates


def exhaustive(
    emissions: Emissions,
    snapshot: Snapshot,
    selection: Selection,
    factors: Factors,
    size: int,
    check_cancelled: Callable[[], None],
) -> Shortlist:
    """Score every pronunciation, and keep the best as a perfect shortlist."""
    kept = from_records([])
    kept_scores = np.empty(0, np.float32)
    for rows, _ in snapshot.blocks():
        check_cancelled()
        length = rows.phones.shape[1]
        log_weights = (rows.weights / WEIGHT_STEPS).astype(np.float32)
        floored = np.maximum(log_weights, snapshot.top_log_weight - WEIGHT_RANGE)
        costs = (rows.costs / COST_STEPS).astype(np.float32)
        scores = weighed(factors, decode_all(rows.phones, emissions), floored, costs, length)
        bar = kept_scores.min() if len(kept_scores) == size else -np.inf
        chosen = np.flatnonzero(scores > bar)
        chosen = chosen[selection.allows(rows.owners[chosen])]
        lengths, owners = np.full(len(chosen), length), rows.owners[chosen].astype(np.int64)
        kept = joined(
            [kept, Shortlist(rows.phones[chosen].ravel(), lengths, owners, log_weights[chosen], costs[chosen])]
        )
        kept_scores = np.concatenate([kept_scores, scores[chosen]])
        best = np.zeros(len(kept_scores), np.bool_)
        best[np.argsort(-kept_scores, kind="stable")[:size]] = True
        kept, kept_scores = kept.where(best), kept_scores[best]
    return kept


def weighed(
    factors: Factors,
    phone_scores: NDArray[np.float32],
    log_weights: NDArray[np.float32],
    costs: NDArray[np.float32],
    lengths: NDArray[np.int64] | int,
) -> NDArray[np.float32]:
    prior = factors.log_weight * log_weights + factors.cost * costs + np.float32(factors.length) * np.float32(lengths)
    return factors.phones * phone_scores + prior
