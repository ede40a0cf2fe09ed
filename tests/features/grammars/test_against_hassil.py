"""Typed phones of a text must mean what hassil's matcher makes of the text."""

import json

import numpy as np
import pytest
from hassil import Intents, TextSlotList, recognize_best

from phonodex import Entry, Grammar, Options, build_catalogue
from phonodex.features.grammars.understanding import interpret
from phonodex.index.store.catalogue import Catalogue
from phonodex.lexicon.pronounce import pronounce
from phonodex.phonetic_pass.scores import Heard
from phonodex.search.clock import Clock
from phonodex.second_pass.typed import typed_scores

DEVICES = {"Garage Door": "cover", "Desk Lamp": "light", "Desk": "switch", "Party": "scene"}
INTENTS = {
    "Open": {"sentences": ["(open|start) [the] {name}"], "requires_context": {"domain": "cover"}},
    "OpenKind": {"sentences": ["open [the] {kind}"], "slots": {"domain": "cover"}},
    "Lamp": {"sentences": ["start [the] {name} lamp"], "slots": {"by": "ending"}},
    "Start": {"sentences": ["start [the] {name}"], "excludes_context": {"domain": ["cover", "scene"]}},
    "Heat": {"sentences": ["heat (to {warmth} degrees;[the] {area})"]},
    "Lower": {"sentences": ["lower it by {step} percent"]},
    "Pour": {"sentences": ["pour some {drink}"], "requires_context": {"served": "cold"}},
    "Wait": {"sentences": ["wait {5..60,5:minutes}( |-)minute[s]"]},
    "Play": {"sentences": ["play {query}", "play {query} in the {area}", "play the {kind} song"]},
}
LISTS = {
    "kind": {"values": [{"in": "garage door[s]", "out": "garage"}, {"in": "window[s]", "out": "window"}]},
    "warmth": {"range": {"from": 10, "to": 30, "fractions": "halves"}},
    "step": {"range": {"from": 0, "to": 100, "multiplier": -1}},
    "drink": {
        "values": [
            {"in": one, "out": one, "context": {"served": how}}
            for one, how in (("lemonade", "cold"), ("espresso", "hot"))
        ]
    },
    "query": {"wildcard": True},
}
DOCUMENT = {
    "language": "en",
    "intents": {name: {"data": [block]} for name, block in INTENTS.items()},
    "lists": LISTS,
    "skip_words": ["please", "could you", "for me"],
}


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    entries = [Entry(text, fields={"domain": domain}) for text, domain in DEVICES.items()]
    build_catalogue(
        [*entries, Entry("Kitchen", fields={"type": "area"})], path := tmp_path_factory.mktemp("home") / "it"
    )
    return Catalogue(path)


@pytest.mark.parametrize(
    "text",
    [
        *("open the garage door", "open the garage doors", "open the window", "open the desk lamp"),
        *("start the garage door", "start the desk lamp", "start the desk", "start the party", "start the kitchen"),
        *("could you start the desk please", "start for me the desk", "heat the kitchen to 21.5 degrees"),
        *("heat to 30 degrees kitchen", "heat the kitchen to 31 degrees", "heat the kitchen to 30.5 degrees"),
        *("heat the kitchen to 21.3 degrees", "lower it by 20 percent", "pour some lemonade", "pour some espresso"),
        *("wait 45 minutes", "wait 47 minutes", "play yellow submarine", "play yellow submarine in the kitchen"),
        *("play the window song", "play yellow submarine in the conservatory"),
    ],
)
def test_a_text_means_what_it_does_to_hassil(home, text, monkeypatch):
    names = TextSlotList.from_tuples([(name, name, {"domain": domain}) for name, domain in DEVICES.items()])
    lists = {"name": names, "area": TextSlotList.from_strings(["Kitchen"])}
    expected = recognize_best(text, Intents.from_dict(DOCUMENT), lists, best_slot_name="name")
    # The text stands in for the model's transcript too.
    monkeypatch.setattr("phonodex.features.grammars.wording.SentenceVerifier.transcript", text)
    heard = Heard(1.5 * typed_scores(pronounce([Entry(text)])[0][0].phones), np.empty(0), 0)
    found = interpret(None, home, heard, Grammar(json.dumps(DOCUMENT)), Options(fast=True), Clock())
    assert found.intent == (expected and expected.intent.name)
    values = {name: one.value for name, one in expected.entities.items()} if expected else {}
    assert {name: slot.id for name, slot in found.slots.items()} == {
        name: value.strip() if isinstance(value, str) else f"{value:g}" for name, value in values.items()
    }
