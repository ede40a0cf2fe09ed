"""From weighed candidates to findings: those that are believed and do not overlap, each with the entries that fit."""

import math
from bisect import bisect_left, insort
from collections.abc import Sequence
from dataclasses import dataclass

from phonodex.features.linking.context import overlapping
from phonodex.features.linking.evidence import Local
from phonodex.features.linking.model import probability
from phonodex.features.linking.names import Names
from phonodex.features.linking.propose import Candidate
from phonodex.features.linking.writing import in_case, spelling
from phonodex.lexicon.entry import Entry
from phonodex.lexicon.phones import in_substance
from phonodex.search.decide import question
from phonodex.search.options import MAX_AMONG
from phonodex.search.results import Ask

_WORTH = 0.4  # a longer name is chosen over a shorter if its probability above this, times its length, is more
_SURE = 0.9
_SAME_WORDS = Local._fields.index("same_words")
_SPELLING_ODDS = 1.0  # the most by which a transcript's spelling favours one of two homophones
_NEAR_ODDS = 2.0  # a rival for the same words that is no further behind is asked about
_WEIGHT_POWER = 0.5  # weights count for less among entries that were said alike


@dataclass(slots=True)
class Finding:
    """A finding is a mention, with its offsets into the speech and before it has times."""

    start: int
    end: int
    entry: Entry
    written: str
    confidence: float
    ask: Ask | None
    quantity: float | None = None
    is_part: bool = False
    is_as_heard: bool = False


def believed(ordered: Sequence[Candidate], threshold: float) -> list[tuple[Candidate, list[Candidate]]]:
    """Return the candidates to link in the order of the text, each with the others for just the same words."""
    hopeful = [
        (ordered[at], rivals) for at, rivals in overlapping(ordered) if probability(ordered[at].log_odds) >= threshold
    ]
    taken: list[tuple[int, int]] = []
    chosen = []
    for one, rivals in sorted(hopeful, key=lambda pair: -_worth(pair[0])):
        at = bisect_left(taken, (one.end, 0))
        if not at or taken[at - 1][1] <= one.start:
            insort(taken, (one.start, one.end))
            same = [other for other in rivals if (other.start, other.end) == (one.start, one.end)]
            best = max((one, *same), key=lambda other: (_is_as_heard(other), other.log_odds))
            best.log_odds = max(other.log_odds for other in (one, *same))
            chosen.append((best, [other for other in (one, *same) if other is not best]))
    return sorted(chosen, key=lambda pair: pair[0].start)


def _is_as_heard(one: Candidate) -> bool:
    """Tell whether it is a whole name that the span has already. No other may then be written over it."""
    return not one.is_part and bool(one.features[_SAME_WORDS])


def _worth(one: Candidate) -> float:
    return (probability(one.log_odds) - _WORTH) * len(one.phones)


def findings(ordered: Sequence[Candidate], text: str, names: Names, threshold: float) -> list[Finding]:
    chosen, shouts = believed(ordered, threshold), text.isupper()
    sure = (one for one, _ in chosen if len(one.numbers) == 1 and probability(one.log_odds) >= _SURE)
    named = {int(one.numbers[0]) for one in sure if not one.is_part}
    found = []
    for one, others in chosen:
        shares, has_more = _shares(one, others, names, named)
        entries = [names.record(number).entry for number in shares]
        heard = text[one.start : one.end]
        written = in_case(spelling(entries[0], one.words, names.language.code), entries[0].text, heard, shouts)
        ask = question(entries, has_more, one.is_part, names.vocabulary.snapshot.settings) if entries[1:] else None
        confidence = probability(one.log_odds) * next(iter(shares.values()))
        found.append(
            Finding(one.start, one.end, entries[0], written, confidence, ask, None, one.is_part, _is_as_heard(one))
        )
    return found


def _shares(one: Candidate, others: list[Candidate], names: Names, named: set[int]) -> tuple[dict[int, float], bool]:
    """Return the entries that fit with their shares, its own first, and whether there are more.

    A recogniser's spelling says little about which of two homophones was meant, so those always fit. A part means an
    entry that the transcript names whole, if there is one.
    """
    numbers = one.numbers.tolist()
    if one.is_part and (known := sorted(named.intersection(numbers))):
        numbers, others = known, []
    has_more = len(numbers) > MAX_AMONG
    logs = {number: _WEIGHT_POWER * names.log_weight(number) for number in numbers[: 20 if has_more else None]}
    shares = {number: math.exp(logs[number] - max(logs.values())) for number in sorted(logs, key=lambda at: -logs[at])}
    own = sum(shares.values())
    for other in others:
        behind = one.log_odds - other.log_odds
        if in_substance(other.phones) == in_substance(one.phones):
            behind = _SPELLING_ODDS if _is_as_heard(one) else min(behind, _SPELLING_ODDS)
        elif _is_as_heard(one):
            continue
        if other.is_part == one.is_part and behind < _NEAR_ODDS:
            for number in other.numbers[: MAX_AMONG - len(shares)].tolist():
                shares.setdefault(number, own * math.exp(-behind) / len(other.numbers))
    total = sum(shares.values()) * (len(numbers) / len(logs))
    return {number: share / total for number, share in shares.items()}, has_more
