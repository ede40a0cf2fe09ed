"""Rows of cells to entries, whether they come from CSV or a workbook: the header, a title above it, the weights."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, islice
from typing import Literal

from phonodex.errors import EntryError
from phonodex.formats.limits import MAX_COLUMNS
from phonodex.formats.options import ReadOptions
from phonodex.formats.rows import BadRow, FileFault, Note, Row, shown
from phonodex.formats.tables.columns import choose_columns, is_known, is_likely, tell_text
from phonodex.formats.tables.contents import SAMPLE_ROWS
from phonodex.formats.tables.header_names import plain_name
from phonodex.formats.tables.weights import Exact, Weights, readings
from phonodex.lexicon.entry import Entry

# Line number, trimmed cells of which at least one is filled, and the row as it stood. A tuple, for speed.
Record = tuple[int, list[str], str]

# In a "table" or a "workbook", a first line "Name" is a header. In mere "text" it may as well be an entry.
Origin = Literal["text", "table", "workbook"]

MAX_TITLE_ROWS = 30
_SAMPLE_ROWS = 10_000
_SAMPLE_SIZE = 2_000_000  # cells and characters
_TOTALS = ("total", "totals", "grandtotal", "sum")
_LIKELY_HEADINGS = {
    *("names", "words", "titles", "entries", "phrases", "terms", "contact", "contacts", "customer", "customers"),
    *("city", "cities", "town", "towns", "place", "places", "street", "streets", "country", "countries", "station"),
    *("product", "products", "item", "items", "artist", "artists", "song", "songs", "company", "description"),
}


class Unreadable(str):
    """A workbook's cell with an error, or with a formula that was never computed."""


def find_header(records: Sequence[Record], options: ReadOptions) -> int | None:
    """The first row of several cells that names a column we know or were given. Only a title may be above it."""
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


def table_rows(
    records: Iterator[Record | BadRow], options: ReadOptions, note: Note, weights: Weights, origin: Origin
) -> Iterator[Row | BadRow]:
    start = _sample(records)
    sample = [record for record in start if not isinstance(record, BadRow)]
    if not sample:
        yield from (record for record in chain(start, records) if isinstance(record, BadRow))
        return
    header_at = _header(sample, options, note, origin != "text")
    widest = max(len(cells) for _, cells, _ in sample)
    if header_at is None:
        line, names = 0, [""] * widest
        if not options.text_columns:
            options = replace(options, text_columns=(_first_free(sample, options),))
    else:
        line, names, _ = header = sample[header_at]
        # A workbook has no separator to misplace, so a cell beyond its header is a column with no name.
        names = [*map(str, names), *[""] * (widest - len(names) if origin == "workbook" else 0)]
        if header_at:
            note(f"the header is on line {line}, so what is above it, from {shown(sample[0][2].strip())}, is left out.")
    if len(names) > MAX_COLUMNS:
        raise FileFault(
            f"there are {len(names):,} columns; the limit is {MAX_COLUMNS:,}. Check --separator.", line or 1
        )
    below = 0 if header_at is None else header_at + 1
    try:
        columns = choose_columns(names, options, [cells for _, cells, _ in sample[below : below + SAMPLE_ROWS]])
    except EntryError as error:
        raise FileFault(str(error), line or sample[0][0]) from None

    tell_text(names, columns, options, note)

    width, text_at, weight_at = len(names), columns.text[0], columns.weight
    bare, workbook = columns.is_bare, origin == "workbook"
    cells = names
    if weight_at is not None:
        for _, cells, _ in sample:
            weights.learn(cells[weight_at] if weight_at < len(cells) else "")
    vital = [at for at in (*columns.text, columns.id, weight_at, *columns.aliases) if at is not None]
    vital += columns.contact.nicknames if columns.contact else ()
    del sample
    if header_at is not None:
        del start[: start.index(header) + 1]
    for record in chain(start, records):
        if type(record) is BadRow:
            yield record
            continue
        line, cells, raw = record  # type: ignore[assignment]
        if cells == names and width > 1:  # joined files repeat their header
            continue
        try:
            if len(cells) != width:
                cells = _fitted(cells, width)
            if workbook:
                _check_readable(cells, vital)
            if weight_at is None:
                weight = 1.0
            elif not workbook and cells[weight_at].isdecimal():  # most weights, and a call for each would show
                weight = float(cells[weight_at])
            else:
                weight = weights.parse(cells[weight_at], line)
            yield Row(line, Entry(str(cells[text_at]), weight=weight) if bare else columns.entry(cells, weight))
        except EntryError as error:
            yield BadRow(line, str(error), raw.rstrip("\r\n"))
    if len(cells) == width > 1 and plain_name(columns.text_of(cells)) in _TOTALS:
        note(f"the last row, on line {line}, is read as an entry. If it is a total, remove it.")


def _sample(records: Iterator[Record | BadRow]) -> list[Record | BadRow]:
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


def _fitted(cells: list[str], width: int) -> list[str]:
    if any(cells[width:]):
        raise EntryError(f"the row has {len(cells)} cells, not {width}. Put a cell that holds the separator in quotes.")
    return cells[:width] + [""] * (width - len(cells))


def _check_readable(cells: list[str], vital: list[int]) -> None:
    for at in vital:
        if isinstance(cells[at], Unreadable):
            raise EntryError(
                f"column {at + 1} holds {shown(cells[at])} and no value. Recalculate the sheet and save it."
            )
