"""Finding speech in a whole clip and in a stream. The word is synthesised, so its edges are known."""

import dataclasses
import io
import struct
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from itertools import cycle

import numpy as np
import pytest
import soundfile
import soxr
from hypothesis import given, settings
from hypothesis import strategies as st

from phonodex.errors import AudioError, UsageError
from phonodex.phonetic_pass import runtime
from phonodex.phonetic_pass.audio import (
    RATE,
    Endpointer,
    EndpointSettings,
    NoInput,
    SpeechStarted,
    Utterance,
    prepare,
    read_audio,
    vad,
)
from phonodex.phonetic_pass.audio.stream import StreamDecoder
from phonodex.phonetic_pass.audio.vad import VoiceDetector

seeded = settings(derandomize=True, deadline=None, max_examples=30)


def rms(samples):
    return np.sqrt(np.mean(samples**2))


def silence(seconds):
    return np.zeros(round(seconds * RATE), np.float32)


def noise(seconds, level, slope=0.0, seed=0):
    """White at slope 0, pink at -0.5, brown at -1, and a hiss above 0."""
    size = round(seconds * RATE)
    spectrum = np.fft.rfft(np.random.default_rng(seed).standard_normal(size))
    samples = np.fft.irfft(spectrum * (np.arange(len(spectrum)) + 1.0) ** slope, size)
    return (samples * level / rms(samples)).astype(np.float32)


@cache
def vowel(seconds=0.45):
    """The diphthong of "fight", with a falling pitch and an RMS of 0.1."""
    along = np.linspace(0, 1, round(seconds * RATE))
    pitch = 150 - 50 * along**2
    harmonics = np.arange(1, 40)[:, None]
    gains = 1 / harmonics
    for start, end, width in ((750, 380, 90), (1150, 2050, 110), (2500, 2700, 170), (3500, 3500, 250)):
        formant = start + (end - start) * along**2
        gains = gains * formant**2 / (formant**2 - (harmonics * pitch) ** 2 + 1j * width * harmonics * pitch)
    samples = (gains * np.exp(2j * np.pi * harmonics * np.cumsum(pitch) / RATE)).imag.sum(axis=0)
    samples *= np.sin(np.pi * along).clip(0) ** 0.4
    return (samples * 0.1 / rms(samples)).astype(np.float32)


# "Fight": the f is 30 dB under the vowel, and both it and the t lie further out than the margins alone would reach.
WORD = np.concatenate([noise(0.22, 0.003, 0.5), vowel(), silence(0.16), noise(0.08, 0.005, 0.5)])
WORD_S = len(WORD) / RATE


def clip(before=1.0, after=1.0):
    return np.concatenate([silence(before), WORD, silence(after)])


def edges(speech):
    return speech.start_s, speech.start_s + len(speech.samples) / RATE


@pytest.mark.parametrize(("level", "slope"), [(0, 0), (1e-4, 0), (1e-3, 0), (2e-3, -0.5), (2e-2, -1)])
@pytest.mark.parametrize("before", [0.5, 3.003])
def test_the_cut_keeps_weak_sounds_and_margins_in_steady_noise(level, slope, before):
    samples = clip(before, 2)
    speech = prepare(samples + noise(len(samples) / RATE, level, slope))
    start, end = edges(speech)
    assert 0.12 < before - start < 0.22
    assert 0.17 < end - before - WORD_S < 0.3


@seeded
@given(st.integers(3500, 40000), st.integers(3500, 40000))
def test_digital_silence_changes_no_sample(before, after):
    speech, expected = prepare(np.pad(WORD, (before, after))), prepare(clip())
    assert np.array_equal(speech.samples, expected.samples)
    assert speech.start_s - before / RATE == pytest.approx(expected.start_s - 1)


@pytest.mark.parametrize(("gain", "offset"), [(1e-4, 0), (30000, 0), (1, 0.4), (0.01, -0.2)])
def test_level_and_offset_do_not_matter(gain, offset):
    assert np.allclose(prepare(clip() * gain + offset).samples, prepare(clip()).samples, atol=1e-4)


