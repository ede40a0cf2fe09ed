"""Whatever comes out of numpy or a data frame is taken as Python's own value would be, locally and by a client."""

import json

import numpy as np
import pytest

from phonodex import (
    EnrolmentOptions,
    Entry,
    Options,
    Pronunciation,
    Recognizer,
    SpellOptions,
    StreamOptions,
    TranscribeOptions,
    build_catalogue,
)

MADE = {
    "entry": lambda n: Entry(
        n("a"), id=n("1"), aliases=n(["b", "c"]), pronunciations=n(["AH", "B IY"]), weight=n(2), fields={n("k"): n("v")}
    ),
    "pronunciation": lambda n: Pronunciation(n("AH"), n(0.5), n(True)),
    "stream": lambda n: StreamOptions(encoding=n("pcm16"), rate=n(8000), interim=n(True), end_silence_ms=n(300)),
    "transcribe": lambda n: TranscribeOptions(top=n(2), alive=n(50), spot=n(True)),
    "spell": lambda n: SpellOptions(keypad=n("234"), add=n(True), id=n("1")),
    "enrol": lambda n: EnrolmentOptions(ask_up_to=n(3), weight=n(2.0), method=n("forced")),
}


def from_numpy(value):
    return np.array(value)[()]


@pytest.mark.parametrize("make", MADE.values(), ids=MADE)
def test_an_object_holds_pythons_own_values(make):
    made = make(from_numpy)
    assert made == make(lambda value: value)
    assert "np." not in repr(made).replace("np.str_", "")  # which is a str


@pytest.mark.parametrize("is_local", [True, False], ids=["local", "client"])
def test_methods_take_numpy_values(serve, tmp_path, leeds, is_local):
    n, folder = from_numpy, tmp_path / "towns"
    build_catalogue(n(["Leeds", "Hull"]), folder, search_fields=n([]), drop_enrolments=n(False))
    towns = Recognizer(n(str(folder))) if is_local else serve(folders=[folder]).client(n("towns"), timeout_s=n(60))
    assert towns.upsert(n(["York", "Bath"]), drop_enrolments=n(True)) == 2
    results = [
        towns.query(n("leeds"), Options(top=n(1))),
        towns.query(n(["leeds", "leads"])),
        towns.query(phones=n("L IY D Z")),
        towns.recognize(np.frombuffer(leeds[44:], "<i2"), rate=n(16000)),
    ]
    assert [json.loads(json.dumps(one.to_json()))["matches"][0]["id"] for one in results] == ["Leeds"] * 4
    assert towns.link(n("to Leeds")).text == "to Leeds"
    assert towns.get(n("York")).text == "York" and [one.id for one in towns.entries(after=n("Leeds"))] == ["York"]
    assert towns.delete(n(["York", "Bath"])) == 2
