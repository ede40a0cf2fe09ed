"""Which column is what, and the entry that a row of cells makes. Tables and JSON objects share this."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

from phonodex.errors import EntryError
from phonodex.formats.options import ReadOptions
from phonodex.formats.rows import shown
from phonodex.lexicon.entry import Entry
from phonodex.lexicon.ipa import to_arpabet

FIELD_PREFIX = "fields."  # keeps a field called "text" or "id" apart from the column of that name

_WHOLE_NAMES = ("fullname", "displayname", "name", "contactname")
_FORENAMES = ("firstname", "givenname", "forename", "first")
_SURNAMES = ("lastname", "familyname", "surname", "last")
_COMPANIES = ("company", "companyname", "organization", "organisation", "organizationname", "organization1name")
_OTHER_TEXTS = ("title", "word", "phrase", "term", "entry", "productname", "itemname", "placename", "label")
_ALIAS = re.compile(r"(?:alias|aliases|nickname)\d*")
_PRONUNCIATIONS = ("pronunciation", "pronunciations", "phonemes", "arpabet", "ipa")
_TEXTS = {"text", *_WHOLE_NAMES, *_FORENAMES, *_SURNAMES, *_OTHER_TEXTS}
_KNOWN = {"id", "weight", *_TEXTS, *_PRONUNCIATIONS}
_SEVERAL = re.compile(r"[|;\r\n]")


def plain_name(name: str) -> str:
    """Makes one name of "First Name", "first_name" and "firstName"."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", name)).casefold() or name.strip()


def is_known(name: str) -> bool:
    plain = plain_name(name) if len(name) < 100 else ""
    return plain in _KNOWN or bool(_ALIAS.fullmatch(plain))


def names_a_text(name: str, options: ReadOptions) -> bool:
    wanted = map(plain_name, options.text_columns) if options.text_columns else _TEXTS
    return plain_name(name) in wanted


def several(cell: str) -> list[str]:
    return [part for part in map(str.strip, _SEVERAL.split(cell)) if part]


@dataclass(frozen=True)
class Columns:
    """Positions in a row."""

    text: tuple[int, ...]
    spare_text: int | None  # a contact with no name goes by its company
    id: int | None
    weight: int | None
    aliases: tuple[int, ...]
    pronunciation: int | None
    fields: tuple[tuple[str, int], ...]

    @property
    def is_bare(self) -> bool:
        """Only a text and perhaps a weight, as the longest files have."""
        others = (self.spare_text, self.id, self.pronunciation)
        return len(self.text) == 1 and others == (None, None, None) and not (self.aliases or self.fields)

    def text_of(self, cells: Sequence[str]) -> str:
        text = cells[self.text[0]] if len(self.text) == 1 else " ".join([cells[at] for at in self.text if cells[at]])
        return text if text or self.spare_text is None else cells[self.spare_text]

    def entry(self, cells: Sequence[str], weight: float) -> Entry:
        # str() turns an Exact into a plain string, which is all that the store can pack.
        return Entry(
            str(self.text_of(cells)),
            id=None if self.id is None else str(cells[self.id]) or None,
            weight=weight,
            aliases=[alias for at in self.aliases for alias in several(cells[at])] if self.aliases else (),
            pronunciations=() if self.pronunciation is None else [*map(to_arpabet, several(cells[self.pronunciation]))],
            fields={name: str(cells[at]) for name, at in self.fields if cells[at]} if self.fields else None,
        )


def choose_columns(names: Sequence[str], options: ReadOptions, *, optional: bool = False) -> Columns:
    """With `optional`, a column that was asked for may be absent, as a key may be from some JSON objects."""
    plain = [plain_name(name) for name in names]

    def asked(flag: str, *wanted: str | None) -> list[int]:
        found = [(one, _position(one, names, plain, by_number=not optional)) for one in wanted if one]
        missing = [one for one, at in found if at is None]
        if missing and (not optional or (flag == "--text-column" and len(missing) == len(found))):
            raise EntryError(f"there is no column {shown(missing[0])} for {flag}. The columns are {_listed(names)}.")
        return [at for _, at in found if at is not None]

    text = asked("--text-column", *options.text_columns)
    ids = asked("--id-column", options.id_column)
    weights = asked("--weight-column", options.weight_column)
    aliases = asked("--alias-column", *options.alias_columns)
    pronunciations = asked("--pronunciation-column", options.pronunciation_column)
    taken = {*text, *weights, *aliases, *pronunciations}  # the id may be the text as well

    def named(flag: str, *candidates: str) -> list[int]:
        for candidate in candidates:
            found = [at for at, name in enumerate(plain) if name == candidate and at not in taken]
            if len(found) > 1:
                found = [at for at in found if names[at] == candidate] or found
            if len(found) > 1:
                raise EntryError(f"{len(found)} columns are called {shown(names[found[0]])}. Give {flag} a number.")
            if found:
                return found
        return []

    if options.id_column is None:
        ids = named("--id-column", "id")
    if options.weight_column is None:
        weights = named("--weight-column", "weight")
    if options.pronunciation_column is None:
        pronunciations = named("--pronunciation-column", *_PRONUNCIATIONS)
    if not options.alias_columns:
        aliases = [at for at, name in enumerate(plain) if _ALIAS.fullmatch(name) and at not in taken]
    used = {*ids, *weights, *aliases, *pronunciations}

    spare: list[int] = []
    if not (text := text or named("--text-column", "text")):
        whole, first, last = (named("--text-column", *kind) for kind in (_WHOLE_NAMES, _FORENAMES, _SURNAMES))
        if first or last:
            spare = [at for at, name in enumerate(plain) if name in _COMPANIES]
        if whole and plain[whole[0]] == "name" and bool(first) != bool(last):
            text = first + whole + last  # beside "Surname" alone, "Name" is the forename
        else:
            text = whole or first + last or named("--text-column", *_OTHER_TEXTS)
    if not text:
        text = [at for at, name in enumerate(names) if at not in used and name]
        # An object that lacks its text must not be named after whichever key is left.
        if len(text) != 1 or (optional and len(names) > 1):
            raise EntryError(f'no column is called "text" or "name". Give --text-column one of {_listed(names)}.')

    fields: dict[str, int] = {}
    used.update(text)
    for at, name in enumerate(names):
        if at not in used:
            name = name.removeprefix(FIELD_PREFIX) if name else str(at + 1)
            fields[f"{name} {at + 1}" if name in fields else name] = at
    return Columns(
        tuple(text),
        _first(spare),
        _first(ids),
        _first(weights),
        tuple(aliases),
        _first(pronunciations),
        tuple(fields.items()),
    )


def _position(wanted: str, names: Sequence[str], plain: list[str], by_number: bool) -> int | None:
    if wanted in names:
        return names.index(wanted)
    if plain_name(wanted) in plain:
        return plain.index(plain_name(wanted))
    if by_number and wanted.isdecimal() and len(wanted) < 9 and 1 <= int(wanted) <= len(names):
        return int(wanted) - 1
    return None


def _first(positions: list[int]) -> int | None:
    return positions[0] if positions else None


def _listed(names: Sequence[str]) -> str:
    listed = [shown(name) if name else str(at) for at, name in enumerate(names[:12], 1)]
    return (", ".join(listed) or "none") + (", …" if len(names) > 12 else "")
