"""Step 1, propose: triples, the word index and the transcript's words each offer entries. They decide nothing."""

import itertools
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from phonodex.index.retrieval.ranking import retrieve
from phonodex.index.retrieval.shortlist import Shortlist
from phonodex.index.retrieval.triples import Query, plain_triples, weighted_triples
from phonodex.languages.language import Language
from phonodex.lexicon.wordings.rarity import rarity
from phonodex.lexicon.wordings.terms import term_variants
from phonodex.phonetic_pass.scores import Scores, phone_string
from phonodex.search.clock import Clock
from phonodex.search.glossary import Glossary
from phonodex.search.likeness import likeness
from phonodex.search.options import Options
from phonodex.search.utterance import Kind, Span, Utterance, Word
from phonodex.search.vocabulary import Vocabulary
from phonodex.search.widening import by_rules
from phonodex.second_pass.emissions import emissions
from phonodex.second_pass.factors import BY_PHONES, TYPED, Factors
from phonodex.second_pass.networks.shapes import score_by_shape
from phonodex.second_pass.pooling import pooled
from phonodex.second_pass.rescore import Candidate, exhaustive, rescore
from phonodex.second_pass.tree_scores import score_pronunciations

SHORTLIST = 150
MOST_CANDIDATES = 32
# These bound the time. They are set by judgement.
_MOST_SEGMENTS, _SEGMENTS_OF_FEW, _FEW_ENTRIES = 7, 2, 20_000
_OF_A_SEGMENT, _MOST_SPOTTED = 10, 24  # candidates
_LONGEST_NAME = 8  # words
_LOOKED_UP, _MOST_WRITTEN = 24, 4
_ALIKE = 0.75  # of two spellings, from 0 to 1
_MOST_UNSURE = 4.0  # nats. A word that the verifier was unsure of is often a name.
_LEAST_PHONES = 2  # of speech outside the words, to be searched


class Found(NamedTuple):
    query: Query
    shortlist: Shortlist
    candidates: list[Candidate]


class Proposal(NamedTuple):
    """These are whole entries that may be all that was said in a span."""

    span: Span
    candidates: list[Candidate]


def search(scores: Scores, vocabulary: Vocabulary, factors: Factors, options: Options, clock: Clock) -> Found:
    """Return the whole entries that fit the scores best, by the paper's two passes."""
    count = max(options.top, MOST_CANDIDATES)
    size = max(options.shortlist or SHORTLIST, 4 * options.top)
    frames = emissions(scores)
    triples = plain_triples(phone_string(scores)) if options.retrieval == "plain" else weighted_triples(scores)
    if options.exhaustive:
        shortlist = exhaustive(frames, vocabulary.snapshot, vocabulary.selection, factors, size, clock.check_cancelled)
    else:
        shortlist = retrieve(vocabulary.snapshot, triples, vocabulary.selection, size, count)
    shortlist = vocabulary.completed(shortlist)
    clock.lap("second_pass" if options.exhaustive else "retrieve")
    by_shape = partial(score_by_shape, options.network, clock.check_cancelled)
    score = score_pronunciations if options.network == "tree" else by_shape
    priors = factors, vocabulary.top_log_weight
    candidates = rescore(frames, shortlist, *priors, vocabulary.record, count, score, least=options.top)
    if options.rules:
        heard = phone_string(scores)
        shortlist, candidates = by_rules(
            options.rules, frames, heard, shortlist, candidates, vocabulary, factors, count, clock.check_cancelled
        )
    candidates = pooled(frames, candidates, factors, vocabulary.snapshot.settings.language)
    clock.lap("second_pass")
    return Found(triples, shortlist, candidates)


def by_triples(utterance: Utterance, span: Span, glossary: Glossary, clock: Clock) -> Found:
    return search(utterance.segment(*span), glossary.vocabulary, factors_for(utterance), glossary.options, clock)


def factors_for(utterance: Utterance) -> Factors:
    return BY_PHONES if utterance.typed is None else TYPED


