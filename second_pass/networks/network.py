"""What the decoder is given: a graph whose nodes are phones, and whose arcs carry weights and labels."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from phonodex.second_pass.emissions import FILLER
from phonodex.second_pass.networks.tree import prefix_tree

# Besides a phone, a node may be silence, FILLER, or a junction, which takes no time.
SILENCE, JUNCTION = 0, 255
START, END = 0, 1  # two junctions
NO_LABEL = -1
ALWAYS = 2**31 - 1


class Network(NamedTuple):
    phones: NDArray[np.uint8]  # by node
    opens: NDArray[np.int32]  # by node: it can be entered from this frame of the emissions
    closes: NDArray[np.int32]  # until just before this one
    first_arcs: NDArray[np.int32]  # by node, and one more
    targets: NDArray[np.int32]  # by arc
    weights: NDArray[np.float32]  # by arc: added to the score. No loop of junctions alone may gain.
    labels: NDArray[np.int32]  # by arc: what a path reports on crossing it


class Builder:
    """The plural methods take arrays, or single values that stand for all."""

    def __init__(self) -> None:
        self._nodes: list[tuple[ArrayLike, ...]] = []
        self._arcs: list[tuple[ArrayLike, ...]] = []
        self._count = 0
        self.nodes([JUNCTION, JUNCTION])

    def nodes(self, phones: ArrayLike, opens: ArrayLike = 0, closes: ArrayLike = ALWAYS) -> NDArray[np.int64]:
        self._nodes.append((phones, opens, closes))
        first, self._count = self._count, self._count + np.size(phones)
        return np.arange(first, self._count)

    def node(self, phone: int = JUNCTION) -> int:
        return int(self.nodes([phone])[0])

    def arcs(
        self, sources: ArrayLike, targets: ArrayLike, weights: ArrayLike = 0.0, labels: ArrayLike = NO_LABEL
    ) -> None:
        self._arcs.append((sources, targets, weights, labels))

    def optional(self, source: int, phone: int) -> int:
        """A new junction, reached from `source` at once or through silence or a filler."""
        between, after = self.nodes([phone, JUNCTION]).tolist()
        self.arcs([source, source, between], [between, after, after])
        return after

    def words(
        self,
        source: int,
        targets: ArrayLike,
        phones: NDArray[np.uint8],
        lengths: NDArray[np.int64],
        weights: ArrayLike = 0.0,
        labels: ArrayLike = NO_LABEL,
    ) -> None:
        """Pronunciations, given end to end, as a prefix tree. Each one's weight and label are on its last arc."""
        tree = prefix_tree(phones, lengths)
        numbers = np.append(source, self.nodes(tree.phones[1:]))
        self.arcs(numbers[tree.parents[1:]], numbers[1:])
        self.arcs(numbers[tree.ends], targets, weights, labels)

    def finish(self) -> Network:
        phones, opens, closes = _columns(self._nodes, ("u1", "i4", "i4"))
        sources, targets, weights, labels = _columns(self._arcs, ("i4", "i4", "f4", "i4"))
        order = np.argsort(sources, kind="stable")
        first_arcs = np.append(0, np.bincount(sources, minlength=len(phones)).cumsum()).astype(np.int32)
        return Network(phones, opens, closes, first_arcs, targets[order], weights[order], labels[order])


def _columns(parts: list[tuple[ArrayLike, ...]], kinds: tuple[str, ...]) -> list[NDArray]:
    sizes = [np.broadcast(*part).size for part in parts]
    columns = [np.empty(sum(sizes), kind) for kind in kinds]
    start = 0
    for part, size in zip(parts, sizes, strict=True):
        for column, values in zip(columns, part, strict=True):
            column[start : start + size] = values
        start += size
    return columns


def lone_entry(phones: NDArray[np.uint8], lengths: NDArray[np.int64]) -> Network:
    """One of these pronunciations between two fillers. Its label is its number."""
    builder = Builder()
    closing = builder.nodes(np.full(len(lengths), FILLER))
    builder.words(builder.optional(START, FILLER), closing, phones, lengths)
    builder.arcs(closing, END, labels=np.arange(len(lengths)))
    return builder.finish()
