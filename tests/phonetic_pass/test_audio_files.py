"""Recordings in every form come back as the same samples, and bad ones get one clear line."""

import contextlib
import io
import struct
import subprocess
import sys
import tracemalloc
from functools import cache

import av
import numpy as np
import pytest
import soundfile
from hypothesis import given, settings
from hypothesis import strategies as st

from phonodex.errors import AudioError, UsageError
from phonodex.phonetic_pass.audio import MAX_BYTES, RATE, decode_raw, from_samples, read_audio, wav

seeded = settings(derandomize=True, deadline=None, max_examples=100)


def chirp(rate=RATE, seconds=1.0):
    """No stretch of it repeats, so a wrong rate or a lost block shows."""
    t = np.arange(round(rate * seconds)) / rate
    return (0.4 * np.sin(2 * np.pi * (200 * t + 400 * t**2)) * np.sin(np.pi * t / seconds)).astype(np.float32)


def assert_is_chirp(samples, likeness=0.99):
    assert samples.dtype == np.float32 and samples.ndim == 1
    assert 0.99 * RATE <= len(samples) <= 1.3 * RATE  # codecs add a little
    spectrum = np.fft.rfft(samples, 4 * RATE) * np.fft.rfft(chirp(), 4 * RATE).conj()
    assert np.fft.irfft(spectrum).max() / np.linalg.norm(samples) / np.linalg.norm(chirp()) > likeness
    assert np.linalg.norm(samples) == pytest.approx(np.linalg.norm(chirp()), rel=0.15)


def by_soundfile(samples, rate, kind="WAV", subtype=None, **more):
    file = io.BytesIO()
    soundfile.write(file, samples, rate, subtype, format=kind, **more)
    return file.getvalue()


class Pipe:
    """A file that cannot seek, so that a muxer cannot go back to write lengths."""

    def __init__(self):
        self.data = bytearray()

    def write(self, data):
        self.data += data
        return len(data)


def by_ffmpeg(muxer, codec, rate, *, layout="mono", piped=False, options=None, samples=None):
    file = Pipe() if piped else io.BytesIO()
    with av.open(file, "w", format=muxer, options=options or {}) as container:
        stream = container.add_stream(codec, rate=rate, layout=layout)
        planes = np.tile(chirp(rate) if samples is None else samples, (stream.layout.nb_channels, 1))
        frame = av.AudioFrame.from_ndarray(planes, format="fltp", layout=layout)
        frame.sample_rate, frame.pts = rate, 0
        container.mux(stream.encode(frame) + stream.encode(None))
    return bytes(file.data) if piped else file.getvalue()


def pcm16(samples):
    return np.round(samples * 32767).astype("<i2").tobytes()


def chunk(name, body, pad=True):
    return name + struct.pack("<I", len(body)) + body + b"\0" * (pad and len(body) % 2)


def by_hand(body, *, rate=RATE, channels=1, tag=1, bits=16, width=2, size=None, before=b"", after=b""):
    layout = struct.pack("<HHIIHH", tag, channels, rate, rate * channels * width, channels * width, bits)
    data = b"data" + struct.pack("<I", len(body) if size is None else size) + body
    return chunk(b"RIFF", b"WAVE" + chunk(b"fmt ", layout) + before + data + after, pad=False)


def with_unsized_clusters(webm):
    """As MediaRecorder writes them."""
    head, *clusters = webm.split(b"\x1f\x43\xb6\x75")
    assert clusters
    return head + b"".join(b"\x1f\x43\xb6\x75\x01" + b"\xff" * 7 + c[9 - c[0].bit_length() :] for c in clusters)


