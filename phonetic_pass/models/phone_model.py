"""The free phone recogniser: frame scores from an encoder and its phone head."""

from functools import cache

import numpy as np
from numpy.typing import NDArray

from phonodex.phonetic_pass.audio import RATE
from phonodex.phonetic_pass.audio.energy import with_zeros
from phonodex.phonetic_pass.models.encoder import Encoder
from phonodex.phonetic_pass.models.head_file import write_alone
from phonodex.phonetic_pass.models.model import Model
from phonodex.phonetic_pass.runtime import open_session
from phonodex.phonetic_pass.scores import Heard

# An encoder mishears short, tightly cut clips, so each gets faint noise on both sides. In samples.
_LEAST_PADDING, _PADDED_TO = RATE // 10, RATE
_DITHER = np.float32(1e-4)


class PhoneModel:
    """Read-only, so threads share one."""

    def __init__(self, model: Model) -> None:
        self._head = open_session(model.graph("head", lambda path: write_alone(path, model.head or model.family.head)))
        self._encoder = Encoder(model)

    def hear(self, samples: NDArray[np.float32]) -> Heard:
        lead = max(_LEAST_PADDING, (_PADDED_TO - len(samples)) // 2)
        padded = with_zeros(samples, lead, lead)
        padded += _dither(1 << len(padded).bit_length())[: len(padded)]
        features, state = self._encoder.encode(padded)
        return Heard(self._head.run(None, {"features": features})[0], state, lead / RATE)


@cache
def _dither(count: int) -> NDArray[np.float32]:
    return np.random.default_rng(0).standard_normal(count, np.float32) * _DITHER
