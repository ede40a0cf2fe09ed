"""OpenDocument spreadsheets. A cell stores the text that it shows, so no number format needs applying."""

import math
import re
from collections.abc import Iterator

from phonodex.formats.limits import MAX_COLUMNS, MAX_LINE_CHARACTERS, MAX_ODS_REPEATS
from phonodex.formats.rows import FileFault
from phonodex.formats.safe_xml import XmlReader
from phonodex.formats.tables.archive import Archive
from phonodex.formats.tables.merged_cells import Merge, MergedCells
from phonodex.formats.tables.number_formats import general
from phonodex.formats.tables.records import ErrorValue, Record, Uncalculated
from phonodex.formats.tables.weights import Exact

_CONTENT = "content.xml"
_TIME = re.compile(r"PT(\d+)H(\d+)M(\d+)(?:\.\d+)?S")
_ABRIDGED = re.compile(r"|#+|-?[\d.,]+E[+-]\d+")  # what is shown of a number that does not fit
_CELLS = ("table-cell", "covered-table-cell")


class Ods:
    def __init__(self, archive: Archive) -> None:
        if b"opendocument.spreadsheet" not in archive.start("mimetype") or _CONTENT not in archive:
            raise FileFault("this is no whole .ods spreadsheet. Save the data as .ods, .xlsx or CSV.")
        if not archive.start(_CONTENT).lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"<"):
            raise FileFault("the spreadsheet has a password. Save it without one.")
        self._archive = archive
        self.sheets = dict(archive.few(_CONTENT, _Sheets()))

    def records(self, sheet: str) -> Iterator[Record]:
        merged = MergedCells()
        return merged.spread(self._archive.read(_CONTENT, _Rows(sheet, merged)))


class _Sheets(XmlReader[tuple[str, bool]]):
    def __init__(self) -> None:
        super().__init__()
        self._style = ""
        self._hidden: set[str] = set()

    def start(self, name: str, attributes: dict[str, str]) -> None:
        if name == "style":
            self._style = _plain(attributes).get("name", "")
        elif name == "table-properties" and _plain(attributes).get("display") == "false":
            self._hidden.add(self._style)
        elif name == "table" and self.open[-1:] == ["spreadsheet"]:
            table = _plain(attributes)
            self.found.append((table.get("name", ""), table.get("style-name") not in self._hidden))


class _Rows(XmlReader[Record]):
    def __init__(self, sheet: str, merged: MergedCells) -> None:
        super().__init__()
        self._sheet, self._merged, self._wanted = sheet, merged, False
        self._row, self._repeats, self._repeated = 1, 1, 0
        self._column = self._length = self._cell_depth = 0
        self._cells: list[str] = []
        self._attributes: dict[str, str] = {}
        self._shown: list[str] = []

    @property
    def line(self) -> int:
        return self._row

    def start(self, name: str, attributes: dict[str, str]) -> None:
        if self._cell_depth:
            if self._in_paragraph():
                spaces = " " * min(_count(_plain(attributes), "c"), 100) if name == "s" else ""
                self._add(self.before + {"tab": "\t", "line-break": "\n"}.get(name, spaces))
        elif name == "table" and self.open[-1:] == ["spreadsheet"]:
            self._wanted = _plain(attributes).get("name", "") == self._sheet
        elif self._wanted and name == "table-row":
            self._cells, self._column, self._length = [], 0, 0
            self._repeats = _count(_plain(attributes), "number-rows-repeated")
        elif self._wanted and name in _CELLS:
            self._attributes, self._shown, self._cell_depth = _plain(attributes), [], len(self.open) + 1

    def end(self, name: str, text: str) -> None:
        if self._cell_depth > len(self.open):
            self._end_cell()
        elif self._cell_depth:
            if name == "p" and self._cell_depth == len(self.open):
                self._add(text + "\n")
            elif self._in_paragraph():
                self._add(text)
        elif self._wanted and name == "table-row":
            if self._cells:
                self._repeated += self._repeats - 1
                if self._repeated > MAX_ODS_REPEATS:
                    raise FileFault(f"over {MAX_ODS_REPEATS:,} rows repeat another, the limit. Remove them.", self._row)
                raw = "\t".join(self._cells)
                self.found += [(self._row + more, self._cells, raw) for more in range(self._repeats)]
            self._row += self._repeats

    def _in_paragraph(self) -> bool:
        """Tell whether a paragraph of the cell itself is open, and not one of a comment or a drawing in it."""
        return self.open[self._cell_depth : self._cell_depth + 1] == ["p"]

    def _add(self, text: str) -> None:
        self._shown.append(text)
        self._spend(len(text) + 1)

    def _spend(self, characters: int) -> None:
        self._length += characters
        if self._length > MAX_LINE_CHARACTERS:
            raise self._too_long()

    def _end_cell(self) -> None:
        self._cell_depth = 0
        repeats = _count(self._attributes, "number-columns-repeated")
        if cell := _cell(self._attributes, "".join(self._shown)):
            if self._column + repeats > MAX_COLUMNS:
                raise FileFault(f"a cell lies past column {MAX_COLUMNS:,}, the limit. Remove it.", self._row)
            self._spend(len(cell) * (repeats - 1))
            rows, columns = (_count(self._attributes, f"number-{side}-spanned") for side in ("rows", "columns"))
            if rows > 1 or columns > 1:
                self._merged.add(Merge(self._row, self._column, self._row + rows - 1, self._column + columns - 1))
            self._cells += [""] * (self._column - len(self._cells)) + [cell] * repeats
        self._column += repeats


def _cell(attributes: dict[str, str], paragraphs: str) -> str:
    """Return a cell's text. A formula whose result is empty text still has a paragraph."""
    shown, has_result = paragraphs.strip(), bool(paragraphs) or any(name.endswith("value") for name in attributes)
    kind = attributes.get("value-type")
    if kind == "error":
        return ErrorValue(shown or "#N/A")
    if "formula" in attributes and not has_result:
        return Uncalculated("=" + attributes["formula"].partition("=")[2])
    if kind == "date" and "date-value" in attributes:
        return attributes["date-value"].removesuffix("T00:00:00").replace("T", " ")
    if kind == "time" and (time := _TIME.fullmatch(attributes.get("time-value", ""))):
        return ":".join(part.zfill(2) for part in time.groups())
    if kind in ("float", "percentage", "currency"):
        try:
            if math.isfinite(number := float(attributes.get("value", ""))):
                return Exact(general(number) if _ABRIDGED.fullmatch(shown) else " ".join(shown.split()), number)
        except ValueError:
            pass
    return shown or attributes.get("string-value", "")


def _plain(attributes: dict[str, str]) -> dict[str, str]:
    """Drop the names' prefixes. LibreOffice's own value-type, which tells an error, comes last and so wins."""
    return {key.rpartition(":")[2]: value for key, value in attributes.items()}


def _count(attributes: dict[str, str], name: str) -> int:
    value = attributes.get(name, "")
    return max(int(value), 1) if value.isdecimal() and len(value) < 12 else 1
