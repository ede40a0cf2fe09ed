"""Measures the search through the public API, so that any release can be measured by the same code.

    python -m benchmarks.search.scorecard spoken typed --part tune --limit 200 --failures

A row that is measured whole, on the test part, is saved in results/. `python -m benchmarks report` writes the page.
"""

import argparse
import contextlib
import os
from collections.abc import Iterator, Sequence

from benchmarks.releases import Release
from benchmarks.search import contradictions, real_speech, streams, times
from benchmarks.search.run import Figures, Run
from benchmarks.stored import update

ROWS = {
    row.__name__: row
    for row in (
        *(contradictions.spoken, contradictions.typed),
        *(real_speech.mentions, real_speech.carried, real_speech.dressed, real_speech.top1, real_speech.fast),
        *(real_speech.unweighted, real_speech.middling, real_speech.thousand, real_speech.ten, real_speech.no_names),
        *(streams.streams, streams.pauses, times.clips, times.directory),
    )
}


def _lines(name: str, figures: Figures) -> Iterator[str]:
    cells = []
    for label, value in figures.items():
        if isinstance(value, dict) and "percent" in value:
            cells.append(f"{label} {value['percent']}% of {value['of']}")
        elif isinstance(value, dict) and label != "groups":
            yield from _lines(f"{name}, {label}", value)
        elif isinstance(value, int | float):
            cells.append(f"{label} {value}")
    if cells:
        yield f"{name}: {'; '.join(cells)}"


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("python -m benchmarks.search.scorecard", description=__doc__)
    parser.add_argument("rows", nargs="*", metavar="ROW", help=f"of: {', '.join(ROWS)}")
    parser.add_argument("--part", choices=("fit", "tune", "test"), default="test", help="fit has only spoken and typed")
    parser.add_argument("--limit", type=int, help="how many requests or clips of each set")
    parser.add_argument("--sets", default="", help="only these sets of real speech, parted by commas")
    parser.add_argument("--entries", type=int, default=10_000_000, help="of the large directory")
    parser.add_argument("--failures", action="store_true", help="print each failure")
    parser.add_argument("--groups", action="store_true", help="print spoken and typed by kind, domain, size and voice")
    parser.add_argument("--release", metavar="PYTHON", help="measure the release that this interpreter has installed")
    parser.add_argument("--baseline", metavar="PYTHON", help="the interpreter of the release that clips compares with")
    parser.add_argument("--save", metavar="NAME", help="the file in results/; by default scorecard, for this checkout")
    return parser


def run(arguments: Sequence[str] | None = ()) -> None:
    parser = _parser()
    given = parser.parse_args(arguments)
    if unknown := set(given.rows) - ROWS.keys():
        parser.error(f"no row is called {min(unknown)}")
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    saved_as = given.save or (None if given.release else "scorecard")
    with contextlib.ExitStack() as stack:
        settings = Run(
            release=stack.enter_context(Release(given.release)),
            baseline=given.baseline and stack.enter_context(Release(given.baseline)),
            part=given.part,
            limit=given.limit,
            kinds=tuple(filter(None, given.sets.split(","))),
            entries=given.entries,
            shows_failures=given.failures,
            shows_groups=given.groups,
        )
        for name in given.rows or [row for row in ROWS if row != "clips" or given.baseline]:
            figures = ROWS[name](settings)
            print(*_lines(name, figures), sep="\n", flush=True)
            if saved_as and given.part == "test" and not given.limit:
                update(saved_as, name, figures, is_partial=bool(given.sets))


if __name__ == "__main__":
    run(None)
