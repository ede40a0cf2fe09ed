"""Times whole commands beside another release's, turn about, on one core, and prints them.

python -m benchmarks.rivals.release PYTHON [MEASURE...]

PYTHON is an interpreter that has the other release installed. Each side builds its own catalogues. The scorecard's row
`clips` compares the time of a recognition.
"""

import argparse
import contextlib
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

from benchmarks.tables import table
from phonodex import Recognizer
from phonodex.index.store.folder import is_catalogue
from phonodex.training.corpus import sets

STARTS, BULK_FILES, BULK_JOBS = 15, 400, 3

Rows = dict[str, list[float]]  # the other release's figure, then ours


class Side(NamedTuple):
    python: str
    is_ours: bool

    def run(self, *arguments: object, **variables: str) -> float:
        """The seconds that a command takes."""
        start, command = time.perf_counter(), [self.python, "-P", "-m", "phonodex.cli", *map(str, arguments)]
        subprocess.run(command, check=True, capture_output=True, env=os.environ | variables)
        return time.perf_counter() - start

    def catalogue(self, kind: str) -> Path:
        if self.is_ours:
            return sets.large(kind).folder
        folder = sets.WORK / "other-release" / sets.large(kind).folder.name
        if not is_catalogue(folder):
            self.run("index", sets.source(kind), "--catalogue", folder)
        return folder


def _words() -> list[Path]:
    return sorted((sets.SHARED / "speech" / "test" / "words").glob("*.opus"))


def start(sides: list[Side]) -> Rows:
    """With the caches warm, and a clip that the verifier is asked about."""
    ours = Recognizer(sides[-1].catalogue("words"))
    clip = next(file for file in _words() if ours.recognize(file).timing_ms.verify)
    times = [
        [side.run("recognize", clip, "--catalogue", side.catalogue("words")) for side in sides] for _ in range(STARTS)
    ]
    return {"`recognize`, a whole process, s": [round(statistics.median(own), 2) for own in zip(*times, strict=True)]}


def first(sides: list[Side]) -> Rows:
    """With nothing compiled, converted or built."""
    examples = sets.ROOT / "examples"

    def seconds(side: Side, *commands: tuple[object, ...]) -> float:
        with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
            empty = {"PHONODEX_CACHE": f"{scratch}/cache", "NUMBA_CACHE_DIR": f"{scratch}/numba"}
            return round(sum(side.run(*command, **empty) for command in commands), 1)

    own = "--catalogue", "people"
    listed = ("index", examples / "people.csv", *own), ("recognize", examples / "clips" / "maria-kowalski.wav", *own)
    built_in = "recognize", examples / "clips" / "leeds.wav"
    return {
        "the first `index` and `recognize` after an install, s": [seconds(side, *listed) for side in sides],
        "the first `recognize` in the built-in catalogue, s": [seconds(side, built_in) for side in sides],
    }


def bulk(sides: list[Side]) -> Rows:
    files = _words()[:BULK_FILES]
    job = "recognize", *files, "--json", "--catalogue"
    times = [[side.run(*job, side.catalogue("words")) for side in sides] for _ in range(BULK_JOBS)]
    medians = [round(statistics.median(own), 1) for own in zip(*times, strict=True)]
    return {f"`recognize` on {len(files)} files of `words`, s": medians}


MEASURES = {one.__name__: one for one in (start, first, bulk)}


def run() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks.rivals.release", description=__doc__)
    parser.add_argument("python", metavar="PYTHON")
    parser.add_argument("names", nargs="*", metavar="MEASURE", help=f"of: {', '.join(MEASURES)}")
    given = parser.parse_args()
    if unknown := set(given.names) - MEASURES.keys():
        parser.error(f"no such measure: {', '.join(sorted(unknown))}")
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
    sides, rows = [Side(given.python, False), Side(sys.executable, True)], {}
    for name in given.names or MEASURES:
        rows |= MEASURES[name](sides)
    cells = ([name, ours, f"{ours / other:.2f}"] for name, (other, ours) in rows.items())
    print(table(["", "time", "÷ the other release's"], cells))


if __name__ == "__main__":
    run()
