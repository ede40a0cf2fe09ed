"""The letters of a spelling: their numbers, the ways in which people say them, and their telephone keys."""

import re
from string import ascii_lowercase

import numpy as np
from numpy.typing import NDArray

from phonodex.languages.characters import fold
from phonodex.lexicon.phones import parse_phones

LETTERS = ascii_lowercase  # numbered from 1; 0 is the edge of a word
KEYS = {"2": "abc", "3": "def", "4": "ghi", "5": "jkl", "6": "mno", "7": "pqrs", "8": "tuv", "9": "wxyz"}
_KEY_OF = str.maketrans({letter: key for key, letters in KEYS.items() for letter in letters})

Variants = tuple[tuple[bytes, float], ...]  # phones, each with its cost in nats
_RARE_COST = 2.0


def _ways(usual: str, rare: str = "") -> Variants:
    groups = ((usual, 0.0), (rare, _RARE_COST))
    return tuple((parse_phones(way), cost) for group, cost in groups for way in group.split(",") if way)


NAMES = {
    "a": _ways("EY", "AH"),
    "h": _ways("EY CH, HH EY CH"),
    "r": _ways("AA R", "AA, AO R"),
    "w": _ways("D AH B AH L Y UW, D AH B AH Y UW", "D AH B Y UW, D AH B Y AH"),
    "z": _ways("Z IY, Z EH D"),
    **{"b": _ways("B IY"), "c": _ways("S IY"), "d": _ways("D IY"), "e": _ways("IY"), "f": _ways("EH F")},
    **{"g": _ways("JH IY"), "i": _ways("AY"), "j": _ways("JH EY"), "k": _ways("K EY"), "l": _ways("EH L")},
    **{"m": _ways("EH M"), "n": _ways("EH N"), "o": _ways("OW"), "p": _ways("P IY"), "q": _ways("K Y UW")},
    **{"s": _ways("EH S"), "t": _ways("T IY"), "u": _ways("Y UW"), "v": _ways("V IY"), "x": _ways("EH K S")},
    "y": _ways("W AY"),
}
# As the dictionary has them, as pilots say them, and without the r after a vowel.
NATO = {
    "a": _ways("AE L F AH"),
    "b": _ways("B R AA V OW"),
    "c": _ways("CH AA R L IY, CH AA L IY, SH AA R L IY"),
    "d": _ways("D EH L T AH"),
    "e": _ways("EH K OW"),
    "f": _ways("F AA K S T R AA T, F AO K S T R AO T"),
    "g": _ways("G AA L F, G AO L F"),
    "h": _ways("HH OW T EH L"),
    "i": _ways("IH N D IY AH"),
    "j": _ways("JH UW L IY EH T, JH UW L IY AH T"),
    "k": _ways("K IY L OW, K IH L OW"),
    "l": _ways("L IY M AH, L AY M AH"),
    "m": _ways("M AY K"),
    "n": _ways("N OW V EH M B ER, N OW V EH M B AH"),
    "o": _ways("AA S K ER, AO S K ER, AA S K AH, AO S K AH"),
    "p": _ways("P AA P AH, P AH P AA, P AE P AH"),
    "q": _ways("K W AH B EH K, K W IH B EH K, K EH B EH K, K AH B EH K"),
    "r": _ways("R OW M IY OW"),
    "s": _ways("S IY EH R AH"),
    "t": _ways("T AE NG G OW"),
    "u": _ways("Y UW N AH F AO R M, Y UW N IH F AO R M, Y UW N IH F AO M"),
    "v": _ways("V IH K T ER, V IH K T AH"),
    "w": _ways("W IH S K IY, HH W IH S K IY"),
    "x": _ways("EH K S R EY"),
    "y": _ways("Y AE NG K IY"),
    "z": _ways("Z UW L UW"),
}
MARKS = {
    "-": _ways("HH AY F AH N, D AE SH"),
    "'": _ways("AH P AA S T R AH F IY, AH P AO S T R AH F IY"),
    " ": _ways("S P EY S"),
}
DOUBLE = _ways("D AH B AH L")
CAPITAL = _ways("K AE P AH T AH L, K AE P IH T AH L")
AS_IN = _ways("AE Z IH N, AH Z IH N, EH Z IH N, AE Z AH N, F AO R, F ER, L AY K, L AY K IH N", "F AO, F AH")
SPELLED = _ways("S P EH L D, S P EH L T, DH AE T S, DH AE T IH Z, DH AE T S S P EH L D, IH T S S P EH L D")

NUMBERS = bytes(LETTERS.find(chr(code)) + 1 for code in range(256))  # for `bytes.translate`; 0 for any other


def plain(text: str) -> str:
    """In lower case and without accents. An apostrophe goes too, since it does not end a word."""
    return fold(text).lower().replace("'", "")


def spelt_words(text: str) -> list[str]:
    """The words of a text as someone would spell them."""
    return re.findall("[a-z]+", plain(text))


def letters_of(text: str) -> str:
    return "".join(spelt_words(text))


def keys_of(letters: str) -> str:
    return letters.translate(_KEY_OF)


def numbered(strings: list[str]) -> NDArray[np.uint8]:
    """A row of letter numbers for each string, with at least one 0 after it."""
    width = max(map(len, strings), default=0) + 1
    packed = "".join(string.ljust(width) for string in strings).encode().translate(NUMBERS)
    return np.frombuffer(packed, np.uint8).reshape(-1, width)
