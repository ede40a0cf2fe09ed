"""The chance that a sentence is what was said, and not speech outside the grammar.

Each slot and each other word has a chance of its own, and so has the whole. They are multiplied, so no good fit
elsewhere makes up for a bad one.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

from phonodex.features.grammars import factors
from phonodex.features.grammars.sentences import Filled, Said, Sentence
from phonodex.features.grammars.syntax.expressions import Close, Hole, Open

_SLACK = 2  # phones: the fit of a very short word says little
_FREE = 8  # phones: a wildcard that takes more than a word or two is no less likely for it


class Stretch(NamedTuple):
    kind: str  # a field of `factors.Doubts`
    evidence: tuple[float, ...]  # in the order of `factors.Doubt`
    filled: Filled | None = None


def stretches(sentence: Sentence, as_written: Sequence[Said] | None = None, regret: float = 0.0) -> list[Stretch]:
    """`as_written` has the same words, set against the transcript, which the verifier likes by `-regret` more."""
    spoken = [one for one in sentence.said if one.phones or one.label is None]
    parts: list[tuple[str, list[int]]] = []  # with the places of their words in `spoken`
    depth, place, begun = 0, 0, False
    for one in sentence.said:
        if isinstance(one.label, Open | Close):
            depth, begun = depth + (1 if isinstance(one.label, Open) else -1), False
        elif one.phones:
            if isinstance(one.label, Filled | Hole):
                parts.append(("entry" if isinstance(one.label, Filled) else "wildcard", [place]))
            elif begun:
                parts[-1][1].append(place)
            else:
                parts.append(("value" if depth else "word", [place]))
            place, begun = place + 1, parts[-1][0] == "value"
    versions = [spoken, [one for one in as_written if one.phones or one.label is None] if as_written else None]

    def evidence(own: Sequence[int], gaps: Sequence[int], choices: int, *, whole: bool = False) -> tuple[float, ...]:
        phones = sum(len(spoken[at].phones) for at in own) + _SLACK
        cost = sum(label.wording_cost for at in own if isinstance(label := spoken[at].label, Filled))
        fit, written = (
            sum(said[at].fit for at in own) + sum(said[at].gap for at in gaps) - cost if said else 0.0
            for said in versions
        )
        unlikely = regret if whole else max(regret, written)
        return 1.0, fit / 10, fit / phones, max(fit, written) / 10, unlikely / 10, math.log(phones), math.log(choices)

    # A stray sound beside a slot may be a part of what was meant for it.
    claimed = {at for kind, own in parts if kind in ("entry", "value") for at in (*own, own[-1] + 1)}
    found = []
    for kind, own in parts:
        if kind == "word":
            gaps = [at for at in (own[0], *([place] * (own[0] + 1 == place))) if at not in claimed]
            found.append(Stretch(kind, evidence(own, gaps, 1)))
        elif kind != "wildcard":
            filled = label if isinstance(label := spoken[own[0]].label, Filled) else None
            found.append(Stretch(kind, evidence(own, [*own, own[-1] + 1], filled.choices if filled else 1), filled))
    if found:
        # A wildcard or a large catalogue fits almost anything.
        own = [at for kind, places in parts if kind != "wildcard" for at in places]
        free = sum(len(one.phones) for one in spoken if isinstance(one.label, Hole))
        found.append(Stretch("whole", evidence(own, range(len(spoken)), 1 + min(free, _FREE), whole=True)))
    return found


def chance(stretch: Stretch, doubts: factors.Doubts) -> float:
    odds = sum(f * x for f, x in zip(getattr(doubts, stretch.kind), stretch.evidence, strict=True))
    return 1 / (1 + math.exp(min(-odds, 100)))
