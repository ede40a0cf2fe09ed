"""What an enrolment by voice may ask for, and what it returns. The attributes' names are those of the JSON fields."""

import itertools
import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from typing import Any, Literal, TypeVar

from phonodex.errors import AudioError, UsageError
from phonodex.lexicon.arguments import store_builtins
from phonodex.lexicon.entry import Pronunciation
from phonodex.search.options import Options

METHODS = ("adaptive", "forced")
MAX_TAKES = 10
MAX_TAKE_S = 10  # of speech

Read = TypeVar("Read")


@dataclass(frozen=True, kw_only=True)
class EnrolmentOptions:
    method: str = "adaptive"
    """Learn from the takes that agree. Or "forced": from every take, by forced alignment."""
    ask_up_to: int = 0
    """With fewer takes than this, store nothing and ask for another: until two agree, or under "forced" always."""
    where: Mapping[str, str | Sequence[str]] = field(default_factory=dict)
    """The entries that it will be searched among, as in `Options`. Only those can be named as rivals."""
    weight: float | None = None
    """Of a new entry. None is a thousandth of the heaviest entry's, and at least 1."""
    fields: Mapping[str, str] = field(default_factory=dict)
    """Of a new entry."""

    def __post_init__(self) -> None:
        store_builtins(self)
        if self.method not in METHODS:
            raise UsageError(f'method is "{self.method}"; use {" or ".join(METHODS)}')
        if not isinstance(self.ask_up_to, int) or not 0 <= self.ask_up_to <= MAX_TAKES:
            raise UsageError(f"ask_up_to is {self.ask_up_to}; use a whole number from 0 to {MAX_TAKES}")
        Options(where=self.where)


@dataclass(frozen=True, kw_only=True)
class Take:
    phones: str
    """Its best transcription. Empty if it holds no speech."""
    used: bool
    """Whether the pronunciations were learnt from it."""


@dataclass(frozen=True, kw_only=True)
class Rival:
    """An entry that sounds so like the takes that one may be taken for the other."""

    id: str
    text: str
    phones: str


@dataclass(frozen=True, kw_only=True)
class Enrolment:
    status: Literal["stored", "another_take"]
    """Under `another_take` nothing was stored: call again with the same takes and one more."""
    id: str
    text: str
    created: bool = False
    """Whether a new entry was stored."""
    agreed: bool = False
    """Whether any two takes agree."""
    takes: tuple[Take, ...] = ()
    pronunciations: tuple[Pronunciation, ...] = ()
    """Those that were learnt and stored, likeliest first."""
    confused_with: tuple[Rival, ...] = ()
    """Nearest first."""
    warnings: tuple[str, ...] = ()
    """For people, one line each."""

    def to_json(self) -> dict[str, Any]:
        return asdict(self)


def read_takes(takes: Any, read: Callable[[Any], Read]) -> list[Read]:
    """`read` applied to each take. A lone recording is one take, not a run of letters, bytes or samples."""
    lone = isinstance(takes, str | bytes | os.PathLike) or hasattr(takes, "read") or hasattr(takes, "ndim")
    given = [takes] if lone else list(itertools.islice(takes, MAX_TAKES + 1))
    check_takes(len(given))
    found = []
    for number, take in enumerate(given, 1):
        try:
            found.append(read(take))
        except AudioError as error:
            raise AudioError(f"take {number}: {error}") from None
    return found


def check_takes(count: int) -> None:
    if not 1 <= count <= MAX_TAKES:
        raise UsageError(f"{'too many' if count else 'no'} takes were given; an enrolment needs 1 to {MAX_TAKES}")
