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
from phonodex.index.store.snapshot import Snapshot
from phonodex.lexicon.phones import format_phones
from phonodex.lexicon.pronounce import Spoken
from phonodex.phonetic_pass.audio import RATE, Samples, prepare
from phonodex.phonetic_pass.hesitation import without_hesitation
from phonodex.phonetic_pass.scores import FRAME_S, Heard, Scores, phone_string
from phonodex.search.callers.answers import answer
from phonodex.search.callers.glossary import Glossary
from phonodex.search.callers.guesses import Guess, alone, best_confidence, checked
from phonodex.search.callers.mentions import Search, hides_carriers, may_be_a_sentence, mentions
from phonodex.search.callers.near_misses import drops_a_number
from phonodex.search.callers.speech import Speech, Stretch, typed_speech
from phonodex.search.callers.wordings import Wording, with_wordings
from phonodex.search.callers.written import as_written
from phonodex.search.clock import Clock
from phonodex.search.explain import explain
from phonodex.search.models import Models
from phonodex.search.opinion import Consultation
from phonodex.search.options import Options
from phonodex.search.results import Explanation, Match, Result
from phonodex.search.verifying import verified
from phonodex.search.vocabulary import Vocabulary, check_filter
from phonodex.search.widening import by_rules
from phonodex.second_pass.confidence import confidences
from phonodex.second_pass.emissions import emissions
from phonodex.second_pass.factors import (
    BY_PHONES,
    CROWDED_ENTRIES,
    SURE,
    THRESHOLD,
    TYPED,
    USUAL,
    Factors,
    Fitted,
)
from phonodex.second_pass.networks.shapes import score_by_shape
from phonodex.second_pass.pooling import pooled
from phonodex.second_pass.rescore import Candidate, exhaustive, homophones_by_weight, rescore
from phonodex.second_pass.tree_scores import score_pronunciations
from phonodex.second_pass.verifier.verdicts import MOST_CANDIDATES

SHORTLIST = 150
MAX_SPEECH_S = 40
_QUERY_WAYS = 4
_LIKELY = 0.6  # a confidence
_EDGE_S = 0.1
_SENTENCE_PHONES = 8  # an utterance with so many more than its best entry is not worth verifying as one name


class Found(NamedTuple):
    query: Query
    shortlist: Shortlist
    candidates: list[Candidate]


def recognize(models: Models, catalogue: Catalogue, samples: Samples, options: Options, clock: Clock) -> Result:
    def attempt(part: Samples, start_s: float, options: Options) -> tuple[Result, Heard | None, float]:
        speech = prepare(part)
        if speech is not None and (seconds := len(speech.samples) / RATE) > MAX_SPEECH_S:
            raise AudioError(f"the speech lasts {seconds:.0f} s; the limit for one entry is {MAX_SPEECH_S}")
        heard = None if speech is None else models.phones.hear(speech.samples)
        clock.lap("first_pass")
        if speech is None or heard is None or not phone_string(heard.scores):
            return Result(status="no_input", timing_ms=clock.timing()), None, start_s
        start_s += speech.start_s - heard.lead_s
        return match(models, catalogue, heard, start_s, options, clock), heard, start_s

    whole, heard, start_s = attempt(samples, 0, options)
    if heard is None or not (frames := without_hesitation(heard.scores)) or drops_a_number(heard.scores, frames):
        return whole
    first, last = (max(0, round((start_s + frame * FRAME_S) * RATE)) for frame in (frames.start, frames.stop))
    # A short sound before a pause may be an "uh", or "Emma". If a likely match does without it, the rest is heard as
    # it would be alone. Otherwise it is dropped only for a whole entry, and only if the clip matches poorly.
    if whole.ask or _confidence(whole) >= _LIKELY:
        if options.whole or not _lies_within(whole.matches[0], first / RATE, last / RATE):
            return whole
        return replace(attempt(samples[first:last], first / RATE, options)[0], timing_ms=clock.timing())
    rest = attempt(samples[first:last], first / RATE, replace(options, whole=True))[0]
    return replace(max(whole, rest, key=_confidence), timing_ms=clock.timing())


