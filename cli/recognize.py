"""`phonodex recognize`: search by recordings or a stream."""

from pathlib import Path
from typing import Any

import click

from phonodex.cli.shared.batches import print_outcomes, threads_flag, usual_threads
from phonodex.cli.shared.flags import Target, json_flag, model_flag, scheduler_flag, target_flags
from phonodex.cli.shared.searching import SearchCommand, search_flags
from phonodex.cli.shared.streaming import recognize_pipe, stream_flags
from phonodex.cli.shared.tables import print_result
from phonodex.errors import UsageError
from phonodex.search.options import Options


@click.command(cls=SearchCommand)
@click.argument("audio", metavar="AUDIO...", nargs=-1, required=True)
@target_flags
@json_flag
@search_flags
@stream_flags
@threads_flag
@scheduler_flag
@model_flag
def recognize(
    audio: tuple[str, ...],
    target: Target,
    as_json: bool,
    options: Options,
    streaming: dict[str, Any],
    threads: int | None,
    scheduler: str | None,
    model: Path | None,
) -> None:
    """Find the entry that each recording names: whole or in part, alone or in a sentence.

    AUDIO is a file, a folder of them, or a .tsv manifest with a column "file". Or it is -, for live audio from a
    pipe, with a result for each utterance.
    """
    if "-" in audio:
        if audio[1:] or scheduler:
            raise UsageError("- reads one stream, on this machine or a server; give no other AUDIO and no --scheduler")
        with target.open(model, builtin=True) as recognizer:
            recognize_pipe(recognizer, options, streaming, as_json)
        return
    if streaming:
        raise UsageError(f"--{next(iter(streaming)).replace('_', '-')} is for a stream: phonodex recognize - < FILE")
    from phonodex import batch
    from phonodex.search.batches import on_threads

    files = batch.expand(audio)
    if scheduler and target.server:
        raise UsageError("--scheduler and --server are two places to do the work; choose one")
    with target.open(model, builtin=True) as recognizer:
        if target.catalogue is None and target.server is None:
            recognizer.info()  # the built-in catalogue is built here, once, and not by every worker
        if scheduler:
            folder = None if target.catalogue is None else Path(target.catalogue)
            outcomes = batch.on_cluster(scheduler, folder, model, files, options)
        else:
            outcomes = on_threads(recognizer, files, options, threads or usual_threads(files, target))
        print_outcomes(files, outcomes, as_json, print_result, {"matches": []})
