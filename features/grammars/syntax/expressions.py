"""The tree that both formats are read into."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from phonodex.errors import UsageError
from phonodex.index.store.field_cases import folded
from phonodex.languages.phonology import offered_codes
from phonodex.native.cancellation import check_cancelled

MAX_DEPTH = 100  # of groups and rules within each other; Python's stack holds a few calls for each
MAX_STEPS = 600_000


class Place(NamedTuple):
    file: str
    line: int

    def error(self, message: str) -> UsageError:
        return UsageError(f"{self.file[-200:]}, line {self.line}: {' '.join(message[:600].split())}")


class Budget:
    """Bounds the time and memory that a grammar can take, however its rules multiply."""

    def __init__(self) -> None:
        self._left = MAX_STEPS
        self.ranges: dict[tuple, Fragment] = {}  # those that are paid for

    def spend(self, place: Place, steps: int = 1) -> None:
        check_cancelled()
        self._left -= steps
        if self._left < 0:
            raise too_large(place)


def too_large(place: Place) -> UsageError:
    return place.error(
        "the grammar grows too large here. Keep long lists in a catalogue, and shorten permutations and recursion."
    )


@dataclass(frozen=True, eq=False)
class Text:
    """It joins its neighbours into one word unless there is a space between, as in "light[s]"."""

    text: str
    place: Place
    whole: bool = False  # read as one name, as an entry's text is


@dataclass(frozen=True, eq=False)
class Series:
    parts: tuple["Expression", ...] = ()


@dataclass(frozen=True, eq=False)
class Choice:
    """With no parts, it cannot be said."""

    parts: tuple["Expression", ...] = ()


@dataclass(frozen=True, eq=False)
class AnyOrder:
    parts: tuple["Expression", ...]


@dataclass(frozen=True, eq=False)
class Repeat:
    """Once or more."""

    body: "Expression"


@dataclass(frozen=True, eq=False)
class Fragment:
    """Whole words and no rule, so it is compiled once and copied to each place where it stands."""

    body: "Expression"


@dataclass(eq=False)
class Rule:
    """Its body is set later, so that rules can refer to each other."""

    body: "Expression" = field(default_factory=Choice)


@dataclass(frozen=True)
class Cost:
    nats: float


@dataclass(frozen=True)
class Open:
    """The words from here to the matching Close are a slot's."""

    name: str


@dataclass(frozen=True)
class Close:
    id: str | None = None
    fields: tuple[tuple[str, str], ...] = ()
    multiplier: float | None = None  # set if the words are a number
    numbers: range | None = None  # the whole ones that it may be
    tenths: tuple[int, ...] = ()  # and what may follow them
    language: str = "en"  # of those numbers


class Link(NamedTuple):
    """An entry's `field` must be another slot's id or text, or with `its_field`, that field of it.

    For Home Assistant's {name}, it only chooses among namesakes.
    """

    field: str
    slot: str
    its_field: str


@dataclass(frozen=True)
class Hole:
    """A slot that is filled at the time of the request: from the catalogue, or if `free` with any words."""

    name: str
    free: bool = False
    where: tuple[tuple[str, tuple[str, ...]], ...] = ()
    links: tuple[Link, ...] = ()
    implied_at: Place | None = field(default=None, compare=False)  # where it is used, if nothing defines it


@dataclass(frozen=True, eq=False)
class Intent:
    """Begins a sentence."""

    name: str
    rank: int  # where two fit the same words, the earlier wins
    slots: Mapping[str, str] = field(default_factory=dict)
    requires: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # in lower case, as is `excludes`
    excludes: Mapping[str, tuple[str, ...]] = field(default_factory=dict)

    def allows(self, fields: Mapping[str, str]) -> bool:
        """A field that a value lacks is left to the caller, who alone knows such things as the speaker's room."""
        if not self.requires and not self.excludes:
            return True
        own = {folded(name): folded(value) for name, value in fields.items()}
        wanted = all(own[name] in values for name, values in self.requires.items() if name in own)
        return wanted and not any(own.get(name) in values for name, values in self.excludes.items())


Mark = Cost | Open | Close | Hole | Intent
Expression = Text | Series | Choice | AnyOrder | Repeat | Fragment | Rule | Mark


class Template(NamedTuple):
    body: Expression
    intent: Intent
    place: Place


class Templates(NamedTuple):
    templates: list[Template]
    skip_words: list[Text]
    links: list[tuple[Link, Place]]
    verbatim: set[str]  # the intents whose meaning lies in their words
    declared: str = ""  # the language, if any file names one

    @property
    def language(self) -> str:
        return self.declared or "en"

    def in_language(self, tag: str, place: Place) -> "Templates":
        """Return them with a file's language, which is written as "de" or "de-CH"."""
        code = re.split("[-_]", tag.lower())[0]
        if code != "en" and code not in offered_codes():
            raise place.error(f'the language is "{tag}", but this release has only {", ".join(offered_codes())}')
        if self.declared not in ("", code):
            raise place.error(f'the language is "{tag}", but another file has "{self.declared}". A grammar has one.')
        return self._replace(declared=code)


def optional(body: Expression) -> Choice:
    return Choice((body, Series()))


def words(text: str, place: Place) -> Text:
    return Text(f" {text} ", place)


def catalogue_slot(name: str, where: Mapping[str, list[str]], place: Place, links: list[tuple[Link, Place]]) -> Hole:
    """In the filter, "{city}" and "{city.country}" refer to another slot. Those are also added to `links`."""
    fixed, own = [], []
    for field_name, values in where.items():
        others = [found for value in values if (found := re.fullmatch(r"\{([^.{}]+)(?:\.(.+))?\}", value))]
        if not values or (others and values[1:]):
            raise place.error(f'the field "{field_name}" needs a value, a list of values, or one other slot')
        if others:
            own.append(Link(field_name, others[0][1], others[0][2] or ""))
        else:
            fixed.append((field_name, tuple(values)))
    links += [(link, place) for link in own]
    return Hole(name, where=tuple(fixed), links=tuple(own))
