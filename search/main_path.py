"""The way through: propose, align, rank, decide."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from phonodex.errors import AudioError, CatalogueError
from phonodex.index.store.catalogue import Catalogue
from phonodex.index.store.snapshot import Snapshot
from phonodex.lexicon.phones import format_phones
from phonodex.lexicon.pronounce import Spoken
from phonodex.phonetic_pass.audio import RATE, Samples, prepare
from phonodex.phonetic_pass.scores import Heard, phone_string
from phonodex.search import align, cascade, propose, rank
from phonodex.search.articles import with_article
from phonodex.search.clock import Clock
from phonodex.search.decide import decide
from phonodex.search.explain import explain
from phonodex.search.glossary import Glossary
from phonodex.search.models import Models
from phonodex.search.options import Options
from phonodex.search.propose import Found, Proposal
from phonodex.search.respelling import respelt
from phonodex.search.results import Result
from phonodex.search.second_look import second_look
from phonodex.search.support import Hypothesis, as_hypotheses
from phonodex.search.term_search import entries_holding, heard_terms, is_a_reply
from phonodex.search.transcript import DecoderCache
from phonodex.search.utterance import Utterance
from phonodex.search.verify import Beginnings, verified
from phonodex.search.vocabulary import Vocabulary, check_filter
from phonodex.search.words import (
    as_typed,
    best_reading,
    transcribed,
    typed_utterance,
    with_hesitation,
    with_spotted_words,
)

MAX_SPEECH_S = 40
_QUERY_WAYS = 4
_MOST_READINGS = 2  # of a typed request, that are aligned word by word


class Ranking(NamedTuple):
    hypotheses: list[Hypothesis]  # best first, by groups that sound the same
    utterance: Utterance  # with its words, if they were needed
    found: Found  # by the triples of all of it


def recognize(models: Models, catalogue: Catalogue, samples: Samples, options: Options, clock: Clock) -> Result:
    models = models.in_language(catalogue.language)
    heard, start_s = hear(models, samples, clock)
    if heard is None:
        return Result(status="no_input", timing_ms=clock.timing())
    return match(models, catalogue, heard, start_s, options, clock)


def hear(models: Models, samples: Samples, clock: Clock) -> tuple[Heard | None, float]:
    """Return the first pass's scores, unless there is no speech, and the time of their frame 0."""
    speech = prepare(samples)
    if speech is not None and (seconds := len(speech.samples) / RATE) > MAX_SPEECH_S:
        raise AudioError(f"the speech lasts {seconds:.0f} s; the limit for one entry is {MAX_SPEECH_S}")
    heard = None if speech is None else models.phones.hear(speech.samples)
    clock.lap("first_pass")
    if speech is None or heard is None or not phone_string(heard.scores):
        return None, 0.0
    return heard, speech.start_s - heard.lead_s


def match(models: Models, catalogue: Catalogue, heard: Heard, start_s: float, options: Options, clock: Clock) -> Result:
    with catalogue.snapshot() as snapshot:
        glossary = glossary_of(snapshot, options, clock)
        if models.language != glossary.language.code:
            raise CatalogueError(f"{catalogue.folder} was rebuilt in another language during the request. Try again.")
        utterance = Utterance(heard.scores, glossary.language, model=models.chosen.family.name)
        ranking = ranked([utterance], glossary, clock, None if options.fast else DecoderCache(models, heard))
        return result_of(ranking, glossary, start_s, clock)


def query(catalogue: Catalogue, text: str, ways: list[Spoken], options: Options, clock: Clock) -> Result:
    """Find the entries that sound like any of `ways`. Of those that sound the same, one spelt like `text` is first."""
    clock.lap("first_pass")
    with catalogue.snapshot() as snapshot:
        glossary = glossary_of(snapshot, options, clock)
        ways = as_typed(ways, glossary.language) if glossary.takes_parts else ways
        typed = [typed_utterance(text, way, glossary.language) for way in ways[:_QUERY_WAYS]]
        return result_of(ranked(typed, glossary, clock), glossary, None, clock)


def glossary_of(snapshot: Snapshot, options: Options, clock: Clock) -> Glossary:
    check_filter(snapshot, options, clock.check_cancelled)
    return Glossary(Vocabulary(snapshot, options, clock.check_cancelled), options)


