"""Adding up the evidence of all turns.

    score(entry) = log prior + the sum over its parts of (the best reply's log ratio + `repeat` × the others')

A log ratio is how much likelier a reply is if this entry is the caller's than if the caller is anybody. The confidences
are a softmax over the scores and "none of these", which is a stranger, or one who shares a single part with an entry.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from phonodex.lexicon.values.kind import Grade
from phonodex.search.dialogue import factors
from phonodex.search.dialogue.factors import FACTORS
from phonodex.search.dialogue.lookup import Lookup
from phonodex.search.dialogue.parts import Candidate, Fit, Part, wording_grade
from phonodex.search.dialogue.statements import Statement
from phonodex.search.vocabulary import Vocabulary

# These bound the time. They are set by judgement.
_MOST_READ = 40  # entries, of those that the indexes propose
_BEAM = 8.0  # by their rough scores
_FEW_ENTRIES = 200  # a filter that lets no more pass is searched without the indexes
_LOG_WEIGHT = 0.3  # a weight counts for as little as it does among sounds
_MOST_VALUES = 20  # where the text is a value, one that was not listed is no likelier for the list being long


class Hypothesis(NamedTuple):
    candidate: Candidate
    fits: dict[Part, Fit]  # of all turns together, for the parts that were said
    score: float
    agreeing: frozenset[Part]
    is_barred: bool  # by a part that was said and does not agree
    confidence: float = 0.0


class Weighed(NamedTuple):
    hypotheses: list[Hypothesis]  # best first
    none: float  # the score of "none of these"
    unread: float  # the rough score of the entries that were proposed and not read, which is part of `none`


def propose(said: Sequence[Statement], lookup: Lookup, top: int) -> tuple[list[Candidate], float]:
    """Return the entries that are worth reading, roughly best first, and the weight of the others that were proposed.

    That weight is the logarithm of how many entries like the last one they add up to.
    """
    vocabulary = lookup.vocabulary
    selection, unread = vocabulary.selection, -math.inf
    if selection.numbers is not None and len(selection.numbers) <= _FEW_ENTRIES:
        numbers = selection.numbers.tolist()
    else:
        every, totals = _rough_scores(said, -math.inf if vocabulary.size <= _MOST_READ else 0.0)
        allowed = every < vocabulary.snapshot.totals.next_number
        allowed[allowed] = selection.allows(every[allowed])
        every, totals = every[allowed], totals[allowed]
        order, most = np.argsort(-totals, kind="stable"), max(_MOST_READ, top)
        if vocabulary.size > _MOST_READ:
            most = min(most, max(top, int(np.count_nonzero(totals > totals.max(initial=0) - _BEAM))))
        numbers = every[order[:most]].tolist()
        if len(order) > most:
            unread = float(np.logaddexp.reduce(totals[order[most:]]) - totals[order[most - 1]])
    replaced = set(vocabulary.replaced)
    wanted = [*vocabulary.own, *(number for number in numbers if number not in replaced)] if said else []
    return list(map(lookup.candidate, wanted)), unread


def _rough_scores(said: Sequence[Statement], least: float) -> tuple[np.ndarray, np.ndarray]:
    """Add up, for each entry, the best that the statements about each part say for it."""
    by_part: defaultdict[Part, list[tuple[np.ndarray, float]]] = defaultdict(list)
    for statement in said:
        by_part[statement.part] += [lot for lot in statement.proposals() if lot[1] > least and len(lot[0])]
    numbers, scores = [np.empty(0, np.uint32)], [np.empty(0)]
    for lots in filter(None, by_part.values()):
        lots.sort(key=lambda lot: -lot[1])
        own, firsts = np.unique(np.concatenate([lot[0] for lot in lots]).astype(np.uint32), return_index=True)
        numbers.append(own)
        scores.append(np.repeat([lot[1] for lot in lots], [len(lot[0]) for lot in lots])[firsts])
    every, places = np.unique(np.concatenate(numbers), return_inverse=True)
    return every, np.bincount(places, np.concatenate(scores), len(every))


def weigh(
    said: Sequence[Statement],
    candidates: list[Candidate],
    unread: float,
    parts: list[Part],
    vocabulary: Vocabulary,
    require: int,
    check_cancelled: Callable[[], None],
) -> Weighed:
    replies: list[defaultdict[Part, list[Fit]]] = [defaultdict(list) for _ in candidates]
    for statement in said:
        check_cancelled()
        for own, fits in zip(replies, statement.fits(candidates), strict=True):
            for part, fit in fits.items():
                own[part].append(fit)
    priors = _log_priors(candidates, vocabulary)
    found = []
    for candidate, own, prior in zip(candidates, replies, priors, strict=True):
        fits = {part: _combined(part, some) for part, some in own.items()}
        score = prior + sum(fit.log_ratio for fit in fits.values())
        found.append(Hypothesis(candidate, fits, score, *_standing(fits, require)))
    unread += found[-1].score if found else 0.0
    size = min(vocabulary.size, _MOST_VALUES) if parts[0].kind else vocabulary.size
    sharers = [max(fit.log_ratio for fit in one.fits.values()) for one in found if one.fits]
    none = _log_sum([math.log(factors.UNLISTED * size), unread, math.log(factors.NAMESAKE) + _log_sum(sharers)])
    # The caller may be a relative of an entry that fits well but is barred.
    barred, free = (
        max((one.score for one in found if one.is_barred is flag), default=-math.inf) for flag in (True, False)
    )
    scores = [one.score - factors.BARRED * one.is_barred for one in found]
    total = _log_sum([none, *scores, *([barred] if barred > free else [])])
    found = [one._replace(confidence=math.exp(score - total)) for one, score in zip(found, scores, strict=True)]
    return Weighed(sorted(found, key=lambda one: -one.confidence), none, unread)


def _log_priors(candidates: list[Candidate], vocabulary: Vocabulary) -> list[float]:
    """A boost is meant for this very request, and counts in full."""
    logs = [math.log(max(one.entry.weight, 1e-8)) for one in candidates]
    middle = float(np.median(logs)) if logs else 0.0
    boosts = [vocabulary.log_weight(one.number, 1.0) - vocabulary.log_weight(-1 << 40, 1.0) for one in candidates]
    return [_LOG_WEIGHT * (log - middle) + boost for log, boost in zip(logs, boosts, strict=True)]


def _log_sum(logs: list[float]) -> float:
    return float(np.logaddexp.reduce(logs, initial=-np.inf))


def _combined(part: Part, fits: list[Fit]) -> Fit:
    """A later try may put a part right, but every try that failed still counts against it."""
    best, *others = sorted((max(fit.log_ratio, -FACTORS.garbled) for fit in fits), reverse=True)
    fit = max(fits, key=lambda one: one[:2])
    grade = fit.grade
    if others and fit.wording and grade < Grade.SAME:
        # A forename may come in one turn, and the surname in the next.
        said = dict(
            sorted((one for some in fits if some.grade > Grade.OTHER for one in some.said), key=lambda one: one[1])
        )
        if said and (together := wording_grade(part, fit.wording, said)) in (Grade.NEAR, Grade.SAME):
            grade, fit = (together if len(said) > len(fit.said) else grade), fit._replace(said=tuple(said.items()))
    if grade not in (Grade.NEAR, Grade.SAME) and any(one.grade == Grade.OTHER for one in fits):
        grade = Grade.OTHER
    return fit._replace(grade=grade, log_ratio=best + FACTORS.repeat * sum(others))


def _standing(fits: dict[Part, Fit], require: int) -> tuple[frozenset[Part], bool]:
    """Return the parts that agree, and whether another keeps the entry from being a match.

    A short form is enough unless several parts are required, and a slip is forgiven only beside a part that has none.
    """
    exact = {part for part, fit in fits.items() if fit.grade >= (Grade.SAME if require > 1 else Grade.SHORT)}
    agreeing = exact | {part for part, fit in fits.items() if fit.grade == Grade.NEAR and (exact or require == 1)}
    # Two parts that were each heard in part, or with a slip, make up for each other.
    backing = [part for part, fit in fits.items() if part not in agreeing and fit.grade > Grade.OTHER]
    backing = sorted(
        (part for part in backing if fits[part].log_ratio >= factors.BACKING), key=lambda one: fits[one][:2]
    )
    if agreeing and len(backing) > 1 and len(agreeing) < require:
        agreeing.add(backing[-1])
    grades = {fit.grade for fit in fits.values()}
    is_too_little = require == 1 and bool(fits) and not agreeing  # one search has no later turn to complete it
    return frozenset(agreeing), Grade.OTHER in grades or (
        Grade.UNCLEAR in grades and len(agreeing) < 2
    ) or is_too_little
