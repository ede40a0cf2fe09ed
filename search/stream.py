"""Live audio: a `Listener` cuts bytes, in any chunks, into the stretches that call for a result.

`stream_answers.py` recognises them. The two are apart so that a server can listen to many streams while it recognises
a few.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import BinaryIO, Literal, NamedTuple

import numpy as np

from phonodex.errors import AudioError, UsageError
from phonodex.lexicon.arguments import store_builtins
from phonodex.phonetic_pass.audio import (
    ENCODINGS,
    MAX_BYTES,
    RATE,
    Endpointer,
    EndpointSettings,
    Event,
    NoInput,
    Samples,
    SpeechStarted,
    formats,
    wav,
)
from phonodex.phonetic_pass.audio.endpointer import Lapsed, Paused, Resumed, Utterance
from phonodex.phonetic_pass.audio.stream import StreamDecoder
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


class Unset(int):
    """A default that can be told from the same number given on purpose."""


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
    end_silence_ms: int = Unset(EndpointSettings.end_silence_ms)
    """The silence that ends an utterance. Unless it is given, it depends on whether a name is complete."""
    no_input_ms: int = EndpointSettings.no_input_ms
    """Give a final `no_input` after so long without speech, from the start or from an utterance. 0: never."""
    max_speech_ms: int = EndpointSettings.max_speech_ms
    """Cut an utterance at this length."""

    def __post_init__(self) -> None:
        store_builtins(self)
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


class Held(NamedTuple):
    """A final that waits, in case the rest of its name is still to come."""

    cut: "Cut"
    result: StreamResult


@dataclass
class Turn:
    """What the cuts of one stream share. So they must be answered in their order."""

    answered_s: float = 0.0  # where the audio of this utterance's last early final ends
    tries: int = 0  # since then
    held: Held | None = None
    after: str | None = None  # in a dialogue: the state of the last final, or "" once the dialogue has ended
    field: str | None = None  # and what that final asked for


class Cut(NamedTuple):
    """A stretch of a stream that calls for a result."""

    samples: Samples | bytes  # bytes are a whole file, which is not cheap to decode
    start_s: float
    end_s: float
    reason: Reason | None  # None while the speech goes on
    offset_s: float = 0.0  # where samples[0] lies
    turn: Turn | None = None
    resumed_s: tuple[float, ...] = ()  # where speech began again, after each short pause
    at_pause: bool = False  # it gives a final only if that is sure and complete
    may_wait: bool = False  # its final may be held until the next speech, or a cut that lapses
    lapses: bool = False


def check_format(encoding: str | None, rate: int | None, channels: int) -> None:
    if encoding is None and (rate is not None or channels != 1):
        raise UsageError(f"rate and channels describe bare samples; also give their encoding ({', '.join(ENCODINGS)})")
    if encoding is not None and encoding not in ENCODINGS:
        raise UsageError(f'the encoding is "{encoding}"; use one of {", ".join(ENCODINGS)}')
    if encoding is not None and rate is None:
        raise UsageError(f"{encoding} audio has no header; give its rate, such as 8000 or 16000")


def _layout(settings: StreamOptions) -> tuple[str, int, int]:
    return settings.encoding or "auto", RATE if settings.rate is None else settings.rate, settings.channels


def _endpoint_settings(settings: StreamOptions, pauses: bool = False) -> EndpointSettings:
    return EndpointSettings(settings.end_silence_ms, settings.no_input_ms, settings.max_speech_ms, pauses)


class Listener:
    """The state of one stream. The same bytes give the same cuts, however they are chunked."""

    def __init__(self, settings: StreamOptions, max_file_bytes: int = MAX_BYTES, *, continuous: bool = False) -> None:
        self._settings, self._max_file_bytes = settings, max_file_bytes
        self._pauses = not continuous and isinstance(settings.end_silence_ms, Unset)
        endpoints = _endpoint_settings(settings, self._pauses)
        self._endpointer = Endpointer(*_layout(settings), endpoints, continuous=continuous)
        self._live = settings.encoding is not None
        self._is_file = False
        self._start = bytearray()  # all the bytes so far, for as long as they may be needed whole
        self._fed_bytes = 0
        self._had_final = False
        self._speech_s = self._next_interim_s = 0.0
        self._turn = Turn()
        self._resumed_s: tuple[float, ...] = ()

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
                self._resumed_s = ()
            elif isinstance(event, Resumed):
                self._resumed_s += (event.start_s,)
            elif isinstance(event, Paused):
                cuts.append(self._cut(event.so_far)._replace(at_pause=True))
            elif isinstance(event, NoInput):
                cuts.append(Cut(_NOTHING, event.at_s, event.at_s, "no_input"))
            elif isinstance(event, Lapsed):
                cuts.append(Cut(_NOTHING, 0, 0, "silence", turn=self._turn, lapses=True))
            else:
                cuts.append(self._cut(event)._replace(may_wait=self._pauses and event.reason == "silence"))
        self._had_final = self._had_final or bool(cuts)
        return cuts

    def _cut(self, speech: Utterance) -> Cut:
        times = speech.start_s, speech.end_s
        return Cut(speech.samples, *times, speech.reason, speech.offset_s, self._turn, self._resumed_s)

    def _interim(self) -> list[Cut]:
        now_s = self._endpointer.seconds
        if now_s < self._next_interim_s or (samples := self._endpointer.so_far()) is None:
            return []
        self._next_interim_s = now_s + max(_INTERIM_S, _INTERIM_SHARE * (now_s - self._speech_s))
        return [Cut(samples, self._speech_s, now_s, None, self._endpointer.offset_s, self._turn, self._resumed_s)]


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
