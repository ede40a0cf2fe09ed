"""The second model beside the default, turn about, and the two together.

python -m benchmarks.search.models [--part tune]
"""

import argparse
import time
from pathlib import Path
from types import SimpleNamespace
from typing import cast

import numpy as np

from benchmarks.stored import save
from benchmarks.tables import rewrite, table
from phonodex import Options
from phonodex.features.evaluation.trials import calibration_error, share
from phonodex.index.store.catalogue import Catalogue
from phonodex.phonetic_pass.audio import Samples
from phonodex.phonetic_pass.models.choice import FAMILIES
from phonodex.phonetic_pass.scores import Heard
from phonodex.search import main_path
from phonodex.search.clock import Clock
from phonodex.search.models import Models, shared_models
from phonodex.training.corpus import sets

TIMED_CLIPS = 100  # of each set. The default's other figures are those of `accuracy.py`.


def together(first: Models, second: Models) -> Models:
    """The mean of their phone scores, with the first one's verifier."""

    def hear(samples: Samples) -> Heard:
        one, other = first.phones.hear(samples), second.phones.hear(samples)
        mean = (one.scores + other.scores) / 2
        return one._replace(scores=mean - np.logaddexp.reduce(mean, axis=1, keepdims=True))

    return cast(
        Models, SimpleNamespace(phones=SimpleNamespace(hear=hear), verifier=first.verifier, factors=first.factors)
    )


def _tried(models: Models, catalogue: Catalogue, clip: sets.Clip) -> tuple[float, bool, float]:
    """Its confidence, whether it is right, and its seconds."""
    start = time.thread_time()
    best = main_path.recognize(models, catalogue, clip.samples, Options(), Clock()).matches[:1]
    seconds = time.thread_time() - start
    return (best[0].confidence, sets.same(best[0].text, clip.text), seconds) if best else (0.0, False, seconds)


def measure(part: str) -> dict[str, list[float | str]]:
    default, second = (shared_models(Path(name)) for name in FAMILIES)
    places = [(f"`{kind}`", kind, sets.large(kind)) for kind in sets.REPORTED]
    rows: dict[str, list[float | str]] = {}
    for title, kind, catalogue in [*places, ("`commands`, all weights 1", "commands", sets.unweighted())]:
        for clip in sets.clips(kind, "tune")[:5]:  # loads the models and the kernels
            _ = [_tried(models, catalogue, clip) for models in (default, second)]
        clips, found, beside = sets.clips(kind, part), [], []
        for number, clip in enumerate(clips):
            found.append(_tried(second, catalogue, clip))
            beside += [_tried(default, catalogue, clip)] if number < TIMED_CLIPS else []
        ratio = sum(one[2] for one in found[:TIMED_CLIPS]) / sum(one[2] for one in beside)
        both = [_tried(together(default, second), catalogue, clip)[1] for clip in clips if kind == "names"]
        error = calibration_error([one[:2] for one in found])
        top1 = share([one[1] for one in found]).percent
        rows[title] = [top1, round(error, 3), round(ratio, 2), share(both).percent if both else ""]
    return rows


def run(part: str = "test") -> None:
    rows = measure(part)
    header = ["", "Whisper's top-1, %", "its calibration error", "its time ÷ Moonshine's", "top-1 of the two together"]
    print(made := table(header, ([title, *cells] for title, cells in rows.items())))
    if part == "test":
        save("models", rows)
        rewrite("benchmarks.md", {"models": made})


if __name__ == "__main__":
    parser = argparse.ArgumentParser("python -m benchmarks.search.models")
    parser.add_argument("--part", choices=("tune", "test"), default="test", help="tune is printed, and not written")
    run(parser.parse_args().part)
