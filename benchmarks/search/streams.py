"""How long a stream's caller waits, and what ending early costs: `python -m benchmarks streams`."""

import random
import statistics
import tempfile
from collections.abc import Iterator
from typing import Any

import numpy as np

from benchmarks.stored import save
from benchmarks.tables import rewrite, table
from phonodex import Recognizer, StreamOptions, StreamResult, build_catalogue
from phonodex.features.evaluation.trials import share
from phonodex.lexicon.wordings.nicknames import forenames
from phonodex.phonetic_pass.audio import RATE, Samples, prepare
from phonodex.training.corpus import sets
from phonodex.training.voices import programs
from phonodex.training.voices.dictionary_words import dictionary

CLIPS, PAUSED_NAMES, DIRECTORY = 150, 60, 1000
_PACKET = RATE // 50
_LINE: dict[str, Any] = {"encoding": "pcm16", "rate": RATE}
EARLY, WAITING = StreamOptions(**_LINE), StreamOptions(**_LINE, end_silence_ms=700)


def _finals(recognizer: Recognizer, samples: Samples, settings: StreamOptions) -> list[tuple[StreamResult, float]]:
    """Each with the seconds of the clip that had been taken. The line is quiet before and after it."""
    line = np.pad(samples, (RATE // 2, 3 * RATE // 2))
    line += np.random.default_rng(0).normal(0, 1e-4, len(line))
    data, taken = (line.clip(-1, 1) * 32767).astype("<i2"), 0

    def packets() -> Iterator[bytes]:
        nonlocal taken
        for taken in range(_PACKET, len(data), _PACKET):
            yield data[taken - _PACKET : taken].tobytes()

    return [(one, taken / RATE - 0.5) for one in recognizer.stream(packets(), settings=settings)]


def _alone(kind: str) -> dict[str, Any]:
    recognizer = Recognizer(sets.large(kind).folder)
    waits, whole, streamed = [], [], []
    for clip in sets.clips(kind, "test")[:CLIPS]:
        (first, taken_s), *more = _finals(recognizer, clip.samples, EARLY)
        for hits, result in ((whole, recognizer.recognize(clip.samples, rate=RATE)), (streamed, first)):
            hits.append(any(sets.same(one.text, clip.text) for one in result.matches[:1]))
        streamed[-1] &= not more
        if speech := prepare(clip.samples):
            waits.append(taken_s - speech.start_s - _last_loud_s(speech.samples))
    return {
        "median wait, ms": round(1000 * statistics.median(waits)),
        "ended early, %": share([wait < 0.6 for wait in waits]).percent,
        "top-1, %": share(streamed).percent,
        "top-1 of the whole clip, %": share(whole).percent,
    }


def _last_loud_s(samples: Samples) -> float:
    """The end of the last 10 ms that are within 30 dB of the loudest."""
    powers = np.square(samples[: len(samples) // 160 * 160]).reshape(-1, 160).mean(axis=1)
    return (1 + int(np.flatnonzero(powers > powers.max() / 1000)[-1])) / 100


def _cut_in_two() -> dict[str, float]:
    """A forename, a pause of 0.2 to 0.9 s and a surname. One forename in four is also an entry by itself."""
    rng, voices = random.Random(0), np.random.default_rng(0)
    given = rng.sample(sorted(forenames() & dictionary().keys()), DIRECTORY // 3)
    people = [(rng.choice(given), surname) for surname in rng.sample(sorted(dictionary()), DIRECTORY)]
    cut: dict[str, list[bool]] = {"by default": [], "with 700 ms given": []}
    with tempfile.TemporaryDirectory() as folder:
        build_catalogue([name.title() for name in (*map(" ".join, people), *given[::4])], folder)
        with Recognizer(folder) as recognizer:
            for person in people[:PAUSED_NAMES]:
                voice = rng.choice(programs.FLITE_VOICES)
                first, last = (programs.trimmed(programs.flite(name, voice, voices)[0]) for name in person)
                said = np.concatenate([first, np.zeros(int(RATE * rng.uniform(0.2, 0.9)), np.float32), last])
                for hits, settings in zip(cut.values(), (EARLY, WAITING), strict=True):
                    hits.append(len(_finals(recognizer, said, settings)) > 1)
    return {name: share(hits).percent for name, hits in cut.items()}


def run() -> None:
    alone, cut = {kind: _alone(kind) for kind in ("names", "words")}, _cut_in_two()
    save("streams", {"alone": alone, "cut in two": cut})
    rows = table(["", *alone["names"]], ([kind, *row.values()] for kind, row in alone.items()))
    rates = " and ".join(f"{percent}% {name}" for name, percent in cut.items())
    paused = f"Of {PAUSED_NAMES} synthetic names with a pause of 0.2 to 0.9 s, it cuts in two {rates}.\n"
    rewrite("benchmarks.md", {"streams": f"{rows}\n{paused}"})
