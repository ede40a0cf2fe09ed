"""Transcripts on disk. One is written back in the encoding that it came in, with its byte-order mark and line ends."""

import codecs
import contextlib
from pathlib import Path
from typing import NamedTuple

from phonodex.errors import UsageError
from phonodex.formats.transcripts.makers import SHAPES

SUFFIXES = frozenset({".txt", ".srt", ".vtt", ".json"})  # these choose files out of a folder; the content decides
MAX_BYTES = 256 << 20
_MARKED = ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be", "utf-8")


class Decoded(NamedTuple):
    text: str
    mark: bytes
    encoding: str

    def encoded(self, text: str) -> bytes:
        """Return the bytes of a changed text. If the file's code page lacks one of its letters, they are UTF-8."""
        try:
            return self.mark + text.encode(self.encoding)
        except UnicodeEncodeError:
            return codecs.BOM_UTF8 + text.encode()


def read_transcript(path: Path) -> Decoded:
    """Read a file. Raises UsageError, whose message leaves the file's name to the caller."""
    try:
        with path.open("rb") as file:
            return decoded(file.read(MAX_BYTES + 1))
    except OSError as error:
        raise UsageError(f"{error.strerror or error}. Give the path of a transcript.") from None


def decoded(data: bytes) -> Decoded:
    if len(data) > MAX_BYTES:
        raise UsageError(f"the file is past the limit of {MAX_BYTES >> 20} MiB. Split it.")
    marked = [name for name in _MARKED if data.startswith("\ufeff".encode(name))][:1]
    if not marked and b"\0" in data:
        raise UsageError(f"this is binary data, or UTF-16 with no byte-order mark. {SHAPES}")
    mark = "\ufeff".encode(marked[0]) if marked else b""
    # Any code page passes as Windows-1252, since the bytes outside a mention are written back as they were.
    for encoding in marked or ["utf-8", "cp1252"]:
        with contextlib.suppress(UnicodeDecodeError):
            return Decoded(data[len(mark) :].decode(encoding), mark, encoding)
    raise UsageError("the text is cut short, or its encoding cannot be told. Save the file as UTF-8.")
