"""The scorecard's rows on streams: how long a caller waits, and what ending early costs."""

import random
import statistics

import numpy as np

from benchmarks.search.run import Figures, Run, percent
from phonodex import Entry
from phonodex.lexicon.wordings.nicknames import forenames
from phonodex.phonetic_pass.audio import RATE, Samples, prepare
from phonodex.training.corpus import sets
from phonodex.training.voices import programs
from phonodex.training.voices.dictionary_words import dictionary

CLIPS, PAUSED_NAMES, DIRECTORY = 150, 60, 1000


def streams(run: Run) -> Figures:
    return {kind: _alone(run, kind) for kind in run.chosen(("names", "words"))}


def _alone(run: Run, kind: str) -> Figures:
    catalogue = sets.large(kind).folder
    waits, whole, streamed = [], [], []
    for clip in run.clips(kind)[:CLIPS]:
        first, *more = run.release.stream(catalogue, clip.samples)
        streamed.append(run.judged(sets.same(first.text, clip.text) and not more, clip.text, first))
        whole.append(sets.same(run.release.answer(catalogue, clip.samples).text, clip.text))
        if speech := prepare(clip.samples):
            waits.append(first.seconds - speech.start_s - _last_loud_s(speech.samples))
    return {
        "median wait, ms": round(1000 * statistics.median(waits)),
        "ended early": percent(wait < 0.6 for wait in waits),
        "top-1": percent(streamed),
        "top-1 of the whole clip": percent(whole),
    }


def _last_loud_s(samples: Samples) -> float:
    """Return the end of the last 10 ms that are within 30 dB of the loudest."""
    powers = np.square(samples[: len(samples) // 160 * 160]).reshape(-1, 160).mean(axis=1)
    return (1 + int(np.flatnonzero(powers > powers.max() / 1000)[-1])) / 100


def pauses(run: Run) -> Figures:
    """Each clip is a forename, a pause of 0.2 to 0.9 s and a surname. One forename in four is also an entry."""
    rng, voices = random.Random(0), np.random.default_rng(0)
    given = rng.sample(sorted(forenames() & dictionary().keys()), DIRECTORY // 3)
    people = [(rng.choice(given), surname) for surname in rng.sample(sorted(dictionary()), DIRECTORY)]
    names = dict.fromkeys(name.title() for name in (*map(" ".join, people), *given[::4]))
    catalogue = sets.catalogue("paused-names", lambda: map(Entry, names)).folder
    by_default, waiting = [], []
    for person in people[:PAUSED_NAMES][: run.limit]:
        voice = rng.choice(programs.FLITE_VOICES)
        first, last = (programs.trimmed(programs.flite(name, voice, voices)[0]) for name in person)
        said = np.concatenate([first, np.zeros(int(RATE * rng.uniform(0.2, 0.9)), np.float32), last])
        by_default.append(len(run.release.stream(catalogue, said)) > 1)
        waiting.append(len(run.release.stream(catalogue, said, end_silence_ms=700)) > 1)
    return {"cut in two by default": percent(by_default), "cut in two with 700 ms given": percent(waiting)}
