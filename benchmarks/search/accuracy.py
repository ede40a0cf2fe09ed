"""Phonodex and its rivals on the same clips, on one thread: accuracy, and time from samples to answer."""

import time
from collections import defaultdict
from collections.abc import Callable
from dataclasses import asdict
from typing import Any

import numpy as np

from phonodex import Options, Recognizer
from phonodex.features.evaluation.trials import calibration_error, share
from phonodex.phonetic_pass.audio import RATE
from phonodex.training.corpus import sets

SLOW_CLIPS = 20  # of each set, for the systems that take around a second a clip


def _summary(right: list[bool], seconds: list[float]) -> dict[str, Any]:
    return {"top1": asdict(share(right)), "ms": round(1000 * float(np.mean(seconds)), 1)}


def _timed(function: Callable[..., Any], *arguments: Any, **named: Any) -> tuple[Any, float]:
    started = time.perf_counter()
    return function(*arguments, **named), time.perf_counter() - started


def measure_phonodex() -> dict[str, Any]:
    weighted, unweighted = (Recognizer(one.folder) for one in (sets.of_size(1_000_000), sets.unweighted()))
    systems = {
        "default": (weighted, Options()),
        "fast": (weighted, Options(fast=True)),
        "default, no weights": (unweighted, Options()),
        "fast, no weights": (unweighted, Options(fast=True)),
    }
    results: dict[str, Any] = defaultdict(dict)
    for name, (recognizer, options) in systems.items():
        for clip in sets.clips("commands", "tune")[:10]:  # loads the models and the kernels
            recognizer.recognize(clip.samples, options, rate=RATE)
        for kind in sets.SETS:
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


def measure_peer() -> dict[str, Any]:
    from benchmarks.rivals.transcribe import Nearest, Transcriber

    nearest, folded, shipped = Nearest(sets.of_size(1_000_000)), Transcriber(folded=True), Transcriber(folded=False)
    ours = Recognizer(sets.of_size(1_000_000).folder)
    for clip in sets.clips("commands", "tune")[:10]:
        ours.recognize(clip.samples, rate=RATE)
    results: dict[str, Any] = defaultdict(dict)
    for kind in sets.SETS:
        rows = defaultdict(list)
        for number, clip in enumerate(sets.clips(kind, "test")):
            transcript, listening = _timed(folded.transcribe, clip.samples)
            answer, searching = _timed(nearest.find, transcript)
            rows["folded"].append((sets.same(answer, clip.text), listening + searching))
            rows["no weights"].append(
                (sets.same(nearest.find(transcript, weighted=False), clip.text), listening + searching)
            )
            if number < 2 * SLOW_CLIPS:  # turn about with Phonodex, so that both meet the same machine
                transcript, listening = _timed(shipped.transcribe, clip.samples)
                answer, searching = _timed(nearest.find, transcript)
                rows["as shipped"].append((sets.same(answer, clip.text), listening + searching))
                result, seconds = _timed(ours.recognize, clip.samples, rate=RATE)
                rows["phonodex beside it"].append(
                    (any(sets.same(m.text, clip.text) for m in result.matches[:1]), seconds)
                )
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
