"""`phonodex evaluate`: measure recognition on the user's own recordings."""

import sys
from dataclasses import asdict, replace
from pathlib import Path
from typing import TYPE_CHECKING

import click

from phonodex.cli.shared.batches import threads_flag
from phonodex.cli.shared.flags import SOME_FAILED, Target, json_flag, model_flag, print_json, progress_bar, target_flags
from phonodex.cli.shared.searching import search_flags
from phonodex.cli.shared.tables import print_table
from phonodex.errors import AudioError
from phonodex.formats.rows import shown as shown_text
from phonodex.search.options import Options

if TYPE_CHECKING:
    from phonodex.features.evaluation.trials import Evaluation

_MOST_NAMED = 20


@click.command()
@click.argument("manifest", type=click.Path(path_type=Path))
@click.option("--part", help='Only the rows with this value in the column "part".')
@target_flags
@json_flag
@search_flags
@threads_flag
@model_flag
def evaluate(
    manifest: Path,
    part: str | None,
    target: Target,
    as_json: bool,
    options: Options,
    threads: int | None,
    model: Path | None,
) -> None:
    """Measure accuracy on your own recordings, and suggest a threshold.

    MANIFEST is a TSV, CSV or workbook with the columns "file" and "text", and "id" if answers are to be judged by id.
    Recordings of things that the catalogue lacks, or with an empty text, measure how well it says no.
    A threshold is suggested only with 30 recordings of entries and 10 of speech that the catalogue lacks.
    """
    from phonodex.features.evaluation import trials as evaluation
    from phonodex.formats.manifests import read_manifest
    from phonodex.index.workers import cores
    from phonodex.search.batches import on_threads

    recordings = read_manifest(manifest, part)
    options = replace(options, top=max(options.top, 5))
    trials = []
    with target.open(model, builtin=True) as recognizer, progress_bar("Evaluating", "files", len(recordings)) as bar:
        outcomes = on_threads(recognizer, [str(one.path) for one in recordings], options, threads or cores())
        for recording, outcome in zip(recordings, outcomes, strict=True):
            bar.update()
            if isinstance(outcome, AudioError):
                click.echo(f"phonodex: {recording.path}: {outcome}", err=True)
            else:
                trials.append(evaluation.judge(recognizer, recording, outcome, options))
    if trials and as_json:
        print_json(asdict(evaluation.evaluate(trials)))
    elif trials:
        _print_evaluation(evaluation.evaluate(trials))
    if len(trials) < len(recordings):
        sys.exit(SOME_FAILED)


def _print_evaluation(found: "Evaluation") -> None:
    shares = {
        "right first": found.top1,
        "right among five": found.top5,
        "accepted and right": found.accepted_right,
        "not in the catalogue, yet accepted": found.unlisted_accepted,
    }
    print_table(("", "% (95% interval)", "recordings"), [(k, v, v.of) for k, v in shares.items() if v], indent="")
    click.echo(f"\nCalibration error {found.calibration_error:.3f}. Median time {found.median_ms:.0f} ms.")
    if found.suggested_threshold is None:
        click.echo(f"\nNo threshold is suggested. {found.why_no_threshold}")
    else:
        click.echo(f"\nSuggested threshold: {found.suggested_threshold:.2f}")
    shown = [one for one in found.thresholds if one.threshold in (0.1, 0.3, 0.5, 0.7, 0.9, found.suggested_threshold)]
    rows = [(f"{one.threshold:.2f}", one.accepted_right, one.accepted_wrong, one.rejected_right) for one in shown]
    print_table(("threshold", "accepted, right", "accepted, wrong", "right, but rejected"), rows)
    if lacking := found.not_in_catalogue:
        more = f", and {len(lacking) - _MOST_NAMED:,} more" if len(lacking) > _MOST_NAMED else ""
        named = ", ".join(shown_text(one, 80) for one in lacking[:_MOST_NAMED])
        click.echo(f"\nNot in the catalogue, so any match for them counts as wrong: {named}{more}.")
    if found.confusions:
        click.echo("\nWorst confusions:")
        print_table(("said", "answer", "times"), [(one.said, one.answer or "-", one.count) for one in found.confusions])
