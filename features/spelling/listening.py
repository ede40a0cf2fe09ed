"""Speak and spell: from letters, and perhaps the name itself, to a spelling or to entries.

The stages are those of Chung, Seneff and Wang, "Automatic Acquisition of Names Using Speak and Spell Mode in Spoken
Dialogue Systems".

A loop of letters, after an unknown word, gives a graph of letters. Sound to letter adds the said name's spellings,
and letter to sound scores every spelling on the name. The second opinion, from the transcript, is not theirs.
"""

import math
import re
from dataclasses import replace

import numpy as np

from phonodex.errors import AudioError, EntryError, UsageError
from phonodex.features.spelling.alphabet import letters_of
from phonodex.features.spelling.entry_ranking import Ranked, rank_entries
from phonodex.features.spelling.evidence import Spelling, SpeltSpeech, not_spelt, rank_spellings, words_of
from phonodex.features.spelling.factors import THRESHOLD
from phonodex.features.spelling.frames import Frames
from phonodex.features.spelling.letter_recogniser import recognise_letters
from phonodex.features.spelling.opinion import BestHypothesis, opinion_of
from phonodex.features.spelling.options import SpellOptions, SpellResult
from phonodex.features.spelling.said_names import ways_of
from phonodex.index.store.catalogue import Catalogue
from phonodex.lexicon.entry import MAX_PRONUNCIATIONS, Entry, Pronunciation
from phonodex.lexicon.phones import MAX_PHONES, format_phones
from phonodex.lexicon.pronounce import pronounce
from phonodex.phonetic_pass.audio import RATE, Samples, prepare
from phonodex.phonetic_pass.scores import Heard, phone_string
from phonodex.search.clock import Clock
from phonodex.search.main_path import MAX_SPEECH_S
from phonodex.search.models import Models
from phonodex.search.options import Options
from phonodex.search.results import Explanation, Match, Scored
from phonodex.search.vocabulary import Vocabulary, check_filter, taught_weight

MAX_MATCHES = 100


def spell(
    models: Models,
    catalogue: Catalogue | None,
    samples: Samples,
    said: Samples | None,
    options: Options,
    settings: SpellOptions,
    clock: Clock,
) -> SpellResult:
    if catalogue is not None:
        models = models.in_language(catalogue.language)
    if catalogue is None and settings.add:
        raise UsageError("there is no catalogue to add the name to; name one")
    if (options.where or options.extra or options.boost) and not _looks_up(catalogue, settings):
        raise UsageError("a filter, extra entries and boosts are for looking a spelling up in a named catalogue")
    heard = _hear(models, samples, "the spelling")
    name = None if said is None else _hear(models, said, "the said name")
    clock.lap("first_pass")
    if heard is None:
        return SpellResult(status="no_input", timing_ms=clock.timing())
    opinion = BestHypothesis() if options.fast else second_opinion(models, heard)
    clock.lap("verify")
    return match(catalogue, listen(heard, opinion, name, settings.keypad, models.language), options, settings, clock)


def _looks_up(catalogue: Catalogue | None, settings: SpellOptions) -> bool:
    return catalogue is not None and settings.lookup and not settings.add


def _hear(models: Models, samples: Samples, what: str) -> Heard | None:
    if (speech := prepare(samples)) is None:
        return None
    if (seconds := len(speech.samples) / RATE) > MAX_SPEECH_S:
        raise AudioError(f"{what} lasts {seconds:.0f} s; the limit is {MAX_SPEECH_S}")
    heard = models.phones.hear(speech.samples)
    return heard if phone_string(heard.scores) else None


def second_opinion(models: Models, heard: Heard) -> BestHypothesis:
    text_decoder = models.verifier
    return opinion_of(text_decoder.read(heard.state), text_decoder.tokenizer)


def listen(
    heard: Heard, opinion: BestHypothesis, said: Heard | None, keypad: str = "", language: str = "en"
) -> SpeltSpeech:
    frames, name = Frames.of(heard.scores, language), said and Frames.of(said.scores, language)
    return SpeltSpeech(frames, recognise_letters(frames, keypad), opinion, name, keypad)


