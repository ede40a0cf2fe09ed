"""Filling a chart's catalogue slots from the index.

A slot with few entries is offered them all. Any other is first left open, as any phones, and the stretches that the
grammar's words leave to it are searched like lone entries. What is found may then stand anywhere, so a name need not
end where the search did, and the whole sentence chooses among the entries.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from phonodex.features.grammars import factors
from phonodex.features.grammars.chart import Chart, Offer
from phonodex.features.grammars.meaning import Value, field_of, slot_choices, wanted
from phonodex.features.grammars.sentences import Filled, length_gain
from phonodex.features.grammars.spotting import Spotter
from phonodex.features.grammars.syntax.automaton import Automaton
from phonodex.features.grammars.syntax.expressions import Hole
from phonodex.index.retrieval.ranking import WEIGHT_RANGE
from phonodex.index.store.field_cases import folded
from phonodex.index.store.snapshot import Selection, Snapshot
from phonodex.phonetic_pass.scores import Run, Scores, best_phones
from phonodex.search.clock import Clock
from phonodex.search.main_path import SHORTLIST, search
from phonodex.search.options import MAX_FILTER_VALUES, Options
from phonodex.search.vocabulary import Vocabulary, check_filter
from phonodex.second_pass.factors import BY_PHONES
from phonodex.second_pass.rescore import Candidate
from phonodex.second_pass.verifier.verdicts import spellings

# These bound a request's time.
_MOST_HOLES = 8  # in a round
_MOST_ROUNDS = 3
_MOST_STRETCHES = 8  # for a hole
_MOST_SEARCHES = 24  # in a round
_STRETCH_BEAM = 45.0
_MOST_LEADS = 12  # sentences whose values filter the search for a slot that depends on them
_MOST_SOUNDS = 40  # offered to a hole
_SOUND_BEAM = 30.0
_SHORTLIST_OF_MANY = 100  # for a slot that is searched at several stretches

Where = tuple[tuple[str, tuple[str, ...]], ...]
Stretch = tuple[int, int]  # of the free phones: the first, and the one after the last
Around = tuple[NDArray[np.float32], NDArray[np.float32]]


class _Way(NamedTuple):
    """One pronunciation of an entry that a search came upon."""

    phones: bytes
    log_weight: float
    cost: float
    vocabulary: Vocabulary
    source: Candidate | int  # or the number of an entry that has not been read yet

    @property
    def prior(self) -> float:
        top = max(self.vocabulary.top_log_weight, math.log(self.vocabulary.size))
        return (BY_PHONES.log_weight * (self.log_weight - top) + BY_PHONES.cost * self.cost) / BY_PHONES.phones

    def read(self) -> Candidate:
        if isinstance(self.source, Candidate):
            return self.source
        entry, spoken = self.vocabulary.record(self.source)
        words = next((way.words for way in spoken if way.phones == self.phones), "")
        return Candidate(entry, self.phones, words, 0.0, self.log_weight, self.cost, 0.0)


class SlotFiller:
    """For one request, on one snapshot."""

    def __init__(
        self, snapshot: Snapshot, automaton: Automaton, scores: Scores, options: Options, clock: Clock
    ) -> None:
        self._snapshot, self._automaton, self._scores, self._clock = snapshot, automaton, scores, clock
        self._options, self._runs = replace(options, top=1), best_phones(scores)
        self._vocabularies: dict[tuple[Where, bool], Vocabulary] = {}
        self._found: dict[tuple[Vocabulary, Stretch], list[_Way]] = {}

    def fill(self, chart: Chart) -> None:
        """A slot that another depends on is settled in a round before it, so that its values can filter the search."""
        waiting = [hole for hole in chart.graph.holes if not hole.free]
        check_filter(self._snapshot, self._options, self._clock.go_on)
        if not self._options.extra:
            names = (one[0] for hole in waiting if not hole.implied_at for one in (*hole.where, *hole.links))
            self._snapshot.check_fields(dict.fromkeys(names), self._clock.go_on)
        for hole in waiting[:_MOST_HOLES]:
            if self._is_small(vocabulary := self._vocabulary(hole)):
                chart.offer(hole, _offer(chart, hole, self._search(vocabulary, [(0, len(self._runs))]), None))
                waiting.remove(hole)
        for rounds_left in reversed(range(_MOST_ROUNDS)):
            unfilled = {hole.name for hole in waiting}
            ready = [hole for hole in waiting if all(link.slot not in unfilled - {hole.name} for link in hole.links)]
            ready = ready if ready and rounds_left else waiting
            waiting = [hole for hole in waiting if hole not in ready]
            for hole, offer in self._offers(chart, ready).items():
                chart.offer(hole, offer)

    def _offers(self, chart: Chart, holes: Sequence[Hole]) -> dict[Hole, Offer]:
        arounds = {hole: chart.around(hole) for hole in holes}
        stretches = {hole: _stretches(chart.frames.runs, arounds[hole]) for hole in holes}
        hopeful = sorted((hole for hole in holes if stretches[hole]), key=lambda hole: -stretches[hole][0][0])
        hopeful = hopeful[:_MOST_HOLES]
        leads = chart.sentences(_MOST_LEADS) if any(hole.links for hole in hopeful) else []
        known = [
            [value for values in slot_choices(one.labels) for value in values]
            + [Value(name, value, value, {}) for name, value in one.intent.slots.items()]
            for one in leads
        ]
        self._clock.lap("second_pass")
        ways: dict[Hole, list[_Way]] = {hole: [] for hole in holes}
        for hole in hopeful:
            chosen = [stretch for _, stretch in stretches[hole][: _MOST_SEARCHES // len(hopeful)]]
            for where in _filters(hole, [values for values in known if any(one.source == hole for one in values)]):
                ways[hole] += self._search(self._vocabulary(hole, where), chosen)
        return {hole: _offer(chart, hole, ways[hole], arounds[hole]) for hole in holes}

    def _is_small(self, vocabulary: Vocabulary) -> bool:
        """Whether any search shortlists every entry. Rules add ways only where the speech asks for them."""
        whole = vocabulary.selection.numbers is not None or not vocabulary.selection.size
        return whole and vocabulary.selection.size <= (self._options.shortlist or SHORTLIST) and not self._options.rules

    def _search(self, vocabulary: Vocabulary, stretches: Sequence[Stretch]) -> list[_Way]:
        options = self._options
        if self._is_small(vocabulary):
            stretches = stretches[:1]
        elif stretches[1:]:
            options = replace(options, shortlist=options.shortlist or _SHORTLIST_OF_MANY)
        for stretch in stretches:
            if (vocabulary, stretch) not in self._found:
                found = search(_part(self._scores, self._runs, stretch), vocabulary, BY_PHONES, options, self._clock)
                # The candidates have what rules and enrolment make of an entry. The shortlist may fit another stretch.
                ways = [_Way(one.phones, one.log_weight, one.cost, vocabulary, one) for one in found.candidates]
                rows, settled = found.shortlist, {one.phones for one in found.candidates if one.entry.pronunciations}
                log_weights = np.maximum(rows.log_weights, vocabulary.top_log_weight - WEIGHT_RANGE).tolist()
                columns = rows.strings(range(len(log_weights))), log_weights, rows.costs.tolist(), rows.owners.tolist()
                ways += [
                    _Way(phones, log_weight, cost, vocabulary, owner)
                    for phones, log_weight, cost, owner in zip(*columns, strict=True)
                    if phones not in settled
                ]
                self._found[vocabulary, stretch] = ways
        return [way for stretch in stretches for way in self._found[vocabulary, stretch]]

    def _vocabulary(self, hole: Hole, linked: Where = ()) -> Vocabulary:
        where, is_device = hole.where + linked, bool(hole.implied_at and not hole.where)
        if (where, is_device) not in self._vocabularies:
            # The request's own entries pass its filter, but a street is still no city.
            others = self._other_slots() if is_device else []
            extra = [
                entry
                for entry in self._options.extra
                if _passes(entry.fields, where) and not any(_passes(entry.fields, other) for other in others)
            ]
            given = self._options.where.items()
            asked = {folded(name): [one] if isinstance(one, str) else list(one) for name, one in given}
            for name, values in where:
                own = set(map(folded, values))
                asked[folded(name)] = [one for one in asked.get(folded(name), values) if folded(one) in own][
                    :MAX_FILTER_VALUES
                ]
            vocabulary = Vocabulary(self._snapshot, replace(self._options, where=asked, extra=extra), self._clock.go_on)
            taken = [self._snapshot.select(dict(other), self._clock.go_on) for other in others]
            vocabulary.selection = _without(vocabulary.selection, taken, self._snapshot.totals.next_number)
            vocabulary.size = max(1, vocabulary.selection.size + len(extra))
            self._vocabularies[where, is_device] = vocabulary
        return self._vocabularies[where, is_device]

    def _other_slots(self) -> list[Where]:
        """The filters of entries that Home Assistant's {name} never is: areas, floors and such things as tracks."""
        has_domains = any("domain" in intent.requires for intent in self._automaton.intents)
        wheres = (hole.where for hole in self._automaton.catalogue_slots if hole.implied_at or has_domains)
        return [where for where in dict.fromkeys(wheres) if where and dict(where).keys() <= {"type", "kind"}][
            :_MOST_HOLES
        ]


