"""Step 3, rank: one fitted model scores each hypothesis, and "none of these" beside them.

    score(h)      = support weights · support(h)
    score(none)   = score(best) + log( exp(chance weights · doubts(best)) + exp(near-miss weights · doubts(best)) )
    confidence(h) = exp score(h) / (Σ exp score + exp score(none))

The best may be wrong in two ways. Something else was said, and it fits by chance. Or it is a near miss: most of it
was said, but some words contradict it. They are added, so that no good fit makes up for a contradiction.

Hypotheses that sound the same are one group, which counts once, by its best. A sum would favour sounds for having
many spellings, or many namesakes. `python -m phonodex.training.factors.ranking` fits the weights.
"""

import json
import math
from collections.abc import Mapping, Sequence
from functools import cache
from operator import mul
from pathlib import Path
from typing import NamedTuple

from phonodex.languages.phonology import phonology_of
from phonodex.lexicon.wordings.terms import term_variants
from phonodex.search.doubts import Doubts, doubts
from phonodex.search.glossary import Glossary
from phonodex.search.likeness import likeness
from phonodex.search.support import Hypothesis, Rescoring, Support
from phonodex.search.surroundings import is_unexplained
from phonodex.search.utterance import Utterance
from phonodex.second_pass.baseforms.distance import edit_costs
from phonodex.second_pass.verifier.priors import log_frequency

SHIPPED_WEIGHTS = Path(__file__).parent / "data" / "weights.json"
_MOST_CONTENDERS = 2
_USUAL_SPELLING = 0.5  # for each nat of frequency. It puts "difícil" before "dificil".
_CLOSE, _SLIGHT = 8.0, 2.0  # in nats: of a score, and of an edit such as Z for S
_AS_SAID = 0.3  # puts "three" before "III" where nothing else parts them


class Weights(NamedTuple):
    support: Support
    chance: Doubts
    near_miss: Doubts

    @classmethod
    def from_json(cls, stored: Mapping[str, Mapping[str, float]]) -> "Weights":
        return cls(Support(**stored["support"]), Doubts(**stored["chance"]), Doubts(**stored["near_miss"]))

    def confidence(self, best: Doubts) -> float:
        odds = sum(math.exp(min(dot(weights, best), 100)) for weights in (self.chance, self.near_miss))
        return best.share / (1 + best.share * odds)


def channel_of(utterance: Utterance, is_verified: bool) -> str:
    """Return the name of the weights that suit what is known of it. The features are the same for all."""
    if utterance.typed is not None:
        return "typed"
    return f"{utterance.model} {'phones' if not is_verified else 'transcribed' if utterance.is_transcribed else 'read'}"


@cache
def _shipped(language: str = "en") -> dict[str, Weights]:
    """Return each channel's. Another language's folder may have weights of its own for some of them."""
    stored = json.loads(SHIPPED_WEIGHTS.read_text("utf-8"))
    if language != "en" and (own := phonology_of(language).data / SHIPPED_WEIGHTS.name).exists():
        stored |= json.loads(own.read_text("utf-8"))
    return {name: Weights.from_json(one) for name, one in stored.items()}


def weights_for(utterance: Utterance, is_verified: bool) -> Weights:
    return _shipped(utterance.language.code)[channel_of(utterance, is_verified)]


def dot(weights: Sequence[float], features: Sequence[float]) -> float:
    return sum(map(mul, weights, features))


def scored(hypotheses: Sequence[Hypothesis], glossary: Glossary) -> list[Hypothesis]:
    """Return them best first."""
    if not hypotheses:
        return []
    utterance, support = hypotheses[0].alignment.utterance, Rescoring(hypotheses, glossary).support
    # A transcript is written only where the verifier will read the best.
    weights = weights_for(utterance, is_verified=utterance.is_transcribed)
    return by_score([one._replace(score=dot(weights.support, support(one))) for one in hypotheses])


def by_score(hypotheses: Sequence[Hypothesis]) -> list[Hypothesis]:
    return sorted(hypotheses, key=lambda one: -one.score)


