"""Users' text files that are not catalogues: language models, rules, tokens and grammars."""

import re
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from phonodex.errors import UsageError
from phonodex.formats.byte_source import CHUNK_BYTES, file_chunks, unpacked
from phonodex.formats.encodings import Text
from phonodex.formats.rows import FileFault, notes_on

_QUOTED_LINE = re.compile(r'^[ \t]*"((?:[^"\n]|"")*)"[ \t]*$', re.MULTILINE)


@contextmanager
def faults_of(name: str, way_out: str) -> Iterator[None]:
    """Turn a fault into a UsageError, for a file that has no flags to be read by."""
    try:
        yield
    except FileFault as fault:
        place = f"{name}, line {fault.line}" if fault.line else name
        raise UsageError(f"{place}: {fault.cause}. {way_out}") from None
    except OSError as error:
        raise UsageError(f"{name}: {error.strerror or error}. {way_out}") from None


def text_lines(
    source: Path | bytes, name: str, way_out: str, *, encoding: str | None = None, lenient: bool = False
) -> Iterator[str]:
    """Yield the lines of a file or of its bytes, gzipped or not, in any detected encoding. Raise UsageError.

    With `lenient`, a doubtful code page passes as Windows-1252. That suits a file in which only ASCII matters.
    """
    if isinstance(source, bytes):
        chunks = (source[at : at + CHUNK_BYTES] for at in range(0, len(source), CHUNK_BYTES))
    else:
        chunks = file_chunks(source)
    with faults_of(name, way_out), closing(chunks):
        yield from Text(*unpacked(chunks), encoding, None if lenient else notes_on(name)).lines()


def read_text(path: Path, way_out: str, limit: int, *, encoding: str | None = None, lenient: bool = False) -> str:
    """Return a whole file of at most `limit` characters, with LF for its line ends."""
    lines, size = [], 0
    for line in text_lines(path, str(path), way_out, encoding=encoding, lenient=lenient):
        lines.append(line.rstrip("\r\n") + "\n" if line.endswith(("\r", "\n")) else line)
        if (size := size + len(lines[-1])) > limit:
            raise UsageError(f"{path}: the text is past the limit of {limit:,} characters. Shorten it.")
    return "".join(lines).encode(errors="replace").decode()


def unquoted_lines(text: str) -> str:
    """Take off the quotes that a spreadsheet puts round a line with a comma in it."""
    return _QUOTED_LINE.sub(lambda line: line[1].replace('""', '"'), text)
