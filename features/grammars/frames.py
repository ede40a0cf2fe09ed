"""The emissions for a sentence: those of the phones, and of three nodes that stand for sounds outside the grammar."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from phonodex.lexicon.phones import parse_phones
from phonodex.phonetic_pass.scores import Run, Scores, best_phones
from phonodex.second_pass.emissions import FILLER, FLOOR, Emissions, timed_emissions

ANY_NAME, ANY_WORDS, HESITATION = FILLER + 1, FILLER + 2, FILLER + 3

# In nats a phone. A slot that is still open must cost more than the right words do, and less than wrong ones.
NAME_COST, WORDS_COST = 1.0, 2.0
HESITATION_COST = 1.0
_HESITANT = frozenset(parse_phones("AA AE AH AO EH ER HH M OW"))
_HELD_FRAMES = 6


class Frames(NamedTuple):
    emissions: Emissions
    scores: Scores
    starts: NDArray[np.int64]  # for each frame of the emissions, that of the scores
    runs: list[Run]  # of the free phones


def sentence_frames(scores: Scores) -> Frames:
    emissions, starts = timed_emissions(scores)
    runs = best_phones(scores)
    # Columns: whether a phone sounds, whether it begins, and whether it may be part of an "uh".
    marks = np.zeros((len(scores) + 1, 3), np.bool_)
    for run, hesitant in zip(runs, _hesitant(runs), strict=True):
        marks[run.first_frame : run.first_frame + run.frames] = True, False, hesitant
        marks[run.first_frame, 1] = True
    sounding, begins, hesitating = marks[starts].T
    open_slots = [np.where(sounding, -cost * begins, -FLOOR) for cost in (NAME_COST, WORDS_COST)]
    hesitation = np.where(hesitating, -HESITATION_COST * begins, emissions[:, FILLER])
    return Frames(np.column_stack([emissions, *open_slots, hesitation]).astype(np.float32), scores, starts, runs)


def _hesitant(runs: list[Run]) -> list[bool]:
    """A hesitation is held, which tells it from the start of "Amanda"."""
    found = [False] * len(runs)
    for last, run in enumerate(runs):
        if last + 1 == len(runs) or runs[last + 1].first_frame - run.first_frame >= _HELD_FRAMES:
            for number in range(last, max(last - 3, -1), -1):
                if runs[number].phone not in _HESITANT:
                    break
                found[number] = True
    return found
