"""Step 2, align: which frames of the utterance are which words of an entry. `surroundings` sees to the rest."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from heapq import nlargest
from operator import itemgetter
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from phonodex.lexicon.entry import Entry
from phonodex.lexicon.wordings.fitting import AS_LISTED, NICKNAME, TURN, Extent, Names, Wording, wording_of
from phonodex.lexicon.wordings.nicknames import forename_place, other_names
from phonodex.lexicon.wordings.rarity import UNLISTED, rarity
from phonodex.lexicon.wordings.terms import Phrase, drops_an_amount, in_alphabet, is_number
from phonodex.search.glossary import Glossary
from phonodex.search.likeness import likeness
from phonodex.search.propose import Proposal
from phonodex.search.steps import Step, steps_of
from phonodex.search.term_search import SHARED_FRAMES, is_a_reply, written_terms
from phonodex.search.utterance import Span, Utterance
from phonodex.search.variants import table
from phonodex.second_pass.emissions import emissions
from phonodex.second_pass.spotting import spot
from phonodex.second_pass.tree_scores import score_pronunciations

# Shares of the filler's cost, set by judgement. A term is taken to be said if it fits better than the words under it
# are worth, by their Kind. Each entry is also aligned as if the transcript said nothing, more leniently.
WORTH = 0.5
WORTH_BY_KIND = (0.2, 0.35, 0.45, WORTH)
_LENIENT_WORTH = 0.75
_MISSPELT = 0.75  # a likeness, from which the transcript is taken to have the term
_WRITTEN = 0.15  # the least that a term gains where the transcript has it
_GAP_BY_KIND, _GAP = (0.02, 0.2, 0.2, 0.2), 0.2  # what it costs to pass over a word between two terms
_BESIDE = 12.0  # nats of speech, at most, between a little word and its neighbour
# These bound the time.
_MOST_PHRASES = 8  # of one entry
_TOKENS_AN_ARC, _MOST_TOKENS = 3, 36
_IN_FIELD = 1000  # the place of a field's first term


class Alignment(NamedTuple):
    utterance: Utterance
    entry: Entry
    log_weight: float
    steps: tuple[Step, ...]
    wording: Wording = AS_LISTED
    numbers: Sequence[int] = ()  # of the entries known to hold the steps' terms. Empty if it was aligned as a whole.

    @property
    def words(self) -> str:
        return " ".join([step.words for step in self.steps])

    @property
    def phones(self) -> bytes:
        return b"".join([step.phones for step in self.steps])

    @property
    def fit(self) -> float:
        return sum([step.fit for step in self.steps])

    @property
    def span(self) -> Span:
        return self.steps[0].first, self.steps[-1].end


def as_wholes(utterance: Utterance, proposal: Proposal, glossary: Glossary) -> list[Alignment]:
    """Place each candidate where it fits best in its span."""
    (first, end), candidates = proposal
    if glossary.takes_parts:  # then such a reading is found as a part, beside the entry's other sizes
        candidates = [one for one in candidates if not drops_an_amount(one.entry, one.words, glossary.language)]
    if not candidates:
        return []
    rows = table(("", [(one.phones, 0.0)]) for one in candidates)
    worth = np.zeros(utterance.frames, np.float32)
    worth[first:end] = utterance.speech[first:end]
    window = np.array([max(0, first - 2 * SHARED_FRAMES), min(utterance.frames, end + 2 * SHARED_FRAMES)])
    spots = spot(utterance.emissions, worth, rows.phones, rows.lengths, 1, np.tile(window, (len(candidates), 1)))
    places = {row: rest for row, *rest in zip(*(column.tolist() for column in spots), strict=True)}
    plain = None
    if glossary.options.rules:
        plain = score_pronunciations(emissions(utterance.segment(first, end)), rows.phones, rows.lengths)
    found = []
    for row, one in enumerate(candidates):
        start, stop, gain = places.get(row, (first, end, one.phone_score + utterance.speech_in(first, end)))
        # A rule may have made it fit better than its listed phones do.
        credit = 0.0 if plain is None else max(0.0, one.phone_score - plain.item(row))
        fit = min(0.0, gain - utterance.speech_in(max(start, first), min(stop, end)) + credit)
        step = Step(one.words, one.phones, start, stop, fit, one.cost)
        found.append(Alignment(utterance, one.entry, one.log_weight, (step,)))
    return found


class _Arc(NamedTuple):
    """An arc offers a step for one place in an entry."""

    step: Step
    place: int
    is_content: bool
    bonus: float  # which is negative for a nickname
    needs: int = -1  # the place that must come just before, as a unit's number must


class _Token(NamedTuple):
    score: float
    used: int  # a bit for each place
    arcs: tuple[_Arc, ...]


class _Background:
    """This says what an entry gains by taking frames from the other words, and what it costs to pass over them."""

    def __init__(self, utterance: Utterance, worth: NDArray[np.float32]) -> None:
        self._utterance = utterance
        self._written = {span: term for term, span in written_terms(utterance)}
        self._worth = [0.0, *np.cumsum(worth).tolist()]
        self._gaps = [0.0, *np.cumsum(utterance.worth(_GAP_BY_KIND, _GAP)).tolist()]

    def gain(self, arc: _Arc) -> float:
        words, _, first, end, fit, cost = arc.step
        gain = fit - cost + self._worth[end] - self._worth[first]
        if (written := self._written.get((first, end))) and likeness(written, words) >= _MISSPELT:
            gain = max(gain, _WRITTEN * self._utterance.speech_in(first, end)) + 1
        return gain + arc.bonus

    def between(self, before: _Arc, after: _Arc) -> float | None:
        """Return what it costs to go from one arc to the next, or None if that cannot be."""
        one, other = before.step, after.step
        shared = one.end - other.first
        if shared > 0 and shared > min(SHARED_FRAMES, (one.end - one.first) // 2, (other.end - other.first) // 2):
            return None
        if after.needs >= 0 and before.place != after.needs:
            return None
        is_back = after.place < before.place < _IN_FIELD
        if not (before.is_content and after.is_content):
            # A title or a little word goes only where it belongs.
            is_in_name = before.place < after.place < _IN_FIELD
            if not is_in_name or self._utterance.speech_in(one.end, other.first) > _BESIDE:
                return None
        passed = self._worth[one.end] - self._worth[other.first] if shared > 0 else 0.0
        return TURN * is_back + max(passed, self._gaps[other.first] - self._gaps[one.end])


def by_terms(
    utterance: Utterance,
    numbers: Sequence[int],
    heard: Iterable[str],
    glossary: Glossary,
    check_cancelled: Callable[[], None],
) -> list[Alignment]:
    """Align each entry's terms, in any order, with those of its searched fields. `heard` may hold nicknames."""
    nicknames = frozenset([*heard, *(word.text for word in utterance.words)])
    offers = {number: list(_offers(glossary.names(number), nicknames, glossary)) for number in numbers}
    lenient = np.float32(1 if is_a_reply(utterance, glossary) else _LENIENT_WORTH) * utterance.speech
    wanted = {term for lists in offers.values() for offered in lists for term, _ in offered}
    worths = [utterance.worth(WORTH_BY_KIND, WORTH)] if utterance.words else []
    if not worths or utterance.typed is None or glossary.options.among:
        worths.append(lenient)
    steps = steps_of(utterance, sorted(wanted), worths, glossary, check_cancelled)
    backgrounds = [_Background(utterance, worth) for worth in worths]
    paths: dict[tuple[_Arc, ...], set[tuple[Step, ...]]] = {}
    found: dict[tuple[Step, ...], Alignment] = {}
    left_out = cache(glossary.left_out)
    for number, lists in offers.items():
        check_cancelled()
        own: set[tuple[Step, ...]] = set()
        for offered in lists:
            arcs = tuple(_arc(step, *role) for term, role in offered for step in steps.get(term, ()))
            if arcs not in paths:
                paths[arcs] = {path for background in backgrounds if (path := _best_path(arcs, background))}
            own |= paths[arcs]
        entry = glossary.record(number).entry
        log_weight = glossary.vocabulary.log_weight(number, entry.weight)
        for path in sorted(own):
            wording = wording_of([step.words for step in path], glossary.names(number), left_out)
            if wording and wording.extent >= Extent.PART and (bare := _without_links(path, utterance)) != path:
                path, wording = bare, wording_of([step.words for step in bare], glossary.names(number), left_out)
            if wording:
                new = Alignment(utterance, entry, log_weight, path, wording, [number])
                found[path] = _merged(found[path], new) if path in found else new
    return list(found.values())


