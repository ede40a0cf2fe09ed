"""A client gives what a local recogniser gives: results and errors."""

import io
import re
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
import soundfile
from command import phonodex

from phonodex import Client, Entry, Options, PhonodexError, Pronunciation, Recognizer, Result, StreamOptions
from phonodex.errors import ServerError, UsageError
from phonodex.search.results import Timing

EVERYTHING = Options(
    top=3,
    threshold=0.0,
    where={"country": ["US", "GB"]},
    extra=[Entry("Leads", fields={"b": "1", "a": "2"})],
    boost={"San Francisco": 3},
    shortlist=50,
    retrieval="plain",
    explain=True,
)


def outcome(call, recognizer):
    try:
        found = call(recognizer)
    except PhonodexError as error:
        return type(error), str(error)
    found = found if isinstance(found, list) else [found]
    return [repr(replace(one, timing_ms=Timing()) if isinstance(one, Result) else one) for one in found]


def test_results_and_errors_are_the_local_ones(serve, places, clips, leeds, tmp_path):
    samples, _ = soundfile.read(clips / "leeds.wav")
    soundfile.write(tmp_path / "call.ulaw", samples[::2], 8000, "ULAW", format="RAW")
    good = [
        lambda r: r.recognize(clips / "leeds.wav"),
        lambda r: r.recognize(leeds, EVERYTHING),
        lambda r: r.recognize(io.BytesIO(leeds), Options(exhaustive=True, fast=True)),
        lambda r: r.recognize(str(tmp_path / "call.ulaw")),
        lambda r: r.recognize(np.c_[samples, samples][::2], rate=8000),
        lambda r: r.recognize([], rate=8000),
        lambda r: list(r.stream([leeds[:999], b"", leeds[999:]], EVERYTHING, StreamOptions(interim=True))),
        lambda r: list(r.stream(bytes(40_000), settings=StreamOptions(encoding="pcm16", rate=8000, no_input_ms=500))),
        lambda r: r.query("filladelfia", EVERYTHING),
        lambda r: r.query(phones="L IY1 D Z", options=Options(where={"country": []})),
        lambda r: r.info(),
        lambda r: [r.get(id) for id in ("2644688", "umbrella", "nothing", "", "\udc80", "x" * 999)],
        lambda r: list(r.entries(after="Amsterdam")),
        lambda r: [r.upsert([]), r.delete(["nothing", "\udc80"])],
    ]
    bad = [
        lambda r: r.recognize(tmp_path / "missing.wav"),
        lambda r: r.recognize(tmp_path),
        lambda r: r.recognize(b"not audio"),
        lambda r: r.recognize(leeds[:5000]),
        lambda r: r.recognize(leeds, rate=8000),
        lambda r: r.recognize(samples),
        lambda r: r.recognize([np.nan] * 9, rate=8000),
        lambda r: list(r.stream([b"not audio"])),
        lambda r: list(r.stream([leeds[:999], "text"])),
        lambda r: r.query(),
        lambda r: r.query(""),
        lambda r: r.query("\udc80"),
        lambda r: r.query(phones="K AX9"),
        lambda r: r.query(phones=""),
        lambda r: r.upsert(["fine", Entry("北京", id="7")]),
    ]
    client, local = serve().client(), Recognizer(places)
    for calls, kind in ((good, list), (bad, tuple)):
        for call in calls:
            expected = outcome(call, local)
            assert isinstance(expected, kind)
            assert outcome(call, client) == expected


def test_a_write_is_seen_at_once_on_both_sides(serve, places, clips):
    client, local = serve().client(), Recognizer(places)
    maria = Entry("Maria Kowalski", id="7", weight=0, pronunciations=[Pronunciation("M AA", 0.3, enrolled=True)])
    assert client.upsert(maria) == 1
    assert local.get("7") == maria
    local.upsert(Entry("Maria Kowalski", id="7"))
    assert client.recognize(clips / "maria-kowalski.wav").matches[0].id == "7"
    assert client.delete("7") == 1
    assert local.get("7") is None


def test_an_upsert_of_many_batches_is_all_or_nothing(serve):
    client = serve().client()
    many = [Entry("cat", id=f"{n:04}", fields={"note": "x" * 500}) for n in range(1500)]
    with pytest.raises(PhonodexError, match="北京"):
        client.upsert([*many, "北京"])
    assert client.info().entries == 5
    assert client.upsert(many) == 1500
    assert [entry for entry in client.entries() if entry.text == "cat"] == many


def test_the_error_of_a_streams_source_reaches_the_caller(serve, leeds):
    def microphone():
        yield leeds[:20_000]
        raise OSError("unplugged")

    with pytest.raises(OSError, match="unplugged"):
        next(serve().client().stream(microphone()))


def test_a_server_that_has_gone_is_one_line(serve):
    running = serve()
    running.run(running.server.stop())
    with pytest.raises(ServerError, match=rf"^cannot reach the server at {running.address} \(.*refused"):
        running.client().info()


@pytest.mark.parametrize("address", ["", "localhost", ":1", "http://localhost:1", "localhost:65536", "::1:80"])
def test_a_bad_address_is_refused(address):
    with pytest.raises(UsageError, match="HOST:PORT"):
        Client(address)


def test_commands_print_the_same_through_a_server(serve, places, clips, caplog):
    caplog.set_level("WARNING", "phonodex.server")  # the server shares this process's standard error
    address = serve().address
    for command, code in (
        (["recognize", clips / "leeds.wav", "missing.wav", "--where", "country=GB", "--explain"], 1),
        (["query", "leads", "--boost", "umbrella=2"], 0),
        (["get", "2644688", "nothing"], 1),
        (["export", "--format", "csv"], 0),
        (["info", "--json"], 0),
    ):
        local, remote = (
            [re.sub(r"\d+ ms", "", text) for text in phonodex(*command, *target, code=code)]
            for target in (["--catalogue", places], ["--server", address])
        )
        assert local == remote and local[0]


def test_a_pipe_takes_files_and_bare_samples(places, leeds):
    pipe = ("recognize", "-", "--json", "--catalogue", places)
    (whole,), (bare,) = phonodex(*pipe, stdin=leeds).json, phonodex(*pipe, "--rate", 16000, stdin=leeds[44:]).json
    assert whole["matches"] == bare["matches"] and (whole["file"], whole["final"]) == ("-", True)
    assert phonodex(*pipe, stdin=bytes(50_000), code=1).json[0]["status"] == "error"
    assert "is for a stream" in phonodex("recognize", "a.wav", "--interim", code=2).err


def test_a_live_pipe_is_answered_before_it_closes_by_a_light_client(serve, leeds):
    program = (
        "import atexit, sys; from phonodex.cli.main import main;"
        "atexit.register(lambda: print([name for name in ('numba', 'onnxruntime') if name in sys.modules])); main()"
    )
    command = [sys.executable, "-P", "-c", program, "recognize", "-", "--json", "--server", serve().address]
    as_arecord_writes_it = leeds[:40] + (1 << 31).to_bytes(4, "little") + leeds[44:] + bytes(40_000)
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        process.stdin.write(as_arecord_writes_it)
        process.stdin.flush()
        assert b'"id": "2644688"' in process.stdout.readline()
        assert process.communicate(timeout=60)[0].strip() == b"[]"
    assert process.returncode == 0
