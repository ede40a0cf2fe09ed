"""A passage is speech that lies scattered in a file: between tags, in cues, or in JSON strings."""

import math
import re
from array import array
from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

Times = tuple[float, float]
UNTIMED = (math.nan, math.nan)
_CHUNK = re.compile(r"\S+")


class Edit(NamedTuple):
    start: int
    end: int
    text: str


class Escapes(NamedTuple):
    """These say how a format writes the characters that mean something to it."""

    pattern: re.Pattern[str]
    decode: Callable[[str], str]
    encode: Callable[[str], str]


NO_ESCAPES = Escapes(re.compile(r"(?!)"), str, str)


def applied(text: str, edits: Iterable[Edit]) -> str:
    """Return the text with the edits made. Where two deletions overlap, their union goes."""
    parts, done = [], 0
    for start, end, new in sorted(edits):
        parts += [text[done:start], new]
        done = max(done, end)
    return "".join([*parts, text[done:]])


class Passage:
    """A passage keeps its text as runs, each with its place in the source and its times."""

    def __init__(self, source: str, escapes: Escapes = NO_ESCAPES) -> None:
        self.source, self.escapes = source, escapes
        self._parts: list[str] = []
        self._length = 0
        self._starts, self._ends = array("q"), array("q")
        self._source_starts, self._source_ends = array("q"), array("q")
        self._times = array("d")

    @property
    def text(self) -> str:
        if len(self._parts) != 1:
            self._parts = ["".join(self._parts)]
        return self._parts[0]

    def add(self, start: int, end: int, times: Times = UNTIMED) -> None:
        """Append a stretch of the source."""
        for escape in self.escapes.pattern.finditer(self.source, start, end):
            self._add_run(start, escape.start(), self.source[start : escape.start()], times)
            self._add_run(*escape.span(), self.escapes.decode(escape[0]), times)
            start = escape.end()
        self._add_run(start, end, self.source[start:end], times)

    def separate(self, gap: str) -> None:
        """Append white space that the source does not have."""
        self._parts.append(gap)
        self._length += len(gap)

    def _add_run(self, start: int, end: int, text: str, times: Times) -> None:
        if text:
            self._starts.append(self._length)
            self.separate(text)
            self._ends.append(self._length)
            self._source_starts.append(start)
            self._source_ends.append(end)
            self._times.extend(times)

    def _run(self, at: int) -> int:
        return max(0, bisect_right(self._starts, at) - 1)

    def in_source(self, start: int, end: int) -> tuple[int, int]:
        """Return the offsets in the source of a stretch of the text."""
        first, last = self._run(start), self._run(end - 1)
        is_to_the_end = end >= self._ends[last]  # an escape is longer in the source than in the text
        return (
            self._source_starts[first] + start - self._starts[first],
            self._source_ends[last] if is_to_the_end else self._source_starts[last] + end - self._starts[last],
        )

    def times(self, start: int, end: int) -> Times | None:
        """Return when the runs that hold a stretch begin and end, if they say."""
        if not self._times:
            return None
        times = self._times[2 * self._run(start)], self._times[2 * self._run(end - 1) + 1]
        return None if math.isnan(sum(times)) else times

    def source_edits(self, edits: Iterable[Edit]) -> Iterator[Edit]:
        """Turn edits of the text into edits of the source, which keep the tags and line ends within them."""
        for start, end, new in edits:
            pieces = self._pieces(start, end)
            # Punctuation stays with the word, rather than alone at the start of the next line.
            kept = len(pieces) - 1 if self.text[end : end + 1].strip() else 0
            for number, (first, last) in enumerate(pieces):
                yield Edit(first, last, self.escapes.encode(new)) if number == kept else self._deletion(first, last)

    def _pieces(self, start: int, end: int) -> list[tuple[int, int]]:
        """Return the stretches of the source that hold a stretch of the text, parted at markup and line ends."""
        pieces: list[tuple[int, int]] = []
        for chunk in _CHUNK.finditer(self.text, start, end):
            for run in range(self._run(chunk.start()), self._run(chunk.end() - 1) + 1):
                first, last = self.in_source(max(chunk.start(), self._starts[run]), min(chunk.end(), self._ends[run]))
                if pieces and not self.source[pieces[-1][1] : first].strip(" \t"):
                    first = pieces.pop()[0]
                pieces.append((first, last))
        return pieces

    def _deletion(self, start: int, end: int) -> Edit:
        """Take one space with the words, or their line if they are all of it: a blank line would end a cue."""
        before, after = self.source[max(0, start - 2) : start], self.source[end : end + 1]
        if before.endswith(" "):
            return Edit(start - 1, end, "")
        if before.endswith(("\n", "\r")) and after in ("\n", "\r", ""):
            return Edit(start - (2 if before == "\r\n" else 1), end, "")
        return Edit(start, end + (after == " "), "")
