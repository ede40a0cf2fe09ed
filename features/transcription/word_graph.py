"""The word graph as a network: one junction between words, and from it a prefix tree for each moment."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from phonodex.features.transcription.factors import BEAM
from phonodex.index.retrieval.voting import Placed
from phonodex.second_pass.decoder import Path, decode
from phonodex.second_pass.emissions import FILLER, Emissions
from phonodex.second_pass.networks.network import ALWAYS, END, JUNCTION, NO_LABEL, START, Builder, Network
from phonodex.second_pass.networks.tree import prefix_tree


class Link(NamedTuple):
    """One way to say a word, between two numbered places."""

    source: int
    target: int
    phones: bytes
    weight: float
    label: int


def word_graph(
    placed: Placed,
    frames: NDArray[np.int64],
    weights: NDArray[np.floating],
    labels: NDArray[np.int64],
    chain: Sequence[Link] = (),
    rejoin: float = 0.0,
) -> Network:
    """`frames` gives the time of each moment.

    A path may leave the `chain` anywhere. It pays to `rejoin` it, except past a word that is no entry, for which an
    entry may well stand.
    """
    builder = Builder()
    between = builder.node()
    builder.arcs([START, between], [between, END])
    _allow_gaps(builder, np.array([between]))
    if len(labels):
        _add_trees(builder, between, placed, frames, weights, labels)
    if chain:
        places = _add_links(builder, chain, 1 + max(link.target for link in chain))
        builder.arcs(START, places[0])
        builder.arcs(places, between)
        costs = np.full(len(places), rejoin)
        costs[[link.target for link in chain if link.label < NO_LABEL]] = 0
        builder.arcs(between, places[:-1], -costs[:-1])
    return builder.finish()


def linked_graph(links: Sequence[Link], places: int, endings: dict[int, float]) -> Network:
    """From place 0 to any of the `endings`, with its weight."""
    builder = Builder()
    nodes = _add_links(builder, links, places)
    builder.arcs(START, nodes[0])
    builder.arcs(nodes[list(endings)], END, list(endings.values()))
    return builder.finish()


def best_paths(network: Network, emissions: Emissions, count: int) -> list[Path]:
    """Where nothing fits, the beam may hold only unfinished words. Then it widens."""
    for beam in (BEAM, 3 * BEAM):
        if paths := decode(network, emissions, count, beam):
            return paths
    return decode(network, emissions, 1)


def _allow_gaps(builder: Builder, junctions: NDArray[np.int64]) -> None:
    gaps = builder.nodes(np.full(len(junctions), FILLER))
    builder.arcs(junctions, gaps)
    builder.arcs(gaps, junctions)


def _add_trees(
    builder: Builder,
    between: int,
    placed: Placed,
    frames: NDArray[np.int64],
    weights: NDArray[np.floating],
    labels: NDArray[np.int64],
) -> None:
    words, starts = placed
    # With its start in front as two more symbols, every word goes into one tree, whose second level is the moments.
    offsets = np.repeat(np.cumsum(words.lengths) - words.lengths, 2)
    tree = prefix_tree(np.insert(words.phones, offsets, starts.astype(">u2").view(np.uint8)), words.lengths + 2)
    parents = tree.parents.astype(np.int64)
    # Each node pays at once what its best word will cost, so that the beam compares like with like.
    ahead = np.full(len(parents), -np.inf)
    np.maximum.at(ahead, tree.ends, weights)
    level = np.unique(tree.ends)
    while len(level):
        np.maximum.at(ahead, parents[level], ahead[level])
        level = np.unique(parents[level[level > 0]])

    is_gate = (parents > 0) & (parents[parents] == 0)
    gates, sounds = np.flatnonzero(is_gate), np.flatnonzero(parents[parents] > 0)
    moments = 256 * tree.phones[parents[gates]].astype(np.int64) + tree.phones[gates]
    edges = np.r_[0, 0, frames, ALWAYS, ALWAYS]  # a word may start a moment early or late
    nodes = np.zeros(len(parents), np.int64)
    nodes[gates] = builder.nodes(np.full(len(gates), JUNCTION), edges[moments], edges[moments + 4])
    nodes[sounds] = builder.nodes(tree.phones[sounds])
    builder.arcs(between, nodes[gates], ahead[gates])
    builder.arcs(nodes[parents[sounds]], nodes[sounds], ahead[sounds] - ahead[parents[sounds]])
    builder.arcs(nodes[tree.ends], between, weights - ahead[tree.ends], labels)


def _add_links(builder: Builder, links: Sequence[Link], places: int) -> NDArray[np.int64]:
    junctions = builder.nodes(np.full(places, JUNCTION))
    _allow_gaps(builder, junctions)
    if links:
        sources, targets, strings, weights, labels = map(list, zip(*links, strict=True))
        lengths = np.array([len(phones) for phones in strings])
        sounds, lasts = builder.nodes(np.frombuffer(b"".join(strings), np.uint8)), np.cumsum(lengths) - 1
        inner = np.delete(sounds, lasts)
        builder.arcs(junctions[sources], sounds[lasts - lengths + 1], weights)
        builder.arcs(inner, inner + 1)
        builder.arcs(sounds[lasts], junctions[targets], 0.0, labels)
    return junctions
