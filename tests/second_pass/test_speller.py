import numpy as np
import pytest

from phonodex.phonetic_pass.audio import prepare, read_audio
from phonodex.search import shared_models


@pytest.fixture(scope="module")
def speller():
    return shared_models(None).verifier.speller


@pytest.fixture(scope="module")
def state(clips):
    return shared_models(None).phones.hear(prepare(read_audio(clips / "san-francisco.wav")).samples).state


def test_greedy_transcript_is_what_was_said(speller, state):
    assert speller.tokenizer.decode(speller.read(state).greedy()).rstrip(".").title() == "San Francisco"


def test_a_tree_grown_in_steps_scores_as_one_made_at_once(speller, state):
    paths = [tuple(speller.tokenizer.encode(text)) for text in ("San Francisco", "San Fernando", "Sand fresco")]
    whole, grown = speller.read(state), speller.read(state)
    whole.extend(paths)
    for path in paths[::-1]:
        grown.extend([path[:1]])
        grown.extend([path])
    assert len(whole) == len(grown)
    scores = [[reading.score(path) + reading.ending(path) for path in paths] for reading in (whole, grown)]
    np.testing.assert_allclose(*scores, rtol=0.1, atol=0.2)  # 8-bit products round by the batch
    assert scores[0][0] > max(scores[0][1:]) + 3


def test_a_tree_may_be_larger_than_one_call_takes(speller, state):
    reading = speller.read(state)
    reading.extend((token,) for token in range(3, 303))
    assert len(reading) == 301
    assert reading.foresee((302, 7, 8)) == (pytest.approx(reading.score((302,)) + reading.following((302,))[7]), 1)
