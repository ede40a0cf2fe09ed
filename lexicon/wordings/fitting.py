"""How well some terms, in the order in which they were said, stand for an entry."""

from collections.abc import Callable, Sequence
from enum import IntEnum
from itertools import pairwise
from typing import NamedTuple

from phonodex.languages.en.words import other_numbers
from phonodex.lexicon.wordings.nicknames import forename_place, is_forename, other_names
from phonodex.lexicon.wordings.terms import Phrase, in_alphabet

# In nats. They are judgements of how often callers do each thing.
SLIGHT = 0.2  # for each title, initial or little word that is left out
TURN = 0.7  # for each step back in the entry's order
NICKNAME = 0.8
FIELD_ALONE = 1.0
MOST_LEFT_OUT = 1.5


class Extent(IntEnum):
    WHOLE = 0
    COMPLETE = 1  # every content term is there
    PART = 2
    FIELD = 3  # nothing of the name


class Names(NamedTuple):
    """All that one entry may be called by."""

    phrases: Sequence[Phrase]
    fields: Sequence[Phrase]


class Wording(NamedTuple):
    """How an entry was worded. The smaller the better: of the entries that fit, those of the best `rank` are meant."""

    loose: bool  # it takes a nickname, a plural or the spelling alphabet, so it never beats the name itself
    extent: Extent
    cost: float
    unsaid_before: tuple[str, ...] = ()  # the entry's terms before the first that was said
    unsaid_between: tuple[str, ...] = ()
    unsaid_after: tuple[str, ...] = ()
    is_a_value: bool = False  # all of a field's value was said, and nothing else

    @property
    def rank(self) -> tuple[bool, Extent]:
        """A whole value is as close as a part of a name: "Queen" is the artist, as much as "Dancing Queen"."""
        return self.loose, Extent.PART if self.is_a_value else self.extent

    @property
    def unsaid(self) -> tuple[str, ...]:
        return *self.unsaid_before, *self.unsaid_between, *self.unsaid_after


AS_LISTED = Wording(False, Extent.WHOLE, 0.0)


def wording_of(said: Sequence[str], names: Names, left_out: Callable[[str], float]) -> Wording | None:
    """Return None if the entry lacks one of the terms. `left_out` gives the cost of leaving out a content term."""
    in_fields = {term for one in names.fields for term in one.content_terms()}
    found = min(filter(None, (_wording(said, name, in_fields, left_out) for name in names.phrases)), default=None)
    if found and found.extent >= Extent.PART and any(one.content_terms() == list(said) for one in names.fields):
        return found._replace(is_a_value=True)
    return found


def _wording(
    said: Sequence[str], name: Phrase, in_fields: set[str], left_out: Callable[[str], float]
) -> Wording | None:
    if tuple(said) == name.terms:
        return Wording(False, Extent.WHOLE, name.cost)
    places = _places(said, name)
    if any(place is None and term not in in_fields for term, place in zip(said, places, strict=True)):
        return None
    stand_ins = sum(place is not None and name.terms[place] != term for term, place in zip(said, places, strict=True))
    cost, used = name.cost + NICKNAME * stand_ins, [place for place in places if place is not None]
    order = [place for place in used if name.is_content[place]]
    if not order:
        is_by_field = len(used) < len(said)
        return Wording(bool(stand_ins), Extent.FIELD, cost + FIELD_ALONE, name.terms) if is_by_field else None
    unsaid = [place for place in range(len(name.terms)) if place not in used]
    missed = [name.terms[place] for place in unsaid if name.is_content[place] and not _is_middle(name, place, order)]
    cost += SLIGHT * (len(unsaid) - len(missed)) + min(MOST_LEFT_OUT, sum(map(left_out, missed)))
    cost += TURN * sum(after < before for before, after in pairwise(order))
    first, last = min(used), max(used)
    between = tuple(name.terms[place] for place in unsaid if first < place < last)
    extent = Extent.PART if missed else Extent.COMPLETE
    return Wording(bool(stand_ins), extent, cost, name.terms[:first], between, name.terms[last + 1 :])


def _places(said: Sequence[str], name: Phrase) -> list[int | None]:
    """Return each term's place in the name. Where the name has it twice, the next in order is taken."""
    places: list[int | None] = []
    last = -1
    for term in said:
        free = [at for at, own in enumerate(name.terms) if own == term and at not in places]
        free = free or [at for at, own in enumerate(name.terms) if at not in places and in_alphabet(own) == term]
        if not free and (forename := forename_place(name)) is not None and forename not in places:
            free = [forename] if term in other_names(name.terms[forename]) else []
        if not free and forename_place(name) is None:
            free = [at for at, own in enumerate(name.terms) if at not in places and term in other_numbers(own)]
        places.append(min(free, key=lambda at: at < last, default=None))
        last = last if places[-1] is None else places[-1]
    return places


def _is_middle(name: Phrase, place: int, said: list[int]) -> bool:
    """Return whether it is a forename between a forename and a surname that were both said."""
    return min(said) < place < max(said) and is_forename(name.terms[place]) and forename_place(name) in said
