"""Workbooks of any kind: opening one, and the choice of its sheet.

python-calamine reads all three kinds, but gives 7 for a cell that shows 007, which changes ids, gives errors and
formulas that were never computed as empty cells, and holds a whole sheet in memory.
"""

import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import islice
from typing import IO, Protocol

from phonodex.formats.byte_source import XLS_START
from phonodex.formats.limits import BOMB, MAX_UNPACKED_BYTES
from phonodex.formats.options import ReadOptions
from phonodex.formats.rows import FileFault, Note, shown
from phonodex.formats.tables.archive import Archive
from phonodex.formats.tables.headers import MAX_TITLE_ROWS, is_heading
from phonodex.formats.tables.ods import Ods
from phonodex.formats.tables.records import Record
from phonodex.formats.tables.xlsx import Xlsx

HeaderIn = Callable[[list[Record]], int | None]  # where the header is among a sheet's first rows


class Workbook(Protocol):
    sheets: dict[str, bool]  # whether each is visible

    def records(self, sheet: str) -> Iterator[Record]: ...


class SeveralSheets(FileFault):
    def __init__(self, names: list[str]) -> None:
        super().__init__(f"there are several sheets: {_listed(names)}. Give --sheet the one to read.")
        self.names = names


def workbook_records(
    chunks: Iterator[bytes], options: ReadOptions, note: Note, header_in: HeaderIn
) -> Iterator[Record]:
    with opened_workbook(chunks) as workbook:
        if (sheet := chosen_sheet(workbook, options, note, header_in)) is not None:
            yield from workbook.records(sheet)


@contextmanager
def opened_workbook(chunks: Iterator[bytes]) -> Iterator[Workbook]:
    with tempfile.TemporaryFile() as file:  # a zip is read from its end, and a pipe cannot be
        for chunk in chunks:
            if file.write(chunk) + file.tell() > MAX_UNPACKED_BYTES:
                raise FileFault(f"{BOMB}. Save the sheet as CSV.")
        workbook = _opened(file)
        if not workbook.sheets:
            raise FileFault("the workbook has no sheet of cells. Save it again.")
        yield workbook


def _opened(file: IO[bytes]) -> Workbook:
    size = file.tell()
    file.seek(0)
    if file.read(len(XLS_START)) == XLS_START:
        from phonodex.formats.tables.xls import Xls

        return Xls(file, size)
    archive = Archive(file, size)
    return Ods(archive) if "mimetype" in archive else Xlsx(archive)


def chosen_sheet(workbook: Workbook, options: ReadOptions, note: Note, header_in: HeaderIn) -> str | None:
    names = list(workbook.sheets)
    if (asked := options.sheet) is not None:
        by_number = {str(number): name for number, name in enumerate(names, 1)}
        if (found := ({**by_number, **{name.casefold(): name for name in names}}).get(asked.casefold())) is None:
            raise FileFault(f"there is no sheet {shown(asked)} for --sheet. The sheets are {_listed(names)}.")
        return found
    visible = [name for name in names if workbook.sheets[name]] or names
    if len(visible) == 1:
        return visible[0]
    headed = {
        name: header_in(start) is not None or is_heading(start[0][2].strip())
        for name in visible
        if (start := list(islice(workbook.records(name), MAX_TITLE_ROWS)))
    }
    if len(headed) <= 1:
        return next(iter(headed), None)
    if sum(headed.values()) != 1:
        raise SeveralSheets(list(headed))
    name = max(headed, key=headed.__getitem__)
    note(f"only the sheet {shown(name)} is read, as no other has a header. For another, give --sheet.")
    return name


def _listed(names: list[str]) -> str:
    return ", ".join(map(shown, names[:12])) + (", …" if len(names) > 12 else "")
