"""A near miss: every word of an entry was said but one, which the words that fit would drown.

So each word that fits badly is tried, on its own frames, against its rivals: the other numbers, units, letters or
forenames, and whatever the verifier wrote there.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from phonodex.lexicon.wordings import tables
from phonodex.lexicon.wordings.nicknames import forenames, is_forename, other_names
from phonodex.lexicon.wordings.rarity import UNLISTED, rarity
from phonodex.lexicon.wordings.terms import term_ways
from phonodex.phonetic_pass.scores import Scores
from phonodex.search.callers import factors
from phonodex.search.callers.factors import Miss, chance
from phonodex.search.callers.speech import Speech, Stretch, Table, Ways, aligned, table, table_of
from phonodex.second_pass.rescore import Candidate

# These bound the time. They are set by judgement.
FITS = 2.0  # a word that loses no more nats than this was said
_OPEN_FITS = 5.0  # the same for a word with no set of rivals
WORTH_VERIFYING = 0.04  # the chance of a miss by phones alone
_MOST_WORDS = 24
_RIVALS = 2  # of a kind, for the verifier
_LEAST_GAP = 4.0  # of speech beside a word, for a number to have been said there
_NUMBER_BEAM = 2.5  # by which the word with that number may fit worse than the word alone
_ENDINGS = frozenset({"junior", "senior"})
_CODE_WORDS = tables.NUMBERS | tables.ALPHABET_WORDS
_HESITATIONS = frozenset({"uh", "um", "er", "ah", "a", "oh", "hmm"})


class Doubt(NamedTuple):
    """About one word."""

    place: int
    kind: str  # a field of Miss
    first: int  # the frames between its neighbours
    end: int
    fit: float
    rivals: dict[str, float]  # each with its lead, by the phones


def chance_of_no_miss(
    candidate: Candidate, stretch: Stretch, speech: Speech, ways: Callable[[str], Ways], may_verify: bool
) -> float:
    found = doubts(candidate, stretch, ways)
    if speech.is_typed and any(one.fit + lead > -FITS / 2 for one in found for lead in one.rivals.values()):
        return 0.0  # typed phones are exact, so that rival is what was typed
    weights = factors.MISS_TYPED if speech.is_typed else factors.MISS_BY_PHONES
    missed = max((chance(weights, by_phones(one)) for one in found), default=0.0)
    is_vouched_for = (candidate.verifier_score or -math.inf) > -_OPEN_FITS and not any(one.rivals for one in found)
    if may_verify and missed > WORTH_VERIFYING and not is_vouched_for:
        missed = max(chance(factors.MISS_VERIFIED, one) for one in verified(found, candidate, stretch, speech))
    return 1 - missed


def drops_a_number(scores: Scores, kept: slice) -> bool:
    """Whether what lies outside these frames, and looks like an "uh", is rather a number."""
    dropped = Stretch(scores[: kept.start] if kept.start else scores[kept.stop :])
    numbers, hesitations = (dropped.fits(table_of(kind)).gains for kind in (tables.CARDINALS, _HESITATIONS))
    return bool(numbers.max(initial=-np.inf) > max(-3 * FITS, hesitations.max(initial=-np.inf)))


def doubts(candidate: Candidate, stretch: Stretch, ways: Callable[[str], Ways]) -> list[Doubt]:
    words = candidate.words.split()
    if candidate.phone_score > -FITS or not 0 < len(words) <= _MOST_WORDS:
        return []
    every = [ways(word) for word in words]
    pieces = _pieces(candidate.phones, every)
    own = [
        [(piece, 0.0), *others, *_in_other_number(word)]
        for word, piece, others in zip(words, pieces, every, strict=True)
    ]
    steps = {step.label: step for step in aligned(stretch.emissions, [one[:1] for one in own])}
    # A rule, or an enrolment, may have made the whole fit better than its listed phones do.
    plain = stretch.fits(table([("", [(candidate.phones, 0.0)])])).gains.max(initial=candidate.phone_score - FITS)
    credit = max(0.0, candidate.phone_score - float(plain))
    found = []
    for place, word in enumerate(words):
        first = max((step.last_frame + 1 for at, step in steps.items() if at < place), default=0)
        end = min((step.first_frame for at, step in steps.items() if at > place), default=len(stretch.speech))
        silent = -stretch.speech_in(first, end)
        unheard = silent - factors.UNHEARD_PHONE * len(pieces[place])
        fit = credit + float(stretch.fits(table([(word, own[place])]), first, end).gains.max(initial=unheard))
        if fit > -FITS:
            continue
        kind, others = _kind(words, place)
        sounds = {
            phones for name in (word, *other_names(word)) for phones, _ in (ways(name) if name != word else own[place])
        }
        rivals = dict(_best(others, sounds, stretch, first, end)) if others else {}
        if kind == "code":
            rivals[""] = silent
        step = steps.get(place)
        for before, gap in ((True, (first, step.first_frame)), (False, (step.last_frame + 1, end))) if step else ():
            if stretch.speech_in(*gap) >= _LEAST_GAP:
                longer = dict(_best(_with_number(word, pieces[place], before), sounds, stretch, first, end))
                if leads := {rival: score - fit for rival, score in longer.items() if score - fit > -_NUMBER_BEAM}:
                    found.append(Doubt(place, "code", first, end, fit, leads))
        # A lone word's fit is the entry's, which its confidence has weighed already.
        if len(words) > 1 and (others or fit < -_OPEN_FITS):
            found.append(Doubt(place, kind, first, end, fit, {rival: score - fit for rival, score in rivals.items()}))
    return found


def _in_other_number(word: str) -> Ways:
    """Callers say "two milligram" and "one milligrams"."""
    other = word[:-1] if word.endswith("s") else f"{word}s"
    return term_ways(other) if {word, other} <= tables.UNITS else []


def _pieces(phones: bytes, words: Sequence[Ways]) -> list[bytes]:
    """Each word's share of the phones. A word that was indexed with other phones than today's goes by its length."""
    pieces = []
    for place, ways in enumerate(words[:-1]):
        following = tuple(way for way, _ in words[place + 1])
        known = [way for way, _ in ways if phones.startswith(way)]
        size = len(max(known, key=lambda way: phones.startswith(following, len(way)), default=ways[0][0]))
        size = max(1, min(size, len(phones) - (len(words) - 1 - place)))
        pieces.append(phones[:size] or ways[0][0])
        phones = phones[size:]
    return [*pieces, phones or words[-1][0][0]]


def _kind(words: list[str], place: int) -> tuple[str, Table | None]:
    word = words[place]
    for kind in (tables.CARDINALS, tables.ORDINALS, tables.LETTERS, _ENDINGS):
        if word in kind:
            return "code", table_of(kind)
    beside = [*words[max(place - 1, 0) : place], *words[place + 1 : place + 2]]
    if word in tables.ALPHABET_WORDS and not _CODE_WORDS.isdisjoint(beside):
        return "code", table_of(tables.ALPHABET_WORDS)
    if word in ("oh", "nought") and place:
        return "code", table_of(tables.CARDINALS - {"zero"})
    if word in tables.UNITS and place and words[place - 1] in tables.NUMBERS | {"a"}:
        return "code", _other_units(word.removesuffix("s"))
    if place < len(words) - 1 and all(one in tables.TITLES for one in words[:place]) and is_forename(word):
        return "forename", table_of(forenames())
    return "ordinary" if rarity(word) < UNLISTED else "rare", None


@cache
def _other_units(singular: str) -> Table:
    return table_of(tables.UNITS - {singular, f"{singular}s"})


def _with_number(word: str, phones: bytes, before: bool) -> Table:
    numbers = table_of(tables.CARDINALS)
    return table(
        (f"{number} {word}", [(sound + phones, 0.0)]) if before else (f"{word} {number}", [(phones + sound, 0.0)])
        for number, sound in zip(numbers.terms, numbers.strings, strict=True)
    )


def _best(words: Table, sounds: set[bytes], stretch: Stretch, first: int, end: int) -> Iterator[tuple[str, float]]:
    """The few that fit best, other than those with these sounds."""
    spots = stretch.fits(words, first, end)
    spots = spots._replace(gains=spots.gains - words.costs[spots.rows])
    seen: set[str] = set()
    for at in np.argsort(-spots.gains)[: 8 * _RIVALS].tolist():
        term = words.terms[spots.rows[at]]
        if words.strings[spots.rows[at]] not in sounds and term not in seen and len(seen) < _RIVALS:
            seen.add(term)
            yield term, spots.gains.item(at)


def by_phones(doubt: Doubt) -> Miss:
    lead = max(doubt.rivals.values(), default=None)
    return _evidence(doubt, lead, 0.0, False)


def verified(found: list[Doubt], candidate: Candidate, stretch: Stretch, speech: Speech) -> list[Miss]:
    """The evidence for each rival."""
    words = candidate.words.split()
    trials: list[tuple[Doubt, str, float | None]] = []
    for doubt in found:
        trials += [(doubt, rival, lead) for rival, lead in doubt.rivals.items()]
        written = " ".join(word.text for word in speech.within(*stretch.frames(doubt.first, doubt.end)) if word.text)
        if written in doubt.rivals:
            continue
        is_rival = written and written not in other_names(words[doubt.place])
        fits = stretch.fits(table([("", term_ways(written) if is_rival else [])]), doubt.first, doubt.end).gains
        if len(fits) and written.removesuffix("s") != words[doubt.place].removesuffix("s"):
            trials.append((doubt, written, fits.max() - doubt.fit))
        elif not doubt.rivals:
            trials.append((doubt, words[doubt.place], 0.0))
    span = stretch.frames(0, len(stretch.speech))
    texts = [" ".join([*words[: doubt.place], rival, *words[doubt.place + 1 :]]) for doubt, rival, _ in trials]
    own, *others = speech.verdicts([(*span, text) for text in (candidate.words, *texts)])
    return [
        _evidence(doubt, lead, other - own, rival not in doubt.rivals and not _is_of_kind(rival, doubt.kind))
        for (doubt, rival, lead), other in zip(trials, others, strict=True)
    ]


def _is_of_kind(words: str, kind: str) -> bool:
    """ "Socket fix" is more likely a misheard "socket six" than "socket nine" is."""
    if kind == "forename":
        return is_forename(words)
    return all(word in _CODE_WORDS or word in tables.UNITS or word in tables.LETTERS for word in words.split())


def _evidence(doubt: Doubt, lead: float | None, verifier: float, is_of_another_kind: bool) -> Miss:
    """A word with no rival is held against the free phones."""
    has_rivals = doubt.kind in ("code", "forename")
    is_outside = has_rivals and is_of_another_kind
    lead = float(np.clip(0.0 if lead is None else lead, -factors.MOST_LEAD, factors.MOST_LEAD))
    verifier = float(np.clip(verifier, -factors.MOST_LEAD, factors.MOST_LEAD))
    leads = (lead, verifier, 0.0, 0.0) if has_rivals and not is_outside else (0.0, 0.0, lead, verifier)
    kinds = [float(doubt.kind == one) for one in Miss._fields[:4]]
    return Miss._make([*kinds, max(doubt.fit, -2 * factors.MOST_LEAD), *leads, float(is_outside)])
