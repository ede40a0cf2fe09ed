"""From guesses to matches: a wording gives way to the entries that it fits, with a question if there are several."""

import itertools
import math
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from phonodex.lexicon.entry import Entry
from phonodex.lexicon.phones import format_phones
from phonodex.lexicon.wordings.fitting import Extent
from phonodex.phonetic_pass.scores import FRAME_S
from phonodex.search.callers.glossary import Glossary
from phonodex.search.callers.guesses import Guess
from phonodex.search.callers.speech import table
from phonodex.search.callers.wordings import Wording, holders
from phonodex.search.results import Ask, Match
from phonodex.second_pass.factors import BY_PHONES
from phonodex.second_pass.verifier.verdicts import MOST_CANDIDATES

MOST_ASKED = 100  # entries that are read for a question
MOST_CHOICES = 20
_CLEARLY_MEANT = 0.9  # the share, by weight and boost, at which one of several entries needs no question
_LESSER = 0.02  # the share of an entry that a wording fits less closely than it does another
# The first pass marks a phone for a frame or two, so speech reaches beyond its marks by about this much.
_LEAD_S, _TAIL_S = 0.04, 0.08
_WORD, _CODE = re.compile(r"[^\W\d_]{2}"), re.compile(r"@|://|\d{4}")
_LONGEST_CHOICE = 60


class Answer(NamedTuple):
    matches: tuple[Match, ...]
    ask: Ask | None
    is_match: bool


class _Found(NamedTuple):
    entry: Entry
    confidence: float
    guess: Guess


def answer(guesses: Sequence[Guess], glossary: Glossary, threshold: float, start_s: float | None) -> Answer:
    """`start_s` is the time of frame 0. Typed words have none."""
    if not guesses:
        return Answer((), None, False)
    top, best = glossary.options.top, guesses[0]
    if isinstance(wording := best.candidate.entry, Wording):
        first, tied, has_more = _expanded(best, wording, glossary, max(top, MOST_ASKED))
        is_open = len(tied) > 1 and first[0].confidence < _CLEARLY_MEANT * best.confidence
        asked = tied if is_open else []
    else:
        first, is_open = [_Found(best.candidate.entry, best.confidence, best)], False
        alike = (one for one in guesses if one.candidate.phones == best.candidate.phones)
        asked = [one.candidate.entry for one in alike if one.stretch is best.stretch]
        has_more = len(asked) >= max(top, MOST_CANDIDATES)
    leading = first[: max(1, len(asked))]
    found = {one.entry.id: one for one in leading}
    others = itertools.islice(_others(guesses[1:], glossary, top, set(found)), max(0, top - len(found)))
    for one in sorted([*first[len(leading) :], *others], key=lambda one: -one.confidence):
        found.setdefault(one.entry.id, one._replace(confidence=min(one.confidence, leading[-1].confidence)))
    matches = _matches(list(found.values())[:top], start_s)
    is_heard = round(best.confidence, 4) >= threshold
    ask = _ask(asked, has_more, is_open, glossary) if is_heard and len(asked) > 1 else None
    return Answer(matches, ask, matches[0].confidence >= threshold and not is_open)


def _others(guesses: Sequence[Guess], glossary: Glossary, top: int, seen: set[str]) -> Iterator[_Found]:
    for guess in guesses:
        entry = guess.candidate.entry
        own = [_Found(entry, guess.confidence, guess)]
        for one in _expanded(guess, entry, glossary, top)[0] if isinstance(entry, Wording) else own:
            if one.entry.id not in seen:
                seen.add(one.entry.id)
                yield one


def _expanded(guess: Guess, wording: Wording, glossary: Glossary, most: int) -> tuple[list[_Found], list[Entry], bool]:
    """Its entries, those of them that it fits most closely, and whether there may be more of those."""
    every, is_cut = holders(wording, glossary, most)
    boosts = [glossary.options.boost.get(one.entry.id, 1.0) for one in every]
    # A weight counts as little as it does among sounds. A boost is meant for this very request, and counts in full.
    logs = [
        BY_PHONES.log_weight * one.log_weight + (1 - BY_PHONES.log_weight) * math.log(boost)
        for one, boost in zip(every, boosts, strict=True)
    ]
    tied = sorted((n for n, one in enumerate(every) if one.fit.rank == every[0].fit.rank), key=lambda n: -logs[n])
    masses = [math.exp(logs[n] - logs[tied[0]]) for n in tied]
    shares = [mass / sum(masses) for mass in masses]
    shares += [_LESSER * shares[-1]] * (len(every) - len(tied))
    entries = [every[n].entry for n in (*tied, *range(len(tied), len(every)))]
    found = [_Found(entry, guess.confidence * share, guess) for entry, share in zip(entries, shares, strict=True)]
    return found, entries[: len(tied)], is_cut and (every[0].fit.extent >= Extent.PART or len(tied) == len(every))


def _matches(found: list[_Found], start_s: float | None) -> tuple[Match, ...]:
    times: dict[int, tuple[float, float]] = {}
    for stretch in dict.fromkeys(one.guess.stretch for one in found) if start_s is not None else ():
        own = [n for n, one in enumerate(found) if one.guess.stretch is stretch]
        spots = stretch.fits(table(("", [(found[n].guess.candidate.phones, 0.0)]) for n in own))
        places = {own[row]: (first, end) for row, first, end, _ in zip(*(one.tolist() for one in spots), strict=True)}
        for n in own:
            first, end = (FRAME_S * frame + (start_s or 0) for frame in stretch.frames(*places.get(n, (0, 1 << 30))))
            times[n] = round(max(0.0, first - _LEAD_S), 3), round(max(0.0, end + _TAIL_S), 3)
    return tuple(
        Match(
            id=entry.id,
            text=entry.text,
            confidence=round(confidence, 4),
            phones=format_phones(guess.candidate.phones),
            fields=entry.fields,
            said=guess.candidate.words.replace("a.", "a") or entry.text.lower(),
            start_s=times[n][0] if times else None,
            end_s=times[n][1] if times else None,
        )
        for n, (entry, confidence, guess) in enumerate(found)
    )


def _ask(entries: list[Entry], has_more: bool, texts_sound_apart: bool, glossary: Glossary) -> Ask:
    """The field with the most values. A caller knows a department sooner than a telephone number, so words go first."""
    searched = {name.casefold() for name in glossary.search_fields}
    questions = []
    for name in dict.fromkeys(name for entry in entries for name in entry.fields):
        values = _distinct([entry.fields.get(name, "") for entry in entries])
        in_words = all(
            len(value) <= _LONGEST_CHOICE and _WORD.search(value) and not _CODE.search(value) for value in values
        )
        is_searched = name.casefold() in searched
        questions.append((len(values) > 1, bool(in_words or is_searched), len(values), 1 + is_searched, name, values))
    texts = _distinct([entry.text for entry in entries])
    questions.append((len(texts) > 1, texts_sound_apart, len(texts), 0, "text", texts))
    tell_apart = [one for one in questions if one[0]] or questions[-1:]
    *_, field, choices = max(tell_apart, key=lambda one: (one[1], one[1] or one[4] == "text", *one[2:4]))
    ids = () if has_more else tuple(entry.id for entry in entries)
    return Ask(field=field, choices=tuple(choices[:MOST_CHOICES]), ids=ids)


def _distinct(values: list[str]) -> list[str]:
    first: dict[str, str] = {}
    for value in filter(str.strip, values):
        first.setdefault(value.strip().casefold(), value)
    return list(first.values())
