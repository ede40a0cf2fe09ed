"""Choose the readings that the dictionary adds to CMUdict's, and to the guesses, and give each a cost.

A cost is in nats against the word's usual reading: CMUdict's first, or else the best guess. It follows from who gives
the reading and whether the word is a name. The lexicons hold no counts, so the figures are judgements.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from itertools import groupby
from pathlib import Path

from phonodex.lexicon.letter_to_sound.origins import by_origin
from phonodex.lexicon.phones import format_phones, in_substance, parse_phones
from phonodex.lexicon.spoken.dictionary import all_pronunciations, look_up
from phonodex.training.letter_to_sound.ear import numbers
from phonodex.training.letter_to_sound.lexicons import ALIGNER, ENGLISH, WIKTIONARY, Row

_MOST_ENGLISH, _MOST_FOREIGN = 4, 2
_AT_HOME = ("cym", "gle", "gla", "spa")  # whose bearers keep their own reading when they speak English
# Over the beam for the variants of several words, so it counts only for a name that stands alone.
_FAR = 2.2

_BROAD = bytes.maketrans(parse_phones("IY UH ER AE"), parse_phones("AH AH AH AA")), parse_phones("Y R")

Variants = dict[bytes, float]


def write_readings(path: Path, rows: list[Row]) -> None:
    lines = (f"{word} {cost:.1f} {format_phones(phones)}\n" for word, phones, cost in choose_readings(rows))
    path.write_text("".join(sorted(lines)), encoding="ascii")


def choose_readings(rows: list[Row]) -> Iterator[tuple[str, bytes, float]]:
    by_word: dict[str, list[Row]] = defaultdict(list, {word: [] for word, _ in all_pronunciations() if word.isalpha()})
    for row in rows:
        by_word[row.word].append(row)
    common = {row.word for row in rows if row.source == "britfone"}
    ordinary = {row.word for row in rows if row.source in WIKTIONARY and not row.name}
    for word, its in by_word.items():
        stems = {word, *(word.removesuffix(end) + e for end in ("s", "es", "ed", "ing") for e in ("", "e"))}
        named = any(row.name and row.source in WIKTIONARY for row in its)
        # Britfone has no capitals. Those of its words that Wiktionary lacks are short forms such as "has", or names.
        short_form = word in common and (len(word) < 6 or "'" in word)
        is_word = word in ordinary or (not named and (short_form or not stems.isdisjoint(ordinary)))
        known = look_up(word)
        ways = _beside(word, known, its, word in common, is_word) if known else _alone(its, is_word)
        yield from ((word, phones, cost) for phones, cost in ways.items())


def _alone(rows: list[Row], is_word: bool) -> Variants:
    """For a word that CMUdict lacks. A stranger says a name as it is spelt, so a name's guesses stay likely."""
    names = _voted([row for row in rows if row.source in WIKTIONARY and row.name], -1.0)
    words = _voted([row for row in rows if row.source in (*WIKTIONARY, "britfone") and not row.name], -2.5)
    english = words | names if names else words or _voted([row for row in rows if row.source in ALIGNER], 0.3)
    if names:
        english = {phones: max(cost, -1.0) for phones, cost in english.items()}
    foreign = {} if is_word and not names else _foreign(rows, 0.5 if names else -0.3)
    return _new([], english, _MOST_ENGLISH) | _new(list(english), foreign, _MOST_FOREIGN)


def _beside(word: str, known: list[bytes], rows: list[Row], common: bool, is_word: bool) -> Variants:
    """For a word of CMUdict. Wiktionary lists every dialect, so a common word takes only Britfone's readings."""
    names = [row for row in rows if row.source in WIKTIONARY and row.name]
    english = _voted(names, _FAR if common and is_word else 0.3)
    if not common:
        english = _voted([row for row in rows if row.source in WIKTIONARY and not row.name], 1.0) | english
    for phones, cost in _voted([row for row in rows if row.source == "britfone"], 1.0 if is_word else 0.3).items():
        english[phones] = min(cost, english.get(phones, cost))
    ways = _new(known, english, _MOST_ENGLISH, _accentless if is_word else in_substance)
    if not is_word:
        # Every language has its own way with "Belgium" and "Arkansas", which nobody uses in English.
        borne = _AT_HOME if common else (*_AT_HOME, "fra", "ita") if english else None
        foreign = _foreign([row for row in rows if not borne or row.source in borne], _FAR if common else 1.0)
        ways |= _new([*known, *ways], foreign, _MOST_FOREIGN)
    if not is_word or any(row.source == "wikipron-uk" for row in names):
        extra = (_FAR if common else 1.0) if is_word else 0.3
        usual = [known[0], *(phones for phones in english if phones in ways)]
        ruled = {phones: max(cost, 0) + extra for one in usual for phones, cost in by_origin(word, one)}
        ways |= _new([*known, *ways], ruled, _MOST_FOREIGN)
    return ways


def _voted(rows: list[Row], cost: float) -> Variants:
    """The reading that most lexicons give has `cost`; the more there are, the dearer each."""
    votes = Counter(numbers(row.said) for row in rows)
    crowd = 0.3 * math.log(len(set(map(in_substance, votes))) or 1)
    return {phones: cost + crowd + math.log(max(votes.values()) / count) for phones, count in votes.items()}


def _foreign(rows: list[Row], cost: float) -> Variants:
    ways: Variants = {}
    for row in rows:
        if row.source not in ENGLISH:
            own = min(cost + (0.0 if row.source in _AT_HOME else 0.5), _FAR)
            ways.setdefault(numbers(row.said), own)
    return ways


def _accentless(phones: bytes) -> bytes:
    """The recogniser has heard ordinary words in every accent, and knows a British "after" and "new" as CMUdict's."""
    return bytes(phone for phone, _ in groupby(in_substance(phones).translate(*_BROAD)))


def _new(kept: list[bytes], ways: Variants, most: int, key: Callable[[bytes], bytes] = in_substance) -> Variants:
    """The cheapest that differ in substance from those kept, and from each other."""
    seen = set(map(key, kept))
    new: Variants = {}
    for phones, cost in sorted(ways.items(), key=lambda way: way[1]):
        if key(phones) not in seen and len(new) < most:
            seen.add(key(phones))
            new[phones] = cost
    return new
