"""The sentences that pass their checks, with the probability of each meaning and of each slot."""

import math
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Sequence
from typing import NamedTuple

from phonodex.features.grammars import factors
from phonodex.features.grammars.chart import gist
from phonodex.features.grammars.meaning import Value, agreements, slot_choices
from phonodex.features.grammars.sentences import Filled, Sentence
from phonodex.features.grammars.syntax.expressions import Hole
from phonodex.lexicon.entry import Entry


class Hypothesis(NamedTuple):
    sentence: Sentence
    values: list[Value]
    meaning: Hashable  # None for a rival that is outside the grammar
    score: float  # its log probability among the others, but for a constant
    verifier_score: float | None = None

    @property
    def prior(self) -> float:
        return sum(label.prior for label in self.sentence.labels if isinstance(label, Filled))

    @property
    def wildcard_phones(self) -> int:
        return sum(len(one.phones) for one in self.sentence.said if isinstance(one.label, Hole))


def values_of(sentence: Sentence) -> list[Value] | None:
    """None if they break a constraint."""
    return next(_agreements(sentence), None)


def _agreements(sentence: Sentence) -> Iterator[list[Value]]:
    intent = sentence.intent
    choices = [[value for value in values if intent.allows(value.fields)] for values in slot_choices(sentence.labels)]
    return agreements(choices, intent.slots) if all(choices) else iter(())


def meant_share(sentence: Sentence, value: Value) -> float:
    """A part of a name may fit several entries, even after the constraints. This is the share of the value's."""
    if not isinstance(value.source, Filled) or not (masses := value.source.masses):
        return 1.0
    return masses[value.id] / sum(masses[entry.id] for entry in fitting_entries(sentence, value.source))


def fitting_entries(sentence: Sentence, filled: Filled) -> list[Entry]:
    """Return the entries of a slot that the sentence's constraints leave."""
    if len(filled.entries) == 1:
        return list(filled.entries)
    ids = {one.id for values in _agreements(sentence) for one in values if one.source is filled}
    return [entry for entry in filled.entries if entry.id in ids]


def ranked_by_phones(sentences: Sequence[Sentence], verbatim: Collection[str]) -> list[Hypothesis]:
    """Best first. Of sentences that sound the same no recording could choose, so only one is kept."""
    by_sound: dict[bytes, list[Sentence]] = {}
    for sentence in sentences:
        sound = b"".join(b"\0" if isinstance(one.label, Hole) else one.phones for one in sentence.said)
        by_sound.setdefault(sound, []).append(sentence)
    ranked = []
    for same in by_sound.values():
        sentence = min(same, key=_preference)._replace(score=max(one.score for one in same))
        values, name = values_of(sentence) or [], sentence.intent.name
        words = "".join(gist(one) for one in sentence.labels if isinstance(one, str)) if name in verbatim else ""
        meaning = name, frozenset(enumerate((value.name, value.id) for value in sorted(values, key=_name))), words
        ranked.append(Hypothesis(sentence, values, meaning, factors.BY_PHONES.decoder * sentence.score))
    return sorted(ranked, key=lambda one: -one.score)


def _name(value: Value) -> str:
    return value.name


def _preference(sentence: Sentence) -> tuple[float, ...]:
    """Whole names win, and as in Home Assistant the longest {name}. Then weights do, and then the earlier sentence."""
    entries = [one for one in sentence.labels if isinstance(one, Filled)]
    name = sum(len(one.phones) for one in entries if one.hole.implied_at and not one.hole.where)
    return any(one.masses for one in entries), -name, -round(sentence.score, 2), sentence.intent.rank


def with_outsiders(ranked: Sequence[Hypothesis], outsiders: Iterable[Sentence]) -> list[Hypothesis]:
    rivals = (Hypothesis(one, [], None, factors.BY_PHONES.decoder * one.score) for one in outsiders)
    return sorted([*ranked, *rivals], key=lambda one: -one.score)


def best_of(ranked: Sequence[Hypothesis]) -> Hypothesis:
    return next(one for one in ranked if one.meaning is not None)


def by_meaning(ranked: Sequence[Hypothesis]) -> list[Hypothesis]:
    """The best sentence of each, best first."""
    best: dict[Hashable, Hypothesis] = {}
    for one in ranked:
        best.setdefault(one.meaning, one)
    return list(best.values())


def share(ranked: Sequence[Hypothesis], holds: Callable[[Hypothesis], bool]) -> float:
    """The probability of the meanings that it holds for. Each counts by its best sentence."""
    masses = [(math.exp(one.score - ranked[0].score), holds(one)) for one in by_meaning(ranked)]
    return sum(mass for mass, held in masses if held) / sum(mass for mass, _ in masses)


def best_share(ranked: Sequence[Hypothesis]) -> float:
    best = best_of(ranked).meaning
    return share(ranked, lambda one: one.meaning == best)


def value_share(ranked: Sequence[Hypothesis], value: Value) -> float:
    return share(ranked, lambda one: any((value.name, value.id) == (other.name, other.id) for other in one.values))
