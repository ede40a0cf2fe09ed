"""JSON values as places in their file, so that one can be changed and no other byte. No tree is kept in memory."""

import json
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from phonodex.formats.transcripts.passages import Escapes

_BETWEEN = re.compile(r"[\s,:]*")
_ESCAPE = re.compile(r"\\u[dD][89abAB]\w\w\\u[dD][c-fC-F]\w\w|\\u\w{4}|\\.")
_SKIPPER = json.JSONDecoder(object_pairs_hook=lambda pairs: None, parse_int=len, parse_float=len)


class Node(NamedTuple):
    source: str
    start: int
    end: int

    @property
    def raw(self) -> str:
        return self.source[self.start : self.end]

    @property
    def is_string(self) -> bool:
        return self.source[self.start] == '"'

    def value(self) -> Any:
        return json.loads(self.raw, parse_int=float)

    def items(self) -> Iterator["Node"]:
        """Yield the elements of an array. Any other value has none."""
        return self._children() if self.source[self.start] == "[" else iter(())

    def members(self) -> dict[str, "Node"]:
        """Return the members of an object. Any other value has none."""
        children = self._children() if self.source[self.start] == "{" else iter(())
        return {key.value(): value for key, value in zip(children, children, strict=True)}

    def _children(self) -> Iterator["Node"]:
        at = self.start + 1
        while (at := _skip_separators(self.source, at)) < self.end - 1:
            child = node_at(self.source, at)
            yield child
            at = child.end


def node_at(source: str, start: int) -> Node:
    """Return the value that starts there. Raises JSONDecodeError."""
    return Node(source, start, _SKIPPER.raw_decode(source, start)[1])


def _skip_separators(source: str, at: int) -> int:
    found = _BETWEEN.match(source, at)
    return found.end() if found else at


def follow(members: dict[str, Node], path: str) -> Iterator[Node]:
    """Yield the values at a dotted path, going through every element of each array on the way or at its end."""
    name, _, rest = path.partition(".")
    if node := members.get(name):
        for one in node.items() if node.source[node.start] == "[" else [node]:
            yield from follow(one.members(), rest) if rest else [one]


def string_escapes(source: str) -> Escapes:
    """Return the escapes of JSON strings. A file that keeps to ASCII goes on doing so."""
    only_ascii = source.isascii()
    return Escapes(
        _ESCAPE, lambda raw: json.loads(f'"{raw}"'), lambda text: json.dumps(text, ensure_ascii=only_ascii)[1:-1]
    )
