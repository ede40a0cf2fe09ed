"""The scorecard's ratios of CPU time. The two sides of each are taken in turns, so that they meet the same machine."""

import functools
import random
import statistics
import sys
from collections.abc import Iterator

from benchmarks.search.run import Figures, Run
from phonodex import Entry
from phonodex.training.corpus import sets

CLIPS = {"names": 150, "phrases": 150, "mentions": 60, "words": 200}
SMALL_DIRECTORY = 200_000
SMITHS = 50_000
_WARMING_CLIPS, _NAMES, _ROUNDS = 10, 40, 5


def clips(run: Run) -> Figures:
    if not run.baseline:
        sys.exit("The row `clips` compares two releases. Name the other's interpreter with --baseline.")
    sides, figures = (run.release, run.baseline), {}
    for kind in run.chosen(CLIPS):
        catalogue = sets.large("names" if kind == "mentions" else kind).folder
        seconds = [0.0, 0.0]
        for clip in sets.clips(kind, "tune")[-_WARMING_CLIPS:]:
            for side in sides:
                side.answer(catalogue, clip.samples)
        for number, clip in enumerate(some := run.clips(kind)[: CLIPS[kind]]):
            for side in (number % 2, 1 - number % 2):
                seconds[side] += sides[side].answer(catalogue, clip.samples).seconds
        ours, theirs = (round(1000 * total / len(some), 1) for total in seconds)
        figures[kind] = {"ms": ours, "the baseline's ms": theirs, "ratio": round(ours / theirs, 2)}
    return figures


def directory_entries(count: int) -> Iterator[Entry]:
    """Yield a directory: a tenth is from the million, and the rest is pairs of its words, 50,000 of them Smiths."""
    rng, surname = random.Random(0), ""
    # A whole entry would beat the part, and nothing would be asked.
    singles = [entry for entry in sets.sized(count // 10) if not sets.same(entry.text, "smith")]
    words = [entry.text for entry in singles if " " not in entry.text]
    forenames = rng.sample(words, 5000)
    yield from singles
    for number in range(count - len(singles)):
        surname = "smith" if number < SMITHS else surname if number % 10 else rng.choice(words)
        yield Entry(f"{rng.choice(forenames)} {surname}", id=f"pair-{number}")


def directory(run: Run) -> Figures:
    """Typed queries are timed, since the first pass takes the same time at any size."""
    queries = {}
    for count in (SMALL_DIRECTORY, run.entries):
        catalogue = sets.catalogue(f"directory-{count}", functools.partial(directory_entries, count))
        with catalogue.snapshot() as snapshot:
            ids = (f"pair-{number}" for number in random.Random(0).sample(range(SMITHS, count * 8 // 10), _NAMES))
            names = [snapshot.text(snapshot.number_of(id)) for id in ids]
        queries[f"a whole name among {count:,}"] = catalogue.folder, names
        queries[f"a surname of {SMITHS:,} among {count:,}"] = catalogue.folder, ["smith"] * 4
    seconds: dict[str, list[float]] = {title: [] for title in queries}
    for _ in range(_ROUNDS):
        for title, (folder, texts) in queries.items():
            answers = [run.release.answer(folder, text) for text in texts]
            if texts[0] == "smith" and answers[0].asked_ids is None:
                raise AssertionError("the common surname got no question")
            if texts[0] != "smith" and sum(map(sets.same, (one.text for one in answers), texts)) < 0.9 * len(texts):
                raise AssertionError("whole names were not found")
            seconds[title].append(statistics.mean(one.seconds for one in answers))
    ms = {title: 1000 * statistics.median(some) for title, some in seconds.items()}
    unit = next(iter(ms.values()))
    return {title: {"ms": round(one, 1), "ratio": round(one / unit, 2)} for title, one in ms.items()}
