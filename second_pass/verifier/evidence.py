"""What speaks for a candidate, in the order of `Verified`: first what is known before its spelling is read."""

import math
from collections.abc import Sequence

import numpy as np

from phonodex.phonetic_pass.scores import Scores
from phonodex.second_pass.emissions import emissions
from phonodex.second_pass.factors import Verified
from phonodex.second_pass.rescore import Candidate
from phonodex.second_pass.verifier import lattice
from phonodex.second_pass.verifier.priors import familiarity, surprise

_WEIGHTED_SPREAD = 5.0  # nats. Where the candidates' weights differ by so much, they say what is common.
_DOUBT_SCALE = 4.0
_LEAST_ENTROPY = 0.05  # nats a phone


class Ear:
    """Weighs candidates against the phone scores of one clip."""

    def __init__(self, scores: Scores, candidates: Sequence[Candidate], entries: int, factors: Verified) -> None:
        self._factors = factors
        self._chances, self._entries = lattice.chances(emissions(scores)), entries
        weights = [one.log_weight for one in candidates]
        self._flatness = max(0.0, 1 - (max(weights) - min(weights)) / _WEIGHTED_SPREAD)
        self._misfit = math.log1p(max(0.0, -max(one.phone_score for one in candidates)))
        entropy = -float((np.exp(scores) * scores).sum()) / max(1, int(np.count_nonzero(scores.argmax(axis=1))))
        self._blur = math.log1p(entropy / _LEAST_ENTROPY)

    def evidence(self, candidate: Candidate) -> tuple[float, ...]:
        phones, words, cost = candidate.phones, candidate.words, candidate.cost
        # Under rules the decoder's score is of a variant, and may be the better.
        sound = max(lattice.by_phones(self._chances, phones), candidate.phone_score / lattice.TEMPERATURE) - cost
        if words:
            sound = float(np.logaddexp(sound, lattice.by_letters(self._chances, words)))
        familiar = self._flatness and self._flatness * familiarity(words, self._entries)
        return sound, candidate.log_weight, cost, len(phones), len(phones) * self._misfit, surprise(phones), familiar

    def score(self, candidate: Candidate) -> float:
        return sum(factor * term for factor, term in zip(self._factors, self.evidence(candidate), strict=False))

    def verdict_evidence(self, verdict: float) -> tuple[float, float, float]:
        """The first few nats against a spelling mean much. Further ones mostly say that it is rare."""
        damped = -math.log1p(-min(verdict, 0.0) / _DOUBT_SCALE)
        return verdict, damped, damped * self._blur

    def verdict_score(self, verdict: float) -> float:
        plain, damped, blurred = self.verdict_evidence(verdict)
        factors = self._factors
        return factors.verdict * plain + factors.damped_verdict * damped + factors.blurred_verdict * blurred
