"""How many of an item were asked for. A number may instead be its size, or the start of its name."""

import re
from collections.abc import Callable, Sequence
from functools import cache
from typing import NamedTuple

from phonodex.features.linking.words import JOINED, Word
from phonodex.languages.en.language import ENGLISH
from phonodex.languages.en.numbers import cardinal
from phonodex.languages.en.transcripts import ARTICLES, CONTAINERS, HALF, MULTIPLES, OF

_MOST = 999
_LONGEST = 5  # words of a number
_DIGITS = re.compile(r"\d{1,3}(?:\.\d+)?|\d{1,3},\d{3}")
_RUN_TOGETHER = re.compile(r"\d{2,5}")
InAName = Callable[[str], bool]  # whether some entry has these spoken words, one after another


class Quantity(NamedTuple):
    value: float
    past: int  # the first word of the item
    spoken: str = ""  # how that word is to be read, if the quantity was written as a part of it


@cache
def _values() -> dict[str, int]:
    return {cardinal(number, british=british): number for number in range(1, _MOST + 1) for british in (False, True)}


def quantity_at(words: Sequence[Word], first: int, in_a_name: InAName) -> Quantity | None:
    """Return the quantity that starts at a word, if one does and something follows it."""
    spoken = [word.sound.spoken.rstrip(".") for word in words[first : first + _LONGEST + 2]]
    at = 1 if spoken[0] in ARTICLES and spoken[1:2] == [HALF] else 0
    if spoken[at] == HALF and (
        dozen := next((n for n in (1, 2) if "".join(spoken[at + n : at + n + 1]) in MULTIPLES), 0)
    ):
        return _before_an_item(words, MULTIPLES[spoken[at + dozen]] // 2, first + at + dozen + 1)
    if spoken[0] in ARTICLES:
        numbers = [(1.0, 1)]
    elif _DIGITS.fullmatch(words[first].text):
        numbers = [(float(words[first].text.replace(",", "")), 1)]
    else:
        said = ((" ".join(spoken[:count]), count) for count in range(min(_LONGEST, len(spoken)), 0, -1))
        numbers = [
            (_values()[text], count) for text, count in said if text in _values() and words[first].text.isalpha()
        ]
    for value, count in numbers:
        following = "".join(spoken[count : count + 1]).partition(" ")[0]
        if following in MULTIPLES:
            return _before_an_item(words, value * MULTIPLES[following], first + count + 1)
        if following not in CONTAINERS and is_container(following) and spoken[count + 1 : count + 2] == [OF]:
            return _before_an_item(words, value, first + count)
        past = next((at for at in range(count, len(spoken)) if spoken[at] not in ENGLISH.numbers), count)
        if in_a_name(" ".join(spoken[: past + 1])):
            return None
        # "Twenty two liter bottles" are twenty, unless some entry has twenty-two liters.
        is_shortened = count < numbers[0][1]
        if following not in ENGLISH.units and (
            not is_shortened or in_a_name(" ".join(spoken[count : numbers[0][1] + 1]))
        ):
            return _before_an_item(words, value, first + count)
    return _run_together(words[first].text, first, "".join(spoken[1:2]), in_a_name)


def is_container(spoken: str) -> bool:
    return not CONTAINERS.isdisjoint((spoken, *ENGLISH.other_numbers(spoken)))


def _before_an_item(words: Sequence[Word], value: float, past: int) -> Quantity | None:
    past += past < len(words) and words[past].sound.spoken == OF
    is_followed = past < len(words) and (words[past].gap == JOINED or words[past].text[0].isdigit())
    return Quantity(int(value) if value == int(value) else value, past) if is_followed else None


def _run_together(text: str, first: int, unit: str, in_a_name: InAName) -> Quantity | None:
    """Recognisers write "six twelve ounce" as "612 ounce". The catalogue's sizes say where to part it."""
    if _RUN_TOGETHER.fullmatch(text) and not in_a_name(f"{cardinal(int(text))} {unit}"):
        for cut in range(1, len(text)):
            if text[cut] != "0" and in_a_name(f"{(size := cardinal(int(text[cut:])))} {unit}"):
                return Quantity(int(text[:cut]), first, size)
    return None
