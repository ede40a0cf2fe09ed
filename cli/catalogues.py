"""`phonodex catalogues`: the catalogues of a data folder or a server."""

import contextlib
import functools
from dataclasses import fields
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from phonodex.cli.shared.flags import Command, Target, json_flag, print_json, server_flags
from phonodex.cli.shared.settings import settings_flags
from phonodex.errors import UsageError

if TYPE_CHECKING:
    from phonodex import Client, DataFolder
from phonodex.cli.serve import _path


@click.group()
def catalogues() -> None:
    """Create, list and drop the catalogues of a data folder or a server."""


def _place_flags(command: Command) -> Command:
    """Give the command a `place`, which is open while it runs."""

    @click.option("--data", metavar="DIR", type=_path, help="A folder of catalogues.")
    @server_flags
    @functools.wraps(command)
    def with_place(data: Path | None, **given: Any) -> None:
        target = Target(None, **{field.name: given.pop(field.name) for field in fields(Target)[1:]})
        if (data is None) == (target.server is None):
            raise UsageError("give either --data DIR or --server HOST:PORT")
        from phonodex.server.data_folder import DataFolder

        with target.connect() if data is None else contextlib.nullcontext(DataFolder(data)) as place:
            command(place=place, **given)

    return with_place


@catalogues.command("list")
@_place_flags
@json_flag
def list_(place: "DataFolder | Client", as_json: bool) -> None:
    """Print their names."""
    for name in place.list_catalogues():
        if as_json:
            print_json({"name": name})
        else:
            click.echo(name)


@catalogues.command()
@click.argument("name")
@_place_flags
@settings_flags
def create(place: "DataFolder | Client", name: str, choices: dict[str, Any]) -> None:
    """Make an empty catalogue."""
    place.create_catalogue(name, **choices)
    click.echo(f"Created: {name}")


@catalogues.command()
@click.argument("name")
@_place_flags
def drop(place: "DataFolder | Client", name: str) -> None:
    """Remove a catalogue and all its entries, for good."""
    place.drop_catalogue(name)
    click.echo(f"Dropped: {name}")
