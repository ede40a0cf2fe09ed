"""One way in for every catalogue file."""

import os
import re
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from phonodex.errors import EntryError
from phonodex.formats.byte_source import file_chunks, is_workbook, unpacked
from phonodex.formats.catalogues.detect import text_format
from phonodex.formats.catalogues.json_rows import json_lines_rows, json_rows
from phonodex.formats.catalogues.ldif import ldif_rows
from phonodex.formats.catalogues.lexicons import lexicon_rows
from phonodex.formats.catalogues.m3u import m3u_rows
from phonodex.formats.catalogues.pls import pls_rows
from phonodex.formats.catalogues.vcard import vcard_rows
from phonodex.formats.catalogues.voicemail import voicemail_rows
from phonodex.formats.encodings import Text, undecoded_byte
from phonodex.formats.options import LEXICON_FORMATS, WORKBOOK_FORMATS, ReadOptions
from phonodex.formats.rows import BadRow, FileFault, Note, Row, notes_on, printable
from phonodex.formats.tables.delimited import delimited_table
from phonodex.formats.tables.headers import find_header
from phonodex.formats.tables.records import Table
from phonodex.formats.tables.table_rows import table_rows
from phonodex.formats.tables.weights import Weights

_DETECT = ReadOptions()
_SURROGATE = re.compile("[\ud800-\udfff]")


def read_rows(source: str | Path, options: ReadOptions = _DETECT) -> Iterator[Row | BadRow]:
    """Yield the rows of a file, or of standard input if `source` is "-".

    A fault of the whole file raises EntryError, possibly after some rows. A guess worth checking is logged as a
    warning on the logger "phonodex".
    """
    source = "-" if str(source) == "-" else Path(source)
    name = source_name(source)
    with faults_named(name), closing(file_chunks(source)) as chunks:
        for row in _rows(chunks, options, notes_on(name), suffix_of(name)):
            yield row if isinstance(row, Row) else _printable(row)


@contextmanager
def faults_named(name: str) -> Iterator[None]:
    """Turn a fault of the whole file into an EntryError that names the place."""
    try:
        yield
    except FileFault as fault:
        raise EntryError(f"{name}, line {fault.line}: {fault}" if fault.line else f"{name}: {fault}") from None
    except OSError as error:
        raise EntryError(f"{name}: cannot be read ({error.strerror or error}). Check the path.") from None


def suffix_of(name: str) -> str:
    return Path(name.lower().removesuffix(".gz")).suffix


def source_name(source: str | os.PathLike[str]) -> str:
    return "standard input" if os.fspath(source) == "-" else os.fspath(source)


def _rows(chunks: Iterator[bytes], options: ReadOptions, note: Note, suffix: str) -> Iterator[Row | BadRow]:
    head, chunks = unpacked(chunks)
    if options.format in WORKBOOK_FORMATS or is_workbook(head):
        if options.format not in (None, *WORKBOOK_FORMATS):
            raise FileFault(f"this is a workbook or a zip archive, not {options.format}. Leave --format out.")
        from phonodex.formats.tables.workbooks import workbook_records  # zipfile is slow to import

        records = workbook_records(chunks, options, note, lambda start: find_header(start, options))
        return table_rows(Table(records, options, Weights(options.decimal), "workbook"), note)
    text = Text(head, chunks, options.encoding, note)
    format = text_format(text, options, suffix)
    if format == "json":
        return json_rows(text.chunks, options, note)
    if format == "jsonl":
        return json_lines_rows(text.lines(), options, note)
    if format == "vcard":
        return vcard_rows(text.lines(), options)
    if format == "ldif":
        return ldif_rows(text.lines(), options, note)
    if format == "voicemail":
        return voicemail_rows(text.lines(), options, note)
    if format == "m3u":
        return m3u_rows(text.lines(), options)
    if format == "pls":
        return pls_rows(text.chunks, options.language or "en")
    if format in LEXICON_FORMATS:
        return lexicon_rows(text.lines(), text.head_lines, format, note, options.language or "en")
    return table_rows(delimited_table(text, options, note, suffix), note)


def _printable(row: BadRow) -> BadRow:
    """Return the bad row in a form that can be written to a terminal and to a UTF-8 file."""
    reason = printable(row.reason)
    if (byte := undecoded_byte(row.raw)) is not None:
        reason = f"the byte 0x{byte:02X} is not UTF-8, unlike the rest of the file. Retype it, or give --encoding."
    return BadRow(row.line, reason, _SURROGATE.sub(_escape, row.raw))


def _escape(surrogate: re.Match[str]) -> str:
    byte = undecoded_byte(surrogate[0])
    return ascii(surrogate[0])[1:-1] if byte is None else f"\\x{byte:02x}"
