"""From a sentence to its intent and slots.

Words and catalogue entries are spotted, and the chart finds the best sentences that they make. Where those leave
doubt, the text decoder settles close meanings and checks the best against its own transcript.
"""

from collections import Counter
from dataclasses import replace
from math import exp, prod
from weakref import WeakKeyDictionary

from phonodex.errors import AudioError, UsageError
from phonodex.features.grammars import factors
from phonodex.features.grammars.catalogue_slots import SlotFiller
from phonodex.features.grammars.chart import Chart, Graph
from phonodex.features.grammars.confidence import Segment, chance, segments
from phonodex.features.grammars.factored import chosen_starts, covering_graph
from phonodex.features.grammars.frames import sentence_frames
from phonodex.features.grammars.grammar import Grammar, automaton_of
from phonodex.features.grammars.meaning import as_written, joined, written
from phonodex.features.grammars.outside import with_other_numbers
from phonodex.features.grammars.ranking import (
    Hypothesis,
    best_of,
    best_share,
    fitting_entries,
    meant_share,
    ranked_by_phones,
    value_share,
    values_of,
    with_outsiders,
)
from phonodex.features.grammars.results import METHODS, Slot, Understanding
from phonodex.features.grammars.sentences import Filled, Sentence, Words, words_of
from phonodex.features.grammars.slot_confidence import IN_DOUBT, slot_confidence
from phonodex.features.grammars.spare_words import with_a_spare_word
from phonodex.features.grammars.syntax.automaton import Automaton
from phonodex.features.grammars.syntax.expressions import Hole
from phonodex.features.grammars.wording import SentenceVerifier, rivals_of
from phonodex.index.store.catalogue import Catalogue
from phonodex.languages.registry import joined_elisions
from phonodex.phonetic_pass.audio import RATE, Samples, prepare
from phonodex.phonetic_pass.scores import Heard, Scores, phone_string
from phonodex.search.clock import Clock
from phonodex.search.decide import question
from phonodex.search.main_path import MAX_SPEECH_S, glossary_of
from phonodex.search.models import Models
from phonodex.search.options import Options
from phonodex.search.results import Ask
from phonodex.search.transcript import DecoderCache

# What is worked out once for a grammar, by method. Threads that race merely do it twice.
_graphs: WeakKeyDictionary[Automaton, dict[str, Graph]] = WeakKeyDictionary()


def prepared(grammar: Grammar, method: str, clock: Clock) -> tuple[Words, Graph]:
    if method not in METHODS:
        raise UsageError(f'method is "{method}"; use {" or ".join(METHODS)}')
    automaton = automaton_of(grammar)
    graphs = _graphs.setdefault(automaton, {})
    if "full" not in graphs:
        graphs["full"] = Graph(
            automaton.states, automaton.starts, words_of(automaton, clock.check_cancelled), automaton.verbatim
        )
    if method not in graphs:
        graphs[method] = covering_graph(automaton, graphs["full"].words, clock.check_cancelled)
    return graphs["full"].words, graphs[method]


def understand(
    models: Models,
    catalogue: Catalogue | None,
    samples: Samples,
    grammar: Grammar,
    options: Options,
    clock: Clock,
    method: str = "full",
) -> Understanding:
    if catalogue is not None:
        grammar.require_language(catalogue.language)
    models = models.in_language(grammar.language)
    prepared(grammar, method, clock)
    clock.lap("second_pass")
    speech = prepare(samples)
    if speech is not None and (seconds := len(speech.samples) / RATE) > MAX_SPEECH_S:
        raise AudioError(f"the speech lasts {seconds:.0f} s; the limit for one sentence is {MAX_SPEECH_S}")
    heard = None if speech is None else models.phones.hear(speech.samples)
    clock.lap("first_pass")
    if heard is None or not phone_string(heard.scores):
        return Understanding(status="no_input", timing_ms=clock.timing())
    return interpret(models, catalogue, heard, grammar, options, clock, method)


def interpret(
    models: Models,
    catalogue: Catalogue | None,
    heard: Heard,
    grammar: Grammar,
    options: Options,
    clock: Clock,
    method: str = "full",
) -> Understanding:
    ranked = hypotheses(catalogue, heard.scores, grammar, options, clock, method)
    if not ranked:
        return Understanding(status="no_match", timing_ms=clock.timing())
    threshold = factors.THRESHOLD if options.threshold is None else options.threshold
    words, first = prepared(grammar, method, clock)[0], best_of(ranked)
    filled = with_a_spare_word(first.sentence, automaton_of(grammar), words, sentence_frames(heard.scores))
    ranked = [one._replace(sentence=filled) if one is first else one for one in ranked]
    verifier = SentenceVerifier(models, heard, words, filled, clock.check_cancelled)
    parts, doubts = segments(best_of(ranked).sentence), factors.HEARD
    hopeful = prod(chance(part, doubts) for part in parts) >= min(factors.HOPELESS, threshold)
    if hopeful and not options.fast:
        if best_share(ranked) < factors.SURE:
            ranked = verifier.verified(ranked)
        parts = segments(sentence := best_of(ranked).sentence)
        if prod(chance(part, doubts) for part in parts) < factors.SURE or verifier.was_asked or _wildcards(sentence):
            parts = segments(sentence, verifier.read(sentence))
            doubts = factors.HEARD_AND_READ
    best = best_of(ranked)
    free_texts = ["..."] * _wildcards(best.sentence)
    if free_texts and hopeful:
        free_texts = verifier.wildcard_texts(best.sentence)
    clock.lap("verify" if verifier.was_asked else "second_pass")
    # Any short sentence fits noise, in which nothing is heard clearly. So none is surer than the clearest phone.
    clearest = exp(heard.scores[:, 1:].max())
    posteriors = [(part, chance(part, doubts)) for part in parts]
    if catalogue is not None and verifier.was_asked and not options.fast:
        posteriors = _with_slots_searched(
            posteriors, best.sentence, DecoderCache(models, heard), catalogue, options, clock
        )
    found = _decide(ranked, posteriors, free_texts, clearest, threshold, catalogue, clock)
    return replace(found, text=joined_elisions(found.text, grammar.language))


