"""The rows of a query as entries. Its columns are understood as a table's are, by their names and the same flags."""

import datetime
import json
import logging
from collections.abc import Iterator
from decimal import Decimal
from itertools import chain, islice
from typing import Any

from phonodex.errors import EntryError
from phonodex.formats.databases.address import PASSWORD_VARIABLE, Address
from phonodex.formats.databases.queries import Answer, answer
from phonodex.formats.options import ReadOptions
from phonodex.formats.rows import BadRow, FileFault, Note, Row, notes_on, shown
from phonodex.formats.tables.columns import choose_columns, tell_text
from phonodex.formats.tables.contents import SAMPLE_ROWS
from phonodex.formats.tables.table_rows import without_secrets
from phonodex.formats.tables.weights import Exact, Weights

_MOST_BINARY_BYTES = 64  # enough for a UUID or a hash, which may be an id


def database_rows(address: Address, sql: str, options: ReadOptions) -> Iterator[Row | BadRow]:
    """Yield the query's rows, numbered from 1. A failure of the whole query raises EntryError."""
    try:
        with answer(address, sql) as found:
            note = notes_on(str(address))
            if address.secrets():
                note(f"the password is not remembered. For later runs, put it in {PASSWORD_VARIABLE}.", logging.INFO)
            yield from _rows(found, options, note)
    except FileFault as fault:
        raise EntryError(f"{address}, row {fault.line}: {fault}" if fault.line else f"{address}: {fault}") from None


def _rows(found: Answer, options: ReadOptions, note: Note) -> Iterator[Row | BadRow]:
    names, weights = found.names, Weights(options.decimal, point_is_decimal=True)
    table = (
        [value.strip() if type(value) is str else _cell(value, name) for value, name in zip(row, names, strict=True)]
        for row in found.rows
    )
    sample = list(islice(table, SAMPLE_ROWS))
    try:
        columns = choose_columns(names, options, sample)
    except EntryError as error:
        raise FileFault(str(error)) from None
    tell_text(names, columns, options, note)
    columns = without_secrets(names, columns, note)
    for number, cells in enumerate(chain(sample, table), 1):
        try:
            if any(cells):
                weight = 1.0 if columns.weight is None else weights.parse(cells[columns.weight], number)
                yield Row(number, columns.entry(cells, weight))
        except EntryError as error:
            yield BadRow(number, str(error), "\t".join(cells))


def _cell(value: Any, column: str) -> str:
    """Return a value as the text that an export of the table would hold. Dates are written year first."""
    match value:
        case None:
            return ""
        case bool():
            return str(value).lower()
        case int():
            return str(value)
        case float():
            return Exact(str(int(value)) if value.is_integer() and abs(value) < 2**53 else repr(value), value)
        case Decimal():
            return Exact(f"{value:f}", float(value))
        case datetime.datetime() if value.time() == datetime.time():
            return value.date().isoformat()
        case list():
            return " | ".join(filter(None, (_cell(item, column) for item in value)))
        case dict():
            return json.dumps(value, ensure_ascii=False, default=str)
        case bytes() | bytearray() | memoryview():
            return _binary(bytes(value), column)
    return str(value).strip()


def _binary(data: bytes, column: str) -> str:
    text = data.decode(errors="replace")
    if "\ufffd" not in text and "".join(text.split()).isprintable():
        return text.strip()
    if len(data) > _MOST_BINARY_BYTES:
        raise FileFault(f"the column {shown(column)} holds binary data. Leave it out of --sql.")
    return data.hex()
