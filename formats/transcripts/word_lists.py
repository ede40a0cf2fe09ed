"""The copy of a transcript that has a JSON object for each word. Words that become one have their objects merged."""

import math
import re
from array import array
from bisect import bisect_right
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from phonodex.formats.transcripts.json_nodes import Node, follow, string_escapes
from phonodex.formats.transcripts.passages import Edit, Passage, Times, applied

_OUTER_MARKS = re.compile(r"^\W+|\W+$")


class Keys(NamedTuple):
    """These say where a maker keeps the parts of a word or a segment."""

    texts: tuple[str, ...]  # the first that an object has is read; any other holds it in lower case
    start: str = "start"
    end: str = "end"
    unit_s: float = 1.0

    def times(self, members: dict[str, Node]) -> Times:
        start, end = (_number(members[key].value()) if key in members else math.nan for key in (self.start, self.end))
        return round(start * self.unit_s, 3), round(end * self.unit_s, 3)

    def strings(self, members: dict[str, Node]) -> list[Node]:
        found = (next(follow(members, path), None) for path in self.texts)
        return [node for node in found if node and node.is_string]


def _number(value: Any) -> float:
    try:
        return float(value) if math.isfinite(float(value)) else math.nan
    except (TypeError, ValueError):
        return math.nan


class WordList(Passage):
    def __init__(self, source: str, objects: Iterable[Node], keys: Keys) -> None:
        super().__init__(source, string_escapes(source))
        self._keys, self._objects, self._offsets = keys, array("q"), array("q")
        self.removed: list[int] = []
        """After `source_edits`, these are the numbers of the objects that were merged into the one before."""
        for node in objects:
            members = node.members()
            self._objects.extend(node[1:])
            self._offsets.append(self._length)
            for string in keys.strings(members)[:1]:
                self.add(string.start + 1, string.end - 1, keys.times(members))
            self.separate(" ")
        self._offsets.append(self._length)

    def object(self, number: int) -> Node:
        return Node(self.source, *self._objects[2 * number : 2 * number + 2])

    def source_edits(self, edits: Iterable[Edit]) -> Iterator[Edit]:
        self.removed = []
        groups: list[tuple[int, int, list[Edit]]] = []
        for edit in sorted(edits):
            first, last = (bisect_right(self._offsets, at) - 1 for at in (edit.start, edit.end - 1))
            if groups and first <= groups[-1][1]:
                groups[-1][2].append(edit)
                groups[-1] = groups[-1][0], last, groups[-1][2]
            else:
                groups.append((first, last, [edit]))
        for first, last, within in groups:
            offset = self._offsets[first]
            moved = (Edit(start - offset, end - offset, new) for start, end, new in within)
            yield from self._merged(first, last, applied(self.text[offset : self._offsets[last + 1] - 1], moved))

    def _merged(self, first: int, last: int, text: str) -> Iterator[Edit]:
        members = self.object(first).members()
        for number, string in enumerate(self._keys.strings(members)):
            value = _OUTER_MARKS.sub("", text).lower() if number else text
            yield Edit(string.start + 1, string.end - 1, self.escapes.encode(value))
        if first == last:
            return
        end, later_end = members.get(self._keys.end), self.object(last).members().get(self._keys.end)
        if end and later_end:
            yield Edit(end.start, end.end, later_end.raw)
        self.removed += range(first + 1, last + 1)
        yield from without(self.object(number) for number in range(first + 1, last + 1))


def without(elements: Iterable[Node]) -> Iterator[Edit]:
    """Yield the edits that take elements out of their arrays, each with one comma. They must be in order."""
    leading_end = -1  # of the elements that have gone from the front of an array
    for source, start, end in elements:
        before, after = start, end
        while source[before - 1].isspace():
            before -= 1
        if source[before - 1] == "," and start != leading_end:
            yield Edit(before - 1, end, "")
            continue
        while source[after].isspace() or source[after] == ",":
            after += 1
        leading_end = after
        yield Edit(start, after, "")
