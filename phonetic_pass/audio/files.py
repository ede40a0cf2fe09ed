"""This module reads a recording, whatever its format."""

import contextlib
import io
import math
import os
import re
from collections.abc import Iterator
from itertools import chain
from pathlib import Path, PurePath
from typing import BinaryIO

from phonodex.errors import AudioError, UsageError
from phonodex.phonetic_pass.audio import chains, formats, wav
from phonodex.phonetic_pass.audio.decoders import decode_with_ffmpeg, decode_with_libsndfile
from phonodex.phonetic_pass.audio.raw import WIDTHS, unpack
from phonodex.phonetic_pass.audio.samples import (
    MAX_SECONDS,
    RATE,
    Block,
    Samples,
    check_layout,
    check_length,
    check_unpacked,
    converted,
    gather,
)
from phonodex.phonetic_pass.audio.view import View

Source = str | os.PathLike[str] | bytes | BinaryIO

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


def read_audio(source: Source, *, name: str | None = None, max_seconds: float = MAX_SECONDS) -> Samples:
    """Read a recording as float32 mono at RATE.

    The content decides the format. Only a file with no header needs `name` (by default the path), for its extension.
    An AudioError's message leaves the name for the caller to add.
    """
    if not max_seconds > 0:
        raise UsageError(f"max_seconds is {max_seconds}. Give a positive number.")
    with _opened(source, in_place=False) as data:
        blocks = _decode(data, _headerless(source, name), max_seconds)
        first = next(blocks, None)
        samples = gather((block.values for block in chain([first], blocks)), first.rate, max_seconds) if first else None
    if samples is None or not len(samples):
        raise _no_audio()
    return samples


def read_blocks(source: Source, *, max_seconds: float = math.inf) -> Iterator[Samples]:
    """Read a recording of any length a block at a time. Only a pipe is held in memory, within MAX_BYTES."""
    count = 0
    with _opened(source, in_place=True) as data:
        for block in converted(_decode(data, _headerless(source, None), max_seconds), max_seconds):
            count += len(block)
            yield block
    if not count:
        raise _no_audio()


def _headerless(source: Source, name: str | None) -> tuple[str, int] | None:
    if name is None:
        name = str(source if isinstance(source, str | os.PathLike) else getattr(source, "name", ""))
    return _HEADERLESS.get(PurePath(name).suffix.lower())


@contextlib.contextmanager
def _opened(source: Source, *, in_place: bool) -> Iterator[View]:
    with contextlib.ExitStack() as stack:
        data = _view(source, stack, in_place)
        if not len(data):
            raise AudioError("the file is empty. Record or copy it again.")
        yield data


def _view(source: Source, stack: contextlib.ExitStack, in_place: bool) -> View:
    if isinstance(source, bytes | bytearray | memoryview):
        _check_size(0 if in_place else len(source))
        return View(io.BytesIO(source))
    try:
        file = source
        if isinstance(file, str | os.PathLike):
            file = stack.enter_context(Path(file).open("rb"))  # noqa: SIM115
            _check_size(0 if in_place else os.fstat(file.fileno()).st_size)
        if in_place and isinstance(file, io.BufferedIOBase) and file.seekable():
            return View(file, file.tell())
        return View(io.BytesIO(_drain(file)))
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


def _decode(data: View, headerless: tuple[str, int] | None, max_seconds: float) -> Iterator[Block]:
    data = formats.strip_id3(data)
    kind = formats.detect(data[: formats.START_BYTES], may_be_raw=headerless is not None)
    if kind:
        links = chains.links(data, kind, max_seconds)
        return _decode_link(links[0], kind, max_seconds) if len(links) == 1 else _decode_chain(links, kind, max_seconds)
    if headerless is None:
        raise AudioError(
            "this is not audio in a known format. Give WAV, FLAC, Ogg, MP3, M4A, WebM or SPHERE, "
            "or name a file with no header .ulaw, .alaw, .sln or .sln16."
        )
    encoding, rate = headerless
    if encoding != "gsm":
        return _decode_frames(data, len(data), encoding, rate, 1, max_seconds)
    blocks = decode_with_libsndfile(data, max_seconds, format="RAW", subtype="GSM610", samplerate=rate, channels=1)
    if blocks is None or len(data) % 33:
        raise _truncated()
    return blocks


def _decode_chain(links: list[View], kind: str, max_seconds: float) -> Iterator[Block]:
    """Decode and convert each link, since each has its own rate and channels. The limits are on them all together."""
    values = 0

    def counted(block: Block) -> Block:
        nonlocal values
        values += block.values.size
        check_unpacked(values, max_seconds)
        return block

    for link in links:
        for samples in converted(map(counted, _decode_link(link, kind, max_seconds)), max_seconds):
            yield Block(samples[:, None], RATE)


def _decode_link(data: View, kind: str, max_seconds: float) -> Iterator[Block]:
    if kind == "wav":
        return _decode_wav(data, max_seconds)
    if formats.promised_bytes(data, kind) > len(data):
        raise _truncated()
    return _decode_with_library(data, kind, max_seconds)


def _decode_wav(data: View, max_seconds: float) -> Iterator[Block]:
    header = wav.parse_header(data)
    if header is None:
        raise _truncated()
    start, size = header.data_start, header.data_bytes
    if size is not None and start + size > len(data) + _WAV_SLACK_BYTES:
        raise _truncated()
    if size is not None and _has_more_samples(data, start + size):
        size = None
    body = data.after(start)
    count = len(body) if size is None else min(size, len(body))
    if header.encoding or not count:
        return _decode_frames(body, count, header.encoding or "pcm16", header.rate, header.channels, max_seconds)
    if size is None:
        length = min(count, 2**32 - 1).to_bytes(4, "big" if data[:4] == b"RIFX" else "little")
        data = data.with_head(data[: start - 4] + length)
    if header.tag == wav.MP3_TAG:
        return decode_with_ffmpeg(data, "wav", max_seconds)
    return _decode_with_library(data, "wav", max_seconds)


def _has_more_samples(data: View, end: int) -> bool:
    """Return whether there are more samples after `end`.

    A recorder that was killed leaves the length of its first buffer, and then no chunk or tag starts there.
    """
    return len(data) - end > 1024 and not re.match(rb"\0?([\w ]{4}|ID3|TAG)", data[end : end + 5])


def _decode_frames(
    body: View, size: int, encoding: str, rate: int, channels: int, max_seconds: float
) -> Iterator[Block]:
    check_layout(rate, channels)
    frame_bytes = WIDTHS[encoding] * channels
    frames = size // frame_bytes  # a recorder that is stopped can leave part of a frame
    check_length(frames, rate, channels, max_seconds)
    end, step = frames * frame_bytes, _BLOCK_BYTES // frame_bytes * frame_bytes
    for at in range(0, end, step):
        if len(part := body[at : min(at + step, end)]) < min(step, end - at):  # it was cut while being read
            raise _truncated()
        yield Block(unpack(part, encoding, channels), rate)


def _decode_with_library(data: View, kind: str, max_seconds: float) -> Iterator[Block]:
    blocks = decode_with_libsndfile(data, max_seconds) if kind in _LIBSNDFILE_FORMATS else None
    return blocks or decode_with_ffmpeg(data, kind, max_seconds)


def _no_audio() -> AudioError:
    return AudioError("the file has a header but no audio. Record or copy it again.")


def _truncated() -> AudioError:
    return AudioError("the file is truncated: it ends sooner than its header says. Copy or export it again.")
