"""Ranking a catalogue's entries by a whole spelling, or by its first letters."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import accumulate, islice
from typing import NamedTuple

import numpy as np

from phonodex.features.spelling import factors
from phonodex.features.spelling.alphabet import Variants, spelt_words
from phonodex.features.spelling.evidence import Claim, Evidence, Spelling, SpeltSpeech, not_spelt, spoken_name, weigh
from phonodex.features.spelling.letter_index import SORTED_LETTERS, Segment, make_segment, segments
from phonodex.features.spelling.letter_search import Prior, find_spelt, pattern_of
from phonodex.features.spelling.said_names import ways_of
from phonodex.index.retrieval.ranking import WEIGHT_RANGE
from phonodex.index.retrieval.shortlist import from_records
from phonodex.index.store.records import WEIGHT_STEPS, Record, weight_steps
from phonodex.index.store.snapshot import Selection
from phonodex.lexicon.entry import Entry
from phonodex.lexicon.pronounce import Spoken
from phonodex.search.clock import Clock
from phonodex.search.options import Options
from phonodex.search.propose import search
from phonodex.search.vocabulary import Vocabulary
from phonodex.second_pass.factors import BY_PHONES

SHORTLIST, MAX_SHORTLIST = 150, 1000
_EACH_STRING = 32
_WHOLE_LEAD = 1.0  # of an entry that was spelt whole, over the heaviest that only starts so
_WEIGHT_SAMPLE = 2048  # rows


class Ranked(NamedTuple):
    entry: Entry
    phones: bytes
    evidence: Evidence
    log_weight: float
    score: float
    confidence: float


class _Found(NamedTuple):
    record: Record
    log_weight: float
    string: str
    name: str  # all the letters of the text or alias, which namesakes share
    words: list[str]  # those that the string touches
    complete: bool  # the string ends with one of them
    prior: float


def rank_entries(
    speech: SpeltSpeech, spellings: Sequence[Spelling], vocabulary: Vocabulary, options: Options, clock: Clock
) -> list[Ranked]:
    stored = segments(vocabulary.snapshot, clock.check_cancelled)
    lightest = vocabulary.top_log_weight - WEIGHT_RANGE
    found = _whole_first(list(_shortlist(speech, spellings, stored, vocabulary, options, clock)))
    clock.lap("retrieve")

    claims = [Claim(one.string, partial(_ways, one, speech.frames.language)) for one in found]
    # An entry's chance is its share of the weight, so that it can be set against a spelling that is not listed.
    total = _log_mean_weight(stored, found, lightest) + math.log(vocabulary.size)
    scored = [
        (evidence.score(speech.factors) + one.prior - total, one, evidence)
        for one, evidence in zip(found, weigh(speech, claims), strict=True)
        if evidence
    ]
    best: dict[str, tuple[float, _Found, Evidence]] = {}
    by_name: dict[str, float] = {}
    for score, one, evidence in sorted(scored, key=lambda row: (-row[0], -row[1].record.entry.weight)):
        if one.record.entry.id not in best:
            best[one.record.entry.id] = score, one, evidence
            by_name.setdefault(one.name, score)
    unlisted = [one.evidence.score(speech.factors) + one.log_chance + factors.UNLISTED for one in spellings]
    every = np.logaddexp.reduce([*by_name.values(), *unlisted, not_spelt(speech)])
    clock.lap("second_pass")
    return [
        Ranked(one.record.entry, _phones(one, evidence), evidence, one.log_weight, score, confidence)
        for score, one, evidence in best.values()
        for confidence in [math.exp(by_name[one.name] - every)]
    ]


def _shortlist(
    speech: SpeltSpeech,
    spellings: Sequence[Spelling],
    stored: list[Segment],
    vocabulary: Vocabulary,
    options: Options,
    clock: Clock,
) -> Iterator[_Found]:
    by_ear = sorted(((one.evidence.score(speech.factors), one.string) for one in spellings), reverse=True)
    pattern = pattern_of([string for _, string in by_ear], [score for score, _ in by_ear])
    lightest = vocabulary.top_log_weight - WEIGHT_RANGE
    prior = Prior(factors.LOG_WEIGHT, lightest, factors.LATER_WORD, factors.WHOLE_WORDS, factors.FIRST_LETTERS)
    each = max(_EACH_STRING, options.top)
    size = min(max(options.shortlist or SHORTLIST, 2 * options.top), MAX_SHORTLIST)
    heard = by_ear[0][1]

    hidden = {entry.id for entry in options.extra} | options.boost.keys()
    hits = find_spelt(stored, pattern, vocabulary.selection, prior, each, clock.check_cancelled)
    for hit in islice((hit for hit in hits if _cut_short(hit.string, heard) or speech.allows(hit.string)), size):
        if (record := vocabulary.record(hit.owner)).entry.id not in hidden:
            log_weight = max(weight_steps(record.entry.weight) / WEIGHT_STEPS, lightest)
            yield from _places(record, log_weight, hit.string, heard, speech)

    own = vocabulary.completed(from_records([]))
    weights = dict(zip(own.owners.tolist(), own.log_weights.tolist(), strict=True))
    groups = [[(vocabulary.record(owner), log_weight) for owner, log_weight in weights.items()]]
    if name := spoken_name(speech, spellings[0].evidence):
        # Thousands may start with the letters, and only the sound of the name can choose among them.
        by_sound = search(name.scores, vocabulary, BY_PHONES, replace(options, shortlist=None), clock).candidates
        groups.append([(Record(one.entry, [Spoken(one.phones, one.cost, "")]), one.log_weight) for one in by_sound])
    for group in filter(None, groups):
        named = ((n, weight, (record.entry.text, *record.entry.aliases)) for n, (record, weight) in enumerate(group))
        anyone = Selection(np.zeros(len(group) // 8 + 1, np.uint8), False, len(group), None)
        for hit in find_spelt([make_segment(named)], pattern, anyone, prior, each, clock.check_cancelled)[:size]:
            yield from _places(*group[hit.owner], hit.string, heard, speech)


def _cut_short(string: str, heard: str) -> bool:
    """The index compares only so many letters."""
    return len(heard) > SORTED_LETTERS - 3 and len(string) >= SORTED_LETTERS - 6


def _places(record: Record, log_weight: float, start: str, heard: str, speech: SpeltSpeech) -> Iterator[_Found]:
    """Where in the entry's names the letters stand."""
    for name in (record.entry.text, *record.entry.aliases):
        words = spelt_words(name)
        for first in range(len(words)):
            if not (rest := "".join(words[first:])).startswith(start):
                continue
            string = rest[: len(heard) + 2 * (len(rest) <= len(heard) + 2)] if _cut_short(start, heard) else start
            ends = list(accumulate(map(len, words[first:])))
            touched = words[first : first + 1 + sum(end < len(string) for end in ends)]
            stop = 0.0 if string == rest else factors.WHOLE_WORDS if len(string) in ends else factors.FIRST_LETTERS
            prior = factors.LOG_WEIGHT * log_weight + factors.LATER_WORD * (first > 0) + stop
            if speech.allows(string):
                yield _Found(record, log_weight, string, "".join(words), touched, len(string) in ends, prior)
            break


