"""Rows of cells to entries, whether they come from CSV or a workbook."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain

from phonodex.errors import EntryError
from phonodex.formats.rows import BadRow, Note, Row, shown
from phonodex.formats.tables import header_names as known
from phonodex.formats.tables.columns import FIELD_PREFIX, Columns, tell_text
from phonodex.formats.tables.header_names import folded, plain_name
from phonodex.formats.tables.headers import header_of, sample_of
from phonodex.formats.tables.product_variants import ProductVariants
from phonodex.formats.tables.records import ErrorValue, MergedAcross, Table, cell_name, uncalculated_reason
from phonodex.lexicon.entry import Entry

_TOTALS = ("total", "totals", "grandtotal", "sum")


def table_rows(table: Table, note: Note) -> Iterator[Row | BadRow]:
    records, options, weights, origin = table
    start = sample_of(records)
    sample = [record for record in start if not isinstance(record, BadRow)]
    if not sample:
        yield from (record for record in chain(start, records) if isinstance(record, BadRow))
        return
    header = header_of(sample, options, note, origin)
    names, columns = header.names, header.columns(sample, options)
    if header.below:
        tell_text(names, columns, options, note)
        del start[: start.index(sample[header.below - 1]) + 1]
    columns = without_secrets(names, columns, note)
    if variants := ProductVariants.among(names, columns.text, columns.aliases):
        variants.learn((cells for _, cells, _ in sample[header.below :]), len(names))
    workbook = _WorkbookRows(names, columns, note) if origin == "workbook" else None

    width, text_at, weight_at, bare = len(names), columns.text[0], columns.weight, columns.is_bare
    cells = names
    if weight_at is not None:
        for _, cells, _ in sample:
            weights.learn(cells[weight_at] if weight_at < len(cells) else "")
    del sample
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
            if workbook and not (cells := workbook.completed(cells, line)):
                continue
            if variants and not (cells := variants.completed(cells)):
                continue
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


def _fitted(cells: list[str], width: int) -> list[str]:
    if any(cells[width:]):
        raise EntryError(f"the row has {len(cells)} cells, not {width}. Put a cell that holds the separator in quotes.")
    return cells[:width] + [""] * (width - len(cells))


def without_secrets(names: Sequence[str], columns: Columns, note: Note) -> Columns:
    """Drop the passwords that a telephone system's export holds, since every field is returned with a match."""
    kept = []
    for field, at in columns.fields:
        if known.is_secret(names[at]) and not names[at].startswith(FIELD_PREFIX):
            note(
                f"the column {shown(field)} seems to hold secrets, and is left out. "
                f"To keep it, call it {shown(FIELD_PREFIX + field)}."
            )
            continue
        if folded(names[at]) in known.PERHAPS_SECRET:
            note(
                f"the column {shown(field)} is returned with each match. If it is secret, remove it or give --private."
            )
        kept.append((field, at))
    return replace(columns, fields=tuple(kept))


class _WorkbookRows:
    """These are the steps that only a workbook's rows need."""

    def __init__(self, names: Sequence[str], columns: Columns, note: Note) -> None:
        self._note: Note | None = note
        self._named_fields = {at for _, at in columns.fields if names[at]}
        vital = (*columns.text, columns.id, columns.weight, *columns.aliases, columns.pronunciation)
        self._vital = [at for at in vital if at is not None] + [*(columns.contact.nicknames if columns.contact else ())]

    def completed(self, cells: list[str], line: int) -> list[str]:
        """Return the row with each merged value in every field that it covers, or nothing if it is a heading."""
        kinds = {*map(type, cells)}
        if reason := uncalculated_reason(cells, line):
            raise EntryError(reason)
        if ErrorValue in kinds and (at := next((at for at in self._vital if type(cells[at]) is ErrorValue), -1)) >= 0:
            raise EntryError(
                f"cell {cell_name(at, line)} shows {shown(cells[at])} and has no value. "
                "Recalculate the sheet or correct the cell, and save it."
            )
        if MergedAcross not in kinds:
            return cells
        covered = {
            at: one.start for at, one in enumerate(cells) if type(one) is MergedAcross and at in self._named_fields
        }
        if covered and self._named_fields <= {*covered, *covered.values()} and sum(map(bool, cells)) == 1:
            if self._note:
                self._note(f"rows merged across the table, such as line {line}, are taken as headings and left out.")
            self._note = None
            return []
        return [cells[covered[at]] if covered.get(at) in self._named_fields else cell for at, cell in enumerate(cells)]
