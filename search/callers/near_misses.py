"""A near miss: every word of an entry was said but one, which the words that fit would drown.

So each word that fits badly is tried, on its own frames, against its rivals: the other numbers, units, letters or
forenames, and whatever the verifier wrote there.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from phonodex.lexicon.spoken.dictionary import in_dictionary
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
WORTH_VERIFYING = 0.04  # the chance of a miss by phones alone
_MOST_WORDS = 24
_RIVALS = 2  # of a kind, for the verifier
_LEAST_GAP = 4.0  # of speech beside a word, for a number to have been said there
_ENDINGS = frozenset({"junior", "senior"})
_HESITATIONS = frozenset({"uh", "um", "er", "ah", "a", "oh", "hmm"})


class Doubt(NamedTuple):
    """About one word."""

    place: int
    kind: str  # a field of Miss
    first: int  # the frames between its neighbours
    end: int
    fit: float
    rivals: dict[str, float]  # each with its lead, by the phones


def chance_of_no_miss(candidate: Candidate, stretch: Stretch, speech: Speech, ways: Callable[[str], Ways]) -> float:
    found = doubts(candidate, stretch, ways)
    if speech.is_typed and any(one.fit + lead > -FITS / 2 for one in found for lead in one.rivals.values()):
        return 0.0  # typed phones are exact, so that rival is what was typed
    missed = max((chance(factors.MISS_BY_PHONES, by_phones(one)) for one in found), default=0.0)
    if speech.has_verifier and missed > WORTH_VERIFYING:
        missed = max(chance(factors.MISS_VERIFIED, one) for one in verified(found, candidate, stretch, speech))
    return 1 - missed


def drops_a_number(scores: Scores, kept: slice) -> bool:
    """Whether what lies outside these frames, and looks like an "uh", is rather a number."""
    dropped = Stretch(scores[: kept.start] if kept.start else scores[kept.stop :])
    numbers, hesitations = (dropped.fits(table_of(kind)).gains for kind in (tables.CARDINALS, _HESITATIONS))
    return bool(numbers.max(initial=-np.inf) > max(-3 * FITS, hesitations.max(initial=-np.inf)))


def doubts(candidate: Candidate, stretch: Stretch, ways: Callable[[str], Ways]) -> list[Doubt]:
    words = candidate.words.split()
    if candidate.phone_score > -FITS or not 1 < len(words) <= _MOST_WORDS:
        return []
    every = [ways(word) for word in words]
    pieces = _pieces(candidate.phones, every)
    own = [[(piece, 0.0), *others] for piece, others in zip(pieces, every, strict=True)]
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
                found.append(Doubt(place, "code", first, end, fit, {k: v - fit for k, v in longer.items()}))
        found.append(Doubt(place, kind, first, end, fit, {rival: score - fit for rival, score in rivals.items()}))
    return found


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
    if word in tables.UNITS and place and words[place - 1] in tables.NUMBERS | {"a"}:
        return "code", _other_units(word.removesuffix("s"))
    if place < len(words) - 1 and all(one in tables.TITLES for one in words[:place]) and is_forename(word):
        return "forename", _known_forenames()
    return "ordinary" if rarity(word) < UNLISTED else "rare", None


@cache
def _other_units(singular: str) -> Table:
    return table_of(tables.UNITS - {singular, f"{singular}s"})


@cache
def _known_forenames() -> Table:
    """Guessing the others would make the first request wait."""
    return table_of(frozenset(filter(in_dictionary, forenames())))


def _with_number(word: str, phones: bytes, before: bool) -> Table:
    numbers = table_of(tables.CARDINALS)
    return table(
        (f"{number} {word}", [(sound + phones, 0.0)]) if before else (f"{word} {number}", [(phones + sound, 0.0)])
        for number, sound in zip(numbers.terms, numbers.strings, strict=True)
    )


def _best(words: Table, sounds: set[bytes], stretch: Stretch, first: int, end: int) -> Iterator[tuple[str, float]]:
    """The few that fit best, other than those with these sounds."""
    spots = stretch.fits(words, first, end)
    seen: set[str] = set()
    for at in np.argsort(-spots.gains)[: 8 * _RIVALS].tolist():
        term = words.terms[spots.rows[at]]
        if words.strings[spots.rows[at]] not in sounds and term not in seen and len(seen) < _RIVALS:
            seen.add(term)
            yield term, spots.gains.item(at)


def by_phones(doubt: Doubt) -> Miss:
    lead = max(doubt.rivals.values(), default=None)
    return _evidence(doubt.kind, doubt.fit, lead, 0.0)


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
        trials.append((doubt, written, fits.max() - doubt.fit) if len(fits) else (doubt, words[doubt.place], 0.0))
    span = stretch.frames(0, len(stretch.speech))
    texts = [" ".join([*words[: doubt.place], rival, *words[doubt.place + 1 :]]) for doubt, rival, _ in trials]
    own, *others = speech.verdicts([(*span, text) for text in (candidate.words, *texts)])
    return [
        _evidence(doubt.kind, doubt.fit, lead, other - own)
        for (doubt, _, lead), other in zip(trials, others, strict=True)
    ]


def _evidence(kind: str, fit: float, lead: float | None, verifier: float) -> Miss:
    """A word with no rival is held against the free phones."""
    is_closed = kind in ("code", "forename")
    lead = float(np.clip(0.0 if lead is None else lead, -factors.MOST_LEAD, factors.MOST_LEAD))
    verifier = float(np.clip(verifier, -factors.MOST_LEAD, factors.MOST_LEAD))
    leads = (lead, verifier, 0.0, 0.0) if is_closed else (0.0, 0.0, lead, verifier)
    return Miss._make([*(float(kind == one) for one in Miss._fields[:4]), max(fit, -2 * factors.MOST_LEAD), *leads])
