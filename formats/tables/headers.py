"""A table's header: whether it has one, and where it is beneath any title."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import islice, zip_longest
from typing import NamedTuple

from phonodex.errors import EntryError
from phonodex.formats.limits import MAX_COLUMNS
from phonodex.formats.options import ReadOptions
from phonodex.formats.rows import BadRow, FileFault, Note, shown
from phonodex.formats.tables.columns import Columns, choose_columns, is_known, is_likely
from phonodex.formats.tables.contents import SAMPLE_ROWS
from phonodex.formats.tables.header_names import plain_name
from phonodex.formats.tables.records import MergedAcross, MergedDown, Origin, Record, uncalculated_reason
from phonodex.formats.tables.weights import Exact, readings

MAX_TITLE_ROWS = 30
_SAMPLE_ROWS = 10_000
_SAMPLE_SIZE = 2_000_000  # cells and characters
_LIKELY_HEADINGS = {
    *("names", "words", "titles", "entries", "phrases", "terms", "contact", "contacts", "customer", "customers"),
    *("city", "cities", "town", "towns", "place", "places", "street", "streets", "country", "countries", "station"),
    *("product", "products", "item", "items", "artist", "artists", "song", "songs", "company", "description"),
}


def find_header(records: Sequence[Record], options: ReadOptions) -> int | None:
    """Find the first row of several cells that names a known or given column. Only a title may be above it."""
    found = _first_naming(records, options, is_known)
    likely = _first_naming(records[: len(records) if found is None else found + 3], options, is_likely)
    if found is None or likely is None:
        return likely if found is None else found
    # "Title" under "Vorname,Nachname" is somebody's name, but "Staff,Leeds" above "Name,Ext" is a title.
    return likely if sum(map(is_likely, records[likely][1])) > sum(map(is_likely, records[found][1])) + 1 else found


def _first_naming(records: Sequence[Record], options: ReadOptions, is_known: Callable[[str], bool]) -> int | None:
    asked = {plain_name(column) for column in options.columns if not column.isdecimal()}
    widest = 0
    for at, (_, cells, raw) in enumerate(records[:MAX_TITLE_ROWS]):
        filled = [cell for cell in cells if cell]
        if at and records[at][0] > records[at - 1][0] + 1 and {"text", "name"} & {*map(plain_name, filled)}:
            widest = min(widest, 1)  # a gap ends a block such as "Author,Ann"
        known = sum(is_known(cell) or plain_name(cell) in asked for cell in filled)
        # "name 5120" is a row of a frequency list, and "Title: Stock, 2024" a title.
        if len(cells) > 1 and known and (known > 1 or (len(filled) > widest and not any(map(is_number, filled)))):
            below = records[at + 1 : at + 3]
            if known > 1 or not any(_filled(row) > len(filled) and sum(map(is_known, row)) > 1 for _, row, _ in below):
                return at
        if not raw.startswith("#"):
            widest = max(widest, len(filled))
    return None


def is_number(cell: str) -> bool:
    return isinstance(cell, Exact) or bool(readings(cell))


def is_heading(cell: str) -> bool:
    return (is_known(cell) and plain_name(cell) not in ("first", "last")) or plain_name(cell) in _LIKELY_HEADINGS


class Header(NamedTuple):
    """A header names the columns. `below` is the first entry's place in the sample, and 0 if there is no header."""

    names: list[str]
    line: int
    below: int

    def columns(self, sample: list[Record], options: ReadOptions) -> Columns:
        if not self.below and not options.text_columns:
            options = replace(options, text_columns=(_first_free(sample, options),))
        rows = [cells for _, cells, _ in sample[self.below : self.below + SAMPLE_ROWS]]
        try:
            return choose_columns(self.names, options, rows)
        except EntryError as error:
            raise FileFault(str(error), self.line) from None


def header_of(sample: list[Record], options: ReadOptions, note: Note, origin: Origin) -> Header:
    """Return the header of a table that starts with these records. Without one, its columns have empty names."""
    at = _header(sample, options, note, origin != "text")
    widest = max(len(cells) for _, cells, _ in sample)
    if origin == "workbook":  # a title may be merged across more columns than the table has
        widest = max(max(place for place, cell in enumerate(cells, 1) if cell) for _, cells, _ in sample)
    header = Header([""] * widest, sample[0][0], 0)
    if at is not None:
        line, names, _ = sample[at]
        if reason := uncalculated_reason(names, line):
            raise FileFault(reason, line)
        header = Header([*map(str, names)], line, at + 1)
        if origin == "workbook":
            if at + 1 < len(sample) and (joined := _two_rows_of_names(names, sample[at + 1][1])):
                header = Header(joined, line, at + 2)
            # A workbook has no separator to misplace, so a cell beyond its header is a column with no name.
            header.names.extend([""] * (widest - len(header.names)))
        if at:
            note(f"the header is on line {line}, so what is above it, from {shown(sample[0][2].strip())}, is left out.")
    if (width := len(header.names)) > MAX_COLUMNS:
        raise FileFault(f"there are {width:,} columns; the limit is {MAX_COLUMNS:,}. Check --separator.", header.line)
    return header


