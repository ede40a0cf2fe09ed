"""Asterisk's websocket, with a client that does what Asterisk does."""

import asyncio
import io

import pytest
import soundfile
import soxr

from phonodex import Entry, Result, build_catalogue
from phonodex.search.results import Ask
from phonodex.server import phonodex_pb2 as pb
from phonodex.server.asterisk.dialplan import Dialplan
from phonodex.server.web import parameters

SUBTYPES = {"slin": "PCM_16", "ulaw": "ULAW", "alaw": "ALAW"}


class Asterisk:
    def __init__(self, socket, clips):
        self.socket, self._clips = socket, clips

    async def request(self, kind, **more):
        await self.socket.send_json({"request": kind, "id": "7"} | more)
        answer = await self.socket.receive_json(timeout=30)
        assert (answer["response"], answer["id"]) == (kind, "7")
        return answer

    async def create(self, codec="slin", **params):
        self._codec = codec
        return await self.request("setup", version="0.1.0", codecs=[{"name": codec}], params=params)

    async def set(self, name, value):
        return (await self.request("set", params={name: value})).get("error_msg")

    async def get(self, name):
        return (await self.request("get", params=[name]))["params"][name]

    async def say(self, clip, silence_s=1):
        samples, rate = soundfile.read(self._clips / f"{clip}.wav")
        samples, file = [*soxr.resample(samples, rate, 8000).clip(-1, 1), *[0.0] * 8000 * silence_s], io.BytesIO()
        soundfile.write(file, samples, 8000, SUBTYPES[self._codec], format="RAW")
        for at in range(0, len(audio := file.getvalue()), 320):
            await self.socket.send_bytes(audio[at : at + 320])

    async def background(self, clip, **more):
        """The results as the dialplan has them: each as its text and id."""
        await self.say(clip, **more)
        told = await self.socket.receive_json(timeout=30)
        await self.socket.send_json({"response": "set", "id": told["id"]})
        assert told["request"] == "set" and all(type(one["score"]) is int for one in told["params"]["results"])
        return [(one["text"], one["grammar"]) for one in reversed(told["params"]["results"])]


@pytest.fixture
def call(serve, places, staff, clips):
    def start(talk, **given):
        start.running = running = serve(folders=[places, staff], web_port=0, **given)

        async def connected(socket):
            assert socket.protocol == "speech_to_text"
            return await talk(Asterisk(socket, clips))

        return running.socket("/v1/aeap", connected, protocols=["speech_to_text"])

    return start


@pytest.mark.parametrize("codec", SUBTYPES)
def test_the_dialplan_gets_the_entry_and_its_id(call, codec):
    async def talk(asterisk):
        assert (await asterisk.create(codec, catalogue="people"))["codecs"] == [{"name": codec}]
        assert await asterisk.background("maria-kowalski") == [("Maria Kowalski", "1")]
        assert [await asterisk.get(name) for name in ("status", "ask", "field.extension")] == ["match", "", "4417"]

    call(talk)


def test_several_are_asked_about_and_guesses_are_kept_back(call):
    async def talk(asterisk):
        await asterisk.create()
        assert [await asterisk.set(*one) for one in (("catalogue", "people"), ("dtmf", "1"))] == [None, None]
        assert sorted(await asterisk.background("john-smith")) == [("John Smith", "4"), ("John Smith", "5,6")]
        assert await asterisk.get("ask") == "City" and "Leeds" in (await asterisk.get("choices")).split(",")
        await asterisk.set("among", "@ask")
        assert await asterisk.background("amsterdam", silence_s=0) == [("John Smith", "5,6")]
        await asterisk.set("among", "1,5%2C6")
        assert await asterisk.background("john-smith") == [("John Smith", "5,6")]
        await asterisk.set("among", "")
        await asterisk.set("where.City", "Leeds")
        assert await asterisk.background("john-smith") == [("John Smith", "4")]
        assert await asterisk.background("philadelphia") == [] and await asterisk.get("status") == "no_match"

    call(talk)


def test_with_require_the_state_goes_on_from_question_to_question(serve, clips, tmp_path):
    homes = {"1": "Leeds", "2": "Amsterdam"}
    smiths = [Entry("John Smith", id=id, fields={"home": home}) for id, home in homes.items()]
    build_catalogue(smiths, tmp_path / "smiths", search_fields=["home"], private_fields=["home"])

    async def talk(socket):
        asterisk = Asterisk(socket, clips)
        await asterisk.create(catalogue="smiths", require="2")
        assert await asterisk.background("john-smith") == []
        assert [await asterisk.get(name) for name in ("ask", "choices", "field.home")] == ["home", "", ""]
        assert await asterisk.background("amsterdam") == [("John Smith", "2")]
        assert await asterisk.background("amsterdam") == [] and await asterisk.get("ask") == "text"

    serve(folders=[tmp_path / "smiths"], web_port=0).socket("/v1/aeap", talk, protocols=["speech_to_text"])


