"""Excel 97-2003 workbooks, through xlrd."""

import io
import math
from collections.abc import Iterator
from typing import IO, Any

import xlrd
from xlrd.compdoc import CompDoc

from phonodex.formats.limits import MAX_XLS_BYTES
from phonodex.formats.rows import FileFault
from phonodex.formats.tables.headers import Record, Unreadable
from phonodex.formats.tables.weights import Exact
from phonodex.formats.tables.xlsx_numbers import BUILT_IN, general, shower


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
        except Exception:  # xlrd meets damage with errors of any kind
            raise FileFault(
                "this is an old .xls workbook that is damaged, one with a password, or another kind of document. "
                "Save it as .xlsx or CSV, without a password."
            ) from None
        formats = {str(key): one.format_str or "" for key, one in book.format_map.items() if key > 163} | BUILT_IN
        showers = {key: shower(format, bool(book.datemode)) for key, format in formats.items()}
        self._styles = {at: showers.get(str(style.format_key), general) for at, style in enumerate(book.xf_list)}
        self.sheets = {sheet.name: not sheet.visibility for sheet in book.sheets()}

    def records(self, sheet: str) -> Iterator[Record]:
        for number, row in enumerate(self._book.sheet_by_name(sheet).get_rows(), 1):
            cells = [*map(self._cell, row)]
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                yield number, cells, "\t".join(cells)

    def _cell(self, cell: Any) -> str:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return Unreadable(xlrd.error_text_from_code.get(cell.value, "#N/A"))
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return "TRUE" if cell.value else "FALSE"
        if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
            number, show = float(cell.value), self._styles.get(cell.xf_index, general)
            return Exact(show(number), number) if math.isfinite(number) else Unreadable("#NUM!")
        return str(cell.value).replace("\r\n", "\n").strip()


def _refuse_loops(document: CompDoc) -> None:
    """xlrd would follow a ring of short sectors until memory ran out."""
    for stream in document.dirlist:
        if stream.name.lower() in ("workbook", "book") and stream.tot_size < document.min_size_std_stream:
            sector, seen = stream.first_SID, set()
            while sector >= 0:
                if sector in seen:
                    raise ValueError("the sectors form a ring")
                seen.add(sector)
                sector = document.SSAT[sector]
