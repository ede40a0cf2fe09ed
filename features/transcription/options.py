"""What a transcription may ask for and what it returns. The names of the attributes are those of the JSON fields."""

import heapq
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from typing import Any, Literal

from phonodex.errors import UsageError
from phonodex.features.transcription.ngrams import LanguageModel
from phonodex.lexicon.arguments import store_builtins
from phonodex.search.options import Options
from phonodex.search.results import Status, Timing, as_json, request_id_field

MAX_ALTERNATIVES = 100
MAX_ALIVE = 2000
MAX_SENT_MODEL_BYTES = 32 << 20  # of an ARPA file that comes over the network, once unpacked


@dataclass(frozen=True, kw_only=True)
class TranscribeOptions:
    top: int = 1
    """How many of the best transcripts to give as `alternatives`."""
    alive: int | None = None
    """How many of the catalogue's entries the graph holds at any moment. None is the release's tuned default."""
    language_model: Literal["weights", "none"] | LanguageModel = "weights"
    """What makes a word likely: its entry's weight, nothing, or an n-gram model."""
    where: Mapping[str, str | Sequence[str]] = field(default_factory=dict)
    """Use only the entries that have, in every field named, that value or one of those values."""
    fast: bool = False
    """Do without the verifier."""
    own_words: bool = True
    """Let the words of the verifier's own transcript join the graph, even those that are not in the catalogue."""
    spot: bool = False
    """Give only the catalogue's entries, and pass over any other speech. Only `where` and `fast` then apply."""

    def __post_init__(self) -> None:
        store_builtins(self)
        for name, value, limit in (("top", self.top, MAX_ALTERNATIVES), ("alive", self.alive, MAX_ALIVE)):
            if (name, value) != ("alive", None) and not (isinstance(value, int) and 1 <= value <= limit):
                raise UsageError(f"{name} is {value}; use a whole number from 1 to {limit}")
        if not isinstance(self.language_model, LanguageModel) and self.language_model not in ("weights", "none"):
            raise UsageError(f'language_model is {self.language_model!r}; use "weights", "none" or LanguageModel(path)')
        Options(where=self.where)


@dataclass(frozen=True, kw_only=True)
class Word:
    """An entry as it was said, which may be several words of text."""

    id: str | None
    """None for a word of the verifier's that is not in the catalogue."""
    text: str
    start_s: float
    """From the start of the recording or stream."""
    end_s: float
    confidence: float
    """The probability that this entry was said here."""
    fields: dict[str, str]


@dataclass(frozen=True, kw_only=True)
class Alternative:
    text: str
    ids: tuple[str | None, ...]
    score: float
    """In nats, beside the best transcript's 0."""


@dataclass(frozen=True, kw_only=True)
class Transcript:
    """Of one utterance, or of a whole recording."""

    status: Status
    """`no_match`: there was speech, but no word was found in it."""
    text: str = ""
    words: tuple[Word, ...] = ()
    alternatives: tuple[Alternative, ...] = ()
    """Best first. The first is `text`."""
    final: bool = True
    """False for an interim result of a stream, which a later one replaces."""
    start_s: float = 0.0
    """Of the speech."""
    end_s: float = 0.0
    timing_ms: Timing = field(default_factory=Timing)
    request_id: str = request_id_field()

    def to_json(self) -> dict[str, Any]:
        return as_json(self)


def joined(utterances: Iterable[Transcript], top: int) -> Transcript:
    """One transcript of the final ones, with the `top` best ways to choose an alternative from each."""
    words: list[Word] = []
    spent: Counter[str] = Counter()
    spans: list[float] = []
    # Each is a score and a linked list of its choices, so that an hour's text is not copied for every utterance.
    best: list[tuple[float, Any]] = [(0.0, None)]
    request: dict[str, Any] = {}  # a server gives all the utterances of one call its id
    for utterance in utterances:
        request = {"request_id": utterance.request_id}
        spent.update(asdict(utterance.timing_ms))
        if utterance.final and utterance.status != "no_input":
            words += utterance.words
            spans = [spans[0] if spans else utterance.start_s, utterance.end_s]
            longer = ((score + one.score, (before, one)) for score, before in best for one in utterance.alternatives)
            best = heapq.nlargest(top, longer, key=lambda choice: choice[0]) or best
    timing = Timing(**{step: round(ms, 2) for step, ms in spent.items()})
    if not spans:
        return Transcript(status="no_input", timing_ms=timing, **request)
    return Transcript(
        status="match" if words else "no_match",
        text=" ".join(word.text for word in words),
        words=tuple(words),
        alternatives=tuple(_unlinked(*choice) for choice in best),
        start_s=spans[0],
        end_s=spans[1],
        timing_ms=timing,
        **request,
    )


def _unlinked(score: float, link: Any) -> Alternative:
    parts: list[Alternative] = []
    while link:
        link, part = link
        parts.append(part)
    parts.reverse()
    text = " ".join(part.text for part in parts if part.text)
    return Alternative(text=text, ids=tuple(id for part in parts for id in part.ids), score=round(score, 2))
