"""Whether a candidate is right, by the reference. References mark no entries, so their capitals stand in for that."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from rapidfuzz.distance import Levenshtein

from phonodex.features.linking.evidence import Local
from phonodex.features.linking.names import Names
from phonodex.features.linking.propose import Candidate
from phonodex.features.linking.writing import spelling
from phonodex.languages.en.words import TITLES
from phonodex.native.kinds import Matrix
from phonodex.training.corpus.transcripts import Sample, scorer

WRONG, RIGHT, BEST, UNKNOWN = 0, 1, 2, -1  # BEST is right, and in the span that mends the most words
_WORD = re.compile(r"\w+(?:['’]\w+)*")
_AROUND = 2  # words
_NO_ACCIDENT = 9.0  # nats by which words in lower case must be rarer than a list is long, to be a mention of it
_MOST_HOLDERS = 200


class Labeller:
    def __init__(self, sample: Sample) -> None:
        self._sample, self._is_cased = sample, not sample.reference.islower()
        self._written = list(_WORD.finditer(sample.reference))
        self._right, self._heard = scorer().words(sample.reference), scorer().words(sample.heard)
        self._joined = " " + " ".join(word.removesuffix("'s") for word in self._right) + " "
        self._vocabulary = {*self._right, *self._joined.split()}
        places = [found.span() for found in _WORD.finditer(sample.heard)]
        self._starts, self._ends = [start for start, _ in places], [end for _, end in places]
        self._anchors = [(-1, -1)]
        for block in Levenshtein.opcodes(self._right, self._heard):
            if block.tag == "equal":
                self._anchors += zip(
                    range(block.dest_start, block.dest_end), range(block.src_start, block.src_end), strict=True
                )
        self._anchors.append((len(self._heard), len(self._right)))
        self._named: dict[str, bool] = {}

    def labels(self, candidates: Sequence[Candidate], rows: Matrix[np.float32], names: Names) -> NDArray[np.int8]:
        judged = [self._judge(one, row, names) for one, row in zip(candidates, rows, strict=True)]
        most: dict[tuple[str, int], int] = {}
        for one, (label, gain, place) in zip(candidates, judged, strict=True):
            if label == RIGHT:
                most[one.words, place] = max(gain, most.get((one.words, place), 0))
        pairs = zip(candidates, judged, strict=True)
        return np.array(
            [label + (label == RIGHT and gain == most[one.words, at]) for one, (label, gain, at) in pairs], np.int8
        )

    def _judge(self, one: Candidate, row: NDArray[np.float32], names: Names) -> tuple[int, int, int]:
        """Return the label, the number of errors that it mends, and its place in the reference."""
        entry = names.record(int(one.numbers[0])).entry
        if self._vocabulary.isdisjoint(scorer().words(entry.text)):
            return WRONG, 0, 0
        spelt, text = spelling(entry, one.words), self._sample.heard
        own = scorer().words(spelt)
        first, past = bisect_right(self._ends, one.start), bisect_left(self._starts, one.end)
        if not own or first >= past:
            return WRONG, 0, 0
        before = self._anchors[max(0, bisect_left(self._anchors, (first, -1)) - _AROUND)]
        after = self._anchors[min(len(self._anchors), bisect_left(self._anchors, (past, -1)) + _AROUND) - 1]
        right = self._right[before[1] + 1 : after[1]]
        new = scorer().words(text[self._starts[first] : one.start] + spelt + text[one.end : self._ends[past - 1]])
        at = next((at for at in range(len(right)) if right[at : at + len(new)] == new), None)
        if at is None:
            return WRONG, 0, 0
        left, rest, old = self._heard[before[0] + 1 : first], self._heard[past : after[0]], self._heard[first:past]
        gain = Levenshtein.distance(right, left + old + rest) - Levenshtein.distance(right, left + new + rest)
        place = before[1] + 1 + at
        if gain < (new != old) or (one.is_part and not self._is_of_a_holder(one, place, len(new), names)):
            return WRONG, 0, 0
        return (RIGHT if new != old else self._as_heard(one, Local(*row), place, len(new), names)), gain, place

    def _as_heard(self, one: Candidate, features: Local, place: int, count: int, names: Names) -> int:
        """Judge words that are right already. They may still be an ordinary phrase and no mention."""
        if not self._is_cased:
            return (
                RIGHT
                if names.record(int(one.numbers[0])).entry.text in self._sample.names
                else WRONG
                if features.ordinary == 1
                else UNKNOWN
            )
        is_a_name = any(self._has_capital(at) for at in range(place, place + count)) or not features.ordinary
        is_no_accident = features.words * features.surprisal_a_word - features.entry_surprisal > _NO_ACCIDENT
        return RIGHT if is_a_name or (is_no_accident and not one.is_part) else WRONG

    def _has_capital(self, at: int) -> bool:
        """Tell whether a word of the reference has one that the start of a sentence does not explain."""
        if not 0 < at < len(self._written) or self._right[at].split("'")[0] == "i":
            return False
        gap = self._sample.reference[self._written[at - 1].end() : self._written[at].start()]
        return self._written[at][0][0].isupper() and (
            self._right[at - 1] in TITLES | {"mr"} or not set(gap) & set(".?!")
        )

    def _is_of_a_holder(self, one: Candidate, place: int, count: int, names: Names) -> bool:
        """Tell whether the reference names one of its entries whole, and has no word of another name beside it."""
        neighbours = set()
        for at, pair in ((place - 1, place), (place + count, place + count)):
            is_joined = (
                0 < pair < len(self._written) and self._written[pair].start() - self._written[pair - 1].end() == 1
            )
            if is_joined and self._has_capital(at) and self._right[at] not in TITLES | {"mr"}:
                neighbours.add(self._right[at].removesuffix("'s"))
        for number in one.numbers[:_MOST_HOLDERS].tolist():
            words = scorer().words(text := names.record(number).entry.text)
            if text not in self._named:
                self._named[text] = self._vocabulary.issuperset(words) and f" {' '.join(words)} " in self._joined
            if self._named[text] and neighbours.issubset(words):
                return True
        return False
