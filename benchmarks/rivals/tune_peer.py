"""Chooses the peer's constants on the `tune` parts: `python -m benchmarks.rivals.tune_peer`."""

import functools

import numpy as np

from benchmarks.rivals import transcribe as peer
from phonodex.training.corpus import sets
from phonodex.training.factors.search import (
    CLIPS_PER_SET,
    descend,
)


def tune_peer() -> None:
    """For the top-1 of transcribing and then searching."""
    nearest, transcriber = peer.Nearest(sets.of_size(1_000_000)), peer.Transcriber(folded=True)
    nearest.likeness = functools.lru_cache(200)(nearest.likeness)
    clips = [clip for kind in sets.SETS for clip in sets.clips(kind, "tune")[: CLIPS_PER_SET * 3 // 4]]

    @functools.cache
    def transcripts(*settings: float) -> list[str]:
        return [transcriber.transcribe(clip.samples) for clip in clips]

    def top1() -> float:
        answers = map(nearest.find, transcripts(peer.PREPARED, peer.PADDING_S))
        return float(np.mean([sets.same(answer, clip.text) for answer, clip in zip(answers, clips, strict=True)]))

    knobs = {
        "PREPARED": [False, True],
        "PADDING_S": [0.05, 0.2, 0.5],
        "SOUND_SHARE": [0.4, 0.6, 0.8],
        "WEIGHT_FACTOR": [0.005, 0.015, 0.03],
    }
    descend(top1, functools.partial(getattr, peer), functools.partial(setattr, peer), knobs)


if __name__ == "__main__":
    tune_peer()
