"""The forms in which callers may give audio and entries, the same for a local recogniser and for a client."""

import os
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any, BinaryIO, TypeVar

import numpy as np
from numpy.typing import NDArray

from phonodex.errors import UsageError
from phonodex.formats.options import ReadOptions
from phonodex.lexicon.entry import Entry
from phonodex.phonetic_pass.audio import Samples, from_samples, read_audio

if TYPE_CHECKING:
    from phonodex.formats.catalogues.namesakes import Stored

Audio = str | os.PathLike[str] | bytes | BinaryIO | NDArray[Any]
Entries = Iterable[Entry | str] | Entry | str | os.PathLike[str]
Item = TypeVar("Item")

_FILE_NAME = re.compile(
    r".*\S\.(?:csv|tsv|tab|txt|xlsx|xlsm|xls|ods|json|jsonl|ndjson|vcf|vcard|pls|xml|dict|lex|gz)", re.IGNORECASE
)


def samples_of(audio: Audio, rate: int | None) -> Samples:
    if isinstance(audio, np.ndarray | list):
        if rate is None:
            raise UsageError("samples need their rate, as in recognize(samples, rate=16000)")
        return from_samples(audio, rate)
    if rate is not None:
        raise UsageError("rate is for an array of samples. For raw 16-bit bytes, pass numpy.frombuffer(data, '<i2').")
    return read_audio(Path(audio) if isinstance(audio, os.PathLike) else audio)


def files_of(entries: Entries) -> list[Path]:
    """The catalogue files that stand where entries could, if any.

    A lone string is a file if there is one of that name, or if it ends as one does: a mistyped path must not become
    a catalogue of one entry. In a list, strings are files only if all of them are both.
    """
    if isinstance(entries, str):
        return [Path(entries)] if _names_a_file(entries) else []
    given: Any = [entries] if isinstance(entries, os.PathLike) else entries
    return [*map(Path, given)] if isinstance(given, list | tuple) and all(map(_is_surely_a_file, given)) else []


def entries_of(entries: Entries, catalogue: "Stored | None" = None) -> Iterator[Entry]:
    """Entries, their texts, or the entries of files, whose namesakes keep the ids that they have in `catalogue`."""
    if files := files_of(entries):
        from phonodex.formats.catalogues.entries import checked_entries

        return checked_entries(files, ReadOptions(), catalogue)
    if hasattr(entries, "columns"):  # a data frame, which would give the names of its columns
        raise UsageError("entries cannot be a data frame. Give one of its columns, Entry objects, or a file's path.")
    return map(as_entry, several(entries))  # type: ignore[arg-type]


def _names_a_file(text: str) -> bool:
    return bool(_FILE_NAME.fullmatch(text)) or os.path.isfile(text)  # noqa: PTH113  Path.is_file raises on a long text


def _is_surely_a_file(item: object) -> bool:
    if isinstance(item, str):
        return bool(_FILE_NAME.fullmatch(item)) and os.path.isfile(item)  # noqa: PTH113
    return isinstance(item, os.PathLike)


def as_entry(entry: Entry | str) -> Entry:
    return entry if isinstance(entry, Entry) else Entry(entry)


def several(items: Iterable[Item]) -> Iterable[Item]:
    """A lone string or entry is one item, not a run of letters."""
    return [items] if isinstance(items, str | Entry) else items  # type: ignore[list-item]
