"""A model gives the search a score for each frame and phone."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from phonodex.phonetic_pass.audio import RATE
from phonodex.phonetic_pass.models.family import FRAME_SAMPLES

FRAME_S = FRAME_SAMPLES / RATE  # every model gives its scores at this pace

Scores = NDArray[np.float32]  # frame × phone, log probabilities; column 0 is the blank. All that the search sees.


class Heard(NamedTuple):
    scores: Scores
    state: NDArray[np.float32]  # the encoder's, for the verifier
    lead_s: float  # by which frame 0 lies before the samples


class Run(NamedTuple):
    phone: int
    first_frame: int
    frames: int


def best_phones(scores: Scores) -> list[Run]:
    best = scores.argmax(axis=1)
    starts = np.flatnonzero(np.r_[True, best[1:] != best[:-1]])
    lengths = np.diff(np.r_[starts, len(best)])
    return [Run(*run) for run in zip(best[starts].tolist(), starts.tolist(), lengths.tolist(), strict=True) if run[0]]


def phone_string(scores: Scores) -> bytes:
    best = scores.argmax(axis=1).astype(np.uint8)
    return best[(best > 0) & (best != np.r_[0, best[:-1]])].tobytes()
