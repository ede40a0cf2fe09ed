"""What a request returns. The names of the attributes are also those of the JSON fields."""

from dataclasses import asdict, dataclass
from typing import Any, Literal

Status = Literal["match", "no_match", "no_input"]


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


@dataclass(frozen=True, kw_only=True)
class Ask:
    """What was said fits several entries. Ask about `field`, and search the reply `among` the `ids`."""

    field: str
    """The one that best tells them apart, or "text"."""
    choices: tuple[str, ...]
    """Its values, 20 at most."""
    ids: tuple[str, ...] = ()
    """Of all the entries that fit, however few matches were wanted. Empty if they are too many to list."""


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

    def to_json(self) -> dict[str, Any]:
        fields = asdict(self)
        for name in ("explanation", "ask"):
            if fields[name] is None:
                del fields[name]
        return fields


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
