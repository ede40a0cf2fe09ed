import itertools

import numpy as np
import pytest
from typed_sentences import hear, ids, saying, scores_of

from phonodex import Entry, Grammar, Options, build_catalogue
from phonodex.errors import UsageError
from phonodex.features.grammars.results import METHODS
from phonodex.features.grammars.understanding import interpret
from phonodex.index.store.catalogue import Catalogue
from phonodex.phonetic_pass.scores import Heard
from phonodex.search.clock import Clock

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


def test_jsgf_slots(places):
    grammar = Grammar("""
    public <dial> = dial <0..9> {digit}+ (now {when=0} | later {when=1});
    public <go> = go to <CATALOGUE:type=street,city={city}> {street} in <CATALOGUE:type=city> {city};""")
    assert ids(hear("dial four two later", grammar, places)) == {"digit": "4", "digit_2": "2", "when": "1"}
    assert ids(hear("go to high street in leeds", grammar, places)) == {"street": "High Street, leeds", "city": "leeds"}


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


def test_a_request_stops_when_nobody_waits_for_it(places):
    def asked(most):
        calls = itertools.count()

        def check_cancelled():
            if next(calls) == most:
                raise KeyboardInterrupt

        heard = Heard(scores_of("take me to high street in leeds"), np.empty(0), 0)
        interpret(None, places, heard, PLACES, Options(fast=True), Clock(check_cancelled))
        return next(calls)

    asked(-1)  # the first also prepares the grammar
    for most in (0, asked(-1) // 2, asked(-1) - 1):
        with pytest.raises(KeyboardInterrupt):
            asked(most)


def test_a_part_of_several_entries_is_asked_about(tmp_path):
    people = [Entry(f"{name} Fletcher", id=name, fields={"type": "person"}) for name in ("Benjamin", "Rosalind")]
    build_catalogue([*people, Entry("Leeds", fields={"type": "city", "state": "X", "city": "Y"})], tmp_path)
    found = hear("call fletcher", PLACES, Catalogue(tmp_path))
    assert (found.status, found.ask.slot, set(found.ask.ids)) == ("no_match", "who", {"Benjamin", "Rosalind"})


def test_only_a_sister_templates_word_may_fill_a_gap(places):
    grammar = Grammar("""
intents:
  paint: {data: [{sentences: ["set {city} to purple", "make the lanterns in {city} purple"]}]}
  heat: {data: [{sentences: ["warm the radiators in {city}"]}]}
lists:
  city: {catalogue: true, where: {type: city}}
""")
    found = hear("set leeds lanterns to purple", grammar, places)
    assert (found.status, found.intent, ids(found)) == ("match", "paint", {"city": "leeds"})
    assert hear("set leeds radiators to purple", grammar, places).status == "no_match"
