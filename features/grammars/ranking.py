"""The sentences that pass their checks, with the probability of each meaning and of each slot."""

import math
from collections.abc import Callable, Hashable, Sequence
from typing import NamedTuple

from phonodex.features.grammars import factors
from phonodex.features.grammars.meaning import Value, agreeing, slot_choices
from phonodex.features.grammars.sentences import Filled, Label, Sentence, Skipped, Words, phone_bonus
from phonodex.features.grammars.syntax.expressions import Hole
from phonodex.second_pass.confidence import confidences

_WORD_SLACK = 2  # phones: the score of a very short word says little


class Hypothesis(NamedTuple):
    sentence: Sentence
    values: list[Value]
    score: float  # its log probability among the others, but for a constant
    verifier_score: float | None = None

    @property
    def meaning(self) -> Hashable:
        return self.sentence.intent.name, frozenset((value.name, value.id) for value in self.values)

    @property
    def prior(self) -> float:
        return sum(one.label.prior for one in self.sentence.said if isinstance(one.label, Filled))


def checked(sentences: Sequence[Sentence], words: Words) -> list[Hypothesis]:
    """Best first. Of sentences that sound the same, no recording could choose, so only the first is kept."""
    by_sound: dict[bytes, Hypothesis] = {}
    for sentence in sorted(sentences, key=lambda one: (-round(one.score, 2), one.intent.rank)):
        labels, intent = [one.label for one in sentence.said], sentence.intent
        choices = [[value for value in values if intent.allows(value.fields)] for values in slot_choices(labels)]
        if all(choices) and (values := agreeing(choices, intent.slots)) is not None:
            sound = b"".join(b"\0" if isinstance(one, Hole) else phones_of(one, words) for one in labels)
            by_sound.setdefault(sound, Hypothesis(sentence, values, factors.BY_PHONES.decoder * sentence.score))
    return list(by_sound.values())


def phones_of(label: Label, words: Words) -> bytes:
    if isinstance(label, Filled):
        return label.candidates[0].phones
    ways = words.ways[label.word] if isinstance(label, Skipped) else words.ways[label] if isinstance(label, str) else []
    return ways[0][0] if ways else b""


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
    best = ranked[0].meaning
    return share(ranked, lambda one: one.meaning == best)


def value_share(ranked: Sequence[Hypothesis], value: Value) -> float:
    return share(ranked, lambda one: any((value.name, value.id) == (other.name, other.id) for other in one.values))


def listed(value: Value) -> float:
    """The chance that what was said in a catalogue slot is in the catalogue at all."""
    if not isinstance(value.source, Filled):
        return 1.0
    best = value.source.candidates[0]
    return confidences([best], value.source.choices)[best.phones]


def in_grammar(sentence: Sentence, words: Words) -> float:
    odds = sum(f * x for f, x in zip(factors.IN_GRAMMAR, grammar_evidence(sentence, words), strict=True))
    return 1 / (1 + math.exp(min(-odds, 100)))


def grammar_evidence(sentence: Sentence, words: Words) -> tuple[float, ...]:
    """In the order of `InGrammar`. A catalogue or a wildcard fits almost anything, so only the words around count."""
    fits, lengths = [0.0], [0]
    for label, _, _, score in sentence.said:
        if not isinstance(label, Filled | Hole):
            lengths.append(len(phones_of(label, words)))
            fits.append(min(0.0, score - phone_bonus() * lengths[-1]))
    count = sum(lengths) + _WORD_SLACK
    worst = min(fit / (length + _WORD_SLACK) for fit, length in zip(fits, lengths, strict=True))
    return 1.0, sum(fits) / count, worst, math.log(count)
