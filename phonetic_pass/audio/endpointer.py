"""The endpointer finds where each utterance of a stream starts and ends.

All times are audio time, from the stream's start.
"""

from collections import deque
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from phonodex.errors import UsageError
from phonodex.phonetic_pass.audio.energy import HOP
from phonodex.phonetic_pass.audio.samples import RATE, Samples
from phonodex.phonetic_pass.audio.stream import StreamDecoder
from phonodex.phonetic_pass.audio.vad import FRAME, VoiceDetector

EndReason = Literal["silence", "max_speech", "end_of_stream"]

# Lengths are in the detector's frames. `python -m benchmarks.phonetic_pass.audio_files streams` measures their effect.
_START, _CONTINUE = 0.4, 0.25  # the probabilities of speech that start an utterance, and that keep it open
_START_FRAMES = 2
_LEAD_FRAMES = 32  # kept before the speech: prepare() looks this far for weak sounds, and for the noise behind them
_TAIL_FRAMES = 10  # after an utterance: may hold its last consonant, so is not given to the next
_SHORT_PAUSE_FRAMES = 7  # longer than the closure of a stop
_GRID_FRAMES = int(np.lcm(FRAME, HOP)) // FRAME  # cut here, prepare() sees the frames that it would in the whole clip
# Continuous speech is cut at this length at the latest, in the best pause after its first third.
_LONGEST_CONTINUOUS_MS = 15_000
_PAUSE_FRAMES = 5
LINGER_MS = 500  # after an utterance has ended, in which the rest of a name may still come
_TARGET_RMS, _MAX_GAIN, _PEAK_DECAY = 0.1, 30.0, 0.99


@dataclass(frozen=True)
class EndpointSettings:
    end_silence_ms: int = 700
    no_input_ms: int = 0  # 0: wait for ever
    max_speech_ms: int = 30_000
    pauses: bool = False  # also tell of the short pauses within an utterance, and of the long one after it

    def __post_init__(self) -> None:
        limits = {"end_silence_ms": (100, 10_000), "no_input_ms": (0, 3_600_000), "max_speech_ms": (100, 30_000)}
        for name, (least, most) in limits.items():
            value = getattr(self, name)
            if not isinstance(value, int) or not least <= value <= most:
                raise UsageError(f"{name} is {value!r}. Give a whole number from {least} to {most}.")


@dataclass(frozen=True)
class SpeechStarted:
    start_s: float


@dataclass(frozen=True, eq=False)
class Utterance:
    samples: Samples = field(repr=False)  # the speech with wide margins, for prepare()
    start_s: float  # of the speech
    end_s: float
    reason: EndReason
    offset_s: float  # where samples[0] lies


@dataclass(frozen=True, eq=False)
class Paused:
    """The utterance goes on, unless whoever understands it says otherwise."""

    so_far: Utterance


@dataclass(frozen=True)
class Resumed:
    """Speech has begun again after a pause."""

    start_s: float


class Lapsed:
    """No speech has followed an utterance for LINGER_MS, or a NoInput or the stream's end comes first."""


@dataclass(frozen=True)
class NoInput:
    """No speech has come for no_input_ms, since the stream's start or the last utterance.

    The event comes once for each such wait.
    """

    at_s: float


Event = SpeechStarted | Paused | Resumed | Utterance | Lapsed | NoInput


class _LevelledDetector:
    """This puts a gain control before the voice detector, which misses speech that is very quiet or off centre."""

    def __init__(self) -> None:
        self._detector = VoiceDetector()
        self._peak = 0.0

    def probability(self, frame: Samples) -> float:
        centred = frame - frame.mean()
        self._peak = max(float(np.sqrt(centred @ centred / len(frame))), self._peak * _PEAK_DECAY)
        gain = _TARGET_RMS / max(self._peak, _TARGET_RMS / _MAX_GAIN)
        return float(self._detector.probabilities(centred * np.float32(gain))[0])


