"""Candidates for a stretch of speech that is one name, though not word for word as it is listed."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial, reduce
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from phonodex.index.store.words import IN_FIELD, SIZE, WEIGHT_STEPS
from phonodex.lexicon.entry import MAX_TEXT_CHARACTERS, Entry
from phonodex.lexicon.wordings import tables
from phonodex.lexicon.wordings.fitting import Extent, Fit, fit
from phonodex.lexicon.wordings.nicknames import forenames, is_forename, other_names
from phonodex.search.callers.chains import Chain, Hit, chains
from phonodex.search.callers.glossary import Glossary
from phonodex.search.callers.speech import Stretch, table_of
from phonodex.second_pass.factors import Factors
from phonodex.second_pass.networks.variants import score_variants
from phonodex.second_pass.rescore import HOPELESS, Candidate, weighed
from phonodex.second_pass.tree_scores import score_pronunciations

# In nats, set by judgement.
WORTH = 0.5  # the share of a filler's cost that a term must save to count as said
_WORTH_IN_A_REPLY = 1.0  # among a few entries, even one that was heard badly is a fair guess
_PART, _PART_BY_SIZE = 0.3, 0.16  # the more entries, the likelier that some part fits by chance
_POPULAR = 0.15  # times the log of how many entries a lone term stands for
_FITS_WELL = 2.0  # a whole entry that loses no more than this, and what a part would cost, has no rival
_FITS_POORLY = 10.0  # an utterance whose best whole entry loses more is searched thoroughly for parts
_USUAL_LOSS, _MANY_ENTRIES = 0.4, 50_000  # among so many, parts are dear: it may lose this for each phone too
_SLACK = 5.0  # by which a chain may gain less than the best whole entry, and still be scored
_LEAST_GAP = 8.0  # of speech, for an added word
_ADDED_FIT = 0.3  # of that speech: the most that an added word may lose
_AMOUNTS = tables.NUMBERS | tables.UNITS | tables.LITTLE


class Wording(Entry):
    """Stands for all the entries that some terms fit. To the verifier and to confidence it is one entry."""

    __slots__ = ("fit", "keys", "numbers", "terms")
    terms: tuple[str, ...]
    keys: tuple[str, ...]  # those that an entry must hold
    fit: Fit  # of the entry whose id it has
    numbers: list[int]  # the entries that are known to fit

    def __init__(self, like: Entry, terms: tuple[str, ...], keys: tuple[str, ...], its: Fit, number: int) -> None:
        text = " ".join(word.capitalize().rstrip(".") for word in " ".join(terms).split())
        super().__init__(text[:MAX_TEXT_CHARACTERS], id=like.id, weight=like.weight)
        for name, value in (("terms", terms), ("keys", keys), ("fit", its), ("numbers", [number])):
            object.__setattr__(self, name, value)


class Holder(NamedTuple):
    fit: Fit
    entry: Entry
    log_weight: float


def with_wordings(
    wholes: list[Candidate], stretch: Stretch, glossary: Glossary, factors: Factors, check_cancelled: Callable[[], None]
) -> list[Candidate]:
    """Best first. Each entry counts once, and a whole entry hides a wording of another that sounds the same."""
    part_cost = _PART + _PART_BY_SIZE * math.log(glossary.vocabulary.size)
    lost = -wholes[0].phone_score if wholes else math.inf
    usual = _USUAL_LOSS * len(wholes[0].phones) if wholes and glossary.vocabulary.size > _MANY_ENTRIES else 0.0
    if not glossary.takes_parts or lost <= _FITS_WELL + usual + part_cost / factors.phones:
        return wholes
    worth = _WORTH_IN_A_REPLY if glossary.options.among else WORTH
    least = worth * stretch.speech_in(0, len(stretch.speech)) - lost
    thorough = stretch.is_all and lost > _FITS_POORLY
    found = chains(stretch, worth * stretch.speech, glossary, max(0.0, least / 2, least - _SLACK), thorough)
    check_cancelled()
    if not found:
        return wholes
    sounds = {one.phones for one in wholes}
    others = [
        one
        for one in _scored(found, stretch, glossary, factors, part_cost, check_cancelled)
        if one.phones not in sounds
    ]
    ranked = sorted(wholes + others, key=lambda one: -one.score)
    kept: list[Candidate] = []
    seen: set[str] = set()
    for one in ranked:
        ids = (
            {glossary.record(n).entry.id for n in one.entry.numbers}
            if isinstance(one.entry, Wording)
            else {one.entry.id}
        )
        if not ids <= seen and (len(kept) < glossary.options.top or one.score > ranked[0].score - HOPELESS):
            kept.append(one)
            seen |= ids
    return kept


def _scored(
    found: list[Chain],
    stretch: Stretch,
    glossary: Glossary,
    factors: Factors,
    part_cost: float,
    check_cancelled: Callable[[], None],
) -> list[Candidate]:
    best_gain = max(chain.gain for chain in found)
    added = cache(partial(_added, stretch))
    by_words: dict[str, Candidate] = {}
    for number, own, gain in found:
        if gain < best_gain - 2 * HOPELESS and len(by_words) >= glossary.options.top:
            continue
        names, entry = glossary.names(number), glossary.record(number).entry
        hits, its = own, fit([hit.term for hit in own], names, glossary.left_out)
        if its is None or (its.extent == Extent.PART and not glossary.options.among and _name_nothing(own)):
            continue
        for options in _gaps(own, len(stretch.speech), added):
            for hit in options:
                wider = sorted([*hits, hit])
                if wider_fit := fit([one.term for one in wider], names, glossary.left_out):
                    hits, its = wider, wider_fit
                    break
        terms = tuple(hit.term for hit in hits)
        cost = its.cost + sum(hit.cost for hit in hits)
        if its.extent != Extent.WHOLE:
            telling = {term for one in (*names.phrases, *names.fields) for term in one.telling_terms()}
            keys = tuple(hit.term for hit in own if hit.term in telling or is_forename(hit.term))
            entry = Wording(entry, terms, keys, its, number)
            if its.extent >= Extent.PART:
                cost += max(0.0, part_cost - _POPULAR * math.log(max(1, min(map(glossary.count, keys), default=1))))
        log_weight = glossary.vocabulary.log_weight(number, entry.weight)
        prior = factors.log_weight * log_weight + factors.cost * cost
        words = " ".join(terms)
        new = Candidate(entry, b"".join(hit.phones for hit in hits), words, 0.0, log_weight, cost, prior)
        old = by_words.setdefault(words, new)
        if old is not new:
            by_words[words], other = sorted((old, new), key=_whole_and_likeliest)
            if isinstance(by_words[words].entry, Wording) and isinstance(other.entry, Wording):
                by_words[words].entry.numbers.extend(other.entry.numbers)  # type: ignore[attr-defined]
    return scored_on(stretch, list(by_words.values()), glossary, factors, check_cancelled)


def scored_on(
    stretch: Stretch,
    candidates: list[Candidate],
    glossary: Glossary,
    factors: Factors,
    check_cancelled: Callable[[], None],
) -> list[Candidate]:
    if not candidates:
        return []
    phones = np.frombuffer(bytearray().join(one.phones for one in candidates), np.uint8)
    lengths = np.array([len(one.phones) for one in candidates], np.int64)
    rules = glossary.options.rules
    score = partial(score_variants, rules, factors, check_cancelled) if rules else score_pronunciations
    fits = score(stretch.emissions, phones, lengths)
    log_weights, costs = np.array([(one.log_weight, one.cost) for one in candidates], np.float32).T
    scores = weighed(factors, fits, log_weights, costs, lengths)
    return [one._replace(phone_score=fits.item(n), score=scores.item(n)) for n, one in enumerate(candidates)]


def _name_nothing(hits: list[Hit]) -> bool:
    """As "five milligrams" does, unless it is the reply to a question."""
    return all(hit.term in _AMOUNTS for hit in hits)


def _whole_and_likeliest(one: Candidate) -> tuple[object, ...]:
    return (one.entry.fit.rank if isinstance(one.entry, Wording) else (Extent.WHOLE, False)), -one.score


def _gaps(hits: list[Hit], frames: int, added: Callable[[int, int, frozenset[str]], list[Hit]]) -> Iterator[list[Hit]]:
    """For the speech before, between and after the terms: the words that may have been added there, best first."""
    yield added(0, hits[0].first, tables.ADDED_TITLES)
    for before, after in pairwise(hits):
        kinds = (tables.LINKS, tables.LETTERS, forenames()) if is_forename(before.term) else (tables.LINKS,)
        yield sorted((hit for kind in kinds for hit in added(before.end, after.first, kind)), key=lambda hit: -hit.gain)
    yield added(hits[-1].end, frames, tables.ADDED_ENDINGS)


def _added(stretch: Stretch, first: int, end: int, kind: frozenset[str]) -> list[Hit]:
    speech = stretch.speech_in(first, end)
    if speech < _LEAST_GAP:
        return []
    words = table_of(kind)
    spots = stretch.fits(words, first, end)
    spots = spots.take(np.argsort(-spots.gains)[: int((spots.gains > -_ADDED_FIT * speech).any())])
    return [
        Hit(start, stop, gain, words.terms[row], words.strings[row], 0.0)
        for row, start, stop, gain in zip(*(column.tolist() for column in spots), strict=True)
    ]


def holders(wording: Wording, glossary: Glossary, most: int) -> tuple[list[Holder], bool]:
    """The likeliest `most` of the entries that it fits, best first, and whether any others were left unread."""
    numbers, costs = reduce(_common, (_holding(key, glossary) for key in wording.keys)) if wording.keys else _NONE
    likeliest = numbers[np.argsort(costs, kind="stable")[:most]].tolist()
    found = []
    for number in dict.fromkeys([*wording.numbers, *likeliest]):
        if its := fit(wording.terms, glossary.names(number), glossary.left_out):
            entry = glossary.record(number).entry
            found.append(Holder(its, entry, glossary.vocabulary.log_weight(number, entry.weight)))
    found.sort(key=lambda one: (one.fit.rank, -one.log_weight, one.fit.cost))
    return found, len(numbers) > most


_Holding = tuple[np.ndarray, np.ndarray]  # numbers, ascending, and how unlikely each is
_NONE: _Holding = np.zeros(0, np.int64), np.zeros(0, np.int16)
_NICKNAMED, _IN_FIELD = 200, 400


def _holding(term: str, glossary: Glossary) -> _Holding:
    lists: Sequence[np.ndarray] = [glossary.holders(one) for one in (term, *sorted(other_names(term)))]
    found = np.concatenate(lists)
    costs = (found["size"] & SIZE).astype(np.int16) * 2 * WEIGHT_STEPS - found["weight"]
    costs += np.int16(_IN_FIELD) * (found["size"] & IN_FIELD > 0)
    costs[len(lists[0]) :] += _NICKNAMED
    numbers, firsts = np.unique(found["number"], return_index=True)
    return numbers, costs[firsts]


def _common(one: _Holding, other: _Holding) -> _Holding:
    numbers, left, right = np.intersect1d(one[0], other[0], assume_unique=True, return_indices=True)
    return numbers, np.maximum(one[1][left], other[1][right])
