"""What the HMM's states emit: the first pass's scores, as distances from the best phone, and a filler's."""

import numpy as np
from numpy.typing import NDArray

from phonodex.lexicon.phones import PHONES, parse_phones
from phonodex.phonetic_pass.model import Scores, best_phones

FILLER = len(PHONES)  # the column of the state that takes whatever comes before and after an entry

# In nats a frame, under the best phone. Chosen by `python -m benchmarks.tune emissions`.
FILLER_COST = 7.0
HESITATION_COST = 0.5
FLOOR = 30.0
# Frames whose blank leads every phone by this much are merged, which halves the decoder's work.
SILENT_LEAD = 6.0

_HESITATION_PHONES = frozenset(parse_phones("AH AA AE AO EH ER EY HH M OW UH"))
_HESITATION_PAUSE_FRAMES = 12

Emissions = NDArray[np.float32]  # frame × (phones and filler); a free phone string would score 0


def emissions(scores: Scores) -> Emissions:
    relative = np.maximum(scores - scores.max(axis=1, keepdims=True), -FLOOR)
    filler_cost = np.where(hesitation_frames(scores), HESITATION_COST, FILLER_COST).astype(np.float32)
    frames = np.column_stack([relative, np.maximum(relative[:, 0], -filler_cost)])
    silent = relative[:, 1:].max(axis=1) < -SILENT_LEAD
    starts = np.flatnonzero(~(silent & np.r_[False, silent[:-1]]))
    # The last frame is for the closing filler, which like every state needs one.
    closing = np.full((1, FILLER + 1), -FLOOR, np.float32)
    closing[0, [0, FILLER]] = 0
    return np.concatenate([np.maximum.reduceat(frames, starts), closing])


def hesitation_frames(scores: Scores) -> NDArray[np.bool_]:
    """An "uh" or "um" at either end, with a pause between it and the rest."""
    runs = best_phones(scores)
    pauses = [
        number
        for number in range(1, len(runs))
        if runs[number].first_frame - runs[number - 1].first_frame - runs[number - 1].frames >= _HESITATION_PAUSE_FRAMES
    ]
    marked = np.zeros(len(scores), np.bool_)
    for edge in (runs[: pauses[0]], runs[pauses[-1] :]) if pauses else ():
        if len(edge) <= 3 and all(run.phone in _HESITATION_PHONES for run in edge):
            marked[edge[0].first_frame : edge[-1].first_frame + edge[-1].frames] = True
            break  # of two such sounds, one must be the entry
    return marked
