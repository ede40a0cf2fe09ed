"""The decoder's scores for every pronunciation of a table, with no network and no pruning."""

import numpy as np
from numpy.typing import NDArray

from phonodex.native.kernel import kernel
from phonodex.native.kinds import Cube, Matrix
from phonodex.second_pass.emissions import FILLER, Emissions

IMPOSSIBLE = np.float32(-1e9)  # of a pronunciation with more phones than there are frames
MOST_CELLS = 30_000_000  # phones times frames in one call of a kernel, which a cancelled request has to wait for
_MOST_LANES = 512


def decode_all(phones: NDArray[np.uint8], emissions: Emissions) -> NDArray[np.float32]:
    """For a table of pronunciations of one length, each between two fillers. Many are scored side by side.

    It agrees with the decoder where the filler never scores under the blank, which `emissions` sees to.
    """
    count, length = phones.shape
    lanes = max(1, min(count, _MOST_LANES))
    tiles = -(-count // lanes)
    framed = np.full((tiles * lanes, length + 2), FILLER, np.uint8)
    framed[:count, 1:-1] = phones
    labels = np.ascontiguousarray(framed.reshape(tiles, lanes, length + 2).transpose(0, 2, 1))
    sounding, rested = np.empty((2, length + 2, lanes), np.float32)
    scores = np.empty((tiles, lanes), np.float32)
    step = max(1, MOST_CELLS // (sounding.size * len(emissions) or 1))
    for some in (slice(at, at + step) for at in range(0, tiles, step)):
        _viterbi_abreast(labels[some], emissions, sounding, rested, np.empty(lanes, np.float32), scores[some])
    return scores.ravel()[:count]


@kernel(fastmath=True)
def _viterbi_abreast(
    labels: Cube[np.uint8],
    emissions: Emissions,
    sounding: Matrix[np.float32],
    rested: Matrix[np.float32],
    emitted: NDArray[np.float32],
    scores: Matrix[np.float32],
) -> None:
    last, lanes = len(sounding) - 1, len(emitted)
    for tile in range(len(labels)):
        for place in range(last + 1):
            for lane in range(lanes):
                sounding[place, lane] = IMPOSSIBLE if place else np.float32(0)
                rested[place, lane] = IMPOSSIBLE
        for frame in range(len(emissions)):
            blank = emissions[frame, 0]
            # The other places cannot have been reached yet, or could no longer reach the end.
            for place in range(min(last, frame + 1), max(-1, last - len(emissions) + frame), -1):
                here, before = np.uint64(place), np.uint64(max(place - 1, 0))
                for lane in range(lanes):
                    emitted[lane] = emissions[frame, labels[tile, here, lane]]
                for lane in range(lanes):
                    repeat = IMPOSSIBLE if labels[tile, here, lane] == labels[tile, before, lane] else np.float32(0)
                    entered = max(rested[before, lane], sounding[before, lane] + repeat)
                    rested[here, lane] = max(rested[here, lane], sounding[here, lane]) + blank
                    sounding[here, lane] = max(sounding[here, lane], entered) + emitted[lane]
        for lane in range(lanes):
            scores[tile, lane] = sounding[last, lane]