def match(
    catalogue: Catalogue | None, speech: SpeltSpeech, options: Options, settings: SpellOptions, clock: Clock
) -> SpellResult:
    clock.lap("second_pass")
    options = replace(options, top=min(options.top, MAX_MATCHES))
    spellings, language = rank_spellings(speech), speech.frames.language
    clock.lap("second_pass")
    heard = format_phones(phone_string(speech.frames.scores))
    if not spellings:
        return SpellResult(status="no_match", phones=heard, timing_ms=clock.timing())
    if catalogue is not None and _looks_up(catalogue, settings):
        with catalogue.snapshot() as snapshot:
            if not settings.add:  # the entry to be added may be the first with the field
                check_filter(snapshot, options, clock.check_cancelled)
            vocabulary = Vocabulary(snapshot, options, clock.check_cancelled)
            ranked = rank_entries(speech, spellings, vocabulary, options, clock)[: options.top]
    else:
        every = np.logaddexp.reduce([not_spelt(speech), *(one.score for one in spellings)])
        ranked = [
            Ranked(
                Entry(one.written),
                _pronunciation(one, language),
                one.evidence,
                0.0,
                one.score,
                math.exp(one.score - every),
            )
            for one in spellings[: options.top]
        ]
    threshold = THRESHOLD if options.threshold is None else options.threshold
    sure = bool(ranked) and round(ranked[0].confidence, 4) >= threshold
    return SpellResult(
        status="match" if sure else "no_match",
        phones=heard,
        matches=tuple(map(_match, ranked)),
        spelling=spellings[0].written,
        pronunciation=format_phones(_pronunciation(spellings[0], language)),
        added=_add(catalogue, spellings[0], settings, clock) if catalogue and settings.add and sure else None,
        explanation=_explanation(ranked, speech) if options.explain else None,
        timing_ms=clock.timing(),
    )


def _match(one: Ranked) -> Match:
    entry, confidence = one.entry, round(one.confidence, 4)
    return Match(
        id=entry.id, text=entry.text, confidence=confidence, phones=format_phones(one.phones), fields=entry.fields
    )


def _pronunciation(spelling: Spelling, language: str) -> bytes:
    if spelling.evidence.name:
        return spelling.evidence.name.phones
    (ways,) = pronounce([Entry(spelling.written)], language)
    return ways_of(words_of(spelling.written), language)[0][0] if isinstance(ways, EntryError) else ways[0].phones


def _add(catalogue: Catalogue, spelling: Spelling, settings: SpellOptions, clock: Clock) -> str:
    """An entry that has the id already keeps all that it has, and learns the pronunciation."""
    text = re.sub(r"(?<![a-z])(?!(?<=')s\b)[a-z]", lambda letter: letter[0].upper(), spelling.written)
    with catalogue.snapshot() as snapshot:
        id = settings.id or next((id for id in (text, spelling.written) if snapshot.number_of(id) is not None), text)
        weight = taught_weight(snapshot)

    def taught(old: Entry | None) -> Entry:
        entry = old or Entry(text, id=id, weight=weight)
        if spelling.string not in map(letters_of, (entry.text, *entry.aliases)):
            raise EntryError(f'the id "{id}" belongs to "{entry.text}", but "{text}" was spelt. Give another id.')
        ways, name = list(entry.pronunciations), spelling.evidence.name
        if name and len(name.phones) <= MAX_PHONES and len(ways) < MAX_PRONUNCIATIONS:
            said = Pronunciation(format_phones(name.phones), enrolled=True)
            ways += [said] * all(way.phones != said.phones for way in ways)
        return replace(entry, pronunciations=tuple(ways), fields=entry.fields | dict(settings.fields))

    catalogue.update(id, taught, clock.check_cancelled)
    return id


def _explanation(ranked: list[Ranked], speech: SpeltSpeech) -> Explanation:
    scores = (
        Scored(
            id=one.entry.id,
            text=one.entry.text,
            phones=format_phones(one.phones),
            phone_score=round(one.evidence.sound, 2),
            log_weight=round(one.log_weight, 2),
            verifier_score=round(one.evidence.opinion, 2) if speech.opinion.slots else None,
            score=round(one.score, 2),
        )
        for one in ranked
    )
    return Explanation(phones=(), triples=(), shortlist=(), scores=tuple(scores))
