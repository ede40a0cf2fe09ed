"""Manifests: tables of recordings and what is said in them, for training and evaluation."""

from collections.abc import Iterator
from contextlib import closing
from itertools import chain, islice
from pathlib import Path
from typing import NamedTuple

from phonodex.errors import UsageError
from phonodex.formats.byte_source import file_chunks, is_workbook, unpacked
from phonodex.formats.encodings import Text, undecoded_byte
from phonodex.formats.options import ReadOptions
from phonodex.formats.rows import BadRow, FileFault, Note, notes_on
from phonodex.formats.tables.cells import split_records
from phonodex.formats.tables.header_names import plain_name
from phonodex.formats.tables.headers import MAX_TITLE_ROWS
from phonodex.formats.tables.records import Record, uncalculated_reason
from phonodex.formats.text_files import faults_of

_COLUMNS = {
    "file": ("file", "filename", "filepath", "path", "audio", "audiofile", "audiofilepath", "wav", "wavfilename"),
    "text": ("text", "transcript", "transcription", "sentence", "reference"),
    "id": ("id",),
    "part": ("part",),
}
_SEPARATORS = "\t,;|"
_WAY_OUT = 'A manifest is a workbook, or TSV or CSV in UTF-8, with the columns "file" and "text".'


class Recording(NamedTuple):
    path: Path
    text: str  # empty for a recording without speech
    id: str = ""  # the right entry's, where the manifest has that column


def read_manifest(manifest: Path, part: str | None = None, *, needs_text: bool = True) -> list[Recording]:
    """Read a table with the columns `file` and `text`. Files are relative to its folder."""
    needed = ["file", *["text"] * needs_text, *["part"] * (part is not None)]
    with faults_of(str(manifest), _WAY_OUT), closing(file_chunks(manifest)) as chunks:
        rows = list(_rows(*_records(chunks, notes_on(str(manifest))), needed))
    chosen = [row for row in rows if row.get("file") and part in (None, row.get("part", ""))]
    if not chosen:
        raise UsageError(f"{manifest} lists no recording" + (f' in the part "{part}"' if part else ""))
    return [Recording(_path(manifest.parent, row["file"]), row.get("text", ""), row.get("id", "")) for row in chosen]


def _records(chunks: Iterator[bytes], note: Note) -> tuple[Iterator[Record | BadRow], str]:
    head, chunks = unpacked(chunks)
    if is_workbook(head):
        from phonodex.formats.tables.workbooks import workbook_records  # zipfile is slow to import

        return workbook_records(chunks, ReadOptions(), note, _header_in), "\t"
    text = Text(head, chunks, None, note)

    def header_width(separator: str) -> int:
        start = [one for one in split_records(text.head_lines[:200], separator) if not isinstance(one, BadRow)]
        return 0 if (at := _header_in(start)) is None else len(start[at][1])

    separator = max(_SEPARATORS, key=header_width)
    return split_records(text.lines(), separator, note), separator


def _header_in(start: list[Record]) -> int | None:
    """Find the header below any title, which may be one cell such as "Audio"."""
    found = [(-len(columns), at) for at, one in enumerate(start[:MAX_TITLE_ROWS]) if "file" in (columns := _named(one))]
    return min(found)[1] if found else None


def _named(header: Record) -> dict[str, int]:
    names = [plain_name(cell) for cell in header[1]]
    found = {column: [names.index(one) for one in known if one in names] for column, known in _COLUMNS.items()}
    return {column: places[0] for column, places in found.items() if places}


def _rows(records: Iterator[Record | BadRow], separator: str, needed: list[str]) -> Iterator[dict[str, str]]:
    start = list(islice(records, MAX_TITLE_ROWS))
    good = [record for record in start if not isinstance(record, BadRow)]
    header = good[_header_in(good) or 0] if good else (1, [], "")
    columns, width = _named(header), len(header[1])
    for column in needed:
        if column not in columns:
            raise FileFault(f'no column "{column}"', header[0])
    for record in chain(start[start.index(header) + 1 :], records):
        if isinstance(record, BadRow):
            raise FileFault(record.reason, record.line)
        line, cells, _ = record
        if separator != "\t" and any(cells[width:]):
            raise FileFault(
                f'the row has {len(cells)} cells, not {width}; put a text with "{separator}" in quotes', line
            )
        if reason := uncalculated_reason(
            [cell if at in columns.values() else "" for at, cell in enumerate(cells)], line
        ):
            raise FileFault(reason, line)
        row = {column: str(cells[at]) for column, at in columns.items() if at < len(cells)}
        if (byte := undecoded_byte("".join(row.values()))) is not None:
            raise FileFault(f"the byte 0x{byte:02X} is not UTF-8, unlike the rest of the file", line)
        if cells != header[1]:  # joined files repeat their header
            yield row


def _path(folder: Path, file: str) -> Path:
    from_windows = "\\" in file and not (folder / file).exists()
    return folder / (file.replace("\\", "/") if from_windows else file)
