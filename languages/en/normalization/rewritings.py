"""Other ways to write a text that are read differently: stylised names, amounts by their value, and codes."""

import re
from collections.abc import Iterator
from decimal import Decimal
from functools import partial
from itertools import product

from phonodex.languages.en.abbreviations import SPELLING_ALPHABET, UNITS
from phonodex.languages.en.dictionary import in_dictionary
from phonodex.languages.en.normalization.postcodes import POSTCODE, is_postcode
from phonodex.languages.en.numbers import cardinal, one_by_one

_MAY_CHANGE = re.compile(r"\d|[A-Z]-[A-Z]{3}|[Xx]-[LlSs]|X ?[LS]")

_STYLISED = re.compile(r"\b(?=(?:\d*[A-Za-z]){3})(?=[A-Za-z]*\d)[A-Za-z\d]{4,20}\b")
_LOOKS_LIKE = {"0": ["o"], "1": ["i", "l"], "3": ["e"], "4": ["a"], "5": ["s"], "7": ["t"], "8": ["at", "ate", "eat"]}

_AMOUNT = re.compile(r"(?<![\w.,/])(?<!\d )(\d{0,6}\.\d{1,4}|[13]/[24]|\d{1,3},\d{3}|\d{1,6}) ?([A-Za-z]+)\b(?!/)")
_SHARES = {Decimal("0.5"): "half", Decimal("0.25"): "a quarter of", Decimal("0.75"): "three quarters of"}
_THOUSANDTH = {"kg": "g", "g": "mg", "mg": "mcg", "l": "ml"}
_THOUSANDFOLD = {small: large for large, small in _THOUSANDTH.items()} | {"ug": "mg"}

_CODE = re.compile(r"\b(?=[A-Z-]*\d)(?=[\d-]*[A-Z])[A-Z\d]+(?:-[A-Z\d]+)?\b|\b[A-Z]{1,2}-[A-Z]{3,4}\b")
_LONGEST_CODE = 10

_SIZE = re.compile(r"\b(?:([2-5])X-?|([Xx]{1,4})-|(X{1,4}) ?)((?i:large|small))\b|\b([2-5])X([LS])\b")


def rewritings(text: str) -> Iterator[tuple[str, float]]:
    """Yield each rewriting with its cost in nats against the text as it stands."""
    if not _MAY_CHANGE.search(text):
        return
    plain = _STYLISED.sub(lambda word: _unstylised(word[0]), text)
    if plain != text:
        yield plain, -0.5 if all(in_dictionary(word.lower()) for word in set(plain.split()) - {*text.split()}) else 1.0
    yield _SIZE.sub(_as_size_code, text), 0.0
    converted = _AMOUNT.sub(_in_next_unit, text)
    yield converted, 1.5
    yield _AMOUNT.sub(_as_share, converted), 1.8
    yield _AMOUNT.sub(_as_share, text), 0.7
    if longest := max(map(len, _CODE.findall(plain)), default=0):
        for nine, cost in (("nine", 0.0), ("niner", 0.7)):
            spoken = POSTCODE.sub(partial(_postcode_in_spelling_alphabet, nine), plain)
            yield _CODE.sub(partial(_code_in_spelling_alphabet, nine), spoken), cost + (1.0 if longest > 3 else 2.0)


def _unstylised(written: str) -> str:
    """Spell out digits that stand for letters, as in "Numb3rs", or for a part of their own name, as in "5ive"."""
    parts = re.split(r"(\d+)", written.lower())
    if len(parts) == 3 and len(parts[1]) <= 2:
        name = cardinal(int(parts[1]))
        if re.fullmatch(f"{parts[0]}.{{1,3}}{parts[2]}", name):
            return name
    # A digit at the start, or after a word, is a number: "5star", "room5".
    if not parts[0] or len(parts) > 7 or (not parts[-1] and (len(parts[-3]) < 5 or in_dictionary(parts[-3]))):
        return written
    choices = [_LOOKS_LIKE.get(part, []) if at % 2 else [part] for at, part in enumerate(parts)]
    words = ["".join(choice) for choice in product(*choices)]
    lettered = written[1:].islower() and len(written) > 5 and not all(map(in_dictionary, parts[::2]))
    return next(filter(in_dictionary, words), words[0] if words and lettered else written)


def _as_size_code(size: re.Match[str]) -> str:
    """Write "2XL" and "XX-Large" as "XXL", whose readings are listed."""
    count = int(size[1] or size[5] or len(size[2] or size[3]))
    return "X" * count + (size[4] or size[6])[0].upper()


def _value(number: str) -> Decimal:
    top, _, bottom = number.replace(",", "").partition("/")
    return Decimal(top) / Decimal(bottom or 1)


def _as_share(amount: re.Match[str]) -> str:
    share, names = _SHARES.get(_value(amount[1])), UNITS.get(amount[2].lower())
    if not share or not names:
        return amount[0]
    return f"{share} {'an' if re.match('[aeio]|hour', names[0]) else 'a'} {names[0]}"


def _in_next_unit(amount: re.Match[str]) -> str:
    value, unit = _value(amount[1]), amount[2].lower()
    if 0 < value < 1 and unit in _THOUSANDTH:
        return f"{(value * 1000).normalize():f} {_THOUSANDTH[unit]}"
    if value >= 500 and value % 500 == 0 and unit in _THOUSANDFOLD:
        return f"{(value / 1000).normalize():f} {_THOUSANDFOLD[unit]}"
    return amount[0]


def _postcode_in_spelling_alphabet(nine: str, code: re.Match[str]) -> str:
    if not is_postcode(code):
        return code[0]
    return " ".join(_in_spelling_alphabet(nine, half) for half in code[0].upper().split())


def _code_in_spelling_alphabet(nine: str, code: re.Match[str]) -> str:
    runs = re.findall(r"\d+|[A-Z]+", code[0])
    measure = len(runs) == 2 and runs[0].isdigit() and len(runs[1]) > 1 and runs[1].lower() in UNITS
    worded = any(len(run) > 2 and in_dictionary(run.lower()) for run in runs)
    if measure or worded or len(code[0]) > _LONGEST_CODE or re.fullmatch(r"\d+(?:ST|ND|RD|TH)", code[0]):
        return code[0]
    return _in_spelling_alphabet(nine, code[0])


def _in_spelling_alphabet(nine: str, code: str) -> str:
    spoken = []
    for run in re.findall(r"\d+|[A-Z]+", code):
        if run.isalpha():
            spoken += [SPELLING_ALPHABET[letter] for letter in run.lower()]
        else:
            short = len(code) <= 3 and run[0] != "0"
            spoken.append(cardinal(int(run)) if short else one_by_one(run).replace("nine", nine))
    return " ".join(spoken)
