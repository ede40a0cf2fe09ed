"""What the HMM's states emit: the first pass's scores, as distances from the best phone, and a filler's."""

import numpy as np
from numpy.typing import NDArray

from phonodex.lexicon.phones import PHONES
from phonodex.native.kernel import kernel
from phonodex.native.kinds import Matrix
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
    frames, starts = np.empty((len(scores) + 1, FILLER + 1), np.float32), np.empty(len(scores) + 1, np.int64)
    count = _emit(scores, np.float32(FILLER_COST), np.float32(FLOOR), np.float32(SILENT_LEAD), frames, starts)
    return frames[:count], starts[:count]


@kernel
def _emit(
    scores: Matrix[np.float32],
    filler_cost: np.float32,
    floor: np.float32,
    silent_lead: np.float32,
    frames: Emissions,
    starts: NDArray[np.int64],
) -> int:
    count, was_silent = 0, False
    for frame in range(len(scores)):
        loudest = scores[frame, 1]
        for phone in range(2, FILLER):
            loudest = max(loudest, scores[frame, phone])
        best = max(loudest, scores[frame, 0])
        is_silent = bool(max(loudest - best, -floor) < -silent_lead)
        if not (is_silent and was_silent):
            frames[count], starts[count], count = -floor, frame, count + 1
        row, was_silent = frames[count - 1], is_silent
        for phone in range(FILLER):
            row[phone] = max(row[phone], scores[frame, phone] - best)
        row[FILLER] = max(row[0], -filler_cost)
    # The last frame is for the closing filler, which like every state needs one.
    frames[count], starts[count] = -floor, len(scores)
    frames[count, 0] = frames[count, FILLER] = 0
    return count + 1
