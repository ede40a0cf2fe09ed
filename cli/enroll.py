"""`phonodex enroll`: learn how an entry is said."""

import sys
from pathlib import Path
from typing import NoReturn

import click

from phonodex.cli.shared.flags import (
    SOME_FAILED,
    Target,
    filters,
    json_flag,
    model_flag,
    pairs,
    print_json,
    target_flags,
)
from phonodex.cli.shared.tables import print_table
from phonodex.errors import AudioError
from phonodex.features.enrolment.options import MAX_TAKES, METHODS, Enrolment, EnrolmentOptions

_SHOWN = 3  # pronunciations; --json has them all


@click.command()
@click.argument("audio", metavar="AUDIO...", nargs=-1, required=True)
@target_flags
@click.option("--id", help="By default, the text. An entry that has it keeps all that it had.")
@click.option("--text", help="A new entry as it is written. It need not be pronounceable.")
@click.option(
    "--weight",
    type=float,
    help="A new entry's relative frequency; by default a thousandth of the heaviest, at least 1.",
)
@click.option("--field", "fields", metavar="NAME=VALUE", multiple=True, help="For a new entry.")
@click.option(
    "--method",
    type=click.Choice(METHODS),
    default=EnrolmentOptions.method,
    show_default=True,
    help="Learn from the takes that agree, or from all by forced alignment.",
)
@click.option(
    "--ask-up-to",
    metavar="N",
    type=click.IntRange(0, MAX_TAKES),
    default=0,
    help="With fewer than N takes, and no two that agree, store nothing and ask for another.",
)
@click.option(
    "--where", metavar="NAME=VALUE", multiple=True, help="Look for rivals only among entries with this field."
)
@json_flag
@model_flag
def enroll(
    audio: tuple[str, ...],
    target: Target,
    id: str | None,
    text: str | None,
    weight: float | None,
    fields: tuple[str, ...],
    method: str,
    ask_up_to: int,
    where: tuple[str, ...],
    as_json: bool,
    model: Path | None,
) -> None:
    """Learn a new entry, or a new pronunciation of an old one, by voice.

    Each AUDIO is one take: a file in which the name is said once. Three are enough. A folder or a .tsv manifest
    stands for its files.
    """
    from phonodex.batch import expand

    details = dict(pairs("--field", fields))
    options = EnrolmentOptions(method=method, ask_up_to=ask_up_to, where=filters(where), weight=weight, fields=details)
    files = expand(audio)
    with target.open(model) as catalogue:
        try:
            enrolment = catalogue.enroll([Path(file) for file in files], options, id=id, text=text)
        except AudioError as error:
            _fail(files, str(error), as_json)
    if as_json:
        print_json({"files": files} | enrolment.to_json())
    else:
        _print_enrolment(files, enrolment)
    for warning in enrolment.warnings:
        click.echo(f"phonodex: warning: {warning}", err=True)


def _fail(files: list[str], message: str, as_json: bool) -> NoReturn:
    place, _, cause = message.partition(": ")
    named = {f"take {number}": file for number, file in enumerate(files, 1)}
    click.echo(f"phonodex: {named[place]}: {cause}" if place in named else f"phonodex: {message}", err=True)
    if as_json:
        print_json({"files": files, "status": "error", "error": message})
    sys.exit(SOME_FAILED)


def _print_enrolment(files: list[str], enrolment: Enrolment) -> None:
    if enrolment.status == "another_take":
        click.echo("Another take, please. Nothing was stored: run this again with one more file.")
    else:
        what = "a new entry" if enrolment.created else "new pronunciations of"
        click.echo(f"Stored {what} {enrolment.text!r}, id {enrolment.id!r}")
    rows = [
        (number, file, take.phones, "yes" if take.used else "no")
        for number, (file, take) in enumerate(zip(files, enrolment.takes, strict=True), 1)
    ]
    print_table(("take", "file", "heard", "used"), rows)
    if learnt := enrolment.pronunciations:
        more = f", and {len(learnt) - _SHOWN} more" if len(learnt) > _SHOWN else ""
        click.echo(f"  Learnt: {', '.join(one.phones for one in learnt[:_SHOWN])}{more}")
