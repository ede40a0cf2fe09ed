"""How a table would be read, for a user who wants to see that and change it before anything is stored."""

from contextlib import closing, suppress
from dataclasses import replace
from pathlib import Path
from typing import Literal, NamedTuple

from phonodex.formats.byte_source import file_chunks, is_workbook, unpacked
from phonodex.formats.catalogues.detect import TABLE_FORMATS, text_format
from phonodex.formats.catalogues.read import faults_named, suffix_of
from phonodex.formats.encodings import Text
from phonodex.formats.options import WORKBOOK_FORMATS, ReadOptions
from phonodex.formats.rows import BadRow, FileFault
from phonodex.formats.tables.columns import Columns
from phonodex.formats.tables.delimited import delimited_table
from phonodex.formats.tables.headers import find_header, header_of, sample_of
from phonodex.formats.tables.records import Origin, Record

Role = Literal["text", "id", "weight", "alias", "pronunciation", "field"]

_SHOWN_ROWS = 5


class Layout(NamedTuple):
    """A layout gives each column's name, which is empty with no header, and its role, of which none may be "text"."""

    names: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]
    roles: tuple[Role, ...]
    has_header: bool
    sheets: tuple[str, ...] = ()
    sheet: str = ""


def table_layout(path: str | Path, options: ReadOptions) -> Layout | None:
    """Return the layout of a table or a list from its first rows, or None for a file of any other format.

    Where reading would ask for a flag, this takes the first sheet, or the first row as the header.
    """
    with faults_named(str(path)), closing(file_chunks(Path(path))) as packed:
        head, chunks = unpacked(packed)
        if options.format in WORKBOOK_FORMATS or is_workbook(head):
            from phonodex.formats.tables.workbooks import SeveralSheets, chosen_sheet, opened_workbook

            with opened_workbook(chunks) as workbook:
                try:
                    sheet = chosen_sheet(workbook, options, _unnoted, lambda start: find_header(start, options))
                except SeveralSheets as several:
                    sheet = several.names[0]
                start = [] if sheet is None else sample_of(workbook.records(sheet))
                return _layout(start, options, "workbook")._replace(sheets=tuple(workbook.sheets), sheet=sheet or "")
        text = Text(head, chunks, options.encoding, _unnoted)
        if text_format(text, options, suffix_of(str(path))) not in TABLE_FORMATS:
            return None
        table = delimited_table(text, options, _unnoted, suffix_of(str(path)))
        return _layout(sample_of(table.records), table.options, table.origin)


def _layout(start: list[Record | BadRow], options: ReadOptions, origin: Origin) -> Layout:
    sample = [record for record in start if not isinstance(record, BadRow)]
    if not sample:
        return Layout((), (), (), False)
    columns = None
    try:
        header = header_of(sample, options, _unnoted, origin)
    except FileFault:
        header = header_of(sample, replace(options, header=True), _unnoted, origin)
    with suppress(FileFault):
        columns = header.columns(sample, options)
    width = len(header.names)
    rows = [(*map(str, cells), *[""] * width)[:width] for _, cells, _ in sample[header.below :][:_SHOWN_ROWS]]
    return Layout(tuple(header.names), tuple(rows), _roles(columns, width), header.below > 0)


def _roles(columns: Columns | None, width: int) -> tuple[Role, ...]:
    roles: dict[int | None, Role] = {}
    if columns:
        roles |= dict.fromkeys([*columns.aliases, *(columns.contact.nicknames if columns.contact else ())], "alias")
        roles |= {columns.id: "id", columns.weight: "weight", columns.pronunciation: "pronunciation"}
        roles |= dict.fromkeys(columns.text, "text")
    return tuple(roles.get(at, "field") for at in range(width))


def _unnoted(message: str, level: int = 0, /) -> None:
    """Say nothing of a guess, since the layout shows it."""
