"""What the HMM's states emit: the first pass's scores, as distances from the best phone, and a filler's."""

import numpy as np
from numpy.typing import NDArray

from phonodex.lexicon.native.kinds import Matrix
from phonodex.lexicon.phones import PHONES
from phonodex.phonetic_pass.scores import Scores

FILLER = len(PHONES)  # the column of the state that takes whatever comes before and after an entry

# In nats a frame, under the best phone. `python -m phonodex.training.factors.search emissions` compares other values.
FILLER_COST = 10.0
FLOOR = 14.0
# Frames whose blank leads every phone by this much are merged, which halves the decoder's work.
SILENT_LEAD = 6.0

Emissions = Matrix[np.float32]  # frame × (phones and filler); a free phone string would score 0


def emissions(scores: Scores) -> Emissions:
    return timed_emissions(scores)[0]


def unheard(lengths: NDArray[np.int64]) -> NDArray[np.float32]:
    """The scores of pronunciations that have no path: as if none of their phones was heard."""
    return (-FLOOR * lengths).astype(np.float32)


def timed_emissions(scores: Scores) -> tuple[Emissions, NDArray[np.int64]]:
    """Also, for each of their frames, the frame of `scores` at which it begins."""
    relative = np.maximum(scores - scores.max(axis=1, keepdims=True), -FLOOR)
    frames = np.column_stack([relative, np.maximum(relative[:, 0], -FILLER_COST)])
    silent = relative[:, 1:].max(axis=1) < -SILENT_LEAD
    starts = np.flatnonzero(~(silent & np.r_[False, silent[:-1]]))
    # The last frame is for the closing filler, which like every state needs one.
    closing = np.full((1, FILLER + 1), -FLOOR, np.float32)
    closing[0, [0, FILLER]] = 0
    return np.concatenate([np.maximum.reduceat(frames, starts), closing]), np.append(starts, len(scores))
