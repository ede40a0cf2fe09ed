"""`phonodex recognize --mic`: the default microphone as a stream."""

import contextlib
import queue
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import click

from phonodex.errors import UsageError

if TYPE_CHECKING:
    from phonodex import StreamOptions

_RATES = (16000, 48000, 44100)  # some devices take only their own
_BLOCK_S = 0.05
_MOST_BLOCKS = 1200  # that wait while the models load, or an utterance is searched
_SILENT_S = 5
_NO_DEVICE = "Plug one in and allow its use, or pipe audio in: arecord -f S16_LE -r 16000 | phonodex recognize -"


@contextlib.contextmanager
def microphone(streaming: dict[str, Any]) -> Iterator[tuple[Iterator[bytes], "StreamOptions"]]:
    """Its chunks and their settings, until Ctrl-C."""
    from phonodex.search.stream import StreamOptions

    if named := sorted(streaming.keys() & {"encoding", "rate", "channels"}):
        raise UsageError(f"--{named[0]} describes a pipe's audio; leave it out with --mic")
    blocks: queue.Queue[bytes] = queue.Queue(_MOST_BLOCKS)

    def take(samples: Any, *_: object) -> None:
        with contextlib.suppress(queue.Full):
            blocks.put_nowait(bytes(samples))

    def chunks() -> Iterator[bytes]:
        click.echo("Listening. Press Ctrl-C to stop.", err=True)
        try:
            yield from iter(lambda: blocks.get(timeout=_SILENT_S), b"")
        except queue.Empty:
            raise UsageError("the microphone has stopped. Check that it is plugged in.") from None

    device, rate = _opened(take)
    try:
        settings = StreamOptions(encoding="pcm16", rate=rate, **streaming)
        with contextlib.suppress(KeyboardInterrupt):
            yield chunks(), settings
    finally:
        device.close()
        take(b"")


def _opened(take: Any) -> tuple[Any, int]:
    try:
        import sounddevice
    except ImportError:
        raise UsageError("--mic needs an extra: in Phonodex's folder, pip install '.[mic]'") from None
    except OSError:
        raise UsageError("--mic needs the library PortAudio. On Debian: apt install libportaudio2") from None
    for rate in _RATES:
        with contextlib.suppress(sounddevice.PortAudioError):
            device = sounddevice.RawInputStream(rate, round(rate * _BLOCK_S), channels=1, dtype="int16", callback=take)
            device.start()
            return device, rate
    raise UsageError(f"no microphone can be opened. {_NO_DEVICE}")
