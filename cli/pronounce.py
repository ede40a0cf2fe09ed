"""`phonodex pronounce`: how a text is read."""

import math

import click

from phonodex.cli.shared.flags import json_flag, print_json


@click.command()
@click.argument("texts", metavar="TEXT...", nargs=-1, required=True)
@click.option("--language", metavar="CODE", default="en", show_default=True, help="As in `index`.")
@json_flag
def pronounce(texts: tuple[str, ...], language: str, as_json: bool) -> None:
    """Show how a text is read, and the phones by which it is found, each with its probability.

    If the way that people say it is missing, give the entry an alias or a pronunciation.
    """
    from phonodex.lexicon.phones import format_phones
    from phonodex.lexicon.pronounce import explain

    for text in texts:
        readings = [reading for reading in explain(text, language) if reading.kept]
        guessed = [[word for word, ways in reading.parts if ways[0].source == "guessed"] for reading in readings]
        said = [[format_phones(way.phones) for way in reading.kept] for reading in readings]
        total = sum(math.exp(-way.cost) for reading in readings for way in reading.kept)
        chances = [[round(math.exp(-way.cost) / total, 3) for way in reading.kept] for reading in readings]
        rows = list(zip((reading.words for reading in readings), said, guessed, chances, strict=True))
        if as_json:
            keys = ("words", "phones", "guessed", "probabilities")
            print_json({"text": text, "readings": [dict(zip(keys, row, strict=True)) for row in rows]})
            continue
        click.echo(text)
        for words, ways, unknown, shares in rows:
            click.echo(f"  {words}" + (f"  (guessed from the spelling: {', '.join(unknown)})" if unknown else ""))
            for phones, share in zip(ways, shares, strict=True):
                click.echo(f"    {phones}  ({share:.0%})")
