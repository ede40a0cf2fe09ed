"""From a shortlist, or from every entry, to the N best candidates."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from phonodex.index.retrieval.ranking import WEIGHT_RANGE
from phonodex.index.retrieval.shortlist import Shortlist, from_records, joined
from phonodex.index.store.records import COST_STEPS, WEIGHT_STEPS, Record
from phonodex.index.store.snapshot import Selection, Snapshot
from phonodex.lexicon.entry import Entry
from phonodex.second_pass.emissions import Emissions, unheard
from phonodex.second_pass.exhaustive import IMPOSSIBLE, decode_all
from phonodex.second_pass.factors import Factors
from phonodex.second_pass.networks.network import lone_entry
from phonodex.second_pass.networks.shapes import n_best

BEAMS = (20.0, 36.0)  # of the decoder, in nats
HOPELESS = 10.0  # behind the best, in final scores: too far for the verifier, or to matter to confidence
_AS_SAID = 0.3  # puts "three" before "III" where nothing else parts them
_MOST_IN_BEAM = 5000  # a longer shortlist is scored without a network

Scorer = Callable[[Emissions, NDArray[np.uint8], NDArray[np.int64]], NDArray[np.float32]]


class Candidate(NamedTuple):
    entry: Entry
    phones: bytes  # the pronunciation that fits best
    words: str  # the reading that it belongs to; empty for one of the entry's own
    phone_score: float
    log_weight: float
    cost: float
    score: float
    verifier_score: float | None = None
    tokens: int = 0


def rescore(
    emissions: Emissions,
    shortlist: Shortlist,
    factors: Factors,
    top_log_weight: float,
    record: Callable[[int], Record],
    count: int,
    score: Scorer | None = None,
    least: int | None = None,
) -> list[Candidate]:
    """The `count` best entries, each by its best pronunciation. Past the first `least`, the hopeless are left out."""
    least = least or count
    log_weights = np.maximum(shortlist.log_weights, top_log_weight - WEIGHT_RANGE)
    if score:
        phone_scores = score(emissions, shortlist.phones, shortlist.lengths)
    else:
        boost = log_weights.max(initial=top_log_weight) - top_log_weight
        phone_scores = _scores_in_beam(emissions, shortlist, least, boost * factors.log_weight / factors.phones)
    scores = weighed(factors, phone_scores, log_weights, shortlist.costs, shortlist.lengths)
    # The entry's number settles ties, so that the order never depends on how the shortlist was made.
    order = np.lexsort((shortlist.owners, -scores))
    best = order[np.sort(np.unique(shortlist.owners[order], return_index=True)[1])[:count]]
    best = best[: max(least, np.count_nonzero(scores[best] > scores.max(initial=-np.inf) - HOPELESS))]
    columns = (
        column[best].tolist() for column in (shortlist.owners, phone_scores, log_weights, shortlist.costs, scores)
    )
    candidates = []
    for phones, owner, *evidence in zip(shortlist.strings(best), *columns, strict=True):
        entry, spoken = record(owner)
        words = next((way.words for way in spoken if way.phones == phones), "")
        candidates.append(Candidate(entry, phones, words, *evidence))
    return candidates


def _scores_in_beam(emissions: Emissions, shortlist: Shortlist, least: int, margin: float) -> NDArray[np.float32]:
    """Minus infinity for those that the beam loses. It widens until `least` entries are left.

    `margin` is added to it, for what a boost may make up.
    """
    network = lone_entry(shortlist.phones, shortlist.lengths)
    scores = np.full(len(shortlist.lengths), -np.inf, np.float32)
    for beam in BEAMS if 2 * least < len(scores) <= _MOST_IN_BEAM else ():
        for number, score in n_best(network, emissions, len(scores), beam + margin):
            scores[number] = score
        if len(set(shortlist.owners[scores > -np.inf].tolist())) >= least:
            return scores
    return score_pronunciations(emissions, shortlist.phones, shortlist.lengths)


def score_pronunciations(
    emissions: Emissions, phones: NDArray[np.uint8], lengths: NDArray[np.int64]
) -> NDArray[np.float32]:
    """The best path through each, between two fillers. `phones` holds them end to end."""
    scores, starts = np.empty(len(lengths), np.float32), np.cumsum(lengths) - lengths
    for length in np.unique(lengths).tolist():
        rows = np.flatnonzero(lengths == length)
        found = decode_all(phones[starts[rows, None] + np.arange(length)], emissions)
        scores[rows] = np.where(found > IMPOSSIBLE / 2, found, unheard(lengths[rows]))
    return scores


def exhaustive(
    emissions: Emissions,
    snapshot: Snapshot,
    selection: Selection,
    factors: Factors,
    size: int,
    go_on: Callable[[], None],
) -> Shortlist:
    """Score every pronunciation, and keep the best as a perfect shortlist."""
    kept = from_records([])
    kept_scores = np.empty(0, np.float32)
    for rows, _ in snapshot.blocks():
        go_on()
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


def homophones_by_weight(candidates: Iterable[Candidate]) -> list[Candidate]:
    """Best first. No recording tells entries of one sound apart, so among their places the heaviest comes first."""
    ranked = sorted(candidates, key=lambda candidate: -candidate.score)
    by_sound: dict[bytes, list[Candidate]] = {}
    for candidate in ranked:
        by_sound.setdefault(candidate.phones, []).append(candidate)
    return [one for same in by_sound.values() for one in sorted(same, key=_heaviest_first)]


def _heaviest_first(candidate: Candidate) -> tuple[float, ...]:
    as_said = candidate.entry.text.casefold() == candidate.words
    # The first has any boost in it, but is rounded.
    return -candidate.log_weight, -candidate.entry.weight, -candidate.score - _AS_SAID * as_said
