"""Written to spoken: the usual ways to read a text aloud."""

import re
import unicodedata
from typing import NamedTuple

from phonodex.errors import EntryError

_DIGITS = ("zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine")


class Reading(NamedTuple):
    words: str
    cost: float


def readings(text: str) -> list[Reading]:
    folded = "".join(c for c in unicodedata.normalize("NFKD", text.lower()) if not unicodedata.combining(c))
    words = [_DIGITS[int(w)] if w.isdigit() else w for w in re.findall(r"[a-z]+(?:'[a-z]+)*|[0-9]", folded)]
    if not words:
        raise EntryError(f'"{text[:40]}" has no Latin letters or digits to say. Give it an alias or a pronunciation.')
    return [Reading(" ".join(words), 0.0)]
