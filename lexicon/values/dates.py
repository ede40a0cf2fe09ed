"""Dates. A key is MMDDYYYYW, where W is the weekday from Monday's 0, and a hyphen stands for what is not known."""

import datetime
import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from phonodex.languages.en import sayings
from phonodex.languages.en import values as english
from phonodex.lexicon.values.factors import FACTORS
from phonodex.lexicon.values.kind import Comparison, Grade, Mention
from phonodex.lexicon.values.tokens import Token, Tokens, is_inside_a_word, tokenize

# A time of day after a date is how a database writes the date.
_TIME = r"(?:[T ]\d\d?:\d\d(?::\d\d(?:\.\d+)?)? ?(?:[AP]M|Z|[+-]\d\d(?::?\d\d)?)?)?"
_MIDNIGHT = re.compile(r"[^:]*|.*[T ](?:0?0:00(?::00(?:\.0+)?)? ?(?:Z|[+-][\d:]+)?|12:00(?::00)? AM)")
_YEAR_FIRST = re.compile(rf"(\d{{4}})([-/.]?)(\d\d?)\2(\d\d?){_TIME}", re.ASCII)
_YEAR_LAST = re.compile(rf"(\d\d?)([-/.])(\d\d?)\2(\d{{4}}|\d\d){_TIME}", re.ASCII)
_YEARS = range(1850, 2200)
_MONTH_NAMES = {number: word for word, number in english.MONTHS.items()}
_ORDERS = ("dmy", "mdy", "ymd", "dm", "md", "my", "dy", "y", "m", "d")
_MOST_ATOMS, _MOST_TOKENS, _MOST_DATES = 11, 16, 8
# What each part tells, in nats: the logarithms of 30 days, 12 months and 80 years.
_DAY, _MONTH, _YEAR = 3.4, 2.5, 4.4
# The costs of reading digits otherwise than they were grouped, in nats. They are set by judgement.
_SPLIT_LONG, _SPLIT_SHORT, _UNPADDED, _JOINED, _STRAY_ZERO, _LIKE_A_DIGIT, _STRAY = 0.1, 1.5, 0.5, 0.4, 1.1, 0.4, 3.0
_BEAM = 1.5
_SLACK = 1.0  # a reading that costs this much more than the best is not taken for what was said


class Date(NamedTuple):
    """A date as it was said, with 0 or "" for what was not."""

    day: int
    month: int
    year: str  # two digits or four
    weekday: str = ""


class _Atom(NamedTuple):
    """A digit, or the name of a month."""

    digit: str
    month: int
    cut: float  # the cost of ending a part after it, which is 0 at the end of a token
    ends_ordinal: bool


class DateReading(NamedTuple):
    dates: tuple[tuple[Date, float], ...]  # each with its cost, cheapest first
    is_clean: bool = True  # no word had to be passed over

    def compare(self, keys: Sequence[str]) -> list[Comparison]:
        least = self.dates[0][1]
        said = [(date, cost, cost < min(least + _SLACK, _STRAY)) for date, cost in self.dates]
        found = []
        for key in keys:
            grade, log_ratio = Grade.OTHER if least < _STRAY and self.is_clean else Grade.UNCLEAR, -1e9
            for date, cost, is_said in said:
                own_grade, own_ratio = _compare(date, key)
                log_ratio = max(log_ratio, own_ratio - cost)
                if is_said or own_grade >= Grade.PART:
                    grade = max(grade, own_grade if is_said else Grade.UNCLEAR)
            found.append(Comparison(grade, log_ratio))
        return found

    def prefixes(self) -> list[str]:
        prefixes = []
        for (day, month, year, _), _ in self.dates:
            if day and month:
                years = [year, f"--{year[2:]}"] if len(year) == 4 else [f"{one}{year}" for one in ("19", "20", "--")]
                prefixes += [f"{month:02}{day:02}{one}" for one in ([*years, "----"] if year else [""])]
        return prefixes


