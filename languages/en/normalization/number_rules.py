"""The readings of a number, a unit or a symbol, given its neighbours."""

import re

from phonodex.languages.en.abbreviations import (
    BEFORE_A_NAME,
    COMPASS,
    CURRENCIES,
    FULL_UNITS,
    LINKS,
    MONTH_NAMES,
    MONTHS,
    PLURALS,
    SCALES,
    SYMBOLS,
    UNITS,
)
from phonodex.languages.en.normalization.tokens import Token
from phonodex.languages.en.numbers import (
    as_amount,
    as_decimal,
    as_digits,
    as_fraction,
    as_label,
    as_ordinal,
    as_plural,
    cardinal,
    in_pairs,
    one_by_one,
)
from phonodex.languages.readings import Choices, joined, penalized

_USUAL_BOTTOMS = (2, 3, 4, 5, 6, 8, 10, 16, 32, 64)
_NUMBERED = ("st", "street", "av", "ave", "avenue", "rd", "road", "pl", "dr", "ter")


def read_number(token: Token) -> Choices:
    choices = _with_currency(token) if _currency_of(token) else _bare_number(token)
    if token.is_amount and (mark := token.gap_after[:2].replace("''", '"')[:1]) in ('"', "'"):
        # The mark may just close a quotation, so saying nothing stays likely.
        choices = joined(choices, [*counted("inch" if mark == '"' else "foot", token), ("", 0.7)])
    if token.is_amount and token.gap_before.endswith(" -") and not token.previous.is_number:
        choices = joined([("minus", 0.0), ("negative", 1.0), ("", 1.0)], choices)
    return choices


def read_symbol(token: Token) -> Choices:
    if token.text in CURRENCIES:
        beside_number = _currency_of(token.next) is token or _currency_of(token.previous) is token
        return [("", 0.0)] if beside_number else [(CURRENCIES[token.text][0], 0.0), ("", 1.0)]
    if token.text == "#" and token.previous.is_letter and not token.gap_before:
        return [("sharp", 0.0), ("hash", 2.0)]
    if token.text == "#" and token.next.is_number:
        return [("number", 0.0), ("", 0.5), ("hash", 2.0)]
    if token.text == token.previous.text == "+":
        return [("plus", 0.0)]
    return SYMBOLS[token.text]


def read_unit(token: Token) -> Choices:
    """Read a unit that follows an amount, or another unit and a stroke. Any other word has no reading here."""
    if token.key in UNITS and is_rate(token):
        return [(UNITS[token.key][0], 0.0)]
    if token.key not in UNITS or not token.previous.is_amount or token.gap_before not in ("", " ", "-"):
        return []
    before_noun = token.next.kind == "word" and token.gap_after == " " and len(token.next.key) > 2
    before_noun &= token.next.key not in LINKS and token.next.key != "per"
    return [
        choice
        for rank, name in enumerate(UNITS[token.key])
        for choice in penalized(counted(name, token.previous, before_noun=before_noun), rank / 2)
    ]


def is_rate(token: Token) -> bool:
    """Tell whether the token follows the stroke of a rate, as in "mg/ml" and "250 mg/5 ml"."""
    unit = token.next if token.is_amount else token
    measured = token.previous.previous.is_amount or token.previous.gap_before == "/"
    return token.gap_before == "/" and unit.key in UNITS and token.previous.key in UNITS and measured


def is_numbered_street(token: Token) -> bool:
    """Tell whether the token is the "St" of "34 St" or "34 St-Penn Station", and not that of "34 St John's Rd"."""
    named = token.next.kind == "word" and token.gap_after.strip(".").isspace()
    named &= token.next.key not in COMPASS and token.next.key not in LINKS and token.next.key not in ("station", "stn")
    numbered = token.previous.kind == "integer" and len(token.previous.text) <= 3 and token.gap_before == " "
    return token.key in _NUMBERED and numbered and not (named and token.key in BEFORE_A_NAME)


