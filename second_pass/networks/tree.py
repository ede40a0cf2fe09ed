"""A prefix tree of pronunciations."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from phonodex.native.kernel import kernel


class Tree(NamedTuple):
    """Node 0 is the root, and every other node comes after its parent."""

    phones: NDArray[np.uint8]
    parents: NDArray[np.uint32]
    ends: NDArray[np.uint32]  # each pronunciation's last node; homophones share one


def prefix_tree(phones: NDArray[np.uint8], lengths: NDArray[np.int64]) -> Tree:
    """`phones` holds the pronunciations end to end."""
    labels, ends = np.zeros(1 + len(phones), np.uint8), np.empty(len(lengths), np.uint32)
    parents, first_children, next_siblings = np.zeros((3, len(labels)), np.uint32)
    nodes = _grow(phones, lengths, labels, parents, first_children, next_siblings, ends)
    return Tree(labels[:nodes], parents[:nodes], ends)


@kernel
def _grow(
    phones: NDArray[np.uint8],
    lengths: NDArray[np.int64],
    labels: NDArray[np.uint8],
    parents: NDArray[np.uint32],
    first_children: NDArray[np.uint32],
    next_siblings: NDArray[np.uint32],
    ends: NDArray[np.uint32],
) -> int:
    nodes, start = 1, 0
    for number in range(len(lengths)):
        node = 0
        for place in range(lengths[number]):
            label = phones[start + place]
            child = first_children[node]
            while child and labels[child] != label:
                child = next_siblings[child]
            if not child:
                child, nodes = nodes, nodes + 1
                labels[child], parents[child], next_siblings[child] = label, node, first_children[node]
                first_children[node] = child
            node = child
        ends[number] = node
        start += lengths[number]
    return nodes
