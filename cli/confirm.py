"""`phonodex confirm`: learn from a call whose caller has said who was meant."""

import click

from phonodex.cli.shared.flags import Target, json_flag, print_json, target_flags


@click.command()
@click.argument("state")
@click.argument("id")
@target_flags
@json_flag
def confirm(state: str, id: str, target: Target, as_json: bool) -> None:
    """Learn how an entry is said from a call that meant it.

    STATE is the state of the call's last result, which `recognize --state` prints, and ID is the entry. No audio is
    kept, and nothing changes until separate calls agree.
    """
    with target.open() as catalogue:
        outcome = catalogue.confirm(state, id)
    if as_json:
        print_json(outcome.to_json())
        return
    click.echo(outcome.message)
    if lesson := outcome.lesson:
        click.echo(f"  Lesson {lesson.lesson} for {lesson.text!r}: {lesson.phones} (calls: {lesson.calls})")
