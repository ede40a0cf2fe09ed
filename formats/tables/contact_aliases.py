"""A contact's other names, as a caller would say them: "Bob Jenkins" and not only "Bob", or "Ann Marie Lee Jr."."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

from phonodex.formats.tables import header_names as known
from phonodex.formats.tables.header_names import folded

_BETWEEN_NICKNAMES = re.compile(r"[|;,/\r\n]|:::")  # Google joins values with :::
_AFTER_A_NAME = re.compile(r"\s*\(.*|,?\s+(?:jr|sr|ii|iii|iv|phd|md|esq)\.?$", re.IGNORECASE)
_GENERATION = re.compile(r"(?:jr|sr|jnr|snr|junior|senior|i{1,3}|iv|v|[23][nr]d)\.?", re.IGNORECASE)
_NOT_A_NAME = re.compile(r"[\W\d_]*|n/?a|nm[ni]|none|null|unknown", re.IGNORECASE)  # NMN is "no middle name"
_SAID = (known.SAID_FORENAMES, known.SAID_MIDDLE_NAMES, known.SAID_SURNAMES, known.SAID_NAMES)


def nicknames(cell: str) -> list[str]:
    return [part for part in map(str.strip, _BETWEEN_NICKNAMES.split(cell)) if part]


def contact_aliases(text: str, written: tuple[str, str], nicks: Sequence[str], said: tuple[str, str, str]) -> list[str]:
    """Return the aliases that nicknames and a phonetic name give.

    `written` is the forename and the surname, where known. `said` is the phonetic first, middle and last name.
    """
    first, last = written if written[1] else _halves(text)
    first = written[0] or first
    aliases = list(nicks)
    # "Big Apple" stands for all of New York, so a long nickname takes only a surname that is known to be one.
    short = [nick for nick in nicks if written[1] or " " not in nick]
    aliases += [f"{nick} {last}" for nick in short if last and f" {last} ".casefold() not in f" {nick} ".casefold()]
    if any(said):
        whole = " " in said[0] and not said[2] and " " not in first  # the whole name, typed into the first box
        for middle in (said[1], ""):
            aliases.append(" ".join(filter(None, (said[0] or first, middle, "" if whole else said[2] or last))))
    return [alias for alias in dict.fromkeys(aliases) if alias and alias != text]


def fuller_names(text: str, written: tuple[str, str], middle: str, suffix: str, nicks: Sequence[str]) -> list[str]:
    """Return a person's name with the middle name, with the suffix and with both, which tell namesakes apart."""
    middle, suffix = ("" if _NOT_A_NAME.fullmatch(part) else part for part in (middle, suffix))
    if not (middle or suffix):
        return []
    first, last = written if all(written) else _halves(text)
    if not last or last.casefold() not in text.casefold():  # the text is something else, such as the employer
        return []
    if not all(written):
        first = first.removesuffix(f" {middle}")
        suffix = suffix if _GENERATION.fullmatch(suffix) else ""  # a street has a suffix too
    elif text.startswith(f"{first} ") and middle.casefold() not in text.casefold().split():
        last = _AFTER_A_NAME.sub("", text[len(first) + 1 :]).removeprefix(
            f"{middle} "
        )  # with any "van" or second surname
    names = [f"{first} {middle} {last}"] if middle else []
    if suffix:
        names += [f"{name} {suffix}" for name in (f"{first} {last}", *names, *(f"{nick} {last}" for nick in nicks))]
    return [name for name in names if name != text]


def gives_aliases(name: str) -> bool:
    """Tell whether a column of this name is read as nicknames or as a phonetic name."""
    return bool(known.NICKNAMES.fullmatch(key := folded(name))) or any(key in names for names in _SAID)


def _halves(text: str) -> tuple[str, str]:
    name = _AFTER_A_NAME.sub("", " ".join(text.split()))
    last, comma, first = name.partition(",")
    if not comma:
        first, _, last = name.rpartition(" ")
    return (first.strip(), last.strip()) if first else (name, "")


@dataclass(frozen=True)
class ContactColumns:
    """These are the positions in a row of the parts of a person's name."""

    nicknames: tuple[int, ...]
    written: tuple[int | None, ...]  # forename, surname, middle name and suffix
    said: tuple[int | None, ...]  # the phonetic forename, middle name, surname and whole name

    @classmethod
    def among(cls, names: Sequence[str], text: Sequence[int], taken: Sequence[int]) -> Self | None:
        """Return the columns, or None if none of them gives an alias."""
        every = [*map(folded, names)]
        # Beside "Patient Name", "Patient Middle Name" is the middle name, and "Doctor Middle Name" is not.
        if owner := known.OWNER.match(every[text[0]]):
            every = [key.removeprefix(owner[0]) for key in every]
        free = ["" if at in text or at in taken else key for at, key in enumerate(every)]

        def find(candidates: Sequence[str], keys: list[str]) -> int | None:
            return next((keys.index(name) for name in candidates if name in keys), None)

        nicks = tuple(at for at, key in enumerate(free) if known.NICKNAMES.fullmatch(key))
        said = tuple(find(candidates, free) for candidates in _SAID)
        # A column called "text" is the whole of what is said, as in our own export.
        further = [
            None if every[text[0]] == "text" else find(one, free) for one in (known.MIDDLE_NAMES, known.NAME_SUFFIXES)
        ]
        if not nicks and {*said, *further} == {None}:
            return None
        return cls(nicks, (find(known.FORENAMES, every), find(known.SURNAMES, every), *further), said)

    def aliases(self, text: str, cells: Sequence[str]) -> list[str]:
        first, last, middle, suffix, *said, whole = (
            "" if at is None else str(cells[at]) for at in (*self.written, *self.said)
        )
        nicks = [nick for at in self.nicknames for nick in nicknames(cells[at])]
        found = contact_aliases(text, (first, last), nicks, (said[0], said[1], said[2])) if nicks or any(said) else []
        if self.written[1] is not None and not last:  # the row goes by its company, or by one name
            middle = suffix = ""
        return found + ([whole] if whole else []) + fuller_names(text, (first, last), middle, suffix, nicks)
