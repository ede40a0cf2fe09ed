"""Fits and rewrites the search's weights: `python -m phonodex.training.factors.ranking [SHARE]`.

It fits those of the model of PHONODEX_MODEL, on that share of the trials. The support weights are fitted to tell each
trial's entry from its rivals, and then the doubt weights to say how often the best is right.
"""

import functools
import json
import sys
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize

from phonodex import Options
from phonodex.phonetic_pass.models.choice import DEFAULT
from phonodex.search import rank
from phonodex.search.clock import Clock
from phonodex.search.decide import THRESHOLD
from phonodex.search.doubts import Doubts, doubts
from phonodex.search.glossary import Glossary
from phonodex.search.main_path import glossary_of
from phonodex.search.rank import SHIPPED_WEIGHTS, Weights
from phonodex.search.support import Hypothesis, Rescoring, Support
from phonodex.training.corpus.cases import SOURCES, Case, cases, catalogue_at
from phonodex.training.corpus.heard import MODELS
from phonodex.training.factors import priors

# What one trial of each kind counts for, in the ranking and in the doubts. Real names count most.
COUNTS = defaultdict(lambda: (0.6, 0.6), names=(1.2, 1.0), mentions=(2.0, 0.3), carried=(1.0, 0.6), spoken=(0.6, 1.0))
# How often speech is taken to be unlisted or to contradict an entry, beside listed speech's 1.
UNLISTED_ODDS = defaultdict(lambda: 0.5, names=0.42, carried=0.2, spoken=2.2, typed=2.2)
GENERATED = "spoken", "typed"
_NEEDLESS_ASK = 0.3
_SENTENCE_PHONES = 8  # past those of the best whole entry
_SPREADS = 1.0, 1.2  # of the priors, in nats for a usual value of the feature: in the ranking, and in the doubts
_READ_SPREAD = 0.15  # its prior was fitted on 2,000 rare names too, which these trials lack
_FLOOR = 2e-3  # no one trial may cost more than the log of this, since a few labels are wrong


class Row(NamedTuple):
    """This is a case with its features."""

    case: Case
    glossary: Glossary
    hypotheses: list[Hypothesis]
    support: np.ndarray  # hypothesis × feature
    groups: np.ndarray  # the first hypothesis that shares a sound or an entry with each
    right: np.ndarray  # from 0 to 1


def rows_of(every: Sequence[Case], stack: ExitStack) -> Iterator[Row]:
    @functools.cache
    def glossary_for(folder: Path, where: tuple[tuple[str, str], ...]) -> Glossary:
        return glossary_of(snapshot_of(folder), Options(where=dict(where)), Clock())

    snapshot_of = functools.cache(lambda folder: stack.enter_context(catalogue_at(folder).snapshot()))
    for case in every:
        glossary = glossary_for(case.trial.folder, tuple((case.trial.where or {}).items()))
        hypotheses = [one for one in case.hypotheses if one.letters is not None] or case.hypotheses
        support, firsts, groups = Rescoring(hypotheses, glossary).support, dict[object, int](), []
        for number, (alignment, *_) in enumerate(hypotheses):
            keys = alignment.phones, alignment.words or alignment.phones, (alignment.entry.id,)
            groups.append(next((firsts[key] for key in keys if key in firsts), number))
            firsts |= {key: groups[-1] for key in keys if key not in firsts}
        right = [rightness(one, case, glossary) for one in hypotheses]
        yield Row(case, glossary, hypotheses, np.array(list(map(support, hypotheses))), *map(np.array, (groups, right)))


def rightness(hypothesis: Hypothesis, case: Case, glossary: Glossary) -> float:
    """Return 1 if it stands for right entries alone, and less if it would ask a generated request about others."""
    alignment = hypothesis.alignment
    ids = {alignment.entry.id, *(glossary.record(number).entry.id for number in alignment.numbers)}
    is_needless = case.trial.kind in GENERATED and alignment.entry.id not in case.right
    return 0.0 if case.right.isdisjoint(ids) else _NEEDLESS_ASK if is_needless else 1.0


Loss = Callable[[np.ndarray], tuple[float, np.ndarray]]
Bounds = list[tuple[float, float]]
Only = Mapping[str, Sequence[str]] | None  # the weights to fit, by their part


