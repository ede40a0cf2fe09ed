"""This module decodes audio with no header: linear PCM and the two telephone encodings of ITU-T G.711."""

import numpy as np

from phonodex.errors import AudioError, UsageError
from phonodex.phonetic_pass.audio.samples import (
    MAX_SECONDS,
    Samples,
    check_layout,
    check_length,
    gather,
    to_float,
)

ENCODINGS = ("pcm16", "mulaw", "alaw")

# Bytes in a sample. Those beyond ENCODINGS are named only by a WAV header.
WIDTHS = {"pcm16": 2, "mulaw": 1, "alaw": 1}
WIDTHS |= {"pcm8": 1, "pcm24": 3, "pcm24in32": 4, "pcm32": 4, "float32": 4, "float64": 8}
_DTYPES = {"pcm8": "u1", "pcm16": "<i2", "pcm32": "<i4", "float32": "<f4", "float64": "<f8"}


def _mulaw_table() -> Samples:
    code = np.arange(256) ^ 0xFF
    size = ((((code & 15) << 3) + 132) << (code >> 4 & 7)) - 132
    return to_float(np.where(code & 128, -size, size).astype(np.int16))


def _alaw_table() -> Samples:
    code = np.arange(256) ^ 0x55
    segment, step = code >> 4 & 7, ((code & 15) << 4) + 8
    size = np.where(segment, (step + 256) << segment >> 1, step)
    return to_float(np.where(code & 128, size, -size).astype(np.int16))


_TABLES = {"mulaw": _mulaw_table(), "alaw": _alaw_table()}


def decode_raw(data: bytes, encoding: str, rate: int, channels: int = 1) -> Samples:
    """Convert little-endian "pcm16", "mulaw" or "alaw" bytes, with channels interleaved, to float32 mono at RATE."""
    if encoding not in ENCODINGS:
        raise UsageError(f"unknown audio encoding {encoding!r}. Use one of {', '.join(ENCODINGS)}.")
    check_layout(rate, channels)
    frames, spare = divmod(len(data), WIDTHS[encoding] * channels)
    check_length(frames, rate, channels, MAX_SECONDS)
    if spare:
        raise AudioError(f"the audio ends inside a sample, so it is truncated or not {encoding}. Check its encoding.")
    return gather([unpack(data, encoding, channels)], rate, MAX_SECONDS)


def unpack(data: bytes, encoding: str, channels: int) -> Samples:
    """Turn the bytes of whole frames into frames × channels."""
    if encoding in _TABLES:
        values = _TABLES[encoding][np.frombuffer(data, np.uint8)]
    elif encoding == "pcm24":
        widened = np.zeros((len(data) // 3, 4), np.uint8)
        widened[:, 1:] = np.frombuffer(data, np.uint8).reshape(-1, 3)
        values = to_float(widened.view("<i4"))
    elif encoding == "pcm24in32":
        values = to_float(np.frombuffer(data, "<i4") << 8)
    else:
        values = to_float(np.frombuffer(data, _DTYPES[encoding]))
    return values.reshape(-1, channels)
