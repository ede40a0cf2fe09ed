"""`recognize --mic`, with a stand-in for the sound card."""

import sys
from types import SimpleNamespace

import pytest
import soundfile
import soxr
from command import phonodex

from phonodex import Entry, build_catalogue
from phonodex.cli import recognize
from phonodex.cli.shared import microphone


class PortAudioError(Exception):
    pass


@pytest.fixture
def listen(tmp_path, clips, monkeypatch):
    """The card takes only `rate`, and hears two names."""
    build_catalogue([Entry("Leeds"), Entry("Amsterdam")], tmp_path / "places")
    monkeypatch.setattr(microphone, "_SILENT_S", 0.05)

    def run(*flags, rate=48000, code):
        def stream(wanted, block, channels, dtype, callback):
            if wanted != rate:
                raise PortAudioError

            def start():
                for name in ("leeds", "amsterdam"):
                    samples, own = soundfile.read(clips / f"{name}.wav", dtype=dtype)
                    callback(soxr.resample(samples, own, rate).tobytes() + bytes(2 * rate), block, None, None)

            return SimpleNamespace(start=start, close=lambda: run.closed.append(True))

        run.closed = []
        card = SimpleNamespace(RawInputStream=stream, PortAudioError=PortAudioError)
        monkeypatch.setitem(sys.modules, "sounddevice", card if rate is not None else None)
        return phonodex("recognize", "--mic", "--catalogue", tmp_path / "places", *flags, code=code)

    return run


def test_each_utterance_is_answered_until_the_microphone_stops(listen):
    ran = listen("--json", code=2)
    assert [line["matches"][0]["text"] for line in ran.json] == ["Leeds", "Amsterdam"]
    assert ran.err.startswith("Listening") and "has stopped" in ran.err and listen.closed


def test_ctrl_c_is_the_way_to_end_it(listen, monkeypatch):
    def interrupted(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(recognize, "print_result", interrupted)
    listen(code=0)
    assert listen.closed


def test_what_is_missing_or_wrong_is_named(listen):
    assert "no microphone can be opened" in listen(rate=0, code=2).err
    assert "[mic]" in listen(rate=None, code=2).err
    assert "leave it out with --mic" in listen("--rate", "8000", code=2).err
    assert "no other AUDIO" in listen("call.wav", code=2).err
    assert "--mic" in phonodex("recognize", code=2).err