def is_price_scale(token: Token) -> bool:
    """Tell whether the token is the "M" of "$5M", which is said with its number, before the currency."""
    currency = _currency_of(token.previous)
    return token.key in SCALES and token.gap_before in ("", " ") and currency is token.previous.previous


def counted(name: str, amount: Token, *, before_noun: bool = False) -> Choices:
    """Read a unit after an amount. The singular stays likely, and leads before a noun: "a twelve ounce coffee"."""
    if amount.text == "1" or (amount.kind == "fraction" and not amount.previous.is_amount):
        return [(name, 0.0)]
    return [(name, 0.0), (_plural(name), 0.4)] if before_noun else [(_plural(name), 0.0), (name, 0.4)]


def _plural(name: str) -> str:
    head, per, tail = name.partition(" per ")
    start, space, last = head.rpartition(" ")
    return start + space + PLURALS.get(last, f"{last}s") + per + tail


def _currency_of(token: Token) -> Token | None:
    if token.kind not in ("integer", "decimal"):
        return None
    if token.previous.text in CURRENCIES and token.gap_before in ("", " "):
        return token.previous
    follows = token.next.text in CURRENCIES and token.gap_after in ("", " ")
    return token.next if follows and not (token.next.next.is_amount and not token.next.gap_after) else None


def _with_currency(token: Token) -> Choices:
    major, minor = CURRENCIES[(_currency_of(token) or token).text]
    whole, fraction = _parts(token)
    amount = as_decimal(whole, fraction) if fraction else as_amount(whole)
    if is_price_scale(token.next):
        scaled = joined(amount, [(SCALES[token.next.key][0], 0.0), *([("k", 1.0)] if token.next.key == "k" else [])])
        return joined(scaled, [(_plural(major), 0.0), (major, 0.4), ("", 1.5)])
    if fraction and (len(fraction) != 2 or not minor):
        return joined(amount, counted(major, token))
    small = int(fraction or 0)
    change = f"{cardinal(small)} {minor if small == 1 else _plural(minor)}"
    if small and not whole.strip("0"):
        return [(change, 0.0), (cardinal(small), 1.5)]
    amount = as_amount(whole or "0")
    notes = joined(amount, counted(major, Token("integer", whole)))
    if not small:
        return notes + penalized(amount, 2.0)
    endings = [(f"and {change}", 0.3), (in_pairs(fraction), 0.5), (change, 1.0)]
    return joined(amount, [(in_pairs(fraction), 0.0)]) + joined(notes, endings)


def _parts(token: Token) -> tuple[str, str]:
    """Return the digits before and after the decimal mark."""
    mark = "," if token.kind == "decimal" and "." not in token.text else "."
    whole, _, fraction = token.text.partition(mark)
    return whole.replace(",", ""), fraction


def _bare_number(token: Token) -> Choices:
    groups = re.findall(r"\d+", token.text)
    match token.kind:
        case "integer":
            return _integer(token, "".join(groups))
        case "decimal":
            grouped = re.fullmatch(r"[1-9]\d{0,2}\.\d00", token.text)  # "1.500" is 1500 in much of Europe
            return as_decimal(*_parts(token)) + (penalized(as_amount("".join(groups)), 1.0) if grouped else [])
        case "ordinal":
            return _ordinal(token, "".join(groups))
        case "decade":
            spoken = cardinal(int(groups[0])) if groups[0].endswith("000") else in_pairs(groups[0])
            seconds = joined(as_label(groups[0])[:1], [("s", 1.5), ("seconds", 2.0)])
            return [("noughties" if groups[0] == "00" else as_plural(spoken), 0.0), *seconds]
        case "fraction":
            return _fraction(token, int(groups[0]), int(groups[1]))
        case "time":
            return _time(int(groups[0]), groups[1])
        case "date":
            month, day = MONTH_NAMES[groups[1]][0], as_ordinal(cardinal(int(groups[2])))
            days = [(f"{month} {day}", 0.0), (f"the {day} of {month}", 0.5), (f"{day} of {month}", 0.7)]
            return joined(days, sorted(as_label(groups[0]), key=lambda choice: choice[1])[:3])
        case "version":
            parts = [as_label(group)[0][0] for group in groups]
            return [(" point ".join(parts), 0.0), (" dot ".join(parts), 0.3), (" ".join(parts), 1.0)]
        case _:
            return _telephone(groups)


