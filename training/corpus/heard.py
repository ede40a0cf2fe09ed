"""The first pass of each clip, run once and stored, for measurements that vary only the search."""

import functools
import pickle
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from phonodex.phonetic_pass.audio import Samples
from phonodex.phonetic_pass.scores import Heard
from phonodex.search.clock import Clock
from phonodex.search.main_path import hear
from phonodex.search.models import shared_models
from phonodex.training.corpus.sets import WORK, clips

MODELS = shared_models(None)  # as PHONODEX_MODEL says


class HeardClip(NamedTuple):
    name: str
    text: str
    heard: Heard | None  # None if there was no speech


def stored_as(name: str) -> Path:
    """A file for results that hold until the phone head changes."""
    return WORK / f"{name}-{MODELS.chosen.key}.pickle"


def first_passes(name: str, clips: Iterable[Samples]) -> list[Heard | None]:
    """Return the first pass of each clip, or None where it has no speech. `clips` is read only the first time."""
    stored = stored_as(f"first-passes-{name}")
    if not stored.exists():
        stored.write_bytes(pickle.dumps([hear(MODELS, samples, Clock())[0] for samples in clips]))
    return list(pickle.loads(stored.read_bytes()))


@functools.cache
def heard_clips(kind: str, part: str, count: int | None = None) -> list[HeardClip]:
    """Return all of them, or the first `count`."""
    some = clips(kind, part)[:count]
    every = first_passes(f"{kind}-{part}-{len(some)}", (one.samples for one in some))
    return [HeardClip(one.name, one.text, heard) for one, heard in zip(some, every, strict=True)]