def _two_rows_of_names(upper: list[str], lower: list[str]) -> list[str]:
    """Join a header whose cells are merged down, beside "Phone" over "Work" and "Home". Any other gives nothing."""
    if not any(type(cell) is MergedDown and is_likely(cell) for cell in lower):
        return []
    names = []
    for above, below in zip_longest(upper, lower, fillvalue=""):
        above = upper[above.start] if type(above) is MergedAcross and below else above
        names.append(str(below) if below == above or is_likely(below) else f"{above} {below}".strip())
    return names


def sample_of(records: Iterator[Record | BadRow]) -> list[Record | BadRow]:
    """Take the first records, by which the header, the columns and the decimal mark are judged."""
    start: list[Record | BadRow] = []
    size = 0
    for record in islice(records, _SAMPLE_ROWS):
        start.append(record)
        size += len(record[1]) + len(record[2])
        if size > _SAMPLE_SIZE:
            break
    return start


def _header(sample: list[Record], options: ReadOptions, note: Note, spreadsheet: bool) -> int | None:
    if options.header is False:
        return None
    if (found := find_header(sample, options)) is not None:
        return found
    widths = [_filled(cells) for _, cells, _ in sample[:200]]
    if max(widths) == 1:
        return _single_header(sample, options, note, spreadsheet)
    first = next(at for at, width in enumerate(widths) if width > 1)
    if options.header:
        return first if first < MAX_TITLE_ROWS else 0
    if any(not column.isdecimal() for column in options.columns):
        return first  # to be told which columns there are
    line, cells, raw = sample[first]
    below = [row for _, row, _ in sample[first + 1 : 200]]
    numeric = [
        at
        for at in range(len(cells))
        if (column := [row[at] for row in below if at < len(row) and row[at]]) and all(map(is_number, column))
    ]
    if numeric and (options.text_columns or not any(map(is_number, cells))):
        return None if any(is_number(cells[at]) for at in numeric) else first
    if options.text_columns:
        raise _header_or_entry(raw.strip(), line)
    raise FileFault(
        f'there are several columns, and no header calls one "text" or "name": {shown(raw.strip(), 80)}. Give '
        "--text-column with a name or a number (and --no-header, if so), or --format list if each line is one entry.",
        line,
    )


def _single_header(sample: list[Record], options: ReadOptions, note: Note, spreadsheet: bool) -> int | None:
    asked = {plain_name(column) for column in options.columns if not column.isdecimal()}
    cells = ["".join(row) for _, row, _ in sample[:MAX_TITLE_ROWS]]
    for at, cell in enumerate(cells):
        # Only a gap or a comment mark tells a title from an entry, when both are one cell.
        under_title = at and (sample[at][0] > sample[at - 1][0] + 1 or cells[at - 1].startswith("#"))
        if plain_name(cell) in asked or (under_title and at < 4 and plain_name(cell) in ("text", "name")):
            if at and not spreadsheet and not asked and not options.header:
                raise _header_or_entry(cell, sample[at][0])
            return at
    if options.header or asked or plain_name(cells[0]) == "text":
        return 0
    likely = is_likely(cells[0]) and not is_known(cells[0]) and (spreadsheet or " " in cells[0])
    if not (likely or is_heading(cells[0])):
        if spreadsheet:
            note(f"{shown(cells[0])} is taken as an entry. If it is a header, give --header.")
        return None
    if not spreadsheet:
        raise _header_or_entry(cells[0], sample[0][0])
    if plain_name(cells[0]) != "name":
        note(f"{shown(cells[0])} is taken as the header. If it is an entry, give --no-header.")
    return 0


def _header_or_entry(text: str, line: int) -> FileFault:
    return FileFault(f"{shown(text)} may be a header or an entry. Give --header or --no-header.", line)


def _first_free(sample: list[Record], options: ReadOptions) -> str:
    filled = sorted({at + 1 for _, cells, _ in sample for at, cell in enumerate(cells) if cell})
    return str(next((number for number in filled if str(number) not in options.columns), 1))


def _filled(cells: list[str]) -> int:
    return len(cells) - cells.count("")
