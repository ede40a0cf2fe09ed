"""When the verifier doubts the best candidate, a second look in the index, for what it thinks the name starts with.

The phone head loses its way in an accent sooner than the verifier does, so the right entry may be far down its list.
"""

import itertools

import numpy as np

from phonodex.index.retrieval.ranking import retrieve
from phonodex.index.retrieval.triples import FULL_WEIGHT, Query, weighted_triples
from phonodex.index.store.blocks import BASE
from phonodex.lexicon.pronounce import word_pronunciations
from phonodex.phonetic_pass.scores import Scores
from phonodex.search.verify import Beginnings
from phonodex.search.vocabulary import Vocabulary
from phonodex.second_pass.emissions import emissions
from phonodex.second_pass.factors import BY_PHONES
from phonodex.second_pass.pooling import pooled
from phonodex.second_pass.rescore import Candidate, rescore, weighed
from phonodex.second_pass.tree_scores import score_pronunciations

# These were chosen on the tune parts.
SHORTLIST = 300
PROPOSALS = 6
BEGINNING = 1.4  # what its log probability is worth, beside a score by phones
_HOMOPHONES = 8
_ASKED_FOR, _FAINTEST_ASKED = 10, -5.0  # the beginnings whose triples join the query
_LETTER_COST, _UNLIKELY = 0.3, -8.0  # in nats: for each letter past a beginning, and for three that are none


def second_look(
    scores: Scores, vocabulary: Vocabulary, beginnings: Beginnings, known: frozenset[str]
) -> list[Candidate]:
    """Return the likeliest entries by sound and beginning together, but for those whose ids are `known`."""
    language = vocabulary.snapshot.settings.language
    query, frames = _asking_for(beginnings, weighted_triples(scores), language), emissions(scores)
    shortlist = vocabulary.completed(retrieve(vocabulary.snapshot, query, vocabulary.selection, SHORTLIST, _HOMOPHONES))
    phone_scores = score_pronunciations(frames, shortlist.phones, shortlist.lengths)
    by_sound = weighed(BY_PHONES, phone_scores, shortlist.log_weights, shortlist.costs, shortlist.lengths)
    rows = np.argsort(-by_sound, kind="stable")[:SHORTLIST]
    hopes: dict[int, float] = {}
    for owner, score in zip(shortlist.owners[rows].tolist(), by_sound[rows].tolist(), strict=True):
        if owner not in hopes:
            hopes[owner] = score + BEGINNING * _foreseen(vocabulary.text(owner).lower(), beginnings)
    ranked = sorted(hopes, key=hopes.__getitem__, reverse=True)
    new = list(itertools.islice((one for one in ranked if vocabulary.record(one).entry.id not in known), PROPOSALS))
    chosen = shortlist.where(np.isin(shortlist.owners, new))
    priors = BY_PHONES, vocabulary.top_log_weight
    return pooled(frames, rescore(frames, chosen, *priors, vocabulary.record, PROPOSALS), BY_PHONES, language)


def _asking_for(beginnings: Beginnings, query: Query, language: str) -> Query:
    weights = dict(zip(query.triples.tolist(), query.weights.tolist(), strict=True))
    more: dict[int, int] = {}
    for letters, posterior in list(beginnings.items())[:_ASKED_FOR]:
        if posterior > _FAINTEST_ASKED and len(letters) > 2:
            phones = b"\0" + word_pronunciations(letters, language)[0].phones
            for a, b, c in zip(phones, phones[1:], phones[2:], strict=False):
                more.setdefault((a * BASE + b) * BASE + c, round(FULL_WEIGHT * (1 + posterior / (1 - _FAINTEST_ASKED))))
    triples = sorted(weights | more)
    summed = [weights.get(triple, 0) + more.get(triple, 0) for triple in triples]
    return query._replace(triples=np.array(triples, np.int64), weights=np.array(summed, np.uint16))


def _foreseen(text: str, beginnings: Beginnings) -> float:
    """Return a guess at the verifier's log probability for a text."""
    best = _UNLIKELY + 3 * _LETTER_COST
    for size in range(1, min(len(text), 12) + 1):
        if (posterior := beginnings.get(text[:size])) is not None:
            best = max(best, posterior + size * _LETTER_COST)
    return best - len(text) * _LETTER_COST
