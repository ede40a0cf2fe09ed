"""`phonodex add`: store entries in a catalogue."""

import click

from phonodex.cli.shared.flags import Target, pairs, target_flags
from phonodex.cli.shared.reading import reading_flags
from phonodex.errors import UsageError
from phonodex.formats.options import ReadOptions
from phonodex.lexicon.entry import Entry
from phonodex.native.waiting import waiting


@click.command()
@click.argument("sources", metavar="[SOURCE]...", nargs=-1)
@target_flags
@click.option("--text", help="The entry as it is written.")
@click.option("--id", help="By default, the text.")
@click.option("--alias", "aliases", metavar="TEXT", multiple=True, help="Another name for it.")
@click.option("--pronunciation", "pronunciations", metavar="PHONES", multiple=True, help='ARPAbet, as "L IY D Z".')
@click.option("--weight", type=float, help="Its relative frequency; by default 1.")
@click.option("--field", "fields", metavar="NAME=VALUE", multiple=True, help="Returned with it, and usable in --where.")
@click.option("--drop-enrolments", is_flag=True, help="Forget what was enrolled by voice for these ids.")
@reading_flags
def add(
    target: Target,
    sources: tuple[str, ...],
    text: str | None,
    id: str | None,
    aliases: tuple[str, ...],
    pronunciations: tuple[str, ...],
    weight: float | None,
    fields: tuple[str, ...],
    drop_enrolments: bool,
    reading: ReadOptions,
) -> None:
    """Add one entry, or the entries of files. Any with the same id is replaced, and keeps its enrolments."""
    from phonodex.formats.catalogues.entries import checked_entries

    if sources and text is None and not (id or aliases or pronunciations or fields or weight is not None):
        entries = []
    elif text is not None and not sources:
        details = dict(pairs("--field", fields))
        weight = 1 if weight is None else weight
        entries = [Entry(text, id=id, aliases=aliases, pronunciations=pronunciations, weight=weight, fields=details)]
    else:
        raise UsageError("give either --text, with the flags that describe that entry, or files of entries")
    with target.open() as catalogue, waiting("Adding"):
        entries = entries or list(checked_entries(sources, reading, catalogue))
        stored = catalogue.upsert(entries, drop_enrolments=drop_enrolments)
    click.echo(f"Stored: {stored:,}")
