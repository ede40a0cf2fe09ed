"""Values in sound: the phones' likelihood of given graphs of words, and the likeliest words of a graph."""

from collections.abc import Sequence
from functools import cache, lru_cache

import numpy as np

from phonodex.languages.en.sayings import Graph, with_carriers
from phonodex.lexicon.values.kind import Kind
from phonodex.lexicon.wordings.terms import term_variants
from phonodex.second_pass.decoder import decode
from phonodex.second_pass.emissions import FILLER, Emissions
from phonodex.second_pass.networks.network import END, JUNCTION, NO_LABEL, START, Builder, Network

# In nats, set by judgement.
_WORD = 1.0  # without it, a loop of short words would fit anything
_BEAM = 45.0
_MOST_VARIANTS = 3


def graph_scores(emissions: Emissions, graphs: Sequence[Graph]) -> list[float]:
    """Return the score of each graph as all that is said. It is minus infinity for one that is far behind the best."""
    builder = _GraphBuilder()
    for label, graph in enumerate(graphs):
        builder.add(with_carriers(graph), label, None)
    scores = [-np.inf] * len(graphs)
    for path in decode(builder.finish(), emissions, len(graphs), _BEAM) if graphs else ():
        scores[path.steps[-1].label] = path.score
    return scores


def likeliest(emissions: Emissions, kind: Kind, count: int) -> list[tuple[str, float]]:
    """Return the words of the values of a kind that fit best, with their scores."""
    network, ways = _any_value(kind)
    paths = decode(network, emissions, count, _BEAM / 2) if ways else []
    return [(" ".join(ways[step.label] for step in path.steps).replace("a.", "A"), path.score) for path in paths]


@cache
def _any_value(kind: Kind) -> tuple[Network, list[str]]:
    builder, ways = _GraphBuilder(), list[str]()
    if graph := kind.any_saying():
        builder.add(with_carriers(graph), NO_LABEL, ways)
    return builder.finish(), ways


@lru_cache(4096)
def _variants(words: str) -> list[tuple[bytes, float]]:
    return [(phones, cost + _WORD * len(words.split())) for phones, cost in term_variants(words)[:_MOST_VARIANTS]]


class _GraphBuilder:
    """A network's nodes and arcs are gathered in lists, since the graphs are too small to gain from arrays."""

    def __init__(self) -> None:
        self._phones = [JUNCTION, JUNCTION]
        self._arcs: list[tuple[int, int, float, int]] = [(START, START + 2, 0.0, NO_LABEL)]
        self._opening = self._node(JUNCTION)
        filler = self._node(FILLER)
        self._arcs += [(START, filler, 0.0, NO_LABEL), (filler, self._opening, 0.0, NO_LABEL)]

    def _node(self, phone: int) -> int:
        self._phones.append(phone)
        return len(self._phones) - 1

    def add(self, graph: Graph, label: int, ways: list[str] | None) -> None:
        """Add a graph whose paths end with `label`. With `ways`, each arc's words are labelled by their place in it."""
        junctions = [self._node(JUNCTION) for _ in range(max(arc.end for arc in graph) + 1)]
        closing = self._node(FILLER)
        self._arcs += [(self._opening, junctions[0], 0.0, NO_LABEL), (junctions[-1], closing, 0.0, NO_LABEL)]
        self._arcs.append((closing, END, 0.0, label))
        tree: dict[tuple[int, int], int] = {}
        numbers = {words: at for at, words in enumerate(ways or ())}
        for start, end, own in graph:
            for words in own:
                if ways is not None and words and words not in numbers:
                    numbers[words] = len(ways)
                    ways.append(words)
                for phones, cost in _variants(words) if words else [(b"", 0.0)]:
                    node = junctions[start]
                    for phone in phones:
                        if (node, phone) not in tree:
                            tree[node, phone] = self._node(phone)
                            self._arcs.append((node, tree[node, phone], 0.0, NO_LABEL))
                        node = tree[node, phone]
                    self._arcs.append((node, junctions[end], -cost, numbers.get(words, NO_LABEL)))

    def finish(self) -> Network:
        builder = Builder()
        builder.nodes(self._phones[2:])
        builder.arcs(*map(np.array, zip(*self._arcs, strict=True)))
        return builder.finish()