def ranked(ways: Sequence[Utterance], glossary: Glossary, clock: Clock, decoder: DecoderCache | None = None) -> Ranking:
    """Propose, align and rank. `ways` is one heard utterance, or the ways to say a typed one.

    Most requests are a name said alone, so the steps are taken up to three times, each with more that is known:
    the phones, then the verifier's reading of the best, and then the utterance's words. `cascade` says when to stop.
    """
    ways = [one if one.words else with_article(with_hesitation(one)) for one in ways]
    searches = [
        (one, span, propose.by_triples(one, span, glossary, clock)) for one in ways for span in one.name_spans()
    ]
    proposals = [(one, Proposal(span, found.candidates)) for one, span, found in searches]
    utterance, found = ways[0], searches[0][2]

    def wholes(pairs: Sequence[tuple[Utterance, Proposal]]) -> list[align.Alignment]:
        return [each for one, proposal in pairs for each in align.as_wholes(one, proposal, glossary)]

    scored = rank.scored(as_hypotheses(wholes(proposals), glossary), glossary)
    best = rank.with_confidence(scored, glossary)
    clock.lap("second_pass")
    if cascade.is_sure(best, glossary):
        return Ranking(best, utterance, found)

    if decoder and cascade.is_worth_reading(best, glossary):

        def more(beginnings: Beginnings, known: frozenset[str]) -> list[Hypothesis]:
            others = second_look(utterance.scores, glossary.vocabulary, beginnings, known)
            proposals.append((utterance, Proposal((0, utterance.frames), others)))
            return as_hypotheses(wholes(proposals[-1:]), glossary)

        # These options ask to see what one kind of search finds.
        is_plain = glossary.options.exhaustive or glossary.options.retrieval == "plain"
        best = rank.with_confidence(verified(scored, decoder, glossary, None if is_plain else more), glossary)
        clock.lap("verify")
    if not cascade.needs_words(best, glossary, decoder is not None):
        return Ranking(best, utterance, found)

    if utterance.typed is None:
        utterance = _with_words(utterance, best, decoder)
        ways, proposals = [utterance], [(utterance, proposal) for _, proposal in proposals]
        clock.lap("verify" if decoder else "second_pass")
    alignments = wholes(proposals)
    readings: dict[tuple[str, ...], Utterance] = {}
    for way in ways:
        readings.setdefault(tuple(word.text for word in way.words), way)
    for one in list(readings.values())[:_MOST_READINGS]:
        alignments += _in_any_wording(one, glossary, clock)
    scored = rank.scored(as_hypotheses(alignments, glossary), glossary)
    scored = rank.by_score(scored + rank.scored(respelt(scored, glossary), glossary))
    clock.lap("second_pass")
    best = rank.with_confidence(verified(scored, decoder, glossary) if decoder and scored else scored, glossary)
    clock.lap("verify" if decoder else "second_pass")
    return Ranking(best, utterance, found)


def _with_words(utterance: Utterance, best: Sequence[Hypothesis], decoder: DecoderCache | None) -> Utterance:
    if decoder is None:
        return with_spotted_words(utterance)
    likely = best[0].alignment.words if best and not cascade.leaves_words_over(best[0]) else ""
    return transcribed(utterance, decoder.transcript(likely, partial(best_reading, utterance)).words)


def _in_any_wording(utterance: Utterance, glossary: Glossary, clock: Clock) -> list[align.Alignment]:
    """Propose and align whole entries inside a sentence, and entries by some of their terms."""
    if not glossary.takes_parts:
        return []
    worth = utterance.worth(align.WORTH_BY_KIND, align.WORTH) if not glossary.options.among else utterance.speech
    proposals = propose.in_a_sentence(utterance, worth, glossary, clock)
    alignments = [one for proposal in proposals for one in align.as_wholes(utterance, proposal, glossary)]
    heard = heard_terms(utterance, utterance.speech if is_a_reply(utterance, glossary) else worth, glossary)
    numbers = entries_holding(heard, utterance, glossary)
    clock.lap("retrieve")
    return alignments + align.by_terms(utterance, numbers, heard, glossary, clock.check_cancelled)


def result_of(ranking: Ranking, glossary: Glossary, start_s: float | None, clock: Clock) -> Result:
    """Decide. `start_s` is the time of frame 0. Typed words have none."""
    hypotheses, utterance, found = ranking
    matches, ask, is_match = decide(hypotheses, glossary, start_s)
    why = None
    if glossary.options.explain:
        why = explain(utterance.scores, start_s or 0, found.query, found.shortlist, hypotheses, glossary.vocabulary)
    clock.lap("second_pass")
    return Result(
        status="match" if is_match else "no_match",
        phones=format_phones(utterance.phones),
        matches=matches,
        timing_ms=clock.timing(),
        explanation=why,
        ask=ask,
    )
