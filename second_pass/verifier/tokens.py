"""Moonshine's tokens, less those that no English transcript has: scoring them all is a third of the decoder's work."""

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
        tokens: list[int] = []
        for word in text.split():
            parts = [_SPACE, *(character for character in word if character in self.numbers)]
            while merges := [
                (self.numbers[pair], at)
                for at in range(len(parts) - 1)
                if (pair := parts[at] + parts[at + 1]) in self.numbers
            ]:
                at = min(merges)[1]
                parts[at : at + 2] = [parts[at] + parts[at + 1]]
            tokens += [self.numbers[part] for part in parts]
        return tokens

    def decode(self, tokens: Iterable[int]) -> str:
        return "".join(self.pieces[token] for token in tokens).replace(_SPACE, " ").strip()
