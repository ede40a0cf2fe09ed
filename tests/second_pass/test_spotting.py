import itertools

import numpy as np
import pytest
from random_phones import random_scores, random_string

from phonodex.second_pass.emissions import FILLER, emissions
from phonodex.second_pass.spotting import Spots, regrets, spot
from phonodex.second_pass.tree_scores import score_pronunciations


@pytest.mark.parametrize("seed", range(5))
def test_a_spot_scores_as_the_decoder_does_between_fillers(seed):
    rng = np.random.default_rng(seed)
    frames = emissions(rng.normal(0, 4, (30, FILLER)).astype(np.float32))
    lengths = rng.integers(1, 8, 40)
    phones = rng.integers(1, 5, lengths.sum()).astype(np.uint8)
    found = spot(frames[:-1], -frames[:-1, FILLER], phones, lengths, 2)
    best = found.take(np.r_[True, found.rows[1:] != found.rows[:-1]])
    assert best.gains + frames[:, FILLER].sum() == pytest.approx(
        score_pronunciations(frames, phones, lengths), abs=1e-3
    )
    for one, other in itertools.pairwise(zip(*found, strict=True)):
        assert one[0] != other[0] or one[2] <= other[1] or other[2] <= one[1]


@pytest.mark.parametrize("seed", range(5))
def test_regrets_are_those_of_every_chain(seed):
    rng = np.random.default_rng(seed)
    firsts = np.sort(rng.integers(0, 15, 8))
    spots = Spots(np.arange(8), firsts, firsts + rng.integers(2, 6, 8), rng.normal(2, 3, 8).astype(np.float32))
    chains = [
        (chain, spots.gains[list(chain)].sum())
        for size in range(9)
        for chain in itertools.combinations(range(8), size)
        if all(spots.ends[a] - 1 <= spots.firsts[b] for a, b in itertools.pairwise(chain))
    ]
    through = [max(gain for chain, gain in chains if row in chain) for row in range(8)]
    assert regrets(spots, 20) == pytest.approx(max(gain for _, gain in chains) - np.array(through), abs=1e-4)


def test_many_rows_are_spotted_the_same_in_several_calls(monkeypatch):
    rng = np.random.default_rng(0)
    strings, frames = [random_string(rng) for _ in range(40)], emissions(random_scores(rng, 30))
    task = (
        frames,
        np.ones(len(frames), np.float32),
        np.frombuffer(bytearray().join(strings), np.uint8),
        np.array([*map(len, strings)]),
    )
    at_once = spot(*task, 2)
    monkeypatch.setattr("phonodex.second_pass.spotting.MOST_CELLS", 700)
    assert len(at_once.rows) > 40 and all(map(np.array_equal, spot(*task, 2), at_once))
