"""Silero VAD gives the probability that each 32 ms of audio is speech."""

from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from phonodex.errors import ModelError
from phonodex.native.cache import cached
from phonodex.phonetic_pass import runtime
from phonodex.phonetic_pass.audio.samples import Samples

FRAME = 512
_CONTEXT = 64  # samples of the frame before, which the model sees again
_FRAMES_A_CALL = 256
_HOP, _STRIDES, _WIDTH = 128, (1, 2, 2, 1), 128  # of its spectra, its convolutions and its state
_MODEL = Path(__file__).parent / "data" / "vad.onnx"


@cache
def _session() -> Any:
    return runtime.open_session(cached(f"vad-2{runtime.MAPPED}", _write_graph))


def _write_graph(path: Path) -> None:
    """Write Silero's network with its convolutions as products.

    Those take all frames at once, in a third of the time.
    """
    from phonodex.phonetic_pass.onnx_schema import array_of, read_model
    from phonodex.phonetic_pass.onnx_writer import FLOAT, Writer

    try:
        weights = {one.name: array_of(one) for one in read_model(_MODEL).graph.initializer}
        basis = weights["stft.forward_basis_buffer"][:, 0].T
    except Exception as error:  # protobuf's errors share no narrower base with a missing file's
        raise ModelError(f"{_MODEL}: the voice detector is missing or damaged. Install Phonodex again.") from error
    graph = Writer()

    def windows(x: str, starts: range, span: int) -> str:
        return graph.op("Reshape", graph.op("Gather", x, np.add.outer(starts, range(span)), axis=1), [0, 0, -1])

    x = graph.op("Pad", graph.input("input", FLOAT, "frames", _CONTEXT + FRAME), [0, 0, 0, _CONTEXT], mode="reflect")
    x, steps = graph.op("Reshape", x, [0, -1, _HOP]), FRAME // _HOP
    parts = [graph.op("MatMul", windows(x, range(steps), 2), half) for half in np.split(basis, 2, axis=1)]
    x = graph.op("Sqrt", graph.op("Add", *(graph.op("Mul", part, part) for part in parts)))
    for layer, stride in enumerate(_STRIDES):
        kernel, bias = weights[f"encoder.{layer}.weight"], weights[f"encoder.{layer}.bias"]
        x, steps = windows(graph.op("Pad", x, [0, 1, 0, 0, 1, 0]), range(0, steps, stride), 3), -(-steps // stride)
        x = graph.op("Relu", graph.op("Add", graph.op("MatMul", x, kernel.T.reshape(-1, len(kernel))), bias))
    state = [graph.input(name, FLOAT, 1, 1, _WIDTH) for name in "hc"]
    gates = [weights[name] for name in weights if "LSTM" in name]
    x, hidden, cell = graph.op_with_outputs(3, "LSTM", x, *gates, "", *state, hidden_size=_WIDTH)
    x = graph.op("MatMul", graph.op("Relu", x), weights["output.weight"][0])
    x = graph.op("Reshape", graph.op("Sigmoid", graph.op("Add", x, weights["output.bias"])), [-1])
    graph.save(path, {"speech_probs": x, "hn": hidden, "cn": cell})


class VoiceDetector:
    """A detector holds the state of one clip or stream. The model itself is shared by all threads."""

    def __init__(self) -> None:
        self._context = np.zeros(_CONTEXT, np.float32)
        self._hidden = self._cell = np.zeros((1, 1, _WIDTH), np.float32)

    def probabilities(self, samples: Samples) -> Samples:
        """Return the probability of speech in each further frame.

        `samples` must not be empty. A last part of a frame is filled with silence.
        """
        padded = np.concatenate([self._context, samples, np.zeros(-len(samples) % FRAME, np.float32)])
        self._context = padded[-_CONTEXT:].copy()
        frames = sliding_window_view(padded, _CONTEXT + FRAME)[::FRAME]
        parts = []
        for at in range(0, len(frames), _FRAMES_A_CALL):
            inputs = {"input": frames[at : at + _FRAMES_A_CALL].copy(), "h": self._hidden, "c": self._cell}
            part, self._hidden, self._cell = _session().run(["speech_probs", "hn", "cn"], inputs)
            parts.append(part)
        return np.concatenate(parts)
