"""Lines to cells.

The csv module either stops at a stray quote or lets it swallow the rows that follow. Here a quote only counts
when it closes where a cell ends, and a fault costs one line.
"""

import re
from collections.abc import Iterable, Iterator

from phonodex.formats.limits import MAX_LINE_CHARACTERS
from phonodex.formats.rows import BadRow, Note
from phonodex.formats.tables.records import Record

_INSIDE = re.compile(r'(?:[^"]++|"")*+')
_EXCEL_TEXT = re.compile(r'="([^"]*)"')  # ="007" is how exports keep leading zeros
_UNCLOSED = 'a quote is opened and not closed. Close it, or write it twice ("") inside a quoted cell.'


def split_records(
    lines: Iterable[str], separator: str, note: Note | None = None, *, trim: bool = True
) -> Iterator[Record | BadRow]:
    splitter = _Splitter(lines, separator, note, trim)
    numbered, returned, strip = splitter.numbered, splitter.returned, str.strip
    while item := returned.pop() if returned else next(numbered, None):
        number, line = item
        if '"' in line:
            record = splitter.split(number, line)
            if isinstance(record, BadRow) or any(record[1]):
                yield record
        elif any(cells := [*map(strip, line.split(separator))]):
            yield number, cells if trim else line.rstrip("\r\n").split(separator), line


class _Splitter:
    def __init__(self, lines: Iterable[str], separator: str, note: Note | None, trim: bool) -> None:
        self.numbered = enumerate(lines, 1)
        self.returned: list[tuple[int, str]] = []  # lines that were read ahead in vain, the next one last
        self._separator = separator
        self._note = note
        self._trim = trim
        space = "" if separator == " " else " *+"
        end = rf"{space}(?={re.escape(separator)}|[\r\n]*\Z)"
        self._opening = re.compile(space + '"')
        self._closing = re.compile('"' + end)
        self._backslashed = re.compile(r'((?:[^"\\]++|\\.)*+)"' + end)

    def split(self, number: int, first: str) -> Record | BadRow:
        ahead: list[tuple[int, str]] = []
        cells = self._cells(first, ahead)
        if cells is None:
            self.returned.extend(reversed(ahead))
            ahead = []
            if self._separator != "\t":
                return BadRow(number, _UNCLOSED, first.rstrip("\r\n"))
            cells = first.split("\t")  # most TSV has no quoting at all
        # Two stray quotes, as in `"Heroes,5` and `12",3`, make valid CSV of the rows between them.
        if self._note and ahead and {line.count(self._separator) for _, line in ahead} == {len(cells) - 1} != {0}:
            self._note(f"quotes make one row of lines {number} to {ahead[-1][0]}. If they are several, fix the quotes.")
            self._note = None
        if self._trim:
            cells = [(kept[1] if (kept := _EXCEL_TEXT.fullmatch(cell)) else cell) for cell in map(str.strip, cells)]
        return number, cells, first + "".join([line for _, line in ahead])

    def _cells(self, line: str, ahead: list[tuple[int, str]]) -> list[str] | None:
        cells: list[str] = []
        at, size = 0, len(line)
        while True:
            cell = None
            if opening := self._opening.match(line, at):
                start = opening.end()
                stop = _inside_end(line, start)
                if closing := self._closing.match(line, stop):
                    cell, at = line[start:stop].replace('""', '"'), closing.end()
                elif (escaped := self._backslashed.match(line, start)) and '\\"' in escaped[1]:
                    cell, at = escaped[1].replace('\\"', '"'), escaped.end()
                elif stop == len(line):
                    parts = [line[start:]]
                    while stop == len(line):
                        item = self.returned.pop() if self.returned else next(self.numbered, None)
                        if item is None:
                            return None
                        ahead.append(item)
                        line = item[1]
                        if (size := size + len(line)) > MAX_LINE_CHARACTERS:
                            return None
                        stop = _inside_end(line, 0)
                        parts.append(line[:stop])
                    if not (closing := self._closing.match(line, stop)):
                        return None
                    cell, at = "".join(parts).replace('""', '"'), closing.end()
                    if self._trim:
                        cell = cell.replace("\r\n", "\n").replace("\r", "\n")
                elif self._separator in line[start:stop] and self._separator != "\t":
                    return None
            end = line.find(self._separator, at)
            if cell is None:
                cell = line[at:end] if end >= 0 else line[at:].rstrip("\r\n")
            elif self._separator == "\t" and "\t" in cell and "\n" in cell:
                return None
            cells.append(cell)
            if end < 0:
                return cells
            at = end + 1


def _inside_end(line: str, start: int) -> int:
    inside = _INSIDE.match(line, start)
    return inside.end() if inside else start
