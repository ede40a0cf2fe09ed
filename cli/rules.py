"""`phonodex rules`: learn and show phonological rules."""

import sys
from pathlib import Path

import click

from phonodex.cli.shared.flags import SOME_FAILED, Target, model_flag, progress_bar, target_flags
from phonodex.formats.rules import Rules


@click.group()
def rules() -> None:
    """Learn or show phonological rules, for use with --rules."""


@rules.command()
@click.argument("manifest", type=click.Path(path_type=Path))
@click.option("--part", help='Only the rows with this value in the column "part".')
@target_flags
@model_flag
def learn(manifest: Path, part: str | None, target: Target, model: Path | None) -> None:
    """Print a rule file for the accent and the line of your recordings.

    MANIFEST is a TSV, CSV or workbook with the columns "file" and "text", and "id" to name the right entries by id.
    Check on other recordings that the rules help: phonodex evaluate OTHERS --rules FILE.
    """
    from phonodex.features.rule_learning import learning

    recordings, failed = learning.spoken_recordings(manifest, part), False

    def done(problem: str | None) -> None:
        nonlocal failed
        bar.update()
        if problem:
            failed = True
            bar.clear()
            click.echo(f"phonodex: {problem}", err=True)

    with target.open(model, builtin=True) as recognizer, progress_bar("Listening", "files", len(recordings)) as bar:
        learnt = learning.learn(recognizer, recordings, done)
    click.echo(learnt.text, nl=False)
    if failed:
        sys.exit(SOME_FAILED)


@rules.command()
@click.argument("source", metavar="FILE|NAME")
def show(source: str) -> None:
    """Check a rule file and print it, or print a shipped set to start from: non-rhotic."""
    click.echo(Rules.load(source).text, nl=False)
