"""Candidates: each span of a few words, with the names and parts of names that sound like it."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from phonodex.features.linking.model import Costs
from phonodex.features.linking.names import Names, Numbers, Pool, common, reading_of
from phonodex.features.linking.nearest import KEPT, Hit, Strings, distances, nearest, packed
from phonodex.features.linking.words import BREAK, COMMA, JOINED, MOST_WORDS, Chunk, sound_of
from phonodex.languages.en.transcripts import UNCAPITALISED
from phonodex.lexicon.wordings.nicknames import is_forename, other_names
from phonodex.lexicon.wordings.rarity import UNLISTED, rarity

# These bound the time, and are set by judgement. A budget is the most that a span's mishearing may cost, in nats.
_BUDGET, _BUDGET_A_PHONE = 2.5, 1.35
_LEAST_ODDS = -1.0  # of a span's surprisal, less that of the name and the cost
_TERM_SURPRISAL = 4.0  # that a name is said only in part
_EXACT = 0.6  # a budget that buys no edit, but any usual way of saying the name
_SLACK = 7.0  # added where the audio will decide
_TERM_WORDS = 3
EVERYDAY = 10.5  # the surprisal of about the 2,500th commonest word
_HOPELESS = -4.0  # odds at which not even the very same sound is sought
_MARGIN = 4.0  # beyond the cheapest name of a span, others are not worth weighing
_MOST_TERMS = 5  # in a part
_NO_FEATURES = np.empty(0)


@dataclass(slots=True)
class Candidate:
    """A candidate is a span, and the spoken words of an entry that it may stand for."""

    first: int  # in its chunk
    past: int
    start: int  # in the text
    end: int
    words: str
    phones: bytes
    numbers: Numbers  # of the entries that have those words
    is_part: bool
    cost: float  # of hearing its phones as the span's
    surprisal: float  # of the entry
    log_odds: float = 0.0
    features: NDArray[np.floating] = field(default_factory=lambda: _NO_FEATURES)  # a row of `Local`
    acoustic: tuple[float, ...] = ()  # a row of `Acoustic`, if it was listened to


class _Spans(NamedTuple):
    firsts: NDArray[np.int64]
    pasts: NDArray[np.int64]
    phones: Strings
    surprisals: NDArray[np.float64]


def propose(
    chunk: Chunk, names: Names, costs: Costs, check_cancelled: Callable[[], None], doubtful: Sequence[bool] = ()
) -> list[Candidate]:
    """Return a chunk's candidates. Given `doubtful` words, only spans with one are sought, and less strictly."""
    spans = _spans(chunk)
    wholes: dict[tuple[int, int, str], Candidate] = {}
    terms: dict[tuple[int, int, str], Candidate] = {}
    for pool in names.pools:
        budgets = _budgets(spans, pool)
        if doubtful:
            counts = np.r_[0, np.cumsum(doubtful)]
            is_sought = (counts[spans.pasts] > counts[spans.firsts]) & (budgets >= 0)
            budgets = np.where(is_sought, budgets + _SLACK * (not pool.is_of_terms), -1.0)
        hits = nearest(pool.blocks, pool.selection, spans.phones, budgets, costs.phones, check_cancelled)
        for one in _candidates(chunk, spans, hits, pool, names):
            known = (terms if one.is_part else wholes).setdefault((one.first, one.past, one.words), one)
            if known is not one:
                known.cost, known.surprisal = min(known.cost, one.cost), min(known.surprisal, one.surprisal)
                known.numbers = known.numbers if one.is_part else np.union1d(known.numbers, one.numbers)
    lone = (one for one in terms.values() if len(one.numbers) and _may_stand_alone(chunk, one))
    parts = [*lone, *_chains(chunk, list(terms.values()), names)]
    parts = [one for one in parts if (one.first, one.past, one.words) not in wholes]
    kept = [one for one in wholes.values() if one.cost < _EXACT or not _is_another_kind(chunk, one)]
    kept = [one for one in _without_expansions(chunk, kept, costs) if not _is_another_variety(chunk, one)]
    return [*kept, *(one for one in parts if not _is_contradicted(chunk, one, names))]


