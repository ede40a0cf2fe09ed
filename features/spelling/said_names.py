"""The second stage: how well the name, as it was said, fits each spelling."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from phonodex.features.spelling import factors
from phonodex.features.spelling.alphabet import Variants
from phonodex.features.spelling.frames import Frames
from phonodex.features.spelling.sound_to_letter import ways_to_say, ways_to_spell
from phonodex.lexicon.pronounce import word_pronunciations
from phonodex.phonetic_pass.scores import best_phones
from phonodex.second_pass.decoder import decode
from phonodex.second_pass.emissions import FILLER
from phonodex.second_pass.networks.network import END, JUNCTION, SILENCE, START, Builder

_SPELLINGS = 20
_MOST_WAYS = 32
_BEAM = 36.0
_UNLIKE = -20.0  # the decoder's score with more than one phone clearly wrong
_LONGEST_NAME = 40  # phones


class Said(NamedTuple):
    score: float
    phones: bytes  # a pronunciation of the spelling or, if none is close, the free recogniser's


def spellings_of(name: Frames) -> list[str]:
    """What the sound-to-letter model makes of it."""
    phones = free_phones(name)
    return ways_to_spell(phones, _SPELLINGS) if 0 < len(phones) <= _LONGEST_NAME and name.language == "en" else []


def free_phones(name: Frames) -> bytes:
    return bytes(run.phone for run in best_phones(name.scores)) if len(name.scores) else b""


def ways_of(words: Sequence[str], language: str = "en") -> Variants:
    ways: list[tuple[bytes, float]] = [(b"", 0.0)]
    for word in words:
        own = ways_to_say(word) if language == "en" else [way[:2] for way in word_pronunciations(word, language)]
        longer = ((head + phones, cost + more) for head, cost in ways for phones, more in own)
        ways = sorted(longer, key=lambda way: way[1])[:_MOST_WAYS]
    return tuple(ways)


def fit_name(name: Frames, choices: Sequence[Variants], unknown_cost: float = 0.0) -> list[Said]:
    """The best of each choice's pronunciations. If none fits, the name is an unknown word and decides nothing."""
    unknown = Said(name.as_unknown_word() - factors.UNKNOWN_COST - unknown_cost, free_phones(name))
    distinct = list(dict.fromkeys(phones for ways in choices for phones, _ in ways if phones))
    scores = _score(name, distinct) if distinct else {}
    fits = (
        max([unknown, *(Said(scores[way] - factors.WAY_SCALE * cost, way) for way, cost in ways if way in scores)])
        for ways in choices
    )
    return [fit._replace(phones=unknown.phones) if scores.get(fit.phones, 0) < _UNLIKE else fit for fit in fits]


def _score(name: Frames, strings: list[bytes]) -> dict[bytes, float]:
    """Each between silences, or other words such as "my name is"."""
    builder = Builder()
    lead, aside, opened = builder.nodes([SILENCE, FILLER, JUNCTION]).tolist()
    builder.arcs(START, [lead, opened, aside], [0, 0, -factors.ASIDE_COST])
    builder.arcs([lead, aside], opened)
    silences = builder.nodes(np.full(len(strings), SILENCE))
    asides = builder.nodes(np.full(len(strings), FILLER))
    lengths = np.array([len(string) for string in strings])
    builder.words(opened, silences, np.frombuffer(bytearray().join(strings), np.uint8), lengths)
    builder.arcs(silences, asides, -factors.ASIDE_COST)
    builder.arcs(np.r_[silences, asides], END, labels=np.tile(np.arange(len(strings)), 2))
    paths = decode(builder.finish(), name.emissions, len(strings), _BEAM)
    return {strings[path.steps[0].label]: path.score for path in paths}
