"""Calibration from 10 entries up, and how well unlisted speech and noise are refused."""

from collections import defaultdict
from dataclasses import asdict
from typing import Any

import numpy as np

from phonodex import Options, Recognizer
from phonodex.features.evaluation.trials import calibration_error, share
from phonodex.index.store.catalogue import Catalogue
from phonodex.phonetic_pass.audio import RATE
from phonodex.search import main_path
from phonodex.search.clock import Clock
from phonodex.search.decide import THRESHOLD
from phonodex.training.corpus import sets
from phonodex.training.corpus.heard import MODELS, HeardClip, heard_clips
from phonodex.training.corpus.small_catalogues import small


def _answer(catalogue: Catalogue, clip: HeardClip, where: dict[str, str]) -> tuple[float, bool]:
    if not clip.heard:
        return 0.0, False
    matches = main_path.match(MODELS, catalogue, clip.heard, 0, Options(where=where), Clock()).matches
    return (matches[0].confidence, sets.same(matches[0].text, clip.text)) if matches else (0.0, False)


def _decisions(listed: list[tuple[float, bool]], unlisted: list[tuple[float, bool]], threshold: float) -> list[Any]:
    kept = share([right and confidence >= threshold for confidence, right in listed])
    return [kept, share([confidence >= threshold for confidence, _ in unlisted])]


def measure_confidence() -> dict[str, Any]:
    errors: dict[str, Any] = defaultdict(dict)
    decisions, curves = {}, {}
    for kind in sets.REPORTED:
        clips = heard_clips(kind, "test")
        for size in (10, 1000):
            catalogue, listing, lacking = small(kind, "test", size)
            listed = [_answer(catalogue, clip, listing[clip.text]) for clip in clips]
            unlisted = [_answer(catalogue, clip, lacking[clip.text]) for clip in clips if clip.text in lacking]
            errors[f"{size:,}"][kind] = round(calibration_error(listed), 3)
            errors[f"{size:,}, half unlisted"][kind] = round(calibration_error(listed + unlisted), 3)
        decisions[kind] = [asdict(one) for one in _decisions(listed, unlisted, THRESHOLD)]
        curves[kind] = [[one.percent for one in _decisions(listed, unlisted, t)] for t in np.linspace(0.02, 0.98, 25)]
        if kind in sets.SETS:
            middling = sets.of_size(95_000)
            errors["95,000"][kind] = round(calibration_error([_answer(middling, clip, {}) for clip in clips]), 3)
    noises = [clip.samples for clip in sets.clips("noise", "test")] + [np.zeros(RATE)]
    folders = [small("names", "test", 1000).catalogue.folder, sets.of_size(1_000_000).folder]
    statuses = [Recognizer(folder).recognize(noise, rate=RATE).status for folder in folders for noise in noises]
    noise = {status: statuses.count(status) for status in ("match", "no_match", "no_input")}
    return {"calibration_error": errors, "threshold": THRESHOLD, "at_1000": decisions, "curves": curves, "noise": noise}
