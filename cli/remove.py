"""`phonodex remove`: remove entries by id."""

from typing import TYPE_CHECKING

import click

from phonodex.cli.shared.flags import Target, target_flags
from phonodex.cli.shared.ids import given_ids, id_flags, report_missing

if TYPE_CHECKING:
    pass


@click.command()
@id_flags
@target_flags
def remove(target: Target, ids: tuple[str, ...], more_ids: tuple[str, ...]) -> None:
    """Remove entries by id."""
    wanted = given_ids(ids + more_ids)
    with target.open() as catalogue:
        missing = [id for id in wanted if catalogue.get(id) is None]
        click.echo(f"Removed: {catalogue.delete(wanted):,}")
    report_missing(missing)