def _with_slots_searched(
    posteriors: list[tuple[Segment, float]],
    sentence: Sentence,
    decoder: DecoderCache,
    catalogue: Catalogue,
    options: Options,
    clock: Clock,
) -> list[tuple[Segment, float]]:
    """Return them with the search's confidence for each whole entry that is in doubt."""
    found = []
    for part, own in posteriors:
        if (filled := part.filled) and filled.words and not filled.masses and IN_DOUBT[0] < own < IN_DOUBT[1]:
            with catalogue.snapshot() as snapshot:
                searched = slot_confidence(filled, sentence, decoder, glossary_of(snapshot, options, clock))
            own = own if searched is None else searched
            clock.lap("verify")
        found.append((part, own))
    return found


def hypotheses(
    catalogue: Catalogue | None, scores: Scores, grammar: Grammar, options: Options, clock: Clock, method: str = "full"
) -> list[Hypothesis]:
    """By the phones alone."""
    automaton, (_, graph), frames = automaton_of(grammar), prepared(grammar, "full", clock), sentence_frames(scores)
    chart, starts = Chart(graph, frames, clock.check_cancelled), None
    if method == "factored":
        starts = chosen_starts(automaton, graph, prepared(grammar, method, clock)[1], frames, clock.check_cancelled)
    clock.lap("second_pass")
    if grammar.needs_catalogue:
        if catalogue is None:
            raise UsageError("the grammar has a catalogue slot, but there is no catalogue")
        with catalogue.snapshot() as snapshot:
            SlotFiller(snapshot, automaton, scores, options, clock).fill(chart)
    sentences = chart.sentences(valid=lambda one: values_of(one) is not None, starts=starts)
    if ranked := ranked_by_phones(sentences, automaton.verbatim):
        ranked = with_outsiders(
            ranked, with_other_numbers([one.sentence for one in rivals_of(ranked)[:3]], graph.words, frames)
        )
    clock.lap("second_pass")
    return ranked


def _wildcards(sentence: Sentence) -> int:
    return sum(isinstance(label, Hole) for label in sentence.labels)


def _decide(
    ranked: list[Hypothesis],
    posteriors: list[tuple[Segment, float]],
    free_texts: list[str],
    most: float,
    threshold: float,
    catalogue: Catalogue | None,
    clock: Clock,
) -> Understanding:
    best, slots = best_of(ranked), {}
    times: Counter[str] = Counter()
    free = iter(free_texts)
    texts: dict[object, str] = {}
    asks: list[tuple[float, Ask]] = []
    meant = [meant_share(best.sentence, value) for value in best.values]
    for value, own_share in zip(best.values, meant, strict=True):
        text, id = (next(free),) * 2 if isinstance(value.source, Hole) else (value.text, value.id)
        texts[value.source] = text
        if own_share < factors.CLEARLY_MEANT and isinstance(value.source, Filled):
            texts[value.source] = value.source.spellings[-1]
        times[value.name] += 1
        said = own_share * prod(own for part, own in posteriors if part.filled in (None, value.source))
        name = value.name if times[value.name] == 1 else f"{value.name}_{times[value.name]}"
        slots[name] = Slot(
            text=text, id=id, confidence=round(said * value_share(ranked, value), 4), fields=dict(value.fields)
        )
        if catalogue and isinstance(value.source, Filled) and (ask := _ask(best.sentence, value.source, catalogue)):
            asks.append((own_share, replace(ask, slot=name)))
    labels = as_written(best.sentence.labels)
    text = joined(texts[one] if isinstance(one, Filled | Hole) else written(one) for one in labels)
    heard = min(most, prod(own for _, own in posteriors) * best_share(ranked) * all(free_texts))
    confidence = round(heard * prod(meant), 4)
    # The slot that is least settled is asked about first.
    ask = min(asks, key=lambda pair: pair[0])[1] if asks and round(heard, 4) >= threshold else None
    if confidence < threshold or min(meant, default=1) < factors.CLEARLY_MEANT:
        return Understanding(status="no_match", text=text, confidence=confidence, timing_ms=clock.timing(), ask=ask)
    intent = best.sentence.intent.name
    return Understanding(
        status="match", intent=intent, slots=slots, text=text, confidence=confidence, timing_ms=clock.timing(), ask=ask
    )


def _ask(sentence: Sentence, filled: Filled, catalogue: Catalogue) -> Ask | None:
    """Return the question that tells a slot's entries apart, if several fit and no weight or boost settles it."""
    entries = fitting_entries(sentence, filled)
    masses = [filled.masses[entry.id] if filled.masses else 1.0 for entry in entries]
    if len(entries) < 2 or max(masses) >= factors.CLEARLY_MEANT * sum(masses):
        return None
    with catalogue.snapshot() as snapshot:
        return question(entries, filled.has_more, bool(filled.masses), snapshot.settings)
