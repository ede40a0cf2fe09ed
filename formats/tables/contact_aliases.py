"""A contact's nicknames and phonetic names, as a caller would say them: "Bob Jenkins", and not only "Bob"."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

from phonodex.formats.tables import header_names as known
from phonodex.formats.tables.header_names import folded

_BETWEEN_NICKNAMES = re.compile(r"[|;,/\r\n]|:::")  # Google joins values with :::
_AFTER_A_NAME = re.compile(r"\s*\(.*|,?\s+(?:jr|sr|ii|iii|iv|phd|md|esq)\.?$", re.IGNORECASE)


def nicknames(cell: str) -> list[str]:
    return [part for part in map(str.strip, _BETWEEN_NICKNAMES.split(cell)) if part]


def contact_aliases(text: str, written: tuple[str, str], nicks: Sequence[str], said: tuple[str, str, str]) -> list[str]:
    """`written` is the forename and the surname, where known. `said` is the phonetic first, middle and last name."""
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


def _halves(text: str) -> tuple[str, str]:
    name = _AFTER_A_NAME.sub("", " ".join(text.split()))
    last, comma, first = name.partition(",")
    if not comma:
        first, _, last = name.rpartition(" ")
    return (first.strip(), last.strip()) if first else (name, "")


@dataclass(frozen=True)
class ContactColumns:
    """Positions in a row."""

    nicknames: tuple[int, ...]
    written: tuple[int | None, int | None]
    said: tuple[int | None, int | None, int | None]
    said_whole: int | None

    @classmethod
    def among(cls, names: Sequence[str], taken: Sequence[int]) -> Self | None:
        keys = ["" if at in taken else folded(name) for at, name in enumerate(names)]

        def find(candidates: Sequence[str], keys: list[str] = keys) -> int | None:
            return next((keys.index(name) for name in candidates if name in keys), None)

        nicks = tuple(at for at, key in enumerate(keys) if known.NICKNAMES.fullmatch(key))
        said = find(known.SAID_FORENAMES), find(known.SAID_MIDDLE_NAMES), find(known.SAID_SURNAMES)
        whole = find(known.SAID_NAMES)
        if not nicks and {*said, whole} == {None}:
            return None
        every = [*map(folded, names)]
        return cls(nicks, (find(known.FORENAMES, every), find(known.SURNAMES, every)), said, whole)

    def aliases(self, text: str, cells: Sequence[str]) -> list[str]:
        first, last, *said, whole = (
            "" if at is None else str(cells[at]) for at in (*self.written, *self.said, self.said_whole)
        )
        nicks = [nick for at in self.nicknames for nick in nicknames(cells[at])]
        return contact_aliases(text, (first, last), nicks, (said[0], said[1], said[2])) + ([whole] if whole else [])
