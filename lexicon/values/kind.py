"""What every kind of value can do. A value is stored as keys, and is heard as a reading that grades any key."""

from collections.abc import Hashable, Sequence
from enum import IntEnum
from typing import NamedTuple, Protocol

from phonodex.languages.en.sayings import Graph
from phonodex.lexicon.values.tokens import Tokens


class Grade(IntEnum):
    """How what was heard stands to a stored value, from worst to best."""

    OTHER = 0  # clearly another value
    UNCLEAR = 1  # too badly heard to tell
    PART = 2  # a part of it, such as the year alone
    NEAR = 3  # the value but for one slip between letters that sound alike
    SHORT = 4  # its usual short form: a date without its year
    SAME = 5


class Comparison(NamedTuple):
    grade: Grade
    log_ratio: float  # the log likelihood of what was heard given this value, less that given any value


class Mention(NamedTuple):
    """Tokens that are clearly a value. A bare one is only digits, and so may be of several kinds."""

    start: int
    end: int
    is_bare: bool = False


class Reading(Protocol):
    """What some tokens may mean, as a value of one kind. Readings are hashable, so that equal ones are graded once."""

    def compare(self, keys: Sequence[str]) -> list[Comparison]: ...

    def prefixes(self) -> list[str]:
        """Return the beginnings of the keys that are worth looking up, likeliest first."""


class Kind(Hashable, Protocol):
    name: str

    def is_typical(self, written: str) -> bool:
        """Say whether a column of such values is of this kind, when nobody has said so."""

    def keys(self, written: str, date_order: str = "") -> tuple[str, ...]:
        """Return every key by which a written value is found, or none if it is not of this kind."""

    def written(self, key: str) -> str:
        """Return a text that reads as the key."""

    def saying(self, key: str) -> Graph:
        """Return the ways to say a key."""

    def any_saying(self) -> Graph:
        """Return the ways to say any value of this kind, or nothing if they are too many to listen for."""

    def find(self, tokens: Tokens) -> list[Mention]:
        """Return the values that stand among other words, in order."""

    def read(self, tokens: Tokens) -> Reading | None:
        """Read tokens that are known to be meant as such a value, however badly they were heard."""
