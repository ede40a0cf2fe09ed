"""`phonodex index`: build a catalogue from files."""

import time
from pathlib import Path
from typing import Any

import click

from phonodex.cli.shared.flags import folder_flag, progress_bar, scheduler_flag
from phonodex.cli.shared.reading import reading_flags
from phonodex.cli.shared.rejects import Reporter, rejects_flag, sql_flag
from phonodex.cli.shared.settings import settings_flags
from phonodex.formats.options import ReadOptions
from phonodex.formats.origin import Origin


@click.command()
@click.argument("sources", metavar="SOURCE...", nargs=-1, required=True)
@folder_flag
@sql_flag
@reading_flags
@settings_flags
@click.option("--skip-bad", is_flag=True, help="Index the good rows, and write the others to the rejects file.")
@rejects_flag
@click.option("--workers", metavar="N", type=click.IntRange(1), help="Processes. By default, one for each core.")
@scheduler_flag
@click.option("--drop-enrolments", is_flag=True, help="Forget what was enrolled by voice.")
def index(
    sources: tuple[str, ...],
    catalogue: Path,
    sql: str | None,
    reading: ReadOptions,
    choices: dict[str, Any],
    skip_bad: bool,
    rejects: Path | None,
    workers: int | None,
    scheduler: str | None,
    drop_enrolments: bool,
) -> None:
    """Build a catalogue from files, or replace one.

    A SOURCE is a list, table, workbook, JSON, vCard or lexicon file, - for standard input, or with --sql a database.
    The old catalogue stays in use until the new one is whole. Its settings stay unless they are given, ids that are
    still there keep their enrolments and lessons, and writes made meanwhile are carried over. Other work by hand is
    dropped and counted; `sync` keeps it. A build that was stopped resumes when it is run again.
    """
    from phonodex.building import sources_of
    from phonodex.features.feedback.review import review
    from phonodex.index.building.build import build
    from phonodex.index.store.catalogue import Catalogue

    started = time.monotonic()
    origin = Origin(sources, reading, sql, skip_bad)
    with progress_bar("Indexing", "entries") as bar, Reporter(catalogue, rejects, bar, skip_bad=skip_bad) as reporter:
        totals = build(
            sources_of(origin, catalogue, choices.get("language")),
            catalogue,
            reporter.observer(),
            processes=workers,
            scheduler=scheduler,
            allow_empty=False,
            drop_enrolments=drop_enrolments,
            source=origin.remembered(),
            **choices,
        )
    review(Catalogue(catalogue))
    seconds = time.monotonic() - started
    click.echo(f"{catalogue}: {totals.entries:,} entries, {totals.pronunciations:,} pronunciations, in {seconds:.1f} s")
    reporter.sum_up()