FRAGMENTED = {"movflags": "frag_keyframe+empty_moov+default_base_moof", "frag_duration": "200000"}
ID3 = b"ID3\x04\0\0\0\0\x01\0" + bytes(128)
WAV_SUBTYPES = ["PCM_U8", "PCM_16", "PCM_24", "PCM_32", "FLOAT", "DOUBLE", "ULAW", "ALAW"]
SOUNDFILE_FORMS = [
    *[(kind, subtype, 22050) for kind in ("WAV", "WAVEX") for subtype in WAV_SUBTYPES],
    *[("WAV", subtype, 8000) for subtype in ("GSM610", "IMA_ADPCM", "MS_ADPCM")],
    *[(kind, "PCM_16", 44100) for kind in ("RF64", "W64", "AIFF", "AU", "CAF", "NIST", "FLAC")],
    ("NIST", "ULAW", 8000),
    ("FLAC", "PCM_24", 96000),
    ("OGG", "VORBIS", 44100),
    ("OGG", "OPUS", 48000),
    ("MP3", "MPEG_LAYER_III", 44100),
]
WITH_LENGTH = {
    **{"-".join(map(str, f)): lambda f=f: by_soundfile(chirp(f[2]), f[2], f[0], f[1]) for f in SOUNDFILE_FORMS},
    "wav-big-endian": lambda: by_soundfile(chirp(), RATE, endian="BIG"),
    "wav-mp3": lambda: by_ffmpeg("wav", "libmp3lame", 22050),
    "wav-24-in-32": lambda: by_hand(((chirp() * 2**23).astype("<i4") & 0xFFFFFF).tobytes(), bits=24, width=4),
    "flac-id3": lambda: ID3 + by_soundfile(chirp(), RATE, "FLAC"),
    "mp3-id3": lambda: by_ffmpeg("mp3", "libmp3lame", 8000) + b"TAG" + bytes(125),
    "m4a": lambda: by_ffmpeg("ipod", "aac", 44100, layout="stereo"),
    "m4a-lossless": lambda: by_ffmpeg("ipod", "alac", 44100),
    "m4a-fragmented": lambda: by_ffmpeg("mp4", "aac", 48000, piped=True, options=FRAGMENTED),
    "mp4-opus": lambda: by_ffmpeg("mp4", "libopus", 48000, piped=True, options=FRAGMENTED),
    "webm": lambda: by_ffmpeg("webm", "libopus", 48000),
}
WITHOUT_LENGTH = {
    "webm-live": lambda: by_ffmpeg("webm", "libopus", 48000, piped=True, options={"live": "1"}),
    "webm-browser": lambda: with_unsized_clusters(form("webm-live")),
    "matroska-pcm": lambda: by_ffmpeg("matroska", "pcm_f32le", 48000, piped=True),
    "wav-piped": lambda: by_ffmpeg("wav", "pcm_s16le", 44100, piped=True),
    "wav-adpcm-piped": lambda: by_ffmpeg("wav", "adpcm_ms", 8000, piped=True),
    "flac-piped": lambda: by_ffmpeg("flac", "flac", 44100, piped=True),
    "mp3-bare": lambda: by_ffmpeg("mp3", "libmp3lame", 44100, piped=True, options={"id3v2_version": "0"}),
    "aac": lambda: by_ffmpeg("adts", "aac", 44100),
}
FORMS = WITH_LENGTH | WITHOUT_LENGTH


@cache
def form(name):
    return FORMS[name]()


def refusal(source, **options):
    with pytest.raises(AudioError) as caught:
        read_audio(source, **options)
    assert "\n" not in str(caught.value)
    return str(caught.value)


@pytest.mark.parametrize("name", FORMS)
def test_every_form_is_read_by_its_content(name, capfd):
    assert_is_chirp(read_audio(form(name), name="wrong.mp3"), 0.95)
    assert capfd.readouterr().err == ""


@pytest.mark.parametrize("name", [name for name in FORMS if name != "aac"])
def test_a_header_beats_a_headerless_extension(name):
    assert np.array_equal(read_audio(form(name), name="wrong.ulaw"), read_audio(form(name)))


@pytest.mark.parametrize("name", WITH_LENGTH)
@pytest.mark.parametrize("share", [0.3, 0.7])
def test_a_truncated_file_is_refused(name, share):
    assert "truncated" in refusal(form(name)[: int(len(form(name)) * share)])


@pytest.mark.parametrize("name", FORMS)
def test_a_long_file_is_refused(name):
    assert "limit of 0.5 seconds" in refusal(form(name), max_seconds=0.5)


@pytest.mark.parametrize("rate", [4000, 8000, 11025, 16000, 16001, 32000, 44100, 48000, 192000])
def test_any_rate(rate):
    assert_is_chirp(read_audio(by_hand(pcm16(chirp(rate)), rate=rate)))


@pytest.mark.parametrize(
    ("name", "subtype", "rate"),
    [
        ("a.ulaw", "ULAW", 8000),
        ("a.ALAW", "ALAW", 8000),
        ("a.sln", "PCM_16", 8000),
        ("a.sln16", "PCM_16", 16000),
        ("a.sln44", "PCM_16", 44100),
        ("a.gsm", "GSM610", 8000),
    ],
)
def test_asterisk_files(tmp_path, name, subtype, rate):
    data = by_soundfile(chirp(rate), rate, "RAW", subtype)
    path = tmp_path / name
    path.write_bytes(data)
    with path.open("rb") as file:
        for samples in (read_audio(path), read_audio(str(path)), read_audio(file), read_audio(data, name=name)):
            assert_is_chirp(samples, 0.95)
    assert ".ulaw" in refusal(data)


