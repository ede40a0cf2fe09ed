"""Measures Phonodex's rivals on its clips, on one thread: accuracy, and CPU time from samples to answer."""

import functools
import time
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from phonodex import Recognizer
from phonodex.features.evaluation.trials import share
from phonodex.index.store.catalogue import Catalogue
from phonodex.phonetic_pass.audio import RATE
from phonodex.training.corpus import sets

if TYPE_CHECKING:
    from benchmarks.rivals.transcribe import Nearest

SLOW_CLIPS = 20  # of each set, for the systems that take around a second a clip


def _summary(right: list[bool], seconds: list[float]) -> dict[str, Any]:
    return {"top1": asdict(share(right)), "ms": round(1000 * float(np.mean(seconds)), 1)}


def _timed(function: Callable[..., Any], *arguments: Any, **named: Any) -> tuple[Any, float]:
    started = time.thread_time()
    return function(*arguments, **named), time.thread_time() - started


def _warmed(catalogue: Catalogue) -> Recognizer:
    recognizer = Recognizer(catalogue.folder)
    for clip in sets.clips("commands", "tune")[:10]:  # loads the models and the kernels
        recognizer.recognize(clip.samples, rate=RATE)
    return recognizer


def _nearests(kinds: Sequence[str]) -> dict[Path, "Nearest"]:
    from benchmarks.rivals.transcribe import Nearest

    return {source: Nearest(sets.large(kind)) for source, kind in {sets.source(one): one for one in kinds}.items()}


def measure_peer() -> dict[str, Any]:
    """Return the top-1 of transcribing and then searching, with the catalogue's weights and without."""
    from benchmarks.rivals.transcribe import Transcriber

    transcriber, nearests = Transcriber(folded=True), _nearests(sets.REPORTED)
    results: dict[str, Any] = defaultdict(dict)
    for nearest in nearests.values():
        nearest.likeness = functools.lru_cache(1)(nearest.likeness)  # a transcript is looked up twice
    for kind in sets.REPORTED:
        nearest, rows = nearests[sets.source(kind)], defaultdict(list)
        for clip in sets.clips(kind, "test"):
            transcript = transcriber.transcribe(clip.samples)
            rows["folded"].append(sets.same(nearest.find(transcript), clip.text))
            rows["no weights"].append(sets.same(nearest.find(transcript, weighted=False), clip.text))
        for name, right in rows.items():
            results[name][kind] = {"top1": asdict(share(right))}
    return results


def measure_peer_speed() -> dict[str, Any]:
    """Return its CPU time as a multiple of Phonodex's. They take turns, so that they meet the same machine."""
    from benchmarks.rivals.transcribe import Transcriber

    peers = {"as shipped": Transcriber(folded=False), "folded": Transcriber(folded=True)}
    nearests, results = _nearests(sets.REPORTED), defaultdict(dict)
    for kind in sets.REPORTED:
        nearest, ours = nearests[sets.source(kind)], _warmed(sets.large(kind))
        seconds = dict.fromkeys(("ours", *peers), 0.0)
        for clip in sets.clips(kind, "test")[:SLOW_CLIPS]:
            seconds["ours"] += _timed(ours.recognize, clip.samples, rate=RATE)[1]
            for name, peer in peers.items():
                transcript, listening = _timed(peer.transcribe, clip.samples)
                seconds[name] += listening + _timed(nearest.find, transcript)[1]
        for name in peers:
            results[name][kind] = round(seconds[name] / seconds["ours"], 1)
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
