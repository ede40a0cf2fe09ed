"""Telephone numbers. One has a key for each way to dial it: at home, and from abroad."""

import re
import string

from phonodex.languages.en import sayings
from phonodex.languages.en import values as english
from phonodex.lexicon.values.characters import LIKELY, Arc, Lattice, lattice
from phonodex.lexicon.values.kind import Mention
from phonodex.lexicon.values.tokens import Token, Tokens

_WRITTEN = re.compile(r"(?:tel:)?(\+?[\d ()./-]{3,30}?)(?: ?(?:x|ext\.?) ?\d+)?", re.IGNORECASE | re.ASCII)
# The country codes of one digit and of two, by ITU-T E.164. Every other has three.
_SHORT_COUNTRY = re.compile(r"[17]|2[07]|3[0-469]|4[013-9]|5[1-8]|6[0-6]|8[1246]|9[0-58]")
_TYPICAL_DIGITS, _NORTH_AMERICAN = range(7, 16), 10


class TelephoneNumbers:
    name = "phone"

    def is_typical(self, written: str) -> bool:
        if not (match := _WRITTEN.fullmatch(written.strip())):
            return False
        digits = re.sub(r"\D", "", match[1])
        is_marked = match[1][0] in "+(" or (len(digits) >= _NORTH_AMERICAN and (digits != match[1] or digits[0] == "0"))
        return len(digits) in _TYPICAL_DIGITS and is_marked

    def keys(self, written: str, date_order: str = "") -> tuple[str, ...]:
        """A number with no country code also has the key "+" and its digits, which any country code leads to."""
        keys: list[str] = []
        for match in filter(None, (_WRITTEN.fullmatch(one.strip()) for one in re.split("[;,|]", written))):
            digits = re.sub(r"\D", "", match[1].replace("(0)", ""))
            if match[1].startswith(("+", "00")):
                digits = digits.removeprefix("00")
                national = digits[_country_size(digits) :]
                keys += [f"+{digits}", digits, f"00{digits}", national, f"0{national}"]
            elif len(digits) == _NORTH_AMERICAN + 1 and digits[0] == "1":
                keys += [digits, digits[1:], f"+{digits}"]
            elif len(digits) >= _TYPICAL_DIGITS.start:
                keys += [digits, f"+{digits.removeprefix('0')}"]
                keys += [f"1{digits}"] * (len(digits) == _NORTH_AMERICAN and digits[0] > "1")
            else:
                keys.append(digits)
        return tuple(dict.fromkeys(key for key in keys if key.strip("+0")))

    def written(self, key: str) -> str:
        return key

    def saying(self, key: str) -> sayings.Graph:
        return sayings.characters(key)

    def any_saying(self) -> sayings.Graph:
        return sayings.any_characters(string.digits + "+")

    def find(self, tokens: Tokens) -> list[Mention]:
        mentions, start = [], 0
        while start < len(tokens):
            end = start
            while end < len(tokens) and _may_be_in_a_number(tokens[end]):
                end += 1
            digits = sum(len(one.text) if one.is_number else one.text in english.ZEROS for one in tokens[start:end])
            if digits >= _TYPICAL_DIGITS.start:
                mentions.append(Mention(start, end, True))
            start = end + 1
        return mentions

    def read(self, tokens: Tokens) -> Lattice | None:
        return with_country_codes(tokens, lattice(tokens)) if any(token.is_number for token in tokens) else None


def with_country_codes(tokens: Tokens, heard: Lattice) -> Lattice:
    """Add an arc for "+" that passes over the country code after it."""
    arcs = list(heard.arcs)
    for at, token in enumerate(tokens):
        if english.MARKS.get(token.text, token.text) == "+":
            digits, end = "", at + 1
            while end < len(tokens) and tokens[end].is_number and len(digits) < _country_size(digits):
                digits, end = digits + tokens[end].text, end + 1
            if digits:
                arcs.append(Arc(at, end, "+" + digits[_country_size(digits) :], LIKELY))
    return Lattice(tuple(sorted(arcs, key=lambda arc: arc.start)))


def _country_size(digits: str) -> int:
    return match.end() if (match := _SHORT_COUNTRY.match(digits)) else 3


def _may_be_in_a_number(token: Token) -> bool:
    is_a_mark = english.MARKS.get(token.text, token.text) in ("+", "-", ".")
    return token.is_number or is_a_mark or token.text in english.ZEROS or token.text in english.LIKE_DIGITS
