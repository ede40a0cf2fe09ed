"""This module turns the bytes of a live stream into samples as they come.

Work is done in blocks of a fixed size, so the samples do not depend on how the bytes were chunked.
"""

import re
from collections.abc import Iterator

from phonodex.errors import AudioError, UsageError
from phonodex.phonetic_pass.audio import formats, wav
from phonodex.phonetic_pass.audio.raw import ENCODINGS, WIDTHS, unpack
from phonodex.phonetic_pass.audio.samples import MAX_CHANNELS, Converter, Samples, check_layout

MIN_STREAM_RATE, MAX_STREAM_RATE = 8000, 48000
MAX_HEADER_BYTES = 2**20

_BLOCK_S = 0.032
_WAV_START = re.compile(rb"RIFF....WAVE", re.DOTALL)
_SIGNATURE_BYTES = 12
_MP3_PROOF_BYTES = 8192


class _Converter:
    """This converts bytes of one encoding and one rate to samples."""

    def __init__(self, encoding: str, rate: int, channels: int) -> None:
        self._encoding, self._channels = encoding, channels
        self._frame_bytes = WIDTHS[encoding] * channels
        self.block_bytes = round(rate * _BLOCK_S) * self._frame_bytes
        self._converter = Converter(rate, channels)

    def convert(self, data: bytes, *, last: bool) -> Samples:
        block = unpack(data[: len(data) - len(data) % self._frame_bytes], self._encoding, self._channels)
        return self._converter.convert(block, last=last)


class StreamDecoder:
    """A stream decoder turns one stream's bytes into samples.

    With the encoding "auto", a WAV header overrides `rate` and `channels`; without one the bytes are pcm16.
    """

    def __init__(self, encoding: str, rate: int, channels: int) -> None:
        if encoding not in ("auto", *ENCODINGS):
            raise UsageError(f"unknown audio encoding {encoding!r}. Use one of auto, {', '.join(ENCODINGS)}.")
        if not isinstance(rate, int) or not MIN_STREAM_RATE <= rate <= MAX_STREAM_RATE:
            raise UsageError(f"a stream's rate is {rate!r}. Give {MIN_STREAM_RATE} to {MAX_STREAM_RATE} Hz.")
        if not isinstance(channels, int) or not 1 <= channels <= MAX_CHANNELS:
            raise UsageError(f"a stream has {channels!r} channels. Give 1 to {MAX_CHANNELS}.")
        self._layout = (rate, channels)
        self._converter = None if encoding == "auto" else _Converter(encoding, rate, channels)
        self._pending = bytearray()
        self._left: int | None = None  # bytes of samples that a WAV header has promised and that are still to come
        self._after_wav = False
        self._searched = 0

    def decode(self, data: bytes, *, last: bool = False) -> Iterator[Samples]:
        self._pending += data
        while converter := self._converter or self._open(last):
            self._converter = converter
            size = converter.block_bytes if self._left is None else min(converter.block_bytes, self._left)
            short = len(self._pending) < size
            if short and not last:
                return
            ends = short or size == self._left
            block = bytes(self._pending[:size])
            del self._pending[:size]
            if self._left is not None:
                self._left -= size
            if ends:
                self._converter, self._after_wav = None, True
            yield converter.convert(block, last=ends)

    def _open(self, last: bool) -> _Converter | None:
        """Read what comes before the samples. None means that more bytes are needed."""
        pending = self._pending
        if self._after_wav:
            return self._open_next_wav(last)
        if wav.is_wav(pending):
            return self._open_wav(last)
        if len(pending) < (_MP3_PROOF_BYTES if pending[:1] == b"\xff" else _SIGNATURE_BYTES) and not last:
            return None
        start = bytes(pending[:_MP3_PROOF_BYTES])
        if formats.has_id3(start) or formats.detect(start, may_be_raw=True):
            raise _not_streamable()
        return _Converter("pcm16", *self._layout)

    def _open_next_wav(self, last: bool) -> _Converter | None:
        # Tags may follow the samples, and `cat` or a looping recorder may follow those with another file.
        found = _WAV_START.search(self._pending, max(self._searched - _SIGNATURE_BYTES, 0), MAX_HEADER_BYTES)
        if found:
            del self._pending[: found.start()]
            self._searched, self._after_wav = 0, False
            return self._open_wav(last)
        self._searched = len(self._pending)
        if self._searched > MAX_HEADER_BYTES:
            raise AudioError("the stream goes on past the length in its WAV header. Send it with no header.")
        return None

    def _open_wav(self, last: bool) -> _Converter | None:
        header = wav.parse_header(self._pending)
        if (header.data_start if header else len(self._pending)) > MAX_HEADER_BYTES:
            raise AudioError(f"the WAV header is over {MAX_HEADER_BYTES >> 20} MiB. Send the audio with no header.")
        if header is None:
            if last:
                raise AudioError("the stream ended inside its WAV header. Check the program that records it.")
            return None
        if header.encoding is None:
            raise _not_streamable()
        check_layout(header.rate, header.channels)
        if header.data_bytes is None and len(self._pending) < header.data_start + 4 and not last:
            return None  # the next bytes tell an empty recording from one of unknown length
        del self._pending[: header.data_start]
        self._left = header.data_bytes
        return _Converter(header.encoding, header.rate, header.channels)


def _not_streamable() -> AudioError:
    return AudioError("a stream must be PCM, µ-law or A-law, bare or as WAV. Give this recording as a file.")
