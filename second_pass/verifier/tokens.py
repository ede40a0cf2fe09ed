"""Between a transcript and the decoder's tokens."""

import itertools
from collections.abc import Iterable

from phonodex.phonetic_pass.models.family import SPACE

START, END = 1, 2
MAX_TOKENS = 256
_ENDING_MARKS = (".", ",", "?", "!", "...")


class Tokenizer:
    def __init__(self, pieces: list[str], joins_elisions: bool = False) -> None:
        """As `Model.tokens` has them."""
        self.pieces, self._joins_elisions = pieces, joins_elisions
        self.numbers = {piece: number for number, piece in enumerate(self.pieces) if piece}
        self.endings = [END, *(self.numbers[mark] for mark in _ENDING_MARKS)]

    def encode(self, text: str) -> list[int]:
        """Byte-pair encoding, in which the earlier token is the earlier merge. Unknown characters are left out."""
        if self._joins_elisions:
            text = text.replace("' ", "'")  # a reading has "l' église" for the written "l'église"
        return [token for word in text.split() for token in self._encode_word(word)]

    def _encode_word(self, word: str) -> list[int]:
        numbers, none = self.numbers, len(self.pieces)
        parts = [SPACE, *(character for character in word if character in numbers)]
        merges = [numbers.get(left + right, none) for left, right in itertools.pairwise(parts)]
        while (first := min(merges, default=none)) < none:
            at = merges.index(first)
            parts[at] += parts.pop(at + 1)
            del merges[at]
            for near in range(max(at - 1, 0), min(at + 1, len(merges))):
                merges[near] = numbers.get(parts[near] + parts[near + 1], none)
        return [numbers[part] for part in parts]

    def decode(self, tokens: Iterable[int]) -> str:
        return "".join(self.pieces[token] for token in tokens).replace(SPACE, " ").strip()
