"""The readings of a state's code, a clothing size or a short weekday, given its neighbours.

Most of them are also words, names or initials, so the place decides. A cost is relative to the letters as they stand.
"""

import re

from phonodex.languages.en import abbreviations as tables
from phonodex.languages.en.normalization.tokens import Context, Token
from phonodex.languages.readings import Choices, ranked

_SEPARATOR = re.compile(r"[(\[|:]|\s[-/]|[-/]\s")


def read_region(token: Token, context: Context) -> Choices:
    """Read the code of a state or province that ends a place's name, as in "Salem, OR 97301"."""
    key, previous = token.key, token.previous
    if key not in tables.REGIONS and key not in tables.DOTTED_REGIONS:
        return []
    postcode = _is_postcode(token.next)
    ends = not token.next.kind or token.next.key in tables.COUNTRIES or bool(token.gap_after.strip(" .'-/&"))
    if not (ends or postcode) or token.text.islower() or not (token.gap_before and token.gap_after):
        return []
    after_comma = "," in token.gap_before
    if after_comma and key in tables.DOTTED_REGIONS and token.gap_after.startswith("."):
        return ranked(tables.DOTTED_REGIONS[key], 0.3 if key in tables.REGION_CREDENTIALS else -1.0)
    names, is_word = tables.REGIONS.get(key, []), key in tables.REGION_WORDS
    if not token.text.isupper():  # "Dallas, Tx" comes from a program that capitalises words; "Farah, Mo" is a person.
        return ranked(names, 0.3) if after_comma and (postcode or not is_word) else []
    if not previous.kind:
        return [] if token.next.kind and not postcode else ranked(names, 1.0 if is_word else 0.5)
    after_street = previous.key in tables.STREETS and not postcode
    if not after_comma and (previous.is_number or after_street or " " not in token.gap_before):
        return []
    if postcode or (after_comma and context.address):
        return ranked(names, -1.0)
    if after_comma:
        return ranked(names, 0.3 if key in tables.REGION_CREDENTIALS or (is_word and context.all_capitals) else -1.0)
    if is_word and context.all_capitals and not context.address:  # "HOLD ME"
        return []
    return ranked(names, 1.0 if is_word else 0.3)


def _is_postcode(token: Token) -> bool:
    """Tell whether a ZIP code, or an Australian or Canadian postcode, starts here."""
    if token.is_letter:
        return not token.gap_after and len(token.next.text) == 1 and token.next.is_number and token.next.next.is_letter
    if token.kind == "postcode":
        return token.text[-1].isdigit()
    size = 4 if token.previous.key in tables.AUSTRALIAN_STATES else 5
    return token.kind == "integer" and len(token.text) in (size, 5) and token.gap_before.strip(",.") == " "


def read_size(token: Token, context: Context) -> Choices:
    """Read a clothing size. A lone S, M or L needs more evidence than XL does."""
    key, previous, following = token.key, token.previous, token.next
    if key not in tables.SIZES or previous.key in tables.COUNTED or (previous.is_number and not token.gap_before):
        return []
    if previous.key in tables.SIZE_LABELS:
        return ranked(tables.SIZES[key], -0.3)
    if key.startswith("x"):
        return ranked(tables.SIZES[key], -0.3 if context.clothing else 0.3)
    measures = previous.is_amount and token.gap_before.isspace()
    ends = not following.kind or bool(token.gap_after.strip(" .-")) or token.gap_after == " - "
    if token.text.islower() or measures or context.address or (token.is_letter and token.gap_after.startswith(".")):
        return []
    if context.clothing and token.gap_before and (ends or (token.gap_after == " " and not following.is_letter)):
        return ranked(tables.SIZES[key], -0.3 if ends else 0.5)
    if not previous.kind:
        return [] if following.kind else ranked(tables.SIZES[key], 1.0)
    return ranked(tables.SIZES[key], 0.3) if ends and _SEPARATOR.search(token.gap_before) else []


def read_weekday(token: Token) -> Choices:
    """Read a short weekday. "Sun", "Sat" and the like need a date, a time or another day beside them."""
    if token.key not in tables.WEEKDAYS:
        return []
    names = tables.WEEKDAYS[token.key]
    linked = [token.previous.previous] if token.previous.key in tables.BETWEEN_DAYS else []
    linked += [token.next.next] if token.next.key in tables.BETWEEN_DAYS else []
    if any(other is not token and other.key in tables.WEEKDAYS for other in (token.previous, token.next, *linked)):
        return ranked(names, -1.5)
    if _tells_when(token.next) or token.previous.kind in ("date", "time") or token.previous.key in tables.BEFORE_A_DAY:
        return ranked(names, -1.0)
    alone = not token.previous.kind and not token.next.kind
    if token.key not in tables.WEEKDAY_WORDS:
        return ranked(names, 0.5 if alone else -1.0)
    if token.text.islower():
        return []
    if alone:
        return ranked(names, 1.5)
    set_apart = _SEPARATOR.search(token.gap_before) and (not token.next.kind or token.gap_after.strip())
    if set_apart or (token.next.kind and token.gap_after.startswith((".", ":", " -"))):
        return ranked(names, 0.3)
    return [] if token.next.kind or token.key in tables.WEEKDAY_NAMES else ranked(names, 1.0)


def _tells_when(token: Token) -> bool:
    if token.kind == "word":
        is_month = token.key in tables.MONTHS or token.key in tables.MONTH_NAMES
        return token.key in tables.TIMES_OF_DAY or (is_month and token.next.is_number)
    return token.kind in ("date", "time", "ordinal", "fraction") or (token.kind == "integer" and len(token.text) <= 2)
