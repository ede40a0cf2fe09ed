"""What speaks for a candidate, in the order of `Verified`: first what is known before its spelling is read."""

import math
from collections.abc import Sequence

import numpy as np

from phonodex.second_pass.emissions import Emissions
from phonodex.second_pass.factors import VERIFIED
from phonodex.second_pass.rescore import Candidate
from phonodex.second_pass.verifier import lattice
from phonodex.second_pass.verifier.priors import familiarity, surprise

_WEIGHTED_SPREAD = 5.0  # nats. Where the candidates' weights differ by so much, they say what is common.
_DOUBT_SCALE = 4.0


class Ear:
    """Weighs candidates against the phone scores of one clip."""

    def __init__(self, emissions: Emissions, candidates: Sequence[Candidate], entries: int) -> None:
        self._chances, self._entries = lattice.chances(emissions), entries
        weights = [one.log_weight for one in candidates]
        self._flatness = max(0.0, 1 - (max(weights) - min(weights)) / _WEIGHTED_SPREAD)

    def evidence(self, candidate: Candidate) -> tuple[float, ...]:
        phones, words, cost = candidate.phones, candidate.words, candidate.cost
        # Under rules the decoder's score is of a variant, and may be the better.
        sound = max(lattice.by_phones(self._chances, phones), candidate.phone_score / lattice.TEMPERATURE) - cost
        if words:
            sound = float(np.logaddexp(sound, lattice.by_letters(self._chances, words)))
        familiar = self._flatness * familiarity(words, self._entries)
        return sound, candidate.log_weight, cost, len(phones), surprise(phones), familiar

    def score(self, candidate: Candidate) -> float:
        return sum(factor * term for factor, term in zip(VERIFIED, self.evidence(candidate), strict=False))


def verdict_evidence(verdict: float) -> tuple[float, float]:
    """The first few nats against a spelling mean much. Further ones mostly say that it is rare."""
    return verdict, -math.log1p(-min(verdict, 0.0) / _DOUBT_SCALE)


def verdict_score(verdict: float) -> float:
    plain, damped = verdict_evidence(verdict)
    return VERIFIED.verdict * plain + VERIFIED.damped_verdict * damped
