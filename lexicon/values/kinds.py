"""The kinds of value by name, and how a column's kind is found from its contents."""

from collections.abc import Iterable, Sequence
from functools import lru_cache

from phonodex.lexicon.values.codes import Codes
from phonodex.lexicon.values.dates import Dates, possible_orders
from phonodex.lexicon.values.emails import EmailAddresses
from phonodex.lexicon.values.kind import Kind
from phonodex.lexicon.values.telephones import TelephoneNumbers
from phonodex.lexicon.values.times import Times

# The most particular comes first, since a date or a telephone number would also pass for a code.
KINDS: dict[str, Kind] = {one.name: one for one in (EmailAddresses(), Dates(), Times(), TelephoneNumbers(), Codes())}
_TYPICAL_SHARE = 0.8  # a column may have a few such values as "unknown"
_SAMPLE = 2000


def kind_named(name: str) -> Kind:
    """Return a kind by the name that a catalogue stores, which for dates may end in their order, as "date-dmy" does."""
    return KINDS[name.partition("-")[0]]


@lru_cache(1 << 12)
def keys_of(kind: str, written: str) -> tuple[str, ...]:
    """Return the keys of a written value, given the stored name of its kind."""
    return kind_named(kind).keys(written, kind.partition("-")[2]) if written else ()


def column_kind(values: Sequence[str]) -> str:
    """Return the name of the kind that nearly all of a column's values are of, or "" for a column of words."""
    filled = [value for value in values if value.strip()]
    sample = filled[:: max(1, len(filled) // _SAMPLE)]
    for name, kind in KINDS.items():
        allowed = (1 - _TYPICAL_SHARE) * len(sample)
        for value in sample:
            allowed -= not kind.is_typical(value)
            if allowed < -1e-9:
                break
        else:
            return name if sample else ""
    return ""


def date_orders(values: Iterable[str]) -> dict[str, str]:
    """Return an example of each order that a column's dates prove, "dmy" or "mdy", and under "" one that is unclear."""
    examples: dict[str, str] = {}
    for value in values:
        orders = possible_orders(value)
        if len(orders) == 1:
            examples.setdefault(orders.pop(), value)
        elif len(Dates().keys(value)) > 1:
            examples.setdefault("", value)
    return examples
