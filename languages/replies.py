"""A caller's reply in another language, put into the form from which dates, telephone numbers and codes are read.

That form has digits for numbers and English names for months. Every other word stays as it was.
"""

import re
from collections.abc import Iterator, Mapping
from difflib import get_close_matches
from functools import cache

from phonodex.languages.characters import fold
from phonodex.languages.language import Language
from phonodex.languages.orthography import Orthography, orthography_of
from phonodex.languages.registry import language_of

_MONTHS = "january february march april may june july august september october november december"
_NUMBERS, _YEARS, _DAYS = range(1000), range(1900, 2050), range(1, 32)
_LONGEST_NUMBER = 9  # words
_ALIKE = 0.85  # of two spellings, from 0 to 1
_NEGATED_WITHIN = 2  # words


def with_plain_values(text: str, code: str, is_a_value: bool = False) -> str:
    """Return "el 15 march 1980" for "el quince de marzo de mil novecientos ochenta".

    If the text `is_a_value`, as a spoken answer to a question for one is, slips in its numbers and months are mended.
    """
    orthography, language = orthography_of(code), language_of(code)
    if is_a_value:
        known = sorted({*language.cardinals, *orthography.months})
        text = re.sub(r"[^\W\d_]{5,}", lambda word: _mended(word[0], known, language), text)
    text = re.sub(rf"\b(\d{{1,2}})(?:{orthography.ordinal_mark})", r"\1", text)
    words = list(_with_digits(re.sub(r"\b(\d)\.(\d{3})\b(?!\.\d)", r"\1\2", text).split(), orthography))
    for at in reversed(range(1, len(words))):  # a transcript may write half of a year in digits
        if words[at - 1] in ("1900", "2000") and re.fullmatch(r"[1-9]\d?", words[at]):
            words[at - 1 : at + 1] = [str(int(words[at - 1]) + int(words[at]))]
    months = dict(zip(map(_key, orthography.months), _MONTHS.split(), strict=True))
    for at in reversed(range(len(words))):
        if at < len(words) and (month := months.get(_key(words[at]))):
            first, end = at, at + 1
            first -= first > 1 and _key(words[first - 1]) in language.little and _is_number(words[first - 2])
            end += end + 1 < len(words) and _key(words[end]) in language.little and _is_number(words[end + 1])
            if any(map(_is_number, words[max(0, first - 1) : end + 1])):
                words[first:end] = [month]
    return " ".join(
        "not"
        if word.lower() in language.carriers.negations and any(map(_is_number, words[at : at + 1 + _NEGATED_WITHIN]))
        else word
        for at, word in enumerate(words)
    )


def _mended(word: str, known: list[str], language: Language) -> str:
    is_right = word.lower() in language.carriers.words or _key(word) in _numbers(orthography_of(language.code))
    near = [] if is_right else get_close_matches(word.lower(), known, 2, _ALIKE)
    return near[0] if len(near) == 1 else word


def _with_digits(words: list[str], orthography: Orthography) -> Iterator[str]:
    numbers, keys, at = _numbers(orthography), [_key(word) for word in words], 0
    carriers, follows_a_number = language_of(orthography.code).carriers.words, False
    while at < len(words):
        # A mark ends a number, since "veinte, dos" is two of them.
        last = next((n for n in range(at, len(words)) if not words[n][-1].isalpha()), len(words) - 1)
        ends = range(min(last + 1, at + _LONGEST_NUMBER), at, -1)
        end = next((end for end in ends if "".join(keys[at:end]) in numbers), None)
        leads_to_a_number = at + 1 < len(words) and (keys[at + 1] in numbers or _is_number(words[at + 1]))
        is_article = end == at + 1 and words[at].lower() in carriers and not (follows_a_number or leads_to_a_number)
        word = words[at] if end is None or is_article else str(numbers["".join(keys[at:end])])
        yield word
        at, follows_a_number = end or at + 1, _is_number(word)


@cache
def _numbers(orthography: Orthography) -> Mapping[str, int]:
    """Return each number by its letters, with no spaces or accents."""
    forms = [(number, rules) for rules in orthography.ordinals for number in _DAYS]
    forms += [(year, rules) for rules in ("spellout-numbering-year", orthography.cardinals[0]) for year in _YEARS]
    forms += [(number, rules) for rules in orthography.cardinals[1:] for number in _NUMBERS[:100]]
    forms += [(number, orthography.cardinals[0]) for number in _NUMBERS]
    found = {_key(orthography.spelt_out(number, rules)): number for number, rules in forms}
    one = orthography.spelt_out(100, orthography.cardinals[0]).rpartition(" ")[0]
    others = dict(orthography.other_numbers)
    for key, number in found.items():
        if 100 <= number < 200:  # "hundertzwölf" for "einhundertzwölf", and "dix-neuf cent douze"
            others[key.removeprefix(one)] = number
            others[_key(orthography.spelt_out(19, orthography.cardinals[0])) + key.removeprefix(one)] = 1800 + number
    # The plural of "quatre-vingts" and "deux cents" is silent.
    return {key.removesuffix("s"): number for key, number in (others | found).items() if number >= 80} | others | found


def _key(word: str) -> str:
    return re.sub(r"[\W_]", "", fold(word.lower()))


def _is_number(word: str) -> bool:
    return word[0].isdigit()
