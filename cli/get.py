"""`phonodex get`: print entries by id."""

import click

from phonodex.cli.shared.flags import Target, print_json, target_flags
from phonodex.cli.shared.ids import given_ids, id_flags, report_missing
from phonodex.formats.catalogues.json_form import entry_to_json


@click.command()
@id_flags
@target_flags
def get(target: Target, ids: tuple[str, ...], more_ids: tuple[str, ...]) -> None:
    """Print entries by id, as JSON Lines."""
    with target.open(builtin=True) as catalogue:
        found = {id: catalogue.get(id) for id in given_ids(ids + more_ids)}
    for entry in filter(None, found.values()):
        print_json(entry_to_json(entry))
    report_missing([id for id, entry in found.items() if entry is None])
