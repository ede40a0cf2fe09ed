"""A workbook's numbers as it shows them. A cell stores 7, and only its format says that the user sees 007 or $7.00.

The formats are those of ECMA-376, part 1, 18.8.31. Dates and times are written in ISO form whatever their format, and
an exponent is never shown, because it would drop the last digits of a barcode.
"""

import operator
import re
from collections.abc import Callable
from datetime import datetime, timedelta
from decimal import ROUND_HALF_UP, Context, Decimal
from fractions import Fraction
from functools import lru_cache, partial

Formatter = Callable[[float], str]

BUILT_IN = {
    **{"1": "0", "2": "0.00", "3": "#,##0", "4": "#,##0.00", "9": "0%", "10": "0.00%", "12": "# ?/?", "13": "# ??/??"},
    **dict.fromkeys(("37", "38", "41"), "#,##0;(#,##0)"),
    **dict.fromkeys(("39", "40", "43"), "#,##0.00;(#,##0.00)"),
    **{str(number): "yyyy-mm-dd" for number in (14, 15, 16, 17, 22, *range(27, 32), 36, *range(50, 59))},
    **{str(number): "h:mm" for number in (18, 19, 20, 21, 32, 33, 34, 35, 45, 47)},
    "46": "[h]:mm:ss",
}
# These depend on the country, so a workbook usually spells them out. One that does not is taken to be American.
BUILT_IN_CURRENCIES = {
    **dict.fromkeys(("5", "6", "42"), "$#,##0;($#,##0)"),
    **dict.fromkeys(("7", "8", "44"), "$#,##0.00;($#,##0.00)"),
}

_TOKEN = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_*].|General|E[+-]|.', re.IGNORECASE | re.DOTALL)
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=) ?(-?\d+(?:\.\d+)?)\]")
_COMPARISONS = {
    **{"<=": operator.le, ">=": operator.ge, "<>": operator.ne},
    **{"<": operator.lt, ">": operator.gt, "=": operator.eq},
}
_FRACTION = re.compile(r"(?P<whole>[0#?,]+ +)?[0#?]+/(?P<bottom>[1-9]\d{0,5}|[0#?]{1,6})")
_PLACEHOLDERS = ("0", "#", "?")
_MAX_FORMAT_CHARACTERS = 255
_ROUNDING = Context(prec=4 * _MAX_FORMAT_CHARACTERS, rounding=ROUND_HALF_UP)  # room for any float in any format


def general(value: float) -> str:
    """Write a number with the 15 digits that a spreadsheet shows, so that 0.1 + 0.2 is 0.3."""
    return str(int(value)) if value.is_integer() and abs(value) < 1e21 else f"{value:.15g}"


@lru_cache(maxsize=256)
def formatter(format: str, from_1904: bool) -> Formatter:
    """Return the function that shows a number in this format."""
    sections: list[list[str]] = [[]]
    for token in _TOKEN.findall(format[:_MAX_FORMAT_CHARACTERS]):
        if token == ";":
            sections.append([])
        else:
            sections[-1].append(token)
    if any(re.fullmatch(r"\[(?:h+|m+|s+)\]", token.lower()) for token in sections[0]):
        return _duration
    codes = "".join(token for token in sections[0] if len(token) == 1).lower()
    if re.search("[ymdhs]", codes) and "#" not in codes:
        has_day = bool(re.search("[yd]", codes)) or not re.search("[hs]", codes)
        return partial(_date, from_1904=from_1904, has_day=has_day)
    sections = [tokens for tokens in sections[:3] if "@" not in tokens]  # such a section is for text
    if not sections or format.lower() in ("", "general"):
        return general
    return partial(_by_section, [_section(tokens) for tokens in sections], _conditions(sections))


_Condition = tuple[Callable[[float, float], bool], float]


def _conditions(sections: list[list[str]]) -> list[_Condition | None]:
    """Return the test that chooses each section. Unless they are stated, the second takes negatives and the third 0."""
    conditions: list[_Condition | None] = []
    for at, tokens in enumerate(sections):
        if stated := next(filter(None, map(_CONDITION.fullmatch, tokens)), None):
            conditions.append((_COMPARISONS[stated[1]], float(stated[2])))
        elif at == len(sections) - 1:
            conditions.append(None)
        else:
            conditions.append((operator.lt if at else operator.gt if len(sections) == 3 else operator.ge, 0))
    return conditions


def _by_section(sections: list[Formatter], conditions: list[_Condition | None], value: float) -> str:
    at = next((at for at, one in enumerate(conditions) if one is None or one[0](value, one[1])), None)
    if at is None:
        return general(value)
    shown = " ".join(sections[at](abs(value)).split())
    # A section that is meant for negative numbers writes its own sign.
    signed = at == 1 and conditions[0] in ((operator.ge, 0), (operator.gt, 0))
    signed |= conditions[at] == (operator.lt, 0)
    return f"-{shown}" if value < 0 and not signed and re.search("[1-9]", shown) else shown


