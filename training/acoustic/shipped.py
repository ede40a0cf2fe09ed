"""Makes a shipped head: `python -m phonodex.training.acoustic.shipped OUT [--start DIR] [--pupil whisper-base]`.

The first round learns phones from read speech. The second brings accents and single words, and teaches the verifier
rare names. `--start` names a model that has had the first. A pupil has the second alone, and that model as its teacher.
"""

import argparse
from dataclasses import replace
from pathlib import Path

from phonodex.index.workers import cores
from phonodex.phonetic_pass.models.choice import FAMILIES
from phonodex.training.acoustic.recipe import Recipe, train
from phonodex.training.corpus.sets import SHARED
from phonodex.training.voices.dictionary_words import common_words

FIRST_ROUND = ("kathleen", "learners", "letters", "noise", "picture-words", "read-speech")
# Each source, and how much of it is used.
SECOND_ROUND = {
    **{"accents": 1, "prompts": 1, "single-words": 1, "picture-words": 1},
    **{"read-speech": 0.125, "learners": 0.5, "letters": 1, "kathleen": 0.25, "noise": 1},
}
SECOND_ROUND_HOURS = 9
PUPIL_HOURS, PUPIL_READ_SPEECH = 11, 0.25


def make(out: Path, start: Path | None, pupil: str, workers: int) -> Path:
    manifests = {name: SHARED / "speech" / "train" / name / "manifest.tsv" for name in SECOND_ROUND}
    tests = sorted((SHARED / "speech" / "test").glob("*/manifest.tsv"))
    if start is None and not pupil:
        first = [manifests[name] for name in FIRST_ROUND]
        start = out / "first-round"
        train(
            Recipe(
                manifests=first, out=start, epochs=4, synthetic=12_000, tuning_hours=33, excluded=tests, workers=workers
            )
        )
    second = Recipe(
        manifests=list(manifests.values()),
        shares={manifests[name]: share for name, share in SECOND_ROUND.items()},
        out=out,
        adapt=True,
        model=start,
        epochs=0,
        synthetic=4000,
        neural_share=0.5,
        tuning_hours=SECOND_ROUND_HOURS,
        common_words=common_words(),
        excluded=tests,
        workers=workers,
    )
    if not pupil:
        return train(second)
    shares = {**second.shares, manifests["read-speech"]: PUPIL_READ_SPEECH}
    return train(
        replace(second, pupil=pupil, shares=shares, synthetic=3000, neural_share=0.3, tuning_hours=PUPIL_HOURS)
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("out", type=Path)
    parser.add_argument("--start", type=Path)
    parser.add_argument("--pupil", choices=FAMILIES, default="")
    parser.add_argument("--workers", type=int, default=cores())
    print(make(**vars(parser.parse_args())))
