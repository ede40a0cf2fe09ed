"""The evidence that a candidate gets from its rivals for the same words, and from the rest of the transcript."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from phonodex.features.linking.model import probability
from phonodex.features.linking.propose import Candidate
from phonodex.native.kinds import Matrix

LEAST_LOG_ODDS = -6.5  # by local evidence, below which nothing else can save a candidate
_FEW_HOLDERS = 50
_RIVALS = 4  # that are kept over any word
_SURE = 0.8
_SPAN_COST = 0.75  # the odds favour a span that changes few words, but one that leaves a syllable over is wrong


class Context(NamedTuple):
    """These features follow those of `Local`. Any probability in them is by local evidence alone."""

    log_odds: float
    lead: float  # over the best rival that overlaps it
    covering: float  # the probability of the best rival that has all its words and more
    rival_as_heard: float  # and of the best that would change nothing
    log_repeats: float  # the number of other places with the same heard words
    log_length: float  # of the transcript, in words
    # The rest are its support elsewhere, which the fit lets only raise the odds.
    density: float  # the log of the share of the transcript's words that are sure mentions
    entry_elsewhere: float  # the highest probability of its entry's whole name at another place
    part_of_that: float  # the same, for a part
    changed_to_that: float  # and for a candidate that would change the text
    words_elsewhere: float  # the highest probability of these words of the entry, heard some other way
    log_spellings: float  # the number of other ways in which they may have been heard, weighed by their probabilities
    log_mentions: float  # the expected number of the entry's other mentions


SUPPORT = len(Context._fields) - Context._fields.index("density")


def overlapping(ordered: Sequence[Candidate]) -> Iterator[tuple[int, list[Candidate]]]:
    """Yield the number of each candidate, with the others that overlap it. They must be in order of their starts."""
    open_: list[Candidate] = []
    for at, one in enumerate(ordered):
        open_, later = [other for other in open_ if other.end > one.start], at + 1
        while later < len(ordered) and ordered[later].start < one.end:
            later += 1
        yield at, [*open_, *ordered[at + 1 : later]]
        open_.append(one)


def survivors(candidates: Sequence[Candidate]) -> list[int]:
    """Return the numbers of those worth keeping, in the order of the text: each name's best span at a place."""
    over: defaultdict[int, list[Candidate]] = defaultdict(list)
    kept = []
    hopeful = (at for at, one in enumerate(candidates) if one.log_odds > LEAST_LOG_ODDS)
    for at in sorted(hopeful, key=lambda at: _SPAN_COST * candidates[at].cost - candidates[at].log_odds):
        one = candidates[at]
        better = [over[word] for word in range(one.first, one.past)]
        if min(map(len, better)) < _RIVALS and not any(other.words == one.words for some in better for other in some):
            kept.append(at)
            for some in better:
                some.append(one)
    return sorted(kept, key=lambda at: candidates[at].start)


def context_evidence(ordered: Sequence[Candidate], text: str, length: int) -> Matrix[np.float32]:
    """Return a row of `Context` for each candidate of a transcript that has `length` words."""
    posteriors = [probability(one.log_odds) for one in ordered]
    heard = [" ".join(text[one.start : one.end].casefold().split()) for one in ordered]
    wholes: defaultdict[int, list[tuple[float, int, int]]] = defaultdict(list)
    totals: defaultdict[int, float] = defaultdict(float)
    spellings: defaultdict[str, dict[str, float]] = defaultdict(dict)
    repeats: defaultdict[tuple[str, str], int] = defaultdict(int)
    for one, chance, words in zip(ordered, posteriors, heard, strict=True):
        for number in one.numbers[:_FEW_HOLDERS].tolist():
            totals[number] += chance / len(one.numbers)
            if not one.is_part:
                wholes[number] = sorted([*wholes[number], (chance, one.start, one.end)])[-3:]
        spellings[one.words][words] = max(chance, spellings[one.words].get(words, 0))
        repeats[one.words, words] += 1
    ranked = {words: sorted((chance, way) for way, chance in ways.items())[-2:] for words, ways in spellings.items()}
    sums = {words: sum(map(math.sqrt, ways.values())) for words, ways in spellings.items()}
    density = math.log((0.5 + sum(chance > _SURE for chance in posteriors)) / (length + 50))

    rows = np.empty((len(ordered), len(Context._fields)), np.float32)
    for at, rivals in overlapping(ordered):
        one, words, numbers = ordered[at], heard[at], ordered[at].numbers[:_FEW_HOLDERS].tolist()
        covering = [other for other in rivals if other.start <= one.start and one.end <= other.end]
        as_heard = [other for other in covering if other.words == text[other.start : other.end].casefold()]
        longer = [other for other in covering if other.end - other.start > one.end - one.start]
        elsewhere = (found for number in numbers for found in wholes.get(number, ()))
        mentions = max(totals[number] for number in numbers) - posteriors[at] / len(one.numbers)
        whole = max((chance for chance, start, end in elsewhere if end <= one.start or one.end <= start), default=0)
        rows[at] = Context(
            log_odds=min(one.log_odds, 8),
            lead=max(-8, min(one.log_odds - _best(rivals), 8)),
            covering=probability(_best(longer)),
            rival_as_heard=probability(_best(as_heard)),
            entry_elsewhere=whole,
            part_of_that=whole * one.is_part,
            changed_to_that=whole * (words != one.words),
            words_elsewhere=max((chance for chance, way in ranked[one.words] if way != words), default=0),
            log_spellings=min(math.log1p(max(0, sums[one.words] - math.sqrt(spellings[one.words][words]))), 2.5),
            log_mentions=min(math.log1p(max(0, mentions)), 4),
            log_repeats=min(math.log(repeats[one.words, words]), 4),
            log_length=math.log(min(max(length, 15), 10_000)),
            density=density,
        )
    return rows


def _best(candidates: list[Candidate]) -> float:
    return max((one.log_odds for one in candidates), default=2 * LEAST_LOG_ODDS)