class Dates:
    name = "date"

    def is_typical(self, written: str) -> bool:
        return bool(self.keys(written) and _MIDNIGHT.fullmatch(written))

    def keys(self, written: str, date_order: str = "") -> tuple[str, ...]:
        """With no `date_order`, a date that could be either way round is found by both."""
        written = written.strip()
        if (match := _YEAR_FIRST.fullmatch(written)) and (match[2] or len(match[3] + match[4]) == 4):
            dates = [Date(int(match[4]), int(match[3]), match[1])]
        elif match := _YEAR_LAST.fullmatch(written):
            first, second = int(match[1]), int(match[3])
            both = {"dmy": Date(first, second, match[4]), "mdy": Date(second, first, match[4])}
            dates = [date for order, date in both.items() if date_order in ("", order)]
        else:
            dates = _with_a_named_month(written)
        return tuple(dict.fromkeys(key for date in dates if (key := key_of(date))))

    def written(self, key: str) -> str:
        return f"{int(key[2:4])} {_MONTH_NAMES[int(key[:2])]} {key[4:8].strip('-')}".strip()

    def saying(self, key: str) -> sayings.Graph:
        return sayings.date(int(key[2:4]), int(key[:2]), key[4:8].strip("-"), key[8])

    def any_saying(self) -> sayings.Graph:
        return sayings.any_date()

    def find(self, tokens: Tokens) -> list[Mention]:
        mentions: list[Mention] = []
        start = 0
        while start < len(tokens):
            end = start
            while end < len(tokens) and _may_be_in_a_date(tokens[end]):
                end += 1
            mentions += _mentions(tokens, start, end) if end - start <= 2 * _MOST_TOKENS else []
            start = end + 1
        return mentions

    def read(self, tokens: Tokens) -> DateReading | None:
        kept = [token for token in tokens if _may_be_in_a_date(token)]
        dates = _dates(kept, 0.0)
        if len(kept) < len(tokens):
            alike = [
                token._replace(text=english.LIKE_DIGITS[token.text][0]) if token.text in english.LIKE_DIGITS else token
                for token in tokens
            ]
            if (more := [token for token in alike if _may_be_in_a_date(token)]) != kept:
                dates += _dates(more, _LIKE_A_DIGIT)
        if not dates and len(kept) <= _MOST_TOKENS:
            dates = [one for at in range(len(kept)) for one in _dates(kept[:at] + kept[at + 1 :], _STRAY)]
        best = dict(sorted(dates, key=lambda pair: -pair[1]))
        ranked = sorted(best.items(), key=lambda pair: pair[1])[:_MOST_DATES]
        is_clean = all(token.text in english.AROUND_A_REPLY or _may_be_in_a_date(token) for token in tokens)
        return DateReading(tuple(one for one in ranked if one[1] < ranked[0][1] + _BEAM), is_clean) if best else None


def possible_orders(written: str) -> set[str]:
    """Return the orders of day and month in which a date of digits is valid. Both, where the order does not matter."""
    return {order for order in ("dmy", "mdy") if Dates().keys(written, order)}


def key_of(date: Date) -> str:
    """Return the key of a date that has a day and a month, or "" if there is no such day."""
    day, month, year, weekday = date
    if len(year) == 4 and int(year) not in _YEARS:
        return ""
    try:
        real = datetime.date(int(year) if len(year) == 4 else 2000, month, day)
    except ValueError:
        return ""
    return f"{month:02}{day:02}{year:->4}{real.weekday() if len(year) == 4 else weekday or '-'}"


def _with_a_named_month(written: str) -> list[Date]:
    tokens = tokenize(re.sub(f"{_TIME}$", "", written).split()) if len(written) < 60 else ()
    if not all(map(_may_be_in_a_date, tokens)) or not any(token.text in english.MONTHS for token in tokens):
        return []
    dates = [date for date, cost in _dates(tokens, 0.0) if date.day and not cost]
    return dates[:1]


