"""Most of these run on the frame scores of typed phones, so they hold for any phone head."""

import itertools
import json
from pathlib import Path

import numpy as np
import pytest

from phonodex import Entry, Grammar, Options, Recognizer, build_catalogue
from phonodex.errors import UsageError
from phonodex.features.grammars.confidence import Read, stretches
from phonodex.features.grammars.factored import nearest_templates
from phonodex.features.grammars.grammar import automaton_of
from phonodex.features.grammars.meaning import written
from phonodex.features.grammars.results import METHODS
from phonodex.features.grammars.sentences import Said, Sentence, Skipped
from phonodex.features.grammars.understanding import interpret, prepared
from phonodex.features.grammars.wording import wildcard_texts
from phonodex.index.store.catalogue import Catalogue
from phonodex.lexicon.phones import parse_phones
from phonodex.lexicon.pronounce import word_pronunciations
from phonodex.phonetic_pass.audio import prepare, read_audio
from phonodex.phonetic_pass.scores import Heard
from phonodex.search.clock import Clock
from phonodex.search.models import shared_models
from phonodex.second_pass.typed import typed_scores

EXAMPLES = Path(__file__).parents[3] / "examples"
COFFEE = Grammar.load(EXAMPLES / "coffee.yaml")
DIGITS = Grammar("public <pin> = (oh | zero | one)+;")
PLACES = Grammar("""
intents:
  go: {data: [{sentences: ["take me to {street} [in] {city}", "go to {street} in {county}"]}]}
  call: {data: [{sentences: ["call {who} [at work]"]}]}
  trip: {data: [{sentences: ["from {city:origin} to {near}"]}]}
lists:
  who: {catalogue: true, where: {type: person}}
  city: {catalogue: true, where: {type: city}}
  near: {catalogue: true, where: {type: city, state: "{origin.state}"}}
  county: {values: [{in: the north, out: leeds}]}
  street: {catalogue: true, where: {type: street, city: "{city}"}}
""")


def scores_of(text):
    """Words, phones in capitals joined by dots, and "_" for a pause."""
    pause = np.repeat(typed_scores(b""), 12, axis=0)
    parts = [
        pause
        if word == "_"
        else typed_scores(parse_phones(word.replace(".", " ")) if word.isupper() else word_pronunciations(word)[0][0])
        for word in text.split()
    ]
    return 1.5 * np.concatenate(parts)


def hear(text, grammar, catalogue=None, method="full", **options):
    heard = Heard(scores_of(text), np.empty(0), 0)
    return interpret(None, catalogue, heard, grammar, Options(fast=True, **options), Clock(), method)


def ids(found):
    return {name: slot.id for name, slot in found.slots.items()}


@pytest.fixture
def places(tmp_path):
    entries = [Entry(name, fields={"type": "person"}) for name in ("Laura", "Aura", "Amanda", "Manda", "Maria Stone")]
    cities = {"leeds": ("Leeds", "X"), "york": ("York", "Y")} | {f"s{n}": ("Springfield", "XYZ"[n]) for n in range(3)}
    entries += [Entry(text, id=id, fields={"type": "city", "state": state}) for id, (text, state) in cities.items()]
    streets = [("High Street", f"town{n}", 9) for n in range(600)] + [("High Street", "leeds", 1)]
    streets += [("Mill Road", "york", 1), ("Hill Road", "leeds", 1), ("Station Road", "s2", 1)]
    entries += [
        Entry(text, id=f"{text}, {city}", weight=weight, fields={"type": "street", "city": city})
        for text, city, weight in streets
    ]
    build_catalogue(entries, tmp_path / "places")
    return Catalogue(tmp_path / "places")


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


def test_jsgf_slots(places):
    grammar = Grammar("""
    public <dial> = dial <0..9> {digit}+ (now {when=0} | later {when=1});
    public <go> = go to <CATALOGUE:type=street,city={city}> {street} in <CATALOGUE:type=city> {city};""")
    assert ids(hear("dial four two later", grammar, places)) == {"digit": "4", "digit_2": "2", "when": "1"}
    assert ids(hear("go to high street in leeds", grammar, places)) == {"street": "High Street, leeds", "city": "leeds"}


def test_a_weight_settles_sentences_that_sound_the_same():
    assert ids(hear("buy flower", Grammar("public <a> = buy (/1/ flower | /5/ flour) {it};"))) == {"it": "flour"}


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("call maria stone at work", "Maria Stone"),
        ("call amanda", "Amanda"),
        ("call AH.M _ maria stone AH _ at work please", "Maria Stone"),
    ],
)
@pytest.mark.parametrize("method", METHODS)
def test_a_catalogue_slot(places, text, name, method):
    found = hear(text, PLACES, places, method)
    assert (found.intent, ids(found), found.slots["who"].fields) == ("call", {"who": name}, {"type": "person"})


