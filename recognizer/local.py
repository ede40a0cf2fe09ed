"""A catalogue on this machine: building it, searching it and changing it."""

import itertools
import os
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Self

from phonodex import search
from phonodex.builtin import builtin_catalogue
from phonodex.errors import UsageError
from phonodex.index.build import Observer, Source, build
from phonodex.index.catalogue import Catalogue, pronounced
from phonodex.index.folder import FORMAT
from phonodex.inputs import Audio, as_entry, samples_of, several
from phonodex.lexicon.entry import Entry
from phonodex.lexicon.files import Row
from phonodex.lexicon.phones import parse_phones
from phonodex.lexicon.pronounce import Spoken
from phonodex.options import Options
from phonodex.phonetic_pass.audio import Samples
from phonodex.results import Info, Result
from phonodex.stream import Chunks, StreamOptions, StreamResult, results

Folder = str | os.PathLike[str]
_PAGE_ENTRIES = 1000
_DEFAULTS, _STREAM_DEFAULTS = Options(), StreamOptions()


def build_catalogue(entries: Iterable[Entry | str], folder: Folder) -> Info:
    """Build a catalogue, replacing any at `folder` once the new one is whole. A bad entry raises EntryError."""
    rows = (Row(place, as_entry(entry)) for place, entry in enumerate(several(entries), 1))
    build([Source("entries", rows, "item")], Path(folder), Observer())
    return Recognizer(folder).info()


class Recognizer:
    """One catalogue, by default the built-in one. Threads may share it, and it sees other processes' changes.

    `model` is a folder with a head from `phonodex train`, a copy of Moonshine's files, or both.
    """

    def __init__(self, catalogue: Folder | None = None, *, model: Folder | None = None) -> None:
        self._models = search.shared_models(None if model is None else Path(model))
        self._catalogue = Catalogue((builtin_catalogue() if catalogue is None else Path(catalogue)).absolute())

    def recognize(self, audio: Audio, options: Options = _DEFAULTS, *, rate: int | None = None) -> Result:
        """`audio` is a file (its path, its bytes, or open for reading), or an array of samples with its `rate`."""
        clock = search.Clock()
        return search.recognize(self._models, self._catalogue, samples_of(audio, rate), options, clock)

    def stream(
        self, chunks: Chunks, options: Options = _DEFAULTS, settings: StreamOptions = _STREAM_DEFAULTS
    ) -> Iterator[StreamResult]:
        """Results as the audio comes: one final for each utterance. `chunks` gives bytes, or is an open file."""

        def recognize(samples: Samples, options: Options) -> Result:
            return search.recognize(self._models, self._catalogue, samples, options, search.Clock())

        return results(chunks, options, settings, recognize)

    def query(self, text: str | None = None, options: Options = _DEFAULTS, *, phones: str | None = None) -> Result:
        """Entries that sound like a text, or like ARPAbet phones."""
        clock = search.Clock()
        return search.query(self._catalogue, text or "", query_ways(text, phones), options, clock)

    def info(self) -> Info:
        return describe(self._catalogue)

    def get(self, id: str) -> Entry | None:
        with self._catalogue.snapshot() as snapshot:
            number = snapshot.number_of(id)
            return None if number is None else snapshot.record(number).entry

    def entries(self, *, after: str = "") -> Iterator[Entry]:
        """In the order of their ids, from the first past `after`. Changes made meanwhile may or may not be seen."""
        while True:
            with self._catalogue.snapshot() as snapshot:
                page = [record.entry for record in itertools.islice(snapshot.records(after), _PAGE_ENTRIES)]
            yield from page
            if len(page) < _PAGE_ENTRIES:
                return
            after = page[-1].id

    def upsert(self, entries: Iterable[Entry | str]) -> int:
        """Add entries, or replace those with their ids, and return how many. All or none are on disk afterwards."""
        given = [as_entry(entry) for entry in several(entries)]
        self._catalogue.upsert(given)
        return len(given)

    def delete(self, ids: Iterable[str]) -> int:
        """Return how many of the ids were there."""
        return self._catalogue.delete(several(ids))

    def close(self) -> None:
        self._catalogue.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()


def describe(catalogue: Catalogue) -> Info:
    with catalogue.snapshot() as snapshot:
        return Info(
            name=Path(os.path.normpath(catalogue.folder)).name,
            entries=snapshot.totals.entries,
            pronunciations=snapshot.totals.pronunciations,
            format=FORMAT,
            size_bytes=snapshot.store.used_bytes(),
            postings_bytes=sum(array.nbytes for _, postings in snapshot.blocks() for array in postings),
        )


def query_ways(text: str | None, phones: str | None) -> list[Spoken]:
    if (text is None) == (phones is None):
        raise UsageError("a query needs either a text or phones")
    if phones is not None:
        return [Spoken(parse_phones(phones), 0.0, "")]
    return pronounced([Entry(text or "")])[0].spoken
