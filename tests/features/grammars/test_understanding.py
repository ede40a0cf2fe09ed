"""Most of these run on the frame scores of typed phones, so they hold for any phone head."""

import json
from pathlib import Path

import numpy as np
import pytest
from typed_sentences import hear, ids, saying, scores_of

from phonodex import Grammar, Options, Recognizer
from phonodex.errors import UsageError
from phonodex.features.grammars.confidence import Read, segments
from phonodex.features.grammars.factored import nearest_templates
from phonodex.features.grammars.grammar import automaton_of
from phonodex.features.grammars.meaning import written
from phonodex.features.grammars.results import METHODS
from phonodex.features.grammars.sentences import Said, Sentence, Skipped
from phonodex.features.grammars.understanding import interpret, prepared
from phonodex.features.grammars.wording import wildcard_texts
from phonodex.phonetic_pass.audio import prepare, read_audio
from phonodex.phonetic_pass.scores import Heard
from phonodex.search.clock import Clock
from phonodex.search.models import shared_models

EXAMPLES = Path(__file__).parents[3] / "examples"
COFFEE = Grammar.load(EXAMPLES / "coffee.yaml")
DIGITS = Grammar("public <pin> = (oh | zero | one)+;")


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    "text",
    [
        "make me a dark roast large latte with a bit of soy milk",
        "please AH.M _ make me a dark roast AH _ large latte please with a bit of soy milk please",
    ],
)
def test_an_order(text, method):
    found = hear(text, COFFEE, method=method)
    assert (found.status, found.intent) == ("match", "orderDrink")
    slots = {"roast": "dark roast", "size": "large", "coffeeDrink": "latte", "milkAmount": "a bit of soy milk"}
    assert list(ids(found).items()) == list(slots.items())
    assert all(found.confidence <= slot.confidence <= 1 for slot in found.slots.values())


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    "text", ["what time does the museum open", "latte", "brew a latte and then drive my children to school"]
)
def test_other_speech_is_no_match(text, method):
    found = hear(text, COFFEE, method=method)
    assert (found.status, found.intent, found.slots) == ("no_match", None, {})


def test_values_numbers_fixed_slots_and_skip_words():
    grammar = Grammar("""
    skip_words: [can you]
    intents:
      set: {data: [{sentences: ["turn {state} {level}[ ]%, OK?"], slots: {domain: light, state: unused}}]}
    lists:
      state: {values: [{in: "(on|up)", out: on, context: {lit: yes}}]}
      level: {range: {from: 0, to: 1000000, multiplier: 0.01}}
    """)
    found = hear("can you turn up two thousand and fifty percent okay", grammar)
    assert [(name, slot.text, slot.id, slot.fields) for name, slot in found.slots.items()] == [
        ("state", "up", "on", {"lit": "yes"}),
        ("level", "2050", "20.5", {}),
        ("domain", "light", "light", {}),
    ]


def test_an_unclear_slot_lowers_its_own_confidence_only():
    grammar = Grammar("public <a> = pick (bat | pat) {first} with (red | yellow) {second};")
    scores = np.maximum(scores_of("pick bat with red"), scores_of("pick pat with red"))
    found = interpret(None, None, Heard(scores, np.empty(0), 0), grammar, Options(fast=True, threshold=0), Clock())
    assert found.slots["first"].confidence == pytest.approx(0.5, abs=0.03)
    assert found.slots["second"].confidence > 0.95


def test_a_weight_settles_sentences_that_sound_the_same():
    assert ids(hear("buy flower", Grammar("public <a> = buy (/1/ flower | /5/ flour) {it};"))) == {"it": "flour"}


def test_the_transcript_may_hold_a_stray_word_against_the_word_beside_it():
    def said(turn_fit, gap):
        return Said("turn", 0, 1, turn_fit, 0, b"abc"), Said("the", 1, 2, 0, gap, b"de"), Said(None, 2, 2, 0)

    _, the, _ = segments(Sentence(0, said(0, -10)), Read(said(-10, 0), regret=-10, unsure=0))
    assert the.evidence.agreed == the.evidence.unlikely == -1


@pytest.mark.parametrize("number", ["eight hundred", "a hundred and ten", "two hundred fifty", "minus five"])
def test_a_number_out_of_range_is_no_match(number):
    grammar = saying("set the kitchen timer to {1..100:n} minutes")
    assert ids(hear("set the kitchen timer to a hundred minutes", grammar)) == {"n": "100"}
    assert hear(f"set the kitchen timer to {number} minutes", grammar).confidence < 0.2


def test_a_held_sound_is_not_a_second_word():
    held = np.repeat(scores_of("zero"), 3, axis=0)
    found = interpret(None, None, Heard(held, np.empty(0), 0), DIGITS, Options(fast=True), Clock())
    assert found.text == "zero"
    assert hear("zero _ oh", DIGITS, threshold=0).text == "zero oh"


