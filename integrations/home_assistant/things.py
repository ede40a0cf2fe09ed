"""A thing is whatever people may name in a Home Assistant: an entity, an area, a floor or a piece of music."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from phonodex.lexicon.entry import Entry


class Thing(NamedTuple):
    id: str
    names: list[str]
    fields: dict[str, str]


class Inventory(NamedTuple):
    """An inventory is one reading of the home or of the music."""

    things: list[Thing]
    keeps: Callable[[Entry], bool]
    """This says whether a stored entry is to stay, although it is not among the things."""


def thing(id: str, names: Iterable[object], **fields: object) -> Thing:
    """Make a thing, leaving out the names and fields that are null or empty."""
    texts = dict.fromkeys(name.strip() for name in names if isinstance(name, str) and name.strip())
    return Thing(id, list(texts), {name: str(value) for name, value in fields.items() if value})
