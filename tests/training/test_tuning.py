import numpy as np
import pytest

pytest.importorskip("torch", reason="needs the extra `train`: run `make test-training`")

import torch
from command import phonodex

from phonodex import Recognizer, build_catalogue
from phonodex.phonetic_pass.audio import prepare, read_audio
from phonodex.phonetic_pass.models.choice import FAMILIES, choose
from phonodex.phonetic_pass.models.encoder import Encoder
from phonodex.phonetic_pass.models.head_file import read_updates
from phonodex.phonetic_pass.models.phone_model import PhoneModel
from phonodex.second_pass.verifier.text_decoder import TextDecoder
from phonodex.training.acoustic.frozen import Frozen
from phonodex.training.acoustic.losses import SpellingLoss
from phonodex.training.acoustic.recipe import Recipe, train
from phonodex.training.acoustic.transformer import TunedEncoder


def test_a_frozen_product_has_the_gradients_of_an_exact_one():
    torch.manual_seed(0)
    matrix, by_output = torch.randn(64, 48), torch.randn(20, 48) * torch.logspace(-4, 0, 20)[:, None]
    x, down, up = inputs = [torch.randn(shape, requires_grad=True) for shape in ((20, 64), (64, 4), (4, 48))]
    exact = torch.autograd.grad(x @ (matrix + 0.1 * down @ up), inputs, by_output)
    found = torch.autograd.grad(Frozen(matrix.numpy()).updated(x, down, 0.1 * up), inputs, by_output)
    for one, other in zip(found, exact, strict=True):
        assert ((one - other).norm(dim=1) / other.norm(dim=1)).max() < 0.05


@pytest.mark.parametrize("name", FAMILIES)
def test_training_computes_what_recognition_does(clips, at_hand, name):
    model = at_hand(name)
    samples = prepare(read_audio(clips / "leeds.wav")).samples
    encoded = Encoder(model).encode(samples)
    features, memory = TunedEncoder(model)(torch.from_numpy(samples[None]))
    assert (features.detach().numpy() - encoded.features).std() < 0.1

    text_decoder = TextDecoder(model)
    reading, tokens = text_decoder.read(encoded.state), tuple(text_decoder.tokenizer.encode("Leeds"))
    reading.extend([tokens])
    loss = SpellingLoss(model)(memory, ["leeds"]).item()
    assert -loss == pytest.approx(reading.score(tokens) + reading.ending(tokens), abs=0.7)


def test_tuning_teaches_the_verifier(tmp_path, clips):
    (tmp_path / "manifest.tsv").write_text("file\ttext\n" + f"{clips / 'leeds.wav'}\tbeans\n")
    flags = ("--adapt", "--out", tmp_path / "model", "--epochs", 1, "--tune", 0.6)
    phonodex("train", tmp_path / "manifest.tsv", *flags)

    def transcript(folder):
        model = choose(folder)
        text_decoder = TextDecoder(model)
        heard = PhoneModel(model).hear(prepare(read_audio(clips / "leeds.wav")).samples)
        return text_decoder.tokenizer.decode(text_decoder.read(heard.state).greedy())

    assert transcript(None).startswith("Le")
    assert transcript(tmp_path / "model").startswith("Beans")
    build_catalogue(["Leeds", "beans"], tmp_path / "catalogue")
    tuned = Recognizer(tmp_path / "catalogue", model=tmp_path / "model")
    assert tuned.recognize(clips / "leeds.wav").matches[0].text == "beans"
    assert np.isfinite(read_updates(tmp_path / "model" / "head.onnx")["conv3"][1]).all()


def test_a_pupil_of_another_family_starts_from_its_teachers_head(tmp_path, clips, at_hand):
    at_hand("whisper-base")
    (manifest := tmp_path / "manifest.tsv").write_text("file\ttext\n" + f"{clips / 'leeds.wav'}\tleeds\n")
    lesson = {"adapt": True, "epochs": 0, "synthetic": 0, "tuning_hours": 0.01, "pupil": "whisper-base"}
    train(Recipe(manifests=[manifest], out=tmp_path / "model", **lesson))
    assert choose(tmp_path / "model").family.name == "whisper-base"
    build_catalogue(["Leeds", "beans"], tmp_path / "catalogue")
    found = Recognizer(tmp_path / "catalogue", model=tmp_path / "model").recognize(clips / "leeds.wav")
    assert found.phones.startswith("L IY") and found.matches[0].text == "Leeds"
