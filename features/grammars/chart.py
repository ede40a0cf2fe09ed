"""The best sentences of an automaton, given the spans that its words and slots may fill.

A word is set against the speech once, wherever it stands in the grammar. One sweep over the automaton then gives the
best way to finish from each state and frame, and a search that is led by those scores goes straight to each meaning.
"""

import heapq
import itertools
from collections.abc import Callable, Collection, Iterator, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from phonodex.errors import AudioError
from phonodex.features.grammars import factors
from phonodex.features.grammars.frames import Frames
from phonodex.features.grammars.sentences import Filled, Label, Said, Sentence, Words
from phonodex.features.grammars.spotting import Spans, any_phones
from phonodex.features.grammars.syntax.automaton import FINAL
from phonodex.features.grammars.syntax.expressions import Close, Cost, Hole, Intent, Open
from phonodex.native.kernel import kernel
from phonodex.native.kinds import Matrix

# These bound a request's time and memory.
COUNT = 24
BEAM = 12.0  # behind the best sentence that meets its constraints
_FIRST_BEAM = 40.0  # and behind the best that may not, until one is found
_MOST_STEPS = 4000
_MOST_BRANCHES = 64
_MOST_CELLS = 60_000_000  # states times frames
_MOST_CROSSINGS = 600_000_000  # arcs times their spans, in one sweep

_SILENT = -1  # the unit of an arc that takes no time
_ASIDE = -1  # the arc of a move that stays in its state
_SLIGHT_WORDS = frozenset({"the", "a", "an", "my"})

States = Sequence[Sequence[tuple[Label, int]]]


class Arcs(NamedTuple):
    firsts: NDArray[np.int32]  # by state, and one more
    targets: NDArray[np.int32]
    units: NDArray[np.int32]  # the number of a word, or after those of a hole
    weights: NDArray[np.float32]


class Graph:
    """An automaton as arrays."""

    def __init__(self, states: States, starts: Sequence[int], words: Words, verbatim: Collection[str] = ()) -> None:
        self.words, self.starts, self.verbatim = words, list(dict.fromkeys(starts)), verbatim
        self.labels: list[Label] = [label for arcs in states for label, _ in arcs]
        distinct = {id(label): label for label in self.labels}
        self.holes = list(dict.fromkeys(label for label in distinct.values() if isinstance(label, Hole)))
        numbers = words.numbers | {hole: number for number, hole in enumerate(self.holes, len(words.numbers))}
        unit_of = {key: numbers.get(label, _SILENT) for key, label in distinct.items()}
        weight_of = {key: -label.nats if isinstance(label, Cost) else 0.0 for key, label in distinct.items()}
        keys = list(map(id, self.labels))
        self.arcs = Arcs(
            np.cumsum([0, *map(len, states)], dtype=np.int32),
            np.array([target for arcs in states for _, target in arcs], np.int32),
            np.array([*map(unit_of.__getitem__, keys)], np.int32),
            np.array([*map(weight_of.__getitem__, keys)], np.float32),
        )
        self.uses = np.bincount(self.arcs.units + 1, minlength=len(numbers) + 1)[1:]

    @cached_property
    def sources(self) -> NDArray[np.int32]:
        return np.repeat(np.arange(len(self.arcs.firsts) - 1, dtype=np.int32), np.diff(self.arcs.firsts))

    @cached_property
    def backwards(self) -> Arcs:
        """With the states numbered from the other end too, so that most arcs still lead to lower numbers."""
        last = len(self.arcs.firsts) - 2
        sources = last - self.arcs.targets
        order = np.argsort(sources, kind="stable")
        firsts = np.append(0, np.bincount(sources, minlength=last + 1).cumsum()).astype(np.int32)
        return Arcs(firsts, last - self.sources[order], self.arcs.units[order], self.arcs.weights[order])


class Offer(NamedTuple):
    """What may fill a hole. With no `fillings` it is open, and takes any phones."""

    spans: Spans
    fillings: Sequence[Filled] | None = None  # by way


