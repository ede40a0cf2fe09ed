"""`phonodex export`: print every entry."""

import math
import sys
from functools import partial
from typing import TYPE_CHECKING

import click

from phonodex.cli.shared.flags import (
    Target,
    progress_bar,
    target_flags,
)
from phonodex.formats.export import write_entries
from phonodex.formats.options import EXPORT_FORMATS
from phonodex.lexicon.entry import Entry, Pronunciation

if TYPE_CHECKING:
    from collections.abc import Iterator


@click.command()
@target_flags
@click.option("--format", type=click.Choice(EXPORT_FORMATS), default="jsonl", show_default=True)
def export(target: Target, format: str) -> None:
    """Print every entry, in the order of their ids. JSON Lines keeps everything, and `index` reads it back."""
    with target.open(builtin=True) as catalogue:
        bar = progress_bar("Exporting", "entries", catalogue.info().entries, hidden=sys.stdout.isatty())

        def counted() -> "Iterator[Entry]":
            for entry in catalogue.entries():
                bar.update()
                yield entry

        with bar:
            write_entries(counted(), sys.stdout, format, partial(_pronunciations, catalogue.info().language))


def _pronunciations(language: str, entry: Entry) -> list[Pronunciation]:
    from phonodex.index.store.catalogue import pronounced
    from phonodex.lexicon.phones import format_phones

    ways = pronounced([entry], language=language)[0].spoken
    return [Pronunciation(format_phones(way.phones), math.exp(ways[0].cost - way.cost)) for way in ways]
