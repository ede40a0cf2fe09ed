"""`phonodex lessons`: list or undo what was learnt from callers."""

import click

from phonodex.cli.shared.flags import Target, json_flag, print_json, target_flags
from phonodex.cli.shared.tables import print_filled_columns
from phonodex.errors import UsageError


@click.command()
@target_flags
@click.option("--id", help="Only the lessons of this entry.")
@click.option("--undo", metavar="LESSON", help="Remove this lesson, with its calls and its pronunciations.")
@json_flag
def lessons(target: Target, id: str | None, undo: str | None, as_json: bool) -> None:
    """List what was learnt from confirmed calls, newest first, or undo a lesson."""
    if id is not None and undo is not None:
        raise UsageError("--undo names one lesson, so leave --id out")
    with target.open() as catalogue:
        found = catalogue.lessons(id) if undo is None else [catalogue.undo_lesson(undo)]
    if as_json:
        for one in found:
            print_json(one.to_json())
    elif undo is not None:
        click.echo(f"Undid the lesson {found[0].lesson} for {found[0].text!r}")
    elif found:
        rows = [
            (one.lesson, one.status, one.calls, one.text, one.id, one.phones, one.updated, one.reason) for one in found
        ]
        print_filled_columns(("lesson", "status", "calls", "text", "id", "phones", "updated", "reason"), rows)
    else:
        click.echo("There are no lessons. `phonodex confirm` makes them.")
