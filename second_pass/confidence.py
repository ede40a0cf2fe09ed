"""Confidence: the probability that a candidate's sound is what was said."""

import math
import statistics
from collections import defaultdict
from collections.abc import Sequence

from phonodex.second_pass.factors import Fitted
from phonodex.second_pass.rescore import Candidate


def confidences(candidates: Sequence[Candidate], entries: int, fitted: Fitted) -> dict[bytes, float]:
    """By sound, which homophones share: its share among the candidates, times the chance that any is right."""
    if not candidates:
        return {}
    shares = sound_shares(candidates)
    best = max(candidates, key=lambda candidate: (shares[candidate.phones], candidate.score))
    factors = fitted.listed_by_phones if best.verifier_score is None else fitted.listed_verified
    evidence = listed_evidence(best, candidates, shares[best.phones], entries)
    odds = sum(f * x for f, x in zip(factors, evidence, strict=True))
    listed = 1 / (1 + math.exp(min(-odds, 100)))
    return {phones: share * listed for phones, share in shares.items()}


def sound_shares(candidates: Sequence[Candidate]) -> dict[bytes, float]:
    # A sound counts by its best entry. A sum would favour sounds for having many spellings, or many namesakes.
    best: defaultdict[bytes, float] = defaultdict(lambda: -math.inf)
    for candidate in candidates:
        best[candidate.phones] = max(best[candidate.phones], candidate.score)
    top = max(best.values())
    masses = {phones: math.exp(score - top) for phones, score in best.items()}
    total = sum(masses.values())
    return {phones: mass / total for phones, mass in masses.items()}


def listed_evidence(best: Candidate, candidates: Sequence[Candidate], share: float, entries: int) -> tuple[float, ...]:
    """In the order of `Listed`."""
    length, verifier = len(best.phones), best.verifier_score or 0.0
    by_phones = (1.0, best.phone_score, best.phone_score / length, math.log(length), math.log(entries), share)
    heavier = best.log_weight - statistics.median(one.log_weight for one in candidates)
    return (*by_phones, verifier, verifier / (best.tokens + 1), heavier)