def in_a_sentence(
    utterance: Utterance, worth: NDArray[np.float32], glossary: Glossary, clock: Clock
) -> Iterator[Proposal]:
    """Yield whole entries for the segments that look most like names, and those that are spotted anywhere."""
    most = _MOST_SEGMENTS if glossary.vocabulary.size > _FEW_ENTRIES else _SEGMENTS_OF_FEW
    for span, written in segments(utterance)[:most] if glossary.takes_parts else ():
        is_all = utterance.phones_in(*span) == utterance.phones_in()
        found = [] if is_all else by_triples(utterance, span, glossary, clock).candidates[:_OF_A_SEGMENT]
        if written and utterance.typed is None:
            found += _spelt_like(written, utterance.segment(*span), glossary.vocabulary, glossary.language)
        yield Proposal(span, found)
    if glossary.takes_parts and utterance.words:
        yield from _spotted(utterance, worth, glossary)


def segments(utterance: Utterance) -> list[tuple[Span, str]]:
    """Return the runs of words that may be a name, likeliest first, each with its spelling."""
    words = [*utterance.words, *_unspelt(utterance)]
    words.sort(key=lambda word: word.first)

    def merit(run: tuple[int, int]) -> float:
        start, stop = run
        inside, beside = words[start:stop], [*words[max(start - 1, 0) : start], *words[stop : stop + 1]]
        rarities = [
            rarity(word.text, utterance.language) + 2 * word.capital + min(-word.log_probability, _MOST_UNSURE) / 2
            for word in inside
            if _may_be_in_a_name(word)
        ]
        cost = sum(1.0 if len(word.text) <= 3 else 3.0 for word in inside if not _may_be_in_a_name(word))
        cost += sum(0.3 + 1.2 * (word.kind == Kind.NAME) for word in beside if _may_be_in_a_name(word))
        return max(rarities) + sum(0.3 * (one - 1.5) for one in rarities) - cost

    ends = [at for at, word in enumerate(words) if _may_be_in_a_name(word)]
    runs = [(a, b + 1) for a, b in itertools.combinations_with_replacement(ends, 2) if b - a < _LONGEST_NAME]
    return [
        ((words[start].first, words[stop - 1].end), " ".join(word.text for word in words[start:stop]).strip())
        for start, stop in sorted(runs, key=merit, reverse=True)
        if utterance.phones_in(words[start].first, words[stop - 1].end)
    ]


def _may_be_in_a_name(word: Word) -> bool:
    return word.kind != Kind.CARRIER or word.capital or word.log_probability < -_MOST_UNSURE / 2


def _unspelt(utterance: Utterance) -> Iterator[Word]:
    """Yield the speech between its words."""
    edges = [0, *(frame for tile in utterance.tiles for frame in tile), utterance.frames]
    for first, end in zip(edges[::2], edges[1::2], strict=True):
        if utterance.phones_in(first, end) >= _LEAST_PHONES:
            yield Word("", first, end, Kind.NAME)


def _spelt_like(written: str, scores: Scores, vocabulary: Vocabulary, language: Language) -> list[Candidate]:
    """The phones miss an entry whose pronunciation was guessed wrongly, or heard badly. Its spelling still finds it."""
    triples = plain_triples(term_variants(written, language)[0][0])
    found = retrieve(vocabulary.snapshot, triples, vocabulary.selection, _LOOKED_UP, _LOOKED_UP)
    found = found.where(~np.isin(found.owners, vocabulary.replaced))
    if not len(found.owners):
        return []
    every = rescore(emissions(scores), found, BY_PHONES, vocabulary.top_log_weight, vocabulary.record, _LOOKED_UP)
    alike = sorted(((likeness(written, one.words), one) for one in every), key=lambda pair: -pair[0])
    return [one for how, one in alike[:_MOST_WRITTEN] if how >= _ALIKE]


def _spotted(utterance: Utterance, worth: NDArray[np.float32], glossary: Glossary) -> Iterator[Proposal]:
    """A transcript may have made other words of an entry, so the entries themselves are listened for."""
    spots, rows = glossary.spotted_whole(utterance.emissions, worth)
    spots = spots.take(np.argsort(-spots.gains)[: min(_MOST_SPOTTED, np.count_nonzero(spots.gains > 0))])
    by_span: dict[Span, list[Candidate]] = {}
    for row, first, end, phones in zip(*(one.tolist() for one in spots[:3]), rows.strings(spots.rows), strict=True):
        entry, spoken = glossary.record(number := rows.owners.item(row))
        words = next((way.words for way in spoken if way.phones == phones), "")
        log_weight = glossary.vocabulary.log_weight(number, entry.weight)
        candidate = Candidate(entry, phones, words, -np.inf, log_weight, rows.costs.item(row), 0.0)
        by_span.setdefault((first, end), []).append(candidate)
    return itertools.starmap(Proposal, by_span.items())
