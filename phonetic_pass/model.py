"""The free phone recogniser: frame scores from the encoder and its phone head, and their best phone string."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from phonodex.phonetic_pass.audio import RATE
from phonodex.phonetic_pass.encoder import FRAME_SAMPLES, Encoder, open_session
from phonodex.phonetic_pass.head_file import find_head

FRAME_S = FRAME_SAMPLES / RATE
# Moonshine mishears short, tightly cut clips, so each gets faint noise on both sides. In samples.
_LEAST_PADDING, _PADDED_TO = RATE // 10, RATE
_DITHER = np.float32(1e-4)

Scores = NDArray[np.float32]  # frame × phone, log probabilities; column 0 is the blank. All that the search sees.


class Heard(NamedTuple):
    scores: Scores
    state: NDArray[np.float32]  # the encoder's, for the verifier
    lead_s: float  # by which frame 0 lies before the samples


class Run(NamedTuple):
    phone: int
    first_frame: int
    frames: int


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


def best_phones(scores: Scores) -> list[Run]:
    best = scores.argmax(axis=1)
    starts = np.flatnonzero(np.r_[True, best[1:] != best[:-1]])
    lengths = np.diff(np.r_[starts, len(best)])
    return [Run(*run) for run in zip(best[starts].tolist(), starts.tolist(), lengths.tolist(), strict=True) if run[0]]