def _lies_within(best: Match, start_s: float, end_s: float) -> bool:
    return start_s - _EDGE_S <= (best.start_s or 0) and (best.end_s or 0) <= end_s + _EDGE_S


def _confidence(result: Result) -> float:
    return result.matches[0].confidence if result.matches else 0.0


def match(models: Models, catalogue: Catalogue, heard: Heard, start_s: float, options: Options, clock: Clock) -> Result:
    speech, consultation = speech_of(models, heard, options)
    with catalogue.snapshot() as snapshot:
        glossary = glossary_of(snapshot, options, clock)
        found, guesses = as_one_name(consultation, speech, glossary, clock)
        guesses = checked(guesses, speech, glossary)
        clock.lap("verify" if consultation.has_read else "second_pass")
        guesses = _or_in_a_sentence(guesses, speech, glossary, BY_PHONES, clock)
        ranked = [one.candidate for one in guesses]
        why = explain(heard.scores, start_s, *found[:2], ranked, glossary.vocabulary) if options.explain else None
        return _decide(phone_string(heard.scores), guesses, glossary, start_s, clock, why)


def speech_of(models: Models, heard: Heard, options: Options) -> tuple[Speech, Consultation]:
    consultation = Consultation(models, heard)
    return Speech(heard.scores, None if options.fast else consultation), consultation


def glossary_of(snapshot: Snapshot, options: Options, clock: Clock) -> Glossary:
    check_filter(snapshot, options, clock.check_cancelled)
    return Glossary(Vocabulary(snapshot, options, clock.check_cancelled), options)


def as_one_name(
    consultation: Consultation, speech: Speech, glossary: Glossary, clock: Clock
) -> tuple[Found, list[Guess]]:
    entries, fitted = glossary.vocabulary.size, consultation.models.factors
    found = search_wordings(speech.whole, glossary, BY_PHONES, clock)
    ranked, chances = homophones_by_weight(found.candidates), confidences(found.candidates, entries, fitted)
    clock.lap("second_pass")
    is_sentence = glossary.takes_parts and ranked and speech.phones_in() - len(ranked[0].phones) >= _SENTENCE_PHONES
    if not glossary.options.fast and ranked and not is_sentence and needs_verifier(ranked, chances, entries, fitted):
        written = partial(as_written, speech, glossary, found.candidates, clock.check_cancelled)
        every = verified(consultation, found.candidates, glossary.vocabulary, glossary.options, written)
        ranked, chances = homophones_by_weight(every), confidences(every, entries, fitted)
        clock.lap("verify")
    speech.likely = ranked[0].words if ranked and not is_sentence else ""
    return found, alone(ranked, chances, speech, bool(glossary.options.among))


def _or_in_a_sentence(
    guesses: list[Guess], speech: Speech, glossary: Glossary, factors: Factors, clock: Clock
) -> list[Guess]:
    if not glossary.takes_parts or not may_be_a_sentence(speech, guesses, glossary.vocabulary.size):
        return guesses
    search = searcher(glossary, factors, clock)
    found = mentions(speech, glossary, search, guesses)
    if speech.has_verifier and best_confidence(found) < THRESHOLD:
        by_phones = Speech(speech.whole.scores)
        if hides_carriers(speech, by_phones, glossary):
            found = max(found, mentions(by_phones, glossary, search, guesses), key=best_confidence)
    clock.lap("verify" if speech.has_verifier else "second_pass")
    return max(guesses, found, key=best_confidence)


def searcher(glossary: Glossary, factors: Factors, clock: Clock) -> Search:
    def candidates(stretch: Stretch, with_parts: bool) -> list[Candidate]:
        if with_parts:
            return search_wordings(stretch, glossary, factors, clock).candidates
        return search(stretch.scores, glossary.vocabulary, factors, glossary.options, clock).candidates

    return candidates