def _minimised(loss: Loss, start: Sequence[float], bounds: Bounds, features: np.ndarray, spread: float) -> list[float]:
    """Return the weights that minimise `loss`, under a Gaussian prior about `start`."""
    counts = (features != 0).sum(axis=0)
    scales = np.where(counts, np.sqrt((features**2).sum(axis=0) / np.maximum(1, counts)), 1.0)

    def total(scaled: np.ndarray) -> tuple[float, np.ndarray]:
        value, slopes = loss(scaled / scales)
        away = (scaled - start * scales) / spread
        return value + away @ away / 2, slopes / scales + away / spread

    found = minimize(total, start * scales, jac=True, method="L-BFGS-B", bounds=bounds * scales[:, None]).x
    return list((found / scales).round(3).tolist())


def _bounds(prior: Support | Doubts, is_near_miss: bool = False) -> Bounds:
    bounds = []
    for name, weight in prior._asdict().items():
        near = weight * priors.LEAST_SHARE * (name in priors.KEPT)
        far = weight and np.copysign(priors.AT_MOST.get(name, np.inf), weight)
        if is_near_miss and name == "bias":
            near, far = weight - priors.BIAS_RANGE, weight + priors.BIAS_RANGE
        elif not is_near_miss and name in {"bias", *priors.FREE}:
            near, far = -np.inf, np.inf
        bounds.append((min(near, far), max(near, far)))
    return bounds


def _held(bounds: Bounds, start: Support | Doubts, only: Only, part: str) -> Bounds:
    """Return the bounds with every weight fixed at its start, but for those that `only` names, if it is given."""
    pairs = zip(bounds, start._asdict().items(), strict=True)
    return [own if only is None or name in only.get(part, ()) else (weight, weight) for own, (name, weight) in pairs]


def fit_support(
    rows: Sequence[Row], prior: Support, start: Support, only: Only = None, spread: float = _SPREADS[0]
) -> Support:
    rows = [row for row in rows if row.right.any() and row.right.min() < row.right.max()]
    sizes = np.array([len(row.right) for row in rows])
    starts, owners = np.cumsum(sizes) - sizes, np.repeat(np.arange(len(rows)), sizes)
    groups = np.concatenate([row.groups for row in rows]) + starts[owners]
    features = np.concatenate([row.support - row.support[0] for row in rows])
    right = np.zeros(len(groups))
    np.maximum.at(right, groups, np.concatenate([row.right for row in rows]))
    right = right[groups]
    counts = np.array([COUNTS[row.case.trial.kind][0] for row in rows])

    def loss(weights: np.ndarray) -> tuple[float, np.ndarray]:
        scores = features @ weights - 1e-9 * np.arange(len(owners))
        best = np.full(len(scores), -np.inf)
        np.maximum.at(best, groups, scores)
        masses = np.exp(scores - np.maximum.reduceat(scores, starts)[owners]) * (scores == best[groups])
        shares = masses / np.add.reduceat(masses, starts)[owners]
        won = np.add.reduceat(shares * right, starts)
        slopes = shares * (right - won[owners]) * (counts / (won + _FLOOR))[owners]
        return -counts @ np.log(won + _FLOOR), -slopes @ features

    return Support(*_minimised(loss, start, _held(_bounds(prior), start, only, "support"), features, spread))


class Best(NamedTuple):
    hypothesis: Hypothesis
    doubts: list[Doubts]  # of it and of its contenders
    is_right: bool

    def confidence(self, weights: Weights) -> float:
        return max(map(weights.confidence, self.doubts))


def best_of(row: Row, weights: Support) -> Best:
    scores = (row.support @ weights).tolist()
    ranked = rank.by_score([one._replace(score=score) for one, score in zip(row.hypotheses, scores, strict=True)])
    groups = rank.grouped(ranked, row.glossary)
    best, share = groups[0][0], rank.shares_of(groups)[0]
    found = [doubts(one, ranked, share, row.glossary) for one in rank.contenders(best, ranked)]
    return Best(best, found, rightness(best, row.case, row.glossary) > 0)


