"""The first pass of each clip, run once and stored, for measurements that vary only the search."""

import functools
import pickle
from pathlib import Path
from typing import NamedTuple

from phonodex.phonetic_pass.audio import prepare
from phonodex.phonetic_pass.scores import Heard, phone_string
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


@functools.cache
def heard_clips(kind: str, part: str) -> list[HeardClip]:
    stored = stored_as(f"heard-{kind}-{part}")
    if not stored.exists():
        found = []
        for name, text, samples in clips(kind, part):
            speech = prepare(samples)
            heard = speech and MODELS.phones.hear(speech.samples)
            found.append((name, text, heard if heard and phone_string(heard.scores) else None))
        stored.write_bytes(pickle.dumps(found))
    return [HeardClip(*one) for one in pickle.loads(stored.read_bytes())]