def _may_be_in_a_date(token: Token) -> bool:
    return token.is_number or token.text in _DATE_WORDS


_DATE_WORDS = frozenset([*english.MONTHS, *english.WEEKDAYS, *english.WITHIN_A_DATE, *english.ZEROS, *"-/."])


def _mentions(tokens: Tokens, start: int, end: int) -> list[Mention]:
    """Return the longest date in a run of tokens that may be in one, and any on either side of it."""
    for size in range(min(end - start, _MOST_TOKENS), 0, -1):
        for first in range(end - size, start - 1, -1):
            last = first + size
            if is_inside_a_word(tokens, first) or is_inside_a_word(tokens, last):
                continue
            some = tokens[first:last]
            if not all(_says_something(token) for token in (some[0], some[-1])):
                continue
            is_marked = any(token.is_ordinal or token.text in english.MONTHS for token in some)
            is_bare = not is_marked and sum(token.text in "-/." for token in some) != 2
            # Digits are a date only if they are all of it. A month before them may be a surname.
            if is_bare and any(token.is_number for token in (*tokens[start:first], *tokens[last:end])):
                continue
            if any(_is_clear(date, is_bare) for date, cost in _dates(some, 0.0) if cost < _STRAY_ZERO):
                return [*_mentions(tokens, start, first), Mention(first, last, is_bare), *_mentions(tokens, last, end)]
    return []


def _says_something(token: Token) -> bool:
    return token.text not in english.WITHIN_A_DATE and token.text not in "-/."


def _is_clear(date: Date, is_bare: bool) -> bool:
    if is_bare:
        return bool(date.day and date.month and date.year) or (len(date.year) == 4 and not date.day and not date.month)
    return bool(date.month and (date.day or date.year))


def _dates(tokens: Sequence[Token], cost: float) -> list[tuple[Date, float]]:
    weekday = next((str(english.WEEKDAYS[token.text]) for token in tokens if token.text in english.WEEKDAYS), "")
    atoms = tuple(_atoms(tokens))
    if not atoms:
        return [(Date(0, 0, "", weekday), cost)] if weekday else []
    if len(atoms) > _MOST_ATOMS:
        return []
    return [(date._replace(weekday=weekday), cost + own) for date, own in _parses(atoms)]


def _atoms(tokens: Sequence[Token]) -> Iterator[_Atom]:
    said = [token for token in tokens if _says_something(token) and token.text not in english.WEEKDAYS]
    if len(said) > 2 and said[-2].text == "2000" and said[-1].is_number and len(said[-1].text) <= 2:
        said[-2:] = [said[-2]._replace(text=f"20{said[-1].text:0>2}")]  # a recogniser's "two thousand and five"
    for token in said:
        if token.text in english.MONTHS:
            yield _Atom("", english.MONTHS[token.text], 0.0, False)
            continue
        digits = token.text if token.is_number else "0"
        is_whole = len(digits) < 3 or (len(digits) == 4 and int(digits) in _YEARS)
        yield from (_Atom(digit, 0, _SPLIT_SHORT if is_whole else _SPLIT_LONG, False) for digit in digits[:-1])
        yield _Atom(digits[-1], 0, 0.0, token.is_ordinal)


@lru_cache(256)
def _parses(atoms: tuple[_Atom, ...]) -> list[tuple[Date, float]]:
    """Return every way to divide all of the atoms among a day, a month and a year."""
    found = []
    is_named = any(atom.month for atom in atoms)

    def divide(order: str, at: int, date: Date, cost: float) -> None:
        if not order:
            if at == len(atoms) and (not date.day or not date.month or key_of(date)):
                found.append((date, cost))
            return
        for end, changed, more in _parts(order[0], atoms, at, date):
            divide(order[1:], end, changed, cost + more)
        # A recogniser writes "eleven, oh eight" as "1100 8".
        if 0 < at < len(atoms) - 1 and atoms[at].digit == "0" == atoms[at + 1].digit and atoms[at - 1].cut:
            divide(order, at + 1, date, cost + _STRAY_ZERO)

    for order in _ORDERS:
        if order == "m" and not is_named:
            continue
        first = len(found)
        divide(order, 0, Date(0, 0, ""), 0.0)
        if order in ("ymd", "dy", "my") and not (is_named and order == "my"):
            found[first:] = [(date, cost) for date, cost in found[first:] if len(date.year) == 4]
        elif order == "y":
            found[first:] = [(date, cost) for date, cost in found[first:] if len(date.year) == 4 or date.year > "31"]
    return found


