"""The decoder's scores for a shortlist: a Viterbi pass over its prefix tree.

So small a tree needs neither tokens nor a beam. Every state moves at every frame, which takes a fifth of the time.
"""

import numpy as np
from numpy.typing import NDArray

from phonodex.native.kernel import kernel
from phonodex.native.kinds import Matrix
from phonodex.second_pass.emissions import FILLER, Emissions, unheard
from phonodex.second_pass.exhaustive import IMPOSSIBLE, MOST_CELLS
from phonodex.second_pass.networks.tree import Tree, prefix_tree


def score_pronunciations(
    emissions: Emissions, phones: NDArray[np.uint8], lengths: NDArray[np.int64]
) -> NDArray[np.float32]:
    """Return the score of the best path through each, between two fillers. `phones` holds them end to end."""
    if len(lengths) > 1 and len(phones) * len(emissions) > MOST_CELLS:
        half = len(lengths) // 2
        parts = zip(np.split(phones, [lengths[:half].sum()]), np.split(lengths, [half]), strict=True)
        return np.concatenate([score_pronunciations(emissions, *part) for part in parts])
    tree, scores = prefix_tree(phones, lengths), np.empty(len(lengths), np.float32)
    _viterbi(tree, emissions, np.empty((2, len(tree.phones)), np.float32), scores)
    return np.where(scores > IMPOSSIBLE / 2, scores, unheard(lengths))


@kernel
def _viterbi(tree: Tree, emissions: Emissions, states: Matrix[np.float32], scores: NDArray[np.float32]) -> None:
    """The root is the opening filler, and `scores` has each pronunciation's closing one."""
    phones, parents, ends = tree
    sounding, rested = states[0], states[1]
    sounding[1:] = rested[:] = scores[:] = IMPOSSIBLE
    sounding[0] = 0
    for frame in range(len(emissions)):
        emitted = emissions[frame]
        blank, filler = emitted[0], emitted[FILLER]
        for number in range(len(ends)):
            scores[number] = max(scores[number], sounding[ends[number]], rested[ends[number]]) + filler
        for later in range(len(phones) - 1, 0, -1):
            node = np.uint64(later)
            parent, phone = parents[node], phones[node]
            entered = rested[parent] if phones[parent] == phone else max(rested[parent], sounding[parent])
            rested[node] = max(rested[node], sounding[node]) + blank
            sounding[node] = max(sounding[node], entered) + emitted[phone]
        sounding[0] += filler
