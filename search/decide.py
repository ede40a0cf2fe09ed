"""Step 4, decide: match, ask or refuse."""

import itertools
import math
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from phonodex.index.store.settings import Settings
from phonodex.lexicon.entry import Entry
from phonodex.lexicon.phones import format_phones
from phonodex.lexicon.wordings.fitting import Extent
from phonodex.phonetic_pass.scores import FRAME_S
from phonodex.search.glossary import Glossary
from phonodex.search.namesakes import Namesake, namesakes
from phonodex.search.options import MAX_AMONG
from phonodex.search.results import Ask, Match
from phonodex.search.support import Hypothesis
from phonodex.search.unexplained import unexplained_words
from phonodex.second_pass.factors import BY_PHONES

THRESHOLD = 0.8  # the default confidence for a match
CLEARLY_MEANT = 0.9  # the share, by weight and boost, at which one of several entries needs no question
MOST_CHOICES = 20
_WORTH_ASKING = 0.5  # a confidence
_LESSER = 0.02  # the share of an entry that a wording fits less closely than it does another
# The first pass marks a phone for a frame or two, so speech reaches beyond its marks by about this much.
_LEAD_S, _TAIL_S = 0.04, 0.08
_WORD, _CODE = re.compile(r"[^\W\d_]{2}"), re.compile(r"@|://|\d{4}")
_LONGEST_CHOICE = 60
_MOST_EXPLAINED = 20  # matches whose `unexplained` is filled in


class Decision(NamedTuple):
    matches: tuple[Match, ...]
    ask: Ask | None
    is_match: bool


class Meant(NamedTuple):
    """These are the entries of one group, likeliest first."""

    entries: list[Namesake]
    confidences: list[float]
    tied: int  # so many of them fit equally closely
    has_more: bool  # and perhaps others, which were not read
    is_open: bool  # a part or another wording was said, and it does not tell them apart


def decide(ranked: Sequence[Hypothesis], glossary: Glossary, start_s: float | None) -> Decision:
    """`start_s` is the time of frame 0. Typed words have none."""
    if not ranked:
        return Decision((), None, False)
    options = glossary.options
    threshold = THRESHOLD if options.threshold is None else options.threshold
    groups, settings = by_group(ranked), glossary.vocabulary.snapshot.settings
    # A question about a part costs little, and its reply is more evidence.
    is_whole = ranked[0].alignment.wording.extent == Extent.WHOLE
    is_heard = round(ranked[0].confidence, 4) >= (threshold if is_whole else min(threshold, _WORTH_ASKING))
    best = meant(next(groups), glossary, max(options.top, MAX_AMONG if is_heard else 0))
    pairs = list(zip(best.entries, best.confidences, strict=True))
    leading = pairs[: best.tied if best.is_open or _is_whole(best.entries[0]) else 1]
    found = {one.entry.id: (one, confidence) for one, confidence in leading}
    others = itertools.islice(_others(groups, glossary, set(found)), max(0, options.top - len(found)))
    for one, confidence in sorted([*pairs[len(leading) :], *others], key=lambda pair: -pair[1]):
        found.setdefault(one.entry.id, (one, min(confidence, leading[-1][1])))
    kept = itertools.islice(found.values(), options.top)
    matches = tuple(_match(*pair, glossary, start_s, n < _MOST_EXPLAINED) for n, pair in enumerate(kept))
    asked = [one.entry for one, _ in leading]
    ask = question(asked, best.has_more, best.is_open, settings) if is_heard and len(asked) > 1 else None
    return Decision(matches, ask, matches[0].confidence >= threshold and not best.is_open)


def by_group(ranked: Sequence[Hypothesis]) -> Iterator[list[Hypothesis]]:
    return (list(group) for _, group in itertools.groupby(ranked, lambda one: one.group))


