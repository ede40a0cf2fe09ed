"""The ids that a command is given."""

import sys

import click

from phonodex.cli.shared.flags import SOME_FAILED, flags
from phonodex.errors import UsageError

id_flags = flags(
    click.argument("ids", metavar="[ID]...", nargs=-1),
    click.option("--id", "more_ids", metavar="ID", multiple=True, help="The same as giving ID."),
)


def given_ids(ids: tuple[str, ...]) -> tuple[str, ...]:
    if not ids:
        raise UsageError("give at least one id")
    return ids


def report_missing(ids: list[str]) -> None:
    for id in ids:
        click.echo(f'phonodex: no entry has the id "{id}"', err=True)
    if ids:
        sys.exit(SOME_FAILED)
