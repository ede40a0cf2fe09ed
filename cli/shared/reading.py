"""The flags that say how a catalogue file is read."""

import functools
from collections.abc import Iterator, Sequence
from dataclasses import fields
from typing import Any

import click

from phonodex.cli.shared.flags import Command, flags
from phonodex.formats.catalogues.entries import checked_entries
from phonodex.formats.catalogues.namesakes import Stored
from phonodex.formats.options import FORMATS, ReadOptions
from phonodex.lexicon.entry import Entry

_FLAGS = flags(
    click.option("--format", type=click.Choice(FORMATS), help="By default, detected."),
    click.option("--encoding", metavar="NAME", help="Such as utf-8 or cp1250. By default, detected."),
    click.option("--separator", metavar="CHARACTER", help='Between columns, such as ";" or "tab".'),
    click.option("--decimal", metavar="CHARACTER", help='The decimal mark of weights: "." or ",".'),
    click.option("--header/--no-header", default=None, help="Whether a row names the columns."),
    click.option("--sheet", metavar="NAME", help="The sheet of a workbook."),
    click.option("--text-column", "text_columns", metavar="COLUMN", multiple=True, help="Several are joined."),
    click.option("--id-column", metavar="COLUMN", help="A column is given by name, or by number from 1."),
    click.option("--weight-column", metavar="COLUMN", help="Relative frequencies."),
    click.option("--alias-column", "alias_columns", metavar="COLUMN", multiple=True, help="Further aliases."),
    click.option("--pronunciation-column", metavar="COLUMN", help="ARPAbet or IPA."),
)


def reading_flags(command: Command) -> Command:
    """Gives the command `reading`, a ReadOptions."""

    @_FLAGS
    @functools.wraps(command)
    def with_reading(**given: Any) -> None:
        flagged = [field.name for field in fields(ReadOptions) if field.name != "language"]  # that one is a setting
        command(reading=ReadOptions(**{name: given.pop(name) for name in flagged}), **given)

    return with_reading


def read_entries(sources: Sequence[str], reading: ReadOptions, catalogue: Stored | None = None) -> Iterator[Entry]:
    return checked_entries(sources, reading, catalogue)
