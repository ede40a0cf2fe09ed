import numpy as np
import pytest

from phonodex.phonetic_pass.audio import prepare, read_audio
from phonodex.search.models import shared_models
from phonodex.second_pass.verifier.text_decoder import ends_in_a_loop


@pytest.fixture(scope="module")
def text_decoder():
    return shared_models(None).verifier


@pytest.fixture(scope="module")
def state(clips):
    return shared_models(None).phones.hear(prepare(read_audio(clips / "san-francisco.wav")).samples).state


@pytest.mark.parametrize("text", ["Philadelphia", "San Francisco", "John Smith"])
def test_greedy_transcript_is_what_was_said(text_decoder, clips, text):
    samples = prepare(read_audio(clips / f"{text.lower().replace(' ', '-')}.wav")).samples
    reading = text_decoder.read(shared_models(None).phones.hear(samples).state)
    assert text_decoder.tokenizer.decode(reading.greedy()).rstrip(".") == text


def test_a_tree_grown_in_steps_scores_as_one_made_at_once(text_decoder, state):
    paths = [tuple(text_decoder.tokenizer.encode(text)) for text in ("San Francisco", "San Fernando", "Sand fresco")]
    whole, grown = text_decoder.read(state), text_decoder.read(state)
    whole.extend(paths)
    for path in paths[::-1]:
        grown.extend([path[:1]])
        grown.extend([path])
    assert len(whole) == len(grown)
    scores = [[reading.score(path) + reading.ending(path) for path in paths] for reading in (whole, grown)]
    np.testing.assert_allclose(*scores, rtol=0.1, atol=0.2)  # 8-bit products round by the batch
    assert scores[0][0] > max(scores[0][1:]) + 3


def test_a_tree_may_be_larger_than_one_call_takes(text_decoder, state):
    reading = text_decoder.read(state)
    reading.extend((token,) for token in range(3, 303))
    assert len(reading) == 301
    assert reading.foresee((302, 7, 8)) == (pytest.approx(reading.score((302,)) + reading.following((302,))[7]), 1)


def test_a_name_keeps_its_capitals_in_the_transcript(text_decoder, clips):
    heard = shared_models(None).phones.hear(prepare(read_audio(clips / "fly-to-amsterdam.wav")).samples)
    assert " Amsterdam" in text_decoder.tokenizer.decode(text_decoder.read(heard.state).greedy())


def test_a_name_that_is_said_over_and_over_is_not_decoded_to_the_limit(text_decoder, clips):
    samples = np.tile(prepare(read_audio(clips / "maria-kowalski.wav")).samples, 16)
    tokens = text_decoder.read(shared_models(None).phones.hear(samples).state).greedy()
    assert text_decoder.tokenizer.decode(tokens).lower().count("kowalski") > 3 and len(tokens) < 48


@pytest.mark.parametrize(
    ("path", "loops"),
    [
        ((9, 8, *[5] * 36), True),
        ((9, *[3, 4, 5, 6, 7] * 7, 3), True),
        ((*range(20),) * 4, True),
        ((*range(20),) * 3, False),
        ((9, *[5, 6] * 16), False),  # sixteen zeros, each with its space
        ((*[5] * 35, 6), False),
        ((*range(200),), False),
    ],
)
def test_a_loop_is_told_from_what_people_repeat(path, loops):
    assert ends_in_a_loop(path) == loops
