"""Entries to JSON Lines, CSV or a Kaldi lexicon."""

import csv
import json
import re
from collections.abc import Callable, Iterable
from typing import TextIO

from phonodex.errors import EntryError, UsageError
from phonodex.formats.catalogues.json_form import entry_to_json
from phonodex.formats.options import EXPORT_FORMATS
from phonodex.formats.rows import shown
from phonodex.formats.tables.columns import FIELD_PREFIX, as_one_cell, is_known
from phonodex.formats.tables.contact_aliases import gives_aliases
from phonodex.formats.tables.header_names import is_secret
from phonodex.lexicon.entry import Entry, Pronunciation

CSV_COLUMNS = ("id", "text", "weight", "aliases", "pronunciations")

# A cell that already starts with the guard is guarded again, so that reading can take exactly one off.
_FORMULA = re.compile(r"'*(?:[\t\r\n]|\s*[=+@-])")
_NEGATIVE = re.compile(r"-\d+(?:\.\d+)?")

Pronounce = Callable[[Entry], Iterable[Pronunciation | str]]


def write_entries(entries: Iterable[Entry], out: TextIO, format: str, pronunciations: Pronounce | None = None) -> None:
    """Write the entries. `pronunciations` gives a Kaldi lexicon its phones; without it, each entry needs its own."""
    if format == "jsonl":
        encode = json.JSONEncoder(ensure_ascii=False).encode
        for entry in entries:
            out.write(encode(entry_to_json(entry)) + "\n")
    elif format == "csv":
        _write_csv(entries, out)
    elif format in ("kaldi", "kaldi-p"):
        _write_kaldi(entries, out, pronunciations or (lambda entry: entry.pronunciations), format == "kaldi-p")
    else:
        raise UsageError(f'--format is "{format}"; use one of {", ".join(EXPORT_FORMATS)}')


def guarded(cell: str) -> str:
    """Keep a spreadsheet from running the cell as a formula."""
    return "'" + cell if _FORMULA.match(cell) and not _NEGATIVE.fullmatch(cell) else cell


def unguarded(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell


def _write_csv(entries: Iterable[Entry], out: TextIO) -> None:
    import tempfile

    # The header names every field, and those are only known at the end: the rows wait on disk.
    positions: dict[str, int] = {}
    only_ascii = True
    with tempfile.TemporaryFile("w+", encoding="utf-8", newline="\n") as waiting:
        for entry in entries:
            # As a column, an enrolled pronunciation would come back as one that replaces the guessed ones.
            own = "|".join([one.phones for one in entry.pronunciations if not one.enrolled])
            cells = [entry.id, entry.text, _number(entry.weight), as_one_cell(entry.aliases), own]
            for name in entry.fields:
                positions.setdefault(name, len(positions))
            cells += [entry.fields.get(name, "") for name in positions]
            line = json.dumps(cells, ensure_ascii=False)
            only_ascii = only_ascii and line.isascii()
            waiting.write(line + "\n")
        header = [*CSV_COLUMNS, *map(_field_column, positions)]
        if not (only_ascii and "".join(header).isascii()):
            out.write("\ufeff")  # without it, Excel reads UTF-8 as a code page
        writer = csv.writer(out)
        writer.writerow(map(guarded, header))
        waiting.seek(0)
        for line in waiting:
            cells = json.loads(line)
            writer.writerow([*map(guarded, cells), *[""] * (len(header) - len(cells))])


def _field_column(name: str) -> str:
    """Return a field's header, which has a prefix if reading would take the plain name for something else."""
    has_role = is_known(name) or gives_aliases(name) or is_secret(name)
    return FIELD_PREFIX + name if not name or has_role or name.startswith(FIELD_PREFIX) else name


def _write_kaldi(entries: Iterable[Entry], out: TextIO, pronounce: Pronounce, with_probabilities: bool) -> None:
    # Kaldi refuses a repeated line, and entries with different ids may share a text.
    written: set[str] = set()
    for entry in entries:
        word = "_".join(entry.text.split())
        said = [Pronunciation(one) if isinstance(one, str) else one for one in pronounce(entry)]
        if not said:
            raise EntryError(f"the entry {shown(entry.id)} has no pronunciation to write. Give it one, or use jsonl.")
        for one in said:
            if (line := f"{word} {one.phones}\n") not in written:
                written.add(line)
                out.write(f"{word} {one.probability!r} {one.phones}\n" if with_probabilities else line)


def _number(value: float) -> str:
    return repr(value).removesuffix(".0")
