"""The spotter and the chart, against slow and obvious versions."""

import itertools
import math

import numpy as np
import pytest

from phonodex import Grammar
from phonodex.errors import AudioError
from phonodex.features.grammars import factors, spotting
from phonodex.features.grammars.chart import Chart, Graph
from phonodex.features.grammars.frames import Frames
from phonodex.features.grammars.grammar import automaton_of
from phonodex.features.grammars.meaning import slot_choices
from phonodex.features.grammars.sentences import Words
from phonodex.phonetic_pass.scores import best_phones

SOUNDS = {"a": b"\1", "b": b"\1\2", "c": b"\2\2", "d": b"\1\2\3"}
FRAMES = 6


def random_frames(seed):
    scores = -3 * np.random.default_rng(seed).random((FRAMES, 4), np.float32)
    scores -= scores.max(axis=1, keepdims=True)
    return Frames(scores, scores[:, 0].copy(), best_phones(scores))


def slow_fit(frames, phones, first, end):
    """Over every way to label the frames, blanks at either end included."""
    free, fits = [None, *frames.emissions.argmax(axis=1)], [-math.inf]
    for labels in itertools.product({0, *phones}, repeat=end - first):
        said = bytes(phone for phone, _ in itertools.groupby(labels) if phone)
        fit = frames.emissions[range(first, end), labels].sum()
        begin = first + next((at for at, label in enumerate(labels) if label), 0)
        if said == phones and free[begin] != phones[0]:
            fits.append(fit)
        for at in range(first, begin + 1) if said and said == phones[1:] else ():  # its first sound was the last word's
            if free[at] == phones[0] != free[at + 1] and (at < begin or phones[0] != phones[1]):
                fits.append(fit - spotting.phone_bonus() - factors.SHARED_PHONE_COST)
    return max(fits)


def slow_scores(frames, words):
    """By the frame at which they begin."""
    rest = [frames.gaps[at:].sum() for at in range(FRAMES + 1)]
    for word in reversed(words):
        rest = [
            max(
                (slow_fit(frames, SOUNDS[word], at, end) + rest[end] for end in range(at + 1, FRAMES + 1)),
                default=-math.inf,
            )
            for at in range(FRAMES + 1)
        ]
    return rest


def chart_of(text, frames):
    automaton = automaton_of(Grammar(text))
    words = Words({word: [(phones, 0.0)] for word, phones in SOUNDS.items()})
    return Chart(Graph(automaton.states, automaton.starts, words), frames)


@pytest.mark.parametrize("seed", range(6))
def test_the_best_meanings_are_those_of_a_slow_search(seed):
    frames = random_frames(seed)
    found = chart_of("public <it> = (a|b|c|d) {x} [(a|d) {y}];", frames).sentences()
    scores = {"".join(values[0].text for values in slot_choices(one.labels)): one.score for one in found}
    every = {words: slow_scores(frames, words)[0] for words in map("".join, itertools.product("abcd", ("", "a", "d")))}
    near = {words: score for words, score in every.items() if score > max(every.values()) - 6}
    assert {words: scores[words] for words in near} == pytest.approx(near, abs=1e-3)
    assert [one.score for one in found] == pytest.approx(sorted(scores.values(), reverse=True), abs=0.02)
    assert all(one.score == pytest.approx(sum(said.fit + said.gap for said in one.said), abs=1e-3) for one in found)


@pytest.mark.parametrize("seed", range(6))
def test_a_loop_scores_as_its_repeats_written_out(seed):
    looped, written = (
        chart_of(f"public <it> = {body};", random_frames(seed)) for body in ("(a|c)+", "(a|c)" + "[a|c]" * 5)
    )
    assert looped.sentences(1)[0].score == pytest.approx(written.sentences(1)[0].score, abs=1e-3)


def test_too_many_spans_cut_the_slack(monkeypatch):
    spotter = spotting.Spotter([(bytes(phones), 0.0) for phones in itertools.product((1, 2, 3), repeat=3)])
    every = spotter.spot(frames := random_frames(0))
    monkeypatch.setattr(spotting, "MOST_SPANS", len(every.ways) - 1)
    fewer = spotter.spot(frames)
    assert len(fewer.ways) < len(every.ways)
    assert fewer.fits.max() == every.fits.max()


def test_work_past_the_bound_is_refused(monkeypatch):
    monkeypatch.setattr("phonodex.features.grammars.chart._MOST_CROSSINGS", 3)
    with pytest.raises(AudioError, match="one sentence at a time"):
        chart_of("public <it> = a b;", random_frames(0)).sentences()
