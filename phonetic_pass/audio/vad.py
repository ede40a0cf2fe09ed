"""Silero VAD: the probability that each 32 ms of audio is speech."""

from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from phonodex.errors import ModelError
from phonodex.phonetic_pass import runtime
from phonodex.phonetic_pass.audio.samples import Samples

FRAME = 512
_CONTEXT = 64  # samples of the frame before, which the model sees again
_FRAMES_A_CALL = 256
_MODEL = Path(__file__).parent / "data" / "vad.onnx"


@cache
def _session() -> Any:
    onnxruntime = runtime.library()
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = options.inter_op_num_threads = 1
    try:
        return onnxruntime.InferenceSession(str(_MODEL), options, providers=["CPUExecutionProvider"])
    except Exception as error:  # onnxruntime's errors share no narrower base
        raise ModelError(f"{_MODEL}: the voice detector is missing or damaged. Install Phonodex again.") from error


class VoiceDetector:
    """The state of one clip or stream. The model itself is shared by all threads."""

    def __init__(self) -> None:
        self._context = np.zeros(_CONTEXT, np.float32)
        self._hidden = self._cell = np.zeros((1, 1, 128), np.float32)

    def probabilities(self, samples: Samples) -> Samples:
        """Go on through `samples`, which must not be empty. A last part of a frame is filled with silence."""
        padded = np.concatenate([self._context, samples, np.zeros(-len(samples) % FRAME, np.float32)])
        self._context = padded[-_CONTEXT:].copy()
        frames = sliding_window_view(padded, _CONTEXT + FRAME)[::FRAME]
        parts = []
        for at in range(0, len(frames), _FRAMES_A_CALL):
            inputs = {"input": frames[at : at + _FRAMES_A_CALL].copy(), "h": self._hidden, "c": self._cell}
            part, self._hidden, self._cell = _session().run(["speech_probs", "hn", "cn"], inputs)
            parts.append(part)
        return np.concatenate(parts)
