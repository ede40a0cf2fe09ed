"""From the terms that are heard to the entries that hold them, and to the chain of terms by which each was called."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from phonodex.index.store.words import SIZE, WEIGHT_STEPS
from phonodex.lexicon.wordings.fitting import NICKNAME
from phonodex.lexicon.wordings.nicknames import forename_place, other_names
from phonodex.lexicon.wordings.tables import TITLES
from phonodex.lexicon.wordings.terms import Phrase, in_alphabet
from phonodex.search.callers.glossary import Glossary
from phonodex.search.callers.speech import Stretch, table
from phonodex.second_pass.spotting import regrets, spot

# These bound the time, or shape a shortlist. They are set by judgement; costs are in nats.
MOST_SPOTS = 150
MOST_ENTRIES = 40
MOST_ALIKE = 6  # entries that hold just the same of the terms heard
_MOST_HOLDERS = 300_000
_MOST_PHRASES = 8  # of one entry
_REGRET = 25.0
_TERM_COST = 4.0  # so that a long term is not outdone by a string of short ones
_UNHEARD_TERM, _LOG_WEIGHT = 0.4, 0.4
_SHARED_FRAMES = 2  # between neighbours, as in "Thomas Smith"
_LONGEST_GAP = 130.0  # of speech between two terms: a link or a middle name


class Hit(NamedTuple):
    first: int
    end: int
    gain: float
    term: str
    phones: bytes
    cost: float


class Chain(NamedTuple):
    number: int  # of the entry
    hits: list[Hit]  # in time
    gain: float


def chains(
    stretch: Stretch, worth: NDArray[np.float32], glossary: Glossary, least: float = 0.0, thorough: bool = False
) -> list[Chain]:
    """For each entry that may gain over `least`, a chain for each of its phrases. `worth` is by frame."""
    heard = _heard_terms(stretch, worth, glossary, least, thorough)
    numbers = _shortlist(heard, glossary, least) if heard else []
    wanted: dict[str, None] = {}
    for names in map(glossary.names, numbers):
        for phrase in (*names.phrases[:_MOST_PHRASES], *names.fields):
            wanted |= dict.fromkeys([*phrase.terms, *_spelt(phrase).values(), *(_nicknames(phrase) & heard.keys())])
    hits = _hits(stretch, worth, glossary, wanted) if wanted else {}
    found = []
    for number in numbers:
        names = glossary.names(number)
        in_fields = [hit for term in {term for one in names.fields for term in one.terms} for hit in hits[term][:1]]
        for phrase in names.phrases[:_MOST_PHRASES]:
            found += [Chain(number, *one) for one in _chains(phrase, hits, in_fields, stretch)]
    return found


def _nicknames(phrase: Phrase) -> frozenset[str]:
    return frozenset() if (place := forename_place(phrase)) is None else other_names(phrase.terms[place])


def _spelt(phrase: Phrase) -> dict[int, str]:
    """Its telling runs of letters, by place, in the spelling alphabet."""
    return {at: words for at, term in enumerate(phrase.terms) if phrase.telling[at] and (words := in_alphabet(term))}


def _heard_terms(
    stretch: Stretch, worth: NDArray[np.float32], glossary: Glossary, least: float, thorough: bool
) -> dict[str, tuple[float, int, int]]:
    """The gain and the place of each, best first."""
    spots = glossary.spotted(stretch.emissions, worth, thorough)
    spots = spots.take(spots.gains > 0)
    lost = regrets(spots._replace(gains=spots.gains - np.float32(_TERM_COST)), len(worth))
    count = MOST_SPOTS if least <= 0 else MOST_SPOTS // 2
    spots = spots.take(np.argsort(lost, kind="stable")[: min(count, np.count_nonzero(lost < _REGRET))])
    heard: dict[int, tuple[float, int, int]] = {}
    for row, first, end, gain in zip(*(one.tolist() for one in spots.take(np.argsort(-spots.gains))), strict=True):
        heard.setdefault(row, (gain, first, end))
    return {glossary.term(row): found for row, found in heard.items()}


def _shortlist(heard: dict[str, tuple[float, int, int]], glossary: Glossary, least: float) -> list[int]:
    """An entry gains by its best term, and by those that lie clear of that one."""
    terms = dict(heard)
    for term, (gain, first, end) in heard.items():
        for other in other_names(term):
            terms[other] = max(terms.get(other, (0.0, 0, 0)), (gain - NICKNAME, first, end))
    lists: list[NDArray[np.void]] = []
    places, room = [], _MOST_HOLDERS
    for term, place in sorted(terms.items(), key=lambda item: (-item[1][0], item[0])):
        if (not lists or glossary.count(term) <= room) and len(holders := glossary.holders(term)):
            lists.append(holders)
            places.append(place)
            room -= len(holders)
    if not lists:
        return []
    gains, firsts, ends = np.array(places).T
    numbers = np.concatenate([one["number"] for one in lists])
    order = np.argsort(numbers, kind="stable")
    numbers, which = numbers[order], np.repeat(np.arange(len(lists)), list(map(len, lists)))[order]
    is_best = np.r_[True, numbers[1:] != numbers[:-1]]
    starts = np.flatnonzero(is_best)
    best = which[starts][np.cumsum(is_best) - 1]
    clear = np.minimum(ends[:, None], ends) - np.maximum(firsts[:, None], firsts) <= _SHARED_FRAMES
    counted = is_best | clear[which, best]
    totals = np.add.reduceat((gains + _UNHEARD_TERM)[which] * counted, starts)
    kept = np.flatnonzero(totals > least)
    # Equal totals are of the same terms, or of terms that sound the same.
    alike = totals[kept]
    sizes, weights = (np.concatenate([one[name] for one in lists])[order[starts[kept]]] for name in ("size", "weight"))
    scores = alike - _UNHEARD_TERM * (sizes & SIZE) + _LOG_WEIGHT / WEIGHT_STEPS * weights
    ranked = np.lexsort((-scores, -alike))
    chosen = ranked[np.arange(len(ranked)) - np.searchsorted(-alike[ranked], -alike[ranked]) < MOST_ALIKE]
    return numbers[starts[kept[chosen[np.argsort(-scores[chosen], kind="stable")[:MOST_ENTRIES]]]]].tolist()


def _hits(
    stretch: Stretch, worth: NDArray[np.float32], glossary: Glossary, terms: Iterable[str]
) -> dict[str, list[Hit]]:
    """Each term's places, best first."""
    rows = table((term, glossary.ways(term)) for term in terms)
    spots = spot(stretch.emissions, worth, rows.phones, rows.lengths, 2)
    spots = spots._replace(gains=spots.gains - rows.costs[spots.rows])
    spots = spots.take(np.argsort(-spots.gains, kind="stable")[: np.count_nonzero(spots.gains > 0)])
    hits: defaultdict[str, list[Hit]] = defaultdict(list)
    for row, first, end, gain in zip(*(column.tolist() for column in spots), strict=True):
        hit = Hit(first, end, gain, rows.terms[row], rows.strings[row], rows.costs.item(row))
        if all(_are_clear(hit, other) for other in hits[hit.term]):
            hits[hit.term].append(hit)
    return hits


