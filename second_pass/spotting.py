"""Spotting: where in a stretch of speech each of many pronunciations fits, whatever is said around it."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from phonodex.native.kernel import kernel
from phonodex.native.kinds import Cube, Matrix
from phonodex.second_pass.emissions import Emissions
from phonodex.second_pass.exhaustive import MOST_CELLS

_NEVER = np.float32(-1e9)


class Spots(NamedTuple):
    """As columns. One pronunciation's spots never overlap, and its best comes first."""

    rows: NDArray[np.int64]  # the pronunciation's number
    firsts: NDArray[np.int64]  # frames of the emissions
    ends: NDArray[np.int64]
    gains: NDArray[np.float32]  # the decoder's score, plus the worth of those frames

    def take(self, chosen: NDArray[np.integer] | NDArray[np.bool_]) -> "Spots":
        return Spots(self.rows[chosen], self.firsts[chosen], self.ends[chosen], self.gains[chosen])


def spot(
    emissions: Emissions,
    worth: NDArray[np.float32],
    phones: NDArray[np.uint8],
    lengths: NDArray[np.int64],
    most: int = 1,
    windows: NDArray[np.int64] | None = None,
) -> Spots:
    """`worth` is what it gains to account for each frame. `windows` has the first and end frame to search, by row."""
    if windows is None:
        windows = np.tile(np.array([0, len(emissions)]), (len(lengths), 1))
    places, gains = np.zeros((len(lengths), most, 2), np.int64), np.full((len(lengths), most), _NEVER)
    size = max(len(emissions), lengths.max(initial=0))
    scratch = np.empty((3, size), np.float32), np.empty((3, size), np.int64)
    raised, first = emissions + worth[:, None], 0
    step = max(1, MOST_CELLS // max(1, int(size * lengths.max(initial=0))))
    for some in (slice(at, at + step) for at in range(0, len(lengths), step)):
        _spot(raised, phones[first:], lengths[some], windows[some], *scratch, places[some], gains[some])
        first += int(lengths[some].sum())
    rows, ranks = np.nonzero(gains > _NEVER / 2)
    return Spots(rows, places[rows, ranks, 0], places[rows, ranks, 1], gains[rows, ranks])


def regrets(spots: Spots, frames: int) -> NDArray[np.float32]:
    """How much less the best chain of spots gains if it must pass through each. Neighbours may share a frame."""
    lasts = np.maximum(spots.ends - 1, spots.firsts + 1)
    before, after = np.zeros((2, frames + 2), np.float32)
    _chain(spots.firsts, lasts, spots.gains, np.argsort(lasts), before)
    _chain(frames + 1 - lasts, frames + 1 - spots.firsts, spots.gains, np.argsort(-spots.firsts), after)
    return before[-1] - (before[spots.firsts] + spots.gains + after[frames + 1 - lasts])


@kernel
def _chain(
    firsts: NDArray[np.int64],
    ends: NDArray[np.int64],
    gains: NDArray[np.float32],
    by_end: NDArray[np.int64],
    best: NDArray[np.float32],
) -> None:
    """Fills `best`: the most that can be gained up to each frame."""
    at = 0
    for frame in range(1, len(best)):
        best[frame] = best[frame - 1]
        while at < len(by_end) and ends[by_end[at]] == frame:
            best[frame] = max(best[frame], best[firsts[by_end[at]]] + gains[by_end[at]])
            at += 1


@kernel
def _spot(
    emissions: Emissions,
    phones: NDArray[np.uint8],
    lengths: NDArray[np.int64],
    windows: Matrix[np.int64],
    scores: Matrix[np.float32],
    starts: Matrix[np.int64],
    places: Cube[np.int64],
    gains: Matrix[np.float32],
) -> None:
    """The rows of `scores` and `starts`: each phone, the blank after it, and by frame the last phone."""
    offset = 0
    for row in range(len(lengths)):
        length, opens, closes = lengths[row], windows[row, 0], windows[row, 1]
        for place in range(length):
            scores[0, place] = scores[1, place] = _NEVER
        for frame in range(opens, closes):
            for place in range(min(length - 1, frame - opens), -1, -1):
                here, before, phone = np.uint64(place), np.uint64(max(place - 1, 0)), phones[np.uint64(offset + place)]
                if scores[0, here] > scores[1, here]:
                    scores[1, here], starts[1, here] = scores[0, here], starts[0, here]
                scores[1, here] += emissions[np.uint64(frame), 0]
                entered, start = np.float32(0), frame
                if place:
                    entered, start = scores[1, before], starts[1, before]
                    if scores[0, before] > entered and phones[np.uint64(offset + place - 1)] != phone:
                        entered, start = scores[0, before], starts[0, before]
                if entered > scores[0, here]:
                    scores[0, here], starts[0, here] = entered, start
                scores[0, here] += emissions[np.uint64(frame), phone]
            scores[2, frame], starts[2, frame] = scores[0, length - 1], starts[0, length - 1]
        for rank in range(gains.shape[1]):
            for frame in range(opens, closes):
                if scores[2, frame] > gains[row, rank]:
                    gains[row, rank] = scores[2, frame]
                    places[row, rank, 0], places[row, rank, 1] = starts[2, frame], frame + 1
            for frame in range(places[row, rank, 0], closes):
                if starts[2, frame] < places[row, rank, 1]:
                    scores[2, frame] = _NEVER
        offset += length