def test_the_level_is_standard_and_rumble_is_removed():
    rumble = 0.1 * np.sin(2 * np.pi * 8 * np.arange(len(clip())) / RATE, dtype=np.float32)
    speech = prepare(clip() + rumble)
    at = round((1.22 - speech.start_s) * RATE)
    kept = speech.samples[at : at + len(vowel())]
    assert np.corrcoef(kept, vowel())[0, 1] > 0.995
    assert rms(kept) == pytest.approx(0.06, rel=0.25)


def test_a_tight_clip_is_kept_whole():
    for samples in (WORD, vowel(0.2), np.clip(40 * vowel(0.3), -1, 1)):
        assert edges(prepare(samples)) == (0, len(samples) / RATE)


def test_a_long_pause_and_a_quiet_second_word_are_kept():
    speech = prepare(np.concatenate([clip(1, 3), 0.2 * clip(0, 1)]))
    assert edges(speech) == pytest.approx((0.85, 4.2 + 2 * WORD_S), abs=0.25)


def test_a_loud_click_far_from_the_word_is_left_out():
    samples = 0.05 * clip(2, 2)
    samples[4000:4040] = 1
    assert edges(prepare(samples)) == pytest.approx((1.85, 2.2 + WORD_S), abs=0.05)


def test_a_word_that_the_detector_misses_is_kept_for_its_pitch(monkeypatch):
    monkeypatch.setattr(vad.VoiceDetector, "probabilities", lambda _, samples: np.zeros(len(samples) // 512 + 1))
    assert edges(prepare(clip())) == pytest.approx((0.85, 1.2 + WORD_S), abs=0.05)


NOT_SPEECH = {
    "nothing": silence(0),
    "one sample": np.ones(1, np.float32),
    "silence": silence(2),
    "offset": silence(2) + 0.3,
    "white": noise(2, 0.1),
    "pink": noise(2, 0.001, -0.5),
    "brown": noise(2, 0.1, -1),
    "hum": 0.1 * np.sin(2 * np.pi * 120 * np.arange(2 * RATE) / RATE, dtype=np.float32),
    "click": np.pad(noise(0.005, 0.5), RATE),
    "click in noise": np.pad(noise(0.005, 0.5), RATE) + noise(2.005, 0.001),
    "burst of noise": np.pad(noise(0.5, 0.1), RATE),
}


@pytest.mark.parametrize("name", NOT_SPEECH)
def test_no_speech(name):
    assert prepare(NOT_SPEECH[name]) is None
    assert listen(encode(NOT_SPEECH[name])) == []


def encode(samples, rate=RATE, subtype="PCM_16", kind="RAW"):
    file = io.BytesIO()
    soundfile.write(file, samples if rate == RATE else soxr.resample(samples, RATE, rate), rate, subtype, format=kind)
    return file.getvalue()


def pieces(data, sizes):
    at = 0
    for size in cycle(sizes):
        if at >= len(data):
            return
        yield data[at : at + size]
        at += size


def listen(data, encoding="pcm16", rate=RATE, channels=1, sizes=(4096,), **options):
    endpointer = Endpointer(encoding, rate, channels, EndpointSettings(**options))
    return [event for piece in pieces(data, sizes) for event in endpointer.feed(piece)] + endpointer.finish()


def utterances(events):
    return [event for event in events if isinstance(event, Utterance)]


def comparable(events):
    return [[np.asarray(value).tobytes() for value in dataclasses.astuple(event)] for event in events]


def without_length(wav):
    at = wav.index(b"data") + 4
    return wav[:at] + struct.pack("<I", 0x80000000) + wav[at + 4 :]


TWO_WORDS = np.concatenate([clip(1.3, 1.2), clip(0, 0.1)])
STREAMS = {
    "pcm16": (encode(TWO_WORDS), "pcm16", RATE, 1),
    "mulaw": (encode(TWO_WORDS, 8000, "ULAW"), "mulaw", 8000, 1),
    "alaw": (encode(TWO_WORDS, 8000, "ALAW"), "alaw", 8000, 1),
    "inverted": (encode(np.outer(TWO_WORDS, [1, -1]), 44100), "pcm16", 44100, 2),
    "half silent": (encode(np.outer(TWO_WORDS, [0, 1]), 48000), "pcm16", 48000, 2),
    "quiet and off centre": (encode(TWO_WORDS / 50 + 0.2), "pcm16", RATE, 1),
    "no header": (encode(TWO_WORDS, 22050), "auto", 22050, 1),
    "arecord": (without_length(encode(TWO_WORDS, 8000, "PCM_U8", "WAV")), "auto", RATE, 1),
    "sox": (without_length(encode(TWO_WORDS, 48000, "PCM_32", "WAVEX")), "auto", RATE, 1),
    "24 bits": (encode(TWO_WORDS, 11025, "PCM_24", "WAV"), "auto", RATE, 1),
}


@cache
def events_of(name):
    return listen(*STREAMS[name], sizes=[10**9])


@pytest.mark.parametrize("name", STREAMS)
def test_each_utterance_comes_once(name):
    events = events_of(name)
    assert [type(event) for event in events] == [SpeechStarted, Utterance] * 2
    assert [event.reason for event in events[1::2]] == ["silence", "end_of_stream"]
    for started, utterance, start in zip(events[::2], events[1::2], (1.3, 2.5 + WORD_S), strict=True):
        assert started.start_s == utterance.start_s == pytest.approx(start + 0.2, abs=0.25)
        assert utterance.end_s == pytest.approx(start + 0.8, abs=0.25)
        assert utterance.offset_s < start - 0.3


@seeded
@given(st.sampled_from(list(STREAMS)), st.lists(st.integers(0, 50) | st.integers(0, 9000), max_size=12))
def test_chunking_changes_nothing(name, sizes):
    assert comparable(listen(*STREAMS[name], sizes=[*sizes, 0, 333])) == comparable(events_of(name))


@pytest.mark.parametrize("rate", [8000, RATE, 44100])
def test_a_stream_is_cut_as_the_whole_clip_is(rate):
    wav = encode(clip(3, 2) + noise(5 + WORD_S, 0.0005), rate, kind="WAV")
    (utterance,) = utterances(listen(wav, "auto"))
    streamed, whole = prepare(utterance.samples), prepare(read_audio(wav))
    assert utterance.offset_s + streamed.start_s == pytest.approx(whole.start_s)
    assert np.allclose(streamed.samples, whole.samples, atol=1e-4)


@seeded
@given(st.lists(st.integers(1, 700), min_size=1, max_size=3), st.lists(st.integers(1, 60), min_size=1))
def test_wav_files_in_a_row_give_their_samples_and_not_their_tags(lengths, sizes):
    files = [encode(noise(n / 1000, 0.1), RATE, "FLOAT", "WAV") + b"LIST\4\0\0\0INFO" for n in lengths]
    decoder = StreamDecoder("auto", 8000, 2)
    parts = [part for piece in pieces(b"".join(files), [*sizes, 500]) for part in decoder.decode(piece)]
    parts += decoder.decode(b"", last=True)
    assert np.array_equal(np.concatenate(parts), np.concatenate([read_audio(file) for file in files]))


def test_the_closing_silence_can_be_set():
    assert len(utterances(listen(encode(TWO_WORDS), end_silence_ms=2500))) == 1


def test_no_input_comes_once_for_each_wait():
    events = listen(encode(clip(2.5, 3)), no_input_ms=1000)
    assert [type(event) for event in events] == [NoInput, SpeechStarted, Utterance, NoInput]
    assert events[0].at_s == pytest.approx(1, abs=0.04)
    assert events[3].at_s == pytest.approx(events[2].end_s + 0.7 + 1, abs=0.07)


def test_long_speech_is_timed_out_and_no_sample_is_lost_or_repeated():
    samples = np.tile(vowel(), 8)
    first, *rest = found = utterances(listen(encode(samples), max_speech_ms=1000))
    assert first.reason == "max_speech" and first.end_s - first.start_s == pytest.approx(1, abs=0.15)
    joined = np.concatenate([utterance.samples for utterance in found])
    assert rest and np.allclose(joined, samples[: len(joined)], atol=1e-4)


def test_speech_that_ends_in_time_is_not_timed_out():
    assert [found.reason for found in utterances(listen(encode(clip()), max_speech_ms=1100))] == ["silence"]


def test_the_utterance_so_far_and_the_end_of_the_stream():
    endpointer = Endpointer("pcm16", RATE)
    assert endpointer.feed(encode(silence(1))) == [] and endpointer.so_far() is None
    endpointer.feed(encode(WORD))
    so_far = endpointer.so_far()
    (utterance,) = endpointer.finish()
    assert len(so_far) > len(WORD) and np.array_equal(so_far, utterance.samples[: len(so_far)])
    assert endpointer.seconds == pytest.approx(1 + WORD_S)
    assert endpointer.finish() == [] and endpointer.so_far() is None
    with pytest.raises(UsageError):
        endpointer.feed(b"")


def test_memory_is_flat():
    endpointer, data = Endpointer("mulaw", 8000), encode(clip(2, 2), 8000, "ULAW")
    endpointer.feed(data)
    tracemalloc.start()
    sizes = []
    for _ in range(8):
        assert len(endpointer.feed(data)) == 2
        sizes.append(tracemalloc.get_traced_memory()[0])
    tracemalloc.stop()
    assert sizes[-1] - sizes[0] < 60_000  # a second of samples is 64,000 bytes


def test_threads_share_the_model_and_nothing_else():
    with ThreadPoolExecutor(4) as pool:
        results = list(pool.map(lambda name: comparable(listen(*STREAMS[name])), STREAMS))
    assert results == [comparable(events_of(name)) for name in STREAMS]


@pytest.mark.parametrize(
    "make",
    [
        lambda: Endpointer("mp3", RATE),
        lambda: Endpointer("pcm16", 7999),
        lambda: Endpointer("pcm16", 48001),
        lambda: Endpointer("pcm16", RATE, 0),
        lambda: EndpointSettings(end_silence_ms=0),
        lambda: EndpointSettings(no_input_ms=-1),
        lambda: EndpointSettings(max_speech_ms=30_001),
        lambda: EndpointSettings(max_speech_ms=float("nan")),
    ],
)
def test_bad_settings(make):
    with pytest.raises(UsageError):
        make()


BAD_STREAMS = {
    "flac": (encode(WORD, kind="FLAC"), "as a file"),
    "mp3": (encode(WORD, 44100, "MPEG_LAYER_III", "MP3"), "as a file"),
    "gsm": (encode(WORD, 8000, "GSM610", "WAV"), "as a file"),
    "cut header": (encode(WORD, kind="WAV")[:30], "inside its WAV header"),
    "endless header": (b"RIFF\0\0\0\0WAVEJUNK\xff\xff\xff\x7f" + bytes(2**20), "over 1 MiB"),
    "false length": (encode(WORD, kind="WAV") + bytes(2**20 + 1), "past the length"),
    "NaN": (encode(WORD * np.nan, RATE, "FLOAT", "WAV"), "NaN"),
}


@pytest.mark.parametrize("name", BAD_STREAMS)
def test_bad_streams_name_the_cause(name):
    data, cause = BAD_STREAMS[name]
    with pytest.raises(AudioError, match=cause):
        listen(data, "auto", sizes=[7, 5000])


def test_words_after_the_detector_goes_deaf_are_kept(monkeypatch):
    hearing = VoiceDetector.probabilities

    def tiring(self, samples):
        probabilities = hearing(self, samples)
        probabilities[70:] = 0
        return probabilities

    monkeypatch.setattr(VoiceDetector, "probabilities", tiring)
    words = np.concatenate([clip(0.1, 0.1)] * 5)
    assert len(prepare(words).samples) > len(words) - RATE // 2


def test_the_voice_detector_computes_what_sileros_own_graph_does(clips):
    samples = read_audio(clips / "leeds.wav")
    samples = samples[: len(samples) // 512 * 512]
    frames = np.lib.stride_tricks.sliding_window_view(np.pad(samples, (64, 0)), 576)[::512].copy()
    state = np.zeros((1, 1, 128), np.float32)
    (expected,) = runtime.open_session(vad._MODEL).run(["speech_probs"], {"input": frames, "h": state, "c": state})
    assert expected.max() > 0.9
    np.testing.assert_allclose(VoiceDetector().probabilities(samples), expected.ravel(), atol=1e-3)