def _are_clear(one: Hit, other: Hit) -> bool:
    shared = min(one.end, other.end) - max(one.first, other.first)
    return shared <= 0 or shared <= min(_SHARED_FRAMES, (one.end - one.first) // 2, (other.end - other.first) // 2)


def _chains(
    phrase: Phrase, hits: dict[str, list[Hit]], in_fields: list[Hit], stretch: Stretch
) -> Iterator[tuple[list[Hit], float]]:
    """The telling terms are placed best first. The slight ones go only where they belong, beside their neighbours."""
    # A title competes too, or "Doctor Hale" would be a poor "Victor Hale".
    wanted = [at for at, term in enumerate(phrase.terms) if phrase.telling[at] or term in TITLES]
    offers = [(hit.gain, at, hit) for at in wanted for hit in hits[phrase.terms[at]]]
    offers += [(hit.gain, at, hit) for at, term in _spelt(phrase).items() for hit in hits[term]]
    if (forename := forename_place(phrase)) is not None:
        nicknames = sorted(_nicknames(phrase) & hits.keys())
        offers += [(hit.gain - NICKNAME, forename, hit) for term in nicknames for hit in hits[term]]
    offers += [(hit.gain, -2 - at, hit) for at, hit in enumerate(sorted(in_fields))]
    placed: dict[int, Hit] = {}
    for _, at, hit in sorted(offers, key=lambda offer: -offer[0]):
        if at not in placed and all(_are_clear(hit, other) for other in placed.values()):
            placed[at] = hit
    for at in (*range(len(phrase.terms)), *reversed(range(len(phrase.terms)))) if not all(phrase.telling) else ():
        for hit in hits[phrase.terms[at]] if at not in placed and not phrase.telling[at] else ():
            before = [other for place, other in placed.items() if 0 <= place < at]
            after = [other for place, other in placed.items() if place > at]
            in_order = all(one.first < hit.first for one in before) and all(hit.first < one.first for one in after)
            if (before or after) and in_order and all(_are_clear(hit, other) for other in placed.values()):
                placed[at] = hit
                break
    run: list[Hit] = []
    for hit in sorted(placed.values()):
        if run and stretch.speech_in(run[-1].end, hit.first) > _LONGEST_GAP:
            yield run, sum(one.gain for one in run)
            run = []
        run.append(hit)
    if run:
        yield run, sum(one.gain for one in run)