def _is_month(token: Token) -> bool:
    return token.kind == "word" and (token.key in MONTHS or token.key in MONTH_NAMES)


def _integer(token: Token, digits: str) -> Choices:
    measures = len(token.next.key) > 1 and read_unit(token.next) and token.next.key != "in"
    measures = measures or token.next.key.removesuffix("s") in FULL_UNITS
    if "," in token.text or token.next.text == "%":
        return as_amount(digits)
    choices = as_amount(digits) + penalized(as_label(digits), 1.5) if measures else as_label(digits)
    if is_numbered_street(token.next):
        choices += penalized(_ordinal(token, digits), -0.3)
    if len(digits) <= 2 and 1 <= int(digits) <= 31:
        day = as_ordinal(cardinal(int(digits)))
        if _is_month(token.previous):
            choices += [(day, 0.0), (f"the {day}", 0.7)]
        elif _is_month(token.next):
            choices += [(f"{day} of", 0.0), (f"the {day} of", 0.3), (day, 1.0)]
    return choices


def _ordinal(token: Token, digits: str) -> Choices:
    choices = [(as_ordinal(words), cost) for words, cost in as_amount(digits)]
    choices += [(words[2:], cost + 0.3) for words, cost in choices if words.startswith("a ")]
    if _is_month(token.next):
        return choices + joined(choices, [("of", 0.3)])
    return choices + joined([("the", 0.7)], choices) if _is_month(token.previous) else choices


def _fraction(token: Token, top: int, bottom: int) -> Choices:
    apart = [(f"{cardinal(top)} {link}{cardinal(bottom)}", cost) for link, cost in (("", 0.0), ("slash ", 1.5))]
    if top >= bottom or bottom not in _USUAL_BOTTOMS:
        return [*apart, (f"{cardinal(top)} of {cardinal(bottom)}", 2.0)] if top < bottom else apart
    if token.previous.kind == "integer":
        return joined([("and", 0.0)], as_fraction(top, bottom)[top == 1 :]) + penalized(as_fraction(top, bottom), 1.5)
    return as_fraction(top, bottom) + penalized(apart, 1.0)


def _time(hour: int, minutes: str) -> Choices:
    on_the_dial = cardinal(hour % 12 or 12)
    if minutes == "00":
        whole = [(cardinal(hour), 0.3), (f"{cardinal(hour)} hundred", 0.3 if hour > 12 else 2.0)]
        return [(f"{on_the_dial} o'clock", 0.0), *whole]
    choices = [(f"{cardinal(hour)} {in_pairs(minutes)}", 0.0), (f"{on_the_dial} {in_pairs(minutes)}", 1.0)]
    if minutes in ("15", "30"):
        choices.append((f"{'half' if minutes == '30' else 'quarter'} past {on_the_dial}", 1.5))
    if minutes == "45":
        choices.append((f"quarter to {cardinal(hour % 12 + 1)}", 1.5))
    return choices


def _telephone(groups: list[str]) -> Choices:
    """Read a telephone number. A speaker says every group in one style, so the styles are not mixed."""
    styles = zip(*map(as_digits, groups), strict=True)
    choices = [(" ".join(words for words, _ in style), style[0][1]) for style in styles]
    rounded = [in_pairs(group) if group.endswith("00") else one_by_one(group, "oh") for group in groups]
    paired = [in_pairs(group) if len(group) % 2 == 0 else words for group, words in zip(groups, rounded, strict=True)]
    return [*choices, (" ".join(rounded), 0.3), (" ".join(paired), 1.0)]
