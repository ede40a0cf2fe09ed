"""The XML parts of a workbook.

They are read with expat and not with openpyxl, which gives a formula that was never computed as an empty cell,
applies no number formats, and sets no limits.
"""

import math
import re
from collections.abc import Sequence

from phonodex.formats.limits import MAX_COLUMNS, MAX_LINE_CHARACTERS
from phonodex.formats.rows import FileFault, shown
from phonodex.formats.safe_xml import XmlReader
from phonodex.formats.tables.merged_cells import Merge
from phonodex.formats.tables.number_formats import Formatter, general
from phonodex.formats.tables.records import ErrorValue, Record, Uncalculated
from phonodex.formats.tables.weights import Exact

MERGE = re.compile(rb"""<(?:\w+:)?mergeCell\s+ref\s*=\s*["']\$?([A-Z]{1,3})\$?(\d{1,9}):\$?([A-Z]{1,3})\$?(\d{1,9})""")
_ESCAPE = re.compile(r"_x((?![Dd][89A-Fa-f])[0-9A-Fa-f]{4})_")


class Elements(XmlReader[tuple[str, dict[str, str]]]):
    """This finds the attributes of the elements that are asked for as "parent/name"."""

    def __init__(self, *paths: str) -> None:
        super().__init__()
        self._paths = paths

    def start(self, name: str, attributes: dict[str, str]) -> None:
        if self.open and f"{self.open[-1]}/{name}" in self._paths:
            self.found.append((name, {key.rpartition(":")[2]: value for key, value in attributes.items()}))


class SharedStrings(XmlReader[str]):
    def __init__(self) -> None:
        super().__init__()
        self._value = ""

    def end(self, name: str, text: str) -> None:
        if name == "t" and "rPh" not in self.open:  # rPh is a reading aid above the text
            self._value += text
            if len(self._value) > MAX_LINE_CHARACTERS:
                raise self._too_long()
        elif name == "si":
            self.found.append(_string(self._value))
            self._value = ""


class Sheet(XmlReader[Record]):
    def __init__(self, strings: Sequence[str], styles: dict[str, Formatter], never_calculated: bool) -> None:
        super().__init__()
        self._strings, self._styles, self._never_calculated = strings, styles, never_calculated
        self._row = self._column = self._length = 0
        self._cells: list[str] = []
        self._attributes: dict[str, str] = {}
        self._value, self._is_stored = "", False
        self._formula: str | None = None

    @property
    def line(self) -> int:
        return self._row

    def start(self, name: str, attributes: dict[str, str]) -> None:
        if name == "c":
            self._attributes, self._value, self._formula, self._is_stored = attributes, "", None, False
            self._column = _column(attributes.get("r", "")) or self._column + 1
        elif name == "row":
            number = attributes.get("r", "")
            self._row = max(self._row + 1, int(number) if number.isdecimal() and len(number) < 12 else 0)
            self._cells, self._column, self._length = [], 0, 0

    def end(self, name: str, text: str) -> None:
        if name == "v" or (name == "t" and "rPh" not in self.open):
            self._value, self._is_stored = self._value + text, True
            self._count(text)
        elif name == "f":
            self._formula = text
        elif name == "c" and (cell := self._cell()):
            if self._column > MAX_COLUMNS:
                raise FileFault(f"a cell lies past column {MAX_COLUMNS:,}, the limit. Remove it.", self._row)
            self._count(cell)
            self._cells += [""] * (self._column - len(self._cells))
            self._cells[self._column - 1] = cell
        elif name == "row" and self._cells:
            self.found.append((self._row, self._cells, "\t".join(self._cells)))
            self._cells = []

    def _count(self, text: str) -> None:
        self._length += len(text)
        if self._length > MAX_LINE_CHARACTERS:
            raise self._too_long()

    def _cell(self) -> str:
        kind, value = self._attributes.get("t", "n"), self._value
        if self._formula is not None:
            # Only text can have an empty result. XlsxWriter stores 0 in place of every result.
            has_result = value or (kind == "str" and self._is_stored)
            if not has_result or (self._never_calculated and value in ("", "0")):
                return Uncalculated("=" + self._formula)
        if not value:
            return ""
        if kind == "e":
            return ErrorValue(value)
        if kind == "b":
            return "TRUE" if value.strip() in ("1", "true") else "FALSE"
        if kind == "d":
            return value.removesuffix("Z").removesuffix("T00:00:00").replace("T", " ")
        if kind not in ("s", "n"):
            return _string(value)
        try:
            if kind == "s" and int(value) >= 0:
                return self._strings[int(value)]
            if kind == "n" and math.isfinite(number := float(value)):
                show = self._styles.get(self._attributes.get("s", "0"), general)
                # An id of 18 digits that a program wrote would not survive as a float.
                return Exact(
                    value if len(value) > 15 and value.isdecimal() and show(1.0) == "1" else show(number), number
                )
        except (ValueError, IndexError):
            pass
        raise FileFault(f"the workbook is damaged: a cell holds {shown(value)}. Save it again.", self._row)


def merge_of(found: re.Match[bytes]) -> Merge:
    """Return the range that a match of MERGE names."""
    top, bottom = sorted(map(int, found.group(2, 4)))
    left, right = sorted(_column(letters.decode()) - 1 for letters in found.group(1, 3))
    return Merge(top, left, bottom, right)


def _column(reference: str) -> int:
    number = 0
    for letter in reference.rstrip("0123456789")[:4].upper():
        number = number * 26 + ord(letter) - 64
    return max(number, 0)


def _string(text: str) -> str:
    if "_x" in text:
        text = _ESCAPE.sub(lambda escape: chr(int(escape[1], 16)), text)
    return text.replace("\r\n", "\n").strip()
