"""`phonodex recognize -` and `transcribe -`: the flags of a stream, and reading one from a pipe."""

import functools
import sys
from typing import TYPE_CHECKING, Any, BinaryIO

import click

from phonodex.cli.shared.flags import Command, flags
from phonodex.errors import UsageError

if TYPE_CHECKING:
    from phonodex import StreamOptions

_FLAGS = flags(
    click.option("--encoding", type=click.Choice(["pcm16", "mulaw", "alaw"]), help="With -: of audio with no header."),
    click.option("--rate", metavar="HZ", type=int, help="With -: of audio with no header, by default pcm16."),
    click.option("--channels", metavar="N", type=int, help="With -: of audio with no header. By default, 1."),
    click.option("--interim", is_flag=True, default=None, help="With -: also show guesses during an utterance."),
    click.option("--end-silence-ms", metavar="N", type=int, help="With -: the silence that ends an utterance."),
    click.option("--no-input-ms", metavar="N", type=int, help="With -: report no_input after so long without speech."),
    click.option("--max-speech-ms", metavar="N", type=int, help="With -: cut an utterance at this length."),
)
_NAMES = ("encoding", "rate", "channels", "interim", "end_silence_ms", "no_input_ms", "max_speech_ms")


def stream_flags(command: Command) -> Command:
    """Give the command `streaming`: the fields of StreamOptions that were given."""

    @_FLAGS
    @functools.wraps(command)
    def with_streaming(**given: Any) -> None:
        streaming = {name: value for name in _NAMES if (value := given.pop(name)) is not None}
        command(streaming=streaming, **given)

    return with_streaming


def open_pipe(streaming: dict[str, Any], command: str) -> tuple[BinaryIO, "StreamOptions"]:
    from phonodex.search.stream import StreamOptions

    if "rate" in streaming:
        streaming = {"encoding": "pcm16"} | streaming
    settings = StreamOptions(**streaming)
    if sys.stdin is None or sys.stdin.isatty():
        raise UsageError(f"- reads audio from a pipe, as in: arecord -f S16_LE -r 16000 | phonodex {command} -")
    # Not through the buffer, whose lock a client's reading thread would still hold when the process ends.
    return getattr(sys.stdin.buffer, "raw", sys.stdin.buffer), settings