def _passes(fields: dict[str, str], where: Where) -> bool:
    return all(field_of(fields, name) in set(map(folded, values)) for name, values in where)


def _without(selection: Selection, others: Sequence[Selection], count: int) -> Selection:
    """Of entries numbered under `count`. A small one lists its entries."""
    if not any(other.size for other in others) and (selection.numbers is not None or count > 10 * SHORTLIST):
        return selection
    bits = selection.bits if selection.wanted else ~selection.bits
    for other in others:
        bits = bits & ~other.bits
    numbers = np.flatnonzero(np.unpackbits(bits, count=count, bitorder="little"))
    return Selection(bits, True, len(numbers), numbers)


def _filters(hole: Hole, sentences: Sequence[Sequence[Value]]) -> list[Where]:
    """What the values of the other slots in these sentences ask of its entries."""
    asked: dict[tuple[str, ...], defaultdict[str, dict[str, None]]] = {}
    for values in sentences:
        pairs = [(link, one) for link in hole.links for one in values if one.name == link.slot]
        pairs = [(link, one) for link, one in pairs if not isinstance(one.source, Hole)]
        fields = asked.setdefault(tuple(dict.fromkeys(link.field for link, _ in pairs)), defaultdict(dict))
        for link, one in pairs:
            fields[link.field] |= dict.fromkeys(wanted(link, one))
    filters = [tuple((name, tuple(values)) for name, values in fields.items()) for fields in asked.values()][:2]
    return list(dict.fromkeys([*filters, *([()] if hole.implied_at or not filters else [])]))


