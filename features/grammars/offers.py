"""From the entries that searches came upon to what a chart's hole is offered."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from phonodex.features.grammars.chart import Chart, Offer
from phonodex.features.grammars.sentences import Filled, Reworded, length_gain
from phonodex.features.grammars.spotting import Spotter
from phonodex.features.grammars.syntax.expressions import Hole
from phonodex.search.vocabulary import Vocabulary
from phonodex.second_pass.factors import BY_PHONES
from phonodex.second_pass.rescore import Candidate
from phonodex.second_pass.verifier.likelihoods import spellings, words_like

_MOST_SOUNDS = 40
_SOUND_BEAM = 30.0

Around = tuple[NDArray[np.float32], NDArray[np.float32]]


class Found(NamedTuple):
    """One pronunciation of an entry that a search came upon."""

    phones: bytes
    log_weight: float
    cost: float
    vocabulary: Vocabulary
    source: Candidate | Reworded | int  # or the number of an entry that has not been read yet

    @property
    def prior(self) -> float:
        top = max(self.vocabulary.top_log_weight, math.log(self.vocabulary.size))
        return (BY_PHONES.log_weight * (self.log_weight - top) + BY_PHONES.cost * self.cost) / BY_PHONES.phones

    def read(self) -> Candidate | Reworded:
        if not isinstance(self.source, int):
            return self.source
        entry, spoken = self.vocabulary.record(self.source)
        words = next((way.words for way in spoken if way.phones == self.phones), "")
        return Candidate(entry, self.phones, words, 0.0, self.log_weight, self.cost, 0.0)


def offer_of(
    chart: Chart, hole: Hole, ways: Sequence[Found], around: Around | None, boosts: Mapping[str, float]
) -> Offer:
    """The sounds that fit best. Only their entries are read."""
    by_sound: defaultdict[bytes, list[Found]] = defaultdict(list)
    wholes = {way.phones for way in ways if not isinstance(way.source, Reworded)}
    for way in ways:
        if not isinstance(way.source, Reworded) or way.phones not in wholes:  # a whole entry beats a part of another
            by_sound[way.phones].append(way)
    sounds = list(by_sound)
    priors = [max(way.prior for way in same) for same in by_sound.values()]
    gains = [prior + length_gain(phones, "") for phones, prior in zip(sounds, priors, strict=True)]
    spans = Spotter(list(zip(sounds, gains, strict=True))).spot(chart.frames)
    hopes = spans.scores if around is None else around[0][spans.firsts] + spans.scores + around[1][spans.ends]
    near = np.flatnonzero(hopes > hopes.max(initial=-np.inf) - (math.inf if around is None else _SOUND_BEAM))
    best = list(dict.fromkeys(spans.ways[near[np.argsort(-hopes[near], kind="stable")]].tolist()))[:_MOST_SOUNDS]
    places, more, fillings = np.full(len(sounds), -1, np.int32), np.zeros(len(sounds), np.float32), []
    for place, number in enumerate(best):
        sound, same = sounds[number], by_sound[sounds[number]]
        unread = {way.source if isinstance(way.source, int) else way.source.entry.id: way for way in same}
        read = sorted(
            (way.read() for way in unread.values()), key=lambda one: (-one.log_weight, -one.entry.weight, one.cost)
        )
        entries = tuple({one.entry.id: one.entry for one in read}.values())
        choices = min(way.vocabulary.size for way in same)
        filled = Filled(
            hole,
            entries,
            sound,
            _spellings(read[0], same[0].vocabulary.snapshot.settings.language),
            priors[number],
            choices,
            read[0].words,
        )
        fillings.append(filled if sound in wholes else _as_reworded(filled, read, boosts))
        places[number] = place
        more[number] = length_gain(sound, read[0].words) - length_gain(sound, "")
    spans = spans.where(near[places[spans.ways[near]] >= 0])
    return Offer(spans._replace(ways=places[spans.ways], scores=spans.scores + more[spans.ways]), fillings)


def _spellings(one: Candidate | Reworded, language: str) -> tuple[str, ...]:
    return tuple(spellings(one.words or words_like(one.entry, one.phones, language), one.entry.text))


def _as_reworded(filled: Filled, read: Sequence[Candidate | Reworded], boosts: Mapping[str, float]) -> Filled:
    """As in a search, a weight counts as little as it does among sounds, and a boost counts in full."""
    share, best = BY_PHONES.log_weight, read[0]
    masses = {
        one.entry.id: math.exp(share * (one.log_weight - best.log_weight)) * boosts.get(one.entry.id, 1) ** (1 - share)
        for one in read
    }
    return replace(
        filled,
        entries=tuple(sorted(filled.entries, key=lambda entry: -masses[entry.id])),
        spellings=tuple(spellings(best.words)),
        masses=masses,
        wording_cost=-BY_PHONES.cost * best.cost / BY_PHONES.phones,
        has_more=any(isinstance(one, Reworded) and one.has_more for one in read),
    )
