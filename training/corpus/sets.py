"""The speech and the catalogues that fitting and the benchmarks share."""

import functools
import io
import os
import random
import runpy
import sys
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from types import SimpleNamespace
from typing import Any, NamedTuple

import numpy as np
import soundfile
import soxr

from phonodex import Entry, build_catalogue, read_entries
from phonodex.formats.catalogues.read import read_rows
from phonodex.formats.manifests import read_manifest
from phonodex.formats.rows import Row
from phonodex.index.store.catalogue import Catalogue
from phonodex.index.store.folder import is_catalogue
from phonodex.phonetic_pass.audio import RATE, Samples, read_audio

ROOT = Path.cwd()  # a checkout, which is where fitting and measuring are run from
SHARED = Path(os.environ.get("PHONODEX_SHARED", ROOT.parent / "shared"))
WORK = Path(os.environ.get("PHONODEX_BENCHMARK_WORK", ROOT / "build" / "benchmarks"))
MILLION = SHARED / "catalogues" / "million.tsv.gz"
NAMES = SHARED / "catalogues" / "names.tsv.gz"
RARE_NAMES = WORK / "rare-names"  # made by `rare_names.py`
SETS = ("words", "telephone", "phrases", "commands")  # whose texts are in the million
NAME_SETS = ("names", "names-telephone")
REPORTED = (*NAME_SETS, *SETS)


class Clip(NamedTuple):
    name: str
    text: str
    samples: Samples


@functools.cache
def clips(kind: str, part: str) -> list[Clip]:
    """Shuffled, so that the first few are a sample."""
    if not SHARED.is_dir():
        sys.exit(f"The benchmarks need the test speech and the million in {SHARED}. Set PHONODEX_SHARED.")
    if kind == "names-telephone":
        return [clip._replace(samples=_by_telephone(clip.samples)) for clip in clips("names", part)]
    stored = WORK / f"{kind}-{part}.npz"
    recordings = read_manifest(
        (RARE_NAMES if kind == "rare-names" else SHARED / "speech" / "test" / kind) / "manifest.tsv", part
    )
    if not stored.exists():
        WORK.mkdir(parents=True, exist_ok=True)
        np.savez(stored, *(read_audio(recording.path) for recording in recordings))
    with np.load(stored) as audio:
        found = [
            Clip(one.path.name, one.text, samples) for one, samples in zip(recordings, audio.values(), strict=True)
        ]
    random.Random(0).shuffle(found)
    return found


def _by_telephone(samples: Samples) -> Samples:
    """At 8 kHz, in G.711's µ-law."""
    file = io.BytesIO()
    soundfile.write(file, soxr.resample(samples, RATE, 8000).clip(-1, 1), 8000, "ULAW", format="WAV")
    return read_audio(file.getvalue())


@functools.cache
def _scorer() -> Any:
    return SimpleNamespace(**runpy.run_path(str(SHARED / "score.py")))


def same(answer: str, reference: str) -> bool:
    """The judgement of `score.py`."""
    return _scorer().same(answer, reference)


def sounds(text: str) -> frozenset[str]:
    return _scorer().sounds(text)


def million() -> list[Entry]:
    return [row.entry for row in read_rows(MILLION) if isinstance(row, Row)]


@functools.cache
def test_texts() -> frozenset[str]:
    manifests = (SHARED / "speech" / "test" / kind / "manifest.tsv" for kind in (*SETS, "wake-words"))
    return frozenset(recording.text for manifest in manifests for recording in read_manifest(manifest))


def sized(count: int) -> Iterator[Entry]:
    """Under a million: the test texts and a sample of the rest. Over: the million and pairs of its single words."""
    entries, rng = million(), random.Random(count)
    if count < len(entries):
        rest = [entry for entry in entries if entry.text not in test_texts()]
        yield from (entry for entry in entries if entry.text in test_texts())
        yield from rng.sample(rest, count - len(entries) + len(rest))
        return
    yield from entries
    words = [entry.text for entry in entries if " " not in entry.text]
    # As in a directory, a few thousand forenames recur and surnames are many.
    forenames = rng.sample(words, 5000)
    surname = ""
    for number in range(count - len(entries)):
        surname = surname if number % 10 else rng.choice(words)
        yield Entry(f"{rng.choice(forenames)} {surname}", id=f"pair-{number}")


def catalogue(name: str, entries: Callable[[], Iterable[Entry]]) -> Catalogue:
    if not is_catalogue(WORK / name):
        print(f"Building the catalogue {name}", file=sys.stderr)
        build_catalogue(entries(), WORK / name)
    return Catalogue(WORK / name)


def of_size(count: int) -> Catalogue:
    return catalogue(str(count), lambda: sized(count))


def source(kind: str) -> Path:
    """The large list that holds a set's texts."""
    return NAMES if kind in NAME_SETS else RARE_NAMES / "catalogue.txt" if kind == "rare-names" else MILLION


def large(kind: str) -> Catalogue:
    path = source(kind)
    return (
        of_size(1_000_000)
        if path == MILLION
        else catalogue(f"all-{kind.removesuffix('-telephone')}", lambda: read_entries(path))
    )


def unweighted() -> Catalogue:
    return catalogue("unweighted", lambda: (Entry(entry.text) for entry in million()))