def _may_stand_alone(chunk: Chunk, term: Candidate) -> bool:
    """An everyday word is a part of a name only with a capital or a title, or beside more of the name."""
    if chunk.capitals[term.first] or (term.first and chunk.words[term.first - 1].sound.spoken in chunk.language.titles):
        return True
    return bool(chunk.alone[term.first : term.past].sum() - term.cost > EVERYDAY)


def _without_expansions(chunk: Chunk, wholes: list[Candidate], costs: Costs) -> list[Candidate]:
    """Return those that would add no word. A span that is more like a name without its first or last word is a part."""
    owners, shorter, heard = [], [], []
    for at, one in enumerate(wholes):
        if one.cost > _EXACT and " " in one.words:
            said = b"".join(word.sound.ways[0] for word in chunk.words[one.first : one.past])
            if len(said) < len(one.phones):
                ends = one.words.partition(" ")[0], one.words.rpartition(" ")[2]
                first, last = (len(b"".join(sound_of(word, chunk.language).ways[:1])) for word in ends)
                owners += [at, at]
                shorter += [one.phones[first:], one.phones[:-last]]
                heard += [said, said]
    pairs = zip(owners, distances(shorter, heard, costs.phones).tolist(), strict=True)
    expanding = {at for at, cost in pairs if cost + _EXACT < wholes[at].cost}
    return [one for at, one in enumerate(wholes) if at not in expanding]


def _is_another_kind(chunk: Chunk, whole: Candidate) -> bool:
    """Tell whether a span has another number than the name, or another variety. However alike, it is not that entry."""
    heard = {spoken for word in chunk.words[whole.first : whole.past] for spoken in word.sound.spoken.split()}
    own = set(whole.words.split())
    kinds = (chunk.language.numbers, chunk.language.qualifiers)
    return any(not kind.isdisjoint(heard - own) and not kind.isdisjoint(own - heard) for kind in kinds)


def _is_another_variety(chunk: Chunk, whole: Candidate) -> bool:
    """Tell whether a product, which has a size, follows a variety that it lacks: "diet Pepsi two liter"."""
    language, own = chunk.language, whole.words.split()
    if not whole.first or chunk.words[whole.first].gap != JOINED or language.units.isdisjoint(own):
        return False
    return chunk.words[whole.first - 1].sound.spoken in language.qualifiers and not language.numbers.isdisjoint(own)


def _is_contradicted(chunk: Chunk, part: Candidate, names: Names) -> bool:
    """Tell whether another name's word stands where the rest of its entry would: "Mary Okafor", for Doug Okafor."""
    words, said = chunk.words, part.words.split()
    before = part.first - 1 if part.first and words[part.first].gap == JOINED else None
    after = part.past if part.past < len(words) and words[part.past].gap == JOINED else None
    if any(at is not None and words[at].sound.spoken in chunk.language.qualifiers for at in (before, after)):
        return True

    def is_a_name(at: int | None) -> bool:
        word = "" if at is None or words[at].is_suffix else words[at].sound.spoken
        if (
            at is None
            or not word
            or word in chunk.language.titles
            or word in chunk.language.endings
            or word in chunk.language.carriers.hesitations
        ):
            return False
        if chunk.is_cased and not chunk.opens[at]:
            return bool(chunk.capitals[at])
        return word.isalpha() and (
            rarity(word, chunk.language) == UNLISTED
            or (is_forename(word) and word not in chunk.language.carriers.words)
        )

    leads, follows, numbers = is_a_name(before), is_a_name(after), chunk.language.numbers
    has_a_number = after is not None and not numbers.isdisjoint(words[after].sound.spoken.split())
    if not (leads or follows or has_a_number):
        return False
    whole = names.record(int(part.numbers[0])).spoken[0].words.split() or said
    follows = follows or (has_a_number and whole[-1] in numbers)  # "Boeing 747" is no part of Boeing 737
    return (leads and whole[0] != said[0]) or (follows and whole[-1] != said[-1])


