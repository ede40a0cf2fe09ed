"""The free phone recogniser scores each frame with an encoder and its phone head."""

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

# An encoder mishears short, tightly cut clips, so each gets faint noise on both sides. The lengths are in samples.
# Less padding saves about 13% of the first pass, but costs 0.6 points of top-1.
_LEAST_PADDING, _PADDED_TO = RATE // 10, RATE
_DITHER = np.float32(1e-4)


class PhoneModel:
    """A phone model is read-only, so threads share one.

    It takes one clip at a time. A batch saves at most 7% of the encoder's time, and its clips would sway each other.
    """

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
