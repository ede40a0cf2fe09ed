"""Merged cells. A workbook stores the value in the top left cell alone, and shows it across them all."""

from collections.abc import Iterable, Iterator
from heapq import heappop, heappush
from typing import NamedTuple

from phonodex.formats.limits import MAX_COLUMNS, MAX_MERGED_CELLS
from phonodex.formats.rows import FileFault
from phonodex.formats.tables.records import MergedAcross, MergedDown, Record


class Merge(NamedTuple):
    """A merge is the range of one merged cell, with both ends. Rows count from 1, and columns from 0."""

    top: int
    left: int
    bottom: int
    right: int


class MergedCells:
    """A merge must be added before the record of its top row is read, which lets a reader add them as it streams."""

    def __init__(self, merges: Iterable[Merge] = ()) -> None:
        self._waiting: list[Merge] = []
        for merge in merges:
            self.add(merge)

    def add(self, merge: Merge) -> None:
        if len(self._waiting) == MAX_MERGED_CELLS:
            raise FileFault(f"there are more than {MAX_MERGED_CELLS:,} merged cells, the limit. Unmerge them.")
        heappush(self._waiting, merge._replace(right=min(merge.right, MAX_COLUMNS - 1)))

    def spread(self, records: Iterable[Record]) -> Iterator[Record]:
        """Give each row the values of the merged cells that reach it. A row with no cell of its own stays out."""
        reaching: dict[int, tuple[Merge, str]] = {}  # by left column
        for record in records:
            line, cells, _ = record
            while self._waiting and self._waiting[0].top <= line:
                merge = heappop(self._waiting)
                if merge.top == line and merge.left < len(cells) and cells[merge.left]:
                    reaching[merge.left] = merge, cells[merge.left]
            if reaching:
                reaching = {left: one for left, one in sorted(reaching.items()) if one[0].bottom >= line}
            if not reaching:
                yield record
                continue
            cells = _covered(line, cells, reaching.values())
            if any(cell and cell is own for cell, own in zip(cells, record[1], strict=False)):
                yield line, cells, "\t".join(cells).rstrip("\t")


def _covered(line: int, own: list[str], reaching: Iterable[tuple[Merge, str]]) -> list[str]:
    """Return the row as it is shown. LibreOffice may keep hidden values beneath a merged cell."""
    cells, free = list(own), 0
    for (top, left, _, right), value in reaching:
        if left >= free:  # merges overlap only in a damaged file
            cells += [""] * (right + 1 - len(cells))
            if line > top:
                cells[left] = MergedDown(value) if type(value) is str else value
            cells[left + 1 : right + 1] = [MergedAcross(left)] * (right - left)
            free = right + 1
    return cells
