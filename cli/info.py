"""`phonodex info`: a catalogue's size and format."""

from dataclasses import asdict

import click

from phonodex.cli.shared.flags import Target, json_flag, print_json, target_flags


@click.command()
@target_flags
@json_flag
def info(target: Target, as_json: bool) -> None:
    """Show a catalogue's size, format and settings."""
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
    click.echo(f"language        {found.language}")
    kinds = found.field_kinds
    for name, values in {
        "search fields": [f"{name}:{kinds[name]}" if name in kinds else name for name in found.search_fields],
        "kind of text": [kinds["text"]] if "text" in kinds else [],
        "private fields": found.private_fields,
        "carriers": found.carriers,
    }.items():
        if values:
            click.echo(f"{name:<16}{', '.join(values)}")
    if found.migration and (target.catalogue or target.server):  # the built-in one needs nothing of a later format
        click.echo(found.migration)