def _spans(chunk: Chunk) -> _Spans:
    """Return every run of words within a clause, in their likeliest phones. A lone word has its other ways too."""
    words, rows, strings = chunk.words, [], list[bytes]()
    for first in chunk.starts:
        ways = words[first].sound.ways
        if not ways or words[first].is_suffix:
            continue
        rows += [(first, first + 1)] * len(ways)
        strings += ways
        phones, commas = ways[0], 0
        for last in range(first + 1, min(first + MOST_WORDS, len(words))):
            commas += words[last].gap == COMMA
            if words[last].gap >= BREAK or commas > 1 or not words[last].sound.ways:
                break
            phones += words[last].sound.ways[0]
            rows.append((first, last + 1))
            strings.append(phones)
    firsts, pasts = np.array(rows, np.int64).reshape(-1, 2).T
    total = np.r_[0, np.maximum(chunk.in_context, 0.7 * chunk.alone).cumsum() + 3 * chunk.capitals.cumsum()]
    return _Spans(firsts, pasts, packed(strings), total[pasts] - total[firsts])


def _budgets(spans: _Spans, pool: Pool) -> NDArray[np.float64]:
    """The more ordinary the words and the longer the list, the closer a name must be."""
    counts = spans.pasts - spans.firsts
    by_length = (_BUDGET + _BUDGET_A_PHONE * np.diff(spans.phones.offsets)) * min(1.25, 1.6 - 0.08 * pool.log_size)
    # Each word that a span has beyond its first is a further chance of a resemblance, as well as more surprisal.
    by_odds = spans.surprisals - 3.0 * (counts - 1) - pool.log_size - _LEAST_ODDS
    if not pool.is_of_terms:
        return np.where(by_odds > _HOPELESS, np.maximum(np.minimum(by_length, by_odds), _EXACT), -1.0)
    budgets = np.maximum(np.minimum(0.6 * by_length, by_odds - _TERM_SURPRISAL), _EXACT)
    return np.where(counts <= _TERM_WORDS, budgets, -1.0)


def _candidates(chunk: Chunk, spans: _Spans, hits: list[Hit], pool: Pool, names: Names) -> Iterator[Candidate]:
    firsts, pasts = spans.firsts.tolist(), spans.pasts.tolist()
    cheapest: dict[int, float] = {}
    for at, (query, owner, phones, cost) in enumerate(hits):
        if cost > cheapest.setdefault(query, cost) + _MARGIN:
            continue
        first, past, label = firsts[query], pasts[query], pool.label(owner)
        place = first, past, chunk.words[first].start, chunk.words[past - 1].end
        if isinstance(label, str):
            yield Candidate(*place, label, phones, names.holders(label), True, cost, pool.log_size)
            continue
        # Homophones that fill the list may have crowded out the one that is spelt as the span is.
        is_crowded = cost < _EXACT and at >= KEPT - 1 and hits[at - KEPT + 1].query == query
        by_words = defaultdict(list)
        for number in names.homophones(phones) if is_crowded else [label]:
            by_words[reading_of(names.record(number), phones)].append(number)
        for words, numbers in by_words.items():
            yield Candidate(*place, words, phones, np.array(numbers), False, cost, min(map(names.surprisal, numbers)))


def _chains(chunk: Chunk, terms: list[Candidate], names: Names) -> Iterator[Candidate]:
    """Yield the parts of several terms: neighbours that one entry has, in any order, or with a nickname."""
    starting = defaultdict(list)
    for one in terms:
        others = [names.holders(other) for other in other_names(one.words)] if one.cost < _EXACT else []
        starting[one.first].append((one, np.unique(np.concatenate([one.numbers, *others])) if others else one.numbers))
    growing = [pair for pairs in starting.values() for pair in pairs]
    for _ in range(_MOST_TERMS - 1):
        longer = []
        for head, held in growing:
            for link, following in _followers(chunk, head.past):
                for tail, also in starting.get(following, ()):
                    if tail.words not in head.words.split() and len(shared := common(held, also)):
                        place = head.first, tail.past, head.start, tail.end
                        said = f"{head.words} {link}{tail.words}", head.phones + tail.phones
                        longer.append(
                            (Candidate(*place, *said, shared, True, head.cost + tail.cost, head.surprisal), shared)
                        )
        growing = longer
        yield from (one for one, _ in longer)


def _followers(chunk: Chunk, past: int) -> Iterator[tuple[str, int]]:
    """Yield where a part's next term may start, with the little word that lies before it."""
    words = chunk.words
    if past < len(words) and words[past].gap < COMMA:
        yield "", past
        if words[past].sound.spoken in UNCAPITALISED and past + 1 < len(words) and words[past + 1].gap < COMMA:
            yield f"{words[past].sound.spoken} ", past + 1
