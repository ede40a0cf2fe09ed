"""Forced alignment: which pronunciation each word of a transcript has, and at which frames."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numba import njit
from numpy.typing import NDArray


class AlignedWord(NamedTuple):
    phones: bytes
    first_frame: int
    last_frame: int
    regret: float  # nats by which its frames score under the free phone recogniser's


def align(scores: NDArray[np.float32], words: Sequence[Sequence[bytes]]) -> list[AlignedWord] | None:
    """`words` holds each word's pronunciations. None if the audio is too short for them."""
    phones, owners = [0], [(-1, b"")]
    arcs = [(0, 0)]
    ends = [0]
    for number, pronunciations in enumerate(words):
        next_ends = []
        for pronunciation in pronunciations:
            before = ends
            for phone in pronunciation:
                state = len(phones)
                phones += [phone, 0]
                owners += [(number, pronunciation)] * 2
                arcs += [(earlier, state) for earlier in before if phones[earlier] != phone]
                arcs += [(state, state), (state, state + 1), (state + 1, state + 1)]
                before = [state, state + 1]
            next_ends += before
        ends = next_ends
    emitted = np.array(phones)
    path = _best_path(scores, emitted, np.array(arcs), np.array(ends))
    if not len(path):
        return None
    regrets = scores.max(axis=1) - scores[np.arange(len(path)), emitted[path]]
    frames: list[list[int]] = [[] for _ in words]
    for frame in np.flatnonzero(emitted[path]):
        frames[owners[path[frame]][0]].append(int(frame))
    return [
        AlignedWord(owners[path[own[0]]][1], own[0], own[-1], regrets[own[0] : own[-1] + 1].sum()) for own in frames
    ]


@njit(nogil=True)
def _best_path(
    scores: NDArray[np.float32], phones: NDArray[np.int64], arcs: NDArray[np.int64], ends: NDArray[np.int64]
) -> NDArray[np.int64]:
    best = np.full((len(scores) + 1, len(phones)), -np.inf, np.float32)
    came_from = np.zeros(best.shape, np.int32)
    best[0, 0] = 0
    for frame in range(len(scores)):
        for source, target in arcs:
            score = best[frame, source] + scores[frame, phones[target]]
            if score > best[frame + 1, target]:
                best[frame + 1, target], came_from[frame + 1, target] = score, source
    state = ends[np.argmax(best[-1][ends])]
    path = np.empty(len(scores) if best[-1, state] > -np.inf else 0, np.int64)
    for frame in range(len(path) - 1, -1, -1):
        path[frame] = state
        state = came_from[frame + 1, state]
    return path
