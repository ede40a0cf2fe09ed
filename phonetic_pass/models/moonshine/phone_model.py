"""The free phone recogniser: frame scores from Moonshine's encoder and its phone head."""

from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from phonodex.phonetic_pass.audio import RATE
from phonodex.phonetic_pass.models.moonshine.encoder import Encoder, open_session
from phonodex.phonetic_pass.models.moonshine.head_file import find_head
from phonodex.phonetic_pass.scores import Heard

# Moonshine mishears short, tightly cut clips, so each gets faint noise on both sides. In samples.
_LEAST_PADDING, _PADDED_TO = RATE // 10, RATE
_DITHER = np.float32(1e-4)


class PhoneModel:
    """Read-only, so threads share one. `folder` may hold a trained head, Moonshine's files, or both."""

    def __init__(self, folder: Path | None = None) -> None:
        head = find_head(folder)
        self._head = open_session(head)
        self._encoder = Encoder(folder, head)

    def hear(self, samples: NDArray[np.float32]) -> Heard:
        lead = max(_LEAST_PADDING, (_PADDED_TO - len(samples)) // 2)
        padded = np.pad(samples, lead)
        padded += np.random.default_rng(0).standard_normal(len(padded), np.float32) * _DITHER
        features, state = self._encoder.encode(padded)
        return Heard(self._head.run(None, {"features": features})[0], state, lead / RATE)
