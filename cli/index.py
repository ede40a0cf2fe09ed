"""`phonodex index`: build a catalogue from files."""

import contextlib
import csv
import time
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from phonodex.cli.shared.flags import folder_flag, progress_bar, scheduler_flag
from phonodex.cli.shared.reading import reading_flags
from phonodex.cli.shared.settings import settings_flags
from phonodex.errors import EntryError
from phonodex.formats.options import ReadOptions

if TYPE_CHECKING:
    from phonodex.index.building.build import Problem

_MOST_WARNINGS = 10


class _Reporter(contextlib.ExitStack):
    """Tells of rows that are left out, and writes the bad ones to the rejects file."""

    def __init__(self, rejects: Path | None, bar: Any) -> None:
        super().__init__()
        self._rejects, self._bar = rejects, bar
        self._writer: Any = None
        self.skipped = self.warnings = 0

    def bad_row(self, problem: "Problem") -> None:
        if self._rejects is None:
            reason = problem.reason.rstrip(".")
            raise EntryError(f"{problem.place}: {reason}. Nothing was changed; --skip-bad indexes the other rows.")
        if self._writer is None:
            self._rejects.parent.mkdir(parents=True, exist_ok=True)
            self._writer = csv.writer(
                self.enter_context(self._rejects.open("w", encoding="utf-8", newline="")), "excel-tab"
            )
            self._writer.writerow(["place", "reason", "row"])
        self._writer.writerow(problem)
        self.skipped += 1
        self._warn(self.skipped, f"{problem.place}: {problem.reason}")

    def warning(self, problem: "Problem") -> None:
        self.warnings += 1
        self._warn(self.warnings, f"{problem.place}: {problem.reason}")

    def _warn(self, count: int, message: str) -> None:
        if count <= _MOST_WARNINGS:
            self._bar.clear()
            click.echo(message, err=True)


@click.command()
@click.argument("sources", metavar="SOURCE...", nargs=-1, required=True)
@folder_flag
@reading_flags
@settings_flags
@click.option("--skip-bad", is_flag=True, help="Index the good rows, and write the others to the rejects file.")
@click.option("--rejects", metavar="FILE", type=click.Path(path_type=Path), help="By default, DIR.rejects.tsv.")
@click.option("--workers", metavar="N", type=click.IntRange(1), help="Processes. By default, one for each core.")
@scheduler_flag
@click.option("--drop-enrolments", is_flag=True, help="Forget what was enrolled by voice.")
def index(
    sources: tuple[str, ...],
    catalogue: Path,
    reading: ReadOptions,
    choices: dict[str, Any],
    skip_bad: bool,
    rejects: Path | None,
    workers: int | None,
    scheduler: str | None,
    drop_enrolments: bool,
) -> None:
    """Build a catalogue from files, or replace one.

    A SOURCE is a list, table, workbook, JSON, vCard or lexicon file, or - for standard input. The old catalogue
    stays in use until the new one is whole. Ids that are still there keep their enrolments, and writes made
    meanwhile are carried over. A build that was stopped resumes when it is run again.
    """
    from phonodex.building import file_sources
    from phonodex.index.building.build import Observer, build

    started = time.monotonic()
    rejects = rejects or Path(f"{catalogue if catalogue.name else catalogue.resolve()}.rejects.tsv")
    rows = file_sources(sources, reading, catalogue)
    with progress_bar("Indexing", "entries") as bar, _Reporter(rejects if skip_bad else None, bar) as reporter:
        observer = Observer(reporter.bad_row, reporter.warning, bar.update)
        totals = build(
            rows,
            catalogue,
            observer,
            processes=workers,
            scheduler=scheduler,
            allow_empty=False,
            drop_enrolments=drop_enrolments,
            **choices,
        )
    seconds = time.monotonic() - started
    click.echo(f"{catalogue}: {totals.entries:,} entries, {totals.pronunciations:,} pronunciations, in {seconds:.1f} s")
    if reporter.warnings > _MOST_WARNINGS:
        click.echo(f"{reporter.warnings:,} warnings in all.", err=True)
    if reporter.skipped:
        click.echo(f"Bad rows skipped: {reporter.skipped:,}. They are in {rejects}.", err=True)
