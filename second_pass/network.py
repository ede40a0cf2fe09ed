"""The network that the decoder is given: a prefix tree of pronunciations between two fillers."""

from typing import NamedTuple

import numpy as np
from numba import njit
from numpy.typing import NDArray

from phonodex.second_pass.emissions import FILLER


class Network(NamedTuple):
    """Node 0 is the opening filler, and every other node comes after its parent."""

    phones: NDArray[np.uint8]
    parents: NDArray[np.uint32]
    ends: NDArray[np.uint32]  # each pronunciation's closing filler; homophones share one


@njit(nogil=True, cache=True)
def prefix_tree(phones: NDArray[np.uint8], lengths: NDArray[np.int64]) -> Network:
    """`phones` holds the pronunciations end to end."""
    most = 1 + len(phones) + len(lengths)
    labels, parents = np.full(most, FILLER, np.uint8), np.zeros(most, np.uint32)
    first_child, next_sibling = np.zeros(most, np.uint32), np.zeros(most, np.uint32)
    ends = np.empty(len(lengths), np.uint32)
    nodes, start = 1, 0
    for number, length in enumerate(lengths):
        node = 0
        for place in range(length + 1):
            label = phones[start + place] if place < length else FILLER
            child = first_child[node]
            while child and labels[child] != label:
                child = next_sibling[child]
            if not child:
                child, nodes = nodes, nodes + 1
                labels[child], parents[child], next_sibling[child] = label, node, first_child[node]
                first_child[node] = child
            node = child
        ends[number] = node
        start += length
    return Network(labels[:nodes], parents[:nodes], ends)
