"""Filling a chart's catalogue slots from the index.

A slot with few entries is offered them all. Any other is first left open, as any phones, and the stretches that the
grammar's words leave to it are searched like lone entries. What is found may then stand anywhere, so a name need not
end where the search did, and the whole sentence chooses among the entries. Where no whole entry fits the
likeliest stretches well, parts of names and other wordings are offered too.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from phonodex.features.grammars import factors
from phonodex.features.grammars.chart import Chart, Offer
from phonodex.features.grammars.meaning import Value, field_of, slot_choices, wanted
from phonodex.features.grammars.offers import Around, Found, offer_of
from phonodex.features.grammars.rewordings import reworded
from phonodex.features.grammars.spotting import phone_bonus
from phonodex.features.grammars.syntax.automaton import Automaton
from phonodex.features.grammars.syntax.expressions import Hole
from phonodex.index.retrieval.ranking import WEIGHT_RANGE
from phonodex.index.store.field_cases import folded
from phonodex.index.store.snapshot import Selection, Snapshot
from phonodex.phonetic_pass.scores import Run, Scores, best_phones
from phonodex.search.clock import Clock
from phonodex.search.glossary import Glossary
from phonodex.search.options import MAX_FILTER_VALUES, Options
from phonodex.search.propose import SHORTLIST, search
from phonodex.search.vocabulary import Vocabulary, check_filter
from phonodex.second_pass.factors import BY_PHONES
from phonodex.second_pass.rescore import Candidate

# These bound a request's time.
_MOST_HOLES = 8  # in a round
_MOST_ROUNDS = 3
_MOST_SEGMENTS = 8  # for a hole
_MOST_SEARCHES = 24  # in a round
_SEGMENT_BEAM = 45.0
_HOPE_BEAM = 12.0
_MOST_LEADS = 12  # sentences whose values filter the search for a slot that depends on them
_MOST_REWORDED = 3  # stretches of a hole
_REWORDED_BEAM = 12.0  # behind the best sentence
_FITS_WELL = -4.0  # a whole entry that scores so leaves no other stretch to be reworded
_SHORTLIST_OF_MANY = 100  # for a slot that is searched at several stretches

Where = tuple[tuple[str, tuple[str, ...]], ...]
Segment = tuple[int, int]  # of the free phones: the first, and the one after the last


class SlotFiller:
    """For one request, on one snapshot."""

    def __init__(
        self, snapshot: Snapshot, automaton: Automaton, scores: Scores, options: Options, clock: Clock
    ) -> None:
        self._snapshot, self._automaton, self._scores, self._clock = snapshot, automaton, scores, clock
        self._options, self._runs = replace(options, top=1), best_phones(scores)
        self._vocabularies: dict[tuple[Where, bool], Vocabulary] = {}
        self._found: dict[tuple[Vocabulary, Segment], list[Found]] = {}
        self._wholes: dict[tuple[Vocabulary, Segment], list[Candidate]] = {}
        self._filled: list[tuple[float, Segment]] = []  # in this round, with the scores of their sentences
        self._has_domains = any("domain" in intent.requires for intent in automaton.intents)

    def fill(self, chart: Chart) -> None:
        """A slot that another depends on is settled in a round before it, so that its values can filter the search."""
        waiting = [hole for hole in chart.graph.holes if not hole.free]
        check_filter(self._snapshot, self._options, self._clock.check_cancelled)
        if not self._options.extra:
            own = [hole for hole in waiting if not hole.implied_at]
            names = [name for hole in own for name in (*dict(hole.where), *(link.field for link in hole.links))]
            self._snapshot.check_fields(dict.fromkeys(names), self._clock.check_cancelled)
        for hole in waiting[:_MOST_HOLES]:
            if not self._takes_parts(hole) and self._is_small(vocabulary := self._vocabulary(hole)):
                every = self._search(vocabulary, (0, len(self._runs)))
                chart.offer(hole, offer_of(chart, hole, every, None, self._options.boost))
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
        segments = {hole: _segments(chart.frames.runs, arounds[hole]) for hole in holes}
        hopeful = sorted((hole for hole in holes if segments[hole]), key=lambda hole: -segments[hole][0][0])
        hopeful = hopeful[:_MOST_HOLES]
        leads = chart.sentences(_MOST_LEADS) if any(hole.links for hole in hopeful) else []
        known = [
            [value for values in slot_choices(one.labels) for value in values]
            + [Value(name, value, value, {}) for name, value in one.intent.slots.items()]
            for one in leads
        ]
        self._clock.lap("second_pass")
        ways: dict[Hole, list[Found]] = {hole: [] for hole in holes}
        self._filled = []
        for hole in hopeful:
            chosen = segments[hole][: _MOST_SEARCHES // len(hopeful)]
            likely = [segment for score, segment in segments[hole] if score > chart.best_score - _REWORDED_BEAM]
            for where in _filters(hole, [values for values in known if any(one.source == hole for one in values)]):
                vocabulary = self._vocabulary(hole, where)
                ways[hole] += self._search_along(vocabulary, chosen)
                ways[hole] += self._reworded(vocabulary, likely[:_MOST_REWORDED]) if self._takes_parts(hole) else []
        return {hole: offer_of(chart, hole, ways[hole], arounds[hole], self._options.boost) for hole in holes}

    def _takes_parts(self, hole: Hole) -> bool:
        """Home Assistant's devices, areas and floors go by their whole names, as they do there."""
        is_home = self._has_domains or any(one.implied_at and one.where for one in self._automaton.catalogue_slots)
        return not self._options.whole and not (hole.implied_at and is_home)

    def _reworded(self, vocabulary: Vocabulary, segments: Sequence[Segment]) -> list[Found]:
        glossary, ways = Glossary(vocabulary, self._options), []
        for segment in segments:
            self._search(vocabulary, segment)
            wholes = self._wholes[vocabulary, segment]
            if wholes and wholes[0].phone_score > _FITS_WELL:
                break
            found = reworded(_part(self._scores, self._runs, segment), glossary, self._clock)
            ways += [Found(one.phones, one.log_weight, one.cost, vocabulary, one) for one in found]
        return ways

    def _is_small(self, vocabulary: Vocabulary) -> bool:
        """Whether any search shortlists every entry. Rules add ways only where the speech asks for them."""
        whole = vocabulary.selection.numbers is not None or not vocabulary.selection.size
        return whole and vocabulary.selection.size <= (self._options.shortlist or SHORTLIST) and not self._options.rules

    def _search_along(self, vocabulary: Vocabulary, segments: Sequence[tuple[float, Segment]]) -> list[Found]:
        """A stretch is passed over if no entry could bring it near one that overlaps it and is well filled."""
        segments, ways = segments[:1] if self._is_small(vocabulary) else segments, []
        for score, (first, end) in segments:
            hope = score + (factors.OPEN_PHONE_COST + phone_bonus()) * (end - first)
            if all(hope > best - _HOPE_BEAM for best, other in self._filled if other[0] < end and first < other[1]):
                ways += self._search(vocabulary, (first, end), is_one_of_many=len(segments) > 1)
                for best in self._wholes[vocabulary, (first, end)][:1]:
                    if best.phone_score > -factors.OPEN_PHONE_COST * (end - first):
                        self._filled.append((hope + best.phone_score, (first, end)))
        return ways

    def _search(self, vocabulary: Vocabulary, segment: Segment, *, is_one_of_many: bool = False) -> list[Found]:
        if (vocabulary, segment) not in self._found:
            options = self._options
            if is_one_of_many:
                options = replace(options, shortlist=options.shortlist or _SHORTLIST_OF_MANY)
            found = search(_part(self._scores, self._runs, segment), vocabulary, BY_PHONES, options, self._clock)
            # The candidates have what rules and enrolment make of an entry. The shortlist may fit another stretch.
            ways = [Found(one.phones, one.log_weight, one.cost, vocabulary, one) for one in found.candidates]
            rows, settled = found.shortlist, {one.phones for one in found.candidates if one.entry.pronunciations}
            log_weights = np.maximum(rows.log_weights, vocabulary.top_log_weight - WEIGHT_RANGE).tolist()
            columns = rows.strings(range(len(log_weights))), log_weights, rows.costs.tolist(), rows.owners.tolist()
            ways += [
                Found(phones, log_weight, cost, vocabulary, owner)
                for phones, log_weight, cost, owner in zip(*columns, strict=True)
                if phones not in settled
            ]
            self._found[vocabulary, segment], self._wholes[vocabulary, segment] = ways, found.candidates
        return self._found[vocabulary, segment]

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
                both = [one for one in asked.get(folded(name), values) if folded(one) in own]
                asked[folded(name)] = both[:MAX_FILTER_VALUES]
            vocabulary = Vocabulary(
                self._snapshot, replace(self._options, where=asked, extra=extra), self._clock.check_cancelled
            )
            taken = [self._snapshot.select(dict(other), self._clock.check_cancelled) for other in others]
            vocabulary.selection = _without(vocabulary.selection, taken, self._snapshot.totals.next_number)
            vocabulary.size = max(1, vocabulary.selection.size + len(extra))
            self._vocabularies[where, is_device] = vocabulary
        return self._vocabularies[where, is_device]

    def _other_slots(self) -> list[Where]:
        """The filters of entries that Home Assistant's {name} never is: areas, floors and such things as tracks."""
        wheres = (hole.where for hole in self._automaton.catalogue_slots if hole.implied_at or self._has_domains)
        kinds = [where for where in dict.fromkeys(wheres) if where and dict(where).keys() <= {"type", "kind"}]
        return kinds[:_MOST_HOLES]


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


