"""`phonodex link`: put the names right in transcripts."""

import contextlib
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

import click

from phonodex.cli.shared.flags import (
    SOME_FAILED,
    Target,
    json_flag,
    model_flag,
    print_json,
    progress_bar,
    scheduler_flag,
    target_flags,
)
from phonodex.cli.shared.searching import entry_flags
from phonodex.errors import AudioError, UsageError
from phonodex.search.options import Options

if TYPE_CHECKING:
    from phonodex.link_jobs import Job, Links, Outcome

_PARALLEL_BYTES = 1 << 20  # less text than this is linked before more processes could start


@click.command()
@click.argument("transcripts", metavar="TRANSCRIPT...", nargs=-1, type=click.Path(path_type=Path))
@click.option(
    "--audio", type=click.Path(path_type=Path), help="The recording, or a folder of ones with the same names."
)
@click.option(
    "--out", type=click.Path(path_type=Path), help="Write the result to this file, or results to this folder."
)
@target_flags
@json_flag
@entry_flags
@click.option("--workers", metavar="N", type=click.IntRange(1, 1024), help="Files at a time. By default, one a core.")
@scheduler_flag
@model_flag
def link(
    transcripts: tuple[Path, ...],
    audio: Path | None,
    out: Path | None,
    target: Target,
    as_json: bool,
    options: Options,
    workers: int | None,
    scheduler: str | None,
    model: Path | None,
) -> None:
    """Put the catalogue's names right in a transcript, and list where each is mentioned.

    TRANSCRIPT is plain text, SRT, WebVTT, or the JSON of Whisper, Deepgram, AssemblyAI or Amazon Transcribe; a folder
    of those; or - for standard input. It is printed in the same format, or written to --out. With --json the mentions
    are printed too. With only --audio, Phonodex writes the transcript itself.
    """
    from phonodex import link_jobs

    if not transcripts and not audio:
        raise click.UsageError("Missing argument 'TRANSCRIPT...'. Give a transcript, - for a pipe, or --audio.")
    jobs = link_jobs.jobs(transcripts, audio, out)
    is_bulk = len(jobs) != 1 or any(path.is_dir() for path in transcripts or (audio,) if path)
    _check(jobs, is_bulk, out, as_json, bool(scheduler and target.server))
    failed = False
    with (
        target.open(model) as linker,
        _outcomes(linker, jobs, options, target, model, workers, scheduler) as outcomes,
        progress_bar("Linking", "files", len(jobs), hidden=as_json and sys.stdout.isatty()) as bar,
    ):
        for job, outcome in zip(jobs, outcomes, strict=True):
            bar.update()
            file = str(job.transcript or job.audio)
            if isinstance(outcome, Exception):
                failed = True
                bar.clear()
                place = job.audio if isinstance(outcome, AudioError) else "standard input" if file == "-" else file
                click.echo(f"phonodex: {place}: {outcome}", err=True)
                if as_json:
                    print_json({"file": file, "status": "error", "error": str(outcome), "text": "", "mentions": []})
                continue
            if audio and not job.audio:
                bar.clear()
                click.echo(
                    f"phonodex: {file}: {audio} has no recording of that name, so only the text was used", err=True
                )
            if out:
                link_jobs.write(out / job.name if is_bulk or out.is_dir() else out, outcome.content)
            if as_json:
                print_json({"file": file} | outcome.linked.to_json())
            elif not out:
                click.echo(outcome.content, nl=False)
    if failed:
        sys.exit(SOME_FAILED)


def _check(jobs: list["Job"], is_bulk: bool, out: Path | None, as_json: bool, is_in_two_places: bool) -> None:
    if is_in_two_places:
        raise UsageError("--scheduler and --server are two places to do the work; choose one")
    if is_bulk and any(str(job.transcript) == "-" for job in jobs):
        raise UsageError("- reads one transcript; give no other")
    if is_bulk and not (out or as_json):
        raise UsageError("several results need a place; give --out FOLDER, or --json")
    for name, count in Counter(job.name for job in jobs if out).items():
        if count > 1:
            raise UsageError(f"{count} results would be written to {name} in --out; link them in separate runs")


@contextlib.contextmanager
def _outcomes(
    linker: "Links",
    jobs: list["Job"],
    options: Options,
    target: Target,
    model: Path | None,
    workers: int | None,
    scheduler: str | None,
) -> Iterator[Iterator["Outcome"]]:
    from phonodex import link_jobs
    from phonodex.formats.transcripts.files import MAX_BYTES, decoded
    from phonodex.index import workers as pools

    if jobs and str(jobs[0].transcript) == "-":
        piped = decoded(sys.stdin.buffer.read(MAX_BYTES + 1))
        yield iter([link_jobs.outcome_of(linker, jobs[0], options, piped)])
        return
    size = sum(path.stat().st_size for job in jobs for path in job[:2] if path and path.is_file())
    count = min(len(jobs), workers or (pools.cores() if size > _PARALLEL_BYTES else 1))
    if target.server or (count <= 1 and not scheduler):
        yield (link_jobs.outcome_of(linker, job, options) for job in jobs)
        return
    with pools.cluster(scheduler) if scheduler else pools.processes(count) as pool:
        yield link_jobs.on_workers(pool, Path(target.catalogue or ""), model, jobs, options)
