"""A whole recording as a client sends it, and as a server reads it."""

import contextlib
import os
import struct
from pathlib import Path, PurePath
from typing import Any

import numpy as np

from phonodex.errors import AudioError
from phonodex.phonetic_pass.audio import RATE, Samples, decode_raw, read_audio
from phonodex.phonetic_pass.audio.raw import WIDTHS
from phonodex.phonetic_pass.audio.samples import check_layout, check_length
from phonodex.search.inputs import Audio, samples_of
from phonodex.server import phonodex_pb2 as pb
from phonodex.server.limits import MAX_MESSAGE_BYTES
from phonodex.server.messages.recognition import unpack_format
from phonodex.server.messages.wire import valid

_READ_BYTES = 1 << 18


def pack_recording(audio: Audio, rate: int | None) -> pb.Recording:
    recording = pb.Recording()
    if rate is None and not isinstance(audio, np.ndarray | list):
        recording.audio, recording.file_extension = _file(audio)
    elif len(samples := samples_of(audio, rate)):
        recording.audio = _as_wav(samples)
    else:
        recording.format.CopyFrom(pb.AudioFormat(encoding=pb.ENCODING_PCM16, rate=RATE))
    if len(recording.audio) > MAX_MESSAGE_BYTES - 1024:
        raise AudioError(f"the audio is larger than a server's limit of {MAX_MESSAGE_BYTES >> 20} MiB. Cut it.")
    return recording


def unpack_recording(recording: pb.Recording | pb.RecognizeRequest, most_s: float) -> Samples:
    encoding, rate, channels = unpack_format(recording.format)
    audio = recording.audio
    if encoding is None or rate is None:
        return read_audio(audio, name=f"audio.{recording.file_extension.lstrip('.')}", max_seconds=most_s)
    check_layout(rate, channels)
    check_length(len(audio) // (WIDTHS[encoding] * channels), rate, channels, most_s)
    return decode_raw(audio, encoding, rate, channels)


def _file(audio: Any) -> tuple[bytes, str]:
    """Return a file's bytes and its extension. No more bytes are read than show that it is too large."""
    if isinstance(audio, bytes | bytearray | memoryview):
        return bytes(audio), ""
    is_path = isinstance(audio, str | os.PathLike)
    data = bytearray()
    try:
        with Path(audio).open("rb") if is_path else contextlib.nullcontext(audio) as file:
            while len(data) <= MAX_MESSAGE_BYTES and (part := file.read(_READ_BYTES)):
                data += part
    except (OSError, ValueError, TypeError) as error:
        samples_of(audio, None)  # it fails likewise, in the words that a local recogniser has for it
        raise AudioError(f"the file cannot be read ({error}). Check that it is open in binary mode.") from None
    return bytes(data), valid(PurePath(str(audio if is_path else getattr(audio, "name", ""))).suffix)


def _as_wav(samples: Samples) -> bytes:
    """Write the samples as floats, so that the server hears exactly what a local recogniser would."""
    body = samples.astype("<f4").tobytes()
    layout = struct.pack("<4sIHHIIHH", b"fmt ", 16, 3, 1, RATE, 4 * RATE, 4, 32)
    return struct.pack("<4sI4s24s4sI", b"RIFF", 36 + len(body), b"WAVE", layout, b"data", len(body)) + body
