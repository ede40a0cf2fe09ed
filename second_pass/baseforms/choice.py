"""The paper's two ways of choosing among transcriptions: by forced alignment, and by agreement between takes."""

from collections.abc import Callable, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from phonodex.lexicon.entry import Pronunciation
from phonodex.lexicon.phones import format_phones
from phonodex.second_pass.alignment import aligned, soft_sum
from phonodex.second_pass.baseforms.distance import distances
from phonodex.second_pass.baseforms.factors import Settings
from phonodex.second_pass.emissions import Emissions

_LEAST_PROBABILITY = 1e-3


class Hearing(NamedTuple):
    emissions: Emissions
    transcriptions: list[bytes]  # best first


Hearings = Sequence[Hearing]  # of one take: as it was said, and then perturbed


def apart(first: Hearings, second: Hearings) -> float:
    """Return the mean distance from each best transcription of one take to the nearest of the other's."""
    others = [hearing.transcriptions[0] for hearing in second]
    table = np.array([distances(hearing.transcriptions[0], others) for hearing in first])
    return float(table.min(axis=0).mean() + table.min(axis=1).mean()) / 2


def agreeing(takes: Sequence[Hearings], settings: Settings) -> list[int]:
    """Return the numbers of the takes that agree with some other, and of those that are near them."""
    between = np.full((len(takes), len(takes)), np.inf)
    for a, b in combinations(range(len(takes)), 2):
        between[a, b] = between[b, a] = apart(takes[a], takes[b])
    agreed = (between <= settings.agreement).any(axis=1)
    return np.flatnonzero(agreed | (between[agreed] < settings.stray).any(axis=0)).tolist()


def by_alignment(
    takes: Sequence[Hearings], settings: Settings, check_cancelled: Callable[[], None]
) -> list[Pronunciation]:
    """Every transcription is aligned with every hearing, and those with the best average are kept, best first."""
    strings = sorted({string for take in takes for hearing in take for string in hearing.transcriptions})
    by_take = []
    for take in takes:
        check_cancelled()
        scores = np.array([aligned(hearing.emissions, strings) for hearing in take])
        fits = soft_sum(scores - scores.max(axis=1, keepdims=True), settings.over_hearings)
        by_take.append(fits - fits.max())
    fits = soft_sum(by_take, settings.over_takes)
    posteriors = np.exp(settings.sharpness * (fits - fits.max()))
    return [
        Pronunciation(format_phones(strings[n]), float(f"{posteriors[n]:.3g}"), enrolled=True)
        for n in np.argsort(-fits, kind="stable")[: settings.kept]
        if posteriors[n] >= _LEAST_PROBABILITY
    ]
