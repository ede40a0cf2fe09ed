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
_LANES = 512


def decode(network: Network, emissions: Emissions) -> NDArray[np.float32]:
    """The score of the best path through each pronunciation."""
    phones, parents, ends = network
    sounding, rested = np.full((2, len(phones)), IMPOSSIBLE)
    sounding[0] = 0
    _viterbi(phones, parents, IMPOSSIBLE * (phones == phones[parents]), emissions, sounding, rested)
    return sounding[ends]


@njit(nogil=True, cache=True, fastmath=True)
def _viterbi(
    phones: NDArray[np.uint8],
    parents: NDArray[np.uint32],
    repeats: NDArray[np.float32],
    emissions: Emissions,
    sounding: NDArray[np.float32],
    rested: NDArray[np.float32],
) -> None:
    for frame in range(len(emissions)):
        blank = emissions[frame, 0]
        for step in range(len(phones)):  # children first, so that each sees its parent as it was a frame ago
            node = np.uint64(len(phones) - 1 - step)
            parent = parents[node]
            entered = max(rested[parent], sounding[parent] + repeats[node])
            rested[node] = max(rested[node], sounding[node]) + blank
            sounding[node] = max(sounding[node], entered) + emissions[frame, phones[node]]


def decode_all(phones: NDArray[np.uint8], emissions: Emissions) -> NDArray[np.float32]:
    """The same scores for a table of pronunciations of one length, many side by side: the exhaustive search."""
    count, length = phones.shape
    tiles = -(-count // _LANES)
    framed = np.pad(phones, ((0, tiles * _LANES - count), (1, 1)), constant_values=FILLER)
    labels = np.ascontiguousarray(framed.reshape(tiles, _LANES, length + 2).transpose(0, 2, 1))
    sounding, rested = np.empty((2, length + 2, _LANES), np.float32)
    scores = np.empty((tiles, _LANES), np.float32)
    _viterbi_abreast(labels, emissions, sounding, rested, np.empty(_LANES, np.float32), scores)
    return scores.ravel()[:count]


@njit(nogil=True, cache=True, fastmath=True)
def _viterbi_abreast(
    labels: NDArray[np.uint8],
    emissions: Emissions,
    sounding: NDArray[np.float32],
    rested: NDArray[np.float32],
    emitted: NDArray[np.float32],
    scores: NDArray[np.float32],
) -> None:
    last = len(sounding) - 1
    for tile in range(len(labels)):
        for place in range(last + 1):
            for lane in range(_LANES):
                sounding[place, lane] = IMPOSSIBLE if place else np.float32(0)
                rested[place, lane] = IMPOSSIBLE
        for frame in range(len(emissions)):
            blank = emissions[frame, 0]
            # The other places cannot have been reached yet, or could no longer reach the end.
            for place in range(min(last, frame + 1), max(-1, last - len(emissions) + frame), -1):
                here, before = np.uint64(place), np.uint64(max(place - 1, 0))
                for lane in range(_LANES):
                    emitted[lane] = emissions[frame, labels[tile, here, lane]]
                for lane in range(_LANES):
                    repeat = IMPOSSIBLE if labels[tile, here, lane] == labels[tile, before, lane] else np.float32(0)
                    entered = max(rested[before, lane], sounding[before, lane] + repeat)
                    rested[here, lane] = max(rested[here, lane], sounding[here, lane]) + blank
                    sounding[here, lane] = max(sounding[here, lane], entered) + emitted[lane]
        for lane in range(_LANES):
            scores[tile, lane] = sounding[last, lane]
