"""One utterance, heard or typed: its frames, and as much as is known of its words."""

import copy
from bisect import bisect_left
from collections.abc import Sequence
from enum import IntEnum
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from phonodex.languages.language import Language
from phonodex.phonetic_pass.models.choice import DEFAULT
from phonodex.phonetic_pass.scores import Scores, phone_string
from phonodex.search.variants import Table
from phonodex.second_pass.emissions import FILLER, timed_emissions
from phonodex.second_pass.spotting import Spots, spot

_EDGE_FRAMES = 3
_STRAY_PHONES = 2  # so few, between the words of a transcript, belong to those words

Span = tuple[int, int]  # the first frame, and the one after the last


class Kind(IntEnum):
    CARRIER = 0
    ORDINARY = 1
    CODE = 2  # a number, a unit or a letter
    NAME = 3


class Word(NamedTuple):
    text: str
    first: int
    end: int
    kind: Kind
    capital: bool = False  # and not for coming first
    number: int = -1  # in the transcript
    log_probability: float = 0.0  # that the verifier gave it
    is_respelt: bool = False  # it is a carrier that the transcript lacks, or what that leaves of a word
    loss: float = 0.0  # how much worse such a carrier fits the phones than the transcript's words do
    is_verbal: bool = False  # it is a carrier only by its class and its place


class Utterance:
    """Frames here are those of `emissions`, in which silence is merged."""

    def __init__(
        self,
        scores: Scores,
        language: Language,
        *,
        model: str = DEFAULT.name,
        typed: str | None = None,
        cost: float = 0.0,
    ) -> None:
        """`model` is the family that heard it. `typed` is the text of a query, and `cost` that of this way of it."""
        self.scores, self.language, self.model, self.typed, self.cost = scores, language, model, typed, cost
        self.emissions, self._starts = timed_emissions(scores)
        self.frames = len(self.emissions)
        self.speech = -self.emissions[:, FILLER]  # what it costs to leave each frame to the filler
        self._speech_before = [0.0, *np.cumsum(self.speech).tolist()]
        self.words: Sequence[Word] = ()
        self.tiles: Sequence[Span] = ()  # the frames that belong to each word
        self.is_transcribed = False  # `words` are all that was said, and not only the carriers that were spotted

    def with_words(self, words: Sequence[Word], is_transcribed: bool) -> "Utterance":
        other = copy.copy(self)
        other.words, other.is_transcribed = words, is_transcribed and bool(words)
        edges = [0, *(frame for word in words for frame in (word.first, word.end)), self.frames]
        for at in range(0, len(edges), 2) if other.is_transcribed else ():
            if self.phones_in(edges[at], edges[at + 1]) <= _STRAY_PHONES:
                middle = 0 if not at else self.frames if at + 2 == len(edges) else (edges[at] + edges[at + 1]) // 2
                edges[at : at + 2] = middle, middle
        other.tiles = list(pairwise(edges))[1::2]
        return other

    def name_spans(self) -> list[Span]:
        """Return where a name would be if it was said alone: in all the frames, or in those beside an "uh"."""
        if self.is_transcribed or len(self.words) != 1:
            return [(0, self.frames)]
        return [
            (0, self.frames),
            (self.words[0].end, self.frames) if not self.words[0].first else (0, self.words[0].first),
        ]

    @property
    def phones(self) -> bytes:
        """These are what the free phone recogniser heard."""
        return phone_string(self.scores)

    @cached_property
    def onsets(self) -> list[int]:
        """These are the frames at which its phones begin."""
        best = self.emissions[:, :FILLER].argmax(axis=1)
        return np.flatnonzero((best > 0) & (best != np.concatenate([[0], best[:-1]]))).tolist()

    def phones_in(self, first: int = 0, end: int = 1 << 30) -> int:
        """Return how many phones the free phone recogniser heard there."""
        return max(0, bisect_left(self.onsets, end) - bisect_left(self.onsets, first))

    def speech_in(self, first: int, end: int) -> float:
        return self._speech_before[end] - self._speech_before[first] if first < end else 0.0

    def score_frame(self, frame: int) -> int:
        """Return the frame of `scores` at which a frame begins."""
        return self._starts.item(min(frame, self.frames - 1))

    def frame_at(self, score_frame: int) -> int:
        return min(int(self._starts.searchsorted(score_frame)), self.frames - 1)

    def segment(self, first: int, end: int) -> Scores:
        """Return the scores of a span. A few more frames at each end may be silent: a neighbour may have a phone."""
        if (first, end) == (0, self.frames):
            return self.scores
        first, end = self.score_frame(first), self.score_frame(end)
        begin = max(0, first - _EDGE_FRAMES)
        scores = self.scores[begin : end + _EDGE_FRAMES].copy()
        for edge in (scores[: first - begin], scores[end - begin :]):
            edge[:, 0] = edge.max(axis=1)
        return scores

    def fits(self, words: Table, first: int, end: int) -> Spots:
        """Return spots whose gains are the score of each pronunciation as all that is said in a span."""
        found = spot(self.emissions[first:end], self.speech[first:end], words.phones, words.lengths)
        gains = found.gains - np.float32(self.speech_in(first, end))
        return Spots(found.rows, found.firsts + first, found.ends + first, gains)

    def best_fit(self, words: Table, first: int, end: int) -> float:
        return float(self.fits(words, first, end).gains.max(initial=-np.inf))

    def worth(self, by_kind: Sequence[float], otherwise: float) -> NDArray[np.float32]:
        """Return what it gains to account for each frame, as a share of the filler's cost by the kind of its word."""
        shares = np.full(self.frames, otherwise, np.float32)
        for word in self.words:
            shares[word.first : word.end] = by_kind[word.kind]
        return shares * self.speech
