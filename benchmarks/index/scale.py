"""Building, size and start-up with the million; growth to ten million; and the cost of live changes."""

import random
import shutil
import statistics
import subprocess
import sys
import time
from pathlib import Path
from typing import Any

import psutil

from benchmarks.search.searches import searched
from phonodex import Entry, Options, Recognizer
from phonodex.features.evaluation.trials import share
from phonodex.index.store.catalogue import Catalogue
from phonodex.training.corpus import sets
from phonodex.training.corpus.heard import heard_clips

PHONODEX = [sys.executable, "-m", "phonodex.cli"]
UPSERTS, SINGLE_UPSERTS = 100_000, 2000


def _build(source: Path, name: str) -> dict[str, Any]:
    """With the command line. Memory is the peak of all its processes together, sampled."""
    started, peak, cpu = time.perf_counter(), 0, {}
    job = psutil.Popen([*PHONODEX, "index", source, "--catalogue", sets.WORK / name], stdout=subprocess.DEVNULL)
    while job.poll() is None:
        try:
            family = [job, *job.children(recursive=True)]
            peak = max(peak, sum(process.memory_info().rss for process in family))
            cpu |= {process.pid: sum(process.cpu_times()[:2]) for process in family}
        except psutil.NoSuchProcess:
            continue
        time.sleep(0.25)
    seconds = time.perf_counter() - started
    if job.returncode:
        sys.exit(f"cannot build {name}")
    info = Recognizer(sets.WORK / name).info()
    return {
        "seconds": round(seconds, 1),
        "cpu_seconds": round(sum(cpu.values()), 1),
        "entries_a_second": round(info.entries / seconds),
        "peak_mb": round(peak / 1e6),
        "pronunciations": info.pronunciations,
        "catalogue_mb": round(sum(path.stat().st_size for path in (sets.WORK / name).iterdir()) / 1e6, 1),
        "postings_mb": round(info.postings_bytes / 1e6, 1),
    }


def measure_build() -> dict[str, Any]:
    return _build(sets.MILLION, "1000000")


def measure_large_build() -> dict[str, Any]:
    source = sets.WORK / "ten-million.tsv"
    if not source.exists():
        with source.open("w") as table:
            table.write("id\ttext\tweight\n")
            table.writelines(f"{entry.id}\t{entry.text}\t{entry.weight:.0f}\n" for entry in sets.sized(10_000_000))
    return _build(source, "10000000")


def _search_ms(*catalogues: Catalogue) -> dict[str, list[float]]:
    """In turns, so that each catalogue meets the same machine."""
    results = {}
    for kind in ("words", "phrases"):
        clips = heard_clips(kind, "test")[:300]
        rounds = [
            [statistics.mean(one.ms for one in searched(c, clips, Options())) for c in catalogues] for _ in range(15)
        ]
        results[kind] = [round(statistics.median(times), 2) for times in zip(*rounds, strict=True)]
    return results


def measure_growth() -> dict[str, Any]:
    """Also what the budget of triples costs: top-1 at each size, and at the larger with a shortlist that lifts it."""
    small, large = sets.of_size(1_000_000), sets.of_size(10_000_000)
    top1 = {}
    for kind in ("words", "phrases"):
        clips = heard_clips(kind, "test")[:300]
        runs = (
            searched(one, clips, Options(shortlist=size)) for one, size in ((small, None), (large, None), (large, 5000))
        )
        top1[kind] = [
            share([sets.same(a.text, b.text) for a, b in zip(run, clips, strict=True)]).percent for run in runs
        ]
    return _search_ms(small, large) | {"top1": top1}


def measure_changes() -> dict[str, Any]:
    """Half of the upserts replace an entry and half add one. The last few thousand go one at a time."""
    original, folder = sets.of_size(1_000_000), sets.WORK / "changed"
    original.backup(folder)
    rng = random.Random(0)
    old = rng.sample(sets.million(), UPSERTS)
    entries = [
        one if n % 2 else Entry(f"{one.text} {rng.choice(old).text}"[:30].strip(), id=f"new-{n}")
        for n, one in enumerate(old)
    ]
    recognizer, single_ms = Recognizer(folder), []
    for start in range(SINGLE_UPSERTS, UPSERTS, 500):
        recognizer.upsert(entries[start : start + 500])
    for entry in entries[:SINGLE_UPSERTS]:
        started = time.perf_counter()
        recognizer.upsert([entry])
        single_ms.append(1000 * (time.perf_counter() - started))
    result = {
        "upsert_ms": {
            "mean": round(statistics.mean(single_ms), 1),
            "p99": round(statistics.quantiles(single_ms, n=100)[98], 1),
        },
        "search_ms": _search_ms(original, Catalogue(folder)),
        "catalogue_mb": round(recognizer.info().size_bytes / 1e6),
    }
    shutil.rmtree(folder)
    return result


def measure_start() -> dict[str, Any]:
    """Whole processes, with the caches warm. The clip is one that the verifier is asked about."""
    folder = sets.of_size(1_000_000).folder
    files = sorted((sets.SHARED / "speech" / "test" / "words").glob("*.opus"))
    recognizer = Recognizer(folder)
    clip = next(file for file in files if recognizer.recognize(file).timing_ms.verify)
    results = {}
    for name, arguments in {"help": ["--help"], "recognize": ["recognize", clip, "--catalogue", folder]}.items():
        times = []
        for _ in range(5):
            started = time.perf_counter()
            subprocess.run([*PHONODEX, *arguments], check=True, capture_output=True)
            times.append(time.perf_counter() - started)
        results[name] = round(statistics.median(times), 2)
    return results
