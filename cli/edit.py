"""`phonodex edit`: change some parts of an entry."""

from pathlib import Path

import click

from phonodex.cli.shared.amending import amend
from phonodex.cli.shared.differences import print_difference
from phonodex.cli.shared.flags import Target, pairs, target_flags
from phonodex.errors import UsageError


@click.command()
@click.argument("id")
@target_flags
@click.option("--add-alias", "add_aliases", metavar="TEXT", multiple=True, help="Another name for it.")
@click.option("--remove-alias", "remove_aliases", metavar="TEXT", multiple=True)
@click.option("--set", "set_fields", metavar="FIELD=VALUE", multiple=True, help="Give a field a value.")
@click.option("--unset", "remove_fields", metavar="FIELD", multiple=True, help="Remove a field.")
@click.option("--text", help="The entry as it is written. Its id stays.")
@click.option("--weight", type=float, help="Its relative frequency.")
@click.option(
    "--add-pronunciation",
    "add_pronunciations",
    metavar="PHONES",
    multiple=True,
    help="ARPAbet. An entry's own pronunciations replace those guessed from its text.",
)
@click.option("--remove-pronunciation", "remove_pronunciations", metavar="PHONES", multiple=True)
@click.option("--revert", is_flag=True, help="Undo all edits, or a removal, and go back to the source's last row.")
def edit(
    target: Target,
    id: str,
    add_aliases: tuple[str, ...],
    remove_aliases: tuple[str, ...],
    set_fields: tuple[str, ...],
    remove_fields: tuple[str, ...],
    text: str | None,
    weight: float | None,
    add_pronunciations: tuple[str, ...],
    remove_pronunciations: tuple[str, ...],
    revert: bool,
) -> None:
    """Change what the flags name in one entry, and leave the rest. `sync` keeps such changes."""
    from phonodex.features.feedback.review import review
    from phonodex.index.store.amendments import Amendment
    from phonodex.index.store.catalogue import Catalogue
    from phonodex.index.store.settings import Settings

    fields = dict(pairs("--set", set_fields))
    for name, flag in {"text": "--text", "weight": "--weight", "aliases": "--add-alias", "id": "`add`"}.items():
        if name in fields:
            raise UsageError(f'"{name}" is not a field. Use {flag}, or --set fields.{name}=VALUE for a field so named.')
    amendment = Amendment(
        text=text,
        weight=weight,
        add_aliases=add_aliases,
        remove_aliases=remove_aliases,
        add_pronunciations=add_pronunciations,
        remove_pronunciations=remove_pronunciations,
        set_fields={name.removeprefix("fields."): value for name, value in fields.items()},
        remove_fields=remove_fields,
    )
    if revert == (amendment != Amendment()):
        raise UsageError("give either what to change, such as --add-alias TEXT or --set FIELD=VALUE, or --revert")
    if revert and target.server:
        raise UsageError("--revert works on the catalogue's folder. Give --catalogue DIR on the server's machine.")
    with target.open() as opened:
        before = opened.get(id)
        after = Catalogue(Path(target.catalogue or "")).revert(id) if revert else amend(target, opened, id, amendment)
        if revert:
            review(Catalogue(Path(target.catalogue or "")), [id])
        if after == before:
            click.echo("The entry was already so.")
        else:
            print_difference(before, after, Settings(private_fields=opened.info().private_fields))
