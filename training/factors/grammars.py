"""Fits features/grammars/factors.py on the tune parts, and rewrites its fitted lines."""

import json
import re
from collections.abc import Iterator, Sequence
from math import prod
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit, log_expit, logsumexp

from phonodex import Entry, Grammar, Options
from phonodex.features.grammars import factors, wording
from phonodex.features.grammars.confidence import Segment, chance, segments
from phonodex.features.grammars.ranking import best_of, best_share, by_meaning
from phonodex.features.grammars.understanding import hypotheses, prepared
from phonodex.search.clock import Clock
from phonodex.training.corpus import grammar_cases, homes, sets
from phonodex.training.corpus.grammar_cases import Case, is_right, says
from phonodex.training.corpus.grammar_clips import CALLS, COFFEE, made
from phonodex.training.corpus.heard import MODELS

OUTSIDE_ODDS = 0.3  # how often speech is taken to be outside the grammar, for each time that it is inside
# Grammars are for sentences, so a lone rare name counts for little, and a near miss of one for much.
_COUNTS = {"orders": 2, "drinks": 2, "large home": 2, "unlisted names": 2, "names": 0.5}
_RIDGE = 0.1
_START = factors.Doubt(6, 1, 1, 0, 0, 0, 0, 0, 0, 0)
_FAR_OFF = 1e-3  # a chance at which no fit would ask for a transcript

Rivals = tuple[np.ndarray, np.ndarray]  # the evidence for each, and whether it is right


class Verdict(NamedTuple):
    """On the best sentence for a clip."""

    kind: str
    parts: list[Segment]
    share: float
    right: bool
    inside: bool


class Observed(NamedTuple):
    rivals: dict[str, list[Rivals]]  # by the name of the weighing
    verdicts: dict[str, list[Verdict]]  # and of the doubts


def _listings(kind: str, count: int, as_catalogue: bool) -> Iterator[Case]:
    """Real speech, of which every second text is listed. A word of a listed name may rightly be taken for it."""
    clips = made(kind, "tune", count)
    texts = sorted({clip.text for clip in clips})[::2]
    values = {"catalogue": True} if as_catalogue else {"values": texts}
    grammar = Grammar(json.dumps({"intents": {"say": {"data": [{"sentences": ["{it}"]}]}}, "lists": {"it": values}}))
    catalogue = homes.catalogue_of(tuple(map(Entry, texts)))
    words = set(" ".join(texts).lower().split()) if as_catalogue else set()
    for clip in clips:
        is_near = any(sets.same(text, clip.text) for text in texts) or words & set(clip.text.lower().split())
        if clip.text in texts or not is_near:
            yield Case(clip, grammar, catalogue, says(clip.text) if clip.text in texts else None)


def cases() -> dict[str, Iterator[Case]]:
    coffee, calls, many = Grammar.load(COFFEE), Grammar(CALLS), sets.of_size(1_000_000)
    others = made("some-sentences", "tune") + made("commands", "tune", 120)[:20]
    return {
        "orders": grammar_cases.orders(made("orders", "tune") + made("noisy-orders", "tune", 50)),
        "drinks": grammar_cases.unlisted_drinks(made("orders", "tune") + made("noisy-orders", "tune", 50)),
        "home": grammar_cases.home_tests("tune"),
        "samples": grammar_cases.home_samples("tune"),
        "unlisted names": grammar_cases.unlisted_names("tune"),
        "large home": grammar_cases.large_home("tune"),
        "digits": grammar_cases.digit_strings("tune", 50),
        "calls": (Case(clip, calls, many, says(clip.text)) for clip in made("joined", "tune", 80)),
        "phrases": _listings("phrases", 80, as_catalogue=False),
        "commands": _listings("commands", 120, as_catalogue=False),
        "names": _listings("names", 160, as_catalogue=True),
        "other speech": (
            Case(clip, grammar, catalogue, None)
            for grammar, catalogue in ((coffee, None), (calls, many))
            for clip in others
        ),
        "no commands": grammar_cases.no_commands(others + made("phrases", "tune", 80)),
    }


def observe(every: dict[str, Iterator[Case]]) -> Observed:
    wording.MARGIN = 6.0  # so that the fit sees verdicts that were read, not guessed
    found = Observed({"BY_PHONES": [], "VERIFIED": []}, {"HEARD": [], "HEARD_AND_READ": []})
    for kind, some in every.items():
        for case in some:
            _observe(kind, case, found)
    return found


