"""Phonological rules: their text, and the changes of phones that it stands for. docs/rules.md gives the notation."""

import itertools
import math
import re
from collections.abc import Iterator, Sequence
from functools import lru_cache, reduce
from operator import or_
from pathlib import Path
from typing import NamedTuple

from phonodex.errors import EntryError, UsageError
from phonodex.lexicon.phones import PHONES, parse_phones

MAX_CHARACTERS = 65_536
MAX_CHANGES = 2000  # once the classes are written out
MAX_PHONES = 4  # in a string, or in a context
_MAX_WORK = 50_000  # strings written out while one text is read

Pattern = tuple[int, ...]  # for each place, a bit for every phone that may stand there
EDGE = 1  # the bit of phone 0, which pads both ends of a pronunciation
VOWELS = sum(1 << number for number, name in enumerate(PHONES) if name[0] in "AEIOU")
_ANY = (1 << len(PHONES)) - 1 - EDGE
CLASSES = {"$vowel": VOWELS, "$consonant": _ANY - VOWELS, "$any": _ANY}

SHIPPED = Path(__file__).parent / "data"
_ARROW = re.compile(r"->|>|→")
_ITEM = re.compile(r"\{([^{}]*)\}|([^\s{},]+)|(\S)")
_EXAMPLE = "R > 0 / $vowel _ $consonant : 0.5"


class Change(NamedTuple):
    """Between these contexts, `listed` may be said as `said`."""

    before: Pattern
    listed: bytes
    said: bytes
    after: Pattern
    cost: float  # in nats
    line: int


@lru_cache(16)  # a server is sent the same text with every request
def changes(text: str) -> tuple[Change, ...]:
    reader = _Reader()
    found: list[Change] = []
    for number, line in enumerate(text.split("\n"), 1):
        line = line.strip()
        try:
            if not line or line.startswith("#"):
                continue
            if "=" in line:
                reader.define(line)
            else:
                found += itertools.islice(reader.rule(line, number), MAX_CHANGES + 1)
            if len(found) > MAX_CHANGES:
                raise UsageError(
                    f"the rules so far stand for over {MAX_CHANGES} changes. Use fewer, or smaller classes."
                )
        except (UsageError, EntryError) as error:
            raise UsageError(f"line {number}: {error}") from None
    return tuple(found)


