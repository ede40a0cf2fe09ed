"""Transcription, understanding, spelling and enrolment through a server: the local results, under the same rules.

The clips are synthetic.
"""

import json
import logging
import re
import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import soundfile
from command import phonodex

from phonodex import (
    EnrolmentOptions,
    Entry,
    Grammar,
    LanguageModel,
    Options,
    PhonodexError,
    Recognizer,
    SpellOptions,
    StreamOptions,
    TranscribeOptions,
    local,
)
from phonodex.errors import CatalogueError, ServerError
from phonodex.search.results import Timing
from phonodex.server import logs, served
from phonodex.server import phonodex_pb2 as pb
from phonodex.server.messages.sentences import unpack_transcript

EXAMPLES = Path(__file__).parents[2] / "examples"
COFFEE, ORDER = EXAMPLES / "coffee.yaml", EXAMPLES / "clips" / "order.wav"
TRAVEL, FLY = EXAMPLES / "travel.yaml", EXAMPLES / "clips" / "fly-to-amsterdam.wav"
LETTERS, NAME = EXAMPLES / "spelling" / "letters.opus", EXAMPLES / "spelling" / "name.opus"
LEEDS = EXAMPLES / "clips" / "leeds.wav"
ARPA = b"\\data\\\nngram 1=4\n\\1-grams:\n-1 <s>\n-1 </s>\n-0.1 amsterdam\n-3 leeds\n\\end\\\n"
ADD = SpellOptions(add=True, id="7", fields={"b": "1", "a": "2"})
ANY = Options(threshold=0)

RECORDING = {"audio": LEEDS.read_bytes()}
REQUESTS = {
    "Transcribe": pb.TranscribeRequest(recording=RECORDING),
    "Understand": pb.UnderstandRequest(recording=RECORDING, grammar=[{"text": COFFEE.read_text()}]),
    "Spell": pb.SpellRequest(recording=RECORDING),
    "Enroll": pb.EnrollRequest(takes=[RECORDING], text="Xq"),
}


def untimed(found):
    return replace(found, timing_ms=Timing()) if hasattr(found, "timing_ms") else found


def outcome(call, recognizer):
    try:
        found = call(recognizer)
    except PhonodexError as error:
        return type(error), str(error)
    return [repr(untimed(one)) for one in (found if isinstance(found, list) else [found])]


def check_the_same(client, here, good, bad):
    for calls, kind in ((good, list), (bad, tuple)):
        for number, call in enumerate(calls):
            expected = outcome(call, here)
            assert isinstance(expected, kind), (number, expected)
            assert outcome(call, client) == expected, number


@pytest.fixture
def places(places):
    with Recognizer(places) as recognizer:
        recognizer.upsert(Entry("Amsterdam", fields={"country": "NL", "kind": "city"}))  # as TRAVEL's slot wants
    return places


@pytest.fixture
def both(serve, places, tmp_path):
    """A client, and a local recogniser on a copy of its catalogue."""
    with Recognizer(shutil.copytree(places, tmp_path / "copy")) as here:
        yield serve().client(), here


def test_transcripts_are_the_local_ones(both):
    samples, fly = soundfile.read(LEEDS)[0], FLY.read_bytes()
    twice = np.r_[samples, np.zeros(20_000), samples]
    every = TranscribeOptions(top=3, alive=9, where={"country": "NL"}, own_words=False, language_model="none")
    good = [
        lambda r: r.transcribe(FLY, TranscribeOptions(top=2)),
        lambda r: r.transcribe(fly, every),
        lambda r: r.transcribe(fly, TranscribeOptions(spot=True, fast=True, language_model=LanguageModel(ARPA))),
        lambda r: r.transcribe(twice, TranscribeOptions(fast=True), rate=16000),
        lambda r: r.transcribe([], rate=8000),
        lambda r: list(r.transcribe_stream([fly[:999], b"", fly[999:]], every, StreamOptions(interim=True))),
        lambda r: list(r.transcribe_stream(NAME.read_bytes(), TranscribeOptions(fast=True))),
    ]
    bad = [
        lambda r: r.transcribe(b"not audio"),
        lambda r: r.transcribe(EXAMPLES / "missing.wav"),
        lambda r: r.transcribe(samples),
        lambda r: list(r.transcribe_stream([fly[:999], "text"])),
    ]
    check_the_same(*both, good, bad)


def test_a_whole_recording_gives_what_its_stream_gives(serve):
    running = serve()
    whole = running.rpc("Transcribe")(pb.TranscribeRequest(recording={"audio": FLY.read_bytes()})).transcript
    assert untimed(unpack_transcript(whole)) == untimed(running.client().transcribe(FLY))
    assert "Amsterdam" in [word.id for word in whole.words]


