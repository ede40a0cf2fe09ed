"""Live audio: bytes in any chunks become one final result for each utterance.

A `Listener` cuts the stream and `answer` recognises a cut. They are apart so that a server can listen to many
streams while it recognises a few.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any, BinaryIO, Literal, NamedTuple

import numpy as np

from phonodex.errors import AudioError, UsageError
from phonodex.phonetic_pass.audio import (
    ENCODINGS,
    MAX_BYTES,
    MAX_SECONDS,
    RATE,
    Endpointer,
    EndpointSettings,
    Event,
    NoInput,
    Samples,
    SpeechStarted,
    formats,
    read_audio,
    wav,
)
from phonodex.phonetic_pass.audio.stream import StreamDecoder
from phonodex.search.options import Options
from phonodex.search.results import Result

Chunks = Iterable[bytes] | bytes | BinaryIO
Reason = Literal["silence", "max_speech", "end_of_stream", "no_input"]

PIECE_BYTES = 1 << 15  # the most that is listened to, or sent, in one go
_STEP_BYTES = 1024  # interim results are considered at multiples of this, so that chunking cannot move them
_INTERIM_S = 0.5
_INTERIM_SHARE = 0.25  # of the speech so far. Each interim starts from the beginning, so they thin out.
_SIGNATURE_BYTES = 1 << 14  # enough to tell MP3, which has only a chain of frames to show
_SHORT_STREAM_BYTES = 1 << 18
_NOTHING = np.zeros(0, np.float32)


@dataclass(frozen=True, kw_only=True)
class StreamOptions:
    """Times are measured in the audio, not by the clock."""

    encoding: str | None = None
    """For bare samples: "pcm16", "mulaw" or "alaw". None: the stream is a WAV, or another whole file."""
    rate: int | None = None
    """Of bare samples, from 8000 to 48000."""
    channels: int = 1
    interim: bool = False
    """Also give guesses during an utterance."""
    end_silence_ms: int = EndpointSettings.end_silence_ms
    """The silence that ends an utterance."""
    no_input_ms: int = EndpointSettings.no_input_ms
    """Give a final `no_input` after so long without speech, from the start or from an utterance. 0: never."""
    max_speech_ms: int = EndpointSettings.max_speech_ms
    """Cut an utterance at this length."""

    def __post_init__(self) -> None:
        check_format(self.encoding, self.rate, self.channels)
        StreamDecoder(*_layout(self))
        _endpoint_settings(self)


@dataclass(frozen=True, kw_only=True)
class StreamResult(Result):
    final: bool
    """False for an interim result, which a later one replaces."""
    start_s: float
    """Of the speech, from the start of the stream."""
    end_s: float
    reason: Reason | None = None
    """Why a final was given."""


class Cut(NamedTuple):
    """A stretch of a stream that calls for a result."""

    samples: Samples | bytes  # bytes are a whole file, which is not cheap to decode
    start_s: float
    end_s: float
    reason: Reason | None  # None while the speech goes on
    offset_s: float = 0.0  # where samples[0] lies


def check_format(encoding: str | None, rate: int | None, channels: int) -> None:
    if encoding is None and (rate is not None or channels != 1):
        raise UsageError(f"rate and channels describe bare samples; also give their encoding ({', '.join(ENCODINGS)})")
    if encoding is not None and encoding not in ENCODINGS:
        raise UsageError(f'the encoding is "{encoding}"; use one of {", ".join(ENCODINGS)}')
    if encoding is not None and rate is None:
        raise UsageError(f"{encoding} audio has no header; give its rate, such as 8000 or 16000")


def _layout(settings: StreamOptions) -> tuple[str, int, int]:
    return settings.encoding or "auto", RATE if settings.rate is None else settings.rate, settings.channels


def _endpoint_settings(settings: StreamOptions) -> EndpointSettings:
    return EndpointSettings(settings.end_silence_ms, settings.no_input_ms, settings.max_speech_ms)


class Listener:
    """The state of one stream. The same bytes give the same cuts, however they are chunked."""

    def __init__(self, settings: StreamOptions, max_file_bytes: int = MAX_BYTES, *, continuous: bool = False) -> None:
        self._settings, self._max_file_bytes = settings, max_file_bytes
        self._endpointer = Endpointer(*_layout(settings), _endpoint_settings(settings), continuous=continuous)
        self._live = settings.encoding is not None
        self._is_file = False
        self._start = bytearray()  # all the bytes so far, for as long as they may be needed whole
        self._fed_bytes = 0
        self._had_final = False
        self._speech_s = self._next_interim_s = 0.0

    def feed(self, piece: bytes) -> list[Cut]:
        if not self._live or self._fed_bytes + len(piece) <= _SHORT_STREAM_BYTES:
            self._start += piece
        else:
            self._start.clear()
        if self._live:
            return self._listen(piece)
        if len(self._start) > self._max_file_bytes:
            raise AudioError(f"the file is larger than the limit of {self._max_file_bytes >> 20} MiB. Stream WAV.")
        if not self._is_file:
            self._identify(last=False)
        return self._listen(bytes(self._start)) if self._live else []

    def finish(self) -> list[Cut]:
        if not self._live:
            if not self._is_file:
                self._identify(last=True)
            return [Cut(bytes(self._start), 0, 0, "end_of_stream")]
        cuts = self._cuts(self._endpointer.finish())
        if self._had_final:
            return cuts
        # Listening live misses a few very short words that show in the whole clip.
        whole = self._start if len(self._start) == self._fed_bytes <= _SHORT_STREAM_BYTES else b""
        blocks = StreamDecoder(*_layout(self._settings)).decode(bytes(whole), last=True)
        return [Cut(np.concatenate([_NOTHING, *blocks]), 0, self._endpointer.seconds, "end_of_stream")]

    def _identify(self, *, last: bool) -> None:
        if wav.is_wav(self._start):
            header = wav.parse_header(self._start)
            self._live = not last and header is not None and header.encoding is not None
            self._is_file = header is not None and not self._live
        elif len(self._start) >= _SIGNATURE_BYTES or (last and self._start):
            start = bytes(self._start[:_SIGNATURE_BYTES])
            self._is_file = formats.has_id3(start) or formats.detect(start, may_be_raw=False) is not None
            if not self._is_file:
                raise AudioError("the stream is not audio in a known format. For bare samples, give encoding and rate.")

    def _listen(self, data: bytes) -> list[Cut]:
        cuts, at = [], 0
        while step := data[at : at + _STEP_BYTES - self._fed_bytes % _STEP_BYTES]:
            at += len(step)
            self._fed_bytes += len(step)
            cuts += self._cuts(self._endpointer.feed(step))
            if self._settings.interim and not self._fed_bytes % _STEP_BYTES:
                cuts += self._interim()
        return cuts

    def _cuts(self, events: list[Event]) -> list[Cut]:
        cuts = []
        for event in events:
            if isinstance(event, SpeechStarted):
                self._speech_s, self._next_interim_s = event.start_s, event.start_s + _INTERIM_S
            elif isinstance(event, NoInput):
                cuts.append(Cut(_NOTHING, event.at_s, event.at_s, "no_input"))
            else:
                cuts.append(Cut(event.samples, event.start_s, event.end_s, event.reason, event.offset_s))
        self._had_final = self._had_final or bool(cuts)
        return cuts

    def _interim(self) -> list[Cut]:
        now_s = self._endpointer.seconds
        if now_s < self._next_interim_s or (samples := self._endpointer.so_far()) is None:
            return []
        self._next_interim_s = now_s + max(_INTERIM_S, _INTERIM_SHARE * (now_s - self._speech_s))
        return [Cut(samples, self._speech_s, now_s, None, self._endpointer.offset_s)]


def answer(
    cut: Cut, options: Options, recognize: Callable[[Samples, Options], Result], max_file_s: float = MAX_SECONDS
) -> StreamResult | None:
    """None for an interim cut in which nothing can be heard yet."""
    samples, end_s = cut.samples, cut.end_s
    if isinstance(samples, bytes):
        samples = read_audio(samples, max_seconds=max_file_s)
        end_s = len(samples) / RATE
    final = cut.reason is not None
    result = recognize(samples, options if final else replace(options, fast=True, explain=False))
    if not final and result.status == "no_input":
        return None
    parts: dict[str, Any] = vars(_in_stream_time(result, cut.offset_s))
    return StreamResult(**parts, final=final, start_s=round(cut.start_s, 3), end_s=round(end_s, 3), reason=cut.reason)


def _in_stream_time(result: Result, offset_s: float) -> Result:
    def shifted(timed: Iterable[Any]) -> tuple[Any, ...]:
        return tuple(
            replace(one, start_s=round(one.start_s + offset_s, 3), end_s=round(one.end_s + offset_s, 3))
            for one in timed
        )

    why = result.explanation and replace(result.explanation, phones=shifted(result.explanation.phones))
    return replace(result, matches=shifted(result.matches), explanation=why)


def pieces(chunks: Chunks) -> Iterator[bytes]:
    """The chunks, cut to PIECE_BYTES at most. Lone bytes are one chunk, and an open file is read as data comes."""
    given: Iterable[object]
    if read := getattr(chunks, "read1", None) or getattr(chunks, "read", None):
        given = iter(lambda: read(PIECE_BYTES) or None, None)
    else:
        given = [chunks] if isinstance(chunks, bytes | bytearray | memoryview) else chunks
    for chunk in given:
        if not isinstance(chunk, bytes | bytearray | memoryview):
            raise UsageError(f"a stream's chunks must be bytes, not {type(chunk).__name__}")
        data = bytes(chunk)
        yield from (data[at : at + PIECE_BYTES] for at in range(0, len(data), PIECE_BYTES))


def cuts(chunks: Chunks, settings: StreamOptions, *, continuous: bool = False) -> Iterator[Cut]:
    listener = Listener(settings, continuous=continuous)
    for piece in pieces(chunks):
        yield from listener.feed(piece)
    yield from listener.finish()


def results(
    chunks: Chunks, options: Options, settings: StreamOptions, recognize: Callable[[Samples, Options], Result]
) -> Iterator[StreamResult]:
    for cut in cuts(chunks, settings):
        if result := answer(cut, options, recognize):
            yield result
