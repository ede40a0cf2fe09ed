"""Fits and rewrites `search/callers/factors.py`, on the `tune` parts: `python -m phonodex.training.factors.callers`."""

import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import minimize
from scipy.special import expit

from phonodex import Options
from phonodex.search import main_path
from phonodex.search.callers import factors, mentions, near_misses
from phonodex.search.callers.factors import Mention, Miss, Rank
from phonodex.search.callers.guesses import WORTH_CHECKING, best_confidence
from phonodex.search.callers.wordings import Wording
from phonodex.search.clock import Clock
from phonodex.second_pass.factors import BY_PHONES
from phonodex.second_pass.rescore import Candidate
from phonodex.training.corpus import caller_clips, sets
from phonodex.training.corpus.caller_clips import Trial
from phonodex.training.corpus.heard import MODELS, heard_clips

MISS_WEIGHT = 0.5  # beside a listed name. The lists are made so that every other request is a near miss.
_SHRINKAGE = 0.3
_MENTIONS, _IN_SMALL_LISTS, _NAMES, _SENTENCES = 130, 30, 30, 30  # clips. They bound the time.
# The transcript is often the whole answer on these clips, and unchecked it would drown the phones for rarer names.
_USUAL_RANK, _RANK_SPREAD = Rank(0.3, 0.25, 3.0, 1.0), Rank(0.02, 0.1, 1.0, 0.3)
# The sign that a factor must have, so that a few odd clips cannot turn it round.
_MISS_SIGNS = Miss(0, 0, 0, 0, -1, 1, 1, 1, 1, 0)
_MENTION_SIGNS = Mention(0, 1, 1, 1, -1, 1, 1, 1, 1, 1, 1, -1, 0, 1, -1, -1, -1, 0, -1, -1)


class Missed(NamedTuple):
    kind: str
    is_miss: bool
    by_phones: list[Miss]
    verified: list[Miss]


class Mentioned(NamedTuple):
    kind: str
    is_right: bool
    evidence: Mention
    rivals: list[tuple[Rank, bool]]  # each candidate's evidence, and whether it is right


def is_right(candidate: Candidate, answers: str) -> bool:
    """A part of an answer is right too, unless it is the whole of another entry."""
    entry = candidate.entry
    texts = (entry.id, entry.text) if isinstance(entry, Wording) else (entry.text,)
    return bool(answers) and any(sets.same(text, answers) for text in texts)


def missed(trials: Iterable[Trial]) -> Iterator[Missed]:
    for kind, heard, catalogue, answers in trials:
        speech, consultation = main_path.speech_of(MODELS, heard, Options())
        with catalogue.snapshot() as snapshot:
            glossary = main_path.glossary_of(snapshot, Options(), Clock())
            guesses = main_path.as_one_name(consultation, speech, glossary, Clock())[1]
            if best_confidence(guesses) < WORTH_CHECKING:
                continue
            best = guesses[0].candidate
            is_a_question = isinstance(best.entry, Wording) and len(set(best.entry.numbers)) > 1
            if not is_a_question and (found := near_misses.doubts(best, speech.whole, glossary.ways)):
                verified = near_misses.verified(found, best, speech.whole, speech)
                yield Missed(kind, not is_right(best, answers), list(map(near_misses.by_phones, found)), verified)


def mentioned(trials: Iterable[Trial], options: Options) -> Iterator[Mentioned]:
    speech = None
    for kind, heard, catalogue, answers in trials:
        if speech is None or speech.whole.scores is not heard.scores:
            speech = main_path.speech_of(MODELS, heard, options)[0]
        with catalogue.snapshot() as snapshot:
            glossary = main_path.glossary_of(snapshot, options, Clock())
            for one in mentions.searched(speech, glossary, main_path.searcher(glossary, BY_PHONES, Clock())):
                if one.around.allow(one.candidates[0], glossary) < 1:
                    continue
                right = {each.phones for each in one.candidates if is_right(each, answers)}
                rivals = [
                    (rank, is_right(each, answers)) for each, rank in zip(one.candidates, one.ranks, strict=False)
                ]
                yield Mentioned(
                    kind, one.candidates[0].phones in right, mentions.evidence(one, speech, glossary), rivals
                )


