"""Fits features/grammars/factors.py on the tune parts, and prints its new lines."""

import json
from collections.abc import Callable, Iterator

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit, logsumexp

from phonodex import Grammar, Options
from phonodex.features.grammars import factors, wording
from phonodex.features.grammars.frames import sentence_frames
from phonodex.features.grammars.ranking import Hypothesis, best_share, by_meaning, grammar_evidence
from phonodex.features.grammars.understanding import hypotheses, prepared
from phonodex.features.grammars.wording import can_verify, verified
from phonodex.search.clock import Clock
from phonodex.training.corpus import sets
from phonodex.training.corpus.grammar_clips import CALLS, COFFEE, made
from phonodex.training.corpus.heard import MODELS, HeardClip, heard_clips

OUTSIDE_ODDS = 0.15  # how often speech is taken to be outside the grammar, for each time that it is inside
_NAMES = 100  # of each kind

Judge = Callable[[Hypothesis], bool] | None  # None if the speech is outside the grammar


def _order(clip: HeardClip) -> Judge:
    return lambda one: {value.name: value.text for value in one.values} == json.loads(clip.text)


def _name(clip: HeardClip) -> Judge:
    return lambda one: sets.same(one.values[0].text, clip.text)


def _listing(texts: list[str]) -> Grammar:
    intents = {"say": {"data": [{"sentences": ["{text}"]}]}}
    return Grammar(json.dumps({"intents": intents, "lists": {"text": {"values": texts}}}))


def cases() -> Iterator[tuple[HeardClip, Grammar, Judge]]:
    coffee, calls = Grammar.load(COFFEE), Grammar(CALLS)
    for clip in heard_clips("orders", "tune") + made("noisy-orders", "tune"):
        yield clip, coffee, _order(clip)
    for clip in heard_clips("orders", "tune"):  # the near miss: an order for a drink that the grammar lacks
        if (drink := json.loads(clip.text)["coffeeDrink"]) in ("americano", "cappuccino", "espresso", "latte"):
            yield clip, Grammar(COFFEE.read_text().replace(drink, "tea")), None
    for clip in made("joined", "tune")[:_NAMES] + made("synthetic", "tune")[:_NAMES]:
        yield clip, calls, _name(clip)
    for clip in heard_clips("sentences", "tune"):
        yield clip, coffee, None
    for clip in heard_clips("phrases", "tune")[:60]:
        yield clip, calls, None
    for kind in ("phrases", "commands"):
        clips = heard_clips(kind, "tune")
        grammar = _listing(texts := sorted({clip.text for clip in clips})[::2])
        for clip in clips:
            if clip.text in texts:
                yield clip, grammar, _name(clip)
            elif not any(sets.same(text, clip.text) for text in texts):
                yield clip, grammar, None


def _fit_ranking(rivals: list[tuple[np.ndarray, np.ndarray]], start: tuple[float, ...]) -> np.ndarray:
    def loss(values: np.ndarray) -> float:
        scored = ((evidence @ values, right) for evidence, right in rivals if right.any())
        return -sum(np.logaddexp(logsumexp(scores[right]) - logsumexp(scores), -7) for scores, right in scored)

    return minimize(loss, start, method="L-BFGS-B").x


def run() -> None:
    wording.MARGIN = 6.0  # so that the fit sees verdicts that were read, not guessed
    million, text_decoder = sets.of_size(1_000_000), MODELS.verifier.text_decoder
    by_phones, by_both, evidence, inside = [], [], [], []
    for clip, grammar, judge in cases():
        ranked = clip.heard and hypotheses(million, sentence_frames(clip.heard.scores), grammar, Options(), Clock())
        if not ranked:
            continue
        evidence.append(grammar_evidence(ranked[0].sentence, prepared(grammar, "full", Clock())[0]))
        inside.append(judge is not None)
        if judge is None:
            continue
        best = by_meaning(ranked)
        by_phones.append((np.array([[one.sentence.score] for one in best]), np.array([*map(judge, best)])))
        if clip.heard and best_share(ranked) < factors.SURE and can_verify(ranked):
            best = verified(text_decoder.read(clip.heard.state), text_decoder.tokenizer, ranked)
            if best[0].verifier_score is not None:
                rows = [(one.sentence.score, one.prior, one.verifier_score) for one in best]
                by_both.append((np.array(rows), np.array([*map(judge, best)])))

    x, y = np.array(evidence), np.array(inside)
    counts = np.where(y, 1, OUTSIDE_ODDS * y.sum() / (~y).sum())

    def loss(values: np.ndarray) -> float:
        return (counts * np.logaddexp(0, np.where(y, -1, 1) * (x @ values))).sum() + 0.1 * np.square(values[1:]).sum()

    bounds = [(None, None), (0, None), (0, None), (0, None)]
    in_grammar = minimize(loss, factors.IN_GRAMMAR, method="L-BFGS-B", bounds=bounds).x
    print("BY_PHONES =", factors.Weighing(*_fit_ranking(by_phones, factors.BY_PHONES[:1]).round(3).tolist()))
    print("VERIFIED =", factors.Weighing(*_fit_ranking(by_both, factors.VERIFIED).round(3).tolist()))
    print("IN_GRAMMAR =", factors.InGrammar(*in_grammar.round(3).tolist()))
    passed = expit(x @ in_grammar) >= factors.THRESHOLD
    print(f"# passed: {passed[y].sum()} of {y.sum()} inside, {passed[~y].sum()} of {(~y).sum()} decoded outside")


if __name__ == "__main__":
    run()