def _section(tokens: list[str]) -> Formatter:
    lowered = [token.lower() for token in tokens]
    if "e+" in lowered or "e-" in lowered:
        return general
    if "general" in lowered:
        at = lowered.index("general")
        return partial(_between, _literals(tokens[:at]), general, _literals(tokens[at + 1 :]))
    # One character stands for each token, so that a place in this string is a place in the list.
    shape = "".join(token if len(token) == 1 else " " if _literal(token) == " " else "x" for token in tokens)
    if found := _FRACTION.search(shape):
        fraction = partial(_fraction, mixed=bool(found["whole"]), bottom=found["bottom"])
        return partial(_between, _literals(tokens[: found.start()]), fraction, _literals(tokens[found.end() :]))
    if not re.search("[0#?]", shape):
        return lambda value: _literals(tokens)
    point = shape.index(".") if "." in shape else len(shape)
    # A comma between placeholders groups thousands, and one after the last divides by a thousand.
    thousands = sum(map(len, re.findall(r"(?<=[0#?]),++(?![0#?])", shape)))
    return partial(
        _decimal,
        whole=[token for token in tokens[:point] if token != ","],
        fraction=[token for token in tokens[point + 1 :] if token != ","],
        exponent=2 * ("%" in shape) - 3 * thousands,
        grouped=bool(re.search("[0#?],+[0#?]", shape[:point])),
    )


def _literal(token: str) -> str:
    if token.startswith("[$"):  # a currency and its locale, as in [$€-407]
        return token[2:-1].partition("-")[0]
    if len(token) == 1:
        return token
    return {'"': token[1:-1], "\\": token[1], "_": " ", "*": "", "[": ""}.get(token[0], token)


def _literals(tokens: list[str]) -> str:
    return "".join(_literal(token) for token in tokens if token not in _PLACEHOLDERS)


def _between(before: str, number: Formatter, after: str, value: float) -> str:
    return before + number(value) + after


def _decimal(value: float, whole: list[str], fraction: list[str], exponent: int, grouped: bool) -> str:
    places = sum(token in _PLACEHOLDERS for token in fraction)
    rounded = _ROUNDING.quantize(Decimal(general(value)).scaleb(exponent), Decimal(1).scaleb(-places))
    digits, _, decimals = f"{rounded:f}".partition(".")
    before = _whole_part(digits.lstrip("0"), whole, grouped)
    kept = decimals.rstrip("0")
    shown, at = [], 0
    for token in fraction:
        if token in _PLACEHOLDERS:
            shown.append(decimals[at] if at < len(kept) or token == "0" else "")
            at += 1
        else:
            shown.append(_literal(token))
    return before + "." * bool(kept or "0" in fraction) + "".join(shown)


def _whole_part(digits: str, tokens: list[str], grouped: bool) -> str:
    """Fill the placeholders from the right. The first takes all the digits that are left."""
    places = [at for at, token in enumerate(tokens) if token in _PLACEHOLDERS]
    shown = [*map(_literal, tokens)]
    if "0" in tokens:
        digits = digits.zfill(len(places) - places.index(tokens.index("0")))
    pieces = [digit + "," * (grouped and rank > 0 and rank % 3 == 0) for rank, digit in enumerate(reversed(digits))]
    for rank, at in enumerate(reversed(places)):
        shown[at] = "".join(reversed(pieces[rank:] if at == places[0] else pieces[rank : rank + 1]))
    return "".join(shown) + ("" if places else digits)


def _fraction(value: float, mixed: bool, bottom: str) -> str:
    if bottom[0] in _PLACEHOLDERS:
        top, under = Fraction(value).limit_denominator(10 ** len(bottom) - 1).as_integer_ratio()
    else:
        top, under = int(Fraction(value) * int(bottom) + Fraction(1, 2)), int(bottom)
    if not mixed:
        return f"{top}/{under}"
    whole, top = divmod(top, under)
    return f"{whole or ''} {top}/{under}".lstrip() if top else str(whole)


def _date(value: float, from_1904: bool, has_day: bool) -> str:
    if not has_day:
        return _duration(value % 1).zfill(8)
    # Excel counts a 29 February 1900, which there was not.
    epoch = datetime(1904, 1, 1) if from_1904 else datetime(1899, 12, 31 if value < 60 else 30)
    try:
        return (epoch + timedelta(seconds=round(value * 86400))).isoformat(" ").removesuffix(" 00:00:00")
    except OverflowError:
        return general(value)


def _duration(value: float) -> str:
    if not 0 <= value < 1e9:
        return general(value)
    minutes, seconds = divmod(round(value * 86400), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