def fit_odds(
    cases: Sequence[Sequence[Sequence[float]]], truths: Sequence[bool], signs: Sequence[float], weight: float = 1.0
) -> NDArray[np.float64]:
    """A logistic model in which a case goes by the highest odds of its rows. `weight` is that of the true ones."""
    rows = np.array([row for case in cases for row in case], np.float64)
    starts, is_true = np.cumsum([0, *map(len, cases)])[:-1], np.array(truths)
    owners, scale = np.repeat(np.arange(len(cases)), list(map(len, cases))), np.maximum(rows.std(axis=0), 0.2)
    rows, weights, shrunk = rows / scale, np.where(is_true, weight, 1.0), _SHRINKAGE * (np.array(signs) != 0) + 0.01

    def loss(values: NDArray[np.float64]) -> tuple[float, NDArray[np.float64]]:
        each = rows @ values
        odds = np.logaddexp.reduceat(4 * each, starts) / 4  # a soft maximum
        slopes = (weights * (expit(odds) - is_true))[owners] * np.exp(4 * (each - odds[owners]))
        total = weights @ np.logaddexp(0, np.where(is_true, -odds, odds)) + shrunk @ values**2 / 2
        return total, slopes @ rows + shrunk * values

    bounds = [(0 if sign > 0 else None, 0 if sign < 0 else None) for sign in signs]
    return minimize(loss, np.zeros(len(signs)), jac=True, method="L-BFGS-B", bounds=bounds).x / scale


def fit_ranking(cases: Sequence[Mentioned]) -> NDArray[np.float64]:
    contested = [one.rivals for one in cases if one.rivals[1:] and any(right for _, right in one.rivals)]
    tables = [np.array([(*rank, right) for rank, right in rivals]) for rivals in contested]

    def loss(values: NDArray[np.float64]) -> float:
        scores = [(table[:, :-1] @ values, table[:, -1] > 0) for table in tables]
        return np.sum(np.square((values - _USUAL_RANK) / _RANK_SPREAD)) / 2 - sum(
            np.log(1e-3 + np.exp(np.logaddexp.reduce(s[right]) - np.logaddexp.reduce(s))) for s, right in scores
        )

    return minimize(loss, _USUAL_RANK, method="L-BFGS-B", bounds=[(0.1, 2), (0.05, 2), (0, 10), (0, 5)]).x


def fitted(misses: Sequence[Missed], stretches: Sequence[Mentioned], fast: Sequence[Mentioned]) -> dict[str, object]:
    def miss(rows: list[list[Miss]]) -> Miss:
        return Miss(*fit_odds(rows, [one.is_miss for one in misses], _MISS_SIGNS, MISS_WEIGHT).round(3).tolist())

    def mention(cases: Sequence[Mentioned]) -> Mention:
        rows = [[one.evidence] for one in cases]
        return Mention(*fit_odds(rows, [one.is_right for one in cases], _MENTION_SIGNS).round(3).tolist())

    return {
        "MISS_BY_PHONES": miss([one.by_phones for one in misses]),
        "MISS_VERIFIED": miss([one.verified for one in misses]),
        "MENTION_BY_PHONES": mention(fast),
        "MENTION_VERIFIED": mention(stretches),
        "RANK": Rank(*fit_ranking(stretches).round(3).tolist()),
    }


def write(values: dict[str, object]) -> None:
    lines = []
    for name, value in values.items():
        text = repr(value)
        if isinstance(value, tuple):
            text = re.sub(r"\((.*)\)", lambda inner: "(\n    " + inner[1].replace(", ", ",\n    ") + ",\n)", text)
        lines.append(f"{name} = {text}\n")
    path = Path(factors.__file__)
    path.write_text(path.read_text().partition("# Fitted\n")[0] + "# Fitted\n" + "".join(lines))


def miss_trials() -> list[Trial]:
    listed = [one for one in caller_clips.among_a_thousand("names", "tune") if " " in one.answers]
    near = [one for one in caller_clips.near_misses("tune") if one.kind != caller_clips.IN_A_SENTENCE]
    return [*near, *listed, *caller_clips.with_a_word_changed("tune")]


def request_trials() -> list[Trial]:
    """Short requests, to small lists."""
    return [*caller_clips.contacts("tune"), *caller_clips.carried_names("tune"), *caller_clips.things("tune")]


def sentence_trials() -> list[Trial]:
    """Each clip's trials stand together, and share its transcript."""
    large, trials = caller_clips.all_names(), []
    small = caller_clips.among_a_thousand("mentions", "tune", _IN_SMALL_LISTS)
    for kind, count in (("mentions", _MENTIONS), ("names", _NAMES)):
        for clip in heard_clips(kind, "tune")[:count]:
            trials += [Trial(f"{kind} among all", clip.heard, large, clip.text)] if clip.heard else []
            trials += [one for one in small if one.heard is clip.heard]
    return [*trials, *caller_clips.no_names("tune", _SENTENCES)]


if __name__ == "__main__":
    requests, sentences = request_trials(), sentence_trials()
    by_phones = mentioned([*requests, *(one for one in sentences if one.kind == "sentences")], Options(fast=True))
    write(fitted(list(missed(miss_trials())), list(mentioned([*requests, *sentences], Options())), list(by_phones)))
    print(f"Rewrote {factors.__file__}")
