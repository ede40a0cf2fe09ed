"""Rules in a whole search. Typed phones stand in for speech, so that no test depends on the phone head."""

import math
from dataclasses import replace

import pytest

from phonodex import Entry, Options, Recognizer, Rules, build_catalogue

GREEK = Rules("T S IY ~ T S : 0.5\nT S ~ T Z : 0.4\nN T S ~ T S / $any _ : 0.3\nG ~ K / # _ : 0.2")
KALETSIAS = "K AA L EH T S IY AA S"
GALENTSIAS = Entry("Galentsias", pronunciations=["G AA L EH N T S IY AA S"], fields={"city": "Patras"})
# Each is nearer to what is said than Galentsias is, and together they fill the shortlist.
NEARER = [
    Entry("other", id=phone, pronunciations=[KALETSIAS[:-1] + phone], fields={"city": "Athens"})
    for phone in ("B", "CH", "D", "F", "G", "JH", "K", "L", "M", "N", "P", "T")
]
NARROW = Options(top=1, shortlist=4, explain=True)
RULED = replace(NARROW, rules=GREEK)


@pytest.fixture
def names(tmp_path):
    build_catalogue([*NEARER, GALENTSIAS], tmp_path / "names")
    with Recognizer(tmp_path / "names") as recognizer:
        yield recognizer


def scores(names, options):
    return {one.id: one.score for one in names.query(options=options, phones=KALETSIAS).explanation.scores}


def test_kaletsias_finds_a_surname_that_the_shortlist_lacks(names):
    assert "Galentsias" not in scores(names, NARROW)
    (best,) = names.query(options=RULED, phones=KALETSIAS).matches
    assert (best.id, best.phones) == ("Galentsias", GALENTSIAS.pronunciations[0].phones)


def test_the_entry_scores_as_what_was_said_less_the_rules_and_stays_behind_it(names):
    names.upsert([Entry("Kaletsias", pronunciations=[KALETSIAS])])
    found = scores(names, RULED)
    assert list(found)[:2] == ["Kaletsias", "Galentsias"]
    assert found["Galentsias"] == pytest.approx(found["Kaletsias"] + math.log(0.3 * 0.2), abs=0.02)


def test_widening_sees_writes_at_once(names):
    names.upsert([Entry("Galetzias", pronunciations=["G AA L EH T Z IY AA S"])])
    assert {"Galetzias", "Galentsias"} <= scores(names, RULED).keys()
    names.delete(["Galentsias"])
    assert "Galentsias" not in scores(names, RULED)


def test_widening_honours_filters_extras_and_boosts(names):
    assert "Galentsias" not in scores(names, replace(RULED, where={"city": "Athens"}))
    assert scores(names, replace(RULED, where={"city": "Sparta"})) == {}
    plain = scores(names, RULED)["Galentsias"]
    assert scores(names, replace(RULED, boost={"Galentsias": 100}))["Galentsias"] > plain
    own = [Entry("Galentsias", pronunciations=["B OY"]), replace(GALENTSIAS, id="own")]
    found = scores(names, replace(RULED, extra=own))
    assert found["own"] == plain > found["Galentsias"] + 10


@pytest.mark.parametrize(
    ("text", "said", "helped"),
    [
        ("Carter", "K AA T AH", True),
        ("York", "Y AO K", True),
        ("near", "N IH AH", True),
        ("Barry", "B AE IY", False),
        ("bread", "B EH D", False),
    ],
)
def test_the_shipped_rules_drop_an_r_only_where_no_vowel_follows(names, text, said, helped):
    plain = Options(top=50, extra=[Entry(text)], explain=True)
    without, with_rules = (
        next(one.score for one in names.query(options=options, phones=said).explanation.scores if one.text == text)
        for options in (plain, replace(plain, rules=Rules.load("non-rhotic")))
    )
    assert with_rules > without + 2 if helped else with_rules == without


@pytest.mark.parametrize("network", ["list", "dawg"])
def test_the_network_does_not_change_the_answer(tmp_path, clips, network):
    build_catalogue(["Leeds", "leads", "Leek", "seeds", "Lee", "Amsterdam"], tmp_path / "c")
    with Recognizer(tmp_path / "c") as recognizer:
        usual, other = (recognizer.recognize(clips / "leeds.wav", one) for one in (Options(), Options(network=network)))
    assert other.matches == usual.matches != ()