class Chart:
    """One graph against one recording. A catalogue slot is open until it is given an offer."""

    def __init__(self, graph: Graph, frames: Frames, check_cancelled: Callable[[], None] = lambda: None) -> None:
        self.graph, self.frames, self._check_cancelled = graph, frames, check_cancelled
        _require_within(len(graph.arcs.firsts) * len(frames.gaps), _MOST_CELLS)
        self._word_spans = graph.words.spotter.spot(frames)
        costs = {True: (factors.WILDCARD_COST, factors.WILDCARD_PHONE_COST), False: (0.0, factors.OPEN_PHONE_COST)}
        unfilled = {free: Offer(any_phones(frames, *costs[free])) for free in {hole.free for hole in graph.holes}}
        self._offers = {hole: unfilled[hole.free] for hole in graph.holes}
        self._passed = np.append(0, frames.gaps.cumsum(dtype=np.float64))

    def offer(self, hole: Hole, offer: Offer) -> None:
        self._offers[hole] = offer
        for stale in ("_table", "rests", "_beginnings"):
            self.__dict__.pop(stale, None)

    @cached_property
    def _table(self) -> tuple[Spans, NDArray[np.int32], NDArray[np.int32]]:
        """All spans; for each unit its first and the one after its last; and those of the words to be skipped."""
        words, own = self.graph.words, self._word_spans
        parts = {id(spans): spans for spans in (own, *(offer.spans for offer in self._offers.values()))}
        offsets = dict(zip(parts, np.cumsum([0, *(len(one.ways) for one in parts.values())]), strict=False))
        edges = np.searchsorted(own.ways, words.first_ways)
        holes = [(offsets[id(spans)], offsets[id(spans)] + len(spans.ways)) for spans, _ in self._offers.values()]
        bounds = np.concatenate([np.column_stack([edges[:-1], edges[1:]]), np.reshape(holes, (-1, 2))]).astype(np.int32)
        _require_within(int(self.graph.uses @ np.diff(bounds)[:, 0]), _MOST_CROSSINGS)
        skips = np.arange(edges[words.first_skippable], edges[-1], dtype=np.int32)
        # They are tried at every state, so only those that are well heard count.
        skips = skips[own.scores[skips] > -factors.SKIP_COST - factors.WORD_COST]
        skips = skips[np.argsort(-own.scores[skips], kind="stable")[: len(self.frames.gaps)]]
        return Spans(*map(np.concatenate, zip(*parts.values(), strict=True))), bounds, skips

    def _swept(self, arcs: Arcs, ends: Sequence[int], spans: Spans, gaps: NDArray[np.float32]) -> NDArray[np.float32]:
        self._check_cancelled()
        _, bounds, skips = self._table
        best = np.empty((len(arcs.firsts) - 1, len(gaps) + 1), np.float32)
        is_end, stamps = np.zeros(len(best), np.bool_), np.zeros((2, len(best)), np.int64)
        is_end[list(ends)] = True
        skips = skips[np.argsort(-spans.firsts[skips], kind="stable")]
        columns = spans.firsts, spans.ends, spans.scores
        _sweep(*arcs, bounds, *columns, skips, gaps, is_end, stamps, np.empty(len(gaps) + 1, np.float32), best)
        return best

    @cached_property
    def rests(self) -> NDArray[np.float32]:
        """By state and frame, the best score from there to the end."""
        return self._swept(self.graph.arcs, [FINAL], self._table[0], self.frames.gaps)

    @property
    def best_score(self) -> float:
        return float(self.rests[self.graph.starts, 0].max())

    @cached_property
    def _beginnings(self) -> NDArray[np.float32]:
        """And from the start to there."""
        spans, count, last = self._table[0], len(self.frames.gaps), len(self.rests) - 1
        mirrored = spans._replace(firsts=count - spans.ends, ends=count - spans.firsts)
        starts = [last - start for start in self.graph.starts]
        return self._swept(self.graph.backwards, starts, mirrored, self.frames.gaps[::-1].copy())[::-1, ::-1]

    def around(self, hole: Hole) -> tuple[NDArray[np.float32], NDArray[np.float32]]:
        """By frame, the best score of what comes before the hole in any sentence, and of what comes after it."""
        graph = self.graph
        arcs = np.flatnonzero(graph.arcs.units == len(graph.words.numbers) + graph.holes.index(hole))
        return self._beginnings[graph.sources[arcs]].max(axis=0), self.rests[graph.arcs.targets[arcs]].max(axis=0)

    def sentences(
        self,
        count: int = COUNT,
        valid: Callable[[Sentence], bool] = lambda _: True,
        starts: Sequence[int] | None = None,
    ) -> list[Sentence]:
        """Best first: the best wording of each meaning, if it is `valid` and its values suit its intent."""
        graph, rests, (spans, bounds, skips), last = self.graph, self.rests, self._table, len(self.frames.gaps)
        found: list[Sentence] = []
        moves, hopes = np.empty((_MOST_BRANCHES, 2), np.int32), np.empty(_MOST_BRANCHES, np.float64)
        fixed = *graph.arcs, bounds, spans.firsts, spans.ends, spans.scores, skips, self._passed, rests, moves, hopes
        # A node's moves wait in the queue one at a time. Of equal hopes the newest goes first.
        queue: list[tuple[float, int, _Node, tuple[float, list[int]], Iterator[Any]]] = []
        ages, seen = itertools.count(0, -1), set()

        def wait(node: _Node, others: Iterator[Any]) -> None:
            if move := next(others, None):
                heapq.heappush(queue, (-round(move[0], 2), next(ages), node, move, others))

        def reach(node: _Node) -> None:
            key = node.state, node.frame, node.meaning
            if key not in seen:
                seen.add(key)
                size = _moves(*fixed, node.state, node.frame, node.score, bar)
                wait(node, iter(sorted(zip(hopes[:size].tolist(), moves[:size].tolist(), strict=True), reverse=True)))

        begun = np.array(graph.starts if starts is None else starts, np.int64)
        bar = max(float(rests[begun, 0].max(initial=-np.inf)) - _FIRST_BEAM, -1e9)
        for start in begun[rests[begun, 0] >= bar].tolist():
            wait(_Node(start, 0, 0.0, 0, 0, None, ()), iter([(rests.item(start, 0), None)]))
        for step in range(_MOST_STEPS):
            if not queue or len(found) == count or -queue[0][0] < bar:
                break
            if step % 256 == 0:
                self._check_cancelled()
            _, _, node, (hope, move), others = heapq.heappop(queue)
            wait(node, others)
            if move is None:
                reach(node)
            elif move != [_ASIDE, -1]:
                if following := self._after(node, *move):
                    reach(following)
            elif (node.meaning,) not in seen:
                seen.add((node.meaning,))  # type: ignore[arg-type]
                ending = Said(None, last, last, 0.0, hope - node.score)
                if valid(sentence := Sentence(hope, _unwound((ending, node.way)))):
                    found.append(sentence)
                    bar = max(bar, hope - BEAM)
        return found

    def _after(self, node: "_Node", arc: int, span: int) -> "_Node | None":
        state, frame, score, meaning, depth, intent, way = node
        graph, label = self.graph, None
        if arc != _ASIDE:
            state, label = graph.arcs.targets.item(arc), graph.labels[arc]
        if span >= 0:
            spans = self._table[0]
            number, first, end = spans.ways.item(span), spans.firsts.item(span), spans.ends.item(span)
            fit, gain = spans.fits.item(span), spans.scores.item(span)
            if not isinstance(label, Hole):
                label, phones = graph.words.sounds[number]
            elif fillings := self._offers[label].fillings:
                label, phones = fillings[number], fillings[number].phones
                if intent and not any(intent.allows(entry.fields) for entry in label.entries):
                    return None
            else:
                phones = bytes(number)
            gap = self._passed.item(first) - self._passed.item(frame)
            frame, score, way = end, score + gap + gain, (Said(label, first, end, fit, gap, phones), way)
            if isinstance(label, Filled | Hole) or (depth and arc != _ASIDE):
                meaning = hash((meaning, label))
            elif isinstance(label, str) and intent and intent.name in graph.verbatim and gist(label):
                meaning = hash((meaning, gist(label)))
        elif isinstance(label, Cost):
            score -= label.nats
        elif isinstance(label, Intent | Open | Close):
            if isinstance(label, Close) and label.fields and intent and not intent.allows(dict(label.fields)):
                return None
            intent = label if isinstance(label, Intent) else intent
            depth += isinstance(label, Open) - isinstance(label, Close)
            meaning, way = hash((meaning, label)), (Said(label, frame, frame, 0.0), way)
        return _Node(state, frame, score, meaning, depth, intent, way)


