"""What linking returns. The names of the attributes are also those of the JSON fields."""

from dataclasses import dataclass, field
from typing import Any

from phonodex.search.results import Ask, Timing, as_json, request_id_field


@dataclass(frozen=True, kw_only=True)
class Mention:
    """A mention is a place in a transcript that names an entry."""

    id: str
    """With an `ask`, this is only the likeliest of the entries that fit."""
    text: str
    """The entry's whole text, as the catalogue has it."""
    heard: str
    """The words that the transcript had there."""
    written: str
    """The words that `Linked.text` has there: as much of the entry as was said."""
    start: int
    """The offset, in Unicode characters, into the text that was given. With audio alone it is into `Linked.text`."""
    end: int
    start_s: float | None = None
    """The time in the recording, or None if there is no audio and the transcript has no times."""
    end_s: float | None = None
    confidence: float
    """The probability that this entry was named here. Entries that fit equally share it."""
    quantity: float | None = None
    """The number said before it: 6 in "six Heineken", and 1 in "a Red Bull"."""
    ask: Ask | None = None
    fields: dict[str, str] = field(default_factory=dict)
    """The entry's fields, but for the private ones."""


@dataclass(frozen=True, kw_only=True)
class Linked:
    text: str
    """The transcript in the format that it came in, with each mention in the catalogue's spelling."""
    mentions: tuple[Mention, ...] = ()
    """They are in the order of the text, and never overlap."""
    timing_ms: Timing = field(default_factory=Timing)
    request_id: str = request_id_field()

    def to_json(self) -> dict[str, Any]:
        return as_json(self)