@pytest.mark.parametrize("start", [b"\xff\xff", b"\xff\xfb\x7b\x7e", b"\xff\xf1", b"ID3"])
def test_mulaw_that_starts_like_mp3_or_aac(start):
    assert len(read_audio((start * 8000)[:8000], name="a.ulaw")) == RATE


@pytest.mark.parametrize("size", [0, 4096, 0x7FFFF000, 0x7FFFFFFF, 0x80000000, 0xFFFFFFFF, 2 * RATE + 44])
def test_a_wav_header_without_the_true_length(size):
    assert_is_chirp(read_audio(by_hand(pcm16(chirp()), size=size)))


@pytest.mark.parametrize("tail", [chunk(b"id3 ", bytes(5000)), ID3 * 40], ids=["chunk", "appended"])
def test_a_long_tag_after_the_samples(tail):
    assert len(read_audio(by_hand(pcm16(chirp())) + tail)) == RATE


extra_chunks = st.lists(st.tuples(st.sampled_from([b"LIST", b"JUNK", b"bext", b"id3 "]), st.binary(max_size=40)))


@seeded
@given(extra_chunks, extra_chunks, st.booleans(), st.lists(st.integers(-32768, 32767), min_size=1))
def test_extra_chunks_are_never_taken_for_samples(before, after, pad, values):
    before, after = (b"".join(chunk(*extra, pad) for extra in extras) for extras in (before, after))
    data = by_hand(np.array(values, "<i2").tobytes(), before=before, after=after)
    assert (read_audio(data) * 32768).tolist() == values
    header = wav.parse_header(data)
    assert all(wav.parse_header(data[:end]) is None for end in range(header.data_start))


@pytest.mark.parametrize(("encoding", "subtype"), [("mulaw", "ULAW"), ("alaw", "ALAW"), ("pcm16", "PCM_16")])
def test_raw_encodings_agree_with_libsndfile_on_every_code(encoding, subtype):
    data = bytes(range(256))
    expected, _ = soundfile.read(io.BytesIO(data), format="RAW", subtype=subtype, samplerate=RATE, channels=1)
    assert np.array_equal(decode_raw(data, encoding, RATE), expected)


@pytest.mark.parametrize("gains", [(1, 1), (1, 0), (0, 1), (1, -1), (-1, 1), (0, 0, 1, -1, 0, 1)])
def test_silent_and_inverted_channels(gains):
    frames = chirp(44100)[:, None] * np.array(gains, np.float32)
    frames *= next(gain for gain in gains if gain)
    assert_is_chirp(read_audio(by_soundfile(frames, 44100)))
    assert_is_chirp(decode_raw(pcm16(frames), "pcm16", 44100, len(gains)))
    assert_is_chirp(from_samples(frames.T, 44100))


def test_both_sides_of_a_call_are_kept():
    mixed = from_samples(np.stack([np.pad(chirp(), (0, RATE)), 0.2 * np.pad(chirp(), (RATE, 0))], axis=1), RATE)
    assert np.allclose(mixed, np.concatenate([chirp(), 0.2 * chirp()]) / 2, atol=1e-6)


def test_eight_planar_channels():
    assert len(read_audio(by_ffmpeg("ipod", "aac", RATE, layout="7.1"))) >= RATE


@pytest.mark.parametrize(
    "samples",
    [
        chirp().astype(np.float64),
        (chirp() * 32767).astype(">i2"),
        (chirp() * 2**31).astype(np.int32),
        (chirp() * 128 + 128.5).astype(np.uint8),
        (chirp() * 32767).astype(int).tolist(),
    ],
)
def test_arrays_of_any_type(samples):
    assert_is_chirp(from_samples(samples, RATE))


@pytest.mark.parametrize(
    ("samples", "rate"),
    [
        ([0.0, np.nan], RATE),
        ([np.inf], 8000),
        ([1e300], RATE),
        ("text", RATE),
        ([[1], [1, 2]], RATE),
        (np.zeros((2, 2, 2)), RATE),
        (np.zeros((99, 99)), RATE),
        ([0.0], 0),
        ([0.0], "16000"),
        (np.zeros(301_000), 1000),
    ],
)
def test_bad_arrays(samples, rate):
    with pytest.raises(AudioError):
        from_samples(samples, rate)


