"""Codes: postcodes, account numbers and references. A key is the letters and digits, in lower case."""

import re
import string

from phonodex.languages.characters import fold
from phonodex.languages.en import sayings
from phonodex.languages.en import values as english
from phonodex.lexicon.values.characters import Lattice, example_after, lattice
from phonodex.lexicon.values.kind import Mention
from phonodex.lexicon.values.telephones import TelephoneNumbers, with_country_codes
from phonodex.lexicon.values.tokens import Token, Tokens

_GROUP = r"(?:[A-Z]{1,2}|[-/_A-Za-z]*\d[-/_A-Za-z\d]*)"  # a longer run of letters that stands alone is a word
_TYPICAL = re.compile(rf"#?{_GROUP}(?: {_GROUP}){{0,5}}", re.ASCII)
_WORD = re.compile(r"[A-Za-z]{5}|[a-z]{3}|\d(?:st|nd|rd|th)\b")
_AMOUNT = re.compile(r"\d+ ?([A-Za-z]+)")
_SHORTEST, _LONGEST = 3, 64


class Codes:
    name = "code"

    def is_typical(self, written: str) -> bool:
        written = written.strip()
        if TelephoneNumbers().is_typical(written):
            return True
        if len(written) > _LONGEST or ((amount := _AMOUNT.fullmatch(written)) and amount[1].lower() in english.UNITS):
            return False
        is_shaped = _TYPICAL.fullmatch(written) and re.search(r"\d", written) and not _WORD.search(written)
        return bool(is_shaped) and sum(map(str.isalnum, written)) >= _SHORTEST

    def keys(self, written: str, date_order: str = "") -> tuple[str, ...]:
        key = re.sub(r"[^a-z0-9]", "", fold(written).lower())
        if TelephoneNumbers().is_typical(written) and not written.isdigit():
            return tuple(dict.fromkeys([key, *TelephoneNumbers().keys(written)]))
        return (key,) if 0 < len(key) <= _LONGEST else ()

    def written(self, key: str) -> str:
        return " ".join(key.upper())

    def saying(self, key: str) -> sayings.Graph:
        return sayings.characters(key, [at for at in range(1, len(key)) if key[at].isdigit() != key[at - 1].isdigit()])

    def any_saying(self) -> sayings.Graph:
        return sayings.any_characters(string.ascii_lowercase + string.digits)

    def find(self, tokens: Tokens) -> list[Mention]:
        mentions = []
        for start, end in spelt_runs(tokens):
            some = tokens[start:end]
            size = sum(len(token.text) for token in some)
            if size >= _SHORTEST and any(token.is_number for token in some):
                is_bare = not any(token.is_word and token.text not in english.ZEROS for token in some)
                mentions.append(Mention(start, end, is_bare))
        return mentions

    def read(self, tokens: Tokens) -> Lattice | None:
        return with_country_codes(tokens, lattice(tokens)) if tokens else None


def spelt_runs(tokens: Tokens) -> list[tuple[int, int]]:
    """Return the stretches of tokens that are said character by character."""
    sure = [_is_a_character(tokens, at) for at in range(len(tokens))]
    for at in range(len(tokens)):
        if size := example_after(tokens, at):
            sure[at : at + size + 1] = [True] * (size + 1)
    runs, start = [], 0
    while start < len(tokens):
        end = start
        while end < len(tokens) and (sure[end] or _may_be_a_character(tokens[end])):
            end += 1
        if any(sure[start:end]):
            runs.append((start, end))
        start = end + 1
    return runs


def _is_a_character(tokens: Tokens, at: int) -> bool:
    token = tokens[at]
    if not token.is_word:
        return token.is_number
    written = [other for other in tokens if other.start == token.start]
    is_short = len(token.text) <= 2 and token.text not in english.AROUND_A_REPLY
    is_initials = (
        token.in_capitals and len(token.text) <= 3 and not all(one.in_capitals for one in tokens if one.is_word)
    )
    has_digits = any(other.is_number for other in written)
    is_consonants = len(token.text) <= 4 and not re.search("[aeiouy]", token.text)
    return is_short or is_initials or is_consonants or has_digits or token.text in english.ALPHABET


def _may_be_a_character(token: Token) -> bool:
    words = english.LETTER_NAMES, english.LIKE_DIGITS, english.ZEROS, english.MARKS, english.WITHIN_A_SPELLING
    return len(token.text) == 1 or any(token.text in some for some in words)
