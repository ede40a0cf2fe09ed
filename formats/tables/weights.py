"""Weights, written with any usual decimal mark and grouping."""

import re
import unicodedata

from phonodex.errors import EntryError
from phonodex.formats.rows import FileFault, shown


class Exact(str):
    """This is a number that JSON or a workbook stores as one. The string is as shown, and `value` is certain."""

    value: float

    def __new__(cls, written: str, value: float | None = None) -> "Exact":
        number = super().__new__(cls, written)
        number.value = float(written) if value is None else value
        return number


def _number(decimal: str, group: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?:[{group} '’]\d{{2,3}})*[{group} '’]\d{{3}}"
    return re.compile(rf"[+-]?(?:(?:\d+|{grouped})(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][+-]?\d+)?", re.ASCII)


_NUMBERS = {".": _number(".", ","), ",": _number(",", ".")}
_GROUPING = {".": re.compile(r"[^\deE+.-]"), ",": re.compile(r"[^\deE+,-]")}
_MAX_CHARACTERS = 400


def readings(written: str) -> dict[str, float]:
    """Return the value under each decimal mark that makes a number of the text."""
    scale = 100 if written.endswith("%") else 1
    digits = unicodedata.normalize("NFKC", written.removesuffix("%")).strip()
    return {
        mark: float(_GROUPING[mark].sub("", digits).replace(",", ".")) / scale
        for mark, pattern in _NUMBERS.items()
        if len(digits) <= _MAX_CHARACTERS and pattern.fullmatch(digits)
    }


class Weights:
    """This reads one file's weights. 1.234 and 1,234 have two values each, which the other weights settle."""

    def __init__(self, decimal: str | None, point_is_decimal: bool = False) -> None:
        self._given = decimal
        self._point_is_decimal = point_is_decimal
        self._seen: set[str] = set()

    def learn(self, written: str) -> None:
        if not written.isdigit() and type(written) is str and len(values := readings(written)) == 1:
            self._seen.update(values)

    def parse(self, written: str, line: int) -> float:
        if isinstance(written, Exact):
            return written.value
        if written.isdecimal():
            return float(written)
        if not written:
            return 1.0
        values = readings(written)
        if self._given:
            if self._given not in values:
                raise EntryError(f'the weight {shown(written)} is not a number with --decimal "{self._given}"')
            return values[self._given]
        if not values:
            raise EntryError(
                f'the weight {shown(written)} is not a number. Fix it, or give --weight-column "" for none.'
            )
        if len(values) == 1:
            self._seen.update(values)
        if len(set(values.values())) == 1:
            return next(iter(values.values()))
        if len(self._seen) == 1:
            return values[next(iter(self._seen))]
        if self._point_is_decimal and "." in written and not self._seen:
            return values["."]
        raise FileFault(
            f"the weight {shown(written)} may be {values['.']:g} or {values[',']:g}. "
            'Give --decimal "." for the first or --decimal "," for the second.',
            line,
        )