def _observe(kind: str, case: Case, found: Observed) -> None:
    def note_rivals(name: str) -> None:
        rivals = by_meaning(ranked)
        rows = [(one.sentence.score, one.prior, one.verifier_score or 0, one.wildcard_phones) for one in rivals]
        found.rivals[name].append((np.array(rows), np.array([is_right(case, one) for one in rivals])))

    def note_verdict(name: str, parts: list[Segment]) -> None:
        right = is_right(case, best_of(ranked))
        bare = [part._replace(filled=None) for part in parts]
        found.verdicts[name].append(Verdict(kind, bare, best_share(ranked), right, case.judge is not None))

    heard = case.clip.heard
    if not heard or not (ranked := hypotheses(case.catalogue, heard.scores, case.grammar, Options(), Clock())):
        return
    note_rivals("BY_PHONES")
    note_verdict("HEARD", parts := segments(best_of(ranked).sentence))
    if prod(chance(part, factors.HEARD) for part in parts) < _FAR_OFF:
        return
    words = prepared(case.grammar, "full", Clock())[0]
    verifier = wording.SentenceVerifier(MODELS, heard, words, best_of(ranked).sentence, lambda: None)
    if best_share(ranked) < factors.SURE:
        ranked = verifier.verified(ranked)
        if ranked[0].verifier_score is not None:
            note_rivals("VERIFIED")
    sentence = best_of(ranked).sentence
    note_verdict("HEARD_AND_READ", segments(sentence, verifier.read(sentence)))


def fit_weighing(every: Sequence[Rivals], start: factors.Weighing, free: Sequence[str]) -> factors.Weighing:
    """Few clips have close rivals, so it is drawn towards `start`."""

    def loss(values: np.ndarray) -> float:
        scored = ((evidence @ values, right) for evidence, right in every if right.any() and len(right) > 1)
        misses = -sum(np.logaddexp(logsumexp(scores[right]) - logsumexp(scores), -7) for scores, right in scored)
        return misses + 5 * np.square(values - start).sum()

    bounds = [(None, None) if name in free else (0, 0) for name in start._fields]
    return factors.Weighing(*minimize(loss, start, method="L-BFGS-B", bounds=bounds).x.round(3).tolist())


def fit_doubts(verdicts: Sequence[Verdict]) -> factors.Doubts:
    kinds, width = factors.Doubts._fields, len(_START)
    rows = [
        (number, kinds.index(part.kind), part.evidence) for number, one in enumerate(verdicts) for part in one.parts
    ]
    owners, x = np.array([number for number, _, _ in rows]), np.zeros((len(rows), len(kinds) * width))
    for row, (_, kind, evidence) in enumerate(rows):
        x[row, kind * width : (kind + 1) * width] = evidence
    shares, right, inside = (np.array([one[column] for one in verdicts]) for column in (2, 3, 4))
    counts = np.where(inside, 1, OUTSIDE_ODDS * inside.sum() / (~inside).sum())
    counts *= [_COUNTS.get(one.kind, 1) for one in verdicts]
    start, ridge = np.tile(_START, len(kinds)), np.tile([_RIDGE / 10, *[_RIDGE] * (width - 1)], len(kinds))

    def loss(values: np.ndarray) -> tuple[float, np.ndarray]:
        odds = x @ values
        logs = np.bincount(owners, log_expit(odds), len(verdicts))
        posteriors = np.minimum(shares * np.exp(logs), 1 - 1e-6)
        slopes = counts * np.where(right, -1, posteriors / (1 - posteriors))
        total = -counts @ np.where(right, logs, np.log1p(-posteriors)) + ridge @ np.square(values - start)
        return total, (slopes[owners] * expit(-odds)) @ x + 2 * ridge * (values - start)

    # A worse fit never raises a chance, and nor do more choices.
    bounds = [(None, None), *[(0, None)] * 7, (None, None), (None, 0)] * len(kinds)
    values = minimize(loss, start, method="L-BFGS-B", jac=True, bounds=bounds).x.round(3) + 0
    return factors.Doubts(*(factors.Doubt(*row) for row in values.reshape(len(kinds), -1).tolist()))


def fitted_lines(found: Observed) -> str:
    starts = {
        "BY_PHONES": (factors.Weighing(0.8), ["decoder"]),
        "VERIFIED": (factors.Weighing(0.45, -0.3, 0.5, -0.2), factors.Weighing._fields),
    }
    lines = [f"{name} = {fit_weighing(found.rivals[name], *start)}" for name, start in starts.items()]
    for name, verdicts in found.verdicts.items():
        doubts = fit_doubts(verdicts)
        lines += [
            f"{name} = Doubts(",
            *(f"    {kind}=Doubt{tuple(one)}," for kind, one in doubts._asdict().items()),
            ")",
        ]
    return "\n".join(lines)


def rewrite(lines: str) -> None:
    path = Path(factors.__file__)
    path.write_text(re.sub(r"(?<=# Fitted.\n).*?(?=\n\n)", lines, path.read_text(), count=1, flags=re.DOTALL))
    print(lines)


if __name__ == "__main__":
    rewrite(fitted_lines(observe(cases())))
