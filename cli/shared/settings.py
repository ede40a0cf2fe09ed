"""The flags of the commands that make a catalogue. A setting whose flag is left out stays as it is."""

import functools
from typing import Any

import click

from phonodex.cli.shared.flags import Command, flags

_FLAGS = flags(
    click.option(
        "--search-field",
        "search_fields",
        metavar="FIELD[:KIND]",
        multiple=True,
        help='A field whose value a caller may add to a name, as in "Ida Marsh in Radiology". "" for none.',
    ),
    click.option(
        "--private",
        "private_fields",
        metavar="FIELD",
        multiple=True,
        help='A field whose values are never offered as choices, returned before a match, or logged. "" for none.',
    ),
    click.option("--date-order", type=click.Choice(["dmy", "mdy"]), help="How the entries write 03/04/1980."),
    click.option("--language", metavar="CODE", help="The language in which entries are said. At first, en."),
    click.option(
        "--carrier",
        "carriers",
        metavar="PHRASE",
        multiple=True,
        help='Words that your callers say around a name, such as "page doctor". "" for none.',
    ),
)


def settings_flags(command: Command) -> Command:
    """Give the command `choices`: the settings that were given, by the names of `build_catalogue`'s arguments."""

    @_FLAGS
    @functools.wraps(command)
    def with_choices(**given: Any) -> None:
        choices = {name: value for name in ("date_order", "language") if (value := given.pop(name)) is not None}
        for name in ("search_fields", "private_fields", "carriers"):
            if values := given.pop(name):
                choices[name] = tuple(filter(None, values))
        command(choices=choices, **given)

    return with_choices
