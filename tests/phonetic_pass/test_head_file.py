import numpy as np
import onnx
import pytest

from phonodex.phonetic_pass.audio import prepare, read_audio
from phonodex.phonetic_pass.models.moonshine.encoder import Encoder
from phonodex.phonetic_pass.models.moonshine.head_file import HEAD, SHIPPED_HEAD, UPDATE, read_updates
from phonodex.phonetic_pass.models.moonshine.phone_model import PhoneModel
from phonodex.second_pass.verifier.text_decoder import TextDecoder


@pytest.fixture(scope="module")
def untuned(tmp_path_factory):
    """A model folder whose head has no updates, as training from scratch without `--tune` leaves it."""
    model, folder = onnx.load(SHIPPED_HEAD), tmp_path_factory.mktemp("model")
    kept = [one for one in model.graph.initializer if not one.name.startswith(UPDATE)]
    model.graph.ClearField("initializer")
    model.graph.initializer.extend(kept)
    onnx.save(model, folder / HEAD)
    return folder


@pytest.fixture(scope="module")
def samples(clips):
    return prepare(read_audio(clips / "san-francisco.wav")).samples


def test_each_head_gets_the_encoder_that_it_was_trained_with(untuned, samples):
    assert read_updates(SHIPPED_HEAD)
    plain, own, tuned = (Encoder(None, head).encode(samples).features for head in (None, untuned / HEAD, SHIPPED_HEAD))
    np.testing.assert_array_equal(own, plain)
    assert (tuned - plain).std() > 0.1


def test_the_verifier_follows_the_head(untuned, samples):
    state, text_decoder = PhoneModel(untuned).hear(samples).state, TextDecoder(untuned)
    own, tuned = text_decoder.read(state), TextDecoder().read(state)
    assert text_decoder.tokenizer.decode(own.greedy()).rstrip(".") == "San Francisco"
    tuned.extend([()])
    assert np.abs(own.following(()) - tuned.following(())).mean() > 0.1
