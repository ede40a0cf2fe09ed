"""Which columns hold the text: by the header where it is plain, else by the contents, and never by a toss-up."""

from collections.abc import Iterable, Mapping, Sequence

from phonodex.errors import EntryError
from phonodex.formats.rows import shown
from phonodex.formats.tables import header_names as known
from phonodex.formats.tables.contents import SAMPLE_ROWS, contents_of
from phonodex.formats.tables.header_names import folded

_NO_TEXT = ("empty", "codes")


class Ambiguous(EntryError):
    """Several columns may be the text."""


def named(flag: str, names: Sequence[str], keys: Mapping[int, str], candidates: Iterable[str]) -> list[int]:
    """Return the column with the first of these names that there is, or none. `keys` has those to look among."""
    for candidate in candidates:
        found = [at for at, key in keys.items() if key == candidate]
        if len(found) > 1:
            found = [at for at in found if names[at] == candidate] or found
        if len(found) > 1:
            raise EntryError(f"{len(found)} columns are called {shown(names[found[0]])}. Give {flag} a number.")
        if found:
            return found
    return []


class TextChoice:
    """This chooses the text among the columns `free`, given the first rows. With none, only a plain header counts."""

    def __init__(self, names: Sequence[str], free: Iterable[int], rows: Sequence[Sequence[str]]) -> None:
        self._names, self._rows = names, rows[:SAMPLE_ROWS]
        self._keys = {at: folded(names[at]) for at in free if names[at]}

    def columns(self) -> list[int]:
        """Return the columns of the text, or none if nothing speaks for any."""
        if plain := self._named(["text"]) or self._name():
            return plain
        thing = self._named(known.THINGS) or self._worded(self._named(known.FOREIGN_THINGS))
        if not self._rows or (thing and self._keys[thing[0]] not in (*known.TITLES, "label")):
            return thing
        return self._title_or_person(thing) if thing else self._without_a_plain_header()

    def _name(self) -> list[int]:
        first, last = self._halves(self._keys)
        whole = self._named(known.FULL_NAMES) or self._worded(self._named(known.FOREIGN_FULL_NAMES))  # nombre: a count
        if not whole or ((first or last) and not self._worded(whole) and self._worded(first + last)):
            return first + last
        if self._keys[whole[0]] in known.HALF_NAMES and bool(first) != bool(last):
            return whole if self._holds(whole[0], (first or last)[-1]) else first + whole + last
        return whole

    def _title_or_person(self, title: list[int]) -> list[int]:
        """Choose between a title and a column of people, since a song has a title and so has a member of staff."""
        holds, headed = self._contents(title[0]), self._people()
        rivals = headed or self._look_like_people(title)
        if staff := self._staff(headed):
            return staff
        if not rivals and holds == "jobs" and self._lacks_its_people(title[0]):
            column = shown(self._names[title[0]])
            raise Ambiguous(
                f"the column {column} holds job titles, and no other plainly holds names. Give --text-column."
            )
        if not rivals or not (headed or self._lists_people() or holds in ("jobs", "repeats", *_NO_TEXT)):
            return title
        return self._only(rivals if holds in ("jobs", *_NO_TEXT) else [*rivals, title])

    def _without_a_plain_header(self) -> list[int]:
        people = self._people()
        others = [
            [at]
            for at, key in self._keys.items()
            if (known.NAME_OF_A_THING.fullmatch(key) or (people and key in known.COMPANIES))
            and not any(at in group for group in people)
            and self._contents(at) not in ("repeats", *_NO_TEXT)
        ]
        worded = [[at] for at in self._keys if self._worded([at])]
        if rivals := people + others:
            return self._staff(people) or self._only(rivals)
        if len(worded) > 1 and self._lists_people():
            worded = self._look_like_people([])
        return worded[0] if len(worded) == 1 else []

    def _people(self) -> list[list[int]]:
        """Return columns such as "Patient Name", or "Employee First Name" with its other half."""
        groups = [[at] for at, key in self._keys.items() if known.PEOPLE.fullmatch(key)]
        owners = {at: found for at, key in self._keys.items() if (found := known.WHOSE.match(key))}
        for owner in dict.fromkeys(found[0] for found in owners.values()):
            first, last = self._halves({at: self._keys[at][len(owner) :] for at in owners if owners[at][0] == owner})
            groups.append(first + last)
        return [group for group in groups if self._worded(group)]

    def _staff(self, people: list[list[int]]) -> list[int]:
        staff = [group for group in people if known.STAFF.match(self._keys[group[0]])]
        return staff[0] if len(staff) == 1 and self._contents(staff[0][-1]) != "repeats" else []

    def _look_like_people(self, but: list[int]) -> list[list[int]]:
        return [
            [at]
            for at, key in self._keys.items()
            if at not in but and not known.describes_another(key) and self._contents(at) == "people"
        ]

    def _lists_people(self) -> bool:
        return any(known.OF_PEOPLE.fullmatch(folded(name)) or known.is_staff_number(name) for name in self._names)

    def _lacks_its_people(self, title: int) -> bool:
        """Tell whether the table lists people, and not roles with their extensions, which are asked for by title."""
        others = [at for at, key in self._keys.items() if at != title and not known.describes_another(key)]
        return any(
            known.PEOPLE.fullmatch(self._keys[at])
            or known.is_staff_number(self._names[at])
            or (self._lists_people() and self._worded([at]))
            for at in others
        )

    def _halves(self, keys: Mapping[int, str]) -> tuple[list[int], list[int]]:
        first, particle, last, second = (
            named("--text-column", self._names, keys, kind)
            for kind in (known.FORENAMES, known.PARTICLES, known.SURNAMES, known.SECOND_SURNAMES)
        )
        return first, particle + last + second if last else []

    def _holds(self, whole: int, half: int) -> bool:
        """Tell whether "Name" beside "Surname" has the surname in it already."""
        pairs = [pair for pair in zip(self._cells(whole), self._cells(half), strict=True) if all(pair)]
        return 2 * sum(" " in name and part.casefold() in name.casefold() for name, part in pairs) > len(pairs)

    def _only(self, groups: list[list[int]]) -> list[int]:
        if len(groups) > 1:
            choices = " or ".join(shown(self._names[group[0]]) for group in groups[:6])
            raise Ambiguous(f"the text may be in the column {choices}. Give --text-column the one that callers say.")
        return groups[0]

    def _named(self, candidates: Iterable[str]) -> list[int]:
        return named("--text-column", self._names, self._keys, candidates)

    def _worded(self, group: list[int]) -> list[int]:
        return group if not self._rows or any(self._contents(at) not in _NO_TEXT for at in group) else []

    def _contents(self, at: int) -> str:
        return contents_of(self._cells(at))

    def _cells(self, at: int) -> list[str]:
        return [row[at] if at < len(row) else "" for row in self._rows]
