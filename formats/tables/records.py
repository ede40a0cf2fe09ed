"""A table's rows before they are entries, and the kinds of cell that only a workbook has."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

from phonodex.formats.options import ReadOptions
from phonodex.formats.rows import BadRow, shown
from phonodex.formats.tables.weights import Weights

# Line number, trimmed cells of which at least one is filled, and the row as it stood. A tuple, for speed.
Record = tuple[int, list[str], str]

# In a "table" or a "workbook", a first line "Name" is a header. In mere "text" it may as well be an entry.
Origin = Literal["text", "table", "workbook"]


class Table(NamedTuple):
    """A table is a file's records, with what is needed to make entries of them."""

    records: Iterator[Record | BadRow]
    options: ReadOptions
    weights: Weights
    origin: Origin


class ErrorValue(str):
    """The cell shows an error, such as #N/A."""


class Uncalculated(str):
    """The cell holds a formula, and the program that wrote the file stored no result for it."""


class MergedDown(str):
    """The cell repeats the text of a merged cell that starts in an earlier row."""


class MergedAcross(str):
    """A merged cell that starts in the column `start` covers this one, which is empty so that a title is one cell."""

    start: int

    def __new__(cls, start: int) -> "MergedAcross":
        cell = super().__new__(cls)
        cell.start = start
        return cell


def uncalculated_reason(cells: list[str], line: int) -> str | None:
    """Return what to tell the user if a cell of the row is a formula with no result."""
    if Uncalculated not in map(type, cells):
        return None
    at = [*map(type, cells)].index(Uncalculated)
    formula = "a formula" if cells[at] == "=" else f"the formula {shown(cells[at])}"
    return (
        f"cell {cell_name(at, line)} holds {formula}, which was never calculated. "
        "Recalculate the workbook in Excel or LibreOffice, and save it."
    )


def cell_name(at: int, line: int) -> str:
    letters, rest = "", at + 1
    while rest:
        rest, letter = divmod(rest - 1, 26)
        letters = chr(ord("A") + letter) + letters
    return f"{letters}{line}"