class _Node(NamedTuple):
    state: int
    frame: int
    score: float
    meaning: int  # a hash of the intent and the slots so far
    depth: int  # in slots
    intent: Intent | None
    way: tuple  # the last thing said, and the way to it


def gist(word: str) -> str:
    """What a word adds to a sentence that is taken word for word."""
    return "" if word in _SLIGHT_WORDS else word.lower().replace("'", "").removesuffix("s")


def _unwound(way: tuple) -> tuple[Said, ...]:
    backwards = []
    while way:
        said, way = way
        backwards.append(said)
    return tuple(backwards[::-1])


def _require_within(work: int, limit: int) -> None:
    if work > limit:
        raise AudioError("the speech is too long for so large a grammar; give one sentence at a time")


@kernel
def _sweep(
    first_arcs: NDArray[np.int32],
    targets: NDArray[np.int32],
    units: NDArray[np.int32],
    weights: NDArray[np.float32],
    bounds: Matrix[np.int32],
    firsts: NDArray[np.int32],
    ends: NDArray[np.int32],
    scores: NDArray[np.float32],
    skips: NDArray[np.int32],
    gaps: NDArray[np.float32],
    is_end: NDArray[np.bool_],
    stamps: Matrix[np.int64],
    row: NDArray[np.float32],
    best: Matrix[np.float32],
) -> None:
    """Fills `best`. Only a loop leads to a higher state, so without one each state is worked out once.

    `stamps` has the time at which each state last gained, 0 if it has no way to the end, and when it was worked out.
    """
    last, time, again, never, crossings = len(gaps), 0, True, np.float32(-np.inf), 0
    for state in range(len(best)):
        for frame in range(last + 1):
            best[state, frame] = never
    while again and crossings < 4 * _MOST_CROSSINGS:
        again = False
        for state in range(len(best)):
            due = is_end[state] and stamps[1, state] == 0
            for arc in range(first_arcs[state], first_arcs[state + 1]):
                due |= stamps[0, targets[arc]] > stamps[1, state]
            if not due:
                continue
            for frame in range(last + 1):
                row[frame] = never
            spoken = is_end[state]
            if spoken:
                row[last] = 0
            for arc in range(first_arcs[state], first_arcs[state + 1]):
                target, unit, weight = np.uint32(targets[arc]), units[arc], weights[arc]
                if stamps[0, target] == 0:
                    continue
                if unit == _SILENT:
                    for frame in range(last + 1):
                        row[frame] = max(row[frame], best[target, frame] + weight)
                    crossings += last
                    continue
                spoken, crossings = True, crossings + bounds[unit, 1] - bounds[unit, 0]
                for span in range(np.uint32(bounds[unit, 0]), np.uint32(bounds[unit, 1])):
                    first = np.uint32(firsts[span])
                    row[first] = max(row[first], scores[span] + best[target, np.uint32(ends[span])])
            skip = 0
            for frame in range(last - 1 if spoken else -1, -1, -1):
                score = max(row[frame], row[frame + 1] + gaps[frame])
                while skip < len(skips) and firsts[skips[skip]] == frame:
                    score, skip = max(score, scores[skips[skip]] + row[ends[skips[skip]]]), skip + 1
                row[frame] = score
            gained = False
            for frame in range(last + 1):
                gained |= row[frame] > best[state, frame]
                best[state, frame] = row[frame]
            stamps[1, state], time = time + 1, time + 2
            if gained:
                stamps[0, state], again = time, True