def fit_doubts(
    rows: Sequence[Row], bests: Sequence[Best], prior: Weights, start: Weights, only: Only = None
) -> tuple[Doubts, Doubts]:
    surest = [max(one.doubts, key=start.confidence) for one in bests]
    features, right = np.array(surest), np.array([one.is_right for one in bests])
    shares, counts = np.array([one.share for one in surest]), np.array(list(map(_count, rows)))

    def loss(weights: np.ndarray) -> tuple[float, np.ndarray]:
        odds = shares * np.exp(np.minimum(weights.reshape(2, -1) @ features.T, 100))
        listed = 1 / (1 + odds.sum(axis=0))
        likelihood = np.where(right, shares * listed, 1 - shares * listed) + _FLOOR / 10
        slopes = counts * np.where(right, 1, -1) * shares * listed**2 / likelihood * odds
        return -counts @ np.log(likelihood), (slopes @ features).ravel()

    bounds = _held(_bounds(prior.chance), start.chance, only, "chance")
    bounds += _held(_bounds(prior.near_miss, is_near_miss=True), start.near_miss, only, "near_miss")
    found = _minimised(loss, start.chance + start.near_miss, bounds, np.hstack([features, features]), _SPREADS[1])
    return Doubts(*found[: len(prior.chance)]), Doubts(*found[len(prior.chance) :])


def _count(row: Row) -> float:
    kind = row.case.trial.kind
    odds = 1.0 if row.case.is_listed else UNLISTED_ODDS[kind]
    return COUNTS[kind][1] * odds


def is_decisive(row: Row) -> bool:
    """Return whether the search may stop at it. Whole entries that leave words over only lead to the next step."""
    best = row.hypotheses[0]
    utterance = best.alignment.utterance
    return bool(utterance.words) or utterance.phones_in() - len(best.alignment.phones) < _SENTENCE_PHONES


def fit(rows: Sequence[Row], channel: str, start: Weights, only: Only = None) -> Weights:
    prior = priors.PRIORS[channel.split()[-1]]
    is_held = channel == f"{DEFAULT.name} read"
    support = fit_support(rows, prior.support, start.support, only, _READ_SPREAD if is_held else _SPREADS[0])
    bests = [best_of(row, support) for row in rows]
    weights = Weights(support, *fit_doubts(rows, bests, prior, start, only))
    print(f"{channel}, in %: right / mean confidence / accepted (and right, where it is listed)")
    report(rows, bests, weights)
    return weights


def report(rows: Sequence[Row], bests: Sequence[Best], weights: Weights) -> None:
    cells: defaultdict[str, defaultdict[str, list[tuple[float, ...]]]] = defaultdict(lambda: defaultdict(list))
    for (case, *_), best in zip(rows, bests, strict=True):
        kind, condition = case.trial[:2]
        condition = ("listed" if case.is_listed else "twins") if kind in ("spoken", "typed", "callers") else condition
        confidence = best.confidence(weights)
        is_accepted = confidence >= THRESHOLD and (best.is_right or not case.is_listed)
        cells[kind][condition].append((best.is_right, confidence, is_accepted))
    for kind, own in cells.items():
        means = {name: "/".join(f"{100 * x:.1f}" for x in np.mean(some, axis=0)) for name, some in own.items()}
        print(f"  {kind:16}", *(f"{name} {means[name]} of {len(own[name])}" for name in own), sep="  ")


def main(share: float) -> None:
    stored, family = json.loads(SHIPPED_WEIGHTS.read_text("utf-8")), MODELS.chosen.family
    sources = [one for one in SOURCES if not one.endswith("-tune") and (family is DEFAULT or one != "typed")]
    by_channel = defaultdict(list)
    with ExitStack() as stack:
        for row in filter(is_decisive, rows_of([case for one in sources for case in cases(one, share)], stack)):
            by_channel[row.case.channel].append(row)
        for channel, rows in by_channel.items():
            start = priors.PRIORS[channel.split()[-1]]
            if family is not DEFAULT:  # another model's weights differ from the default's only as far as its data say
                start = Weights.from_json(stored[channel.replace(family.name, DEFAULT.name)])
            stored[channel] = as_json(fit(rows, channel, start))
    SHIPPED_WEIGHTS.resolve().write_text(json.dumps(stored, indent=1) + "\n")


def as_json(weights: Weights) -> dict[str, dict[str, float]]:
    """Return them without the features that a channel lacks."""
    return {
        part: {name: weight for name, weight in own._asdict().items() if weight or name == "bias"}
        for part, own in weights._asdict().items()
    }


if __name__ == "__main__":
    main(float(sys.argv[1]) if sys.argv[1:] else 1.0)
