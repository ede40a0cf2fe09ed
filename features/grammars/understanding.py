"""From a sentence to its intent and slots."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from math import prod
from weakref import WeakKeyDictionary

from phonodex.errors import AudioError, UsageError
from phonodex.features.grammars import factors
from phonodex.features.grammars.catalogue_slots import SlotFiller
from phonodex.features.grammars.factored import covering_network, factored_sentences
from phonodex.features.grammars.frames import Frames, sentence_frames
from phonodex.features.grammars.grammar import Grammar, automaton_of
from phonodex.features.grammars.meaning import written
from phonodex.features.grammars.ranking import Hypothesis, best_share, checked, in_grammar, listed, value_share
from phonodex.features.grammars.results import METHODS, Slot, Understanding
from phonodex.features.grammars.sentences import Filled, Sentence, SentenceNetwork, Words
from phonodex.features.grammars.syntax.automaton import Automaton
from phonodex.features.grammars.syntax.expressions import Hole
from phonodex.features.grammars.wording import can_verify, verified, wildcard_texts
from phonodex.index.store.catalogue import Catalogue
from phonodex.phonetic_pass.audio import RATE, Samples, prepare
from phonodex.phonetic_pass.scores import Heard, phone_string
from phonodex.search.clock import Clock
from phonodex.search.main_path import MAX_SPEECH_S
from phonodex.search.models import Models
from phonodex.search.options import Options

_MOST_NODE_FRAMES = 400_000_000  # one decode cannot be interrupted, so its size is bounded


@dataclass
class Prepared:
    """What is worked out once for a grammar. Threads that race merely do it twice."""

    words: Words
    networks: dict[str, SentenceNetwork]  # by method


_prepared: WeakKeyDictionary[Automaton, Prepared] = WeakKeyDictionary()


def prepared(grammar: Grammar, method: str, clock: Clock) -> tuple[Words, SentenceNetwork]:
    if method not in METHODS:
        raise UsageError(f'method is "{method}"; use {" or ".join(METHODS)}')
    automaton = automaton_of(grammar)
    known = _prepared.get(automaton) or _prepared.setdefault(automaton, Prepared(Words(automaton, clock.go_on), {}))
    if method not in known.networks:
        known.networks[method] = (
            known.words.network(automaton.states, automaton.starts, clock.go_on)
            if method == "full"
            else covering_network(automaton, known.words, clock.go_on)
        )
    return known.words, known.networks[method]


def understand(
    models: Models,
    catalogue: Catalogue | None,
    samples: Samples,
    grammar: Grammar,
    options: Options,
    clock: Clock,
    method: str = "full",
) -> Understanding:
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
    words, _ = prepared(grammar, method, clock)
    ranked = hypotheses(catalogue, sentence_frames(heard.scores), grammar, options, clock, method)
    if not ranked:
        return Understanding(status="no_match", timing_ms=clock.timing())
    threshold = factors.THRESHOLD if options.threshold is None else options.threshold
    speller_needed = in_grammar(ranked[0].sentence, words) >= threshold / 2
    if speller_needed and not options.fast and best_share(ranked) < factors.SURE and can_verify(ranked):
        text_decoder = models.verifier.text_decoder
        ranked = verified(text_decoder.read(heard.state), text_decoder.tokenizer, ranked)
        clock.lap("verify")
    labels = [one.label for one in ranked[0].sentence.said]
    free_texts = ["..."] * sum(isinstance(label, Hole) for label in labels)
    if free_texts and speller_needed:
        text_decoder = models.verifier.text_decoder
        free_texts = wildcard_texts(text_decoder.tokenizer.decode(text_decoder.read(heard.state).greedy()), labels)
        clock.lap("verify")
    return _decide(ranked, in_grammar(ranked[0].sentence, words), free_texts, threshold, clock)


def hypotheses(
    catalogue: Catalogue | None, frames: Frames, grammar: Grammar, options: Options, clock: Clock, method: str = "full"
) -> list[Hypothesis]:
    words, network = prepared(grammar, method, clock)
    if len(network.network.phones) * len(frames.emissions) > _MOST_NODE_FRAMES:
        raise AudioError("the speech is too long for so large a grammar; give one sentence at a time")
    sentences: Sequence[Sentence]
    if method == "full":
        sentences = network.decode(frames.emissions)
    else:
        sentences = factored_sentences(automaton_of(grammar), words, network, frames, clock.go_on)
    clock.lap("second_pass")
    if grammar.needs_catalogue:
        if catalogue is None:
            raise UsageError("the grammar has a catalogue slot, but there is no catalogue")
        with catalogue.snapshot() as snapshot:
            sentences = SlotFiller(snapshot, words, frames, options, clock).fill(sentences)
    return checked(sentences, words)


def _decide(
    ranked: list[Hypothesis], said: float, free_texts: list[str], threshold: float, clock: Clock
) -> Understanding:
    """`said` is the chance that the speech is in the grammar."""
    best, slots = ranked[0], {}
    times: Counter[str] = Counter()
    free = iter(free_texts)
    texts: dict[object, str] = {}
    for value in best.values:
        text, id = (next(free),) * 2 if isinstance(value.source, Hole) else (value.text, value.id)
        texts[value.source] = text
        times[value.name] += 1
        chance = round(said * listed(value) * value_share(ranked, value), 4)
        name = value.name if times[value.name] == 1 else f"{value.name}_{times[value.name]}"
        slots[name] = Slot(text=text, id=id, confidence=chance, fields=dict(value.fields))
    labels = (one.label for one in best.sentence.said)
    text = " ".join(filter(None, (texts[one] if isinstance(one, Filled | Hole) else written(one) for one in labels)))
    confidence = round(said * prod(map(listed, best.values)) * best_share(ranked) * all(free_texts), 4)
    if confidence < threshold:
        return Understanding(status="no_match", text=text, confidence=confidence, timing_ms=clock.timing())
    intent = best.sentence.intent.name
    return Understanding(
        status="match", intent=intent, slots=slots, text=text, confidence=confidence, timing_ms=clock.timing()
    )
