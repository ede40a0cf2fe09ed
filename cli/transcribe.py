"""`phonodex transcribe`: hear continuous speech."""

import itertools
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from phonodex.cli.shared.flags import SOME_FAILED, Target, filters, json_flag, model_flag, print_json, target_flags
from phonodex.cli.shared.streaming import open_pipe, stream_flags
from phonodex.errors import AudioError, UsageError
from phonodex.native.waiting import waiting

if TYPE_CHECKING:
    from phonodex.features.transcription.options import Transcript


@click.command()
@click.argument("audio", metavar="AUDIO...", nargs=-1, required=True)
@target_flags
@json_flag
@click.option("--format", "form", type=click.Choice(["text", "json", "ctm", "srt"]), help="By default, text.")
@click.option("--top", metavar="N", default=1, show_default=True, help="How many transcripts to give, as text or JSON.")
@click.option("--spot", is_flag=True, help="Give only the catalogue's entries, and pass over any other speech.")
@click.option(
    "--lm",
    metavar="weights|none|FILE",
    default="weights",
    show_default=True,
    help="What makes a word likely: its entry's weight, nothing, or an ARPA n-gram model.",
)
@click.option("--where", metavar="FIELD=VALUE", multiple=True, help="Use only the entries with this value.")
@click.option("--fast", is_flag=True, help="Do without the verifier.")
@click.option("--no-own-words", is_flag=True, help="Let the verifier rescore, but add no words of its own.")
@click.option("--alive", metavar="N", type=int, help="How many entries the graph holds at any moment.")
@stream_flags
@model_flag
def transcribe(
    audio: tuple[str, ...],
    target: Target,
    as_json: bool,
    form: str | None,
    lm: str,
    where: tuple[str, ...],
    no_own_words: bool,
    streaming: dict[str, Any],
    model: Path | None,
    **given: Any,
) -> None:
    """Write down continuous speech as the catalogue's entries, with their times.

    AUDIO is a file of any length, a folder of them, or a .tsv manifest with a column "file". Or it is -, for live
    audio from a pipe, with a result for each utterance.
    """
    from phonodex import batch
    from phonodex.features.transcription.options import LanguageModel, TranscribeOptions, joined
    from phonodex.search.long_audio import as_stream

    form = form or ("json" if as_json else "text")
    files = ["-"] if audio == ("-",) else batch.expand(audio)
    _check(files, form, as_json, given["top"], streaming)
    options = TranscribeOptions(
        language_model="weights" if lm == "weights" else "none" if lm == "none" else LanguageModel(lm),
        where=filters(where),
        own_words=not no_own_words,
        **given,
    )
    failed = False
    with target.open(model, builtin=True) as recognizer:
        for file in files:
            try:
                if file == "-":
                    pipe, settings = open_pipe(streaming, "transcribe")
                    transcripts: Iterable[Transcript] = recognizer.transcribe_stream(pipe, options, settings)
                else:
                    transcripts = recognizer.transcribe_stream(as_stream(Path(file)), options)
                    if form == "json":
                        with waiting("Transcribing"):
                            transcripts = [joined(transcripts, options.top)]
                _print(file, transcripts, form, options.spot, options.top > 1, named=len(files) > 1)
            except AudioError as error:
                failed = True
                click.echo(f"phonodex: {'standard input' if file == '-' else file}: {error}", err=True)
                if form == "json":
                    print_json({"file": file, "status": "error", "error": str(error), "text": "", "words": []})
    if failed:
        sys.exit(SOME_FAILED)


def _check(files: list[str], form: str, as_json: bool, top: int, streaming: dict[str, Any]) -> None:
    if as_json and form != "json":
        raise UsageError(f"--json and --format {form} are two formats; choose one")
    if "-" in files and files[1:]:
        raise UsageError("- reads one stream; give no other AUDIO")
    if streaming and files != ["-"]:
        raise UsageError(f"--{next(iter(streaming)).replace('_', '-')} is for a stream: phonodex transcribe - < FILE")
    if form == "srt" and files[1:]:
        raise UsageError("an SRT file holds one recording; give one AUDIO at a time")
    if form in ("ctm", "srt") and (top > 1 or streaming.get("interim")):
        raise UsageError(f"{form.upper()} holds one final transcript; use text or JSON for --top and --interim")


def _print(file: str, transcripts: Iterable["Transcript"], form: str, spot: bool, ranked: bool, *, named: bool) -> None:
    from phonodex.features.transcription.ctm import ctm_lines
    from phonodex.formats.transcripts.subtitles import cues, srt_cue

    numbers, is_blank = itertools.count(1), True
    for transcript in transcripts:
        if form == "json":
            print_json({"file": file} | transcript.to_json())
        elif form == "ctm":
            _echo(ctm_lines(file, transcript.words))
        elif form == "srt":
            timed = (((word.start_s, word.end_s), word.text) for word in transcript.words)
            _echo(srt_cue(next(numbers), *cue) for cue in cues(timed))
        elif not transcript.final:
            click.secho(f"... {_plain(transcript.text)}", dim=True)
        else:
            _echo(f"{file}\t{line}" if named else line for line in _lines(transcript, spot, ranked))
        is_blank = is_blank and not transcript.words
    if is_blank and form != "json":
        click.echo(f"phonodex: {'standard input' if file == '-' else file}: no words were found", err=True)


def _lines(transcript: "Transcript", spot: bool, ranked: bool) -> Iterator[str]:
    if ranked:
        for rank, one in enumerate(transcript.alternatives, 1):
            yield f"{rank}\t{one.score:.2f}\t{_plain(one.text)}"
    elif spot:
        for word in transcript.words:
            numbers = (f"{number:.2f}" for number in (word.start_s, word.end_s, word.confidence))
            yield "\t".join([*numbers, _plain(word.id or ""), _plain(word.text)])
    elif transcript.words:
        yield _plain(transcript.text)


def _plain(text: str) -> str:
    """An entry may hold tabs, line ends and a terminal's control codes."""
    return "".join(character if character.isprintable() else " " for character in text)


def _echo(lines: Iterable[str]) -> None:
    for line in lines:
        click.echo(line)
