"""In recognition, an entry's enrolled pronunciations count together.

They are samples of how one name is heard, not ways to say it. Scored by the best alone, an entry would win whenever
its least likely sample happened to fit.
"""

import math
from dataclasses import replace

import numpy as np

from phonodex.errors import EntryError
from phonodex.lexicon.entry import Entry
from phonodex.lexicon.phones import parse_phones
from phonodex.lexicon.pronounce import Spoken, pronounce
from phonodex.second_pass.alignment import aligned, soft_sum
from phonodex.second_pass.emissions import Emissions
from phonodex.second_pass.factors import Factors
from phonodex.second_pass.rescore import Candidate, weighed

# `python -m phonodex.training.factors.enrolment` compares other values.
POOLING = 1.0  # the temperature at which recognition averages an entry's enrolled pronunciations
CREDIT = 3.0  # in nats. Even a clear take fits the average worse than the best, and other entries go by their best.
MOST_POOLED = 32  # candidates; it bounds the time of a request for very many matches


def pooled(
    emissions: Emissions, candidates: list[Candidate], factors: Factors, language: str = "en"
) -> list[Candidate]:
    """Best first, as they came. Those with fewer than two enrolled pronunciations are left as they are."""
    taught = [n for n, one in enumerate(candidates) if sum(own.enrolled for own in one.entry.pronunciations) > 1]
    if not taught:
        return candidates
    changed = {n: _pool(emissions, candidates[n], factors, language) for n in taught[:MOST_POOLED]}
    # The rest are taken to lose as much as any of those did, so that they do not overtake them.
    loss = max(candidates[n].score - one.score for n, one in changed.items())
    changed |= {n: _at(candidates[n], candidates[n].score - loss, factors) for n in taught[MOST_POOLED:]}
    return sorted((changed.get(n, one) for n, one in enumerate(candidates)), key=lambda one: -one.score)


def _pool(emissions: Emissions, candidate: Candidate, factors: Factors, language: str) -> Candidate:
    """By the average of its enrolled pronunciations, or by one that it would have without them, if that is better."""
    own = [one for one in candidate.entry.pronunciations if one.enrolled]
    ways = [Spoken(parse_phones(one.phones), -math.log(one.probability), "") for one in own]
    ways += _without_enrolled(candidate.entry, language)
    phone_scores, costs = aligned(emissions, [way.phones for way in ways]), np.array([way.cost for way in ways], "f4")
    log_weights, lengths = np.full(len(ways), candidate.log_weight, "f4"), np.array([len(way.phones) for way in ways])
    scores = weighed(factors, phone_scores, log_weights, costs, lengths)

    def by(way: int) -> Candidate:
        phones, cost, words = ways[way]
        evidence = phone_scores.item(way), candidate.log_weight, cost, scores.item(way)
        return Candidate(candidate.entry, phones, words, *evidence)

    count = len(own)
    average = soft_sum(scores[:count], POOLING) - max(0.0, float(soft_sum(-costs[:count], POOLING)) - CREDIT)
    choices = [_at(by(int(scores[:count].argmax())), float(average), factors), *map(by, range(count, len(ways)))]
    if all(candidate.phones != way.phones for way in ways):  # a rule made it
        choices.append(candidate)
    return max(choices, key=lambda one: one.score)


def _at(candidate: Candidate, score: float, factors: Factors) -> Candidate:
    """The change goes into the cost as well, because the verifier weighs the evidence afresh."""
    return candidate._replace(score=score, cost=candidate.cost + (score - candidate.score) / factors.cost)


def _without_enrolled(entry: Entry, language: str) -> list[Spoken]:
    (ways,) = pronounce(
        [replace(entry, pronunciations=tuple(one for one in entry.pronunciations if not one.enrolled))], language
    )
    return [] if isinstance(ways, EntryError) else ways
