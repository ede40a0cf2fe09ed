"""Emissions in which the filler is the model of an unknown word."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from phonodex.phonetic_pass.scores import FRAME_S, Scores
from phonodex.second_pass.emissions import FILLER, Emissions, timed_emissions
from phonodex.second_pass.phone_tables import tables
from phonodex.second_pass.verifier.priors import surprises

_PAUSE_S, _PAUSE_COST = 0.3, 3.0  # a word seldom has such a gap inside it
_DEAREST_PHONE = 4.5
_BREAK_S = 0.2


class Frames(NamedTuple):
    scores: Scores
    emissions: Emissions
    starts: NDArray[np.int64]  # of each frame of the emissions, in the scores
    language: str = "en"

    @classmethod
    def of(cls, scores: Scores, language: str = "en") -> "Frames":
        """The filler follows the best phones at their cost in a phone bigram: a phone loop in one state."""
        emissions, starts = timed_emissions(scores)
        best = emissions[:, :FILLER].argmax(axis=1)
        onsets = np.flatnonzero((best > 0) & (best != np.r_[0, best[:-1]]))
        phones = best[onsets]
        emissions[:, FILLER] = 0
        bigram = tables().bigram if language == "en" else -np.array(surprises(language))
        emissions[onsets, FILLER] = np.maximum(bigram[np.r_[0, phones][:-1], phones], -_DEAREST_PHONE)
        emissions[onsets[1:][np.diff(starts[onsets]) * FRAME_S > _PAUSE_S] - 1, FILLER] -= _PAUSE_COST
        return cls(scores, emissions, starts, language)

    def before(self, frame: int) -> "Frames":
        emissions = np.concatenate([self.emissions[:frame], self.emissions[-1:]])
        return Frames(self.scores[: self.starts[frame]], emissions, self.starts[: frame + 1], self.language)

    def ends_abruptly(self) -> bool:
        return bool(self.scores[-round(_BREAK_S / FRAME_S) :].argmax(axis=1).any())

    def as_unknown_word(self) -> float:
        return float(self.emissions[:, FILLER].sum())
