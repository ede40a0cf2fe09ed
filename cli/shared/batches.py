"""What the commands that take many recordings share."""

import contextlib
import sys
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import click

from phonodex.cli.shared.flags import (
    SOME_FAILED,
    Target,
    print_json,
    progress_bar,
)
from phonodex.errors import AudioError
from phonodex.phonetic_pass.runtime import for_one_clip

_SERVER_THREADS = 4  # within the queue of the smallest server, however many cores the client has
threads_flag = click.option(
    "--threads",
    metavar="N",
    type=click.IntRange(1, 1024),
    help="Recordings at a time. By default, one a core, or 4 on a server.",
)


def usual_threads(files: list[str], target: Target) -> int:
    from phonodex.index.workers import cores

    return 1 if not files[1:] else _SERVER_THREADS if target.server else cores()


def print_outcomes(
    files: list[str],
    outcomes: Iterable[Any],
    as_json: bool,
    show: Callable[[str, Any], None],
    blank: Mapping[str, object],
) -> None:
    """Each outcome is an AudioError, or has `to_json`. `blank` has the fields that a failed file's JSON keeps."""
    failed = False
    with (
        contextlib.nullcontext() if files[1:] else for_one_clip(),
        progress_bar("Recognising", "files", len(files), hidden=sys.stdout.isatty()) as bar,
    ):
        for file, outcome in zip(files, outcomes, strict=True):
            bar.update()
            if isinstance(outcome, AudioError):
                failed = True
                bar.clear()
                click.echo(f"phonodex: {file}: {outcome}", err=True)
                if as_json:
                    print_json({"file": file, "status": "error", "error": str(outcome), **blank})
            elif as_json:
                print_json({"file": file} | outcome.to_json())
            else:
                show(file, outcome)
    if failed:
        sys.exit(SOME_FAILED)
