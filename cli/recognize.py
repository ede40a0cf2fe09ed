"""`phonodex recognize`: search by recordings or a stream."""

import contextlib
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from phonodex.cli.shared.batches import print_outcomes, threads_flag, usual_threads
from phonodex.cli.shared.flags import (
    SOME_FAILED,
    Target,
    json_flag,
    model_flag,
    print_json,
    scheduler_flag,
    target_flags,
)
from phonodex.cli.shared.microphone import microphone
from phonodex.cli.shared.searching import SearchCommand, search_flags, turn_flags
from phonodex.cli.shared.streaming import open_pipe, stream_flags
from phonodex.cli.shared.tables import print_result
from phonodex.errors import AudioError, UsageError
from phonodex.search.options import Options

if TYPE_CHECKING:
    from phonodex import StreamResult


@click.command(cls=SearchCommand)
@click.argument("audio", metavar="AUDIO...", nargs=-1)
@click.option("--mic", is_flag=True, help="Listen to the microphone, in place of AUDIO.")
@target_flags
@json_flag
@search_flags
@turn_flags
@stream_flags
@threads_flag
@scheduler_flag
@model_flag
def recognize(
    audio: tuple[str, ...],
    mic: bool,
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
    if mic or "-" in audio:
        if len(audio) + mic > 1 or scheduler:
            source = "--mic" if mic else "-"
            raise UsageError(
                f"{source} reads one stream, on this machine or a server; give no other AUDIO and no --scheduler"
            )
        with (
            target.open(model, builtin=True) as recognizer,
            microphone(streaming) if mic else contextlib.nullcontext(open_pipe(streaming, "recognize")) as opened,
        ):
            if mic:
                recognizer.info()  # a catalogue is found missing before anyone is asked to speak
            _print_stream(recognizer.stream(opened[0], options, opened[1]), as_json)
        return
    if not audio:
        raise click.UsageError("Missing argument 'AUDIO...'. Give a recording, - for a pipe, or --mic.")
    if streaming:
        raise UsageError(f"--{next(iter(streaming)).replace('_', '-')} is for a stream: phonodex recognize - < FILE")
    from phonodex import batch
    from phonodex.search.batches import on_threads

    files = batch.expand(audio)
    if scheduler and target.server:
        raise UsageError("--scheduler and --server are two places to do the work; choose one")
    with target.open(model, builtin=True) as recognizer:
        if scheduler:
            folder = None if target.catalogue is None else Path(target.catalogue)
            outcomes = batch.on_cluster(scheduler, folder, model, files, options)
        else:
            outcomes = on_threads(recognizer, files, options, threads or usual_threads(files, target))
        print_outcomes(files, outcomes, as_json, print_result, {"matches": []})


def _print_stream(results: Iterable["StreamResult"], as_json: bool) -> None:
    try:
        for result in results:
            if as_json:
                print_json({"file": "-"} | result.to_json())
            elif result.final:
                print_result(f"{result.start_s:.2f} to {result.end_s:.2f} s", result)
            elif result.matches:
                click.secho(f"... {result.matches[0].text!r}", dim=True)
    except AudioError as error:
        click.echo(f"phonodex: standard input: {error}", err=True)
        if as_json:
            print_json({"file": "-", "status": "error", "error": str(error), "matches": []})
        sys.exit(SOME_FAILED)
