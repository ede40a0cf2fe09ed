"""What `index` and `sync` share: the flags for a source's query and bad rows, and the reporting of those rows."""

import contextlib
import csv
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from phonodex.errors import EntryError

if TYPE_CHECKING:
    from phonodex.index.building.build import Observer, Problem

_MOST_WARNINGS = 10

sql_flag = click.option("--sql", metavar="QUERY", help="The query that gives the rows, if SOURCE is a database.")
rejects_flag = click.option(
    "--rejects", metavar="FILE", type=click.Path(path_type=Path), help="By default, DIR.rejects.tsv."
)


class Reporter(contextlib.ExitStack):
    """A reporter tells of rows that are left out, and writes the bad ones to the rejects file."""

    def __init__(self, catalogue: Path, rejects: Path | None, bar: Any, *, skip_bad: bool, dry_run: bool = False):
        super().__init__()
        self._rejects = rejects or Path(f"{catalogue if catalogue.name else catalogue.resolve()}.rejects.tsv")
        self._bar, self._skip_bad, self._dry_run = bar, skip_bad, dry_run
        self._writer: Any = None
        self._skipped = self._warnings = 0

    def observer(self) -> "Observer":
        from phonodex.index.building.build import Observer

        return Observer(self._bad_row, self._warning, self._bar.update)

    def sum_up(self) -> None:
        if self._warnings > _MOST_WARNINGS:
            click.echo(f"{self._warnings:,} warnings in all.", err=True)
        if self._skipped:
            where = "" if self._dry_run else f" They are in {self._rejects}."
            click.echo(f"Bad rows skipped: {self._skipped:,}.{where}", err=True)

    def _bad_row(self, problem: "Problem") -> None:
        if not self._skip_bad:
            reason = problem.reason.rstrip(".")
            raise EntryError(f"{problem.place}: {reason}. Nothing was changed; --skip-bad indexes the other rows.")
        if not self._dry_run:
            self._reject(problem)
        self._skipped += 1
        self._warn(self._skipped, problem)

    def _reject(self, problem: "Problem") -> None:
        if self._writer is None:
            self._rejects.parent.mkdir(parents=True, exist_ok=True)
            file = self.enter_context(self._rejects.open("w", encoding="utf-8", newline=""))
            self._writer = csv.writer(file, "excel-tab")
            self._writer.writerow(["place", "reason", "row"])
        self._writer.writerow(problem)

    def _warning(self, problem: "Problem") -> None:
        self._warnings += 1
        self._warn(self._warnings, problem)

    def _warn(self, count: int, problem: "Problem") -> None:
        if count <= _MOST_WARNINGS:
            self._bar.clear()
            click.echo(f"{problem.place}: {problem.reason}", err=True)
