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
from phonodex.formats.tables.headers import Record, Unreadable
from phonodex.formats.tables.weights import Exact
from phonodex.formats.tables.xlsx_numbers import Show, general

_ESCAPE = re.compile(r"_x((?![Dd][89A-Fa-f])[0-9A-Fa-f]{4})_")


class Elements(XmlReader[tuple[str, dict[str, str]]]):
    """The attributes of the elements that are asked for as "parent/name"."""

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
    def __init__(self, strings: Sequence[str], styles: dict[str, Show]) -> None:
        super().__init__()
        self._strings, self._styles = strings, styles
        self._row = self._column = self._length = 0
        self._cells: list[str] = []
        self._attributes: dict[str, str] = {}
        self._value = ""
        self._formula: str | None = None

    @property
    def line(self) -> int:
        return self._row

    def start(self, name: str, attributes: dict[str, str]) -> None:
        if name == "c":
            self._attributes, self._value, self._formula = attributes, "", None
            self._column = _column(attributes.get("r", "")) or self._column + 1
        elif name == "row":
            number = attributes.get("r", "")
            self._row = max(self._row + 1, int(number) if number.isdecimal() and len(number) < 12 else 0)
            self._cells, self._column, self._length = [], 0, 0

    def end(self, name: str, text: str) -> None:
        if name == "v" or (name == "t" and "rPh" not in self.open):
            self._value += text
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
        if not value:
            return Unreadable("=" + self._formula) if self._formula is not None and kind != "str" else ""
        if kind == "e":
            return Unreadable(value)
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
                return Exact(value if show is general and value.isdecimal() else show(number), number)
        except (ValueError, IndexError):
            pass
        raise FileFault(f"the workbook is damaged: a cell holds {shown(value)}. Save it again.", self._row)


def _column(reference: str) -> int:
    number = 0
    for letter in reference.rstrip("0123456789")[:4].upper():
        number = number * 26 + ord(letter) - 64
    return max(number, 0)


def _string(text: str) -> str:
    if "_x" in text:
        text = _ESCAPE.sub(lambda escape: chr(int(escape[1], 16)), text)
    return text.replace("\r\n", "\n").strip()