def _parts(part: str, atoms: tuple[_Atom, ...], at: int, date: Date) -> Iterator[tuple[int, Date, float]]:
    if at < len(atoms) and atoms[at].month:
        if part == "m":
            yield at + 1, date._replace(month=atoms[at].month), 0.0
        return
    for size in (4, 2) if part == "y" else (2, 1):
        some = atoms[at : at + size]
        digits = "".join(atom.digit for atom in some)
        if len(digits) < size or any(atom.ends_ordinal for atom in (some if part == "y" else some[:-1])):
            continue
        cost = some[-1].cut
        if part == "y":
            if size == 2 or int(digits) in _YEARS:
                yield at + size, date._replace(year=digits), cost + _JOINED * (size == 2 and not some[0].cut)
        elif 0 < int(digits) <= (31 if part == "d" else 12):
            if size == 1:
                cost += _UNPADDED * bool(cost or (at and atoms[at - 1].cut))
            elif not some[0].cut and digits[0] != "0":
                cost += _JOINED
            yield at + size, date._replace(day=int(digits)) if part == "d" else date._replace(month=int(digits)), cost


def _compare(date: Date, key: str) -> tuple[Grade, float]:
    day, month, year, weekday = date
    log_ratio, said, slips, faults = 0.0, 0, 0, 0
    own_year = key[4:8].lstrip("-")
    digits = min(len(year), len(own_year))
    for heard, own, worth in (
        (f"{day:02}" if day else "", key[2:4], _DAY),
        (f"{month:02}" if month else "", key[:2], _MONTH),
        (year[-digits:] if digits else "", own_year[-digits:], _YEAR),
    ):
        if heard:
            said += 1
            log_ratio += worth
            if heard != own and _sound_alike(heard, own, worth == _MONTH):
                slips += 1
                log_ratio -= FACTORS.alike_date_part
            elif heard != own:
                faults += 1
                log_ratio -= FACTORS.other_date_part
    if weekday and key[8] not in ("-", weekday):
        return Grade.OTHER, log_ratio - FACTORS.other_date_part
    if day and month and day != month and key[:4] == f"{day:02}{month:02}":
        # Whoever typed the record, or read it out, may have had the day and the month the other way round.
        grade, swapped = _compare(date._replace(day=month, month=day), key)
        if grade == Grade.SAME and year:
            return Grade.UNCLEAR, max(log_ratio, swapped - FACTORS.other_date_part)
    if slips or faults:
        is_clear = (faults or slips > 1) and (said > 1 or len(year) == 4)
        return Grade.OTHER if is_clear else Grade.UNCLEAR, log_ratio
    if not day or not month:
        return Grade.PART, log_ratio
    return Grade.SAME if year or not own_year else Grade.SHORT, log_ratio


@lru_cache(4096)
def _sound_alike(one: str, other: str, is_month: bool) -> bool:
    if is_month and any({int(one), int(other)} <= group for group in english.ALIKE_MONTHS):
        return True
    if one[:-2] != other[:-2]:
        return False
    low, high = sorted((one[-2:], other[-2:]))
    if low[0] == "1" and high == f"{low[1]}0":
        return True
    if low[1] == high[1]:
        return (low[0], high[0]) in (("0", "1"), ("0", "2"), ("2", "3")) or {low[0], high[0]} == {"5", "6"}
    return low[0] == high[0] and {low[1], high[1]} in english.ALIKE_DIGITS