def _without_links(path: tuple[Step, ...], utterance: Utterance) -> tuple[Step, ...]:
    """Leave its links to be carriers, so that "Pearl and Sixth" is one part, whether an entry has "&" or "/"."""
    links = utterance.language.little & utterance.language.carriers.words
    written = [word for word in utterance.words if word.text in links] if utterance.is_transcribed else []

    def is_written(step: Step) -> bool:
        return any(one.text == step.words and one.first < step.end and step.first < one.end for one in written)

    return tuple(step for step in path if not is_written(step)) or path


def _merged(one: Alignment, other: Alignment) -> Alignment:
    """Return one alignment for two entries that the same steps fit. The likelier entry stands for both."""
    best = min(one, other, key=lambda each: (each.wording.rank, each.wording.cost - each.log_weight))
    return best._replace(numbers=[*one.numbers, *other.numbers])


_Role = tuple[int, bool, bool, int]  # a place, whether it is of a content term, whether a stand-in takes it, `needs`


def _arc(step: Step, place: int, is_content: bool, is_stand_in: bool, needs: int) -> _Arc:
    # There are many nicknames, so one must fit twice as well as a name.
    return _Arc(step, place, is_content, (step.fit - NICKNAME) * is_stand_in, needs)


def _offers(names: Names, nicknames: frozenset[str], glossary: Glossary) -> Iterator[list[tuple[str, _Role]]]:
    """Yield, for each reading of a name, the terms that may be said for it and the role of each."""
    values = dict.fromkeys(term for one in names.fields for term in one.content_terms())
    in_fields = [(term, (place, True, False, -1)) for place, term in enumerate(values, _IN_FIELD)]
    for phrase in names.phrases[:_MOST_PHRASES]:
        offered = list(in_fields)
        for place, (term, is_content) in enumerate(zip(phrase.terms, phrase.is_content, strict=True)):
            is_unit = (
                place and term in glossary.language.units and is_number(phrase.terms[place - 1], glossary.language)
            )
            offered.append((term, (place, is_content, False, place - 1 if is_unit else -1)))
        yield offered + [(term, (place, True, True, -1)) for place, term in _stand_ins(phrase, nicknames, glossary)]


