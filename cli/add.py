"""`phonodex add`: store entries in a catalogue."""

from collections.abc import Iterable

import click

from phonodex.cli.shared.amending import amend
from phonodex.cli.shared.flags import Target, pairs, target_flags
from phonodex.cli.shared.reading import reading_flags
from phonodex.errors import UsageError
from phonodex.formats.options import ReadOptions
from phonodex.formats.origin import is_database
from phonodex.formats.rows import shown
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
@click.option("--replace", is_flag=True, help="With --alias, replace the entry instead of adding to it.")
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
    replace: bool,
    reading: ReadOptions,
) -> None:
    """Add one entry, or the entries of files.

    One with the same id is replaced, and keeps its enrolments. With --alias, it is added to instead, and keeps all
    that the flags do not change.
    """
    from phonodex.formats.catalogues.entries import checked_entries
    from phonodex.index.store.amendments import Amendment

    details, wanted = dict(pairs("--field", fields)), id or text
    unclear = UsageError("give either --text, with the flags that describe that entry, or files of entries")
    described = text is not None or id or aliases or pronunciations or fields or weight is not None
    if bool(sources) == bool(described) or not (sources or text is not None or (id and aliases)):
        raise unclear
    if any(map(is_database, sources)):
        raise UsageError("`add` reads only files of entries. For a database, use `phonodex sync`.")
    with target.open() as catalogue:
        old = catalogue.get(wanted) if wanted else None
        if old and aliases and not replace:
            learnt = [one.phones for one in old.pronunciations if one.enrolled and drop_enrolments]
            amendment = Amendment(
                text=text,
                weight=weight,
                add_aliases=aliases,
                add_pronunciations=pronunciations,
                remove_pronunciations=learnt,
                set_fields=details,
            )
            amend(target, catalogue, old.id, amendment)
            click.echo("Stored: 1")
            return
        with waiting("Adding"):
            if sources:
                entries = list(checked_entries(sources, reading, catalogue))
            elif text is None:
                raise unclear
            else:
                weight = 1 if weight is None else weight
                entries = [
                    Entry(text, id=id, aliases=aliases, pronunciations=pronunciations, weight=weight, fields=details)
                ]
            stored = catalogue.upsert(entries, drop_enrolments=drop_enrolments)
        if text and aliases and not id and not old:  # the alias may have been meant for one with another id
            twins = [one.id for one in catalogue.query(text).matches if one.text == text and one.id != text]
            if twins:
                way_out = "To give that one the alias, remove the new entry and use `phonodex edit`."
                click.echo(f"This is a new entry, and the id {shown(twins[0])} has the same text. {way_out}", err=True)
    click.echo(f"Stored: {stored:,}")
    if old and (lost := ", ".join(_lost(old, entries[0]))):
        click.echo(f"The entry that was replaced had more: {lost}. `phonodex edit` changes only one thing.", err=True)


def _lost(old: Entry, new: Entry) -> Iterable[str]:
    yield from (f"the field {shown(name)}" for name in old.fields if name not in new.fields)
    yield from (f"the alias {shown(alias)}" for alias in old.aliases if alias not in new.aliases)
    own = (one for one in old.pronunciations if not one.enrolled and one not in new.pronunciations)
    yield from (f"the pronunciation {shown(one.phones)}" for one in own)