def test_a_transcribed_stream_may_be_longer_than_a_recording(serve):
    running = serve(limits={"max_audio_s": 0.5})
    assert running.refusal("Transcribe", REQUESTS["Transcribe"])[0] == "INVALID_ARGUMENT"
    assert running.client().transcribe(LEEDS, TranscribeOptions(fast=True)).words


def test_understandings_are_the_local_ones(both):
    good = [
        lambda r: r.understand(ORDER, COFFEE),
        lambda r: r.understand(FLY, Grammar.load(TRAVEL), Options(where={"country": "NL"}), method="factored"),
        lambda r: r.understand(LEEDS, str(COFFEE)),
        lambda r: r.understand(np.zeros(8000), COFFEE, rate=8000),
    ]
    bad = [
        lambda r: r.understand(b"not audio", COFFEE),
        lambda r: r.understand(ORDER, EXAMPLES / "missing.yaml"),
        lambda r: r.understand(ORDER, COFFEE, method="other"),
    ]
    check_the_same(*both, good, bad)
    assert both[0].understand(FLY, TRAVEL).slots["city"].fields["country"] == "NL"


def test_spellings_are_the_local_ones(both):
    samples, rate = soundfile.read(NAME)
    good = [
        lambda r: r.spell(LETTERS, settings=SpellOptions(lookup=False, keypad="56925754")),
        lambda r: r.spell(LETTERS, ANY, ADD, said=samples, rate=rate),
        lambda r: r.get("7"),
        lambda r: r.spell(LETTERS, Options(top=2, fast=True, explain=True, extra=[Entry("Kowalska")])),
        lambda r: r.spell([], rate=8000),
    ]
    bad = [
        lambda r: r.spell(b"not audio"),
        lambda r: r.spell(LETTERS, said=b"not audio"),
        lambda r: r.spell(LETTERS, said=NAME, rate=8000),
        lambda r: r.spell(LETTERS, Options(where={"a": "b"}), SpellOptions(lookup=False)),
    ]
    check_the_same(*both, good, bad)
    assert both[0].get("7").fields == ADD.fields


def test_enrolments_are_the_local_ones(both):
    samples = soundfile.read(LEEDS)[0]
    forced = EnrolmentOptions(method="forced", where={"country": "US"}, weight=0, fields={"b": "1", "a": "2"})
    good = [
        lambda r: r.enroll(LEEDS, EnrolmentOptions(ask_up_to=3), text="Xq"),
        lambda r: r.enroll([LEEDS, LEEDS.read_bytes()], text="Xq"),
        lambda r: r.enroll([samples, np.zeros(8000)], forced, id="7", text="Zq", rate=16000),
        lambda r: r.enroll([NAME], id="Amsterdam"),
        lambda r: list(r.entries()),
    ]
    bad = [
        lambda r: r.enroll([], text="Xq"),
        lambda r: r.enroll([LEEDS] * 11, text="Xq"),
        lambda r: r.enroll([LEEDS, b"not audio"], text="Xq"),
        lambda r: r.enroll([LEEDS]),
        lambda r: r.enroll([LEEDS], id="unknown"),
        lambda r: r.enroll([LEEDS], text=""),
    ]
    check_the_same(*both, good, bad)
    assert both[0].get("Xq").pronunciations[0].enrolled


def test_commands_print_the_same_through_a_server(serve, places, tmp_path, caplog):
    caplog.set_level("WARNING", "phonodex.server")  # the server shares this process's standard error
    targets = ["--catalogue", shutil.copytree(places, tmp_path / "copy")], ["--server", serve().address]
    for command, code in (
        (["transcribe", FLY, "missing.wav", "--fast"], 1),
        (["understand", FLY, "missing.wav", "--grammar", TRAVEL], 1),
        (["spell", LETTERS, "--fast"], 0),
        (["enroll", LEEDS, LEEDS, "--text", "Xq"], 0),
    ):
        here, there = ([re.sub(r"\d+ ms", "", text) for text in phonodex(*command, *to, code=code)] for to in targets)
        assert here == there and here[0]


def test_no_catalogue_is_needed_to_spell_or_for_a_grammar_without_a_catalogue_slot(serve, tmp_path, monkeypatch):
    monkeypatch.setattr(local, "builtin_catalogue", lambda: pytest.fail("the built-in catalogue was opened"))
    with Recognizer() as here:
        calls = [lambda r: r.understand(ORDER, COFFEE), lambda r: r.spell(LETTERS, Options(fast=True))]
        check_the_same(serve(folders=[], data=tmp_path / "empty").client(), here, calls, [])


def test_a_server_does_not_spell_from_the_built_in_catalogue(serve, places, monkeypatch):
    monkeypatch.setattr(served, "builtin_catalogue", lambda: places)
    result = serve(folders=[]).client().spell(LETTERS, Options(fast=True))
    assert result.matches[0].id == result.spelling


