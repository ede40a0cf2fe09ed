"""The N best of a long utterance differ in few places. The N best of each three words show the rivals everywhere."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from phonodex.features.transcription.factors import BEAM
from phonodex.features.transcription.ngrams import History, LanguageModel
from phonodex.features.transcription.terms import Terms
from phonodex.features.transcription.word_graph import Link, linked_graph
from phonodex.second_pass.decoder import Path, decode
from phonodex.second_pass.emissions import Emissions
from phonodex.second_pass.networks.network import Network

_MOST_HISTORIES = 64  # at one place. Any more are backed off to none, which bounds the graph whatever the model.


class Window(NamedTuple):
    first_frame: int
    end_frame: int
    paths: list[Path]  # their frames count from the utterance's start


class Edge(NamedTuple):
    """A word between two moments."""

    start: int
    end: int
    label: int


def windows(
    network: Network, emissions: Emissions, path: Path, count: int, check_cancelled: Callable[[], None]
) -> list[Window]:
    """For each word of the path, the best ways through it and its two neighbours."""
    ends = [0, *(step.last_frame + 1 for step in path.steps[:-1]), len(emissions)]
    found = []
    for word in range(len(path.steps)):
        check_cancelled()
        first, end = ends[max(word - 1, 0)], ends[min(word + 2, len(path.steps))]
        shifted = network._replace(opens=network.opens - np.int32(first), closes=network.closes - np.int32(first))
        paths = [_later(one, first) for one in decode(shifted, emissions[first:end], count, BEAM)]
        found.append(Window(first, end, paths))
    return found


def _later(path: Path, frames: int) -> Path:
    steps = (
        one._replace(first_frame=one.first_frame + frames, last_frame=one.last_frame + frames) for one in path.steps
    )
    return Path(path.score, tuple(steps))


def edges(found: Iterable[Window], frames: NDArray[np.int64]) -> Iterator[Edge]:
    """`frames` gives the time of each moment."""
    for first, end, paths in found:
        for path in paths:
            places = np.searchsorted(frames, [first, *(step.last_frame + 1 for step in path.steps[:-1]), end]).tolist()
            yield from map(Edge, places, places[1:], (step.label for step in path.steps))


def ngram_graph(
    lattice: Sequence[Edge],
    moments: int,
    model: LanguageModel,
    terms: Terms,
    own: set[int],
    check_cancelled: Callable[[], None],
) -> Network:
    """The lattice with a place for each moment and history. `own` are the labels of the verifier's words."""
    leaving = defaultdict(list)
    for edge in lattice:
        leaving[edge.start].append(edge)
    states: list[tuple[int, History]] = [(0, model.start)]
    numbers: defaultdict[int, dict[History, int]] = defaultdict(dict, {0: {model.start: 0}})
    factors, links, endings = terms.factors, [], {}
    for source, (moment, history) in enumerate(states):  # which grow meanwhile
        check_cancelled()
        if moment == moments:
            endings[source] = factors.ngram_prior * model.score(history, "</s>")[0]
        for _, end, label in leaving[moment]:
            weight, after = terms.after(model, history, label)
            after = after if after in numbers[end] or len(numbers[end]) < _MOST_HISTORIES else ()
            if after not in numbers[end]:
                numbers[end][after] = len(states)
                states.append((end, after))
            weight += factors.own_ngram * (label in own)
            for phones, cost, _ in terms.record(label).spoken:
                sound = terms.sound_weight(len(phones), cost) - factors.outside * len(phones) * (label < 0)
                links.append(Link(source, numbers[end][after], phones, weight + sound, label))
    return linked_graph(links, len(states), endings)
