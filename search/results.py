"""What a request returns. The names of the attributes are also those of the JSON fields."""

import os
from dataclasses import asdict, dataclass, field, replace
from typing import Any, Literal

from phonodex.search.deferred import DeferredText, unless_deferred

Status = Literal["match", "no_match", "no_input"]
# JSON leaves these fields out where they are unset or empty.
OPTIONAL_FIELDS = frozenset({"explanation", "ask", "slot", "agreement", "state", "lesson"})


def request_id_field() -> Any:
    """Declare a result's request id. It is new for each result, so equality and `repr` leave it out."""
    return field(default_factory=lambda: os.urandom(8).hex(), compare=False, repr=False)


def as_json(result: Any) -> dict[str, Any]:
    """Return a result's dataclass, and those within it, as the dictionaries that JSON prints."""
    return asdict(result, dict_factory=_without_absent)


def _without_absent(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    return {name: value for name, value in pairs if value or name not in OPTIONAL_FIELDS}


@dataclass(frozen=True, kw_only=True)
class Match:
    """A match is an entry that may be what was said."""

    id: str
    text: str
    confidence: float
    """This is the probability that the entry is what was said. Entries that sound the same share it."""
    phones: str
    """This is the pronunciation that fits best, of what was said of the entry."""
    fields: dict[str, str]
    said: str = ""
    """This is the wording that was heard, as spoken words: "mike brown" for Dr. Michael Brown."""
    start_s: float | None = None
    """This and `end_s` are its place in the audio. They are None for a typed query."""
    end_s: float | None = None
    unexplained: tuple[str, ...] = ()
    """These are the words near it that this entry does not account for."""
    agreement: dict[str, str] = field(default_factory=dict)
    """In a dialogue, "text" and each searched field "agrees" with what was said, "differs" from it or is "unsaid"."""


@dataclass(frozen=True, kw_only=True)
class Ask:
    """An ask is the question to put next. Search the reply `after` the result's state, or `among` the `ids`."""

    field: str
    """This is the field to ask for, or "text"."""
    choices: tuple[str, ...]
    """These are up to 20 of its values. There are none for a private field, or if the need is more evidence."""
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
    """A "-" pads the ends."""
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
    """An explanation holds each step's output, best first. It is for people: its values change as the models do."""

    phones: tuple[TimedPhone, ...]
    triples: tuple[Triple, ...]
    shortlist: tuple[Shortlisted, ...]
    scores: tuple[Scored, ...]


@dataclass(frozen=True, kw_only=True)
class Result:
    status: Status
    phones: str = ""
    """This is what the free phone recogniser heard."""
    matches: tuple[Match, ...] = ()
    """The best comes first. Under `no_match` these are the best guesses."""
    timing_ms: Timing = Timing()
    explanation: Explanation | None = None
    ask: Ask | None = None
    request_id: str = request_id_field()
    """This names the request. A server writes the same id in the call's log line."""
    state: DeferredText = field(default=DeferredText(), compare=False, repr=False)
    """This opaque string holds what was heard so far, for `Options.after` and `confirm`."""

    def __getstate__(self) -> dict[str, Any]:
        """A deferred state is made before pickling, since its maker may hold a model or an open catalogue."""
        return vars(self) | {"state": self.state}

    def to_json(self) -> dict[str, Any]:
        return as_json(replace(self, state=carried_state(self)))


def carried_state(result: Result) -> str:
    """Return the state that JSON and gRPC carry, which is "" unless the options wanted one."""
    return unless_deferred(vars(result)["state"])


@dataclass(frozen=True, kw_only=True)
class Info:
    name: str
    entries: int
    pronunciations: int
    format: int
    size_bytes: int
    postings_bytes: int
    search_fields: tuple[str, ...] = ()
    """These are the fields whose values a caller may add to a name."""
    migration: str = ""
    """This says what `phonodex migrate` would add. It is empty if the format is the latest."""
    private_fields: tuple[str, ...] = ()
    """These fields' values are never offered as choices, returned before a match, or logged."""
    field_kinds: dict[str, str] = field(default_factory=dict, hash=False)
    """This gives the kind of value, such as "date", of each search field that has one, and perhaps of "text"."""
    language: str = "en"
    carriers: tuple[str, ...] = ()
    """These are the catalogue's own phrases that a caller may say around a name."""
