import numpy as np
import pytest

pytest.importorskip("torch", reason="needs the extra `train`: run `make test-training`")

import torch
from command import phonodex

from phonodex import Recognizer, build_catalogue
from phonodex.lexicon.phones import parse_phones
from phonodex.phonetic_pass.models.choice import DEFAULT
from phonodex.phonetic_pass.runtime import open_session
from phonodex.second_pass.typed import typed_scores
from phonodex.training.acoustic.align import align
from phonodex.training.acoustic.head import load_head
from phonodex.training.augment import slowed


def test_the_onnx_head_computes_what_the_torch_head_does():
    features = np.random.default_rng(0).normal(size=(1, 20, DEFAULT.features)).astype(np.float32)
    expected = load_head(DEFAULT.head).eval()(torch.from_numpy(features), torch.ones(1))[0].detach()
    np.testing.assert_allclose(open_session(DEFAULT.head).run(None, {"features": features})[0], expected, atol=1e-3)


def test_alignment_picks_the_pronunciation_that_was_said():
    the, end = [parse_phones("DH AH"), parse_phones("DH IY")], [parse_phones("EH N D")]
    words = align(typed_scores(parse_phones("DH IY EH N D")), [the, end])
    assert [word[:3] for word in words] == [(the[1], 1, 3), (end[0], 5, 9)]
    assert align(typed_scores(b""), [the, end]) is None


def test_slowing_keeps_the_pitch():
    slow = slowed(np.sin(2 * np.pi * 200 * np.arange(16000) / 16000).astype(np.float32), 1.5)
    assert len(slow) == pytest.approx(24000, abs=500)
    assert np.abs(np.fft.rfft(slow)).argmax() * 16000 / len(slow) == pytest.approx(200, abs=2)


def test_an_adapted_head_hears_what_it_was_taught_with_no_rebuild(tmp_path, clips):
    build_catalogue(["Leeds", "beans"], tmp_path / "catalogue")
    (tmp_path / "manifest.tsv").write_text("file\ttext\n" + f"{clips / 'leeds.wav'}\tbeans\n" * 6)
    phonodex(
        "train", tmp_path / "manifest.tsv", "--adapt", "--out", tmp_path / "model", "--epochs", 200, "--workers", 1
    )
    before, after = (Recognizer(tmp_path / "catalogue", model=model) for model in (None, tmp_path / "model"))
    assert before.recognize(clips / "leeds.wav").phones.startswith("L IY")
    assert after.recognize(clips / "leeds.wav").phones == "B IY N Z"
