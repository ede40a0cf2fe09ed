"""This measures how long a cancelled call's work can go on: `python -m benchmarks.server.cancellation CATALOGUE`.

It sends the heaviest requests that the limits allow, and times the longest run of work between two checks for
cancellation, in its thread's CPU time. onnxruntime stops a model between operators, so that is timed apart.
Further arguments choose requests by a part of their names.
"""

import asyncio
import contextlib
import io
import itertools
import random
import sys
import threading
import time
import traceback
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any
from unittest import mock

import numpy as np
import soundfile

from phonodex.errors import PhonodexError
from phonodex.formats.rules import Rules
from phonodex.phonetic_pass import runtime
from phonodex.phonetic_pass.audio import RATE, read_audio
from phonodex.search.models import shared_models
from phonodex.search.options import MAX_EXTRA, MAX_SHORTLIST, MAX_TOP
from phonodex.server import phonodex_pb2 as pb
from phonodex.server.calls import Call
from phonodex.server.limits import Limits
from phonodex.server.methods.service import Service
from phonodex.server.methods.table import BEHAVIOURS
from phonodex.server.metrics import Metrics
from phonodex.server.served import Served
from phonodex.server.warm import warm_up

_CLIPS = Path(__file__).parents[2] / "examples" / "clips"
_LONGEST_S = 39  # of speech that one search takes
_WORTH_A_LOOK_S = 0.4
_GIVE_UP_S = 12  # of CPU time for one request, by when its loops have shown their pace
_chance = random.Random(0)


_Place = list[tuple[str, int]]  # functions and lines, innermost first


class _GaveUp(Exception):
    pass


class _TimedCall(Call):
    def __init__(self, method: str) -> None:
        super().__init__(method, "")
        self.longest_s = self.total_s = self._last = 0.0
        self.places: tuple[_Place, _Place] = ([], [])  # of the checks on either side of the longest run
        self._last_place: _Place = []

    def run(self, work: Callable[[], Any]) -> Any:
        self._last = time.thread_time()
        try:
            return super().run(work)
        finally:
            self._lap()

    def check_cancelled(self) -> None:
        self._lap()
        if self.total_s > _GIVE_UP_S:
            raise _GaveUp

    def _lap(self) -> None:
        seconds = time.thread_time() - self._last
        self.total_s += seconds
        callers = itertools.islice(traceback.walk_stack(sys._getframe(2)), 6)
        place = [(frame.f_code.co_name, line) for frame, line in callers]
        if seconds > self.longest_s:
            self.longest_s, self.places = seconds, (self._last_place, place)
        self._last_place = place
        self._last = time.thread_time()

    @contextlib.contextmanager
    def leaving_out_models(self) -> Iterator[None]:
        run = runtime._Session.run

        def untimed(*given: Any) -> Any:
            self.check_cancelled()
            outputs = run(*given)
            self.total_s += time.thread_time() - self._last
            self._last = time.thread_time()
            return outputs

        with mock.patch.object(runtime._Session, "run", untimed):
            yield


def _words(count: int) -> list[str]:
    """Return made-up words, which are the slowest kind, since their sounds must be guessed."""
    syllables = [consonant + vowel for consonant in "bdfgklmnprstv" for vowel in "aeiou"]
    return ["".join(_chance.choices(syllables, k=4)) for _ in range(count)]


def _speech(seconds: float) -> np.ndarray:
    clips = [read_audio(path) for path in sorted(_CLIPS.glob("*.wav"))]
    return np.resize(np.concatenate(clips), round(seconds * RATE))


def _file(samples: np.ndarray, rate: int = RATE, kind: str = "WAV") -> bytes:
    soundfile.write(file := io.BytesIO(), samples, rate, format=kind)
    return file.getvalue()


