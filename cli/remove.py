"""`phonodex remove`: remove entries by id."""

import click

from phonodex.cli.shared.flags import Target, target_flags
from phonodex.cli.shared.ids import given_ids, id_flags, report_missing
from phonodex.native.waiting import waiting


@click.command()
@id_flags
@target_flags
def remove(target: Target, ids: tuple[str, ...], more_ids: tuple[str, ...]) -> None:
    """Remove entries by id."""
    wanted = given_ids(ids + more_ids)
    with target.open() as catalogue, waiting("Removing"):
        missing = [id for id in wanted if catalogue.get(id) is None]
        removed = catalogue.delete(wanted)
    click.echo(f"Removed: {removed:,}")
    report_missing(missing)
