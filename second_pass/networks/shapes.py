"""Three networks for the same pronunciations: a full-form list, a prefix tree and a DAWG.

In each, the labels on a path add up to its pronunciation's number.
"""

import itertools
import math
from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import NDArray

from phonodex.second_pass.decoder import decode
from phonodex.second_pass.emissions import FILLER, Emissions, unheard
from phonodex.second_pass.networks.dawg import Dawg
from phonodex.second_pass.networks.network import END, NO_LABEL, START, Builder, Network, lone_entry

BATCH_PHONES = 2000


def full_forms(phones: NDArray[np.uint8], lengths: NDArray[np.int64]) -> Network:
    builder = Builder()
    opening = builder.optional(START, FILLER)
    nodes = builder.nodes(np.insert(phones, np.cumsum(lengths), FILLER))
    closing = np.cumsum(lengths + 1) - 1
    inner = np.delete(nodes, closing)
    builder.arcs(opening, nodes[closing - lengths])
    builder.arcs(inner, inner + 1)
    builder.arcs(nodes[closing], END, labels=np.arange(len(lengths)))
    return builder.finish()


def word_graph(phones: NDArray[np.uint8], lengths: NDArray[np.int64]) -> Network:
    """The pronunciations must be distinct, and are numbered in their sorted order.

    No arc of a DAWG belongs to one word. So an arc's label counts the words that taking it passes over.
    """
    dawg = Dawg()
    for string in _strings(phones, lengths):
        dawg.add(string)
    builder = Builder()
    opening, closing = builder.optional(START, FILLER), builder.node(FILLER)
    # The decoder has phones on nodes, so each pair of a phone and the state that it leads to becomes a node.
    nodes: dict[tuple[int, int], int] = {}
    words: dict[int, int] = {}
    ways_out: dict[int, list[tuple[int, int]]] = {}
    for number, state in dawg.states.items():
        words[number], ways_out[number] = int(state.final), [(closing, NO_LABEL)] * state.final
        for arc in zip(state.phones, state.targets, strict=True):
            ways_out[number].append((nodes.setdefault(arc, closing + 1 + len(nodes)), words[number] or NO_LABEL))
            words[number] += words[arc[1]]
    builder.nodes([phone for phone, _ in nodes])
    sources = [(opening, dawg.root), *((node, state) for (_, state), node in nodes.items())]
    arcs = np.array([(closing, END, NO_LABEL), *((node, *way) for node, state in sources for way in ways_out[state])])
    builder.arcs(arcs[:, 0], arcs[:, 1], labels=arcs[:, 2])
    return builder.finish()


SHAPES = {"tree": lone_entry, "list": full_forms, "dawg": word_graph}


def n_best(network: Network, emissions: Emissions, count: int, beam: float = math.inf) -> list[tuple[int, float]]:
    """The numbers of the best pronunciations, with their scores."""
    return [(sum(step.label for step in path.steps), path.score) for path in decode(network, emissions, count, beam)]


def decoded_scores(network: Network, emissions: Emissions, lengths: NDArray[np.int64]) -> NDArray[np.float32]:
    """Of every pronunciation."""
    scores = unheard(lengths)
    for number, score in n_best(network, emissions, len(lengths)):
        scores[number] = score
    return scores


def score_by_shape(
    shape: str,
    check_cancelled: Callable[[], None],
    emissions: Emissions,
    phones: NDArray[np.uint8],
    lengths: NDArray[np.int64],
) -> NDArray[np.float32]:
    """What `score_pronunciations` gives, over one of SHAPES."""
    strings = _strings(phones, lengths)
    distinct = sorted(set(strings))
    scores: list[float] = []
    for some_phones, some_lengths in batches(*end_to_end(distinct)):
        check_cancelled()
        scores += decoded_scores(SHAPES[shape](some_phones, some_lengths), emissions, some_lengths).tolist()
    by_string = dict(zip(distinct, scores, strict=True))
    return np.array([by_string[string] for string in strings], np.float32)


def batches(
    phones: NDArray[np.uint8], lengths: NDArray[np.int64], size: int = BATCH_PHONES
) -> Iterator[tuple[NDArray[np.uint8], NDArray[np.int64]]]:
    """Yield batches of pronunciations, which bounds the tokens in a state and the time between cancellation checks."""
    starts = np.append(0, np.cumsum(lengths))
    firsts = np.unique(starts[:-1] // size, return_index=True)[1]
    for first, past in itertools.pairwise([*firsts.tolist(), len(lengths)]):
        yield phones[starts[first] : starts[past]], lengths[first:past]


def end_to_end(strings: list[bytes]) -> tuple[NDArray[np.uint8], NDArray[np.int64]]:
    return np.frombuffer(bytearray().join(strings), np.uint8), np.array(list(map(len, strings)), np.int64)


def _strings(phones: NDArray[np.uint8], lengths: NDArray[np.int64]) -> list[bytes]:
    every = phones.tobytes()
    return [every[start:end] for start, end in itertools.pairwise([0, *np.cumsum(lengths).tolist()])]
