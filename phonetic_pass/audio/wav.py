"""The WAV header is read for what a decoder does not say: where the samples start, and whether all have come."""

import struct
from typing import Literal, NamedTuple

from phonodex.errors import AudioError
from phonodex.phonetic_pass.audio.view import Sliceable

MP3_TAG = 0x55

# A writer that cannot seek leaves a length of zero or a huge one: about 2 GiB from arecord and sox, 4 from ffmpeg.
_PLACEHOLDER = 1_000_000_000
_MAX_CHUNKS = 1000
_EXTENSIBLE = 0xFFFE
_ENCODINGS = {
    (1, 1): "pcm8",
    (1, 2): "pcm16",
    (1, 3): "pcm24",
    (1, 4): "pcm32",
    (3, 4): "float32",
    (3, 8): "float64",
    (6, 1): "alaw",
    (7, 1): "mulaw",
}


class WavHeader(NamedTuple):
    tag: int  # the codec's number
    encoding: str | None  # None unless raw.unpack() can read the samples
    rate: int
    channels: int
    data_start: int
    data_bytes: int | None  # None if the writer did not know


def is_wav(data: Sliceable) -> bool:
    return data[:4] in (b"RIFF", b"RIFX", b"RF64", b"BW64") and data[8:12] == b"WAVE"


def parse_header(data: Sliceable) -> WavHeader | None:
    """Read up to the first sample. None means that `data` ends before it."""
    order: Literal["big", "little"] = "big" if data[:4] == b"RIFX" else "little"
    layout = None
    long_size = None
    at = 12
    for _ in range(_MAX_CHUNKS):
        if at + 8 > len(data):
            return None
        name, size, body = data[at : at + 4], int.from_bytes(data[at + 4 : at + 8], order), at + 8
        if name == b"data":
            if layout is None:
                break
            if size == 0xFFFFFFFF and long_size is not None:
                size = long_size
            # An empty recording differs from a streamed one in that the file's own length counts the later chunks.
            finished = body < int.from_bytes(data[4:8], order) + 8 < _PLACEHOLDER and data[body : body + 4] == b"LIST"
            known = 0 < size < _PLACEHOLDER or (size == 0 and finished)
            return WavHeader(*layout, body, size if known else None)
        at = body + size
        if at >= len(data):
            return None
        if name == b"fmt ":
            layout = _parse_format(bytes(data[body : body + min(size, 26)]), order)
        elif name == b"ds64" and size >= 16:
            long_size = int.from_bytes(data[body + 8 : body + 16], order)
        # A chunk of odd size is followed by a pad byte, which some writers forget.
        if size % 2 and not data[at : at + 1].isalpha():
            at += 1
    raise _damaged()


def _parse_format(chunk: bytes, order: Literal["big", "little"]) -> tuple[int, str | None, int, int]:
    if len(chunk) < 16:
        raise _damaged()
    tag, channels, rate, _, frame_bytes, bits = struct.unpack_from(">HHIIHH" if order == "big" else "<HHIIHH", chunk)
    if tag == _EXTENSIBLE:
        tag = int.from_bytes(chunk[24:26], order)
    if order == "big":
        return tag, None, rate, channels
    if (tag, bits, frame_bytes) == (1, 24, 4 * channels):  # arecord -f S24_LE
        return tag, "pcm24in32", rate, channels
    return tag, _ENCODINGS.get((tag, (bits + 7) // 8)), rate, channels


def _damaged() -> AudioError:
    return AudioError("the WAV header is damaged: it does not describe its samples. Export the recording again.")
