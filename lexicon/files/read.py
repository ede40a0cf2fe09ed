"""One way in for every catalogue file."""

import re
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

from phonodex.errors import EntryError
from phonodex.lexicon.files.decoding import Text, undecoded_byte
from phonodex.lexicon.files.delimited import delimited_rows
from phonodex.lexicon.files.options import ReadOptions
from phonodex.lexicon.files.rows import BadRow, FileFault, Note, Row, notes_on
from phonodex.lexicon.files.source import file_chunks, unpacked

_DETECT = ReadOptions()
_SURROGATE = re.compile("[\ud800-\udfff]")


def read_rows(source: str | Path, options: ReadOptions = _DETECT) -> Iterator[Row | BadRow]:
    """The rows of a file, or of standard input if `source` is "-".

    A fault of the whole file raises EntryError, possibly after some rows. A guess worth checking is logged as a
    warning on the logger "phonodex".
    """
    source = "-" if str(source) == "-" else Path(source)
    name = "standard input" if source == "-" else str(source)
    suffix = Path(name.lower().removesuffix(".gz")).suffix
    try:
        with closing(file_chunks(source)) as chunks:
            for row in _rows(chunks, options, notes_on(name), suffix):
                yield row if isinstance(row, Row) else _printable(row)
    except FileFault as fault:
        raise EntryError(f"{name}, line {fault.line}: {fault}" if fault.line else f"{name}: {fault}") from None
    except OSError as error:
        raise EntryError(f"{name}: cannot be read ({error.strerror or error}). Check the path.") from None


def _rows(chunks: Iterator[bytes], options: ReadOptions, note: Note, suffix: str) -> Iterator[Row | BadRow]:
    head, chunks = unpacked(chunks)
    text = Text(head, chunks, options.encoding, note)
    return delimited_rows(text, options, note, suffix)


def _printable(row: BadRow) -> BadRow:
    """A bad row that can be written to a terminal and to a UTF-8 file."""
    reason = " ".join(row.reason.splitlines())
    if (byte := undecoded_byte(row.raw)) is not None:
        reason = f"the byte 0x{byte:02X} is not UTF-8, unlike the rest of the file. Retype it, or give --encoding."
    return BadRow(row.line, _SURROGATE.sub(_escape, reason), _SURROGATE.sub(_escape, row.raw))


def _escape(surrogate: re.Match[str]) -> str:
    byte = undecoded_byte(surrogate[0])
    return ascii(surrogate[0])[1:-1] if byte is None else f"\\x{byte:02x}"