def test_enrolling_and_adding_a_spelling_are_writes(serve, tmp_path):
    (tmp_path / "tokens").write_text(f"read {'r' * 16}\nwrite {'w' * 16}")
    guarded, frozen = serve(tokens=tmp_path / "tokens"), serve(read_only=True)
    reader, writer = guarded.client(token="r" * 16), guarded.client(token="w" * 16)
    writes = [lambda r: r.enroll(LEEDS, text="Xq"), lambda r: r.spell(LETTERS, ANY, ADD)]
    for write in writes:
        with pytest.raises(ServerError, match="may only read"):
            write(reader)
        with pytest.raises(CatalogueError, match="--read-only"):
            write(frozen.client())
    assert reader.spell(LETTERS, Options(fast=True)).spelling and reader.info().entries == 5
    for write in writes:
        write(writer)
    assert reader.info().entries == 7
    guarded.until(lambda server: not any(server.gate.open.values()))


def test_a_full_queue_refuses_them_all(serve, hold):
    running = serve(limits={"workers": 1, "queue": 0})
    hold()
    held = running.rpc("Transcribe").future(REQUESTS["Transcribe"])
    running.until(lambda server: server.service.searches.jobs)
    for method, request in (REQUESTS | {"StreamingTranscribe": [pb.StreamingTranscribeRequest(config={})]}).items():
        assert running.refusal(method, request)[0] == "RESOURCE_EXHAUSTED", method
    held.cancel()


@pytest.mark.parametrize("method", ["Enroll", "Spell"])
def test_a_cancelled_write_stores_nothing(serve, hold, method):
    running = serve()
    adding = pb.SpellRequest(
        recording={"audio": LETTERS.read_bytes()}, options={"threshold": 0}, settings={"add": True}
    )
    release = hold()
    call = running.rpc(method).future(adding if method == "Spell" else REQUESTS[method])
    running.until(lambda server: server.service.searches.jobs + server.service.writes.jobs)
    assert running.server.gate.open["writes"] == 1
    call.cancel()
    running.until(lambda server: not server.gate.open.total())
    release.set()
    running.until(lambda server: not server.service.searches.jobs + server.service.writes.jobs)
    assert running.client().info().entries == 5


@pytest.mark.parametrize("log_text", [False, True])
def test_they_are_counted_and_logged_without_what_was_said(serve, caplog, log_text):
    running = serve(log_text=log_text)
    client = running.client()
    caplog.set_level(logging.INFO, "phonodex")
    said = [
        client.transcribe(FLY, TranscribeOptions(fast=True)).text,
        client.understand(ORDER, COFFEE).text,
        client.spell(LETTERS, Options(fast=True), SpellOptions(lookup=False)).spelling,
        client.enroll(LEEDS, text="Xqzzy").text,
    ]
    lines = [json.loads(logs.as_json(record)) for record in caplog.records if record.name == "phonodex.server"]
    assert [line["method"] for line in lines] == ["StreamingTranscribe", "Understand", "Spell", "Enroll"]
    assert all(line["status"] for line in lines)
    assert [words in str(line) for words, line in zip(said, lines, strict=True)] == [log_text] * 4
    assert 'phonodex_pass_seconds_count{pass="first_pass"} 3.0' in running.server.metrics.text().decode()


def test_a_bad_call_gets_its_code(serve):
    running = serve()
    config = pb.StreamingTranscribeRequest(config={})
    for method, request, words in (
        ("Transcribe", pb.TranscribeRequest(), "empty"),
        ("Transcribe", pb.TranscribeRequest(options={"top": 0}), "top is 0"),
        ("Transcribe", pb.TranscribeRequest(options={"arpa": b"model.arpa"}), "no \\data\\ line"),
        ("StreamingTranscribe", [], "start with its config"),
        ("StreamingTranscribe", [config] * 2, "one config"),
        ("StreamingTranscribe", [pb.StreamingTranscribeRequest(config={"options": {"arpa": b""}})], "no \\data\\ line"),
        ("Understand", pb.UnderstandRequest(), "no grammar"),
        ("Understand", pb.UnderstandRequest(grammar=[{"name": "a"}] * 2), "same name"),
        ("Understand", pb.UnderstandRequest(grammar=[{"name": "a.yaml", "text": str(COFFEE)}]), "a.yaml"),
        ("Understand", pb.UnderstandRequest(grammar=REQUESTS["Understand"].grammar, method=9), "9 is not"),
        ("Spell", pb.SpellRequest(settings={"keypad": "1"}), "2 to 9"),
        ("Enroll", pb.EnrollRequest(text="a"), "no takes"),
        ("Enroll", pb.EnrollRequest(text="a", takes=[{}] * 11), "too many takes"),
        ("Enroll", pb.EnrollRequest(options={"ask_up_to": 11}), "ask_up_to"),
    ):
        code, message = running.refusal(method, request)
        assert code == "INVALID_ARGUMENT" and words in message, (method, message)
    assert running.client().info().entries == 5
