"""Times of day. A key is HHMM on the 24-hour clock, and a time that names no half of the day has two."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from phonodex.languages.en import sayings
from phonodex.languages.en import values as english
from phonodex.lexicon.values.factors import FACTORS
from phonodex.lexicon.values.kind import Comparison, Grade, Mention
from phonodex.lexicon.values.tokens import Tokens, is_inside_a_word, tokenize

_WORTH = 5.0  # what a time tells, in nats: the logarithm of the five-minute steps in twelve hours
_MOST_TOKENS = 9
_HOUR = rf"(?P<hour>0 \d|\d\d?|{'|'.join(english.NAMED_HOURS)})"
_HALF = rf"(?: (?:(?P<morning>{english.MORNING})|(?P<afternoon>{english.AFTERNOON})))?"
_FRACTION = "|".join(english.FRACTIONS)
_BY_THE_CLOCK = re.compile(
    rf"{_HOUR}(?: (?P<mark>[:.h] )?(?P<minute>\d\d|0 \d)(?: : \d\d)?)?(?P<sharp> (?:{english.ON_THE_HOUR}))?{_HALF}"
)
_RUN_TOGETHER = re.compile(rf"(?P<hour>(?:0 )?\d\d?)(?P<minute>\d\d)(?P<sharp> (?:{english.ON_THE_HOUR}))?{_HALF}")
_FROM_THE_HOUR = re.compile(
    rf"(?:(?P<offset>\d\d?|{_FRACTION})(?: {english.MINUTES})? (?:{english.PAST}|(?P<before>{english.BEFORE}))"
    rf"|(?P<half>{english.HALF_PAST})) {_HOUR}{_HALF}"
)
_WRITTEN = re.compile(r"\d\d?(?:[:h]\d\d(?::\d\d)?|(?:[:.]\d\d)? ?[ap]\.?m\.?|:\d\d:\d\d ?[ap]m)|[a-z]+", re.IGNORECASE)


class TimeReading(NamedTuple):
    keys: tuple[str, ...]

    def compare(self, keys: Sequence[str]) -> list[Comparison]:
        return [max(_compare(heard, key) for heard in self.keys) for key in keys]

    def prefixes(self) -> list[str]:
        return list(self.keys)


class Times:
    name = "time"

    def is_typical(self, written: str) -> bool:
        return bool(_WRITTEN.fullmatch(written.strip()) and re.search(r"\d", written) and self.keys(written))

    def keys(self, written: str, date_order: str = "") -> tuple[str, ...]:
        return _parse(tokenize(written.split()))[0] if len(written) < 40 else ()

    def written(self, key: str) -> str:
        return f"{key[:2]}:{key[2:]}" + (" am" if "10" <= key < "12" else " pm" if key[:2] == "12" else "")

    def saying(self, key: str) -> sayings.Graph:
        return sayings.time(int(key[:2]), int(key[2:]))

    def any_saying(self) -> sayings.Graph:
        return sayings.any_time()

    def find(self, tokens: Tokens) -> list[Mention]:
        mentions, start = [], 0
        while start < len(tokens):
            for end in range(min(len(tokens), start + _MOST_TOKENS), start, -1):
                if is_inside_a_word(tokens, start) or is_inside_a_word(tokens, end):
                    continue
                keys, is_marked = _parse(tokens[start:end])
                around = (*tokens[max(0, start - 1) : start], *tokens[end : end + 1])
                has_minutes = end - start > 1 or len(tokens[start].text) > 2
                if keys and (is_marked or (has_minutes and not any(token.is_number for token in around))):
                    mentions.append(Mention(start, end, not is_marked))
                    start = end - 1
                    break
            start += 1
        return mentions

    def read(self, tokens: Tokens) -> TimeReading | None:
        if mentions := self.find(tokens):
            start, end, _ = mentions[-1]
            if not any(token.is_number for token in (*tokens[:start], *tokens[end:])):
                return TimeReading(_parse(tokens[start:end])[0])
        keys = _parse(tuple(token for token in tokens if token.text not in english.AROUND_A_REPLY))[0]
        return TimeReading(keys) if keys else None


def _parse(tokens: Tokens) -> tuple[tuple[str, ...], bool]:
    """Return the keys of the time that all of the tokens make, and whether it has a word or mark that only times do."""
    if any(token.is_ordinal for token in tokens):
        return (), False
    text = " ".join("0" if token.text in english.ZEROS else token.text for token in tokens).replace("0 clock", "oclock")
    match = _BY_THE_CLOCK.fullmatch(text) or _RUN_TOGETHER.fullmatch(text) or _FROM_THE_HOUR.fullmatch(text)
    if not match:
        return (), False
    parts = {name: value for name, value in match.groupdict().items() if value}
    written, minute = parts["hour"].replace(" ", ""), int(parts.get("minute", "0").replace(" ", ""))
    is_named = written in english.NAMED_HOURS
    hour = english.NAMED_HOURS[written] if is_named else int(written)
    if offset := parts.get("offset", parts.get("half")):
        minute = english.FRACTIONS.get(offset) or int(offset)
    if hour > 24 or minute > 59:
        return (), False
    if is_named or hour > 12:
        hours = [hour]
    elif "morning" in parts or "afternoon" in parts:
        hours = [hour % 12 + 12 * ("afternoon" in parts)]
    else:
        hours = [hour] if written[0] == "0" else [hour % 12, hour % 12 + 12]
    minutes = [(60 * hour + (-minute if "before" in parts else minute)) % (24 * 60) for hour in hours]
    is_marked = is_named or bool(parts.keys() - {"hour", "minute"})
    return tuple(f"{one // 60:02}{one % 60:02}" for one in minutes), is_marked


def _compare(heard: str, key: str) -> Comparison:
    if heard == key:
        return Comparison(Grade.SAME, _WORTH)
    faults = (heard[:2] != key[:2]) + (heard[2:] != key[2:])
    return Comparison(Grade.OTHER, _WORTH - faults * FACTORS.other_date_part)
