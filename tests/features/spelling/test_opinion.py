import functools

import numpy as np
import pytest

from phonodex.features.spelling.alphabet import LETTERS
from phonodex.features.spelling.opinion import _MISSED, BestHypothesis, Slot, _words


def slow_score(slots, string):
    @functools.cache
    def cost(slot, place):
        choices = [] if slot < len(slots) or place < len(string) else [0.0]
        if place < len(string):
            choices.append(_MISSED + cost(slot, place + 1))
        if slot < len(slots):
            costs, lone = slots[slot]
            choices.append(_MISSED * lone + cost(slot + 1, place))
            if place < len(string):
                choices.append(costs[LETTERS.index(string[place]) + 1] + cost(slot + lone, place + 1))
        return min(choices)

    return -cost(0, 0)


@pytest.mark.parametrize("seed", range(8))
def test_scores_are_the_cheapest_alignments(seed):
    rng = np.random.default_rng(seed)
    slots = [Slot(rng.uniform(0, 7 if lone else 1, 27), lone) for lone in (rng.random(1 + seed) < 0.7).tolist()]
    strings = ["".join(rng.choice(list(LETTERS), rng.integers(1, 9))) for _ in range(10)]
    np.testing.assert_allclose(BestHypothesis(slots).scores(strings), [slow_score(slots, string) for string in strings])


def test_lone_letters_are_told_from_words():
    pieces = ["▁Kow", "al", ",", "▁that", "'", "s", "▁K", "-", "o", ".", "▁W"]
    assert list(_words(pieces)) == [(0, "kowal"), (3, "that's"), (6, "k"), (8, "o"), (10, "w")]
