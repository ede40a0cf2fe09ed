"""Where a transcript's words lie in the audio: each utterance's phones are aligned with the next words' phones."""

import itertools
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from phonodex.features.linking.words import Word
from phonodex.formats.transcripts.passages import Times
from phonodex.phonetic_pass.scores import Run

_SUBSTITUTION = 0.9  # under the cost of a gap, so that a badly heard word at an edge is still taken in
_SKIP = 0.1  # the cost of passing over a word, times the root of how many
_WORST = 0.62  # edits for each phone heard; unrelated speech needs about 0.75
_SLACK_WORDS, _MOST_WORDS = 40, 4000
_SLACK_S = 1.0


class Placed(NamedTuple):
    """A placed word has the frames of the phones that were heard for it."""

    word: Word
    first_frame: int
    end_frame: int
    phones: bytes


def placed(words: Sequence[Word], runs: Sequence[Run]) -> tuple[int, list[Placed]]:
    """Return the number of the first word that was said in an utterance, and those said. If none fit, they are []."""
    ways = [word.sound.ways[0] if word.sound.ways else b"" for word in words]
    written, heard = np.frombuffer(b"".join(ways), np.uint8), bytes(run.phone for run in runs)
    owners = np.repeat(np.arange(len(words)), [len(way) for way in ways])
    if not len(written) or not heard:
        return 0, []
    table, steps = np.empty((len(heard) + 1, len(written) + 1)), np.arange(len(written) + 1)
    table[0] = _SKIP * np.sqrt(np.r_[owners, len(words)])
    for row, phone in enumerate(heard):
        best = table[row] + 1
        np.minimum(best[1:], table[row, :-1] + _SUBSTITUTION * (written != phone), out=best[1:])
        table[row + 1] = np.minimum.accumulate(best - steps) + steps
    row, column = len(heard), len(written) - int(table[-1, ::-1].argmin())
    if table[row, column] > _WORST * row:
        return 0, []
    said_in = [0] * len(heard)
    while row:
        said_in[row - 1] = int(owners[max(column - 1, 0)])
        here, differs = table[row, column], written[column - 1] != heard[row - 1]
        if column and abs(table[row - 1, column - 1] + _SUBSTITUTION * differs - here) < 1e-6:
            row, column = row - 1, column - 1
        elif column and abs(table[row, column - 1] + 1 - here) < 1e-6:
            column -= 1
        else:
            row -= 1
    edges = np.searchsorted(said_in, np.arange(said_in[0], said_in[-1] + 2)).tolist()
    found = []
    for word, (first, past) in zip(words[said_in[0] :], itertools.pairwise(edges), strict=False):
        end = runs[past - 1].first_frame + runs[past - 1].frames
        found.append(Placed(word, runs[first].first_frame if first < past else end, end, heard[first:past]))
    return said_in[0], found


class Cursor:
    """A cursor moves through a transcript's words as the utterances of its recording come."""

    def __init__(self, words: Iterator[Word], times: Callable[[int, int], Times | None]) -> None:
        self._words, self._times = words, times
        self._held: deque[tuple[Word, Times | None]] = deque()
        self._lost = 0  # phones heard since the last utterance that fitted
        self._fill(1)
        self.is_timed = bool(self._held and self._held[0][1])

    def _fill(self, count: int) -> None:
        more = itertools.islice(self._words, max(0, count - len(self._held)))
        self._held.extend((word, self._times(word.start, word.end)) for word in more)

    def by_time(self, start_s: float, end_s: float) -> list[Word]:
        """Return the words that the transcript's own times put in an utterance, or near it."""
        self._fill(_MOST_WORDS)
        while self._held and (not (times := self._held[0][1]) or times[1] < start_s - _SLACK_S):
            self._held.popleft()
            self._fill(1)
        near = itertools.takewhile(lambda pair: not pair[1] or pair[1][0] < end_s + _SLACK_S, self._held)
        return [word for word, _ in near]

    def by_sound(self, runs: Sequence[Run]) -> list[Placed]:
        """Return the words of an utterance, and move past them. The longer none have fitted, the further it looks."""
        self._fill(count := min(_SLACK_WORDS + len(runs) + self._lost, _MOST_WORDS))
        first, found = placed([word for word, _ in itertools.islice(self._held, count)], runs)
        self._lost = 0 if found else self._lost + len(runs)
        for _ in range(first + len(found)):
            self._held.popleft()
        return found
