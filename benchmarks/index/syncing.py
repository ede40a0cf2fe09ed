"""A sync with 1% of the rows changed, against a rebuild: `python -m benchmarks.index.syncing [ENTRIES...]`. Linux only.

A third of the changes add a row, a third remove one, and a third give one another text.
"""

import contextlib
import csv
import itertools
import os
import random
import resource
import sqlite3
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from benchmarks.stored import update
from phonodex.formats.catalogues.read import read_rows
from phonodex.formats.rows import Row
from phonodex.training.corpus import sets

COLUMNS = ("id", "text", "weight", "team", "ext")
TEAMS = ("Sales", "Legal", "Stores", "Radiology", "Payroll", "Catering", "Transport", "Security")


def _rows(count: int, changed_in: int) -> Iterator[tuple[Any, ...]]:
    """Yield the table as it is after `changed_in` rounds of changes, each to other rows."""
    entries = (row.entry for row in read_rows(sets.MILLION) if isinstance(row, Row))
    rng = random.Random(0)
    for number, entry in enumerate(itertools.islice(entries, count)):
        round, change = divmod(rng.randrange(300), 3)
        row = [str(number), entry.text, int(entry.weight), TEAMS[number % len(TEAMS)], str(1000 + number % 9000)]
        if round >= changed_in:
            yield tuple(row)
        elif change == 1:
            yield (row[0], f"{entry.text} junior", *row[2:])
        elif change == 2:
            yield from (tuple(row), (f"new-{number}", f"new {entry.text}", *row[2:]))


def _write_table(path: Path, rows: Iterator[tuple[Any, ...]]) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows(itertools.chain([COLUMNS], rows))


def _run(*arguments: object) -> dict[str, Any]:
    """Run a command. Its memory is the main process's own, without the catalogue's pages in the system's cache."""
    before, started, peak = resource.getrusage(resource.RUSAGE_CHILDREN), time.perf_counter(), 0
    command = [sys.executable, "-m", "phonodex.cli", *map(str, arguments)]
    with tempfile.TemporaryFile("w+") as out, subprocess.Popen(command, stdout=out) as job:
        while job.poll() is None:
            for line in Path(f"/proc/{job.pid}/status").read_text().splitlines():
                peak = max(peak, int(line.split()[1])) if line.startswith("RssAnon") else peak
            time.sleep(0.05)
        if job.returncode:
            sys.exit(f"{arguments[0]} failed")
        out.seek(0)
        printed = out.read().splitlines()[-1].partition(": ")[2]
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return {
        "cpu_seconds": round(after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime, 1),
        "seconds": round(time.perf_counter() - started, 1),
        "peak_mb": round(peak / 1000),
        "printed": printed,
    }


def measure(count: int) -> dict[str, Any]:
    with tempfile.TemporaryDirectory() as scratch:
        table, database, at = Path(scratch, "rows.csv"), Path(scratch, "rows.db"), ("--catalogue", Path(scratch, "it"))
        _write_table(table, _rows(count, 0))
        figures: dict[str, Any] = {"index": _run("index", table, *at, "--search-field", "team")}
        _write_table(table, _rows(count, 1))
        figures["sync of a file"] = _run("sync", *at)
        with contextlib.closing(sqlite3.connect(database)) as connection, connection:
            connection.execute(f"create table staff ({', '.join(COLUMNS)})")
            connection.executemany("insert into staff values (?, ?, ?, ?, ?)", _rows(count, 2))
        figures["sync of SQLite"] = _run("sync", database, "--sql", "select * from staff", *at)
    return figures | {"cores": os.cpu_count(), "load": round(os.getloadavg()[1], 1)}


if __name__ == "__main__":
    for size in map(int, sys.argv[1:] or (100_000, 1_000_000)):
        update("sync", str(size), result := measure(size), is_partial=False)
        print(size, result)
