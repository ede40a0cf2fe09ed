"""Moonshine's tokens, less those that no English transcript has: scoring them all is a third of the decoder's work."""

import itertools
import re
from collections.abc import Iterable

START, END = 1, 2
MAX_TOKENS = 256
_BYTE_TOKENS = range(3, 259)
_SPACE = "▁"
_ENDING_MARKS = (".", ",", "?", "!", "...")
_ENGLISH = re.compile(rf"{_SPACE}?(?:[A-Za-z0-9]+|[!-/:-@]|[.,?!\"']{{2,3}}|[é’])?")


def read_pieces(packed: bytes) -> list[str]:
    """Moonshine's `tokenizer.bin`: each piece after its size, which takes a second byte from 128."""
    pieces, at = [], 0
    while at < len(packed):
        size, at = packed[at], at + 1
        if size >= 128:
            size, at = size - 128 + 128 * packed[at], at + 1
        pieces.append(packed[at : at + size].decode(errors="replace"))
        at += size
    return pieces


class Tokenizer:
    def __init__(self, packed: bytes) -> None:
        pieces = read_pieces(packed)
        english = [n for n in range(_BYTE_TOKENS.stop, len(pieces)) if pieces[n] and _ENGLISH.fullmatch(pieces[n])]
        self.kept = [0, START, END, *english]  # Moonshine's numbers for ours
        self.pieces = ["", "", "", *(pieces[number] for number in english)]
        self.numbers = {piece: number for number, piece in enumerate(self.pieces) if piece}
        self.endings = [END, *(self.numbers[mark] for mark in _ENDING_MARKS)]

    def encode(self, text: str) -> list[int]:
        """Byte-pair encoding, in which the earlier token is the earlier merge. Unknown characters are left out."""
        return [token for word in text.split() for token in self._encode_word(word)]

    def _encode_word(self, word: str) -> list[int]:
        numbers, none = self.numbers, len(self.pieces)
        parts = [_SPACE, *(character for character in word if character in numbers)]
        merges = [numbers.get(left + right, none) for left, right in itertools.pairwise(parts)]
        while (first := min(merges, default=none)) < none:
            at = merges.index(first)
            parts[at] += parts.pop(at + 1)
            del merges[at]
            for near in range(max(at - 1, 0), min(at + 1, len(merges))):
                merges[near] = numbers.get(parts[near] + parts[near + 1], none)
        return [numbers[part] for part in parts]

    def decode(self, tokens: Iterable[int]) -> str:
        return "".join(self.pieces[token] for token in tokens).replace(_SPACE, " ").strip()
