"""A recording of any length and format as a stream, so that files and live audio take one way through."""

import math
import struct
from collections.abc import Iterator

import numpy as np

from phonodex.errors import UsageError
from phonodex.phonetic_pass.audio import RATE, Samples
from phonodex.phonetic_pass.audio.files import read_blocks
from phonodex.phonetic_pass.audio.samples import sample_blocks
from phonodex.search.inputs import Audio

# Floats, because a quiet recording would lose its detail in 16 bits. The lengths say "unknown".
_HEADER = struct.pack(
    "<4sI8sIHHIIHH4sI", b"RIFF", 2**32 - 1, b"WAVEfmt ", 16, 3, 1, RATE, 4 * RATE, 4, 32, b"data", 2**32 - 1
)


def as_stream(audio: Audio, rate: int | None = None, *, max_seconds: float = math.inf) -> Iterator[bytes]:
    """The bytes of a mono WAV at RATE. The recording is decoded as they are taken, so an AudioError may come late."""
    if isinstance(audio, np.ndarray | list):
        if rate is None:
            raise UsageError("samples need their rate, as in transcribe(samples, rate=16000)")
        blocks = sample_blocks(audio, rate)
    elif rate is not None:
        raise UsageError("rate is for an array of samples. For raw bytes, use transcribe_stream.")
    else:
        blocks = read_blocks(audio, max_seconds=max_seconds)
    return _with_header(blocks)


def _with_header(blocks: Iterator[Samples]) -> Iterator[bytes]:
    yield _HEADER
    yield from (block.astype("<f4").tobytes() for block in blocks)
