"""An entry of a catalogue. One that exists is valid: the constructors check every limit."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from phonodex.errors import EntryError
from phonodex.lexicon.arguments import as_builtin, store_builtins
from phonodex.lexicon.phones import format_phones, parse_phones

MAX_TEXT_CHARACTERS = 500
MAX_ID_BYTES = 500  # an id is an LMDB key, and those hold 511 bytes
MAX_ALIASES = 100
MAX_PRONUNCIATIONS = 100
MAX_FIELDS = 1000
MAX_FIELD_CHARACTERS = 100_000  # all names and values of one entry together
_PLAIN = (tuple, list)


@dataclass(frozen=True, slots=True)
class Pronunciation:
    """A pronunciation is one way to say an entry, in ARPAbet.

    An entry's own pronunciations replace those guessed from its text. `enrolled` ones, learnt from
    someone's voice, stand beside them.
    """

    phones: str
    probability: float = 1.0
    enrolled: bool = False

    def __post_init__(self) -> None:
        store_builtins(self)
        object.__setattr__(self, "phones", format_phones(parse_phones(self.phones)))
        if not 0 < self.probability <= 1:
            raise EntryError(f'the probability of "{self.phones}" is {self.probability}; use one above 0, at most 1')


@dataclass(frozen=True, slots=True, init=False)
class Entry:
    """An entry is something that can be said. `id` is by default the text, and `weight` is a relative frequency."""

    text: str
    id: str
    aliases: tuple[str, ...]
    pronunciations: tuple[Pronunciation, ...]
    weight: float
    fields: dict[str, str]

    def __init__(
        self,
        text: str,
        *,
        id: str | None = None,
        aliases: Iterable[str] = (),
        pronunciations: Iterable[Pronunciation | str] = (),
        weight: float = 1.0,
        fields: Mapping[str, str] | None = None,
    ) -> None:
        put = object.__setattr__
        if type(aliases) not in _PLAIN or type(pronunciations) not in _PLAIN:  # an array has no truth value
            aliases, pronunciations = as_builtin(aliases), as_builtin(pronunciations)
        put(self, "text", _checked_text(text, "text"))
        put(self, "id", _checked_id(text if id is None else id))
        put(self, "aliases", _checked_aliases(aliases) if aliases else ())
        put(self, "pronunciations", _checked_pronunciations(pronunciations) if pronunciations else ())
        put(self, "weight", _checked_weight(weight))
        put(self, "fields", _checked_fields(fields) if fields else {})


def _utf8(value: object, what: str) -> bytes:
    if not isinstance(value, str):
        raise EntryError(f"the {what} must be a string, not {type(value).__name__}")
    try:
        return value.encode()
    except UnicodeEncodeError:
        raise EntryError(f"the {what} {value[:40]!a} is not valid Unicode") from None


def _checked_text(text: str, what: str) -> str:
    if type(text) is not str or not text.isascii():  # most are plain, and a sync checks millions
        _utf8(text, what)
    if not text.strip():
        raise EntryError(f"the {what} is empty")
    if len(text) > MAX_TEXT_CHARACTERS:
        raise EntryError(f"the {what} has {len(text)} characters; the limit is {MAX_TEXT_CHARACTERS}")
    return text


def _checked_id(id: str) -> str:
    size = len(id) if type(id) is str and id.isascii() else len(_utf8(id, "id"))
    if not 0 < size <= MAX_ID_BYTES:
        raise EntryError(f"the id has {size} bytes; give the entry an id of 1 to {MAX_ID_BYTES} bytes")
    return id


def _checked_aliases(aliases: Iterable[str]) -> tuple[str, ...]:
    checked = tuple(_checked_text(alias, "alias") for alias in ([aliases] if isinstance(aliases, str) else aliases))
    if len(checked) > MAX_ALIASES:
        raise EntryError(f"the entry has {len(checked)} aliases; the limit is {MAX_ALIASES}")
    return checked


def _checked_pronunciations(given: Iterable[Pronunciation | str]) -> tuple[Pronunciation, ...]:
    several = [given] if isinstance(given, str | Pronunciation) else given
    checked = tuple(Pronunciation(one) if isinstance(one, str) else one for one in several)
    if len(checked) > MAX_PRONUNCIATIONS:
        raise EntryError(f"the entry has {len(checked)} pronunciations; the limit is {MAX_PRONUNCIATIONS}")
    return checked


def _checked_weight(weight: float) -> float:
    try:
        number = float(weight)
    except (TypeError, ValueError, OverflowError):
        number = math.nan
    if not 0 <= number < math.inf:
        raise EntryError(f"the weight is {weight!r:.40}; use a finite number, 0 or more")
    return number


def _checked_fields(fields: Mapping[str, str]) -> dict[str, str]:
    if not hasattr(fields, "items"):
        raise EntryError(f'the fields are a {type(fields).__name__}; give a mapping, such as {{"city": "Leeds"}}')
    if len(fields) > MAX_FIELDS:
        raise EntryError(f"the entry has {len(fields)} fields; the limit is {MAX_FIELDS}")
    checked = dict(fields)
    try:
        joined = "".join([*checked, *checked.values()])
        joined.encode()
    except (TypeError, UnicodeEncodeError):  # only now is it worth finding which one is at fault
        for name, value in checked.items():
            _utf8(name, "name of a field")
            _utf8(value, f'field "{name}"')
        raise
    if (size := len(joined)) > MAX_FIELD_CHARACTERS:
        raise EntryError(f"the entry's fields have {size} characters; the limit is {MAX_FIELD_CHARACTERS}")
    return checked
