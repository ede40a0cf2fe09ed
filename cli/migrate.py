"""`phonodex migrate`: bring a stored catalogue up to this release."""

from pathlib import Path
from typing import Any

import click

from phonodex.cli.shared.flags import folder_flag, progress_bar
from phonodex.cli.shared.settings import settings_flags


@click.command()
@folder_flag
@settings_flags
def migrate(catalogue: Path, choices: dict[str, Any]) -> None:
    """Give a catalogue this release's format and pronunciations, without its source file.

    It keeps all that it holds and whatever is written meanwhile, and may be in use. If this is stopped, the
    catalogue is as it was, and running it again resumes. Settings that are given replace those that it has.
    """
    from phonodex.index.building.build import Observer, Problem, build

    def unsayable(problem: Problem) -> None:
        click.echo(f"{problem.place} keeps its old pronunciations: {problem.reason}", err=True)

    with progress_bar("Migrating", "entries") as bar:
        totals = build(None, catalogue, Observer(unsayable, progress=bar.update), **choices)
    click.echo(f"{catalogue}: {totals.entries:,} entries, {totals.pronunciations:,} pronunciations")
