"""The HMM decoder: frame-synchronous Viterbi, with no pruning.

Each phone is a left-to-right HMM of two states: the phone itself, and CTC's blank after it, which may be skipped
unless the next phone is the same. The blank is also the silence between words.
"""

import numpy as np
from numba import njit
from numpy.typing import NDArray

from phonodex.second_pass.emissions import FILLER, Emissions
from phonodex.second_pass.network import Network

IMPOSSIBLE = np.float32(-1e9)  # of a pronunciation with more phones than there are frames
_LANES = 256


@njit(nogil=True, cache=True, fastmath=True)
def decode(network: Network, emissions: Emissions) -> NDArray[np.float32]:
    """The score of the best path through each pronunciation."""
    phones, parents, ends = network
    sounding, rested = np.full(len(phones), IMPOSSIBLE), np.full(len(phones), IMPOSSIBLE)
    repeats = np.where(phones == phones[parents], IMPOSSIBLE, np.float32(0))
    sounding[0] = 0
    for frame in emissions:
        blank = frame[0]
        for step in range(len(phones)):  # children first, so that each sees its parent as it was a frame ago
            node = np.uint64(len(phones) - 1 - step)
            parent = parents[node]
            entered = max(rested[parent], sounding[parent] + repeats[node])
            rested[node] = max(rested[node], sounding[node]) + blank
            sounding[node] = max(sounding[node], entered) + frame[phones[node]]
    return sounding[ends]


@njit(nogil=True, cache=True, fastmath=True)
def decode_all(phones: NDArray[np.uint8], emissions: Emissions) -> NDArray[np.float32]:
    """The same scores for a table of pronunciations of one length, many side by side: the exhaustive search."""
    count, length = phones.shape
    scores = np.full(count, IMPOSSIBLE)
    sounding, rested = np.empty((length + 1, _LANES), np.float32), np.empty((length + 1, _LANES), np.float32)
    labels, repeats = np.full((length + 1, _LANES), FILLER, np.uint8), np.zeros((length + 1, _LANES), np.float32)
    emitted = np.empty(_LANES, np.float32)
    for first in range(0, count, _LANES):
        lanes = min(_LANES, count - first)
        for place in range(length):
            for lane in range(lanes):
                labels[place + 1, lane] = phones[first + lane, place]
                repeats[place + 1, lane] = IMPOSSIBLE * (labels[place + 1, lane] == labels[place, lane])
        sounding[:], rested[:] = IMPOSSIBLE, IMPOSSIBLE
        sounding[0] = 0
        closed = scores[first : first + lanes]
        for frame in emissions:
            blank, filler = frame[0], frame[FILLER]
            for lane in range(lanes):
                closed[lane] = max(closed[lane], max(sounding[length, lane], rested[length, lane])) + filler
            for place in range(length, 0, -1):
                for lane in range(_LANES):
                    emitted[lane] = frame[labels[place, lane]]
                _advance(
                    sounding[place],
                    rested[place],
                    sounding[place - 1],
                    rested[place - 1],
                    repeats[place],
                    emitted,
                    blank,
                )
            sounding[0] = sounding[0, 0] + filler
    return scores


@njit(nogil=True, cache=True, fastmath=True)
def _advance(
    sounding: NDArray[np.float32],
    rested: NDArray[np.float32],
    parent_sounding: NDArray[np.float32],
    parent_rested: NDArray[np.float32],
    repeats: NDArray[np.float32],
    emitted: NDArray[np.float32],
    blank: np.float32,
) -> None:
    for lane in range(len(sounding)):
        entered = max(parent_rested[lane], parent_sounding[lane] + repeats[lane])
        rested[lane] = max(rested[lane], sounding[lane]) + blank
        sounding[lane] = max(sounding[lane], entered) + emitted[lane]
