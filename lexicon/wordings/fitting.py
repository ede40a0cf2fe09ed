"""How well some terms, in the order in which they were said, stand for an entry."""

from collections.abc import Callable, Sequence
from enum import IntEnum
from itertools import pairwise
from typing import NamedTuple

from phonodex.lexicon.wordings import tables
from phonodex.lexicon.wordings.nicknames import forename_place, is_forename, other_names
from phonodex.lexicon.wordings.terms import Phrase, in_alphabet

# In nats. They are judgements of how often callers do each thing.
SLIGHT = 0.2  # for each title, initial or little word that is left out
TURN = 0.7  # for each step back in the entry's order
NICKNAME = 0.8
ADDED = 0.7
MIDDLE_NAME = 2.5  # one that the entry lacks
FIELD_ALONE = 1.0
MOST_LEFT_OUT = 1.5


class Extent(IntEnum):
    WHOLE = 0
    COMPLETE = 1  # every telling term is there
    PART = 2
    FIELD = 3  # nothing of the name


class Names(NamedTuple):
    """All that one entry may be called by."""

    phrases: Sequence[Phrase]
    fields: Sequence[Phrase]


class Fit(NamedTuple):
    """The smaller the better. Of the entries that one wording fits, those of the best `rank` are meant."""

    extent: Extent
    loose: bool  # it takes a nickname, the spelling alphabet or an added word
    cost: float
    unsaid: tuple[tuple[str, ...], tuple[str, ...]] = ((), ())  # the entry's terms before and after those said

    @property
    def rank(self) -> tuple[Extent, bool]:
        return self.extent, self.loose


def fit(said: Sequence[str], names: Names, left_out: Callable[[str], float]) -> Fit | None:
    """`left_out` gives the cost of leaving out a telling term."""
    in_fields = {term: telling for one in names.fields for term, telling in zip(one.terms, one.telling, strict=True)}
    return min(filter(None, (_fit(said, name, in_fields, left_out) for name in names.phrases)), default=None)


def _fit(said: Sequence[str], name: Phrase, in_fields: dict[str, bool], left_out: Callable[[str], float]) -> Fit | None:
    if tuple(said) == name.terms:
        return Fit(Extent.WHOLE, False, name.cost)
    forename = forename_place(name)
    places = _places(said, name, forename)
    cost, loose = name.cost, False
    for at, (term, place) in enumerate(zip(said, places, strict=True)):
        if place is not None:
            extra = 0.0 if name.terms[place] == term else NICKNAME
        elif term in in_fields or (term in tables.LINKS and 0 < at < len(said) - 1):
            extra = 0.0
        elif (term in tables.ADDED_TITLES and not at) or (term in tables.ADDED_ENDINGS and at == len(said) - 1):
            extra = ADDED
        elif forename is not None and places[max(at - 1, 0) : at + 2] == [forename, None, forename + 1]:
            if term not in tables.LETTERS and not is_forename(term):
                return None
            extra = ADDED if term in tables.LETTERS else MIDDLE_NAME
        else:
            return None
        cost, loose = cost + extra, loose or extra > 0

    used = [place for place in places if place is not None]
    order = [place for place in used if name.telling[place]]
    if not order:
        return Fit(Extent.FIELD, loose, cost + FIELD_ALONE) if any(map(in_fields.get, said)) else None
    unsaid = [place for place in range(len(name.terms)) if place not in used]
    if any(name.terms[at] in tables.UNITS and at - 1 in unsaid and name.terms[at - 1] in tables.NUMBERS for at in used):
        return None  # a unit is not said without its number, so this is another number misheard
    missed = [name.terms[place] for place in unsaid if name.telling[place] and not _is_middle(name, place, order)]
    cost += SLIGHT * (len(unsaid) - len(missed)) + min(MOST_LEFT_OUT, sum(map(left_out, missed)))
    cost += TURN * sum(after < before for before, after in pairwise(order))
    sides = name.terms[: min(used)], name.terms[max(used) + 1 :]
    return Fit(Extent.PART if missed else Extent.COMPLETE, loose, cost, sides)


def _places(said: Sequence[str], name: Phrase, forename: int | None) -> list[int | None]:
    """Of each term in the name. Where the name has it twice, the next in order is taken."""
    places: list[int | None] = []
    last = -1
    for term in said:
        free = [at for at, own in enumerate(name.terms) if own == term and at not in places]
        free = free or [at for at, own in enumerate(name.terms) if in_alphabet(own) == term and at not in places]
        if not free and forename is not None and forename not in places and term in other_names(name.terms[forename]):
            free = [forename]
        places.append(min(free, key=lambda at: at < last, default=None))
        last = last if places[-1] is None else places[-1]
    return places


def _is_middle(name: Phrase, place: int, said: list[int]) -> bool:
    """Whether it is a forename between a forename and a surname that were both said."""
    return forename_place(name) in said and min(said) < place < max(said) and is_forename(name.terms[place])
