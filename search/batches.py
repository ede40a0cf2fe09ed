"""Working on many recordings at once. One that cannot be read does not stop the rest."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Protocol, TypeVar

from phonodex.errors import AudioError
from phonodex.index import workers as pools
from phonodex.lexicon.entry import Entry
from phonodex.search.options import Options
from phonodex.search.results import Result

Outcome = Result | AudioError
Found = TypeVar("Found")


class Recognizes(Protocol):
    def recognize(self, audio: Path, options: Options) -> Result: ...


class Searchable(Protocol):
    def get(self, id: str) -> Entry | None: ...
    def query(self, text: str, options: Options) -> Result: ...


def on_threads(recognizer: Recognizes, files: Sequence[str], options: Options, threads: int) -> Iterator[Outcome]:
    return each(lambda path: recognizer.recognize(path, options), files, threads)


def each(work: Callable[[Path], Found], files: Sequence[str], threads: int) -> Iterator[Found | AudioError]:
    """In the order of the files."""
    with ThreadPoolExecutor(threads) as pool:
        started = ((file, pool.submit(outcome_of, work, file)) for file in files)
        yield from (outcome for _, outcome in pools.in_order(started, pools.Workers(pool.submit, threads)))


def outcome_of(work: Callable[[Path], Found], file: str) -> Found | AudioError:
    try:
        return work(Path(file))
    except AudioError as error:
        return error.with_traceback(None)