def grouped(hypotheses: Sequence[Hypothesis], glossary: Glossary) -> list[list[Hypothesis]]:
    """Return the groups of those that sound the same, best first, with each entry once and the likeliest leading."""
    groups: list[list[Hypothesis]] = []
    by_sound: dict[bytes | str, list[Hypothesis]] = {}
    seen: set[str] = set()
    for one in hypotheses:
        alignment = one.alignment
        ids = {alignment.entry.id, *(glossary.record(number).entry.id for number in alignment.numbers)}
        if ids <= seen:
            continue
        seen |= ids
        sounds = alignment.phones, alignment.words or alignment.phones
        if (group := by_sound.get(sounds[0]) or by_sound.get(sounds[1])) is None:
            groups.append(group := [])
        group.append(one)
        for sound in (*sounds, *(_other_spellings(hypotheses) if one is hypotheses[0] else ())):
            by_sound.setdefault(sound, group)
    return [sorted(group, key=_among_homophones) if group[1:] else group for group in groups]


def _other_spellings(hypotheses: Sequence[Hypothesis]) -> list[str]:
    """Return the words of close rivals that are usually said as the best is, if it was heard as a slight variant.

    A dictionary may give such a variant to Teresa and not to Theresa, and that is no evidence of which was meant.
    """
    best, least = hypotheses[0].alignment, hypotheses[0].score - _CLOSE
    is_a_variant = best.words and best.utterance.typed is None and any(step.cost for step in best.steps)
    if not is_a_variant or best.utterance.language.code != "en":
        return []
    close = dict.fromkeys(one.alignment.words for one in hypotheses if one.score > least)
    rivals = [words for words in close if words not in ("", best.words)][:2]
    ways = {words: [phones for phones, _ in term_variants(words)] for words in rivals}
    usual = term_variants(best.words)[0][0] if ways else b""
    return [words for words, own in ways.items() if own[0] == usual and edit_costs(best.phones, own).min() < _SLIGHT]


def _among_homophones(one: Hypothesis) -> tuple[object, ...]:
    """No recording tells entries of one sound apart, so the heaviest comes first, unless one is spelt as was typed."""
    alignment, typed = one.alignment, one.alignment.utterance.typed
    text, written = alignment.entry.text.casefold(), " ".join(word.text for word in one.around.inside)
    alike = max(likeness(text, typed.casefold()), likeness(text, written)) if typed else 0.0
    # The log weight has any boost in it, but is rounded.
    weight = -alignment.log_weight, -alignment.entry.weight
    is_respelt = bool(typed) and alignment.words != written
    code = alignment.utterance.language.code
    usual = 0.0 if code == "en" else _USUAL_SPELLING * log_frequency(alignment.words, code)
    return (
        alignment.wording.rank,
        alike < 1,
        is_respelt and bool(alignment.numbers),
        weight,
        -one.score - _AS_SAID * (text == alignment.words) - usual,
        -alike,
    )


def shares_of(groups: Sequence[Sequence[Hypothesis]]) -> list[float]:
    scores = [max(one.score for one in group) for group in groups]
    masses = [math.exp(score - scores[0]) for score in scores]
    total = sum(masses)
    return [mass / total for mass in masses]


def contenders(best: Hypothesis, hypotheses: Sequence[Hypothesis]) -> list[Hypothesis]:
    """Return the best, and its entry's other alignments that leave fewer words unexplained. The surest one stands."""
    around, is_read = best.around, best.likelihood is not None

    def left(one: Hypothesis) -> int:
        return sum(map(is_unexplained, (*one.around.before, *one.around.between, *one.around.after)))

    if not (around.before or around.between or around.after):
        return [best]
    own = (one for one in hypotheses if one.alignment.entry.id == best.alignment.entry.id)
    fuller = [one for one in own if left(one) < left(best) and (one.likelihood is not None) == is_read]
    return [best, *fuller[:_MOST_CONTENDERS]]


def with_confidence(hypotheses: Sequence[Hypothesis], glossary: Glossary) -> list[Hypothesis]:
    """Return them by groups, best first. They come with their scores, best first."""
    if not (groups := grouped(hypotheses, glossary)):
        return []
    shares, best = shares_of(groups), groups[0][0]
    weights = weights_for(best.alignment.utterance, is_verified=best.likelihood is not None)
    own = [
        (weights.confidence(doubts(one, hypotheses, shares[0], glossary)), one) for one in contenders(best, hypotheses)
    ]
    confidence, surest = max(own, key=lambda pair: pair[0])
    if surest is not best:
        alike = (one for one in hypotheses if one.alignment.phones == surest.alignment.phones)
        groups[0] = grouped([surest, *alike], glossary)[0]
    listed = confidence / shares[0]
    return [
        one._replace(group=number, confidence=share * listed)
        for number, (group, share) in enumerate(zip(groups, shares, strict=True))
        for one in group
    ]
