"""The way through: the steps of one recognition, in the paper's order."""

from dataclasses import replace
from difflib import SequenceMatcher
from functools import partial
from typing import NamedTuple

from phonodex.errors import AudioError
from phonodex.index.retrieval.ranking import retrieve
from phonodex.index.retrieval.shortlist import Shortlist
from phonodex.index.retrieval.triples import Query, plain_triples, weighted_triples
from phonodex.index.store.catalogue import Catalogue
from phonodex.lexicon.phones import format_phones
from phonodex.lexicon.pronounce import Spoken
from phonodex.phonetic_pass.audio import RATE, Samples, prepare
from phonodex.phonetic_pass.hesitation import without_hesitation
from phonodex.phonetic_pass.scores import FRAME_S, Heard, Scores, phone_string
from phonodex.search.clock import Clock
from phonodex.search.explain import explain
from phonodex.search.models import Models
from phonodex.search.options import Options
from phonodex.search.results import Explanation, Match, Result
from phonodex.search.vocabulary import Vocabulary, check_filter
from phonodex.search.widening import by_rules
from phonodex.second_pass.confidence import confidences
from phonodex.second_pass.emissions import emissions
from phonodex.second_pass.factors import BY_PHONES, SURE, THRESHOLD, TYPED, Factors
from phonodex.second_pass.networks.shapes import score_by_shape
from phonodex.second_pass.pooling import pooled
from phonodex.second_pass.rescore import Candidate, exhaustive, homophones_by_weight, rescore
from phonodex.second_pass.typed import typed_scores
from phonodex.second_pass.verifier.verdicts import MOST_CANDIDATES

SHORTLIST = 150
MAX_SPEECH_S = 40
_QUERY_WAYS = 4
_LIKELY = 0.6  # a confidence


class Found(NamedTuple):
    query: Query
    shortlist: Shortlist
    candidates: list[Candidate]


def recognize(models: Models, catalogue: Catalogue, samples: Samples, options: Options, clock: Clock) -> Result:
    def attempt(part: Samples, start_s: float) -> tuple[Result, Heard | None, float]:
        speech = prepare(part)
        if speech is not None and (seconds := len(speech.samples) / RATE) > MAX_SPEECH_S:
            raise AudioError(f"the speech lasts {seconds:.0f} s; the limit for one entry is {MAX_SPEECH_S}")
        heard = None if speech is None else models.phones.hear(speech.samples)
        clock.lap("first_pass")
        if speech is None or heard is None or not phone_string(heard.scores):
            return Result(status="no_input", timing_ms=clock.timing()), None, start_s
        start_s += speech.start_s - heard.lead_s
        return match(models, catalogue, heard, start_s, options, clock), heard, start_s

    whole, heard, start_s = attempt(samples, 0)
    # A short sound before a pause may be an "uh", or "Emma". It is dropped only if the whole clip matches poorly.
    if heard is None or _confidence(whole) >= _LIKELY or not (frames := without_hesitation(heard.scores)):
        return whole
    first, last = (max(0, round((start_s + frame * FRAME_S) * RATE)) for frame in (frames.start, frames.stop))
    rest = attempt(samples[first:last], first / RATE)[0]
    return replace(max(whole, rest, key=_confidence), timing_ms=clock.timing())


def _confidence(result: Result) -> float:
    return result.matches[0].confidence if result.matches else 0.0


def match(models: Models, catalogue: Catalogue, heard: Heard, start_s: float, options: Options, clock: Clock) -> Result:
    with catalogue.snapshot() as snapshot:
        check_filter(snapshot, options, clock.go_on)
        vocabulary = Vocabulary(snapshot, options, clock.go_on)
        found = search(heard.scores, vocabulary, BY_PHONES, options, clock)
        ranked, chances = homophones_by_weight(found.candidates), confidences(found.candidates, vocabulary.size)
        clock.lap("second_pass")

        if not options.fast and ranked and needs_verifier(ranked, chances):
            if verified := models.verifier.rescore(heard, found.candidates, vocabulary.size):
                ranked, chances = with_verdicts(verified, found.candidates, vocabulary.size)
            clock.lap("verify")

        why = explain(heard.scores, start_s, *found[:2], ranked, vocabulary) if options.explain else None
    return _decide(phone_string(heard.scores), ranked, chances, options, clock, why)


