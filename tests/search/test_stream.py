import io
import itertools
import random

import numpy as np
import pytest
import soundfile
import soxr

from phonodex import Options, Recognizer, StreamOptions, build_catalogue
from phonodex.errors import AudioError, UsageError
from phonodex.phonetic_pass.audio import read_audio
from phonodex.search.stream import Listener

PCM = StreamOptions(encoding="pcm16", rate=16000)
NAMES = ["Amsterdam", "Philadelphia", "San Francisco", "umbrella", "Leeds"]


@pytest.fixture(scope="module")
def recognizer(tmp_path_factory):
    folder = tmp_path_factory.mktemp("stream")
    build_catalogue(NAMES, folder)
    with Recognizer(folder) as opened:
        yield opened


@pytest.fixture(scope="module")
def said(clips):
    return {name: read_audio(clips / f"{name.lower().replace(' ', '-')}.wav") for name in NAMES}


def silence(seconds):
    return np.zeros(round(16000 * seconds), np.float32)


def written(parts, format="RAW", subtype="PCM_16", rate=16000):
    file = io.BytesIO()
    soundfile.write(file, soxr.resample(np.concatenate(parts), 16000, rate), rate, subtype, format=format)
    return file.getvalue()


def chunked(data, seed):
    chance, at = random.Random(seed), 0
    while at < len(data):
        size = chance.choice([0, 1, 3, 161, 320, 4097, 30000])
        yield data[at : at + size]
        at += size


def cuts(chunks, settings):
    listener = Listener(settings)
    found = [cut for chunk in chunks for cut in listener.feed(chunk)] + listener.finish()
    return [(bytes(cut.samples), *cut[1:]) for cut in found]


@pytest.mark.parametrize(("format", "layout"), [("RAW", {"encoding": "pcm16", "rate": 16000}), ("WAV", {})])
def test_chunking_changes_nothing(said, format, layout):
    data = written([said["Amsterdam"], silence(1), said["Leeds"]], format)
    settings = StreamOptions(interim=True, **layout)
    whole = cuts([data], settings)
    assert {cut[3] for cut in whole} == {None, "silence", "end_of_stream"}
    assert all(cuts(chunked(data, seed), settings) == whole for seed in range(3))


@pytest.mark.parametrize(
    ("encoding", "subtype", "rate"), [("pcm16", "PCM_16", 48000), ("mulaw", "ULAW", 8000), ("alaw", "ALAW", 8000)]
)
def test_one_final_for_each_utterance(recognizer, said, encoding, subtype, rate):
    data = written([silence(1), said["Amsterdam"], silence(1), said["Philadelphia"], silence(1)], "RAW", subtype, rate)
    first, second = recognizer.stream(chunked(data, 0), settings=StreamOptions(encoding=encoding, rate=rate))
    assert [one.matches[0].id for one in (first, second)] == ["Amsterdam", "Philadelphia"]
    assert all(one.final and one.reason == "silence" for one in (first, second))
    assert 1 <= first.start_s < first.end_s < second.start_s < second.end_s


@pytest.mark.parametrize("name", NAMES)
def test_a_stream_gives_the_entry_of_the_whole_clip(recognizer, said, name):
    data = written([said[name]], "WAV")
    (final,) = recognizer.stream(chunked(data, 1))
    assert final.matches[0].id == recognizer.recognize(data).matches[0].id == name


def test_a_final_comes_before_the_stream_ends(recognizer, said):
    endless = itertools.chain([written([said["umbrella"]])], itertools.repeat(bytes(640)))
    assert next(recognizer.stream(endless, settings=PCM)).matches[0].id == "umbrella"


def test_interim_results_come_first_and_times_are_the_streams(recognizer, said):
    data = written([silence(3), said["San Francisco"]])
    settings = StreamOptions(encoding="pcm16", rate=16000, interim=True)
    *interims, final = recognizer.stream(data, Options(explain=True), settings)
    assert interims and not any(one.final or one.reason for one in interims)
    assert final.final and 3 <= final.explanation.phones[0].start_s < final.end_s


def test_no_input_comes_once_and_the_stream_goes_on(recognizer, said):
    settings = StreamOptions(encoding="pcm16", rate=16000, no_input_ms=1000)
    waited, spoke = recognizer.stream(written([silence(3), said["Leeds"]]), settings=settings)
    assert (waited.status, waited.reason, round(waited.end_s)) == ("no_input", "no_input", 1)
    assert spoke.matches[0].id == "Leeds"


def test_long_speech_is_cut(said):
    settings = StreamOptions(encoding="pcm16", rate=16000, max_speech_ms=600)
    _, start_s, end_s, reason, *_ = cuts([written([said["San Francisco"]])], settings)[0]
    assert reason == "max_speech" and 0.6 <= end_s - start_s < 0.8


@pytest.mark.parametrize("seconds", [0, 1, 10])
def test_a_silent_stream_ends_with_one_final(recognizer, seconds):
    (final,) = recognizer.stream(bytes(32000 * seconds), settings=PCM)
    assert (final.status, final.reason, final.end_s) == ("no_input", "end_of_stream", seconds)


def test_speech_that_live_listening_misses_is_found_at_the_end(recognizer, said, monkeypatch):
    monkeypatch.setattr("phonodex.phonetic_pass.audio.endpointer._START", 2.0)
    (final,) = recognizer.stream(written([said["Leeds"]]), settings=PCM)
    assert (final.start_s, final.matches[0].id) == (0, "Leeds")


@pytest.mark.parametrize(("format", "subtype"), [("FLAC", "PCM_16"), ("OGG", "OPUS"), ("WAV", "IMA_ADPCM")])
def test_a_compressed_file_is_one_utterance(recognizer, said, format, subtype):
    data = written([said["Amsterdam"]], format, subtype)
    (final,) = recognizer.stream(io.BytesIO(data))
    assert final.matches == recognizer.recognize(data).matches
    assert final.end_s == pytest.approx(len(said["Amsterdam"]) / 16000, abs=0.1)


@pytest.mark.parametrize(
    ("chunks", "error", "words"),
    [
        (itertools.repeat(bytes(320)), AudioError, "give encoding and rate"),
        ([b"text"], AudioError, "known format"),
        ([], AudioError, "empty"),
        ([b"RIFF\0\0\0\0WAVEfmt "], AudioError, "truncated"),
        ([np.zeros(160)], UsageError, "must be bytes"),
        ("clip.wav", UsageError, "must be bytes"),
    ],
)
def test_what_is_not_audio_is_refused(recognizer, chunks, error, words):
    with pytest.raises(error, match=words):
        list(recognizer.stream(chunks))


def test_an_endless_file_is_refused():
    with pytest.raises(AudioError, match="limit of 1 MiB"):
        Listener(StreamOptions(), 1 << 20).feed(b"fLaC" + bytes(1 << 20))


@pytest.mark.parametrize(
    "given",
    [
        {"encoding": "pcm16"},
        {"rate": 8000},
        {"encoding": "mp3", "rate": 8000},
        {"encoding": "alaw", "rate": 96000},
        {"encoding": "alaw", "rate": 8000, "channels": 0},
        {"end_silence_ms": 1},
        {"max_speech_ms": 31_000},
    ],
)
def test_bad_settings_are_refused(given):
    with pytest.raises(UsageError):
        StreamOptions(**given)
