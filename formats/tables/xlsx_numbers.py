"""A workbook's numbers as text. A cell stores 7, and only its format says that the user sees 007, or a date."""

import re
from collections.abc import Callable
from datetime import datetime, timedelta
from functools import partial

Show = Callable[[float], str]

# ECMA-376's built-in formats, as far as they matter here.
BUILT_IN = {
    "2": "0.00",
    **{str(number): "yyyy-mm-dd" for number in (14, 15, 16, 17, 22, *range(27, 32), 36, *range(50, 59))},
    **{str(number): "h:mm" for number in (18, 19, 20, 21, 32, 33, 34, 35, 45, 47)},
    "46": "[h]:mm:ss",
}
_TOKEN = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_*].|General|.', re.IGNORECASE | re.DOTALL)
_MAX_FORMAT_CHARACTERS = 255


def general(value: float) -> str:
    """With the 15 digits that a spreadsheet shows, so that 0.1 + 0.2 is 0.3."""
    return str(int(value)) if value.is_integer() and abs(value) < 1e21 else f"{value:.15g}"


def shower(format: str, from_1904: bool) -> Show:
    """Currency signs, grouping and rounding are only looks, and are not applied."""
    tokens = _TOKEN.findall(format[:_MAX_FORMAT_CHARACTERS])
    if any(token.startswith(("[<", "[>")) for token in tokens):
        return general
    tokens = tokens[: tokens.index(";")] if ";" in tokens else tokens
    codes = "".join(token for token in tokens if len(token) == 1).lower()
    if any(re.fullmatch(r"\[(?:h+|m+|s+)\]", token.lower()) for token in tokens):
        return _duration
    if re.search("[ymdhs]", codes):
        return partial(
            _date, from_1904=from_1904, has_day=bool(re.search("[yd]", codes)) or not re.search("[hs]", codes)
        )
    if decimals := re.fullmatch(r"(0+)\.(0+)", codes):
        return partial(_padded, before=len(decimals[1]), after=len(decimals[2]))
    if "00" in codes and re.fullmatch(r"[0#() +/-]+", codes):
        return partial(_filled_in, tokens=[token for token in tokens if token[0] not in "[_*"])
    return general


def _filled_in(value: float, tokens: list[str]) -> str:
    """Codes such as 00000-0000 and "SKU"000, which take the digits from the right."""
    if value < 0 or not value.is_integer():
        return general(value)
    digits, places = str(int(value)), [at for at, token in enumerate(tokens) if token in ("0", "#")]
    shown = [token.strip('"') if token[0] == '"' else token[-1] for token in tokens]
    for at in reversed(places):
        taken = digits if at == places[0] else digits[-1:]
        shown[at], digits = taken or tokens[at].strip("#"), digits[:-1]
    return "".join(shown).strip()


def _padded(value: float, before: int, after: int) -> str:
    padded = f"{value:0{before + 1 + after}.{after}f}"
    return padded if general(float(padded)) == general(value) else general(value)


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
