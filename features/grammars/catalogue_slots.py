"""Filling a sentence's catalogue slots from the index.

The first decode leaves such a slot open, as any phones. Its stretch of the speech is then searched like a lone
entry, and the sentence is decoded again with the best few entries in its place.
"""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from phonodex.features.grammars.frames import Frames
from phonodex.features.grammars.meaning import Value, slot_choices, wanted
from phonodex.features.grammars.ranking import phones_of
from phonodex.features.grammars.sentences import COUNT, Filled, Offer, Said, Sentence, Skipped, Words, phone_bonus
from phonodex.features.grammars.syntax.automaton import FINAL, Symbol
from phonodex.features.grammars.syntax.expressions import Hole
from phonodex.index.store.snapshot import Snapshot
from phonodex.phonetic_pass.hesitation import without_hesitation
from phonodex.phonetic_pass.scores import Run, Scores
from phonodex.search.clock import Clock
from phonodex.search.main_path import search
from phonodex.search.options import MAX_FILTER_VALUES, Options
from phonodex.search.vocabulary import Vocabulary
from phonodex.second_pass.factors import BY_PHONES
from phonodex.second_pass.rescore import Candidate, homophones_by_weight

# These bound a request's time.
BEAM = 14.0  # sentences further behind the best are not filled
MOST_SENTENCES = 16
MOST_SEARCHES = 48  # in one round, after which no further sentence is begun
_MOST_CUTS = 10  # places tried for the boundary between two slots
_MOST_LEADS = 8  # values tried for a slot that others depend on
_MOST_ROUNDS = 4
_SOUNDS_A_CUT = 12
_SHORTLIST_OF_MANY = 100  # for a slot that is searched at several cuts, or under several filters
_SHARED_PHONE_COST = 1.0

Where = tuple[tuple[str, tuple[str, ...]], ...]
Span = tuple[int, int]  # of the free phones: the first, and the one after the last


def _is_open(label: object) -> bool:
    return isinstance(label, Hole) and not label.free


