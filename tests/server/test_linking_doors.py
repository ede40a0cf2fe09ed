import json
from dataclasses import replace

import pytest

from phonodex import Options, Recognizer
from phonodex.errors import UsageError
from phonodex.search.results import Timing

SUBTITLES = "1\r\n00:00:01,000 --> 00:00:03,000\r\n😀 Two Maria Kovalski, and ask Mr. John Smith.\r\n"


def test_linking_gives_the_same_locally_by_grpc_and_by_http(serve, staff, clips):
    running, local = serve(folders=[staff], web_port=0), Recognizer(staff)
    audio = (clips / "john-smith.wav").read_bytes()
    for text, recording in ((SUBTITLES, None), ("Jon Smith", audio), (None, audio)):
        wanted = local.link(text, audio=recording)
        assert (wanted.mentions[-1].text, wanted.mentions[-1].ask.field) == ("John Smith", "City")
        remote = running.client().link(text, audio=recording)
        assert repr(replace(remote, timing_ms=Timing())) == repr(replace(wanted, timing_ms=Timing()))
        files = (("text", text and text.encode(), "call.srt"), ("file", recording, "call.wav"))
        body = running.http("/v1/link", form=[part for part in files if part[1]]).body
        assert (body["text"], body["mentions"]) == (wanted.text, json.loads(json.dumps(wanted.to_json()))["mentions"])
    for door in (local, running.client()):
        assert door.link("").mentions == ()
        for given, words in (
            ((), "transcript, audio, or both"),
            ((b"a",), "string"),
            (("a", Options(require=2)), "no require"),
        ):
            with pytest.raises(UsageError, match=words):
                door.link(*given)
