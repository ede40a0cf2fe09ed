"""A recogniser's JSON has its speech several times over. This finds a place of one copy in another."""

import re
import sys
from array import array
from bisect import bisect_left, bisect_right
from collections import defaultdict

_WORD = re.compile(r"[^\W_]+")
_ANCHOR_WORDS = 3  # that must agree for an alignment to jump
_NEAR_WORDS = 4  # within which one word that agrees is enough
_MOST_TRIES = 50


class Words:
    """These are the words of a text, without case or punctuation."""

    def __init__(self, text: str) -> None:
        self.starts, self.ends = array("q"), array("q")
        self.words: list[str] = []
        for word in _WORD.finditer(text):
            self.starts.append(word.start())
            self.ends.append(word.end())
            self.words.append(sys.intern(word[0].casefold()))


class Copy:
    """A copy is a text aligned with the main one. It may lack words, add some, or have its turns in another order."""

    def __init__(self, main: Words, text: str) -> None:
        self._main, self._own = main, Words(text)
        same = main.words == self._own.words
        self._partners = range(len(main.words)) if same else _aligned(main.words, self._own.words)

    def place(self, start: int, end: int) -> tuple[int, int] | None:
        """Return where the copy has a stretch of the main text, if it has just those words."""
        first, past = bisect_right(self._main.ends, start), bisect_left(self._main.starts, end)
        partners = list(self._partners[first:past])
        if not partners or partners[0] < 0 or partners != list(range(partners[0], partners[0] + len(partners))):
            return None
        return self._own.starts[partners[0]], self._own.ends[partners[-1]]


def _aligned(main: list[str], copy: list[str]) -> "array[int]":
    """Return each main word's number in the copy, or -1. The time is linear in their lengths."""
    anchors = defaultdict(list)
    for at in range(len(main)):
        anchors[hash(tuple(main[at : at + _ANCHOR_WORDS]))].append(at)
    partners, at = array("q", [-1]) * len(main), 0
    for number, word in enumerate(copy):
        tries = [at]
        if at >= len(main) or main[at] != word or partners[at] >= 0:
            places = anchors.get(hash(tuple(copy[number : number + _ANCHOR_WORDS])), [])
            ahead = bisect_left(places, at)
            behind = places[max(0, ahead - _MOST_TRIES) : ahead]
            tries = [*places[ahead : ahead + _MOST_TRIES], *behind, *range(at, min(at + _NEAR_WORDS, len(main)))]
        found = next((one for one in tries if main[one] == word and partners[one] < 0), None)
        if found is not None:
            partners[found], at = number, found + 1
    return partners
