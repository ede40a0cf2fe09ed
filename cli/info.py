"""`phonodex info`: a catalogue's size and format."""

from dataclasses import asdict

import click

from phonodex.cli.shared.flags import Target, json_flag, print_json, target_flags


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
    if found.search_fields:
        click.echo(f"search fields   {', '.join(found.search_fields)}")
    if found.migration:
        click.echo(found.migration)