def test_a_word_and_a_name_may_share_a_sound(places):
    assert ids(hear("K.AO.L.AO.R.AH", PLACES, places, boost={"Laura": 10_000}, threshold=0)) == {"who": "Laura"}


def test_a_change_to_the_catalogue_is_heard_at_once(places):
    assert hear("call benjamin fletcher", PLACES, places).status == "no_match"
    places.upsert([Entry("Benjamin Fletcher", id="7", fields={"type": "person"})])
    assert ids(hear("call benjamin fletcher", PLACES, places)) == {"who": "7"}
    places.delete(["7"])
    assert hear("call benjamin fletcher", PLACES, places).status == "no_match"


def test_a_requests_options_apply_within_the_slots_filter(places):
    assert hear("call springfield", PLACES, places).status == "no_match"
    assert hear("call amanda", PLACES, places, where={"type": "city"}).status == "no_match"
    assert hear("call jessica", PLACES, places, extra=[Entry("Jessica")]).status == "no_match"
    extra = [Entry("Jessica", fields={"type": "person"})]
    assert ids(hear("call jessica", PLACES, places, extra=extra)) == {"who": "Jessica"}


@pytest.mark.parametrize(
    ("text", "slots"),
    [
        ("take me to high street in leeds", {"street": "High Street, leeds", "city": "leeds"}),  # of 601 High Streets
        ("take me to high street leeds", {"street": "High Street, leeds", "city": "leeds"}),
        ("take me to mill road york", {"street": "Mill Road, york", "city": "york"}),
        ("take me to mill road leeds", {"street": "Hill Road, leeds", "city": "leeds"}),
        ("take me to station road springfield", {"street": "Station Road, s2", "city": "s2"}),
        ("from york to springfield", {"origin": "york", "near": "s1"}),
    ],
)
def test_slots_agree_with_each_other(places, text, slots):
    assert ids(hear(text, PLACES, places, threshold=0)) == slots


def test_a_street_that_is_not_in_its_city_is_no_match(places):
    assert hear("take me to station road in york", PLACES, places).status == "no_match"


def test_a_list_may_constrain_a_catalogue_slot(places):
    grammar = Grammar(PLACES.files[0][1].replace("in {county}", "in {county:city}"))
    assert ids(hear("go to high street in the north", grammar, places))["street"] == "High Street, leeds"


def test_home_assistants_names_and_context(tmp_path):
    devices = [
        Entry("Garage", id="cover.garage", fields={"domain": "cover"}),
        Entry("Porch", fields={"Domain": "Light"}),
    ]
    build_catalogue([*devices, Entry("Kitchen", fields={"type": "area"})], tmp_path / "home")
    grammar = Grammar("""
    intents:
      Open: {data: [{sentences: ["start {name}"], requires_context: {domain: cover, area: {slot: true}}}]}
      Light: {data: [{sentences: ["start {name} [in the {area}]"], excludes_context: {domain: [cover]}}]}
    """)
    home = Catalogue(tmp_path / "home")
    assert hear("start garage", grammar, home).intent == "Open"
    assert hear("start porch", grammar, home).intent == "Light"
    assert ids(hear("start porch in the kitchen", grammar, home)) == {"name": "Porch", "area": "Kitchen"}


def home_of(folder, *rows):
    build_catalogue([Entry(text, id=id, fields=fields) for id, text, fields in rows], folder / "home")
    return Catalogue(folder / "home")


def saying(*sentences, **more):
    return Grammar(json.dumps({"intents": {"do": {"data": [{"sentences": sentences}]}}, **more}))


def others(count, **fields):
    """Enough devices that a slot is searched for, and not offered them all."""
    return [(f"other{n}", f"{('Wall Socket', 'Porch Light')[n % 2]} {n}", fields) for n in range(count)]


@pytest.mark.parametrize("count", [0, 400])
def test_a_name_may_hold_the_words_of_a_template(tmp_path, count):
    devices = [("reading", "Reading Light", {}), ("night", "Hallway Night Light", {}), ("on", "The On Air Sign", {})]
    places = [("hall", "Hallway", {"type": "area"}), ("up", "Upstairs", {"type": "floor"})]
    home = home_of(tmp_path, *devices, *places, *others(count))
    endings = ("{name}", "{name} light[s]", "{area} light[s]", "{floor} light[s]", "{area} {name} [light[s]]")
    grammar = saying(*(f"turn on [the] {ending}" for ending in endings))
    for text, slots in {
        "the reading light": {"name": "reading"},
        "the hallway night light": {"name": "night"},
        "the on air sign": {"name": "on"},
        "the hallway light": {"area": "hall"},
        "the hallway reading light": {"area": "hall", "name": "reading"},
    }.items():
        assert ids(hear(f"turn on {text}", grammar, home)) == slots