class SlotFiller:
    """For one request, on one snapshot."""

    def __init__(self, snapshot: Snapshot, words: Words, frames: Frames, options: Options, clock: Clock) -> None:
        self._snapshot, self._words, self._frames, self._clock = snapshot, words, frames, clock
        self._options = replace(options, top=1)
        self._of_many = replace(self._options, shortlist=options.shortlist or _SHORTLIST_OF_MANY)
        self._vocabularies: dict[Where, Vocabulary] = {}
        self._found: dict[tuple[Where, Span], list[list[Candidate]]] = {}
        self._filled: dict[tuple[Hole, Where, bytes], Filled] = {}

    def fill(self, sentences: Sequence[Sentence]) -> list[Sentence]:
        """A slot that another depends on is settled in a round before it, so that its value can filter the search."""
        done: list[Sentence] = []
        for rounds_left in reversed(range(_MOST_ROUNDS)):
            done += [one for one in sentences if not any(_is_open(said.label) for said in one.said)]
            waiting = [one for one in sentences if any(_is_open(said.label) for said in one.said)]
            states: list[list[tuple[Symbol | Skipped | Offer, int]]] = [[]]
            starts: list[int] = []
            searched, led, best = len(self._found), False, -math.inf
            for sentence in waiting:
                if len(starts) == MOST_SENTENCES or len(self._found) - searched > MOST_SEARCHES:
                    break
                lead = _lead(sentence) if rounds_left else None
                if sentence.score > best - BEAM and all(chain := self._chain(sentence, lead)):
                    best, led = max(best, sentence.score), led or lead is not None
                    starts.append(len(states))
                    for number, arcs in enumerate(chain, 1):
                        following = len(states) + 1 if number < len(chain) else FINAL
                        states.append([(arc, following) for arc in arcs])
            if not starts:
                break
            network = self._words.network(states, starts, self._clock.go_on)
            sentences = network.decode(self._frames.emissions, _MOST_LEADS if led else COUNT)
            self._clock.lap("second_pass")
        else:
            done += sentences
        return done

    def _chain(self, sentence: Sentence, lead: int | None) -> list[list[Symbol | Skipped | Offer]]:
        """The choices at each place of the sentence. With a `lead`, every other slot's entries are one choice."""
        said, intent = sentence.said, sentence.intent
        known = [value for values in slot_choices(one.label for one in said) for value in values]
        known += [Value(name, value, value, {}) for name, value in intent.slots.items()]
        spans = dict(self._spans(said))
        chain: list[list[Symbol | Skipped | Offer]] = []
        for place, (label, *_) in enumerate(said):
            if isinstance(label, Filled):
                chain.append([*self._offers([label], said, place)])
            elif isinstance(label, Hole) and not label.free:
                fillings = self._fillings(label, _where(label, known), spans[place])
                allowed = [one for one in fillings if any(intent.allows(each.entry.fields) for each in one.candidates)]
                offers = self._offers(allowed, said, place)
                chain.append([one if lead in (None, place) else one._replace(label=label) for one in offers])
            else:
                chain.append([label])
        return chain

    def _offers(self, fillings: Sequence[Filled], said: Sequence[Said], place: int) -> Iterator[Offer]:
        """As in "call Leeds", a word and the entry next to it may share one sound."""
        before, after = (
            b"".join(phones_of(one.label, self._words) for one in side) for side in (said[:place], said[place + 1 :])
        )
        for filled in fillings:
            phones = filled.candidates[0].phones
            gain = filled.prior + phone_bonus() * len(phones)
            ways = [(phones, gain)]
            for shared, rest in ((before[-1:] == phones[:1], phones[1:]), (after[:1] == phones[-1:], phones[:-1])):
                if shared and rest:
                    ways.append((rest, gain - phone_bonus() - _SHARED_PHONE_COST))
            yield Offer(ways, filled)

    def _spans(self, said: Sequence[Said]) -> Iterator[tuple[int, list[Span]]]:
        """Where each open slot may lie: between the words around it, and beside another slot, up to any cut."""
        runs, starts = self._frames.runs, self._frames.starts
        places: list[int] = []
        first = 0
        for place, one in enumerate([*said, Said("", len(starts) - 1, len(starts) - 1, 0)]):
            if isinstance(one.label, Hole):
                places.append(place)
            elif one.first_frame >= 0:
                end = max(first, sum(run.first_frame < starts[one.first_frame] for run in runs))
                # Each span also tries one phone more at its ends, so every second cut is enough.
                cuts = range(first + 1, end, max(2, math.ceil((end - first) * (len(places) - 1) / _MOST_CUTS)))
                for own in places:
                    begins, ends = [first] if own == places[0] else cuts, [end] if own == places[-1] else cuts
                    yield own, [(a, b) for a, b in itertools.product(begins, ends) if a < b][:MOST_SEARCHES]
                places, first = [], sum(run.first_frame <= starts[one.last_frame] for run in runs)

    def _fillings(self, hole: Hole, where: Where, spans: list[Span]) -> list[Filled]:
        vocabulary = self._vocabulary(where)
        top = max(vocabulary.top_log_weight, math.log(vocabulary.size))
        options = self._of_many if spans[1:] or hole.links else self._options
        fillings: dict[Filled, None] = {}
        for span in spans:
            for same in self._search(where, span, options)[: _SOUNDS_A_CUT if spans[1:] else None]:
                best = max(same, key=lambda one: one.score)
                prior = (best.score - BY_PHONES.log_weight * top) / BY_PHONES.phones - best.phone_score
                new = Filled(hole, tuple(same), prior - phone_bonus() * len(best.phones), vocabulary.size)
                filled = self._filled.setdefault((hole, where, best.phones), new)
                if new.candidates[0].phone_score > filled.candidates[0].phone_score:
                    filled.candidates = new.candidates  # its own stretch of the speech, and not a neighbour's too
                fillings[filled] = None
        return list(fillings)

    def _search(self, where: Where, span: Span, options: Options) -> list[list[Candidate]]:
        """The best entries, grouped by their sound."""
        if (where, span) not in self._found:
            scores = _stretch(self._frames.scores, self._frames.runs, span)
            parts = [scores, *([scores[rest]] if (rest := without_hesitation(scores)) else [])]
            best: dict[str, Candidate] = {}
            for part in parts:
                for one in search(part, self._vocabulary(where), BY_PHONES, options, self._clock).candidates:
                    best[one.entry.id] = max(best.get(one.entry.id, one), one, key=lambda each: each.score)
            by_sound = itertools.groupby(homophones_by_weight(best.values()), lambda one: one.phones)
            self._found[where, span] = [list(same) for _, same in by_sound]
        return self._found[where, span]

    def _vocabulary(self, where: Where) -> Vocabulary:
        if where not in self._vocabularies:
            # The request's own entries pass its filter, but a street is still no city.
            extra = [one for one in self._options.extra if all(one.fields.get(k) in values for k, values in where)]
            asked = {name: [one] if isinstance(one, str) else list(one) for name, one in self._options.where.items()}
            for name, values in where:
                asked[name] = [one for one in asked.get(name, values) if one in values][:MAX_FILTER_VALUES]
            self._vocabularies[where] = Vocabulary(self._snapshot, replace(self._options, where=asked, extra=extra))
        return self._vocabularies[where]


def _lead(sentence: Sentence) -> int | None:
    """The place of an open slot that another open slot depends on; if there is one, of one that depends on none."""
    holes = {place: one.label for place, one in enumerate(sentence.said) if isinstance(one.label, Hole)}
    holes = {place: hole for place, hole in holes.items() if not hole.free}
    needed = {link.slot for hole in holes.values() for link in hole.links if link.slot != hole.name}
    leads = [place for place, hole in holes.items() if hole.name in needed]
    return min(leads, key=lambda place: any(link.slot in needed for link in holes[place].links), default=None)


def _where(hole: Hole, known: Sequence[Value]) -> Where:
    where = list(hole.where)
    for link in hole.links:
        if others := [value for value in known if value.name == link.slot and not isinstance(value.source, Hole)]:
            where.append((link.field, tuple(dict.fromkeys(one for other in others for one in wanted(link, other)))))
    return tuple(where)


def _stretch(scores: Scores, runs: Sequence[Run], span: Span) -> Scores:
    """The frames of those phones. One more phone at each end is as likely as not: a word may have taken it."""
    first, end = span
    begin = _end_of(runs[first - 2]) if first >= 2 else 0
    stop = runs[end + 1].first_frame if end + 1 < len(runs) else len(scores)
    part = scores[begin:stop].copy()
    for run in (*runs[max(first - 1, 0) : first], *runs[end : end + 1]):
        frames = part[run.first_frame - begin : _end_of(run) - begin]
        frames[:, 0] = frames.max(axis=1)
    return part


def _end_of(run: Run) -> int:
    return run.first_frame + run.frames
