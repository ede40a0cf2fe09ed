import numpy as np
import onnx
import pytest

from phonodex import Recognizer, build_catalogue
from phonodex.phonetic_pass.audio import prepare, read_audio
from phonodex.phonetic_pass.models.choice import DEFAULT, choose
from phonodex.phonetic_pass.models.encoder import Encoder
from phonodex.phonetic_pass.models.head_file import DECODER, HEAD, UPDATE, read_updates
from phonodex.phonetic_pass.models.phone_model import PhoneModel
from phonodex.second_pass.verifier.text_decoder import TextDecoder


def without(updates, folder):
    model = onnx.load(DEFAULT.head)
    kept = [one for one in model.graph.initializer if not one.name.startswith(updates)]
    assert len(kept) < len(model.graph.initializer)
    model.graph.ClearField("initializer")
    model.graph.initializer.extend(kept)
    onnx.save(model, folder / HEAD)
    return folder


@pytest.fixture(scope="module")
def untuned(tmp_path_factory):
    """A model folder whose head has no updates, as training from scratch without `--tune` leaves it."""
    return without(UPDATE, tmp_path_factory.mktemp("model"))


@pytest.fixture(scope="module")
def samples(clips):
    return prepare(read_audio(clips / "san-francisco.wav")).samples


def test_each_head_gets_the_encoder_that_it_was_trained_with(untuned, samples):
    assert read_updates(DEFAULT.head)
    plain, own, tuned = (
        Encoder(choose().with_head(head)).encode(samples).features for head in (None, untuned / HEAD, DEFAULT.head)
    )
    np.testing.assert_array_equal(own, plain)
    assert (tuned - plain).std() > 0.1


def test_the_verifier_follows_the_head(untuned, samples):
    state, text_decoder = PhoneModel(choose(untuned)).hear(samples).state, TextDecoder(choose(untuned))
    own, tuned = text_decoder.read(state), TextDecoder(choose()).read(state)
    assert text_decoder.tokenizer.decode(own.greedy()).rstrip(".") == "San Francisco"
    tuned.extend([()])
    assert np.abs(own.following(()) - tuned.following(())).mean() > 0.1


def test_a_head_with_updates_to_the_encoder_alone_recognises(tmp_path, clips):
    """As the first release trained them."""
    build_catalogue(["San Francisco", "San Fernando", "Sand Fresco"], tmp_path / "cities")
    with Recognizer(tmp_path / "cities", model=without(UPDATE + DECODER, tmp_path)) as recognizer:
        assert recognizer.recognize(clips / "san-francisco.wav").matches[0].text == "San Francisco"
