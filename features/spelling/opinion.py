"""A second opinion on the letters, from the verifier's own transcript.

It writes them in many styles ("K-o-w", "K. O. W.", "k, o, w"), so no string is forced on it. Each lone letter of
its transcript gives a distribution over all letters, and a string is aligned to those as in an edit distance.
"""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from phonodex.features.spelling.alphabet import LETTERS, numbered
from phonodex.second_pass.verifier.text_decoder import Reading
from phonodex.second_pass.verifier.tokens import Tokenizer

_DEAREST = 7.0  # nats for another letter in a lone letter's place
_MISSED = 5.0  # for a letter that only one side has
_NOT_IN_WORD = 1.0


class Slot(NamedTuple):
    costs: NDArray[np.float64]  # by letter number
    lone: bool  # or else a word, such as "double", "kilo" or the name, which may stand for any number of letters


class BestHypothesis(NamedTuple):
    """With no slots it has none."""

    slots: Sequence[Slot] = ()

    def letters(self) -> str:
        return "".join(LETTERS[int(slot.costs[1:].argmin())] for slot in self.slots if slot.lone)

    def scores(self, strings: list[str]) -> NDArray[np.float64]:
        if not self.slots:
            return np.zeros(len(strings))
        letters = numbered(strings)[:, :-1]
        # String × how many of its letters the slots so far account for.
        costs = np.tile(_MISSED * np.arange(letters.shape[1] + 1.0), (len(strings), 1))
        for own, lone in self.slots:
            if lone:
                matched = costs[:, :-1] + own[letters]
                costs += _MISSED
                costs[:, 1:] = np.minimum(costs[:, 1:], matched)
            further = np.pad(np.full(letters.shape, _MISSED) if lone else own[letters], ((0, 0), (1, 0))).cumsum(axis=1)
            costs = np.minimum.accumulate(costs - further, axis=1) + further
        return -costs[np.arange(len(strings)), [len(string) for string in strings]]


def opinion_of(reading: Reading, tokenizer: Tokenizer) -> BestHypothesis:
    tokens = reading.greedy()
    forms = [[tokenizer.numbers[space + case] for space in ("", "▁") for case in (x, x.upper())] for x in LETTERS]
    slots = []
    for place, word in _words([tokenizer.pieces[token] for token in tokens]):
        if lone := len(word) == 1 and word in LETTERS:
            posteriors = np.logaddexp.reduce(reading.following(tokens[:place])[forms], axis=1)
            costs = np.minimum(posteriors.max() - posteriors, _DEAREST)
        else:
            costs = np.array([_NOT_IN_WORD * (letter not in word) for letter in LETTERS])
        slots.append(Slot(np.r_[0.0, costs], lone))
    return BestHypothesis(slots if any(slot.lone for slot in slots) else ())


def _words(pieces: list[str]) -> Iterator[tuple[int, str]]:
    """Each word, with the number of its first token."""
    places = [place for place, piece in enumerate(pieces) for _ in piece]
    for word in re.finditer(r"[A-Za-z]+(?:'[A-Za-z]+)?|[0-9]+", "".join(pieces)):
        yield places[word.start()], word[0].lower()
