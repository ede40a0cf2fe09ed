"""What a request to spell may ask for, and what it returns."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from phonodex.errors import UsageError
from phonodex.lexicon.arguments import store_builtins
from phonodex.lexicon.entry import Entry
from phonodex.search.results import Result

MAX_KEYS = 64


@dataclass(frozen=True, kw_only=True)
class SpellOptions:
    keypad: str = ""
    """The telephone keys of the letters, one from 2 to 9 for each. Hyphens, apostrophes and spaces have no key."""
    lookup: bool = True
    """Rank the catalogue's entries, if one was named. Otherwise the matches are spellings."""
    add: bool = False
    """Store the spelling as an entry, if its confidence reaches the threshold. The matches are then spellings."""
    id: str | None = None
    """Of the added entry. By default its text."""
    fields: Mapping[str, str] = field(default_factory=dict)
    """Of the added entry."""

    def __post_init__(self) -> None:
        store_builtins(self)
        if not isinstance(self.keypad, str) or not re.fullmatch("[2-9]*", self.keypad):
            raise UsageError(f'the keypad is {self.keypad!r:.40}; give a key from 2 to 9 for each letter, as "56925"')
        if len(self.keypad) > MAX_KEYS:
            raise UsageError(f"the keypad has {len(self.keypad)} keys; the limit is {MAX_KEYS}")
        if not self.add and (self.id is not None or self.fields):
            raise UsageError("an id and fields are for the entry that is added; ask to add it, or leave them out")
        Entry("-", id=self.id, fields=self.fields)  # refused now, and not after the caller has spoken


@dataclass(frozen=True, kw_only=True)
class SpellResult(Result):
    """The matches are entries. With no lookup they are spellings, each of which is its own id and text."""

    spelling: str = ""
    """The likeliest letters, in lower case, whatever the catalogue holds."""
    pronunciation: str = ""
    """Of the spelling: as the name was said, or else as it would be guessed."""
    added: str | None = None
    """The id of the entry that was stored."""