def _stretches(runs: Sequence[Run], around: Around) -> list[tuple[float, Stretch]]:
    """Where the hole may lie, best first: between places at which the words around it fit better than next to them."""
    before, after = around[0][[run.first_frame for run in runs]], around[1][[sum(run[1:]) for run in runs]]
    passed = factors.OPEN_PHONE_COST * np.arange(len(runs))
    sides = before + passed, after - passed
    firsts, lasts = (np.flatnonzero(side >= _higher_neighbour(side) - 0.01) for side in sides)
    scores = np.where(firsts[:, None] <= lasts, sides[0][firsts, None] + sides[1][lasts], -np.inf)
    chosen: list[tuple[float, Stretch]] = []
    bar = scores.max(initial=-np.inf) - _STRETCH_BEAM
    while len(chosen) < _MOST_STRETCHES and scores.max(initial=-np.inf) > bar:
        row, column = np.unravel_index(scores.argmax(), scores.shape)
        first, last = int(firsts[row]), int(lasts[column])
        chosen.append((float(scores[row, column]), (first, last + 1)))
        # A search also finds what is a phone or two longer or shorter.
        scores[np.abs(firsts - first)[:, None] + np.abs(lasts - last) <= 1 + (last - first > 6)] = -np.inf
    return chosen


def _higher_neighbour(scores: NDArray) -> NDArray:
    padded = np.pad(scores, 1, constant_values=-np.inf)
    return np.maximum(padded[:-2], padded[2:])


def _offer(chart: Chart, hole: Hole, ways: Sequence[_Way], around: Around | None) -> Offer:
    """The sounds that fit best. Only their entries are read."""
    by_sound: defaultdict[bytes, list[_Way]] = defaultdict(list)
    for way in ways:
        by_sound[way.phones].append(way)
    sounds = list(by_sound)
    priors = [max(way.prior for way in same) for same in by_sound.values()]
    gains = [prior + length_gain(phones, "") for phones, prior in zip(sounds, priors, strict=True)]
    spans = Spotter(list(zip(sounds, gains, strict=True))).spot(chart.frames)
    hopes = spans.scores if around is None else around[0][spans.firsts] + spans.scores + around[1][spans.ends]
    near = np.flatnonzero(hopes > hopes.max(initial=-np.inf) - (math.inf if around is None else _SOUND_BEAM))
    best = list(dict.fromkeys(spans.ways[near[np.argsort(-hopes[near], kind="stable")]].tolist()))[:_MOST_SOUNDS]
    places, more, fillings = np.full(len(sounds), -1, np.int32), np.zeros(len(sounds), np.float32), []
    for place, number in enumerate(best):
        same = by_sound[sounds[number]]
        unread = {way.source if isinstance(way.source, int) else way.source.entry.id: way for way in same}
        read = sorted(
            (way.read() for way in unread.values()), key=lambda one: (-one.log_weight, -one.entry.weight, one.cost)
        )
        entries = tuple({one.entry.id: one.entry for one in read}.values())
        choices = min(way.vocabulary.size for way in same)
        fillings.append(Filled(hole, entries, sounds[number], tuple(spellings(read[0])), priors[number], choices))
        places[number] = place
        more[number] = length_gain(sounds[number], read[0].words) - length_gain(sounds[number], "")
    spans = spans.where(near[places[spans.ways[near]] >= 0])
    return Offer(spans._replace(ways=places[spans.ways], scores=spans.scores + more[spans.ways]), fillings)


def _part(scores: Scores, runs: Sequence[Run], stretch: Stretch) -> Scores:
    """The frames of those phones. One more phone at each end is as likely as not: a word may have taken it."""
    first, end = stretch
    begin = _end_of(runs[first - 2]) if first >= 2 else 0
    stop = runs[end + 1].first_frame if end + 1 < len(runs) else len(scores)
    part = scores[begin:stop].copy()
    for run in (*runs[max(first - 1, 0) : first], *runs[end : end + 1]):
        frames = part[run.first_frame - begin : _end_of(run) - begin]
        frames[:, 0] = frames.max(axis=1)
    return part


def _end_of(run: Run) -> int:
    return run.first_frame + run.frames
