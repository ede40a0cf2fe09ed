"""Fits second_pass/factors.py: `python -m phonodex.training.factors.ranking`.

The ranking is fitted to tell each clip's entry from its nearest rivals, and confidence to say how often it does.
"""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit

from phonodex.phonetic_pass.models.choice import DEFAULT
from phonodex.second_pass import factors
from phonodex.second_pass.confidence import listed_evidence
from phonodex.second_pass.rescore import Candidate, homophones_by_weight
from phonodex.second_pass.verifier.evidence import Ear
from phonodex.training.corpus.cases import CLIPS, Case, cases
from phonodex.training.corpus.heard import MODELS
from phonodex.training.corpus.sets import RARE_NAMES

# What each set counts for in all, whatever its size. Names count for half, and real voices for most of that.
SHARES = {
    **{"names": 3.5, "names-telephone": 1, "rare-names": 2},
    **{"words": 2, "telephone": 1.5, "phrases": 0.7, "commands": 1.7, "digits": 0.3, "wake-words": 0.3},
}
# How often speech is taken to be unlisted, beside listed speech's 1. It sets how readily the answer is no.
UNLISTED_ODDS = 0.33
# The weights of the million are word frequencies, and a user's are less telling. A cost must count for something,
# since pooling and shortened readings rely on it.
_WEIGHT, _FREE, _GAIN = (0, 0.35), (None, None), (0, None)
BOUNDS = {
    False: [_GAIN, _WEIGHT, (-1, -1), _FREE],
    True: [_GAIN, _WEIGHT, (-1, -0.4), _FREE, *[_GAIN] * 6],
}


def terms(case: Case, verified: bool) -> list[tuple[float, ...]]:
    if not verified:
        return [(one.phone_score, one.log_weight, one.cost, len(one.phones)) for one in case.by_phones]
    ear = Ear(case.scores, case.verified, case.entries, MODELS.factors.verified)
    return [(*ear.evidence(one), *ear.verdict_evidence(one.verifier_score or 0)) for one in case.verified]


class Table:
    """The cases as arrays, case × candidate."""

    def __init__(self, cases: Sequence[Case], verified: bool) -> None:
        self.cases = [case for case in cases if case.verified or not verified]
        self.candidates = [case.verified if verified else case.by_phones for case in self.cases]
        rows = [np.array(terms(case, verified)) for case in self.cases]
        shape = len(rows), max(map(len, rows))
        self.evidence = np.zeros((*shape, rows[0].shape[1]))
        self.present, self.right = np.zeros(shape, bool), np.zeros(shape, bool)
        self._sounds = np.tile(np.arange(shape[1]), (shape[0], 1))  # the first candidate with the same phones
        for row, (case, own) in enumerate(zip(self.cases, self.candidates, strict=True)):
            phones = [one.phones for one in own]
            self.evidence[row, : len(own)], self.present[row, : len(own)] = rows[row], True
            self._sounds[row, : len(own)] = [phones.index(one) for one in phones]
            self.right[row, : len(own)] = [one.entry.id in case.right for one in own]
        sizes = Counter(case.kind for case in self.cases)
        self.counts = np.array([SHARES[case.kind] / sizes[case.kind] for case in self.cases])
        self.counts *= [UNLISTED_ODDS if case.condition == "unlisted" else 1 for case in self.cases]

    def shares(self, values: np.ndarray) -> np.ndarray:
        """Each sound's share, at its best entry."""
        scores = np.where(self.present, self.evidence @ values - 1e-9 * np.arange(self.present.shape[1]), -np.inf)
        masses = np.exp(scores - scores.max(axis=1, keepdims=True))
        masses *= masses == self.of_sound(masses)
        return masses / masses.sum(axis=1, keepdims=True)

    def of_sound(self, values: np.ndarray) -> np.ndarray:
        """For each candidate, the greatest value among its homophones."""
        greatest, places = (
            np.zeros(values.size),
            (self._sounds + values.shape[1] * np.arange(len(values))[:, None]).ravel(),
        )
        np.maximum.at(greatest, places, values.ravel().astype(float))
        return greatest[places].reshape(values.shape)

    def answers(self, values: np.ndarray) -> np.ndarray:
        """The first of the best sound's entries, as `homophones_by_weight` has them."""
        firsts = []
        for own, best, scores in zip(
            self.candidates, self.shares(values).argmax(1), self.evidence @ values, strict=True
        ):
            same = {one.entry.id: n for n, one in enumerate(own) if one.phones == own[best].phones}
            ranked = homophones_by_weight(own[n]._replace(score=scores[n]) for n in same.values())
            firsts.append(same[ranked[0].entry.id])
        return np.array(firsts)


