"""The emissions for a sentence, and what it costs to leave a frame between two words."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from phonodex.features.grammars import factors
from phonodex.lexicon.phones import parse_phones
from phonodex.phonetic_pass.scores import Run, Scores, best_phones
from phonodex.second_pass.emissions import FILLER, Emissions, timed_emissions

_HESITANT = frozenset(parse_phones("AA AE AH AO EH ER HH M OW"))
_HELD_FRAMES = 6


class Frames(NamedTuple):
    emissions: Emissions
    gaps: NDArray[np.float32]  # by frame: its score as silence, a hesitation or a stray sound
    runs: list[Run]  # of the free phones, in these frames

    def part(self, first: int, end: int) -> "Frames":
        return Frames(self.emissions[first:end], self.gaps[first:end], best_phones(self.emissions[first:end]))


def sentence_frames(scores: Scores) -> Frames:
    emissions, starts = timed_emissions(scores)
    hesitations, runs = np.full(len(scores) + 1, -np.inf, np.float32), best_phones(scores)
    for run, hesitant in zip(runs, _hesitant(runs), strict=True):
        if hesitant:
            hesitations[run.first_frame : run.first_frame + run.frames] = -factors.HESITATION_COST / run.frames
    phones = np.ascontiguousarray(emissions[:, :FILLER])
    return Frames(phones, np.maximum(hesitations[starts], emissions[:, FILLER]), best_phones(phones))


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