def query(catalogue: Catalogue, text: str, ways: list[Spoken], options: Options, clock: Clock) -> Result:
    """Entries that sound like any of `ways`. Of those that sound the same, one spelt like `text` comes first."""
    clock.lap("first_pass")
    with catalogue.snapshot() as snapshot:
        check_filter(snapshot, options, clock.go_on)
        vocabulary = Vocabulary(snapshot, options, clock.go_on)
        searches = [search(typed_scores(way.phones), vocabulary, TYPED, options, clock) for way in ways[:_QUERY_WAYS]]
        every = [
            candidate._replace(score=candidate.score - way.cost)
            for way, found in zip(ways, searches, strict=False)
            for candidate in found.candidates
        ]
        best = list({one.entry.id: one for one in sorted(every, key=lambda one: one.score)}.values())[::-1]
        ranked, chances = homophones_by_weight(best), confidences(best, vocabulary.size)
        ranked.sort(key=lambda one: (-chances[one.phones], one.phones, *_among_homophones(one, text)))
        clock.lap("second_pass")
        scores = typed_scores(ways[0].phones)
        why = explain(scores, 0, *searches[0][:2], ranked, vocabulary) if options.explain else None
    return _decide(ways[0].phones, ranked, chances, options, clock, why)


def _among_homophones(candidate: Candidate, text: str) -> tuple[float, ...]:
    likeness = SequenceMatcher(None, candidate.entry.text.casefold(), text.casefold()).ratio()
    return likeness < 1, -candidate.log_weight, -candidate.entry.weight, candidate.cost, -likeness


def search(scores: Scores, vocabulary: Vocabulary, factors: Factors, options: Options, clock: Clock) -> Found:
    count = max(options.top, MOST_CANDIDATES)
    size = max(options.shortlist or SHORTLIST, 4 * options.top)
    frames = emissions(scores)
    triples = plain_triples(phone_string(scores)) if options.retrieval == "plain" else weighted_triples(scores)
    if options.exhaustive:
        shortlist = exhaustive(frames, vocabulary.snapshot, vocabulary.selection, factors, size, clock.go_on)
    else:
        shortlist = retrieve(vocabulary.snapshot, triples, vocabulary.selection, size, count)
    shortlist = vocabulary.completed(shortlist)
    clock.lap("second_pass" if options.exhaustive else "retrieve")
    score = None if options.network == "tree" else partial(score_by_shape, options.network, clock.go_on)
    priors = factors, vocabulary.top_log_weight
    candidates = rescore(frames, shortlist, *priors, vocabulary.record, count, score, least=options.top)
    if options.rules:
        heard = phone_string(scores)
        shortlist, candidates = by_rules(
            options.rules, frames, heard, shortlist, candidates, vocabulary, factors, count, clock.go_on
        )
    candidates = pooled(frames, candidates, factors)
    clock.lap("second_pass")
    return Found(triples, shortlist, candidates)


def needs_verifier(ranked: list[Candidate], chances: dict[bytes, float]) -> bool:
    return chances[ranked[0].phones] < SURE


def with_verdicts(
    verified: list[Candidate], candidates: list[Candidate], entries: int
) -> tuple[list[Candidate], dict[bytes, float]]:
    """The candidates that were not verified stay behind those that were, as far as they were by their phones."""
    last = len(verified) - 1
    shift = min(one.score for one in verified) - candidates[last].score
    every = verified + [one._replace(score=one.score + shift) for one in candidates[last + 1 :]]
    return homophones_by_weight(every), confidences(every, entries)


def _decide(
    phones: bytes,
    ranked: list[Candidate],
    chances: dict[bytes, float],
    options: Options,
    clock: Clock,
    explanation: Explanation | None,
) -> Result:
    matches = tuple(
        Match(
            id=entry.id,
            text=entry.text,
            confidence=round(chances[way], 4),
            phones=format_phones(way),
            fields=entry.fields,
        )
        for entry, way, *_ in ranked[: options.top]
    )
    threshold = THRESHOLD if options.threshold is None else options.threshold
    return Result(
        status="match" if matches and matches[0].confidence >= threshold else "no_match",
        phones=format_phones(phones),
        matches=matches,
        timing_ms=clock.timing(),
        explanation=explanation,
    )