def _segments(runs: Sequence[Run], around: Around) -> list[tuple[float, Segment]]:
    """Where the hole may lie, best first: between places at which the words around it fit better than next to them."""
    before, after = around[0][[run.first_frame for run in runs]], around[1][[sum(run[1:]) for run in runs]]
    passed = factors.OPEN_PHONE_COST * np.arange(len(runs))
    sides = before + passed, after - passed
    firsts, lasts = (np.flatnonzero(side >= _higher_neighbour(side) - 0.01) for side in sides)
    scores = np.where(firsts[:, None] <= lasts, sides[0][firsts, None] + sides[1][lasts], -np.inf)
    chosen: list[tuple[float, Segment]] = []
    bar = scores.max(initial=-np.inf) - _SEGMENT_BEAM
    while len(chosen) < _MOST_SEGMENTS and scores.max(initial=-np.inf) > bar:
        row, column = np.unravel_index(scores.argmax(), scores.shape)
        first, last = int(firsts[row]), int(lasts[column])
        chosen.append((float(scores[row, column]), (first, last + 1)))
        # A search also finds what is a phone or two longer or shorter.
        scores[np.abs(firsts - first)[:, None] + np.abs(lasts - last) <= 1 + (last - first > 6)] = -np.inf
    return chosen


def _higher_neighbour(scores: NDArray) -> NDArray:
    padded = np.pad(scores, 1, constant_values=-np.inf)
    return np.maximum(padded[:-2], padded[2:])


def _part(scores: Scores, runs: Sequence[Run], segment: Segment) -> Scores:
    """The frames of those phones. One more phone at each end is as likely as not: a word may have taken it."""
    first, end = segment
    begin = _end_of(runs[first - 2]) if first >= 2 else 0
    stop = runs[end + 1].first_frame if end + 1 < len(runs) else len(scores)
    part = scores[begin:stop].copy()
    for run in (*runs[max(first - 1, 0) : first], *runs[end : end + 1]):
        frames = part[run.first_frame - begin : _end_of(run) - begin]
        frames[:, 0] = frames.max(axis=1)
    return part


def _end_of(run: Run) -> int:
    return run.first_frame + run.frames
