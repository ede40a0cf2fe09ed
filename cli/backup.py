"""`phonodex backup`: copy a catalogue."""

from pathlib import Path

import click

from phonodex.cli.shared.flags import folder_flag
from phonodex.native.waiting import waiting


@click.command()
@click.argument("copy", type=click.Path(path_type=Path))
@folder_flag
def backup(copy: Path, catalogue: Path) -> None:
    """Copy a catalogue, even one in use, to the folder COPY.

    A catalogue at COPY is replaced in one step, so a server may be serving it.
    """
    from phonodex.index.store.catalogue import Catalogue

    with waiting("Copying"):
        Catalogue(catalogue).backup(copy)
    click.echo(f"{copy}: a copy of {catalogue}")
