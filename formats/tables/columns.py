"""Which column is what, and the entry that a row of cells makes. Tables and JSON objects share this."""

import json
import logging
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

from phonodex.errors import EntryError
from phonodex.formats.options import ReadOptions
from phonodex.formats.rows import Note, shown
from phonodex.formats.tables import header_names as known
from phonodex.formats.tables.contact_aliases import ContactColumns
from phonodex.formats.tables.header_names import folded, plain_name
from phonodex.formats.tables.text_column import TextChoice, named
from phonodex.formats.tables.weights import Exact
from phonodex.lexicon.entry import Entry
from phonodex.lexicon.ipa import to_arpabet

FIELD_PREFIX = "fields."  # keeps a field called "text" or "id" apart from the column of that name

_TEXTS = {"text", *known.FULL_NAMES, *known.ENGLISH_FORENAMES, *known.ENGLISH_SURNAMES, *known.THINGS}
_KNOWN = {"id", "weight", *_TEXTS, *known.PRONUNCIATIONS}
_OTHER_TEXTS = {*known.FOREIGN_FULL_NAMES, *known.FORENAMES, *known.SURNAMES, *known.FOREIGN_THINGS}
_GROUPED = re.compile(r"[1-9]\d{0,2}(?:[,.'’]\d{2,3})+")
_SEVERAL = re.compile(r"[|;\r\n]")


def is_known(name: str) -> bool:
    """Tell whether the name is a plain English header, which is enough to tell a header from an entry."""
    plain = plain_name(name) if len(name) < 100 else ""
    return plain in _KNOWN or bool(known.ALIASES.fullmatch(plain))


def is_likely(name: str) -> bool:
    """Tell whether the name is a header that we know, though it may be an entry too, as Nome is."""
    key = folded(name)
    return is_known(name) or key in _OTHER_TEXTS or bool(known.PEOPLE.fullmatch(key) or known.WHOSE.match(key))


def names_a_text(name: str, options: ReadOptions) -> bool:
    wanted = map(plain_name, options.text_columns) if options.text_columns else _TEXTS
    return plain_name(name) in wanted


def several(cell: str) -> list[str]:
    """Split a cell of aliases or pronunciations. As a JSON list, it can hold values that have a separator in them."""
    if cell.startswith('["'):
        with suppress(ValueError, RecursionError):
            listed = json.loads(cell)
            if all(isinstance(one, str) for one in listed):
                return [one for one in listed if one.strip()]
    return [part for part in map(str.strip, _SEVERAL.split(cell)) if part]


def as_one_cell(values: Sequence[str]) -> str:
    """Return the cell that `several` splits into these values."""
    cell = "|".join(values)
    return cell if several(cell) == list(values) else json.dumps(list(values), ensure_ascii=False)


@dataclass(frozen=True)
class Columns:
    """These are the positions in a row of each part of an entry."""

    text: tuple[int, ...]
    spare_text: int | None  # a contact with no name goes by its company
    id: int | None
    weight: int | None
    aliases: tuple[int, ...]
    contact: ContactColumns | None
    pronunciation: int | None
    fields: tuple[tuple[str, int], ...]
    language: str

    @property
    def is_bare(self) -> bool:
        """Tell whether a row has only a text and perhaps a weight, as those of the longest files do."""
        others = (self.spare_text, self.id, self.pronunciation, self.contact)
        return len(self.text) == 1 and others == (None,) * 4 and not (self.aliases or self.fields)

    def text_of(self, cells: Sequence[str]) -> str:
        text = cells[self.text[0]] if len(self.text) == 1 else " ".join([cells[at] for at in self.text if cells[at]])
        return text if text or self.spare_text is None else cells[self.spare_text]

    def with_contact(self, aliases: list[str], cells: Sequence[str]) -> list[str]:
        more = self.contact.aliases(self.text_of(cells), cells) if self.contact else ()
        return aliases + [alias for alias in dict.fromkeys(more) if alias not in aliases]

    def entry(self, cells: Sequence[str], weight: float) -> Entry:
        said = () if self.pronunciation is None else several(cells[self.pronunciation])
        # str() turns an Exact into a plain string, which is all that the store can pack.
        return Entry(
            str(self.text_of(cells)),
            id=None if self.id is None else _as_id(cells[self.id]) or None,
            weight=weight,
            aliases=self.with_contact([alias for at in self.aliases for alias in several(cells[at])], cells),
            pronunciations=[to_arpabet(one, self.language) for one in said],
            fields={name: str(cells[at]) for name, at in self.fields if cells[at]} if self.fields else None,
        )


def choose_columns(
    names: Sequence[str], options: ReadOptions, rows: Sequence[Sequence[str]] = (), *, optional: bool = False
) -> Columns:
    """Choose by the names and the first rows. With `optional`, a column may be absent, as a JSON key may be."""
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

    keys = {at: name for at, name in enumerate(plain) if at not in taken}
    if options.id_column is None:
        ids = named("--id-column", names, keys, ["id"])
    if options.weight_column is None and ("text" in plain or not known.lists_variants(plain)):  # a shop's is in grams
        weights = named("--weight-column", names, keys, ["weight"])
    if options.pronunciation_column is None:
        pronunciations = named("--pronunciation-column", names, keys, known.PRONUNCIATIONS)
    detect_aliases = "" not in options.alias_columns
    if detect_aliases:
        aliases += [at for at, name in keys.items() if known.ALIASES.fullmatch(name)]
    used = {*ids, *weights, *aliases, *pronunciations}

    spare: list[int] = []
    if not text:
        text = TextChoice(
            names, [at for at in keys if at not in used or (options.id_column and at in ids)], rows
        ).columns()
        if "text" not in keys.values() and {*map(folded, names)} & {*known.FORENAMES, *known.SURNAMES}:
            spare = [at for at, name in enumerate(names) if folded(name) in known.COMPANIES]
    if not text:
        text = [at for at, name in enumerate(names) if at not in used and name]
        # An object that lacks its text must not be named after whichever key is left.
        if len(text) != 1 or (optional and len(names) > 1):
            raise EntryError(f'no column is called "text" or "name". Give --text-column one of {_listed(names)}.')

    others = [name if detect_aliases or at in aliases else "" for at, name in enumerate(names)]
    contact = ContactColumns.among(others, text, [*ids, *pronunciations])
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
        tuple(at for at in aliases if not (contact and at in contact.nicknames)),
        contact,
        _first(pronunciations),
        tuple(fields.items()),
        options.language or "en",
    )


def tell_text(names: Sequence[str], columns: Columns, options: ReadOptions, note: Note) -> None:
    """Say which columns were chosen, wherever there was a choice. A column called "text" leaves none."""
    chosen = [names[at] for at in columns.text]
    if options.text_columns or len(names) == 1 or chosen == ["text"]:
        return
    what = (
        f"the column {shown(chosen[0])} is" if len(chosen) == 1 else f"the columns {' + '.join(map(shown, chosen))} are"
    )
    level = logging.INFO if all(map(is_likely, chosen)) else logging.WARNING
    note(f"{what} taken as the text. For another, give --text-column.", level)


def _as_id(cell: str) -> str:
    """Return an id without the grouping that a workbook shows, so that the number 1234 has one id in any format."""
    if isinstance(cell, Exact) and _GROUPED.fullmatch(cell) and float(digits := re.sub(r"\D", "", cell)) == cell.value:
        return digits
    return str(cell)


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
