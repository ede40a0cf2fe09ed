"""What a request returns. The names of the attributes are also those of the JSON fields."""

import os
from dataclasses import asdict, dataclass, field
from typing import Any, Literal

Status = Literal["match", "no_match", "no_input"]
# JSON leaves these fields out where they are None.
_OPTIONAL = frozenset({"explanation", "ask", "slot"})


def request_id_field() -> Any:
    """Declare a result's request id. It is new for each result, so equality and `repr` leave it out."""
    return field(default_factory=lambda: os.urandom(8).hex(), compare=False, repr=False)


def as_json(result: Any) -> dict[str, Any]:
    """Return a result's dataclass, and those within it, as the dictionaries that JSON prints."""
    return asdict(result, dict_factory=_without_absent)


def _without_absent(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    return {name: value for name, value in pairs if value is not None or name not in _OPTIONAL}


@dataclass(frozen=True, kw_only=True)
class Match:
    id: str
    text: str
    confidence: float
    """The probability that this is what was said. Entries that sound the same share it."""
    phones: str
    """The pronunciation that fits best, of what was said of the entry."""
    fields: dict[str, str]
    said: str = ""
    """The wording that was heard, as spoken words: "mike brown" for Dr. Michael Brown."""
    start_s: float | None = None
    """Its place in the audio. None for a typed query."""
    end_s: float | None = None
    unexplained: tuple[str, ...] = ()
    """These are the words near it that this entry does not account for."""


@dataclass(frozen=True, kw_only=True)
class Ask:
    """What was said fits several entries. Ask about `field`, and search the reply `among` the `ids`."""

    field: str
    """The one that best tells them apart, or "text"."""
    choices: tuple[str, ...]
    """Its values, 20 at most."""
    ids: tuple[str, ...] = ()
    """These are the ids of the entries that fit, up to 1,000, however few matches were wanted."""
    slot: str | None = None
    """This is the slot of the sentence that the question is about. Only `understand` sets it."""


@dataclass(frozen=True, kw_only=True)
class Timing:
    first_pass: float = 0.0
    retrieve: float = 0.0
    second_pass: float = 0.0
    verify: float = 0.0
    total: float = 0.0


@dataclass(frozen=True, kw_only=True)
class TimedPhone:
    phone: str
    start_s: float
    end_s: float


@dataclass(frozen=True, kw_only=True)
class Triple:
    phones: str
    """"-" pads the ends."""
    weight: float


@dataclass(frozen=True, kw_only=True)
class Shortlisted:
    id: str
    text: str
    phones: str


@dataclass(frozen=True, kw_only=True)
class Scored:
    id: str
    text: str
    phones: str
    phone_score: float
    log_weight: float
    verifier_score: float | None
    score: float


@dataclass(frozen=True, kw_only=True)
class Explanation:
    """Each step's output, best first. For people: its values change as the models do."""

    phones: tuple[TimedPhone, ...]
    triples: tuple[Triple, ...]
    shortlist: tuple[Shortlisted, ...]
    scores: tuple[Scored, ...]


@dataclass(frozen=True, kw_only=True)
class Result:
    status: Status
    phones: str = ""
    """What the free phone recogniser heard."""
    matches: tuple[Match, ...] = ()
    """Best first. Under `no_match` these are the best guesses."""
    timing_ms: Timing = Timing()
    explanation: Explanation | None = None
    ask: Ask | None = None
    request_id: str = request_id_field()
    """This names the request. A server writes the same id in the call's log line."""

    def to_json(self) -> dict[str, Any]:
        return as_json(self)


@dataclass(frozen=True, kw_only=True)
class Info:
    name: str
    entries: int
    pronunciations: int
    format: int
    size_bytes: int
    postings_bytes: int
    search_fields: tuple[str, ...] = ()
    """Those whose values a caller may add to a name."""
    migration: str = ""
    """What `phonodex migrate` would add. Empty if the format is the latest."""