def test_bad_raw_audio():
    with pytest.raises(UsageError, match="pcm16, mulaw, alaw"):
        decode_raw(b"", "mp3", RATE)
    with pytest.raises(AudioError, match="inside a sample"):
        decode_raw(b"abc", "pcm16", RATE)
    assert len(decode_raw(b"", "pcm16", 8000, 2)) == 0


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty"),
        (b"name,city\nAnn,Leeds\n", "not audio"),
        (b"\xff\xfeU\0T\0F\0" * 500, "not audio"),
        (b"\xff\xd8\xff\xe0\0\x10JFIF" + np.random.default_rng(0).bytes(9000), "not audio"),
        (by_hand(b""), "no audio"),
        (by_hand(b"", after=chunk(b"LIST", bytes(20))), "no audio"),
        (by_hand(b"ab")[:30], "truncated"),
        (by_hand(b"ab", rate=0), "sample rate"),
        (by_hand(b"ab", channels=0), "channels"),
        (by_hand(b"ab", before=chunk(b"JUNK", b"") * 2000), "damaged"),
        (by_hand(struct.pack("<2f", 0, np.nan), tag=3, bits=32, width=4), "NaN"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_files_name_the_cause(data, cause):
    assert cause in refusal(data)


def test_bad_paths(tmp_path):
    assert "no such file" in refusal(tmp_path / "secret.wav") and "secret" not in refusal(tmp_path / "secret.wav")
    assert "folder" in refusal(tmp_path)
    assert "cannot be read" in refusal("a\0b")
    assert '"rb"' in refusal(io.StringIO("RIFF"))


def test_video_with_no_sound():
    file = io.BytesIO()
    with av.open(file, "w", format="mp4") as container:
        stream = container.add_stream("mpeg4", rate=1, width=16, height=16)
        container.mux(stream.encode(av.VideoFrame(16, 16, "yuv420p")) + stream.encode(None))
    assert "no audio track" in refusal(file.getvalue())


@pytest.mark.parametrize(
    "text",
    ["ffconcat version 1.0\nfile other.aac\n", "#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXTINF:1,\nother.aac\n"],
)
@pytest.mark.parametrize("prefix", [b"", ID3, b"\xff\xf1"])
def test_a_playlist_does_not_bring_in_another_file(tmp_path, monkeypatch, text, prefix):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "other.aac").write_bytes(form("aac"))
    (tmp_path / "list.m3u8").write_bytes(prefix + text.encode())
    assert refusal("list.m3u8").startswith(("this is not audio", "the audio is truncated or damaged"))


def test_a_huge_file_is_refused_unread(tmp_path):
    with (tmp_path / "huge.wav").open("wb") as file:
        file.truncate(MAX_BYTES + 1)
    assert peak_bytes(lambda: refusal(tmp_path / "huge.wav")) < 2**20


def test_an_endless_pipe_is_refused(monkeypatch):
    class Endless:
        def read(self, size):
            return bytes(1000)

    monkeypatch.setattr("phonodex.phonetic_pass.audio.files.MAX_BYTES", 2**20)
    assert "limit of 1 MiB" in refusal(Endless())


@pytest.mark.parametrize("piped", [False, True])
def test_a_small_file_that_unpacks_to_much_is_not_unpacked(piped):
    data = by_ffmpeg("flac", "flac", RATE, piped=piped, samples=np.zeros(200 * RATE, np.float32))
    assert peak_bytes(lambda: refusal(data, max_seconds=2)) < 2**20


def test_limits_on_unpacked_size(monkeypatch):
    assert "32 channels is 75 seconds" in refusal(by_hand(bytes(32 * 76_000), rate=1000, channels=32, bits=8, width=1))
    monkeypatch.setattr("phonodex.phonetic_pass.audio.samples.MAX_VALUES", 50_000)
    assert "more than 50,000 samples" in refusal(form("m4a"))


def peak_bytes(action):
    tracemalloc.start()
    try:
        action()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@settings(seeded, max_examples=400)
@given(st.sampled_from(list(FORMS)), st.lists(st.tuples(st.integers(0, 700), st.binary(min_size=1, max_size=4))))
def test_a_damaged_header_gives_samples_or_an_audio_error(name, changes):
    data = bytearray(form(name))
    for at, new in changes:
        data[at : at + len(new)] = new
    with contextlib.suppress(AudioError):
        samples = read_audio(bytes(data), max_seconds=5)
        assert 0 < len(samples) <= 5 * RATE + 1 and np.isfinite(samples).all()


def test_reading_a_wav_loads_no_slow_library():
    code = (
        "import sys; from phonodex.phonetic_pass.audio import read_audio; read_audio(sys.stdin.buffer);"
        "print({'av', 'soundfile', 'onnxruntime'} & set(sys.modules))"
    )
    done = subprocess.run([sys.executable, "-c", code], input=by_hand(b"abcd"), capture_output=True, check=True)
    assert done.stdout.strip() == b"set()"
