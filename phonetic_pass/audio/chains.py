"""A chain is a file of several recordings end to end, as `cat`, a radio stream or a restarted recorder leaves it.

Decoders stop after the first without a word, so each is decoded alone.
"""

import re
from collections.abc import Iterator

from phonodex.errors import AudioError
from phonodex.phonetic_pass.audio import formats, wav
from phonodex.phonetic_pass.audio.view import View

# Each is too long to turn up in audio by chance.
_STARTS = {
    "ogg": rb"OggS\0\x02\0{8}....\0{4}",  # page 0 of a track
    "flac": rb"fLaC[\0\x80]\0\0\x22",
    "matroska": rb"\x1a\x45\xdf\xa3(?:[\x80-\xff]|\x01\0{6}.)\x42[\x82\x86\xf7]",
    "wav": rb"RIFF....WAVE",
    "aiff": rb"FORM....AIF[FC]",
    "mp3": rb"ID3[\x02-\x04]\0.[\0-\x7f]{4}[A-Z][A-Z0-9]{2}",  # with no tag between them, FFmpeg reads on
}
_LONGEST_START = 32
_TRAILER_BYTES = 128  # an ID3v1 tag
_BLOCK_BYTES = 2**20
_MAX_LINKS_A_SECOND = 5  # each takes time to open, however little it holds


def links(data: View, kind: str, max_seconds: float) -> list[View]:
    """Return the recordings of a file in this format. Most files have one."""
    if kind not in _STARTS:
        return [data]
    starts, grouped = [0], 0
    for count, at in enumerate(_found(data, _STARTS[kind], _samples_end(data) if kind == "wav" else 0)):
        if count > _MAX_LINKS_A_SECOND * (max_seconds + 1):
            raise AudioError("the file is a chain of too many recordings. Convert it to WAV or FLAC.")
        if at != grouped:
            starts.append(at)
        if kind == "ogg":  # the first pages of tracks that play together follow one another
            grouped = formats.ogg_page_end(data, at)
    parts = [data.after(start, end) for start, end in zip(starts, [*starts[1:], len(data)], strict=True)]
    if len(parts) > 1 and kind == "ogg":
        parts = list(filter(_has_ogg_audio, parts))
    if len(parts) > 1 and kind == "mp3":  # a tag may also end the file
        parts = [part for part in map(formats.strip_id3, parts) if len(part) > _TRAILER_BYTES]
    return parts or [data]


def _has_ogg_audio(data: View) -> bool:
    """Return whether any page has a position in time. A recorder that is stopped at once writes only headers."""
    return next(_found(data, rb"OggS\0.(?!\0{8}|\xff{8}).{8}", 0), None) is not None


def _samples_end(data: View) -> int:
    header = wav.parse_header(data)
    return len(data) if header is None or header.data_bytes is None else header.data_start + header.data_bytes


def _found(data: View, pattern: bytes, start: int) -> Iterator[int]:
    for at in range(start, len(data), _BLOCK_BYTES):
        matches = re.finditer(pattern, data[at : at + _BLOCK_BYTES + _LONGEST_START], re.DOTALL)
        yield from (at + match.start() for match in matches if match.start() < _BLOCK_BYTES)
