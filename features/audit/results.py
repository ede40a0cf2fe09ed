"""What an audit returns. The attributes' names are those of the JSON fields. No field's value is ever in it."""

from dataclasses import asdict, dataclass
from typing import Any, Literal


@dataclass(frozen=True, kw_only=True)
class AuditedEntry:
    id: str
    text: str
    phones: str
    """This is the pronunciation that the finding is about."""


@dataclass(frozen=True, kw_only=True)
class Finding:
    kind: Literal["pair", "guess", "carrier", "word"]
    """Two entries sound alike; or one has a doubtful guess, sounds like a carrier phrase, or is an ordinary word."""
    entries: tuple[AuditedEntry, ...]
    """A pair has two, and the other kinds have one."""
    severity: float
    """It runs from 0 to 1 and orders the findings of one kind. It is no probability."""
    fields: tuple[str, ...] = ()
    """These are the names of the fields that tell a pair apart, with the best one to ask for first."""
    advice: str
    """This says, in one line for people, what is wrong and what would mend it."""


@dataclass(frozen=True, kw_only=True)
class Audit:
    entries: int
    """The catalogue has so many entries."""
    listed: int
    """So many of them are in a finding."""
    left_out: int
    """So many lesser findings did not fit within the limit."""
    pairs: tuple[Finding, ...] = ()
    guesses: tuple[Finding, ...] = ()
    words: tuple[Finding, ...] = ()
    """These are of the kinds "carrier" and "word". Each of the three lists has its worst first."""

    def to_json(self) -> dict[str, Any]:
        return asdict(self)
