"""`phonodex check`: check that a catalogue is sound."""

from pathlib import Path

import click

from phonodex.cli.shared.flags import folder_flag, progress_bar


@click.command()
@folder_flag
def check(catalogue: Path) -> None:
    """Read a whole catalogue and check that it is sound."""
    from phonodex.index.store.catalogue import Catalogue
    from phonodex.index.store.check import check

    with Catalogue(catalogue).snapshot() as snapshot:
        entries = snapshot.totals.entries
        with progress_bar("Checking", "entries", entries) as bar:
            check(snapshot, bar.update)
    click.echo(f"{catalogue}: ok, {entries:,} entries")
