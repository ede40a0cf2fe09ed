"""`phonodex train`: train or adapt the model."""

from importlib.util import find_spec
from pathlib import Path

import click

from phonodex.cli.shared.flags import model_flag
from phonodex.errors import UsageError

_manifest = click.Path(path_type=Path)


@click.command()
@click.argument("manifests", metavar="MANIFEST...", nargs=-1, required=True, type=_manifest)
@click.option("--out", metavar="DIR", required=True, type=click.Path(path_type=Path), help="The new model's folder.")
@click.option("--adapt", is_flag=True, help="Start from the shipped head, or that of --model.")
@click.option("--epochs", type=click.FloatRange(0, min_open=True), default=4, show_default=True)
@click.option(
    "--synthetic", metavar="N", type=click.IntRange(0), default=0, help="Add N synthetic clips of rare words."
)
@click.option(
    "--tune",
    metavar="HOURS",
    type=click.FloatRange(0, 10_000),
    default=0,
    help="Then tune the encoder and verifier too, on so many hours of clips. Each takes 7 minutes of one core.",
)
@click.option("--exclude", metavar="MANIFEST", multiple=True, type=_manifest, help="Never synthesise its words.")
@click.option("--workers", metavar="N", type=click.IntRange(1), help="By default, one for each core.")
@model_flag
def train(
    manifests: tuple[Path, ...],
    out: Path,
    adapt: bool,
    epochs: float,
    synthetic: int,
    tune: float,
    exclude: tuple[Path, ...],
    workers: int | None,
    model: Path | None,
) -> None:
    """Train a phone head, or adapt one to your recordings.

    A MANIFEST is a tab-separated table with the columns "file" and "text". Use the result with --model DIR;
    catalogues need no rebuild. A run that was stopped resumes when it is run again.
    """
    if not (find_spec("torch") and find_spec("scipy")):
        raise UsageError('training needs torch and scipy. Install Phonodex with the extra "train".')
    from phonodex.index.workers import cores
    from phonodex.training.acoustic import recipe

    head = recipe.train(
        recipe.Recipe(
            manifests=manifests,
            out=out,
            epochs=epochs,
            synthetic=synthetic,
            tuning_hours=tune,
            adapt=adapt,
            excluded=exclude,
            model=model,
            workers=workers or cores(),
        )
    )
    click.echo(f"Wrote {head}. Use it with --model {out}. The folder {out / 'work-*'} is only needed to resume.")