@kernel
def _moves(
    first_arcs: NDArray[np.int32],
    targets: NDArray[np.int32],
    units: NDArray[np.int32],
    weights: NDArray[np.float32],
    bounds: Matrix[np.int32],
    firsts: NDArray[np.int32],
    ends: NDArray[np.int32],
    scores: NDArray[np.float32],
    skips: NDArray[np.int32],
    passed: NDArray[np.float64],
    rests: Matrix[np.float32],
    moves: Matrix[np.int32],
    hopes: NDArray[np.float64],
    state: int,
    frame: int,
    score: float,
    bar: float,
) -> int:
    """The best few moves from there, as an arc and a span or -1, with the best score of a sentence that takes each.

    A move with neither ends the sentence.
    """
    count, spoken = 0, state == FINAL
    for place in range(first_arcs[state], first_arcs[state + 1] + 2):
        arc, target, low, high = _ASIDE, state, -1, -1
        if place < first_arcs[state + 1]:
            arc, target, high = place, targets[place], 0
            if units[arc] != _SILENT:
                low, high, spoken = bounds[units[arc], 0], bounds[units[arc], 1], True
        elif place == first_arcs[state + 1]:
            low, high = 0, len(skips) if spoken else 0
        elif state == FINAL:
            high = 0
        for number in range(low, high):
            span = skips[number] if arc == _ASIDE and number >= 0 else number
            if span < 0:
                hope = score + (passed[-1] - passed[frame] if arc == _ASIDE else weights[arc] + rests[target, frame])
            elif firsts[span] >= frame:
                hope = score + passed[firsts[span]] - passed[frame] + scores[span] + rests[target, ends[span]]
            else:
                continue
            if hope < bar:
                continue
            slot = count
            if count < len(hopes):
                count += 1
            else:
                slot = 0
                for other in range(count):
                    slot = other if hopes[other] < hopes[slot] else slot
                bar = hopes[slot]
                if hope <= bar:
                    continue
            moves[slot, 0], moves[slot, 1], hopes[slot] = arc, span, hope
    return count
