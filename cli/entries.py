"""Commands on entries: add, remove, get, export, info, pronounce."""

import math
import sys
from dataclasses import asdict
from typing import TYPE_CHECKING

import click

from phonodex.cli.reading import read_entries, reading_flags
from phonodex.cli.shared import SOME_FAILED, Target, flags, json_flag, pairs, print_json, progress_bar, target_flags
from phonodex.errors import UsageError
from phonodex.lexicon.entry import Entry, Pronunciation
from phonodex.lexicon.files import EXPORT_FORMATS, ReadOptions, entry_to_json, write_entries

if TYPE_CHECKING:
    from collections.abc import Iterator

_id_flags = flags(
    click.argument("ids", metavar="[ID]...", nargs=-1),
    click.option("--id", "more_ids", metavar="ID", multiple=True, help="The same as giving ID."),
)


@click.command()
@click.argument("sources", metavar="[SOURCE]...", nargs=-1)
@target_flags
@click.option("--text", help="The entry as it is written.")
@click.option("--id", help="By default, the text.")
@click.option("--alias", "aliases", metavar="TEXT", multiple=True, help="Another name for it.")
@click.option("--pronunciation", "pronunciations", metavar="PHONES", multiple=True, help='ARPAbet, as "L IY D Z".')
@click.option("--weight", type=float, help="Its relative frequency; by default 1.")
@click.option("--field", "fields", metavar="NAME=VALUE", multiple=True, help="Returned with it, and usable in --where.")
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
    reading: ReadOptions,
) -> None:
    """Add one entry, or the entries of files. Any with the same id is replaced."""
    if sources and text is None and not (id or aliases or pronunciations or fields or weight is not None):
        entries = list(read_entries(sources, reading))
    elif text is not None and not sources:
        details = dict(pairs("--field", fields))
        weight = 1 if weight is None else weight
        entries = [Entry(text, id=id, aliases=aliases, pronunciations=pronunciations, weight=weight, fields=details)]
    else:
        raise UsageError("give either --text, with the flags that describe that entry, or files of entries")
    with target.open() as catalogue:
        click.echo(f"Stored: {catalogue.upsert(entries):,}")


@click.command()
@_id_flags
@target_flags
def remove(target: Target, ids: tuple[str, ...], more_ids: tuple[str, ...]) -> None:
    """Remove entries by id."""
    wanted = _given(ids + more_ids)
    with target.open() as catalogue:
        missing = [id for id in wanted if catalogue.get(id) is None]
        click.echo(f"Removed: {catalogue.delete(wanted):,}")
    _report_missing(missing)


@click.command()
@_id_flags
@target_flags
def get(target: Target, ids: tuple[str, ...], more_ids: tuple[str, ...]) -> None:
    """Print entries by id, as JSON Lines."""
    with target.open(builtin=True) as catalogue:
        found = {id: catalogue.get(id) for id in _given(ids + more_ids)}
    for entry in filter(None, found.values()):
        print_json(entry_to_json(entry))
    _report_missing([id for id, entry in found.items() if entry is None])


def _given(ids: tuple[str, ...]) -> tuple[str, ...]:
    if not ids:
        raise UsageError("give at least one id")
    return ids


def _report_missing(ids: list[str]) -> None:
    for id in ids:
        click.echo(f'phonodex: no entry has the id "{id}"', err=True)
    if ids:
        sys.exit(SOME_FAILED)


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
            write_entries(counted(), sys.stdout, format, _pronunciations)


def _pronunciations(entry: Entry) -> list[Pronunciation]:
    from phonodex.index.catalogue import pronounced
    from phonodex.lexicon.phones import format_phones

    ways = pronounced([entry])[0].spoken
    return [Pronunciation(format_phones(way.phones), math.exp(ways[0].cost - way.cost)) for way in ways]


@click.command()
@target_flags
@json_flag
def info(target: Target, as_json: bool) -> None:
    """Show a catalogue's size and format."""
    with target.open(builtin=True) as catalogue:
        found = catalogue.info()
    if as_json:
        print_json(asdict(found))
        return
    click.echo(f"name            {found.name}")
    click.echo(f"entries         {found.entries:,}")
    click.echo(f"pronunciations  {found.pronunciations:,}")
    click.echo(f"size            {found.size_bytes / 1e6:,.1f} MB, of which postings {found.postings_bytes / 1e6:,.1f}")
    click.echo(f"format          {found.format}")


@click.command()
@click.argument("texts", metavar="TEXT...", nargs=-1, required=True)
@json_flag
def pronounce(texts: tuple[str, ...], as_json: bool) -> None:
    """Show how a text is read, and the phones by which it is found.

    If the way that people say it is missing, give the entry an alias or a pronunciation.
    """
    from phonodex.lexicon.phones import format_phones
    from phonodex.lexicon.pronounce import explain

    for text in texts:
        readings = [reading for reading in explain(text) if reading.kept]
        guessed = [[word for word, ways in reading.parts if ways[0].source == "guessed"] for reading in readings]
        said = [[format_phones(way.phones) for way in reading.kept] for reading in readings]
        rows = list(zip((reading.words for reading in readings), said, guessed, strict=True))
        if as_json:
            keys = ("words", "phones", "guessed")
            print_json({"text": text, "readings": [dict(zip(keys, row, strict=True)) for row in rows]})
            continue
        click.echo(text)
        for words, ways, unknown in rows:
            click.echo(f"  {words}" + (f"  (guessed from the spelling: {', '.join(unknown)})" if unknown else ""))
            click.echo("".join(f"    {phones}\n" for phones in ways), nl=False)


COMMANDS = (add, remove, get, export, info, pronounce)
