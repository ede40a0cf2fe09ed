import itertools

import numpy as np
import pytest
from random_phones import even_emissions

from phonodex.lexicon.phones import parse_phones
from phonodex.second_pass.emissions import FILLER, emissions
from phonodex.second_pass.typed import typed_scores
from phonodex.second_pass.verifier import lattice


def slowly(heard, steps):
    """Filler, then each phone and any blanks after it. Of the frames at which the filler may take over, the best."""
    frames = heard.shape[1]

    def paths(phones, start, end):
        if not phones:
            return float(start == end)
        return sum(
            heard[phones[0], start:sounded].prod() * heard[0, sounded:rested].prod() * paths(phones[1:], rested, end)
            for sounded in range(start + 1, end + 1)
            for rested in range(sounded, end + 1)
        )

    def until(end):
        return sum(
            np.prod([share for _, share in way])
            * heard[FILLER, :start].prod()
            * paths([phone for pair, _ in way for phone in pair if phone], start, end)
            for way in itertools.product(*steps)
            for start in range(end + 1)
        )

    return np.log(max(until(end) * heard[FILLER, end:].prod() for end in range(1, frames + 1)))


@pytest.mark.parametrize("seed", range(6))
def test_the_kernel_sums_every_way_and_alignment(seed):
    rng = np.random.default_rng(seed)
    heard = lattice.posteriors(even_emissions(seed, 6))
    steps = [[(rng.integers(0, 4, 2), rng.uniform()) for _ in range(rng.integers(1, 3))] for _ in range(2)]
    pairs, shares = zip(*itertools.chain(*steps), strict=True)
    starts = np.cumsum([0, *map(len, steps)])
    found = lattice._forward(heard, starts, np.array(pairs, np.uint8), np.array(shares))
    assert found == pytest.approx(slowly(heard, steps))


def heard_as(phones):
    return lattice.posteriors(emissions(typed_scores(parse_phones(phones))))


def test_a_spelling_fits_each_way_that_its_letters_may_be_said():
    for phones in ("V AY D IH NG", "V IH D IH NG", "V IY D IH NG"):
        heard = heard_as(phones)
        assert lattice.by_letters(heard, "viding") > lattice.by_letters(heard, "providing") + 3
        assert lattice.by_phones(heard, parse_phones(phones)) > lattice.by_letters(heard, "viding")


def test_more_phones_than_frames_score_low_but_finite():
    assert -1000 < lattice.by_phones(heard_as("AY"), parse_phones("T AH") * 40) < -100