def _arpa(count: int) -> bytes:
    words = list(dict.fromkeys(_words(count // 10)))
    pairs = {(_chance.choice(words), _chance.choice(words)) for _ in range(count)}
    lines = [f"\\data\\\nngram 1={len(words) + 2}\nngram 2={len(pairs)}\n\n\\1-grams:\n-9 <s> -1\n-2 </s>"]
    lines += [*(f"-5 {word} -1" for word in words), "\n\\2-grams:", *(f"-2 {a} {b}" for a, b in sorted(pairs))]
    return "\n".join([*lines, "\n\\end\\\n"]).encode()


def _requests() -> dict[str, tuple[str, Callable[[], Any]]]:
    short, long = (_CLIPS / "maria-kowalski.wav").read_bytes(), _file(_speech(_LONGEST_S))
    wide = {"top": MAX_TOP, "shortlist": MAX_SHORTLIST}

    def recognize(audio: bytes, **options: Any) -> Any:
        return pb.RecognizeRequest(audio=audio, options=options)

    def understand(text: str, audio: bytes = short) -> Any:
        return pb.UnderstandRequest(recording={"audio": audio}, grammar=[{"text": text}])

    def yaml(sentences: list[str], more: str = "") -> str:
        return f"{{language: en, intents: {{a: {{data: [{{sentences: {sentences}}}]}}}}{more}}}"

    def transcribe(audio: bytes, **options: Any) -> Any:
        return pb.TranscribeRequest(recording={"audio": audio}, options=options)

    slots = yaml(["{a} {b} [{a}] {c}"], ", lists: {a: {catalogue: true}, b: {catalogue: true}, c: {wildcard: true}}")
    return {
        "long speech": ("Recognize", lambda: recognize(long)),
        "long speech, explained": (
            "Recognize",
            lambda: recognize(long, explain=True, rules=Rules.load("non-rhotic").text),
        ),
        "wide audio": ("Recognize", lambda: recognize(_file(np.zeros((60 * 192_000, 8), "i2"), 192_000, "FLAC"))),
        "widest search": ("Recognize", lambda: recognize(short, **wide)),
        "widest search, long speech": ("Recognize", lambda: recognize(long, **wide)),
        "exhaustive search": ("Recognize", lambda: recognize(long, exhaustive=True)),
        "most extras": ("Recognize", lambda: recognize(short, extra=[{"text": one} for one in _words(MAX_EXTRA)])),
        "long extras": (
            "Recognize",
            lambda: recognize(short, extra=[{"text": " ".join(_words(50))} for _ in range(500)]),
        ),
        "extras' aliases": (
            "Recognize",
            lambda: recognize(short, extra=[{"text": one, "aliases": _words(100)} for one in _words(200)]),
        ),
        "long query": ("Query", lambda: pb.QueryRequest(text=" ".join(_words(55)), options=wide)),
        "yaml grammar": ("Understand", lambda: understand(yaml([" ".join(_words(4)) for _ in range(7000)]))),
        "jsgf grammar": (
            "Understand",
            lambda: understand(f"#JSGF V1.0; grammar a; public <a> = ({' | '.join(_words(29_000))})+;", long),
        ),
        "grammar's slots": ("Understand", lambda: understand(slots, _file(_speech(14)))),
        "transcription": ("Transcribe", lambda: transcribe(_file(_speech(59)), alive=2000, top=100)),
        "language model": ("Transcribe", lambda: transcribe(short, arpa=_arpa(600_000))),
        "spelling": ("Spell", lambda: pb.SpellRequest(recording={"audio": _file(_speech(29))}, options=wide)),
        "enrolment": ("Enroll", lambda: pb.EnrollRequest(takes=[{"audio": _file(_speech(9))}] * 10, text="Zorblan")),
    }


async def _time_requests(catalogue: Path, wanted: list[str]) -> None:
    service = Service(Served([catalogue], None, read_only=False), shared_models(None), Limits(workers=1), Metrics())
    warm_up(service.models, service.served.given.values())
    for name, (method, make) in _requests().items():
        if wanted and not any(part in name for part in wanted):
            continue
        call, request, ending = _TimedCall(method), make(), "answered"
        try:
            with call.leaving_out_models(), mock.patch.object(service, "write", side_effect=_GaveUp):
                await BEHAVIOURS[method](service, call, request)
        except _GaveUp:
            ending = "cut short"
        except PhonodexError as error:
            ending = f"refused ({error!s:.60})"
        print(f"{name}: {call.longest_s:.2f} s of {call.total_s:.1f}, {ending}", flush=True)
        if call.longest_s > _WORTH_A_LOOK_S:
            for word, place in zip(("after", "before"), call.places, strict=True):
                print(f"    {word}", *(f"{function}:{line}" for function, line in place), flush=True)
    service.close()


def _time_model() -> None:
    """Stop the encoder at several points of the longest clip, and print the most CPU time that it took to notice."""
    model, samples, delays = shared_models(None).phones, _speech(_LONGEST_S), []
    for after_s in np.arange(0.05, 1, 0.1):
        with runtime.stoppable() as runs:
            stops: list[float] = []
            timer = threading.Timer(
                after_s, lambda runs=runs, stops=stops: (stops.append(time.process_time()), runs.stop())
            )
            timer.start()
            try:
                model.hear(samples)
            except runtime.Stopped:
                delays.append(time.process_time() - stops[0])
            timer.join()
    print(f"the encoder: {max(delays):.2f} s")


if __name__ == "__main__":
    asyncio.run(_time_requests(Path(sys.argv[1]), sys.argv[2:]))
    if not sys.argv[2:]:
        _time_model()