def query(catalogue: Catalogue, text: str, ways: list[Spoken], options: Options, clock: Clock) -> Result:
    """Entries that sound like any of `ways`. Of those that sound the same, one spelt like `text` comes first."""
    clock.lap("first_pass")
    with catalogue.snapshot() as snapshot:
        glossary = glossary_of(snapshot, options, clock)
        typed = [typed_speech(text, way) for way in ways[:_QUERY_WAYS]]
        searches = [search_wordings(speech.whole, glossary, TYPED, clock) for speech in typed]
        every = [
            (candidate._replace(score=candidate.score - way.cost), speech)
            for way, speech, found in zip(ways, typed, searches, strict=False)
            for candidate in found.candidates
        ]
        by_words = {_identity(one): (one, speech) for one, speech in sorted(every, key=_by_score)}
        heard_in = {one.entry.id: (one, speech) for one, speech in sorted(by_words.values(), key=_by_score)}
        best = [one for one, _ in heard_in.values()][::-1]
        ranked, chances = homophones_by_weight(best), confidences(best, glossary.vocabulary.size, USUAL)
        ranked.sort(key=lambda one: (-chances[one.phones], one.phones, *_among_homophones(one, text)))
        speech = heard_in[ranked[0].entry.id][1] if ranked else typed[0]
        guesses = checked(alone(ranked, chances, speech, bool(options.among)), speech, glossary)
        guesses = _or_in_a_sentence(guesses, typed[0], glossary, TYPED, clock)
        clock.lap("second_pass")
        ranked, scores = [one.candidate for one in guesses], typed[0].whole.scores
        why = explain(scores, 0, *searches[0][:2], ranked, glossary.vocabulary) if options.explain else None
        return _decide(ways[0].phones, guesses, glossary, None, clock, why)


def _by_score(pair: tuple[Candidate, Speech]) -> float:
    return pair[0].score


def _identity(candidate: Candidate) -> tuple[bool, str]:
    """A wording is its words, whichever entry it was first found in."""
    return (True, candidate.words) if isinstance(candidate.entry, Wording) else (False, candidate.entry.id)


def _among_homophones(candidate: Candidate, text: str) -> tuple[float, ...]:
    likeness = SequenceMatcher(None, candidate.entry.text.casefold(), text.casefold()).ratio()
    return likeness < 1, -candidate.log_weight, -candidate.entry.weight, candidate.cost, -likeness


def search_wordings(stretch: Stretch, glossary: Glossary, factors: Factors, clock: Clock) -> Found:
    """Whole entries, and unless one of them fits well, parts and other wordings too."""
    found = search(stretch.scores, glossary.vocabulary, factors, glossary.options, clock)
    candidates = with_wordings(found.candidates, stretch, glossary, factors, clock.check_cancelled)
    clock.lap("second_pass")
    return found._replace(candidates=candidates)


def search(scores: Scores, vocabulary: Vocabulary, factors: Factors, options: Options, clock: Clock) -> Found:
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
    score = (
        score_pronunciations
        if options.network == "tree"
        else partial(score_by_shape, options.network, clock.check_cancelled)
    )
    priors = factors, vocabulary.top_log_weight
    candidates = rescore(frames, shortlist, *priors, vocabulary.record, count, score, least=options.top)
    if options.rules:
        heard = phone_string(scores)
        shortlist, candidates = by_rules(
            options.rules, frames, heard, shortlist, candidates, vocabulary, factors, count, clock.check_cancelled
        )
    candidates = pooled(frames, candidates, factors)
    clock.lap("second_pass")
    return Found(triples, shortlist, candidates)


def needs_verifier(ranked: list[Candidate], chances: dict[bytes, float], entries: int, fitted: Fitted) -> bool:
    is_among_rivals = entries >= CROWDED_ENTRIES and sum(chances.values()) >= SURE
    return chances[ranked[0].phones] < (fitted.sure_in_a_crowd if is_among_rivals else SURE)


def _decide(
    phones: bytes,
    guesses: list[Guess],
    glossary: Glossary,
    start_s: float | None,
    clock: Clock,
    why: Explanation | None,
) -> Result:
    threshold = THRESHOLD if glossary.options.threshold is None else glossary.options.threshold
    matches, ask, is_match = answer(guesses, glossary, threshold, start_s)
    return Result(
        status="match" if is_match else "no_match",
        phones=format_phones(phones),
        matches=matches,
        timing_ms=clock.timing(),
        explanation=why,
        ask=ask,
    )
