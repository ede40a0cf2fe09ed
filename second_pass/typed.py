"""Frame scores for typed phones, as if an ear had heard them, so that a query takes the same search as speech."""

import math
from functools import cache

import numpy as np

from phonodex.lexicon.phones import PHONES
from phonodex.phonetic_pass.scores import Scores

# Where a vowel starts and ends: height and backness, each from 0 to 3.
_VOWELS = {
    **{"IY": (3, 0, 3, 0), "IH": (2.3, 0.6, 2.3, 0.6), "EY": (1.8, 0.2, 2.7, 0.2), "EH": (1.3, 0.5, 1.3, 0.5)},
    **{"AE": (0.4, 0.6, 0.4, 0.6), "AA": (0.1, 2.2, 0.1, 2.2), "AH": (1.2, 1.5, 1.2, 1.5), "ER": (1.6, 1.6, 2, 1.8)},
    **{"AO": (0.9, 2.9, 0.9, 2.9), "OW": (1.5, 2.7, 2.2, 3), "UH": (2.3, 2.4, 2.3, 2.4), "UW": (3, 2.8, 3, 3)},
    **{"AY": (0.1, 1.5, 2.4, 0.5), "AW": (0.1, 1.3, 2.2, 2.8), "OY": (1.1, 2.9, 2.4, 0.5)},
}
# By manner, from lips to throat. Voiced ones are in lower case.
_CONSONANTS = ("P/b - T/d - K/g -", "- - - CH/jh - -", "F/v TH/dh S/z SH/zh - HH", "m - n - ng -", "w - l/r y - -")
_GLIDES = ({"ER", "R"}, {"IY", "Y"}, {"UW", "W"})
_SLIGHT = {"AH", "IH", "HH", "R", "Y"}  # easily lost or added
_NEAREST, _FURTHEST, _GAP, _SLIGHT_GAP = 3.5, 12.0, 7.0, 5.0  # nats


def typed_scores(phones: bytes) -> Scores:
    """A frame for each phone, with a frame of blank on either side."""
    frames = np.zeros(2 * len(phones) + 1, np.int64)
    frames[1::2] = list(phones)
    return -_costs()[frames]


@cache
def _costs() -> Scores:
    consonants = {
        name.upper(): (manner, place, name.islower())
        for manner, row in enumerate(_CONSONANTS)
        for place, names in enumerate(row.split())
        for name in names.split("/")
    }

    def cost(a: str, b: str) -> float:
        if a == b:
            return 0
        if "-" in (a, b):
            return _SLIGHT_GAP if {a, b} & _SLIGHT else _GAP
        if a in _VOWELS and b in _VOWELS:
            return _NEAREST + math.dist(_VOWELS[a], _VOWELS[b])
        if a in _VOWELS or b in _VOWELS:
            return _SLIGHT_GAP if {a, b} in _GLIDES else _FURTHEST
        manner, place, voice = (abs(x - y) for x, y in zip(consonants[a], consonants[b], strict=True))
        return _NEAREST + 1.5 * min(manner, 2) + 0.8 * place + voice

    return np.array([[cost(a, b) for b in PHONES] for a in PHONES], np.float32)
