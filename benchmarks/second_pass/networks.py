"""The size of a full-form list, a prefix tree and a DAWG, and the time to build and to decode each."""

import math
import random
import statistics
import time
from collections.abc import Callable
from typing import Any

from benchmarks.stored import save
from benchmarks.tables import table
from phonodex import Entry
from phonodex.index.store.catalogue import pronounced
from phonodex.second_pass.emissions import emissions
from phonodex.second_pass.networks.shapes import SHAPES, end_to_end, n_best
from phonodex.training.corpus import sets
from phonodex.training.corpus.heard import heard_clips

SIZES = (100, 300, 1000, 3000, 10_000, 88_000)
CLIPS, COUNT, BEAM = 10, 10, 20.0
UNPRUNED_CLIPS = 2


def timed(work: Callable[..., Any], *given: Any) -> tuple[Any, float]:
    start = time.process_time()
    return work(*given), 1000 * (time.process_time() - start)


def measure() -> list[dict[str, Any]]:
    clips = [clip for clip in heard_clips("telephone", "test") if clip.heard][:CLIPS]
    frames = [emissions(clip.heard.scores) for clip in clips]
    with sets.of_size(95_000).snapshot() as snapshot:
        others = [record.spoken[0].phones for record in snapshot.records()]
    random.Random(0).shuffle(others)
    entries = [record.spoken[0].phones for record in pronounced([Entry(clip.text) for clip in clips])] + others
    for build in SHAPES.values():  # loads the kernels
        n_best(build(*end_to_end(sorted(set(entries[:9])))), frames[0], COUNT)

    rows = []
    for size in SIZES:
        strings, answers = end_to_end(sorted(set(entries[:size]))), {}
        for shape in ("list", "tree", "dawg"):
            builds = [timed(SHAPES[shape], *strings) for _ in range(5 if size <= 3000 else 1)]
            network = builds[0][0]
            pruned = [timed(n_best, network, one, COUNT, BEAM)[1] for one in frames]
            whole = [timed(n_best, network, one, COUNT, math.inf) for one in frames[:UNPRUNED_CLIPS]]
            answers[shape] = [[score for _, score in best] for best, _ in whole]
            rows.append(
                {
                    "entries": size,
                    "network": shape,
                    "nodes": len(network.phones),
                    "arcs": len(network.targets),
                    "build_ms": round(statistics.median(ms for _, ms in builds), 2),
                    "decode_ms": round(statistics.mean(ms for _, ms in whole), 2),
                    "pruned_ms": round(statistics.mean(pruned), 2),
                }
            )
        if not answers["list"] == answers["tree"] == answers["dawg"]:
            raise AssertionError(f"the networks of {size} entries disagree: {answers}")
    return rows


def run() -> None:
    rows = measure()
    save("networks", rows)
    write(rows)


def write(rows: list[dict[str, Any]]) -> None:
    header = ("network", "nodes", "build, ms", "decode, ms", f"with a {BEAM:.0f}-nat beam")
    forms = ("{network}", "{nodes:,}", "{build_ms:,.1f}", "{decode_ms:,.1f}", "{pruned_ms:,.1f}")
    largest = ([form.format_map(row) for form in forms] for row in rows if row["entries"] == SIZES[-1])
    print(table(header, largest))


if __name__ == "__main__":
    run()
