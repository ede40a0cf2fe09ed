"""The chance that a sentence is what was said, and not speech outside the grammar.

Each slot and each other word has a chance of its own, and so has the whole. They are multiplied, so no good fit
elsewhere makes up for a bad one.
"""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from phonodex.features.grammars import factors
from phonodex.features.grammars.sentences import Filled, Said, Sentence
from phonodex.features.grammars.syntax.expressions import Close, Hole, Open

_SLACK = 2  # phones: the fit of a very short word says little
_USUAL_MISFIT, _USUAL_PHONES = 2.0, 4  # are added to the rest of a sentence, which may be nothing
_MOST = 3.0  # nats for each phone or token, past which speech counts as no less clear


class Segment(NamedTuple):
    kind: str  # a field of `factors.Doubts`
    evidence: factors.Doubt
    filled: Filled | None = None


class Read(NamedTuple):
    """What the text decoder makes of a sentence."""

    said: Sequence[Said]  # the same words, set against its transcript
    regret: float  # the sentence's log probability less the transcript's
    unsure: float  # what the transcript itself costs for each token


def segments(sentence: Sentence, read: Read | None = None) -> list[Segment]:
    spoken, parts = _spoken(sentence.said), _parts(sentence)
    as_written, regret, unsure = (_spoken(read.said), read.regret, min(read.unsure, _MOST)) if read else ([], 0.0, 0.0)
    words = {own[0] for kind, own in parts if kind == "word"}
    fixed = [at for kind, own in parts if kind != "wildcard" for at in own]

    def fit_of(said: Sequence[Said], own: Iterable[int], gaps: Iterable[int]) -> float:
        costs = (said[at].fit - (one.wording_cost if isinstance(one := said[at].label, Filled) else 0) for at in own)
        return sum(costs) + sum(said[at].gap for at in gaps) if said else 0.0

    def phones_of(own: Iterable[int]) -> int:
        return sum(len(spoken[at].phones) for at in own)

    whole_fit, whole_phones = fit_of(spoken, fixed, range(len(spoken))), phones_of(fixed)

    def segment(kind: str, own: Sequence[int], gaps: Sequence[int], filled: Filled | None = None) -> Segment:
        # A word too many or too few may be held against either of its neighbours, in the transcript as in the speech.
        beside = [at for at in (own[0] - 1, own[-1] + 1) if at in words and at not in own]
        written = fit_of(as_written, [*own, *beside], {*gaps, *own, own[-1] + 1})
        fit, phones = fit_of(spoken, own, gaps), phones_of(own)
        is_whole = kind in ("whole", "free")
        rest = (fit - whole_fit + _USUAL_MISFIT) / (whole_phones - phones + _USUAL_PHONES)
        evidence = factors.Doubt(
            bias=1.0,
            fit=fit / 10,
            fit_a_phone=fit / (phones + _SLACK),
            agreed=max(fit, written) / 10,
            unlikely=(regret if is_whole else max(regret, written)) / 10,
            stray=max(fit_of(spoken, (), gaps), fit_of(as_written, (), gaps)) / 10,
            unsure=unsure,
            unclear=0.0 if is_whole else min(rest, _MOST),
            log_phones=math.log(phones + _SLACK),
            log_choices=math.log(filled.choices) if filled else 0.0,
        )
        return Segment(kind, evidence, filled)

    # A stray sound beside a slot may be a part of what was meant for it.
    claimed = {at for kind, own in parts if kind in ("entry", "value") for at in (*own, own[-1] + 1)}
    found, last = [], len(spoken) - 1
    for kind, own in parts:
        if kind == "word":
            found.append(
                segment(kind, own, [at for at in (own[0], *[last] * (own[0] + 1 == last)) if at not in claimed])
            )
        elif kind != "wildcard":
            filled = label if isinstance(label := spoken[own[0]].label, Filled) else None
            found.append(segment(kind, own, [*own, own[-1] + 1], filled))
    if found:
        found.append(segment("whole" if len(fixed) == last else "free", fixed, range(len(spoken))))
    return found


def _spoken(said: Iterable[Said]) -> list[Said]:
    """With the end of the sentence, which has a gap too."""
    return [one for one in said if one.phones or one.label is None]


def _parts(sentence: Sentence) -> list[tuple[str, list[int]]]:
    """The kind of each slot and each other word, with its places among those that are spoken."""
    parts: list[tuple[str, list[int]]] = []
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
    return parts


def chance(segment: Segment, doubts: factors.Doubts) -> float:
    odds = sum(f * x for f, x in zip(getattr(doubts, segment.kind), segment.evidence, strict=True))
    return 1 / (1 + math.exp(min(-odds, 100)))
