"""Weighted rules from pairs of what is listed and what was heard.

Each pair is aligned. A change that recurs gets the contexts that best tell where it happens from where it could have,
and a narrower context must pay for itself in likelihood.
"""

import itertools
import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from phonodex.errors import UsageError
from phonodex.formats.rules import Rules
from phonodex.lexicon.phones import PHONES, format_phones
from phonodex.lexicon.rules import VOWELS
from phonodex.second_pass.typed import typed_scores

MOST_RULES = 200
_MOST_WRONG = 0.7  # the share of changed phones past which a recording is taken to hold something else

Edit = tuple[bytes, bytes]  # listed, and heard


class Example(NamedTuple):
    listed: Sequence[bytes]  # the right entry's pronunciations
    heard: bytes


class Caution(NamedTuple):
    """`python -m benchmarks.features.rule_learning tune` compares other values."""

    least_times: int = 2
    base_rate: float = 0.003  # of a change that needs no rule
    rule_nats: float = 2.0  # the gain in likelihood that a rule must bring
    context_nats: float = 3.0  # and more for a class or an edge in its context; twice this for one phone
    scale: float = 1.0  # of the weights


CAUTION = Caution()


class _Rule(NamedTuple):
    gain: float
    edit: Edit
    before: str
    after: str
    times: int
    chances: int


def induce(examples: Sequence[Example], caution: Caution = CAUTION) -> Rules:
    # For each listed string, and for each change of it: how often it stood between which two phones.
    chances: defaultdict[bytes, Counter[tuple[int, int]]] = defaultdict(Counter)
    times: defaultdict[Edit, Counter[tuple[int, int]]] = defaultdict(Counter)
    used = 0
    for ways, heard in examples:
        _, steps, listed = min((*align(way, heard), way) for way in ways)
        if sum(old != new for old, new in steps) > _MOST_WRONG * len(steps):
            continue
        used += 1
        padded = b"\0" + listed + b"\0"
        for span in range(3):
            for place in range(1, len(padded) - span):
                chances[padded[place : place + span]][padded[place - 1], padded[place + span]] += 1
        for place, edit in set(_edits(steps)):
            times[edit][padded[place - 1], padded[place + len(edit[0])]] += 1
    if not used:
        raise UsageError(
            "no recording was heard as anything like its entry, so none teaches a rule. Check the manifest."
        )
    found = [rule for edit, seen in times.items() for rule in _contexts(edit, seen, chances[edit[0]], caution)]
    lines = [f"# Learnt from {used} recordings. The best attested rules come first."]
    if used < len(examples):
        lines.append(f"# Left out, for sounding nothing like their entries: {len(examples) - used}.")
    for rule in sorted(found, reverse=True)[:MOST_RULES]:
        lines += ["", f"# {rule.times} of {rule.chances} times", _line(rule, caution.scale)]
    return Rules("\n".join(lines) + "\n")


def align(listed: bytes, heard: bytes) -> tuple[float, list[Edit]]:
    """The cheapest way from one to the other, in which like phones are paired. A step has at most one phone a side."""
    scores = typed_scores(listed)
    added, changed = (-scores[0]).tolist(), (-scores[1::2]).tolist()
    best = {(0, 0): (0.0, 0, 0)}
    for i, j in itertools.product(range(len(listed) + 1), range(len(heard) + 1)):
        ways = [(best[i - 1, j - 1][0] + changed[i - 1][heard[j - 1]], i - 1, j - 1)] if i and j else []
        ways += [(best[i - 1, j][0] + changed[i - 1][0], i - 1, j)] if i else []
        ways += [(best[i, j - 1][0] + added[heard[j - 1]], i, j - 1)] if j else []
        best[i, j] = min(ways, default=best[0, 0])
    steps, i, j = [], len(listed), len(heard)
    while i or j:
        _, from_i, from_j = best[i, j]
        steps.append((listed[from_i:i], heard[from_j:j]))
        i, j = from_i, from_j
    return best[len(listed), len(heard)][0], steps[::-1]


def _edits(steps: Sequence[Edit]) -> Iterator[tuple[int, Edit]]:
    """By place in the padded string. Two neighbours that change the length are one change, as in "AH L > OW"."""
    place = 1
    for changed, run in itertools.groupby(steps, lambda step: step[0] != step[1]):
        edits = list(run)
        listed, heard = (b"".join(side) for side in zip(*edits, strict=True))
        for edit in [(listed, heard)] if len(edits) == 2 and len(listed) != len(heard) else edits:
            if changed:
                yield place, edit
            place += len(edit[0])


def _contexts(
    edit: Edit, times: Counter[tuple[int, int]], chances: Counter[tuple[int, int]], caution: Caution
) -> Iterator[_Rule]:
    """Greedily: the best context, then the best for the cases that it leaves."""
    left = dict(chances)
    while sum(times[around] for around in left) >= caution.least_times:
        covered = defaultdict(list)
        for around in left:
            for context in itertools.product(*map(_descriptions, around)):
                covered[context].append(around)
        rules = []
        for ((before, narrow), (after, narrower)), cases in covered.items():
            seen, could = sum(times[around] for around in cases), sum(left[around] for around in cases)
            if seen >= max(caution.least_times, could * caution.base_rate):
                price = caution.rule_nats + caution.context_nats * (narrow + narrower)
                gain = _gain(seen, could, caution.base_rate) - price
                rules.append((_Rule(gain, edit, before, after, seen, could), cases))
        if not rules or (best := max(rules))[0].gain <= 0:
            return
        yield best[0]
        for around in best[1]:
            del left[around]


def _descriptions(phone: int) -> list[tuple[str, int]]:
    """The contexts that a neighbour fits, and how narrow each is."""
    if not phone:
        return [("", 0), ("#", 1), ("{$consonant, #}", 1)]
    classes = ["$vowel"] if VOWELS >> phone & 1 else ["$consonant", "{$consonant, #}"]
    return [("", 0), *((name, 1) for name in classes), (PHONES[phone], 2)]


def _gain(times: int, chances: int, base_rate: float) -> float:
    """The log likelihood of the counts at their own rate, over that at the base rate."""
    outcomes = (times, base_rate), (chances - times, 1 - base_rate)
    return sum(count * math.log(count / chances / rate) for count, rate in outcomes if count)


def _line(rule: _Rule, scale: float) -> str:
    listed, heard = (format_phones(side) or "0" for side in rule.edit)
    context = f" / {f'{rule.before} _ {rule.after}'.strip()}" if rule.before or rule.after else ""
    # The odds of the change, shrunk because the context was chosen for its count.
    weight = min(1.0, scale * (rule.times - 0.5) / (rule.chances - rule.times + 2))
    return f"{listed} > {heard}{context} : {weight:.2g}"
