"""`phonodex spell`: hear letters."""

from pathlib import Path

import click

from phonodex.cli.shared.batches import print_outcomes, threads_flag, usual_threads
from phonodex.cli.shared.flags import Target, json_flag, model_flag, pairs, target_flags
from phonodex.cli.shared.searching import search_flags
from phonodex.cli.shared.tables import print_result
from phonodex.errors import UsageError
from phonodex.features.spelling.options import SpellOptions, SpellResult
from phonodex.search.options import Options


@click.command()
@click.argument("audio", metavar="AUDIO...", nargs=-1, required=True)
@click.option("--said", metavar="AUDIO", type=click.Path(path_type=Path), help="A recording of the name itself.")
@click.option("--keypad", metavar="KEYS", default="", help='The telephone key of each letter, as 56925 for "kowal".')
@click.option("--letters-only", is_flag=True, help="Give spellings, and look nothing up in the catalogue.")
@click.option("--add", is_flag=True, help="Store the name in the catalogue, if it is a match.")
@click.option("--id", help="For the added entry; by default its text.")
@click.option("--field", "fields", metavar="NAME=VALUE", multiple=True, help="For the added entry.")
@target_flags
@json_flag
@search_flags
@threads_flag
@model_flag
def spell(
    audio: tuple[str, ...],
    said: Path | None,
    keypad: str,
    letters_only: bool,
    add: bool,
    id: str | None,
    fields: tuple[str, ...],
    target: Target,
    as_json: bool,
    options: Options,
    threads: int | None,
    model: Path | None,
) -> None:
    """Write down a spelt name, or find it in a catalogue.

    Each recording holds letters ("k o w", "double l", "kilo", "b as in boy"), perhaps after the name itself. With a
    catalogue, its first letters are enough. AUDIO is a file, a folder of them, or a .tsv manifest.
    """
    from phonodex import batch
    from phonodex.search.batches import each

    settings = SpellOptions(
        keypad=keypad, lookup=not letters_only, add=add, id=id, fields=dict(pairs("--field", fields))
    )
    files = batch.expand(audio)
    if files[1:] and id is not None:
        raise UsageError(f"--id names one entry, but there are {len(files)} recordings; give one")

    def show(file: str, result: SpellResult) -> None:
        print_result(file, result)
        if result.spelling:
            click.echo(f"  Spelt: {result.spelling} [{result.pronunciation}]")
        if result.added is not None:
            click.echo(f"  Stored with the id {result.added}")

    with target.open(model, builtin=not add) as recognizer:

        def work(file: Path) -> SpellResult:
            result = recognizer.spell(file, options, settings, said=said)
            if add and result.added is None:
                way_out = "Spell it again, say the name too, give --keypad, or lower --threshold."
                click.echo(f"phonodex: {file}: nothing was added, as no spelling is sure. {way_out}", err=True)
            return result

        outcomes = each(work, files, threads or usual_threads(files, target))
        print_outcomes(files, outcomes, as_json, show, {"matches": []})