def meant(group: Sequence[Hypothesis], glossary: Glossary, most: int) -> Meant:
    """Share a group's confidence among its entries. Whole entries that sound the same each have all of it."""
    every, has_more = namesakes(group, glossary, most)
    confidence, tied = group[0].confidence, sum(one.wording.rank == every[0].wording.rank for one in every)
    shares = [1.0] * tied
    if not _is_whole(every[0]):
        # A weight counts as little as it does among sounds. A boost is meant for this very request, and counts in full.
        def log_mass(one: Namesake) -> float:
            boost = math.log(glossary.options.boost.get(one.entry.id, 1.0))
            return BY_PHONES.log_weight * one.log_weight + (1 - BY_PHONES.log_weight) * boost

        every[:tied] = sorted(every[:tied], key=lambda one: -log_mass(one))
        masses = [math.exp(log_mass(one) - log_mass(every[0])) for one in every[:tied]]
        total = sum(masses)
        shares = [mass / total for mass in masses]
    is_open = not _is_whole(every[0]) and shares[0] < CLEARLY_MEANT
    shares += [_LESSER * shares[-1]] * (len(every) - tied)
    return Meant(every, [confidence * share for share in shares], tied, has_more, is_open)


def _is_whole(one: Namesake) -> bool:
    return one.wording.extent == Extent.WHOLE


def _others(groups: Iterator[list[Hypothesis]], glossary: Glossary, seen: set[str]) -> Iterator[tuple[Namesake, float]]:
    for group in groups:
        own = meant(group, glossary, glossary.options.top if group[0].alignment.numbers else 1)
        for one, confidence in zip(own.entries, own.confidences, strict=True):
            if one.entry.id not in seen:
                seen.add(one.entry.id)
                yield one, confidence


def _match(one: Namesake, confidence: float, glossary: Glossary, start_s: float | None, explains: bool) -> Match:
    entry, hypothesis = one.entry, one.hypothesis
    alignment = hypothesis.alignment._replace(entry=entry, wording=one.wording)
    times = [None, None] if start_s is None else times_of(hypothesis, start_s)
    return Match(
        id=entry.id,
        text=entry.text,
        confidence=round(confidence, 4),
        phones=format_phones(alignment.phones),
        fields=entry.fields,
        said=hypothesis.said.replace("a.", "a") or entry.text.lower(),
        start_s=times[0],
        end_s=times[1],
        unexplained=unexplained_words(hypothesis._replace(alignment=alignment), glossary) if explains else (),
    )


def times_of(hypothesis: Hypothesis, start_s: float) -> tuple[float, float]:
    """Return where it begins and ends in the audio, given the time of frame 0."""
    alignment = hypothesis.alignment
    first, end = (start_s + FRAME_S * alignment.utterance.score_frame(frame) for frame in alignment.span)
    return round(max(0.0, first - _LEAD_S), 3), round(max(0.0, end + _TAIL_S), 3)


def question(entries: Sequence[Entry], has_more: bool, texts_sound_apart: bool, settings: Settings) -> Ask:
    """Ask for the field with the most values. A caller knows a department sooner than a number, so words go first."""
    searched, private = (
        {name.casefold() for name in names} for names in (settings.search_fields, settings.private_fields)
    )
    questions = []
    for name in dict.fromkeys(name for entry in entries for name in entry.fields):
        values = _distinct([entry.fields.get(name, "") for entry in entries])
        in_words = all(
            len(value) <= _LONGEST_CHOICE and _WORD.search(value) and not _CODE.search(value) for value in values
        )
        is_searched = name.casefold() in searched
        if is_searched or name.casefold() not in private:
            merit = len(values) > 1, bool(in_words or is_searched), len(values), 1 + is_searched
            questions.append((*merit, name, [] if name.casefold() in private else values))
    texts = _distinct([entry.text for entry in entries])
    questions.append((len(texts) > 1, texts_sound_apart, len(texts), 0, "text", texts))
    tell_apart = [one for one in questions if one[0]] or questions[-1:]
    *_, field, choices = max(tell_apart, key=lambda one: (one[1], one[1] or one[4] == "text", *one[2:4]))
    ids = () if has_more else tuple(one.id for one in entries)
    return Ask(field=field, choices=tuple(choices[:MOST_CHOICES]), ids=ids)


def _distinct(values: list[str]) -> list[str]:
    first: dict[str, str] = {}
    for value in filter(str.strip, values):
        first.setdefault(value.strip().casefold(), value)
    return list(first.values())
