"""What the verifier adds inside a sentence: entries that are spelt as it wrote them, and its verdict on each rival."""

from collections.abc import Sequence
from difflib import SequenceMatcher
from typing import NamedTuple

import numpy as np

from phonodex.index.retrieval.ranking import retrieve
from phonodex.index.retrieval.triples import plain_triples
from phonodex.lexicon.wordings.terms import term_ways
from phonodex.search.callers import factors
from phonodex.search.callers.factors import Rank
from phonodex.search.callers.speech import Speech, Stretch
from phonodex.search.vocabulary import Vocabulary
from phonodex.second_pass.factors import BY_PHONES
from phonodex.second_pass.rescore import Candidate, homophones_by_weight, rescore

# These bound the time. They are set by judgement.
MOST_RIVALS = 5  # spellings that are read for one stretch
_LOOKED_UP, _MOST_WRITTEN = 24, 3
_ALIKE = 0.8  # of two spellings, from 0 to 1
_RIVAL_BEAM = 3.5

Span = tuple[int, int]


class Contest(NamedTuple):
    """The candidates of one stretch, best first by the phones."""

    candidates: list[Candidate]
    span: Span  # the frames of the transcript that they would replace
    written: str  # its words there


def likeness(one: str, other: str) -> float:
    return SequenceMatcher(None, one.replace(" ", ""), other.replace(" ", ""), False).ratio()


def spelt_like(written: str, stretch: Stretch, vocabulary: Vocabulary) -> list[Candidate]:
    """The phones miss an entry whose pronunciation was guessed wrongly. Its spelling still finds it."""
    triples = plain_triples(term_ways(written)[0][0])
    found = retrieve(vocabulary.snapshot, triples, vocabulary.selection, _LOOKED_UP, _LOOKED_UP)
    found = found.where(~np.isin(found.owners, vocabulary.replaced))
    if not len(found.owners):
        return []
    priors = BY_PHONES, vocabulary.top_log_weight
    every = rescore(stretch.emissions, found, *priors, vocabulary.record, _LOOKED_UP)
    alike = sorted(((likeness(written, one.words), one) for one in every), key=lambda pair: -pair[0])
    return [one for how, one in alike[:_MOST_WRITTEN] if how >= _ALIKE]


def ranked(contests: Sequence[Contest], speech: Speech) -> list[list[tuple[Candidate, Rank]]]:
    """The verifier reads the sentence with each of the best candidates in its place. Best first, with the evidence."""
    evidence = [[_unread(one, contest.written) for one in contest.candidates] for contest in contests]
    rivals = [_rivals(contest.candidates, ranks) for contest, ranks in zip(contests, evidence, strict=True)]
    changes = [(*contest.span, words) for contest, some in zip(contests, rivals, strict=True) for words in some]
    verdicts, found = iter(speech.verdicts(changes)), []
    for contest, ranks, some in zip(contests, evidence, rivals, strict=True):
        read = {words: min(max(next(verdicts), -factors.MOST_LEAD), 0.0) for words in some}
        # One whose sound has no spelling is taken to verify as well as the best, and an unread one as the worst.
        worst, read[""] = min(read.values(), default=0.0), max(read.values(), default=0.0)
        best_likeness, scored = max(rank.likeness for rank in ranks), {}
        for one, unread in zip(contest.candidates, ranks, strict=True):
            verdict = read.get(one.words, worst)
            rank = unread._replace(verifier=verdict, likeness=unread.likeness if one.words else best_likeness)
            scored[one.entry.id, one.words] = one._replace(score=_score(rank), verifier_score=verdict), rank
        best_first = homophones_by_weight(one for one, _ in scored.values())
        found.append([scored[one.entry.id, one.words] for one in best_first])
    return found


def _unread(candidate: Candidate, written: str) -> Rank:
    alike = likeness(written, candidate.words) if written else 0.0
    return Rank(phones=candidate.score, verifier=0.0, likeness=alike, agreed=alike == 1)


def _score(rank: Rank) -> float:
    return float(np.dot(factors.RANK, rank))


def _rivals(candidates: list[Candidate], ranks: list[Rank]) -> list[str]:
    """One spelling of each sound, so that homophones leave room for others."""
    scores, by_sound = list(map(_score, ranks)), dict[bytes, str]()
    for score, one in sorted(zip(scores, candidates, strict=True), key=lambda pair: -pair[0]):
        if one.words and score > max(scores) - _RIVAL_BEAM - factors.RANK.agreed:
            by_sound.setdefault(one.phones, one.words)
    return list(dict.fromkeys(by_sound.values()))[:MOST_RIVALS]