def fit_ranking(table: Table, start: Any, bounds: Any) -> np.ndarray:
    right = table.of_sound(table.right)
    counts = table.counts * right.any(axis=1)

    def loss(values: np.ndarray) -> tuple[float, np.ndarray]:
        shares = table.shares(values)
        won = (shares * right).sum(axis=1)
        slopes = shares * (right - won[:, None]) * (counts / (won + 2e-3))[:, None]
        return -counts @ np.log(won + 2e-3), -np.tensordot(slopes, table.evidence)

    return minimize(loss, start, jac=True, method="L-BFGS-B", bounds=bounds).x


def fit_confidence(table: Table, ranking: np.ndarray, size: int) -> np.ndarray:
    shares, scores, rows = table.shares(ranking), table.evidence @ ranking, np.arange(len(table.cases))
    best = shares.argmax(axis=1)
    share, right = shares[rows, best], table.right[rows, table.answers(ranking)]

    def evidence_of(row: int) -> tuple[float, ...]:
        own: list[Candidate] = [
            one._replace(score=s) for one, s in zip(table.candidates[row], scores[row], strict=False)
        ]
        return listed_evidence(own[best[row]], own, share[row], table.cases[row].entries)[:size]

    evidence = np.array([evidence_of(row) for row in range(len(rows))])
    scales = np.abs(evidence).mean(axis=0) + 1e-9

    def loss(values: np.ndarray) -> tuple[float, np.ndarray]:
        listed = expit(evidence @ (values / scales))
        chance = np.where(right, share * listed, 1 - share * listed) + 1e-4
        slopes = table.counts * np.where(right, 1, -1) * share * listed * (1 - listed) / chance
        return -table.counts @ np.log(chance), -(slopes @ evidence) / scales

    # Left free, one of these goes negative, and a long entry would gain by fitting badly.
    bounds = [_GAIN if name.startswith(("phones", "verifier")) else _FREE for name in factors.Listed._fields[:size]]
    fitted = minimize(loss, np.zeros(size), jac=True, method="L-BFGS-B", bounds=bounds)
    print(f"loss {fitted.fun:.3f}")
    _report(table.cases, right, share * expit(evidence @ (fitted.x / scales)))
    return fitted.x / scales


def _report(cases: Sequence[Case], right: np.ndarray, confidence: np.ndarray) -> None:
    kinds, conditions = np.array([case[:2] for case in cases]).T
    accepted = confidence >= factors.THRESHOLD
    print("in %: right / mean confidence / accepted (and right, where it is listed)")
    for kind in dict.fromkeys(kinds):
        cells = []
        for condition in dict.fromkeys(conditions[kinds == kind]):
            chosen = (kinds == kind) & (conditions == condition)
            columns = right, confidence, accepted & (right | (condition == "unlisted"))
            cells.append(f"{condition} " + "/".join(f"{100 * column[chosen].mean():.1f}" for column in columns))
        print(f"  {kind:16}", *cells, sep="  ")


def tune() -> None:
    """For the model of PHONODEX_MODEL. The synthetic rare names are left out unless they have been made."""
    every = [case for kind in CLIPS if kind != "rare-names" or RARE_NAMES.exists() for case in cases(kind)]
    by_phones, verified = Table(every, False), Table(every, True)
    ranking = np.array(factors.BY_PHONES)
    if MODELS.chosen.family is DEFAULT:
        ranking = fit_ranking(by_phones, ranking, BOUNDS[False])
        print(f"BY_PHONES = {factors.Factors(*ranking.round(3).tolist())}")
    reranking = fit_ranking(verified, MODELS.factors.verified, BOUNDS[True])
    listed = (
        fit_confidence(by_phones, ranking, factors.TERMS_BY_PHONES),
        fit_confidence(verified, reranking, len(factors.Listed._fields)),
    )
    by_sound, by_verifier = (factors.Listed(*one.round(3).tolist()) for one in listed)
    weighing = factors.Verified(*reranking.round(3).tolist())
    print(MODELS.factors._replace(verified=weighing, listed_by_phones=by_sound, listed_verified=by_verifier))


if __name__ == "__main__":
    tune()