def test_without_slots_the_words_are_the_meaning():
    grammar = Grammar("data: ['pick [the] (bat|pat)']")
    scores = np.maximum(scores_of("pick bat"), scores_of("pick pat"))
    assert interpret(None, None, Heard(scores, np.empty(0), 0), grammar, Options(fast=True), Clock()).confidence < 0.55


def test_no_good_fit_elsewhere_makes_up_for_a_slot():
    carrier = "when you have a moment could you make me a large cup of"
    grammar = saying(f"[{carrier}] {{drink}}", lists={"drink": {"values": ["cocoa", "coffee"]}})
    assert hear(f"{carrier} cocoa", grammar).status == "match"
    assert hear(f"{carrier} cider", grammar).status == "no_match"


def test_the_nearest_template_and_its_slot_check():
    grammar = Grammar("public <a> = show all (ships | boats) {what} now; public <b> = list the ports of spain;")
    words, _ = prepared(grammar, "factored", Clock())

    def nearest(text):
        heard = Sentence(0, tuple(Said(word, 0, 0, 0) for word in text.split()))
        best = nearest_templates(automaton_of(grammar), words, heard, lambda: None)[0]
        return " ".join(filter(None, map(written, best.labels))), best.edits, best.slots_hold

    assert nearest("show all boats now") == ("show all boats now", 0, True)
    assert nearest("show the boats") == ("show all boats now", 2, True)
    assert nearest("list list the of spain") == ("list the ports of spain", 2, True)
    assert nearest("show all ports now")[1:] == (1, False)


def test_phones_choose_among_many_near_templates():
    colours = ["red", "green", "blue", "black", "white", "brown", "pink", "orange", "purple", "yellow", "silver"]
    grammar = Grammar("".join(f"public <{colour}> = paint it {colour};" for colour in colours))
    assert hear("paint it silver", grammar, method="factored").intent == "silver"


def test_a_wildcard_takes_what_the_sentence_leaves_of_the_transcript():
    grammar = Grammar(
        json.dumps({"intents": {"a": {"data": [{"sentences": ["{x}"]}]}}, "lists": {"x": {"wildcard": True}}})
    )
    hole = next(arc for arcs in automaton_of(grammar).states for arc, _ in arcs if getattr(arc, "free", False))
    labels = ["add", hole, "to", "my", "list", "for", hole]
    assert wildcard_texts("And two green apples to my lists for Monday.", labels) == ["two green apples", "Monday"]
    assert wildcard_texts("After 72-second fade-out now", ["after", "72", "second", hole]) == ["fade-out now"]
    polite = [Skipped("please"), "add", hole, Skipped("for me")]
    assert wildcard_texts("Please add a word for me.", polite) == ["a word for me"]


def test_a_word_that_cannot_be_said_is_named_by_its_line():
    with pytest.raises(UsageError, match=r"line 2: .*привет"):
        hear("hello", Grammar("public <a> = hello |\n привет;"))


def test_recordings(clips, monkeypatch):
    monkeypatch.setattr("phonodex.local.builtin_catalogue", lambda: pytest.fail("no catalogue is needed"))
    with Recognizer() as recognizer:
        order = recognizer.understand(clips / "order.wav", EXAMPLES / "coffee.yaml")
        assert order.text == "can I get a large dark roast latte with some soy milk"
        assert recognizer.understand(clips / "san-francisco.wav", COFFEE).status == "no_match"
        assert recognizer.understand(np.zeros(16000), COFFEE, rate=16000).status == "no_input"
        free = "intents: {go: {data: [{sentences: ['fly to {x} for {1..9:n} people']}]}}\nlists: {x: {wildcard: true}}"
        assert ids(recognizer.understand(clips / "fly-to-amsterdam.wav", Grammar(free))) == {"x": "Amsterdam", "n": "2"}
        with pytest.raises(UsageError, match="method"):
            recognizer.understand(clips / "order.wav", COFFEE, method="best")


def test_the_verifier_settles_what_the_phones_leave_open(clips):
    sentence, models = "can I get a large dark roast {} with some soy milk", shared_models(None)
    grammar = Grammar(f"public <a> = {sentence.format('(mocha | latte) {drink}')};")
    mocha, latte = (scores_of(sentence.lower().format(drink)) for drink in ("mocha", "latte"))
    heard = models.phones.hear(prepare(read_audio(clips / "order.wav")).samples)
    heard = heard._replace(scores=np.maximum(mocha, latte - 0.1))
    for fast, drink in ((True, "mocha"), (False, "latte")):
        assert ids(interpret(models, None, heard, grammar, Options(fast=fast, threshold=0), Clock())) == {
            "drink": drink
        }


@pytest.mark.parametrize(("clearness", "status"), [(0.9, "match"), (0.4, "no_match")])
def test_a_sentence_needs_one_phone_that_was_heard_clearly(clearness, status):
    heard = Heard(scores_of("pause") + np.float32(np.log(clearness)), np.empty(0), 0)
    assert interpret(None, None, heard, saying("pause"), Options(fast=True), Clock()).status == status