def _stand_ins(phrase: Phrase, heard: frozenset[str], glossary: Glossary) -> Iterator[tuple[int, str]]:
    """Yield what may be said for each place: a person's nickname, a thing's plural, or spelt letters."""
    if (forename := forename_place(phrase)) is not None:
        yield from ((forename, term) for term in sorted(other_names(phrase.terms[forename]) & heard))
    for place, term in enumerate(phrase.terms):
        if phrase.is_content[place] and (spelt := in_alphabet(term)):
            yield place, spelt
        elif (
            forename is None
            and phrase.is_content[place]
            and term not in glossary.language.units
            and rarity(term, glossary.language) < UNLISTED
        ):
            yield from ((place, other) for other in glossary.language.other_numbers(term) if other in heard)


def _best_path(arcs: Sequence[_Arc], background: _Background) -> tuple[Step, ...]:
    """Return the steps that gain most together, each place being used once. This is token passing over the arcs."""
    tokens: list[_Token] = []
    for arc in sorted(arcs, key=lambda one: one.step[2:4]):
        if (gain := background.gain(arc)) <= 0:
            continue
        bit = 1 << arc.place
        arriving = [_Token(gain, bit, (arc,))] if arc.needs < 0 else []
        for score, used, path in tokens[-_MOST_TOKENS:]:
            if not used & bit and (cost := background.between(path[-1], arc)) is not None:
                arriving.append(_Token(score + gain - cost, used | bit, (*path, arc)))
        tokens += nlargest(_TOKENS_AN_ARC, arriving, key=itemgetter(0)) if arriving[_TOKENS_AN_ARC:] else arriving
    named = (token for token in tokens if any(arc.is_content for arc in token.arcs))
    best = max(named, key=lambda token: token.score, default=None)
    return tuple(arc.step for arc in best.arcs) if best else ()
