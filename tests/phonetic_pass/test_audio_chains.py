"""Recordings that follow one another in one file are all heard."""

import io

import av
import numpy as np
import pytest
import soundfile

from phonodex import Recognizer, build_catalogue
from phonodex.errors import AudioError
from phonodex.phonetic_pass.audio import RATE, chains, read_audio
from phonodex.phonetic_pass.audio.files import read_blocks

FORMATS = [("ogg", "libopus"), ("ogg", "flac"), ("flac", "flac"), ("webm", "libopus"), ("wav", "pcm_s16le")]
FORMATS += [("aiff", "pcm_s16be"), ("ogg", "vorbis"), ("mp3", "libmp3lame"), ("adts", "aac")]


def encoded(samples, muxer="ogg", codec="libopus", rate=RATE, layout="mono", tracks=1):
    file = io.BytesIO()
    if codec == "vorbis":
        soundfile.write(file, np.column_stack([samples] * (1 + (layout == "stereo"))), rate, format="OGG")
        return file.getvalue()
    with av.open(file, "w", format=muxer) as container:
        for stream in [container.add_stream(codec, rate=rate, layout=layout) for _ in range(tracks)]:
            frame = av.AudioFrame.from_ndarray(np.tile(samples, (stream.layout.nb_channels, 1)), "fltp", layout)
            frame.sample_rate, frame.pts = rate, 0
            container.mux(stream.encode(frame) + stream.encode(None))
    return file.getvalue()


def tone(hertz, rate=RATE):
    return (0.4 * np.sin(2 * np.pi * hertz * np.arange(rate) / rate)).astype(np.float32)


def pitches(samples):
    """Of each second, to 10 Hz."""
    middles = [samples[at + RATE // 2 :][: RATE // 10] for at in range(0, len(samples) - RATE // 2, RATE)]
    return [10 * np.abs(np.fft.rfft(middle, RATE // 10)).argmax() for middle in middles]


@pytest.mark.parametrize(("muxer", "codec"), FORMATS)
def test_every_link_is_read(muxer, codec):
    data = b"".join(encoded(tone(hertz), muxer, codec) for hertz in (300, 500, 300))
    assert pitches(read_audio(data)) == pitches(np.concatenate(list(read_blocks(data)))) == [300, 500, 300]


def test_links_may_differ_and_have_tags_between_them(monkeypatch):
    monkeypatch.setattr(chains, "_BLOCK_BYTES", 7)
    second = encoded(tone(500, 44100), codec="vorbis", rate=44100, layout="stereo")
    assert pitches(read_audio(encoded(tone(300)) + b"TAG" + bytes(125) + second)) == [300, 500]


def test_a_tag_at_the_end_is_no_link():
    assert pitches(read_audio(encoded(tone(300), "mp3", "libmp3lame") + b"ID3\4\0\0\0\0\0\4TIT2")) == [300]


def test_tracks_that_play_together_are_no_chain():
    assert pitches(read_audio(encoded(tone(300), tracks=2) + encoded(tone(500)))) == [300, 500]


def test_a_link_of_headers_alone_is_passed_over():
    link = encoded(tone(300))
    headers = b"OggS".join(link.split(b"OggS")[:3])
    assert pitches(read_audio(headers + link + headers + link + headers)) == [300, 300]


def test_the_limits_and_checks_cover_the_whole_chain():
    link = encoded(tone(300))
    for data, cause in [
        (link * 3, "longer than the limit"),
        (link * 30, "too many recordings"),
        (link[:-100] + link, "truncated"),
        (link + link[:-100], "truncated"),
    ]:
        with pytest.raises(AudioError, match=cause):
            read_audio(data, max_seconds=2.5)


def test_a_chain_is_heard_whole_as_a_file_and_as_a_stream(clips, tmp_path):
    data = b"".join(encoded(read_audio(clips / f"{name}.wav")) for name in ("leeds", "amsterdam"))
    build_catalogue(["Leeds", "Amsterdam", "Leeds Amsterdam"], tmp_path)
    with Recognizer(tmp_path) as recognizer:
        results = [recognizer.recognize(data), *recognizer.stream(data[at : at + 99] for at in range(0, len(data), 99))]
    assert [result.matches[0].text for result in results] == ["Leeds Amsterdam"] * 2
