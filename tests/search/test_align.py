"""Token passing over a few arcs finds the path that trying every order does."""

import itertools
import random

import pytest

from phonodex.languages.en.language import ENGLISH
from phonodex.lexicon.phones import parse_phones
from phonodex.search.align import _Arc, _Background, _best_path
from phonodex.search.likeness import likeness, misspelt_as
from phonodex.search.steps import Step
from phonodex.search.utterance import Utterance
from phonodex.second_pass.typed import typed_scores


def score(path, background):
    gains = [background.gain(arc) for arc in path]
    costs = [background.between(*pair) for pair in itertools.pairwise(path)]
    is_valid = None not in costs and min(gains) > 0 and len({arc.place for arc in path}) == len(path)
    return sum(gains) - sum(costs) if is_valid else 0.0


@pytest.mark.parametrize("seed", range(30))
def test_the_best_path_is_found(seed):
    rng = random.Random(seed)
    utterance = Utterance(typed_scores(parse_phones("T AA M AH S R EY Z S IH K Y UH R IH T IY")), ENGLISH)
    background = _Background(utterance, utterance.speech / 2)
    firsts = sorted(rng.sample(range(utterance.frames - 8), 4))
    arcs = [
        _Arc(Step(f"w{first}", b"", first, first + rng.randint(3, 8), -rng.uniform(0, 9), 0), rng.randrange(3), True, 0)
        for first in firsts
    ]
    paths = [path for count in range(1, 5) for path in itertools.combinations(arcs, count)]
    by_step = {arc.step: arc for arc in arcs}
    found = [by_step[step] for step in _best_path(arcs, background)]
    assert (score(found, background) if found else 0) == pytest.approx(max(score(one, background) for one in paths))


def test_likeness_leaves_spaces_out():
    assert likeness("gaf ford", "gafford") == 1
    assert likeness("marsh", "marsha") > 0.9 > 0.3 > likeness("marsh", "quinn")


def test_a_longer_word_may_have_more_slips():
    terms = ["kingdom", "extension", "cord"]
    assert misspelt_as("kingdmo", terms) == [("kingdom", 1)]
    assert misspelt_as("exttnesion", terms) == [("extension", 2)]
    assert misspelt_as("knigdmo", terms) == misspelt_as("cort", terms) == []
