"""Building a catalogue on this machine."""

import contextlib
import itertools
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from phonodex.errors import CatalogueError
from phonodex.features.feedback.review import review
from phonodex.formats.origin import Origin
from phonodex.formats.rows import Row
from phonodex.index.building.build import Observer, Source, build
from phonodex.index.store.catalogue import Catalogue
from phonodex.index.store.source_rows import SourceRows
from phonodex.local import Folder, Recognizer
from phonodex.search.inputs import Entries, entries_of, files_of
from phonodex.search.results import Info


def build_catalogue(
    entries: Entries,
    folder: Folder,
    *,
    search_fields: Sequence[str] | None = None,
    private_fields: Sequence[str] | None = None,
    date_order: str | None = None,
    language: str | None = None,
    carriers: Sequence[str] | None = None,
    drop_enrolments: bool = False,
) -> Info:
    """Build a catalogue from entries or a file's path, replacing any at `folder` once the new one is whole.

    A caller may add the value of any of `search_fields` to a name; "dob:date" states a field's kind of value. The
    values of `private_fields` are never offered as choices, returned before a match, or logged. `date_order` is "dmy"
    or "mdy", `language` is a code such as "en", and `carriers` are phrases that callers say around a name. A setting
    that is None stays as the replaced catalogue had it.

    Ids that are still there keep their enrolments, and writes made during the build are carried over. A bad entry
    raises EntryError.
    """
    sources: Iterable[Source]
    files = files_of(entries)
    origin = Origin(files or ())
    if files:
        sources = sources_of(origin, folder, language)
    else:
        sources = [Source("entries", (Row(*item) for item in enumerate(entries_of(entries), 1)), "item")]
    build(
        sources,
        Path(folder),
        Observer(),
        allow_empty=not files,
        search_fields=search_fields,
        private_fields=private_fields,
        date_order=date_order,
        language=language,
        carriers=carriers,
        source=origin.remembered() if files else {},
        drop_enrolments=drop_enrolments,
    )
    review(Catalogue(Path(folder)))
    return Recognizer(folder).info()


def sources_of(origin: Origin, folder: Folder, language: str | None = None) -> Iterator[Source]:
    """Yield the origin's rows, in which namesakes keep the ids that they have in the catalogue at `folder`.

    Nothing is read until the build asks, since it carries over only the writes that follow its start.
    """
    earlier = None
    with contextlib.suppress(CatalogueError):  # there is none yet, or the build is to mend it
        earlier = SourceRows(Catalogue(Path(folder)))
        language = language or earlier.info().language
    origin = replace(origin, reading=replace(origin.reading, language=language))
    yield from itertools.starmap(Source, origin.read(earlier))
