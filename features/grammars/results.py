"""What `understand` returns. The names of the attributes are also those of the JSON fields."""

from dataclasses import dataclass, field
from typing import Any

from phonodex.search.results import Ask, Status, Timing, as_json, request_id_field

METHODS = ("full", "factored")


@dataclass(frozen=True, kw_only=True)
class Slot:
    text: str
    """This is an entry's text, a number in digits, or the words that were said, as the grammar writes them."""
    id: str
    """This is an entry's id, or the value that the grammar gives to those words. By default it is the text."""
    confidence: float
    """This is the probability that this is what was said."""
    fields: dict[str, str] = field(default_factory=dict)
    """These are an entry's fields, or a list value's context and metadata."""


@dataclass(frozen=True, kw_only=True)
class Understanding:
    status: Status
    intent: str | None = None
    """This is None unless the status is `match`."""
    slots: dict[str, Slot] = field(default_factory=dict)
    """The slots are in the order in which they were said. There are none unless the status is `match`."""
    text: str = ""
    """This is the sentence of the grammar that fits best. Under `no_match` it is a guess, or empty."""
    confidence: float = 0.0
    """This is the probability that the intent and all its slots are right."""
    timing_ms: Timing = field(default_factory=Timing)
    ask: Ask | None = None
    """This is set if what was said for a slot fits several entries. It names that `slot`."""
    request_id: str = request_id_field()
    """This names the request. A server writes the same id in the call's log line."""

    def to_json(self) -> dict[str, Any]:
        return as_json(self)