def _whole_first(found: list[_Found]) -> list[_Found]:
    """Whoever spells "ann" gets Ann, however common Anna is."""
    best: defaultdict[tuple[str, bool], float] = defaultdict(lambda: -math.inf)
    for one in found:
        best[one.string, one.complete] = max(best[one.string, one.complete], one.prior)
    return [
        one._replace(prior=one.prior + max(0, best[one.string, False] + _WHOLE_LEAD - best[one.string, True]))
        if one.complete
        else one
        for one in found
    ]


def _ways(found: _Found, language: str) -> Variants:
    """The name may be the whole entry, or just the words that were spelt."""
    return tuple((way.phones, way.cost) for way in found.record.spoken) + ways_of(found.words, language)


def _phones(found: _Found, evidence: Evidence) -> bytes:
    ways = [way.phones for way in found.record.spoken]
    return evidence.name.phones if evidence.name and evidence.name.phones in ways else ways[0]


def _log_mean_weight(stored: list[Segment], found: list[_Found], lightest: float) -> float:
    """Of weights as they count in a score, from a sample."""
    stride = 1 + sum(len(one.log_weights) for one in stored) // _WEIGHT_SAMPLE
    sample = np.concatenate([np.empty(0), *(one.log_weights[::stride] for one in stored)])
    sample = sample if len(sample) else np.array([one.log_weight for one in found] or [0.0])
    return float(np.logaddexp.reduce(factors.LOG_WEIGHT * np.maximum(sample, lightest))) - math.log(len(sample))
