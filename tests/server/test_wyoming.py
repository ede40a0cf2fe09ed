"""The Wyoming port, with the real client and with bad ones."""

import json
import socket
import struct
import time

import pytest

from phonodex.errors import UsageError
from phonodex.server import addresses
from phonodex.server.run import Settings, wyoming_address
from phonodex.server.wyoming.port import Port

pytest.importorskip("wyoming", reason="wyoming is not installed")

from wyoming.asr import Transcribe, Transcript
from wyoming.audio import AudioChunk, AudioStart, AudioStop
from wyoming.client import AsyncTcpClient
from wyoming.event import read_event
from wyoming.info import Describe, Info
from wyoming.ping import Ping, Pong

LAYOUT = {"rate": 16000, "width": 2, "channels": 1}


def transcripts(running, *recordings):
    async def talk():
        async with AsyncTcpClient(*addresses.split(running.server.addresses["wyoming"])) as client:
            await client.write_event(Describe().event())
            (program,) = Info.from_event(await client.read_event()).asr
            assert program.installed and program.models[0].languages == ["en"]
            await client.write_event(Ping("a").event())
            assert Pong.from_event(await client.read_event()).text == "a"
            for audio in recordings:
                chunks = [AudioChunk(**LAYOUT, audio=audio[at : at + 2048]) for at in range(0, len(audio), 2048)]
                for event in (Transcribe(language="en"), AudioStart(**LAYOUT), *chunks, AudioStop()):
                    await client.write_event(event.event())
                yield Transcript.from_event(await client.read_event()).text

    async def gather():
        return [text async for text in talk()]

    return running.run(gather())


def test_without_a_grammar_it_answers_in_the_catalogues_spelling(serve, leeds, tmp_path):
    (tmp_path / "tokens").write_text(f"read {'r' * 16}")
    running = serve(wyoming="0", tokens=tmp_path / "tokens")
    assert transcripts(running, leeds[44:], bytes(16000), b"") == ["Leeds", "", ""]
    running.until(lambda _: running.calls("Wyoming", "OK") == 3)


def test_with_a_grammar_it_gives_its_sentences_and_no_guess(serve, clips, staff, places, tmp_path):
    grammar = "{language: en, intents: {fly: {data: [{sentences: ['fly to {name} [for (two|three) people]']}]}}}"
    (tmp_path / "fly.yaml").write_text(grammar)
    running = serve(
        folders=[staff, places], wyoming="0", wyoming_catalogue="places", wyoming_grammar=[tmp_path / "fly.yaml"]
    )
    said = [(clips / name).read_bytes()[44:] for name in ("fly-to-amsterdam.wav", "order.wav")]
    flight, order = transcripts(running, *said)
    assert flight == "fly to Amsterdam for two people" and order == ""


def event(kind, payload=b"", **data):
    return json.dumps({"type": kind, "data": data, "payload_length": len(payload)}).encode() + b"\n" + payload


def connected(running):
    return socket.create_connection(addresses.split(running.server.addresses["wyoming"]), 30)


def error_for(running, sent):
    with connected(running) as client, client.makefile("rb") as answers:
        client.sendall(sent)
        assert json.loads(answers.readline())["type"] == "error"
        return json.loads(answers.read())["text"]


def test_a_bad_or_silent_peer_is_told_why(serve):
    running = serve(wyoming="0", limits={"idle_timeout_s": 1, "max_audio_s": 1})
    chunk = event("audio-chunk", bytes(20000), **LAYOUT)
    for sent, words in (
        (b"GET / HTTP/1.1\r\n", "not JSON"),
        (b"[]\n", "speaks Wyoming"),
        (b"{}\n", "no type"),
        (b"x" * 70_000, "longer than 65,536"),
        (b'{"type": "describe", "data_length": 1000000}\n', "data_length"),
        (b'{"type": "audio-chunk", "payload_length": 99999999999}\n', "payload_length"),
        (b'{"type": "audio-chunk", "payload_length": "1"}\n', "payload_length"),
        (event("audio-start", **LAYOUT | {"width": 3}), "16-bit PCM"),
        (event("audio-start", **LAYOUT | {"rate": 0}), "sample rate"),
        (chunk + event("audio-chunk", b"aa", **LAYOUT | {"rate": 8000}), "changed"),
        (chunk * 2, "limit of 1 seconds"),
        (event("unknown", bytes(100_000)) + chunk[:-1], "idle for 1 s"),
        (b"", "idle for 1 s"),
    ):
        assert words in error_for(running, sent)
    with connected(running) as client:
        client.sendall(chunk)
        running.until(lambda server: server.gate.open["streams"])
    running.until(lambda _: running.calls("Wyoming", "CANCELLED"))
    assert not running.calls("Wyoming", "INTERNAL")


@pytest.mark.parametrize("how", ["close", "reset", "close with much unread"])
def test_a_peer_that_hangs_up_stops_its_search(serve, monkeypatch, how):
    def endless(port, call, recording):
        while True:
            call.check_cancelled()
            time.sleep(0.001)

    running = serve(wyoming="0")
    monkeypatch.setattr(Port, "_hear", endless)
    with connected(running) as client:
        client.sendall(event("audio-stop"))
        running.until(lambda server: server.service.searches.jobs)
        if how == "reset":
            client.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
        elif how == "close with much unread":
            client.sendall(event("unknown", bytes(150_000)))
    running.until(lambda server: running.calls("Wyoming", "CANCELLED") and not server.service.searches.jobs)
    assert not running.calls("Wyoming", "OK")


def test_a_peer_that_only_closes_its_sending_side_gets_its_answer(serve, hold, leeds):
    running, release = serve(wyoming="0"), hold()
    with connected(running) as client, client.makefile("rb") as answers:
        client.sendall(event("audio-chunk", leeds[44:], **LAYOUT) + event("audio-stop"))
        client.shutdown(socket.SHUT_WR)
        assert answers.peek(1).startswith(b" ")
        release.set()
        assert Transcript.from_event(read_event(answers)).text == "Leeds"
    running.until(lambda _: running.calls("Wyoming", "OK"))


def test_it_has_the_servers_limit_on_streams(serve):
    assert "limit of 0 streams" in error_for(serve(wyoming="0", limits={"max_streams": 0}), event("audio-stop"))


def test_it_stays_on_loopback_unless_told_and_then_warns(serve, monkeypatch, caplog):
    open_to_all = {"listen": "0.0.0.0:1", "wyoming": "7"}
    assert wyoming_address(Settings(**open_to_all)) == ("127.0.0.1", 7)
    assert wyoming_address(Settings(**open_to_all, insecure=True)) == ("0.0.0.0", 7)
    serve(wyoming="0", warm=False)
    assert "no authentication" not in caplog.text
    bound = addresses.bound
    monkeypatch.setattr(addresses, "bound", lambda _, port: bound("127.0.0.1", port))
    serve(wyoming="0.0.0.0:0", warm=False)
    assert "no authentication" in caplog.text


def test_a_bad_set_up_is_refused_at_the_start(serve, places, staff):
    for given, words in (
        ({"wyoming": "port"}, "HOST:PORT"),
        ({"wyoming": "70000"}, "HOST:PORT"),
        ({"wyoming": "0", "folders": [places, staff]}, "--wyoming-catalogue"),
        ({"wyoming": "0", "wyoming_grammar": [places / "missing.yaml"]}, "missing.yaml"),
        ({"wyoming_catalogue": "places"}, "--wyoming PORT"),
    ):
        with pytest.raises(UsageError, match=words):
            serve(**given, warm=False)
