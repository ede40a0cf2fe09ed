"""Proposing by the word index: from the terms that are heard or written to the entries that hold them."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from phonodex.index.store.words import SIZE, WEIGHT_STEPS
from phonodex.lexicon.wordings.fitting import NICKNAME
from phonodex.lexicon.wordings.nicknames import other_names
from phonodex.lexicon.wordings.terms import phrase
from phonodex.search.glossary import Glossary
from phonodex.search.utterance import Span, Utterance
from phonodex.second_pass.spotting import regrets

# These bound the time, or shape a shortlist. They are set by judgement; costs are in nats.
MOST_ALIKE = 6  # entries that hold just the same of the terms heard
SHARED_FRAMES = 2  # between neighbours, as in "Thomas Smith"
_MOST_POSTINGS = 300_000
_LONG_POSTINGS = 2000
_REPLY_PHONES = 13
_UNHEARD_TERM, _LOG_WEIGHT = 0.4, 0.4


class _Beam(NamedTuple):
    spots: int
    entries: int
    regret: float  # how far a term may fall behind the best string of terms
    term_cost: float  # so that a long term is not outdone by a string of short ones


_USUAL, _FOR_A_REPLY = _Beam(150, 40, 25.0, 4.0), _Beam(400, 80, 40.0, 15.0)
_FOR_TYPED = _USUAL._replace(entries=24)


class Spot(NamedTuple):
    gain: float
    first: int
    end: int


def written_terms(utterance: Utterance) -> Iterator[tuple[str, Span]]:
    """Yield each of its words, and each run of them that is one term, such as a number."""
    words, at = utterance.words, 0
    yield from ((word.text, (word.first, word.end)) for word in words)
    for term in phrase(" ".join(word.text for word in words), language=utterance.language).terms:
        at += (count := term.count(" ") + 1)
        if count > 1:
            yield term, (words[at - count].first, words[at - 1].end)


def is_a_reply(utterance: Utterance, glossary: Glossary) -> bool:
    """Return whether it is a word or two, or answers a question. Then a term that was heard badly is a fair guess."""
    return bool(glossary.options.among) or (utterance.typed is None and utterance.phones_in() <= _REPLY_PHONES)


def _beam(utterance: Utterance, glossary: Glossary) -> _Beam:
    return _FOR_A_REPLY if is_a_reply(utterance, glossary) else _USUAL if utterance.typed is None else _FOR_TYPED


def heard_terms(utterance: Utterance, worth: NDArray[np.float32], glossary: Glossary) -> dict[str, Spot]:
    """Return the best place of each term that may have been said. `worth` is by frame."""
    spots = glossary.spotted(utterance.emissions, worth, utterance.typed is None)
    spots = spots.take(spots.gains > 0)
    beam = _beam(utterance, glossary)
    lost = regrets(spots._replace(gains=spots.gains - np.float32(beam.term_cost)), len(worth))
    spots = spots.take(np.argsort(lost, kind="stable")[: min(beam.spots, np.count_nonzero(lost < beam.regret))])
    by_row: dict[int, Spot] = {}
    for row, first, end, gain in zip(*(one.tolist() for one in spots.take(np.argsort(-spots.gains))), strict=True):
        by_row.setdefault(row, Spot(gain, first, end))
    heard = {glossary.term(row): found for row, found in by_row.items()}
    for term, (first, end) in written_terms(utterance):
        if glossary.has(term) or other_names(term):
            heard[term] = Spot(max(float(worth[first:end].sum()), heard[term].gain if term in heard else 0), first, end)
    return heard


def entries_holding(heard: dict[str, Spot], utterance: Utterance, glossary: Glossary) -> list[int]:
    """Return the likeliest entries. One gains by its best term, and by those that lie clear of that one."""
    terms = dict(heard)
    for term, (gain, first, end) in heard.items():
        for other in other_names(term) - heard.keys():  # a name's own place is the better witness
            terms[other] = max(terms.get(other, Spot(0.0, 0, 0)), Spot(gain - NICKNAME, first, end))
    lists: list[NDArray[np.void]] = []
    places, room = [], _MOST_POSTINGS
    for term, place in sorted(terms.items(), key=lambda item: (-item[1].gain, item[0])):
        count = glossary.count(term)
        if count and (len(lists) < 2 or count <= room) and len(postings := glossary.postings(term)):
            lists.append(postings)
            places.append(place)
            room -= len(postings)
    if not lists:
        return []
    gains, firsts, ends = np.array(places).T
    clear = np.minimum(ends[:, None], ends) - np.maximum(firsts[:, None], firsts) <= SHARED_FRAMES
    lists = [_worth_counting(one, [lists[n] for n in np.flatnonzero(clear[at])]) for at, one in enumerate(lists)]
    numbers = np.concatenate([one["number"] for one in lists])
    order = np.argsort(numbers, kind="stable")
    numbers, which = numbers[order], np.repeat(np.arange(len(lists)), list(map(len, lists)))[order]
    is_best = np.r_[True, numbers[1:] != numbers[:-1]]
    starts = np.flatnonzero(is_best)
    counted = is_best | clear[which, which[starts][np.cumsum(is_best) - 1]]
    # Equal totals are of the same terms, or of terms that sound the same.
    each = np.where(is_best, gains[which], np.maximum(gains[which] - _USUAL.term_cost, 0.0)) + _UNHEARD_TERM
    totals = np.add.reduceat(each * counted, starts)
    scores = totals + np.concatenate([_priors(one) for one in lists])[order[starts]]
    ranked = np.lexsort((-scores, -totals))
    chosen = ranked[np.arange(len(ranked)) - np.searchsorted(-totals[ranked], -totals[ranked]) < MOST_ALIKE]
    return numbers[
        starts[chosen[np.argsort(-scores[chosen], kind="stable")[: _beam(utterance, glossary).entries]]]
    ].tolist()


def _priors(postings: NDArray[np.void]) -> NDArray[np.float32]:
    return np.float32(_LOG_WEIGHT / WEIGHT_STEPS) * postings["weight"] - np.float32(_UNHEARD_TERM) * (
        postings["size"] & SIZE
    )


def _worth_counting(postings: NDArray[np.void], others: list[NDArray[np.void]]) -> NDArray[np.void]:
    """Cut a common term's postings to its likeliest few, and those that hold a term heard elsewhere too."""
    if len(postings) <= _LONG_POSTINGS:
        return postings
    priors, numbers = _priors(postings), postings["number"]
    kept = np.zeros(len(postings), np.bool_)
    kept[np.flatnonzero(priors == priors.max())[:MOST_ALIKE]] = True
    if others:
        elsewhere = np.concatenate([other["number"] for other in others if other is not postings] or [numbers[:0]])
        kept |= np.isin(numbers, elsewhere, kind="table")
    return postings[kept]
