"""Excel 97-2003 workbooks, through xlrd."""

import io
import math
import struct
from collections.abc import Iterator
from typing import IO, Any

import xlrd
from xlrd.compdoc import CompDoc

from phonodex.formats.limits import MAX_XLS_BYTES
from phonodex.formats.rows import FileFault
from phonodex.formats.tables.merged_cells import Merge, MergedCells
from phonodex.formats.tables.number_formats import BUILT_IN, BUILT_IN_CURRENCIES, formatter, general
from phonodex.formats.tables.records import ErrorValue, Record, Uncalculated
from phonodex.formats.tables.weights import Exact

# The kinds of BIFF record that `_uncalculated` reads.
_START, _FORMULA, _RECALCULATION_ID = 0x0809, 0x0006, 0x01C1
_WORKSHEET = b"\x10\0"
_NO_RESULTS = (bytes(8), b"\3\0\0\0\0\0\xff\xff")  # the number 0, and empty text


class Xls:
    def __init__(self, file: IO[bytes], size: int) -> None:
        if size > MAX_XLS_BYTES:
            raise FileFault(f"the workbook has more than {MAX_XLS_BYTES >> 20} MiB, the limit. Save it as .xlsx.")
        file.seek(0)
        data, log = file.read(), io.StringIO()  # xlrd would print its doubts
        try:
            _refuse_loops(CompDoc(data, log))
            self._book = book = xlrd.open_workbook(
                file_contents=data, logfile=log, formatting_info=True, ragged_rows=True
            )
            # LibreOffice always calculates, and signs a file with this name.
            self._uncalculated = {} if book.user_name == "Calc" else _uncalculated(CompDoc(data, log))
        except Exception:  # xlrd meets damage with errors of any kind
            raise FileFault(
                "this is an old .xls workbook that is damaged, one with a password, or another kind of document. "
                "Save it as .xlsx or CSV, without a password."
            ) from None
        formats = {str(key): one.format_str or "" for key, one in book.format_map.items() if key > 163} | BUILT_IN
        formats |= {
            key: book.format_map[int(key)].format_str for key in BUILT_IN_CURRENCIES if int(key) in book.format_map
        }
        formatters = {key: formatter(format, bool(book.datemode)) for key, format in formats.items()}
        self._styles = {at: formatters.get(str(style.format_key), general) for at, style in enumerate(book.xf_list)}
        self.sheets = {sheet.name: not sheet.visibility for sheet in book.sheets()}

    def records(self, sheet: str) -> Iterator[Record]:
        found = self._book.sheet_by_name(sheet)
        merges = (Merge(top + 1, left, end, right - 1) for top, end, left, right in found.merged_cells if right > left)
        return MergedCells(merges).spread(self._records(found))

    def _records(self, sheet: Any) -> Iterator[Record]:
        for number, row in enumerate(sheet.get_rows(), 1):
            cells = [*map(self._cell, row)]
            for at in self._uncalculated.get((sheet.number, number - 1), ()):
                cells[at : at + 1] = [Uncalculated("=")]
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                yield number, cells, "\t".join(cells)

    def _cell(self, cell: Any) -> str:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return ErrorValue(xlrd.error_text_from_code.get(cell.value, "#N/A"))
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return "TRUE" if cell.value else "FALSE"
        if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
            number, show = float(cell.value), self._styles.get(cell.xf_index, general)
            return Exact(show(number), number) if math.isfinite(number) else ErrorValue("#NUM!")
        return str(cell.value).replace("\r\n", "\n").strip()


def _uncalculated(document: CompDoc) -> dict[tuple[int, int], list[int]]:
    """Return the columns of the formulas that have no result, by sheet and row.

    The format cannot say that a result is missing, so libraries store 0 or empty text. Such results are believed if any
    formula has another, or if Excel signed its calculation. xlrd shows neither, so the records are read here.
    """
    stream = document.get_named_stream("Workbook") or b""
    found: dict[tuple[int, int], list[int]] = {}
    at, sheet = 0, -1
    while at + 18 <= len(stream):
        kind, size = struct.unpack_from("<HH", stream, at)
        if kind == _RECALCULATION_ID or (kind == _FORMULA and stream[at + 10 : at + 18] not in _NO_RESULTS):
            return {}
        if kind == _FORMULA:
            row, column = struct.unpack_from("<HH", stream, at + 4)
            found.setdefault((sheet, row), []).append(column)
        elif kind == _START and stream[at + 6 : at + 8] == _WORKSHEET:
            sheet += 1
        at += 4 + size
    return found


def _refuse_loops(document: CompDoc) -> None:
    """Refuse a ring of short sectors, which xlrd would follow until memory ran out."""
    for stream in document.dirlist:
        if stream.name.lower() in ("workbook", "book") and stream.tot_size < document.min_size_std_stream:
            sector, seen = stream.first_SID, set()
            while sector >= 0:
                if sector in seen:
                    raise ValueError("the sectors form a ring")
                seen.add(sector)
                sector = document.SSAT[sector]
