"""`phonodex model`: list the models, or fetch one."""

from pathlib import Path

import click

from phonodex.cli.shared.flags import json_flag, print_json
from phonodex.errors import UsageError


@click.command()
@click.argument("name", required=False)
@click.option("--into", metavar="DIR", type=click.Path(path_type=Path), help="Also copy its files here, for --model.")
@json_flag
def model(name: str | None, into: Path | None, as_json: bool) -> None:
    """List the models that are at hand, or fetch the one that is named.

    A model is otherwise downloaded when it is first needed. With --into and no NAME, the default is fetched.
    """
    from phonodex.phonetic_pass.models import choice

    if name is not None and name not in choice.FAMILIES:
        raise UsageError(f"no model is called {name}. There are {' and '.join(choice.FAMILIES)}.")
    if name or into:
        family = choice.FAMILIES[name or choice.DEFAULT.name]
        folders = {family: choice.fetch(family, into)}
    else:
        folders = {one: folder for one in choice.FAMILIES.values() if (folder := one.source.at_hand())}
    default = choice.STAND_IN if choice.stands_in() and choice.DEFAULT not in folders else choice.DEFAULT
    for one in folders if name or into else choice.FAMILIES.values():
        folder, source = folders.get(one), one.source
        if as_json:
            print_json({"name": one.name, "default": one is default, "folder": folder and str(folder)})
        else:
            where = f"in {folder}" if folder else f"not at hand: {source.megabytes} MB from {source.repository}"
            click.echo(f"{one.name + ' (default)' * (one is default):26}{where}")
