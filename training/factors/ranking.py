"""Fits second_pass/factors.py by maximum likelihood, over catalogues large and small, weighted and not."""

import pickle
from collections.abc import Iterator
from typing import NamedTuple
from unittest import mock

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit

from phonodex import Options
from phonodex.index.store.catalogue import Catalogue
from phonodex.search import main_path
from phonodex.search.clock import Clock
from phonodex.search.vocabulary import Vocabulary
from phonodex.second_pass import factors
from phonodex.second_pass.confidence import listed_evidence
from phonodex.second_pass.rescore import Candidate
from phonodex.second_pass.verifier import verdicts
from phonodex.training.corpus import sets
from phonodex.training.corpus.heard import MODELS, HeardClip, heard_clips, stored_as
from phonodex.training.corpus.small_catalogues import small

# Digits and wake-words bring more speakers and accents.
CLIPS = {"words": 400, "telephone": 250, "phrases": 150, "commands": 250, "digits": 100, "wake-words": 50}
# How often speech is taken to be unlisted, beside listed speech's 1. It sets how readily the answer is no.
UNLISTED_ODDS = 0.3
# The test texts are nearly all common dictionary words. Unbounded, the fit would lean on that: it would trust weights
# too far, and use a guess or a long run of tokens to shut out every rare name.
BOUNDS = [(0, None), (0, 0.35), (-1, 0), (None, None), (0, None), (0, None)]


class Case(NamedTuple):
    kind: str
    condition: str
    entries: int
    candidates: list[Candidate]  # the first of them verified
    right: list[bool]


def _case(kind: str, condition: str, clip: HeardClip, catalogue: Catalogue, where: dict[str, str]) -> Case:
    assert clip.heard
    with catalogue.snapshot() as snapshot:
        vocabulary = Vocabulary(snapshot, Options(where=where))
        found = main_path.search(clip.heard.scores, vocabulary, factors.BY_PHONES, Options(), Clock()).candidates
    verified = MODELS.verifier.verify(clip.heard.state, found)
    right = [sets.same(one.entry.text, clip.text) for one in found]
    return Case(kind, condition, vocabulary.size, verified + found[len(verified) :], right)


def _cases() -> Iterator[Case]:
    large = {"weighted": sets.of_size(1_000_000), "unweighted": sets.unweighted()}
    for kind, count in CLIPS.items():
        sizes = [small(kind, "tune", size) for size in (10, 1000)]
        for number, clip in enumerate(clip for clip in heard_clips(kind, "tune")[:count] if clip.heard):
            yield from (_case(kind, name, clip, catalogue, {}) for name, catalogue in large.items())
            catalogue, listing, lacking = sizes[number % 3 > 0]
            yield _case(kind, "listed", clip, catalogue, listing[clip.text])
            if clip.text in lacking:
                yield _case(kind, "unlisted", clip, catalogue, lacking[clip.text])


def cases() -> list[Case]:
    stored = stored_as("cases")
    if not stored.exists():
        with mock.patch.multiple(verdicts, BEAM=verdicts.BEAM + 2, MARGIN=verdicts.MARGIN + 1):
            stored.write_bytes(pickle.dumps([tuple(case) for case in _cases()]))
    return [case for case in map(Case._make, pickle.loads(stored.read_bytes())) if case.candidates]


class Table:
    """The cases as arrays, case × candidate."""

    def __init__(self, cases: list[Case], verified: bool) -> None:
        shape = len(cases), max(len(case.candidates) for case in cases)
        self.cases, self.evidence = cases, np.zeros((*shape, 6 if verified else 4))
        self.present, self.right = np.zeros((2, *shape), bool)
        self.same_sound = np.zeros((*shape, shape[1]), bool)
        for row, case in enumerate(cases):
            used = [one for one in case.candidates if not verified or one.verifier_score is not None]
            for column, one in enumerate(used):
                terms = one.phone_score, one.log_weight, one.cost, len(one.phones), one.verifier_score, one.tokens
                self.evidence[row, column] = terms[: self.evidence.shape[2]]
                self.same_sound[row, column, : len(used)] = [other.phones == one.phones for other in used]
            self.present[row, : len(used)], self.right[row, : len(used)] = True, case.right[: len(used)]

    def shares(self, values: np.ndarray) -> np.ndarray:
        """Each sound's share, at its best entry."""
        scores = np.where(self.present, self.evidence @ values - 1e-9 * np.arange(self.present.shape[1]), -np.inf)
        leads = scores >= np.where(self.same_sound, scores[:, None, :], -np.inf).max(axis=2)
        masses = np.exp(scores - scores.max(axis=1, keepdims=True)) * leads
        return masses / masses.sum(axis=1, keepdims=True)


def fit(cases: list[Case], verified: bool) -> tuple[factors.Factors, factors.Listed]:
    table = Table(cases, verified)
    right_sound = np.asarray((table.same_sound & table.right[:, None, :]).any(axis=2))
    solvable = right_sound.any(axis=1)
    start = np.array(factors.VERIFIED if verified else factors.BY_PHONES)[: table.evidence.shape[2]]

    def ranking_loss(values: np.ndarray) -> float:
        return -np.log((table.shares(values) * right_sound).sum(axis=1)[solvable] + 1e-3).mean()

    ranking = minimize(ranking_loss, start, method="L-BFGS-B", bounds=BOUNDS[: len(start)]).x
    shares, rows = table.shares(ranking), np.arange(len(cases))
    best = shares.argmax(axis=1)
    share, right = shares[rows, best], table.right[rows, best]
    evidence = np.array(
        [
            listed_evidence(case.candidates[n], case.candidates, s, case.entries)
            for case, n, s in zip(cases, best, share, strict=True)
        ]
    )[:, : None if verified else 6]
    counts = np.array([UNLISTED_ODDS if case.condition == "unlisted" else 1 for case in cases])

    def confidence_loss(values: np.ndarray) -> float:
        confidence = np.clip(share * expit(evidence @ values), 1e-4, 1 - 1e-4)
        return -np.average(np.log(np.where(right, confidence, 1 - confidence)), weights=counts)

    listed = minimize(confidence_loss, np.zeros(evidence.shape[1]), method="BFGS").x
    _report(cases, right, share * expit(evidence @ listed))
    return factors.Factors(*ranking.round(3).tolist()), factors.Listed(*listed.round(3).tolist())


def _report(cases: list[Case], right: np.ndarray, confidence: np.ndarray) -> None:
    kinds, conditions = np.array([case[:2] for case in cases]).T
    print("right / mean confidence")
    for condition in dict.fromkeys(conditions):
        chosen = {kind: (kinds == kind) & (conditions == condition) for kind in CLIPS}
        print(
            f"  {condition:10}", *(f"{k} {right[c].mean():.3f}/{confidence[c].mean():.3f}" for k, c in chosen.items())
        )
    words = (kinds == "words") & np.array([case.entries == 1000 for case in cases])
    for threshold in (0.3, 0.4, 0.5, 0.6, 0.7, 0.8):
        accepted = confidence >= threshold
        kept, admitted = (
            (accepted & right)[words & (conditions == "listed")],
            accepted[words & (conditions == "unlisted")],
        )
        print(f"  words among 1,000 at {threshold}: listed and right {kept.mean():.3f}, unlisted {admitted.mean():.3f}")


def tune() -> None:
    for names, verified in ((("BY_PHONES", "LISTED_BY_PHONES"), False), (("VERIFIED", "LISTED_VERIFIED"), True)):
        for name, values in zip(names, fit(cases(), verified), strict=True):
            print(f"{name} = {values}")


if __name__ == "__main__":
    tune()
