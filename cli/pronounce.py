"""`phonodex pronounce`: how a text is read."""

from typing import TYPE_CHECKING

import click

from phonodex.cli.shared.flags import json_flag, print_json

if TYPE_CHECKING:
    pass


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
