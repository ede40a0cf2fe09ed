"""`phonodex sync`: bring a catalogue into step with its source."""

import sys
from dataclasses import asdict, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from phonodex.cli.shared.differences import changed_parts, print_difference
from phonodex.cli.shared.flags import BAD_USAGE, folder_flag, json_flag, print_json, progress_bar
from phonodex.cli.shared.reading import reading_flags
from phonodex.cli.shared.rejects import Reporter, rejects_flag, sql_flag
from phonodex.cli.shared.settings import settings_flags
from phonodex.errors import UsageError
from phonodex.formats.options import ReadOptions
from phonodex.formats.origin import Origin

if TYPE_CHECKING:
    from phonodex.syncing import SyncReport

_LISTED = 50
_COUNTS = ("added", "changed", "removed", "unchanged", "kept", "overruled", "skipped")


@click.command()
@click.argument("sources", metavar="[SOURCE]...", nargs=-1)
@folder_flag
@sql_flag
@click.option("--dry-run", is_flag=True, help="Print what would change, and change nothing.")
@click.option("--allow-removal", is_flag=True, help="Go on even if most of the catalogue would be removed.")
@click.option("--forget-flags", is_flag=True, help="Read the source without the flags that were remembered.")
@reading_flags
@settings_flags
@click.option("--skip-bad/--no-skip-bad", default=None, help="Write bad rows to the rejects file, and sync the rest.")
@rejects_flag
@json_flag
def sync(
    sources: tuple[str, ...],
    catalogue: Path,
    sql: str | None,
    dry_run: bool,
    allow_removal: bool,
    forget_flags: bool,
    reading: ReadOptions,
    choices: dict[str, Any],
    skip_bad: bool | None,
    rejects: Path | None,
    as_json: bool,
) -> None:
    """Apply a source's changes to a catalogue, and keep what was done by hand.

    A SOURCE is a file that `index` reads, or with --sql a database: sqlite:///staff.db, postgresql://USER@HOST/DB
    or mysql://USER@HOST/DB. All the changes are made or none, and the catalogue may be in use. The source and its
    flags are remembered, so a later run needs only --catalogue. A password is not: put it in PHONODEX_SQL_PASSWORD.
    """
    from phonodex import syncing

    origin = _origin(syncing.remembered_origin(catalogue), Origin(sources, reading, sql), forget_flags, catalogue)
    origin = origin if skip_bad is None else replace(origin, skip_bad=skip_bad)
    with (
        progress_bar("Comparing", "rows") as bar,
        Reporter(catalogue, rejects, bar, skip_bad=origin.skip_bad, dry_run=dry_run) as reporter,
    ):
        report = syncing.sync(
            catalogue,
            origin,
            dry_run=dry_run,
            allow_removal=allow_removal,
            listed=None if as_json else _LISTED,
            observer=reporter.observer(),
            **choices,
        )
    if as_json:
        _print_json(report, dry_run)
    else:
        _print(report, catalogue, dry_run)
    reporter.sum_up()
    if report.refusal:
        click.echo(f"phonodex: this sync would be refused: {report.refusal}", err=True)
        sys.exit(BAD_USAGE)


def _origin(last: Origin, given: Origin, forget_flags: bool, catalogue: Path) -> Origin:
    """Return what is given, filled in from the last run if that read the same kind of source."""
    if not given.sources and not last.sources:
        cause = f"{catalogue} remembers no source" if catalogue.exists() else f"there is no catalogue at {catalogue}"
        raise UsageError(f"{cause}. Name a file, or a database with --sql.")
    given = replace(given, sources=given.sources or last.sources)
    if forget_flags or given.kind() != last.kind():
        return given
    flags = {name: value for name, value in asdict(given.reading).items() if value not in (None, ())}
    return Origin(given.sources, replace(last.reading, **flags), given.sql or last.sql, last.skip_bad)


def _print(report: "SyncReport", catalogue: Path, dry_run: bool) -> None:
    for kind in ("added", "changed", "removed"):
        listed = [one for one in report.differences if one.kind == kind]
        for _, before, after in listed:
            print_difference(before, after, report.settings)
        if more := getattr(report, kind) - len(listed):
            click.echo(f"  and {more:,} more {kind}; --json lists all")
    counts = ", ".join(f"{getattr(report, name):,} {name}" for name in _COUNTS[:4])
    click.echo(f"{catalogue}: {counts}" + ". This was a dry run, so nothing was changed." * dry_run)
    if report.kept:
        click.echo(f"Entries that keep work done by hand: {report.kept:,}")
    if report.overruled:
        click.echo(f"Entries whose work by hand gives way to the source: {report.overruled:,}")


def _print_json(report: "SyncReport", dry_run: bool) -> None:
    differences = [
        {"change": one.kind, "id": one.id, "text": entry.text, "parts": changed_parts(*one[1:], report.settings)}
        for one in report.differences
        if (entry := one.after or one.before)
    ]
    counts = {name: getattr(report, name) for name in _COUNTS}
    print_json({**counts, "dry_run": dry_run, "refusal": report.refusal, "differences": differences})