class _Reader:
    def __init__(self) -> None:
        self._classes: dict[str, list[Pattern]] = {}
        self._work = 0

    def define(self, line: str) -> None:
        name, _, members = (part.strip() for part in line.partition("="))
        if not re.fullmatch(r"\$\w+", name):
            raise UsageError(f'"{name[:40]}" cannot name a class. Write it as in: $nasal = M, N, NG')
        if name in self._classes:
            raise UsageError(f"the class {name} is defined twice. Give it another name.")
        self._classes[name] = self._choice(members[1:-1] if re.fullmatch(r"\{[^{}]*\}", members) else members)

    def rule(self, line: str, number: int) -> Iterator[Change]:
        if re.search(r"#\s*[^\W_]{3}", line):
            raise UsageError('"#" stands for the edge of an entry here. A comment needs a line of its own.')
        line, colon, weight = line.partition(":")
        centre, slash, context = line.partition("/")
        cost = _cost(weight) if colon else 0.0
        sides = re.split(r"(?<![\w$])_|_(?!\w)", context) if slash else ["", ""]
        if len(sides) != 2:
            raise UsageError(f'the context needs one "_" for the place of the change, as in: {_EXAMPLE}')
        before = [pattern[::-1] for pattern in _outwards([one[::-1] for one in self._sequence(sides[0])])]
        after = _outwards(self._sequence(sides[1]))
        for (listed, said), left, right in itertools.product(self._pairs(centre), before, after):
            yield Change(left, listed, said, right, cost, number)

    def _pairs(self, centre: str) -> list[tuple[bytes, bytes]]:
        directed, mutual = _ARROW.split(centre), centre.split("~")
        if (len(directed), len(mutual) > 1) not in ((2, False), (1, True)):
            raise UsageError(f'a rule needs one ">", or "~" between interchangeable strings, as in: {_EXAMPLE}')
        terms = [self._strings(term) for term in (mutual if mutual[1:] else directed)]
        pairs = []
        for sources, targets in itertools.permutations(terms, 2) if mutual[1:] else [(terms[0], terms[1])]:
            self._spend(len(sources) * len(targets))
            pairs += [pair for pair in itertools.product(sources, targets) if pair[0] != pair[1]]
        if not pairs:
            raise UsageError("the rule changes nothing. Make its sides differ.")
        return list(dict.fromkeys(pairs))

    def _strings(self, term: str) -> list[bytes]:
        if not term.strip():
            raise UsageError("a side of the rule is empty. Write 0 for no phone.")
        strings: list[bytes] = []
        for pattern in self._sequence(term):
            if any(bits & EDGE for bits in pattern):
                raise UsageError('"#", the edge of an entry, belongs in a context. Move it after the slash.')
            places = [[phone for phone in range(len(PHONES)) if bits >> phone & 1] for bits in pattern]
            self._spend(math.prod(map(len, places)))
            strings += map(bytes, itertools.product(*places))
        return strings

    def _choice(self, members: str) -> list[Pattern]:
        parts = members.split(",")
        if not all(part.strip() for part in parts):
            raise UsageError("a class has an empty member. Write 0 for no phone.")
        if not parts[1:] and members.split()[1:]:
            raise UsageError("the members of a class need commas between them, as in: M, N, NG")
        patterns = [pattern for part in parts for pattern in self._sequence(part)]
        # Single phones become one pattern, so that a class in a context costs no more than a phone.
        singles = [pattern[0] for pattern in patterns if len(pattern) == 1]
        others = list(dict.fromkeys(pattern for pattern in patterns if len(pattern) != 1))
        return [(reduce(or_, singles),), *others] if singles else others

    def _sequence(self, text: str) -> list[Pattern]:
        patterns: list[Pattern] = [()]
        for item in _ITEM.finditer(text):
            members, name, stray = item.groups()
            if stray:
                raise UsageError(f'"{stray}" is out of place. Write alternatives as in: {{M, N, NG}}')
            choices = self._named(name) if name else self._choice(members)
            self._spend(len(patterns) * len(choices))
            patterns = [pattern + choice for pattern in patterns for choice in choices]
            if max(map(len, patterns)) > MAX_PHONES:
                raise UsageError(f"a string or a context has over {MAX_PHONES} phones. Shorten it.")
        return patterns

    def _named(self, name: str) -> list[Pattern]:
        if name in ("0", "∅"):
            return [()]
        if name == "#":
            return [(EDGE,)]
        if name in self._classes:
            return self._classes[name]
        if name in CLASSES:
            return [(CLASSES[name],)]
        if name.startswith("$"):
            raise UsageError(f"unknown class {name[:40]}. Define it on an earlier line, or use {', '.join(CLASSES)}.")
        return [(1 << parse_phones(name[:40])[0],)]

    def _spend(self, strings: int) -> None:
        self._work += strings
        if self._work > _MAX_WORK:
            raise UsageError(f"the classes so far stand for over {_MAX_WORK} strings. Use fewer, or smaller ones.")


def _outwards(patterns: Sequence[Pattern]) -> list[Pattern]:
    """Nothing lies beyond the edge, so only a context's outermost place can be one."""
    inside = [tuple(bits & ~EDGE for bits in pattern[:-1]) + pattern[-1:] for pattern in patterns]
    if not (possible := [pattern for pattern in inside if all(pattern)]):
        raise UsageError('nothing can lie beyond "#", the edge of an entry. Put it outermost in the context.')
    return possible


def _cost(weight: str) -> float:
    try:
        value = float(weight)
    except ValueError:
        value = math.nan
    if not 0 < value <= 1:
        raise UsageError(f'the weight is "{weight.strip()[:40]}". Use a number above 0, and at most 1.')
    return -math.log(value)
