"""Neural voices, which are given IPA: Piper's, which are quick, and Kokoro's, which are many and have accents."""

import json
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import soxr

from phonodex.errors import ModelError
from phonodex.native.cache import cached
from phonodex.phonetic_pass.audio import RATE, Samples
from phonodex.phonetic_pass.runtime import open_session

PIPER_VOICES = ("en_US-ljspeech-medium", "en_US-john-medium", "en_GB-cori-high")
_PIPER, _KOKORO = "rhasspy/piper-voices", "onnx-community/Kokoro-82M-v1.0-ONNX"
_KOKORO_RATE, _STYLE_WIDTH = 24000, 256
# Kokoro has one symbol for each of these, where espeak-ng writes two.
_KOKORO_SYMBOLS = {"eɪ": "A", "aɪ": "I", "aʊ": "W", "ɔɪ": "Y", "oʊ": "O", "əʊ": "Q", "dʒ": "ʤ", "tʃ": "ʧ", "ɚ": "əɹ"}
_KOKORO_DURATIONS = "/encoder/Clip_output_0"
_CLOSING_FRAMES = 4  # Kokoro's own closing silence would take half as long to make as a name does


def piper(ipa: str, voice: str, rng: np.random.Generator) -> Samples:
    session, settings = _piper_session(voice), _piper_settings(voice)
    numbers = settings["phoneme_id_map"]
    ids = [numbers[one][0] for symbol in f"^{ipa}." if symbol in numbers for one in (symbol, "_")] + numbers["$"]
    manner = np.array([rng.uniform(0.5, 0.8), rng.uniform(0.9, 1.35), rng.uniform(0.6, 1)], np.float32)
    (audio,) = session.run(None, {"input": [ids], "input_lengths": [len(ids)], "scales": manner})
    return soxr.resample(audio.ravel(), settings["audio"]["sample_rate"], RATE)


def piper_accent(voice: str) -> str:
    """Return the espeak-ng voice whose IPA this one was trained on. Given another accent's, it says wrong vowels."""
    return str(_piper_settings(voice)["espeak"]["voice"])


def kokoro(ipa: str, voice: Path, rng: np.random.Generator) -> Samples:
    """`voice` is one of the files in the folder `voices` of the npm package kokoro-js."""
    session, numbers = _kokoro()
    for pair, symbol in _KOKORO_SYMBOLS.items():
        ipa = ipa.replace(pair, symbol)
    ids = [0, *(numbers[symbol] for symbol in f"{ipa}." if symbol in numbers), 0]
    style = np.fromfile(voice, np.float32).reshape(-1, _STYLE_WIDTH)[len(ids) - 2]
    longest = np.full((1, len(ids)), 100, np.float32)
    longest[0, -2:] = _CLOSING_FRAMES
    speed = rng.uniform(0.9, 1.15, 1).astype(np.float32)
    (audio,) = session.run(None, {"input_ids": [ids], "style": style[None], "speed": speed, "longest": longest})
    return soxr.resample(audio.ravel(), _KOKORO_RATE, RATE)


@cache
def _piper_session(voice: str) -> Any:
    return open_session(_piper_file(voice, "onnx"))


@cache
def _piper_settings(voice: str) -> dict[str, Any]:
    return dict(json.loads(_piper_file(voice, "onnx.json").read_text()))


def _piper_file(voice: str, ending: str) -> Path:
    locale, name, quality = voice.split("-")
    return _fetched(_PIPER, f"en/{locale}/{name}/{quality}/{voice}.{ending}")


@cache
def _kokoro() -> tuple[Any, dict[str, int]]:
    numbers = json.loads(_fetched(_KOKORO, "tokenizer.json").read_text())["model"]["vocab"]
    return open_session(cached("kokoro-1.onnx", _write_with_bounded_durations)), numbers


def _write_with_bounded_durations(path: Path) -> None:
    import onnx

    model = onnx.load(_fetched(_KOKORO, "onnx/model.onnx"))
    place, node = next((n, node) for n, node in enumerate(model.graph.node) if _KOKORO_DURATIONS in node.output)
    node.output[0] = "unbounded"
    model.graph.node.insert(place + 1, onnx.helper.make_node("Min", ["unbounded", "longest"], [_KOKORO_DURATIONS]))
    model.graph.input.append(onnx.helper.make_tensor_value_info("longest", onnx.TensorProto.FLOAT, [1, "symbols"]))
    onnx.save(model, path, format="protobuf")


def _fetched(repository: str, name: str) -> Path:
    from huggingface_hub import hf_hub_download

    try:
        return Path(hf_hub_download(repository, name))
    except OSError as error:
        raise ModelError(f"cannot fetch {name} of {repository} from Hugging Face: {error}") from None
