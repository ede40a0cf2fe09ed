"""What a confirmation returns, and what lessons are. The attributes' names are those of the JSON fields."""

from dataclasses import dataclass
from typing import Any, Literal

from phonodex.search.results import as_json


@dataclass(frozen=True, kw_only=True)
class Lesson:
    """A lesson is one way to say an entry, as heard in confirmed calls that agree with each other."""

    lesson: str
    """This names the lesson to `undo_lesson`."""
    id: str
    text: str
    status: Literal["used", "waiting", "withheld"]
    """A lesson waits until a second call agrees. It is withheld if it would take another entry's callers."""
    calls: int
    phones: str
    """This is its likeliest pronunciation."""
    updated: str
    """This is the time of its latest call, in ISO 8601 and UTC."""
    reason: str = ""
    """This says why it is withheld."""

    def to_json(self) -> dict[str, Any]:
        return as_json(self)


@dataclass(frozen=True, kw_only=True)
class Confirmation:
    status: Literal["used", "waiting", "withheld", "ignored"]
    """This is the status of the call's lesson, or "ignored" if the call teaches nothing and nothing was stored."""
    id: str
    text: str
    message: str
    """This says, in one line for people, what happened and why."""
    lesson: Lesson | None = None

    def to_json(self) -> dict[str, Any]:
        return as_json(self)
