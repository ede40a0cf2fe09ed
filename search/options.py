"""What a request may ask for."""

import dataclasses
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from phonodex.errors import EntryError, UsageError
from phonodex.formats.rules import Rules
from phonodex.lexicon.arguments import as_builtin, store_builtins
from phonodex.lexicon.entry import Entry

RETRIEVALS = ("weighted", "plain")
NETWORKS = ("tree", "list", "dawg")
MAX_TOP = 10_000
MAX_SHORTLIST = 100_000
MAX_EXTRA = 10_000
MAX_BOOSTS = 10_000
MAX_FILTER_VALUES = 1000
MAX_AMONG = 1000
MAX_REQUIRE = 21  # the text, and every field that can be searched


@dataclass(frozen=True, kw_only=True)
class Options:
    top: int = 5
    """At most so many matches are returned."""
    threshold: float | None = None
    """This is the least confidence that counts as a match. None is the release's tuned default."""
    where: Mapping[str, str | Sequence[str]] = dataclasses.field(default_factory=dict)
    """Search only the entries that have, in every field named, that value or one of those values."""
    extra: Sequence[Entry] = ()
    """These entries are for this request alone. They pass any filter, and hide stored entries with the same ids."""
    boost: Mapping[str, float] = dataclasses.field(default_factory=dict)
    """For this request, multiply the weights of these ids. They always reach the second pass."""
    fast: bool = False
    """Do without the verifier."""
    shortlist: int | None = None
    """The second pass scores so many pronunciations. None is the release's tuned default."""
    retrieval: str = "weighted"
    """Retrieval is by "weighted" triples, or by a "plain" count of the best phone string's triples."""
    exhaustive: bool = False
    """Score every entry, in place of a shortlist."""
    explain: bool = False
    """Fill `Result.explanation`."""
    rules: Rules | None = None
    """Also find the entries that, by these phonological rules, may have been said that way."""
    network: str = "tree"
    """The second pass makes this of the shortlist. "list" and "dawg" give the same answers, more slowly."""
    whole: bool = False
    """Take only an entry's whole text or alias, with nothing around it."""
    among: Sequence[str] = ()
    """If any, search only these ids, and by the values of their fields too: the reply to an `Ask`."""
    field: str | None = None
    """This is what the caller was asked for: a searched field, or "text"."""
    after: str | None = None
    """This is the `state` of the turn before. Its evidence is added to this turn's."""
    require: int | None = None
    """A match must be one entry, of which so many parts (its text and its searched fields) were said and agree."""
    state: bool = False
    """This makes JSON and a server's answer carry the result's `state`, as `require` and `after` also do."""

    @property
    def wants_state(self) -> bool:
        return bool(self.state) or self.require is not None or self.after is not None

    def refuse_turns(self, method: str) -> None:
        """Raise for a method that holds no dialogue, since a `require` that was ignored would pass as one that held."""
        if given := [name for name in ("field", "after", "require") if getattr(self, name) is not None]:
            raise UsageError(f"{method} takes no {given[0]}; leave it out, or use recognize or query")

    def __post_init__(self) -> None:
        store_builtins(self)
        if not isinstance(self.extra, list | tuple):
            from phonodex.search.inputs import entries_of  # its audio libraries are slow to import

            object.__setattr__(self, "extra", tuple(entries_of(self.extra or ())))
        among = (
            tuple(self.among) if isinstance(self.among, Iterable) and not isinstance(self.among, str) else (self.among,)
        )
        object.__setattr__(self, "among", () if self.among is None else as_builtin(among))
        if not all(isinstance(id, str) for id in self.among):
            raise UsageError("among must hold ids, which are strings")
        _check_count("top", self.top, MAX_TOP)
        if self.shortlist is not None:
            _check_count("shortlist", self.shortlist, MAX_SHORTLIST)
        if self.require is not None:
            _check_count("require", self.require, MAX_REQUIRE)
        if self.field is not None and not (isinstance(self.field, str) and self.field):
            raise UsageError(f'field is {self.field!r:.40}; name a searched field, or "text"')
        if not isinstance(self.after, str | None):
            raise UsageError(f"after is a {type(self.after).__name__}; give the `state` of the last result")
        if isinstance(self.state, str):
            raise UsageError("state only asks for the result's state; give the last turn's state as `after`")
        if self.threshold is not None and not 0 <= self.threshold <= 1:
            raise UsageError(f"threshold is {self.threshold}; use a confidence from 0 to 1")
        if self.retrieval not in RETRIEVALS:
            raise UsageError(f'retrieval is "{self.retrieval}"; use {" or ".join(RETRIEVALS)}')
        if self.network not in NETWORKS:
            raise UsageError(f'network is "{self.network}"; use one of {", ".join(NETWORKS)}')
        if self.rules is not None and not isinstance(self.rules, Rules):
            raise UsageError('rules must be a Rules object, such as Rules.load("non-rhotic")')
        values = [one for given in self.where.values() for one in (given if _is_list(given) else [given])]
        if not all(isinstance(one, str) for one in (*self.where, *values)):
            raise UsageError("the names and values in a filter must be strings, as fields are")
        if not all(isinstance(entry, Entry) for entry in self.extra):
            raise UsageError("extra must hold Entry objects")
        for what, count, limit in (
            ("filter values", max(len(values), len(self.where)), MAX_FILTER_VALUES),
            ("extra entries", len(self.extra), MAX_EXTRA),
            ("boosts", len(self.boost), MAX_BOOSTS),
            ("ids to search among", len(self.among), MAX_AMONG),
        ):
            if count > limit:
                raise UsageError(f"the request has {count} {what}; the limit is {limit}")
        for id, factor in self.boost.items():
            if not 0 < factor < math.inf:
                raise UsageError(f'the boost of "{id}" is {factor}; use a finite factor above 0')


def alternatives_of(text: str | Iterable[str] | None, phones: str | None) -> list[str] | None:
    """Return a query's texts, best first, or None if it is a query by phones."""
    if (text is None) == (phones is None):
        raise UsageError("a query needs either a text or phones")
    if text is None:
        return None
    texts = as_builtin([*text] if isinstance(text, Iterable) and not isinstance(text, str | Mapping) else [text])
    if not all(isinstance(one, str) for one in texts):
        raise EntryError("a query's text must be a string, or a list of strings with the best first")
    return texts


def _is_list(value: object) -> bool:
    return isinstance(value, Sequence) and not isinstance(value, str)


def _check_count(name: str, value: int, limit: int) -> None:
    if not isinstance(value, int) or not 1 <= value <= limit:
        raise UsageError(f"{name} is {value}; use a whole number from 1 to {limit}")
