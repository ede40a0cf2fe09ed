"""A catalogue's settings: what its user has chosen once, and every search, write and rebuild then follows."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, fields
from typing import Any

import lmdb
import msgpack

from phonodex.errors import UsageError
from phonodex.index.store.field_cases import folded
from phonodex.index.store.lmdb_file import Store

MAX_NAMED_FIELDS = 20
MAX_CARRIERS = 200
MAX_CARRIER_CHARACTERS = 200
MAX_MISSES = 10_000
DATE_ORDERS = ("dmy", "mdy")
LIVE = ("private_fields", "carriers", "keep_misses")  # nothing that is indexed depends on these
_KEY, _SEARCH_FIELDS = b"settings", b"search fields"  # in `meta`


@dataclass(frozen=True, kw_only=True)
class Settings:
    """Format 1 has the defaults, and format 2 has only search fields."""

    search_fields: tuple[str, ...] = ()
    kinds: Mapping[str, str] = field(default_factory=dict)  # of value, by search field or "text": stated or detected
    stated_kinds: Mapping[str, str] = field(default_factory=dict)  # a rebuild keeps these, and detects the rest again
    private_fields: tuple[str, ...] = ()
    date_order: str = ""  # one of DATE_ORDERS, if the user has stated it
    language: str = "en"
    carriers: tuple[str, ...] = ()  # the user's own carrier phrases
    keep_misses: int = 0  # how many of the latest requests without a match are kept
    source: Mapping[str, Any] = field(default_factory=dict)  # what `sync` reads, and with which flags

    def __post_init__(self) -> None:
        for name, what, most, longest in (
            ("search_fields", "names of fields", MAX_NAMED_FIELDS, None),
            ("private_fields", "names of fields", MAX_NAMED_FIELDS, None),
            ("carriers", f"phrases of up to {MAX_CARRIER_CHARACTERS} characters", MAX_CARRIERS, MAX_CARRIER_CHARACTERS),
        ):
            given = getattr(self, name)
            given = [given] if isinstance(given, str) else list(given)
            sound = all(isinstance(one, str) and one.isprintable() and one and one[:longest] == one for one in given)
            if not sound or len(set(given)) > most:
                raise UsageError(f"{name.replace('_', ' ')} must be up to {most} {what}")
            object.__setattr__(self, name, tuple(dict.fromkeys(given)))
        if self.date_order not in ("", *DATE_ORDERS):
            raise UsageError(f'--date-order is {self.date_order!r:.40}; use "dmy" or "mdy"')
        if type(self.keep_misses) is not int or not 0 <= self.keep_misses <= MAX_MISSES:
            raise UsageError(f"the number of misses to keep is {self.keep_misses!r:.40}; use 0 to {MAX_MISSES:,}")

    def is_private(self, name: str) -> bool:
        """Return whether the field is private. Letter case does not matter, as in a filter."""
        return folded(name) in map(folded, self.private_fields)


def read_settings(txn: lmdb.Transaction, store: Store) -> Settings:
    stored = msgpack.unpackb(txn.get(_KEY, b"\x80", db=store.meta))
    known = {one.name: stored[one.name] for one in fields(Settings) if one.name in stored}
    return Settings(**known, search_fields=msgpack.unpackb(txn.get(_SEARCH_FIELDS, b"\x90", db=store.meta)))


def write_settings(txn: lmdb.Transaction, store: Store, settings: Settings) -> None:
    stored = asdict(settings)
    txn.put(_SEARCH_FIELDS, msgpack.packb(stored.pop("search_fields")), db=store.meta)
    txn.put(_KEY, msgpack.packb(stored), db=store.meta)
