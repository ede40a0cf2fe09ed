"""Phonodex and its rivals on the same clips, on one thread: accuracy, and CPU time from samples to answer."""

import functools
import time
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import asdict
from typing import Any

import numpy as np

from phonodex import Options, Recognizer
from phonodex.features.evaluation.trials import calibration_error, share
from phonodex.index.store.catalogue import Catalogue
from phonodex.phonetic_pass.audio import RATE
from phonodex.training.corpus import sets

SLOW_CLIPS = 20  # of each set, for the systems that take around a second a clip
SYSTEMS = {"default": (Options(), False), "fast": (Options(fast=True), False), "default, no weights": (Options(), True)}


def _summary(right: list[bool], seconds: list[float]) -> dict[str, Any]:
    return {"top1": asdict(share(right)), "ms": round(1000 * float(np.mean(seconds)), 1)}


def _timed(function: Callable[..., Any], *arguments: Any, **named: Any) -> tuple[Any, float]:
    started = time.thread_time()
    return function(*arguments, **named), time.thread_time() - started


def _warmed(catalogue: Catalogue, options: Options) -> Recognizer:
    recognizer = Recognizer(catalogue.folder)
    for clip in sets.clips("commands", "tune")[:10]:  # loads the models and the kernels
        recognizer.recognize(clip.samples, options, rate=RATE)
    return recognizer


def measure_phonodex() -> dict[str, Any]:
    results: dict[str, Any] = defaultdict(dict)
    for name, (options, flat) in SYSTEMS.items():
        for kind in sets.SETS if flat else sets.REPORTED:
            recognizer = _warmed(sets.unweighted() if flat else sets.large(kind), options)
            clips = sets.clips(kind, "test")
            found, seconds = zip(
                *(_timed(recognizer.recognize, one.samples, options, rate=RATE) for one in clips), strict=True
            )
            hits = [
                [sets.same(match.text, clip.text) for match in one.matches]
                for one, clip in zip(found, clips, strict=True)
            ]
            right = [any(row[:1]) for row in hits]
            confidences = [one.matches[0].confidence if one.matches else 0 for one in found]
            steps = [asdict(one.timing_ms) for one in found]
            results[name][kind] = _summary(right, seconds) | {
                "top5": share([any(row) for row in hits]).percent,
                "steps_ms": {step: round(float(np.mean([one[step] for one in steps])), 2) for step in steps[0]},
                "verified_percent": share([one["verify"] > 0 for one in steps]).percent,
                "calibration_error": round(calibration_error(list(zip(confidences, right, strict=True))), 3),
            }
    return results


def measure_peer(kinds: Sequence[str] = sets.REPORTED) -> dict[str, Any]:
    from benchmarks.rivals.transcribe import Nearest, Transcriber

    folded, shipped = Transcriber(folded=True), Transcriber(folded=False)
    results: dict[str, Any] = defaultdict(dict)
    nearests = {source: Nearest(sets.large(kind)) for source, kind in {sets.source(one): one for one in kinds}.items()}
    for nearest in nearests.values():
        nearest.likeness = functools.lru_cache(1)(nearest.likeness)  # a transcript is looked up twice
    for kind in kinds:
        nearest, ours = nearests[sets.source(kind)], _warmed(sets.large(kind), Options())
        rows = defaultdict(list)
        for number, clip in enumerate(sets.clips(kind, "test")):
            transcript, listening = _timed(folded.transcribe, clip.samples)
            answer, searching = _timed(nearest.find, transcript)
            rows["folded"].append((sets.same(answer, clip.text), listening + searching))
            rows["no weights"].append(
                (sets.same(nearest.find(transcript, weighted=False), clip.text), listening + searching)
            )
            result, seconds = _timed(ours.recognize, clip.samples, rate=RATE)  # turn about, to meet the same machine
            rows["phonodex beside it"].append((any(sets.same(m.text, clip.text) for m in result.matches[:1]), seconds))
            if number < SLOW_CLIPS:
                nearest.likeness.cache_clear()
                transcript, listening = _timed(shipped.transcribe, clip.samples)
                answer, searching = _timed(nearest.find, transcript)
                rows["as shipped"].append((sets.same(answer, clip.text), listening + searching))
        rows["phonodex on those"] = rows["phonodex beside it"][:SLOW_CLIPS]
        for name, outcomes in rows.items():
            results[name][kind] = _summary(*zip(*outcomes, strict=True))
    return results


def measure_sphinx() -> dict[str, Any]:
    from benchmarks.rivals.sphinx import Sphinx

    sphinx = Sphinx(sets.of_size(1_000_000))
    results = {}
    for kind in sets.SETS:
        clips = sets.clips(kind, "test")[:SLOW_CLIPS]
        answers, seconds = zip(*(_timed(sphinx.recognize, clip.samples) for clip in clips), strict=True)
        results[kind] = _summary([sets.same(one, clip.text) for one, clip in zip(answers, clips, strict=True)], seconds)
    return results
