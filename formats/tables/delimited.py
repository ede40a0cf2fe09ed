"""CSV, TSV and plain lists: finding the separator, or that there is none."""

import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice

from phonodex.formats.encodings import Text
from phonodex.formats.export import CSV_COLUMNS, unguarded
from phonodex.formats.options import ReadOptions
from phonodex.formats.rows import BadRow, FileFault, Note
from phonodex.formats.tables.cells import split_records
from phonodex.formats.tables.columns import is_known, is_likely
from phonodex.formats.tables.header_names import plain_name
from phonodex.formats.tables.headers import find_header, is_heading, is_number
from phonodex.formats.tables.records import Record, Table
from phonodex.formats.tables.weights import Weights

_SEPARATORS = "\t;,|"
_NO_SEPARATOR = "\0"  # no text holds one
_SAMPLE_LINES = 200
_EXCEL_SEPARATOR = re.compile(r'"?sep=(.)"?[,;\t]*[\r\n]*', re.IGNORECASE)
_OUR_HEADER = re.compile(",".join(CSV_COLUMNS) + r"(?:,|[\r\n]|\Z)")
_QUOTED = re.compile(r'"((?:[^"]++|"")*+)"')


def delimited_table(text: Text, options: ReadOptions, note: Note, suffix: str) -> Table:
    lines, head = text.lines(), text.head_lines[:_SAMPLE_LINES]
    spreadsheet = options.format in ("csv", "tsv") or suffix in (".csv", ".tsv", ".tab")
    separator = options.separator or ("\t" if options.format == "tsv" else None)
    records: Iterator[Record | BadRow]
    if options.format == "list":
        records = ((number, [line.strip()], line) for number, line in enumerate(lines, 1) if line.strip())
        options = ReadOptions(header=bool(options.header))
    elif separator in (None, ",") and _OUR_HEADER.match(text.head):
        separator = ","
        records = map(_unguarded, split_records(lines, separator, trim=False))
    else:
        if head and (declared := _EXCEL_SEPARATOR.fullmatch(head[0])) and declared[1] != '"':
            separator, spreadsheet = separator or declared[1], True
            lines = chain(["\n"], islice(lines, 1, None))
        if separator := separator or headed_separator(head, options) or _regular_separator(head, options, spreadsheet):
            records = split_records(lines, separator, note)
        else:
            _refuse_spaced_columns(head, options)
            all_quoted = all(_QUOTED.fullmatch(line.strip()) for line in head if line.strip())
            quoting = spreadsheet or all_quoted
            records = _one_column(split_records(lines, _NO_SEPARATOR) if quoting else _list_lines(lines, note))
            if spreadsheet and any(mark in line and '"' not in line for line in head for mark in ",;"):
                note("each line is read as one text, with its commas. If it has columns, give --separator.")
    # Where the comma separates cells, the point marks decimals.
    weights = Weights(options.decimal, point_is_decimal=separator == ",")
    return Table(records, options, weights, "table" if spreadsheet else "text")


def headed_separator(head: list[str], options: ReadOptions) -> str | None:
    """Return the separator that makes the earliest and then the widest header."""
    found = []
    for separator in _SEPARATORS:
        records = _sample(head, separator)
        if options.header is not False and (at := find_header(records, options)) is not None:
            line, cells, raw = records[at]
            below = [row for _, row, _ in records[at + 1 :]]
            # "Last, First" is a header; "Word, Microsoft" in a list of names is not.
            plain = all(map(is_likely, cells)) or {"text", "name", "id"} & {*map(plain_name, cells)} or options.columns
            # So is one of many cells, if every row has as many.
            wide = len(cells) > 3 and {len(row) for row in below} == {len(cells)}
            if (
                wide
                or not _is_prose(raw, separator)
                or (plain and 2 * sum(len(row) > 1 for row in below) >= len(below))
            ):
                found.append((line, -len(cells), separator))
    return min(found)[2] if found else None


def _regular_separator(head: list[str], options: ReadOptions, spreadsheet: bool) -> str | None:
    """Return the separator of a table with no header: one that most lines have, and not as punctuation."""
    first = next((line.strip() for line in head if line.strip()), "")
    if is_heading(first) and not any(separator in first for separator in _SEPARATORS) and "\t" not in "".join(head):
        return None
    for separator in _SEPARATORS:
        records = _sample(head, separator)
        split = [(cells, raw) for _, cells, raw in records if len(cells) > 1]
        if not split or len(split) < (0.5 if separator == "\t" or spreadsheet else 0.8) * len(records):
            continue
        prose = all(_is_prose(raw, separator) for _, raw in split)
        numbers = len(split) > 1 and any(all(is_number(cells[at]) for cells, _ in split[1:]) for at in (0, -1))
        if not prose or numbers or len(options.columns) > 1 or set(options.columns) - {"1"}:
            return separator
    return None


def _refuse_spaced_columns(head: list[str], options: ReadOptions) -> None:
    words = head[0].lower().split() if head and options.header is not False else []
    if len(words) > 1 and all(map(is_known, words)) and {"id", "weight"} & set(words):
        raise FileFault('the columns seem to be parted by spaces. Use tabs or commas, or give --separator " ".', 1)


def _is_prose(line: str, separator: str) -> bool:
    return separator != "\t" and '"' not in line and line.count(separator) == line.count(separator + " ")


def _sample(head: list[str], separator: str) -> list[Record]:
    return [record for record in split_records(head[:_SAMPLE_LINES], separator) if not isinstance(record, BadRow)]


def _list_lines(lines: Iterable[str], note: Note) -> Iterator[Record]:
    """Yield a list's lines. Quotes stay, except for those that a spreadsheet adds round a comma or a quote."""
    noted = False
    for number, line in enumerate(lines, 1):
        if (cell := line.strip()) == "#" or cell.startswith("# "):
            if not noted:
                note(f'lines that start with "# ", such as line {number}, are left out. --format list keeps them.')
            noted = True
        elif cell:
            quoted = cell[0] == '"' and _QUOTED.fullmatch(cell)
            if quoted and any(mark in quoted[1] for mark in ',;"'):
                cell = quoted[1].replace('""', '"').strip()
            yield number, [cell], line


def _one_column(records: Iterable[Record | BadRow]) -> Iterator[Record | BadRow]:
    for record in records:
        if isinstance(record, BadRow):
            yield record
        elif "\t" in record[1][0] and '"' not in record[2]:
            reason = "the line has a tab, unlike the first ones. Add a header, or give --format list to keep it."
            yield BadRow(record[0], reason, record[2].rstrip("\r\n"))
        elif record[1][0].strip(",;"):
            yield record


def _unguarded(record: Record | BadRow) -> Record | BadRow:
    return record if isinstance(record, BadRow) else (record[0], [*map(unguarded, record[1])], record[2])
