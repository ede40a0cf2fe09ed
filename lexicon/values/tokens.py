"""Tokens: words as they were typed, said or recognised, with every number turned into digits."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from phonodex.languages.characters import fold
from phonodex.languages.en import values as english

_PIECE = re.compile(
    rf"(\d+)({'|'.join(english.ORDINAL_SUFFIXES)})(?![a-z])|\d+|[a-z]+(?:'[a-z]+)*|[-/.:@+_#]", re.IGNORECASE | re.ASCII
)
_PAIRS = english.TWO_WORD_LETTERS | english.TWO_WORD_MARKS


class Token(NamedTuple):
    text: str  # digits, a word in lower case, or one mark
    start: int  # its words, in the list that it came from
    end: int
    is_ordinal: bool = False
    is_glued: bool = False  # no space was written before it
    in_capitals: bool = False
    other: str = ""  # other characters that it may stand for: "twenty one" may be 201, and "3RD" is 3rd

    @property
    def is_number(self) -> bool:
        return self.text[0].isdigit()

    @property
    def is_word(self) -> bool:
        return self.text[0].isalpha()


Tokens = tuple[Token, ...]


def tokenize(words: Sequence[str]) -> Tokens:
    """Return the tokens of words in any style: "twenty seventh" and "27th" give the same one."""
    return tuple(_repeated(list(_numbers(list(_paired(list(_pieces(words))))))))


def _pieces(words: Sequence[str]) -> Iterator[Token]:
    for place, word in enumerate(words):
        for count, piece in enumerate(_PIECE.finditer(fold(word).rstrip(".,:-"))):
            text, is_glued = piece[0].lower(), count > 0
            if piece[1]:
                yield Token(piece[1], place, place + 1, True, is_glued, False, text)
            else:
                yield Token(text, place, place + 1, False, is_glued, piece[0].isupper())


def _paired(tokens: list[Token]) -> Iterator[Token]:
    """Join the words that are written apart or with a hyphen, such as "x ray" and "twenty-one"."""
    texts = [token.text for token in tokens]
    tokens = [
        token
        for at, token in enumerate(tokens)
        if token.text != "-" or not at or not (texts[at - 1] in english.CARDINALS or texts[at + 1 : at + 2] == ["ray"])
    ]
    at = 0
    while at < len(tokens):
        pair = tuple(token.text for token in tokens[at : at + 2])
        is_double_u = english.REPEATS.get(pair[0]) == 2 and pair[-1] in english.NAMES_OF_U
        if joined := english.DOUBLE_U if is_double_u else _PAIRS.get(pair):  # type: ignore[arg-type]
            yield tokens[at]._replace(text=joined, end=tokens[at + 1].end)
        else:
            yield tokens[at]
        at += 2 if joined else 1


def _numbers(tokens: list[Token]) -> Iterator[Token]:
    texts, at = [token.text for token in tokens], 0
    while at < len(tokens):
        if texts[at] not in english.CARDINALS and texts[at] not in english.ORDINALS:
            yield tokens[at]
            at += 1
            continue
        number, end = _number(texts, at, tuple(english.SCALES))
        is_ordinal, other = texts[end - 1] in english.ORDINALS, ""
        if end - at > 1 and english.AND not in texts[at:end] and texts[end - 1] not in english.SCALES:
            # "Twenty one" and "eight hundred five" may each be two numbers.
            scales = [place + 1 for place in range(at, end) if texts[place] in english.SCALES]
            cut = scales[-1] if scales else end - 1
            head = _number(texts[:cut], at, tuple(english.SCALES))[0]
            other = f"{head}{number - head}"
        yield Token(str(number), tokens[at].start, tokens[end - 1].end, is_ordinal, False, False, other)
        at = end


def _number(texts: list[str], at: int, scales: tuple[str, ...]) -> tuple[int, int]:
    """Return the longest number that starts here and uses only these scales, and where it ends."""

    def value(place: int) -> int:
        word = texts[place] if place < len(texts) else ""
        return english.CARDINALS.get(word) or english.ORDINALS.get(word, 0)

    if not scales:
        has_unit = texts[at] in english.CARDINALS and value(at) >= 20 and 0 < value(at + 1) < 10
        return (value(at) + value(at + 1), at + 2) if has_unit else (value(at), at + 1)
    number, end = _number(texts, at, scales[1:])
    if texts[end : end + 1] != [scales[0]]:
        return number, end
    number, end = number * english.SCALES[scales[0]], end + 1
    after = end + (texts[end : end + 1] == [english.AND])
    if value(after) and texts[after] in english.CARDINALS:
        rest, end = _number(texts, after, scales[1:])
        number += rest
    return number, end


def _repeated(tokens: list[Token]) -> Iterator[Token]:
    at = 0
    while at < len(tokens):
        times = english.REPEATS.get(tokens[at].text)
        if not times or at + 1 == len(tokens):
            yield tokens[at]
            at += 1
            continue
        token = tokens[at + 1]._replace(start=tokens[at].start)
        # A recogniser writes "double five one" as "double 51".
        yield from [token._replace(text=token.text[0], other="") if token.is_number else token] * (times - 1)
        yield token
        at += 2


def starts_with(tokens: Sequence[Token], at: int, phrases: Sequence[tuple[str, ...]]) -> int:
    """Return the length of the longest of the phrases that starts at a token, or 0."""
    texts = tuple(token.text for token in tokens[at : at + 2])
    return max((len(phrase) for phrase in phrases if texts[: len(phrase)] == phrase), default=0)


def is_inside_a_word(tokens: Sequence[Token], at: int) -> bool:
    """Say whether the boundary before a token lies within something that was written as one word."""
    return 0 < at < len(tokens) and tokens[at].is_glued
