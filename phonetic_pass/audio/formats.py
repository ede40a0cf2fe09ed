"""A file's first bytes say which format it has, and how long it should be."""

import re

from phonodex.phonetic_pass.audio.view import View

START_BYTES = 2**16  # all that `detect` looks at

_SIGNATURES = {
    "wav": rb"(RIFF|RIFX|RF64|BW64)....WAVE",
    "w64": rb"riff\x2e\x91\xcf\x11",
    "aiff": rb"FORM....AIF[FC]",
    "au": rb"\.snd\0\0",
    "caf": rb"caff\0\x01",
    "nistsphere": rb"NIST_1A\s",
    "flac": rb"fLaC",
    "ogg": rb"OggS\0",
    "mov": rb"....ftyp|\0...(moov|wide)",
    "matroska": rb"\x1a\x45\xdf\xa3",
    "amr": rb"#!AMR",
}
_ID3 = re.compile(rb"ID3[\x02-\x04]\0(.)([\0-\x7f]{4})", re.DOTALL)
_MP3_KBPS = (0, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320)
_MP3_LOW_RATE_KBPS = (0, 8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160)
_MP3_SEARCH_BYTES = 4096  # more than the longest frame: a capture of a stream can start inside one
_MAX_PARTS = 200_000  # boxes or pages to walk: five minutes in parts of 2.5 ms are 120,000


def has_id3(data: bytes) -> bool:
    return bool(_ID3.match(data))


def strip_id3(data: View) -> View:
    """Drop the ID3 tags that taggers put in front of MP3, AAC and even FLAC files."""
    at = 0
    for _ in range(16):
        if not (tag := _ID3.match(data[at : at + 10])):
            break
        footer = 10 if tag[1][0] & 0x10 else 0
        at += 10 + footer + sum(byte << shift for byte, shift in zip(tag[2], (21, 14, 7, 0), strict=True))
    while at and (block := data[at : at + START_BYTES]).startswith(b"\0"):
        at += len(block) - len(block.lstrip(b"\0"))
    return data.after(at)


def detect(data: bytes, *, may_be_raw: bool) -> str | None:
    """Return the format, by the name of FFmpeg's demuxer for it."""
    for name, signature in _SIGNATURES.items():
        if re.match(signature, data, re.DOTALL):
            return name
    # MP3 and AAC have only a short sync word, which quiet µ-law and PCM are full of; a chain of frames is rarer.
    if may_be_raw:
        return "mp3" if _is_mp3(data, 0, frames=6) else None
    if re.match(rb"\xff[\xf0\xf1\xf8\xf9]", data):
        return "aac"
    starts = (sync.start() for sync in re.finditer(rb"\xff", data[:_MP3_SEARCH_BYTES]))
    return "mp3" if any(_is_mp3(data, at, frames=4 if at else 2) for at in starts) else None


def _is_mp3(data: bytes, at: int, frames: int) -> bool:
    for _ in range(frames):
        header = int.from_bytes(data[at : at + 4])
        version, layer, bitrate, rate = header >> 19 & 3, header >> 17 & 3, header >> 12 & 15, header >> 10 & 3
        if header >> 21 != 0x7FF or version == 1 or layer != 1 or bitrate in (0, 15) or rate == 3:
            return False
        hertz = (44100, 48000, 32000)[rate] // {3: 1, 2: 2, 0: 4}[version]
        scaled = 144_000 * _MP3_KBPS[bitrate] if version == 3 else 72_000 * _MP3_LOW_RATE_KBPS[bitrate]
        at += scaled // hertz + (header >> 9 & 1)
    return True


def promised_bytes(data: View, kind: str) -> int:
    """Return the least size that the file's own structure calls for. Decoders read a cut file without a word."""
    match kind:
        case "aiff":
            size = int.from_bytes(data[4:8])
            return size if size < 0x7F000000 else 0  # sox writes this much to a pipe
        case "au":
            size = int.from_bytes(data[8:12])
            return int.from_bytes(data[4:8]) + size if size < 0x7F000000 else 0
        case "w64":
            size = int.from_bytes(data[16:24], "little")
            return size if size < 0x7F000000 else 0
        case "caf":
            return _caf_bytes(data)
        case "nistsphere":
            return _sphere_bytes(data)
        case "ogg":
            return _ogg_bytes(data)
        case "mov":
            return _mp4_bytes(data)
        case "matroska":
            return _matroska_bytes(data)
        case "mp3":
            return _mp3_bytes(data)
    return 0


def _caf_bytes(data: View) -> int:
    at = 8
    for _ in range(_MAX_PARTS):
        size = int.from_bytes(data[at + 4 : at + 12], signed=True)
        if at + 12 > len(data) or size < 0:  # -1: the samples run to the end
            break
        at += 12 + size
    return at


def _sphere_bytes(data: View) -> int:
    header = data[:1024]
    if b"embedded-" in header:  # compressed
        return 0
    fields = {name: int(value) for name, value in re.findall(rb"\n(\w+) -(?:i|s1) (\d{1,18})", header)}
    return 1024 + fields.get(b"sample_count", 0) * fields.get(b"channel_count", 1) * fields.get(b"sample_n_bytes", 1)


def _ogg_bytes(data: View) -> int:
    at = 0
    for _ in range(_MAX_PARTS):
        if data[at : at + 4] != b"OggS":
            break
        at = ogg_page_end(data, at)
    return at


def ogg_page_end(data: View, at: int) -> int:
    segments = int.from_bytes(data[at + 26 : at + 27])
    return at + 27 + segments + sum(data[at + 27 : at + 27 + segments])


def _mp4_bytes(data: View) -> int:
    at = 0
    for _ in range(_MAX_PARTS):
        # Phones append data of their own, so only a known box counts.
        if data[at + 4 : at + 8] not in (b"ftyp", b"moov", b"moof", b"mdat", b"free", b"wide", b"sidx", b"uuid"):
            break
        size = int.from_bytes(data[at : at + 4])
        if size == 1:
            size = int.from_bytes(data[at + 8 : at + 16])
        if size < 8:
            break
        at += size
    return at


def _matroska_bytes(data: View) -> int:
    at = 0
    for element in (b"\x1a\x45\xdf\xa3", b"\x18\x53\x80\x67"):  # the EBML header, then the segment
        if data[at : at + 4] != element or len(data) < at + 5:
            break
        width = 9 - data[at + 4 : at + 5][0].bit_length()
        unknown = (1 << 7 * width) - 1
        size = int.from_bytes(data[at + 4 : at + 4 + width]) & unknown
        if size == unknown:  # as browsers write it
            break
        at += 4 + width + size
    return at


def _mp3_bytes(data: View) -> int:
    # In the Xing header, flag 1 says that a count of frames follows, and flag 2 a count of bytes.
    xing = re.search(rb"(?:Xing|Info)\0\0\0[\x03\x07\x0b\x0f]....(....)", data[:64], re.DOTALL)
    # Encoders differ on whether tags count, so only a tenth missing is proof.
    return int.from_bytes(xing[1]) * 9 // 10 if xing else 0
