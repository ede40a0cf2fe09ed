"""`phonodex understand`: the intent and slots of a sentence."""

from pathlib import Path

import click

from phonodex.cli.shared.batches import print_outcomes, threads_flag, usual_threads
from phonodex.cli.shared.flags import Target, json_flag, model_flag, target_flags
from phonodex.cli.shared.searching import search_flags
from phonodex.cli.shared.tables import print_ask, print_filled_columns
from phonodex.features.grammars.results import METHODS, Understanding
from phonodex.search.options import Options


@click.command()
@click.argument("audio", metavar="AUDIO...", nargs=-1, required=True)
@click.option(
    "--grammar",
    "grammars",
    metavar="FILE",
    multiple=True,
    required=True,
    help="Home Assistant sentences in YAML, or JSGF. Several files, or a folder of them, make one grammar.",
)
@target_flags
@json_flag
@search_flags
@click.option(
    "--method",
    type=click.Choice(METHODS),
    default=METHODS[0],
    show_default=True,
    help="Decode under the whole grammar, or under its word pairs and then the nearest templates.",
)
@threads_flag
@model_flag
def understand(
    audio: tuple[str, ...],
    grammars: tuple[str, ...],
    target: Target,
    as_json: bool,
    options: Options,
    method: str,
    threads: int | None,
    model: Path | None,
) -> None:
    """Find the intent and slots of the sentence in each recording.

    AUDIO is a file, a folder of them, or a .tsv manifest with a column "file". Only a grammar with a catalogue slot
    uses a catalogue.
    """
    from phonodex import batch
    from phonodex.features.grammars.grammar import Grammar
    from phonodex.search.batches import each

    grammar, files = Grammar.load(*grammars), batch.expand(audio)
    if target.catalogue is None and target.server is None:
        grammar.require_own_lists()
    with target.open(model, builtin=True) as recognizer:
        outcomes = each(
            lambda path: recognizer.understand(path, grammar, options, method=method),
            files,
            threads or usual_threads(files, target),
        )
        print_outcomes(files, outcomes, as_json, _print_understanding, {"intent": None, "slots": {}})


def _print_understanding(file: str, found: Understanding) -> None:
    verdict = found.intent or ("no speech" if found.status == "no_input" else "no match")
    text = f"{found.text!r}, {found.confidence:.2f}, " if found.text else ""
    nearest = "nearest: " if text and not found.intent else ""
    click.echo(f"{click.style(file, bold=True)}: {verdict} ({nearest}{text}{found.timing_ms.total:.0f} ms)")
    rows = [
        (name, f"{slot.confidence:.2f}", slot.text, slot.id, " ".join(f"{k}={v}" for k, v in slot.fields.items()))
        for name, slot in found.slots.items()
    ]
    if rows:
        print_filled_columns(("slot", "confidence", "text", "id", "fields"), rows)
    print_ask(found.ask)
