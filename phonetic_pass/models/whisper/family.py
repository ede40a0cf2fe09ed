"""Whisper base, by OpenAI: its files, its weights under our names, and its front end.

It hears a clip at its own length, not padded to 30 s, and in steps of 12 ms for its makers' 10. So a name
is quick to encode, and its frames are Moonshine's. The head's updates teach it both.
"""

import json
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from phonodex.phonetic_pass.audio import RATE
from phonodex.phonetic_pass.models.family import (
    FRAME_SAMPLES,
    FRAME_SPAN_SAMPLES,
    MAX_FRAMES,
    SPACE,
    Family,
    Find,
    Quantised,
    Weights,
)
from phonodex.phonetic_pass.models.head_file import HEAD
from phonodex.phonetic_pass.models.hub import Source

if TYPE_CHECKING:
    from phonodex.phonetic_pass.models.graph import Graph

WEIGHTS, VOCABULARY = "model.safetensors", "vocab.json"
_WIDTH, _BANDS, _WINDOW, _HOP, _SPAN = 512, 80, 400, FRAME_SAMPLES // 2, 3
_DECADES = 8  # kept under the loudest band
_END, _NO_SPEECH, _NO_TIMES = 50257, 50362, 50363
_TRANSCRIBE_ENGLISH = (50258, 50259, 50359)
_OUR_NAMES = {
    "encoder": {"final_layer_norm": "post_attention_layernorm", "fc1": "mlp.fc1", "fc2": "mlp.fc2"},
    "decoder": {
        **{"encoder_attn_layer_norm": "post_attention_layernorm", "final_layer_norm": "final_layernorm"},
        **{"fc1": "mlp.up_proj", "fc2": "mlp.down_proj", "layer_norm": "norm"},
    },
}


def _read(find: Find, half: str) -> Weights:
    from safetensors import safe_open

    ours, weights = {"self_attn_layer_norm": "input_layernorm", "out_proj": "dense", **_OUR_NAMES[half]}, {}
    with safe_open(find(WEIGHTS), "numpy") as file:
        for theirs in (name for name in file.keys() if name.startswith(f"model.{half}.")):  # noqa: SIM118
            name, array = ".".join(ours.get(part, part) for part in theirs.split(".")[2:]), file.get_tensor(theirs)
            if array.ndim > 1 and not name.startswith("embed"):  # as a matrix that multiplies a row, or a window
                name, array = name.removesuffix(".weight"), np.ascontiguousarray(array.T).reshape(-1, len(array))
            weights[name] = array
    return weights


def _read_encoder(find: Find) -> Weights:
    """Its own table of positions ends at 1,500 frames."""
    angles = np.outer(np.arange(MAX_FRAMES), np.geomspace(1, 1e-4, _WIDTH // 2))
    return _read(find, "encoder") | {"positions": np.hstack([np.sin(angles), np.cos(angles)]).astype(np.float32)}


def _read_decoder(find: Find) -> Weights:
    weights = _read(find, "decoder")
    embedding = weights["embed_tokens.weight"]
    scale = float(np.abs(embedding).max()) / 127
    quantised = Quantised(np.round(embedding / scale).astype(np.int8), scale, 0)
    return weights | {"embed_tokens.weight": quantised, "positions": weights["embed_positions.weight"]}


def _read_tokens(find: Find) -> list[str]:
    """The file has one character for each byte, which for printable ASCII is itself."""
    pieces = [""] * _END
    for piece, number in json.loads(find(VOCABULARY).read_text("utf-8")).items():
        text = piece.replace("Ġ", " ")
        if number < _END and text.isascii():
            pieces[number] = text.replace(" ", SPACE)
    return pieces


def front_end(graph: "Graph", samples: str, hop: int = _HOP) -> str:
    margin = _WINDOW + 2 * (_SPAN - 1) * _HOP - FRAME_SPAN_SAMPLES
    x = graph.op("Pad", graph.op("Reshape", samples, [1, -1, 1]), [0, margin - margin // 2, 0, 0, margin // 2, 0])
    turns = 2 * np.pi * np.outer(np.arange(_WINDOW), np.arange(_WINDOW // 2 + 1)) / _WINDOW
    waves = np.hanning(_WINDOW + 1)[:-1, None] * np.hstack([np.cos(turns), np.sin(turns)])
    x = graph.op("MatMul", graph.windows(x, _WINDOW, hop, 1), waves.astype(np.float32))
    x = graph.op("MatMul", graph.op("Mul", x, x), np.vstack([mel_bands()] * 2))
    x = graph.op("Mul", graph.op("Log", graph.op("Max", x, np.float32(1e-10))), np.float32(1 / np.log(10)))
    x = graph.op("Max", x, graph.op("Sub", graph.op("ReduceMax", x), np.float32(_DECADES)))
    x = graph.op("Add", graph.op("Mul", x, np.float32(0.25)), np.float32(1))
    x = graph.op("MatMul", graph.windows(x, _SPAN, 1, _BANDS), graph.weights["conv1"])
    return graph.windows(graph.op("BiasGelu", x, graph.weights["conv1.bias"]), _SPAN, 2, _WIDTH)


def mel_bands() -> NDArray[np.float32]:
    """Frequency × band: triangles of equal area on Slaney's scale, which is even to 1 kHz and then logarithmic."""
    step = np.log(6.4) / 27
    mels = np.linspace(0, 15 + np.log(RATE / 2000) / step, _BANDS + 2)
    edges = np.where(mels < 15, mels * 1000 / 15, 1000 * np.exp(step * (mels - 15)))
    hertz = np.fft.rfftfreq(_WINDOW, 1 / RATE)
    triangles = [np.interp(hertz, edges[band : band + 3], [0, 1, 0]) for band in range(_BANDS)]
    return (np.transpose(triangles) * 2 / (edges[2:] - edges[:-2])).astype(np.float32)


WHISPER = Family(
    name="whisper-base",
    source=Source(
        repository="openai/whisper-base",
        revision="e37978b90ca9030d5170a5c07aadb050351a65bb",
        subfolder="",
        hashes={
            WEIGHTS: "07cadb9f25677c8d50df603e66a98fbd842cce45047139baeb16e6219a1e807b",
            VOCABULARY: "8f680bba319e01a653d2e8a5dbc17a9157179e0576e6ce74ce0c06356c6e24f9",
        },
        megabytes=291,
        cached_as="whisper",
    ),
    head=Path(__file__).parent / "data" / HEAD,
    width=_WIDTH,
    heads=8,
    layers=6,
    tapped=(4, 6),
    rotary_width=0,
    is_gated=False,
    has_outliers=True,
    front_end=front_end,
    last_convolution="conv2",
    read_encoder=_read_encoder,
    read_decoder=_read_decoder,
    read_tokens=_read_tokens,
    special_tokens=(_NO_SPEECH, _NO_TIMES, _END),
    prompt=_TRANSCRIBE_ENGLISH,
)
