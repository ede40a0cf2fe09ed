"""Reading a recording, whatever its format."""

import os
import re
from pathlib import Path, PurePath
from typing import BinaryIO

from phonodex.errors import AudioError, UsageError
from phonodex.phonetic_pass.audio import formats, wav
from phonodex.phonetic_pass.audio.decoders import decode_with_ffmpeg, decode_with_libsndfile
from phonodex.phonetic_pass.audio.raw import WIDTHS, unpack
from phonodex.phonetic_pass.audio.samples import MAX_SECONDS, Samples, check_layout, check_length, gather

MAX_BYTES = 256 * 2**20

_BLOCK_BYTES = 2**18
_HEADERLESS = {
    ".ulaw": ("mulaw", 8000),
    ".alaw": ("alaw", 8000),
    ".gsm": ("gsm", 8000),
    ".sln": ("pcm16", 8000),
    ".sln44": ("pcm16", 44100),
    **{f".sln{khz}": ("pcm16", khz * 1000) for khz in (12, 16, 24, 32, 48, 96, 192)},
}
# libsndfile loads faster than FFmpeg, but its MP3 decoder writes to standard error.
_LIBSNDFILE_FORMATS = {"wav", "w64", "aiff", "au", "caf", "nistsphere", "flac", "ogg"}
_WAV_SLACK_BYTES = 44  # some writers count the header into the length of the samples


def read_audio(
    source: str | Path | bytes | BinaryIO, *, name: str | None = None, max_seconds: float = MAX_SECONDS
) -> Samples:
    """Read a recording as float32 mono at RATE.

    The content decides the format. Only a file with no header needs `name` (by default the path), for its extension.
    An AudioError's message leaves the name for the caller to add.
    """
    if not max_seconds > 0:
        raise UsageError(f"max_seconds is {max_seconds}. Give a positive number.")
    if name is None:
        name = str(source if isinstance(source, str | os.PathLike) else getattr(source, "name", ""))
    data = _load(source)
    if not data:
        raise AudioError("the file is empty. Record or copy it again.")
    samples = _decode(data, _HEADERLESS.get(PurePath(name).suffix.lower()), max_seconds)
    if not len(samples):
        raise AudioError("the file has a header but no audio. Record or copy it again.")
    return samples


def _load(source: str | Path | bytes | BinaryIO) -> bytes:
    if isinstance(source, bytes | bytearray | memoryview):
        _check_size(len(source))
        return bytes(source)
    try:
        if not isinstance(source, str | os.PathLike):
            return _drain(source)
        with Path(source).open("rb") as file:
            _check_size(os.fstat(file.fileno()).st_size)
            return _drain(file)
    except FileNotFoundError as error:
        raise AudioError("there is no such file. Check the path.") from error
    except IsADirectoryError as error:
        raise AudioError("this is a folder. Name the audio files in it.") from error
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise AudioError(f"the file cannot be read ({cause}). Check its path and permissions.") from error


def _drain(file: BinaryIO) -> bytes:
    # A pipe has no size to check beforehand, and may give less than is asked for.
    parts, size = [], 0
    while part := file.read(_BLOCK_BYTES):
        if isinstance(part, str):
            raise AudioError('the file is open as text. Open it with mode "rb".')
        size += len(part)
        _check_size(size)
        parts.append(part)
    return b"".join(parts)


def _check_size(size: int) -> None:
    if size > MAX_BYTES:
        raise AudioError(f"the file is larger than the limit of {MAX_BYTES >> 20} MiB. Cut it into shorter clips.")


def _decode(data: bytes, headerless: tuple[str, int] | None, max_seconds: float) -> Samples:
    data = formats.strip_id3(data)
    kind = formats.detect(data, may_be_raw=headerless is not None)
    if kind == "wav":
        return _decode_wav(data, max_seconds)
    if kind:
        if formats.promised_bytes(data, kind) > len(data):
            raise _truncated()
        return _decode_with_library(data, kind, max_seconds)
    if headerless is None:
        raise AudioError(
            "this is not audio in a known format. Give WAV, FLAC, Ogg, MP3, M4A, WebM or SPHERE, "
            "or name a file with no header .ulaw, .alaw, .sln or .sln16."
        )
    encoding, rate = headerless
    if encoding != "gsm":
        return _decode_frames(memoryview(data), encoding, rate, 1, max_seconds)
    samples = decode_with_libsndfile(data, max_seconds, format="RAW", subtype="GSM610", samplerate=rate, channels=1)
    if samples is None or len(data) % 33:
        raise _truncated()
    return samples


def _decode_wav(data: bytes, max_seconds: float) -> Samples:
    header = wav.parse_header(data)
    if header is None:
        raise _truncated()
    start, size = header.data_start, header.data_bytes
    if size is not None and start + size > len(data) + _WAV_SLACK_BYTES:
        raise _truncated()
    if size is not None and _samples_go_on(data, start + size):
        size = None
    body = memoryview(data)[start:][:size]
    if header.encoding or not body:
        return _decode_frames(body, header.encoding or "pcm16", header.rate, header.channels, max_seconds)
    if size is None:
        data = data[: start - 4] + len(body).to_bytes(4, "big" if data[:4] == b"RIFX" else "little") + body
    if header.tag == wav.MP3_TAG:
        return decode_with_ffmpeg(data, "wav", max_seconds)
    return _decode_with_library(data, "wav", max_seconds)


def _samples_go_on(data: bytes, end: int) -> bool:
    """A recorder that was killed leaves the length of its first buffer, and then no chunk or tag starts at `end`."""
    return len(data) - end > 1024 and not re.match(rb"\0?([\w ]{4}|ID3|TAG)", data[end : end + 5])


def _decode_frames(body: memoryview, encoding: str, rate: int, channels: int, max_seconds: float) -> Samples:
    check_layout(rate, channels)
    frame_bytes = WIDTHS[encoding] * channels
    frames = len(body) // frame_bytes  # a recorder that is stopped can leave part of a frame
    check_length(frames, rate, channels, max_seconds)
    body, step = body[: frames * frame_bytes], _BLOCK_BYTES // frame_bytes * frame_bytes
    blocks = (unpack(bytes(body[at : at + step]), encoding, channels) for at in range(0, len(body), step))
    return gather(blocks, rate, max_seconds)


def _decode_with_library(data: bytes, kind: str, max_seconds: float) -> Samples:
    samples = decode_with_libsndfile(data, max_seconds) if kind in _LIBSNDFILE_FORMATS else None
    return decode_with_ffmpeg(data, kind, max_seconds) if samples is None else samples


def _truncated() -> AudioError:
    return AudioError("the file is truncated: it ends sooner than its header says. Copy or export it again.")