def test_when_too_many_fit_the_question_is_for_a_fuller_name():
    dialplan = Dialplan()
    dialplan.result = Result(status="no_match", ask=Ask(field="City", choices=("Hull", "York")))
    assert (dialplan.get("ask"), dialplan.get("choices")) == ("text", "")


def test_text_stays_text(call):
    text = 'Leeds", ${SHELL(x)} $[1] & \\ é'

    async def talk(asterisk):
        entry = Entry(f"{text}\r\nEvent: A", id=text, pronunciations="M ER IY AH K AH W AA L S K IY")
        await asyncio.to_thread(call.running.client("places").upsert, entry)
        await asterisk.create(catalogue="places")
        assert await asterisk.background("maria-kowalski") == [(f"{text}  Event: A", text)]

    call(talk)


def test_a_bad_setting_fails_the_search_and_not_the_call(call):
    async def talk(asterisk):
        await asterisk.create(catalogue="people")
        for name, value, words in (("catalogue", "other", '"other"'), ("wher", "City=Hull", 'no parameter "wher"')):
            assert words in await asterisk.set(name, value)
            assert await asterisk.background("maria-kowalski") == []
            assert await asterisk.get("status") == "error" and words in await asterisk.get("error")
            await asterisk.set(name, "people" if name == "catalogue" else "")
        assert "cannot be read" in (await asterisk.request("get", params=["nothing"]))["error_msg"]
        assert "must be" in (await asterisk.request("set", params={"top": []}))["error_msg"]
        assert "must be" in (await asterisk.request("dance"))["error_msg"]
        assert await asterisk.background("maria-kowalski") == [("Maria Kowalski", "1")]

    call(talk)


def test_a_request_is_answered_during_a_search_and_ends_it(call, hold):
    async def talk(asterisk):
        await asterisk.create(catalogue="people")
        release = hold()
        await asterisk.say("john-smith")
        while not call.running.server.service.searches.jobs:
            await asyncio.sleep(0.01)
        await asterisk.set("top", "1")
        release.set()
        assert await asterisk.background("maria-kowalski") == [("Maria Kowalski", "1")]

    call(talk)


def test_a_peer_that_waits_for_a_slow_search_is_not_idle(call, hold):
    async def talk(asterisk):
        await asterisk.create(catalogue="people")
        asyncio.get_running_loop().call_later(3, hold().set)
        assert await asterisk.background("maria-kowalski") == [("Maria Kowalski", "1")]

    call(talk, limits={"idle_timeout_s": 2})


def test_no_setting_breaks_the_call(call):
    names = [name for name in parameters.paths(pb.StreamingConfig.DESCRIPTOR) if "." not in name]

    async def talk(asterisk):
        await asterisk.create(catalogue="people")
        for name in (*names, "where.", "\ud800"):
            for value in ("-1", "9" * 30, "nan", "{}", '{"a": [1]}', "%ff,,", "\ud800\0", "unspecified", ""):
                await asterisk.set(name, value)
        await asterisk.set("catalogue", "people")
        assert await asterisk.background("maria-kowalski") == [("Maria Kowalski", "1")]

    call(talk)


def test_an_oversized_message_ends_the_call_with_its_code(call):
    async def talk(asterisk):
        asterisk.socket._writer.transport.write(b"\x82\xff" + (2 << 20).to_bytes(8) + bytes(100))
        return (await asterisk.socket.receive(30)).data

    assert call(talk) == 1009


@pytest.mark.parametrize(
    ("sent", "words"),
    [("hello", "not JSON"), ("[]", "AEAP"), (" " * 70_000, "65,536"), (b"a", "known codec"), (None, "idle for 1 s")],
    ids=lambda value: str(value)[:10],
)
def test_a_bad_or_silent_peer_is_told_why(call, sent, words):
    async def talk(asterisk):
        assert "ulaw,alaw,slin" in (await asterisk.create("g729"))["error_msg"]
        if sent:
            await (asterisk.socket.send_bytes if isinstance(sent, bytes) else asterisk.socket.send_str)(sent)
        return [message.json() async for message in asterisk.socket]

    (answer,) = call(talk, limits={"idle_timeout_s": 1})
    assert words in answer["error"]["message"]


def test_a_peer_that_vanishes_leaves_nothing_open(call):
    async def talk(asterisk):
        await asterisk.create(catalogue="people")
        await asterisk.say("john-smith")
        asterisk.socket._writer.transport.abort()

    call(talk)
    call.running.until(lambda server: not server.gate.open.total() and not server.service.searches.jobs)
    assert not call.running.calls("Aeap", "INTERNAL")