class Endpointer:
    """An endpointer follows one stream.

    Each SpeechStarted is followed by exactly one Utterance, and chunking changes nothing.

    `encoding` is "pcm16", "mulaw", "alaw" or "auto": a WAV header if the stream starts with one, and otherwise pcm16.
    With `continuous`, speech that goes on too long is cut back at a pause, and the rest begins the next utterance.
    """

    def __init__(
        self,
        encoding: str,
        rate: int,
        channels: int = 1,
        settings: EndpointSettings | None = None,
        *,
        continuous: bool = False,
    ) -> None:
        self._continuous = continuous
        self._decoder = StreamDecoder(encoding, rate, channels)
        self._settings = settings or EndpointSettings()
        self._detector = _LevelledDetector()
        self._spare = np.zeros(0, np.float32)  # less than a frame
        self._kept: deque[Samples] = deque()  # the latest frames
        self._now = 0  # this and the other times count frames
        self._heard_samples = 0
        self._voiced_run = 0
        self._start: int | None = None  # None between utterances
        self._end = 0
        self._is_paused = self._lingers = False
        self._waiting_since: int | None = 0  # None once NoInput is sent
        self._finished = False

    @property
    def seconds(self) -> float:
        """This is how much audio has been examined."""
        return self._heard_samples / RATE

    @property
    def offset_s(self) -> float:
        """This is where the samples of `so_far` begin."""
        return _ms(self._now - len(self._kept)) / 1000

    def so_far(self) -> Samples | None:
        """Return the utterance in progress with its margin, for an interim result, or None between utterances."""
        return None if self._start is None else np.concatenate(self._kept)

    def feed(self, data: bytes) -> list[Event]:
        if self._finished:
            raise UsageError("audio came after the end of its stream. Start a new stream.")
        return self._take(data, last=False)

    def finish(self) -> list[Event]:
        """End the stream, and with it any utterance in progress."""
        if self._finished:
            return []
        self._finished = True
        events = self._take(b"", last=True)
        if len(self._spare):
            events += self._step(self._spare)
        if self._start is not None:
            events.append(self._close(self._start, "end_of_stream"))
        return [*events, Lapsed()] if self._lingers else events

    def _take(self, data: bytes, *, last: bool) -> list[Event]:
        events: list[Event] = []
        for samples in self._decoder.decode(data, last=last):
            self._spare = np.concatenate([self._spare, samples])
            while len(self._spare) >= FRAME:
                events += self._step(self._spare[:FRAME].copy())
                self._spare = self._spare[FRAME:]
        return events

    def _step(self, frame: Samples) -> list[Event]:
        probability = self._detector.probability(frame)
        self._kept.append(frame)
        self._now += 1
        self._heard_samples += len(frame)
        self._voiced_run = self._voiced_run + 1 if probability >= _START else 0
        if self._start is None:
            return self._wait()
        if probability >= _CONTINUE:
            self._end = self._now
        return (self._pauses(self._start) if self._settings.pauses else []) + self._ends(self._start)

    def _pauses(self, start: int) -> list[Event]:
        if self._is_paused and self._voiced_run >= _START_FRAMES:
            self._is_paused = False
            return [Resumed(_ms(self._now - self._voiced_run) / 1000)]
        if not self._is_paused and self._now - self._end == _SHORT_PAUSE_FRAMES:
            self._is_paused = True
            return [Paused(self._utterance(start, "silence"))]
        return []

    def _ends(self, start: int) -> list[Event]:
        if _ms(self._now - self._end) >= self._settings.end_silence_ms:
            return [self._close(start, "silence")]
        longest_ms = min(self._settings.max_speech_ms, _LONGEST_CONTINUOUS_MS)
        if self._continuous and self._end == self._now and _ms(self._now - start) >= longest_ms:
            return self._split(start)
        # Speech that stopped in time is not timed out while its closing silence is counted.
        if self._end == self._now and _ms(self._now - start) >= self._settings.max_speech_ms:
            return [self._close(start, "max_speech")]
        return []

    def _wait(self) -> list[Event]:
        if self._voiced_run >= _START_FRAMES:
            self._start, self._end, self._lingers = self._now - self._voiced_run, self._now, False
            return [SpeechStarted(_ms(self._start) / 1000)]
        self._forget_before((self._now - _LEAD_FRAMES) // _GRID_FRAMES * _GRID_FRAMES)
        if self._waiting_since is None or self._voiced_run:
            return []
        events: list[Event] = []
        waited_ms = _ms(self._now - self._waiting_since)
        if 0 < self._settings.no_input_ms <= waited_ms:
            self._waiting_since, events = None, [NoInput(self.seconds)]
        if self._lingers and (events or waited_ms >= LINGER_MS):
            self._lingers, events = False, [Lapsed(), *events]
        return events

    def _utterance(self, start: int, reason: EndReason) -> Utterance:
        return Utterance(
            np.concatenate(self._kept),
            start_s=_ms(start) / 1000,
            end_s=min(_ms(self._end) / 1000, self.seconds),
            reason=reason,
            offset_s=self.offset_s,
        )

    def _close(self, start: int, reason: EndReason) -> Utterance:
        utterance = self._utterance(start, reason)
        self._forget_before(self._end + _TAIL_FRAMES)
        self._start, self._waiting_since, self._voiced_run, self._is_paused = None, self._now, 0, False
        if reason == "silence":
            self._lingers = self._settings.pauses
            self._detector = _LevelledDetector()  # so that a loud speaker does not hide a quiet one who follows
        return utterance

    def _split(self, start: int) -> list[Event]:
        frames, first = list(self._kept), self._now - len(self._kept)
        loudness = np.convolve([frame.std() for frame in frames], np.ones(_PAUSE_FRAMES))[_PAUSE_FRAMES // 2 :]
        earliest = start + 1 + (self._now - start) // 3
        latest = max(self._now - _PAUSE_FRAMES, earliest + 1)
        cut = earliest + int(loudness[earliest - first : latest - first].argmin())
        cut_s = _ms(cut) / 1000
        utterance = Utterance(
            np.concatenate(frames[: cut - first]), _ms(start) / 1000, cut_s, "max_speech", self.offset_s
        )
        self._forget_before(cut)
        self._start = cut
        return [utterance, SpeechStarted(cut_s)]

    def _forget_before(self, frame: int) -> None:
        while self._kept and self._now - len(self._kept) < frame:
            self._kept.popleft()


def _ms(frames: int) -> int:
    return frames * FRAME * 1000 // RATE