@pytest.mark.parametrize("count", [0, 400])
def test_the_area_chooses_among_devices_of_one_name(tmp_path, count):
    fans = [
        (f"fan{n}", "Ceiling Fan", {"area": room}) for n, room in enumerate(["Attic", *map(str, range(count)), "c"])
    ]
    areas = [(text[0].lower(), text, {"type": "area"}) for text in ("Attic", "Cellar", "Kitchen")]
    home = home_of(tmp_path, *fans, *areas, ("rover", "Rover", {"area": "Attic"}))
    grammar = saying("start the {name} in the {area}")
    assert ids(hear("start the ceiling fan in the cellar", grammar, home))["name"] == fans[-1][0]
    assert ids(hear("start the ceiling fan in the attic", grammar, home))["name"] == "fan0"
    assert hear("start the ceiling fan in the kitchen", grammar, home).status == "no_match"
    assert ids(hear("start the rover in the kitchen", grammar, home)) == {"name": "rover", "area": "k"}


@pytest.mark.parametrize(("said", "name"), [("maria S.T.OW.N.Z", "Maria Stone"), ("L.AO.R.AH.Z", "Laura")])
def test_a_possessive_after_a_slot(places, said, name):
    grammar = saying("what is {who}'s number", lists={"who": {"catalogue": True}})
    found = hear(f"what is {said} number", grammar, places)
    assert (ids(found), found.text) == ({"who": name}, f"what is {name}'s number")


@pytest.mark.parametrize("count", [0, 400])
def test_a_slot_takes_a_part_another_order_and_a_nickname(tmp_path, count):
    names = {"Dr. John Smith": "leeds", "Michael Brown": "leeds", "Mark Brown": "york", "Margaret Olsen": "york"}
    people = [(text, text, {"City": city}) for text, city in (names | {"Olsen": "hull", "Ida Marsh": "hull"}).items()]
    staff = home_of(tmp_path, *people, *others(count))
    lists = {"who": {"catalogue": True, "where": {"city": "{city}"}}, "city": {"values": ["leeds", "york"]}}
    grammar = saying("call {who} [in {city}] [now]", lists=lists)
    for said, meant in {
        "smith": "Dr. John Smith",
        "smith john now": "Dr. John Smith",
        "john smith in leeds": "Dr. John Smith",
        "mike brown": "Michael Brown",
        "brown in york": "Mark Brown",
        "olsen": "Olsen",
        "brown": None,
        "robert marsh": None,
    }.items():
        assert ids(hear(f"call {said}", grammar, staff)).get("who") == meant, said
    assert hear("call brown", grammar, staff, threshold=0).text == "call Brown"
    assert ids(hear("call brown", grammar, staff, boost={"Mark Brown": 20})) == {"who": "Mark Brown"}
    assert hear("call smith", grammar, staff, whole=True).status == "no_match"


def test_a_long_name_that_fits_well_does_not_hide_a_short_one(tmp_path):
    music = home_of(tmp_path, ("long", "Bridge Over Troubled Water", {}), ("short", "Mira", {}), *others(400))
    grammar = saying("play {any:first} [and] {any:second}", lists={"any": {"catalogue": True}})
    assert ids(hear("play bridge over troubled water mira", grammar, music)) == {"first": "long", "second": "short"}


def test_the_transcript_may_hold_a_stray_word_against_the_word_beside_it():
    def said(turn_fit, gap):
        return Said("turn", 0, 1, turn_fit, 0, b"abc"), Said("the", 1, 2, 0, gap, b"de"), Said(None, 2, 2, 0)

    _, the, _ = stretches(Sentence(0, said(0, -10)), Read(said(-10, 0), regret=-10, unsure=0))
    assert the.evidence.agreed == the.evidence.unlikely == -1


def test_a_device_goes_by_its_whole_name(tmp_path):
    home = home_of(tmp_path, ("lamp", "Garden Lantern", {"domain": "light"}))
    grammar = Grammar("data: [{sentences: ['start the {name}'], name_domains: [light]}]")
    assert ids(hear("start the garden lantern", grammar, home)) == {"name": "lamp"}
    assert hear("start the lantern", grammar, home).status == "no_match"


def test_a_filter_ignores_case_and_names_a_field_that_no_entry_has(places):
    def calling(**where):
        return saying("call {who}", lists={"who": {"catalogue": True, "where": where}})

    assert ids(hear("call amanda", calling(TYPE="Person"), places)) == {"who": "Amanda"}
    with pytest.raises(UsageError, match='no entry has the field "kind"'):
        hear("call amanda", calling(kind="person"), places)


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


def test_a_request_stops_when_nobody_waits_for_it(places):
    def asked(most):
        calls = itertools.count()

        def go_on():
            if next(calls) == most:
                raise KeyboardInterrupt

        heard = Heard(scores_of("take me to high street in leeds"), np.empty(0), 0)
        interpret(None, places, heard, PLACES, Options(fast=True), Clock(go_on))
        return next(calls)

    asked(-1)  # the first also prepares the grammar
    for most in (0, asked(-1) // 2, asked(-1) - 1):
        with pytest.raises(KeyboardInterrupt):
            asked(most)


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
