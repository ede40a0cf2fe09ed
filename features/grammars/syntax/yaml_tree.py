"""YAML as a tree that knows its lines. Every scalar stays a string, so that a value such as `on` is not a Boolean."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import yaml

from phonodex.features.grammars.syntax.expressions import MAX_DEPTH, Budget, Place

_NULLS = ("", "~", "null", "Null", "NULL")


class Node(NamedTuple):
    value: "str | list[Node] | dict[str, Node] | None"
    place: Place
    size: int = 1  # with every alias written out

    def text(self, what: str) -> str:
        if not isinstance(self.value, str):
            raise self.place.error(f"{what} must be a text. Put quotes around one that starts with [ or {{.")
        return self.value

    def items(self, what: str) -> list["Node"]:
        if not isinstance(self.value, list | None):
            raise self.place.error(f'{what} must be a list, with "- " before each item')
        return self.value or []

    def texts(self, what: str) -> list[str]:
        """One text, or a list of them."""
        return [self.value] if isinstance(self.value, str) else [item.text(what) for item in self.items(what)]

    def pairs(self, what: str) -> dict[str, "Node"]:
        if not isinstance(self.value, dict | None):
            raise self.place.error(f'{what} must be a mapping, with lines such as "name: value"')
        return self.value or {}

    def get(self, key: str) -> "Node":
        """An empty node if there is no such key."""
        return self.pairs(f'what holds "{key}"').get(key, Node(None, self.place))

    def plain(self) -> Any:
        if isinstance(self.value, dict):
            return {key: node.plain() for key, node in self.value.items()}
        return [node.plain() for node in self.value] if isinstance(self.value, list) else self.value


def read_yaml(name: str, text: str, budget: Budget) -> Node:
    # PyYAML's own composer has no bound on depth or on aliases, so the tree is built from its events.
    events = yaml.parse(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader))
    reader, documents = _Reader(name, events, budget), []
    try:
        for event in events:
            if isinstance(event, yaml.NodeEvent):
                documents.append(reader.node(event, 0))
    except yaml.MarkedYAMLError as error:
        mark, begun = error.problem_mark, error.context_mark
        context = f", {error.context} from line {begun.line + 1}" if begun else ""
        hint = "Check the indentation, and put quotes around each template."
        raise Place(name, mark.line + 1 if mark else 1).error(f"bad YAML: {error.problem}{context}. {hint}") from None
    except (yaml.YAMLError, UnicodeError):
        lines = enumerate(text.split("\n"), 1)
        line = next((number for number, one in lines if not "".join(one.split()).isprintable()), 1)
        raise Place(name, line).error("bad YAML: there is a character that is not text") from None
    documents = [document for document in documents if document.value is not None]
    if documents[1:]:
        raise documents[1].place.error("a second YAML document starts here. Give each a file of its own.")
    return documents[0] if documents else Node(None, Place(name, 1))


class _Reader:
    def __init__(self, name: str, events: Iterator[Any], budget: Budget) -> None:
        self._name, self._events, self._budget = name, events, budget
        self._anchors: dict[str, tuple[Node, int]] = {}
        self._deepest = 0

    def node(self, event: Any, depth: int) -> Node:
        place = Place(self._name, event.start_mark.line + 1)
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self._anchors:
                raise place.error(f"the alias *{event.anchor} has no anchor before it")
            node, height = self._anchors[str(event.anchor)]
            self._budget.spend(place, node.size)
            self._reach(depth + height, place)
            return node
        if event.tag and event.tag != "!" and not event.tag.startswith("tag:yaml.org,2002:"):
            raise place.error(f"{event.tag} is refused: a grammar reads no other file or URL. Give all its files.")
        outer, self._deepest = self._deepest, 0
        self._reach(depth, place)
        self._budget.spend(place)
        if isinstance(event, yaml.ScalarEvent):
            null = not event.style and event.value in _NULLS
            node = Node(None if null else event.value, place, 1 + len(event.value) // 4)
        else:
            children = []
            while not isinstance(child := next(self._events), yaml.CollectionEndEvent):
                children.append(self.node(child, depth + 1))
            value = children if isinstance(event, yaml.SequenceStartEvent) else _mapping(children)
            node = Node(value, place, 1 + sum(one.size for one in children))
        if event.anchor:
            self._anchors[event.anchor] = node, self._deepest - depth
        self._deepest = max(outer, self._deepest)
        return node

    def _reach(self, depth: int, place: Place) -> None:
        if depth > MAX_DEPTH:
            raise place.error(f"the YAML is nested over {MAX_DEPTH} deep")
        self._deepest = max(self._deepest, depth)


def _mapping(children: list[Node]) -> dict[str, Node]:
    merged: dict[str, Node] = {}
    own: dict[str, Node] = {}
    for key, value in zip(children[::2], children[1::2], strict=True):
        name = key.text("a key")
        if name == "<<":
            for other in value.value if isinstance(value.value, list) else [value]:
                merged = other.pairs("what << merges") | merged
        elif name in own:
            raise key.place.error(f'"{name}" is here twice, and the second would hide the first. Join them.')
        else:
            own[name] = value
    return merged | own
