"""Bulk jobs: the recordings that the inputs stand for, and recognising them on a Dask cluster."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from phonodex.errors import UsageError
from phonodex.index import workers as pools
from phonodex.search.batches import Outcome, outcome_of
from phonodex.search.options import Options

if TYPE_CHECKING:
    from phonodex.local import Recognizer

# These choose files out of a folder. How a file is read depends on its content.
AUDIO_SUFFIXES = frozenset(
    {
        *(".aac", ".aif", ".aiff", ".au", ".flac", ".m4a", ".mp3", ".mp4", ".oga", ".ogg", ".opus", ".sph", ".wav"),
        *(".webm", ".al", ".alaw", ".gsm", ".sln", ".sln16", ".ul", ".ulaw"),
    }
)
_MANIFEST_SUFFIXES = frozenset({".tsv", ".tab", ".csv", ".xlsx", ".xls", ".ods"})
_FILES_PER_TASK = 16


def expand(inputs: Iterable[str]) -> list[str]:
    """A folder stands for the audio files under it, and a table for those in its column `file`."""
    files = []
    for given in inputs:
        path = Path(given)
        if path.is_dir():
            found = sorted(str(file) for file in path.rglob("[!.]*") if file.suffix.lower() in AUDIO_SUFFIXES)
            if not found:
                raise UsageError(f"the folder {given} holds no audio files")
            files += found
        elif path.suffix.lower() in _MANIFEST_SUFFIXES:
            from phonodex.formats.manifests import read_manifest

            try:
                files += [str(recording.path) for recording in read_manifest(path, needs_text=False)]
            except UsageError:
                if path.suffix.lower() == ".tsv":
                    raise
                files.append(given)  # some other table, which fails alone like any file that is not audio
        else:
            files.append(given)
    return files


def on_cluster(
    scheduler: str, catalogue: Path | None, model: Path | None, files: Sequence[str], options: Options
) -> Iterator[Outcome]:
    """The workers must see the catalogue, the model and the files under the same paths."""
    from phonodex.phonetic_pass.models.choice import wanted

    shared = catalogue and catalogue.absolute(), wanted(model)
    paths = [str(Path(file).absolute()) for file in files]
    with pools.cluster(scheduler) as workers:
        started = (
            (start, workers.submit(_on_worker, *shared, paths[start : start + _FILES_PER_TASK], options))
            for start in range(0, len(paths), _FILES_PER_TASK)
        )
        for _, outcomes in pools.in_order(started, workers):
            yield from outcomes


def _on_worker(catalogue: Path | None, model: Path | None, files: list[str], options: Options) -> list[Outcome]:
    recognizer = opened(catalogue, model)
    return [outcome_of(lambda path: recognizer.recognize(path, options), file) for file in files]


@cache
def opened(catalogue: Path | None, model: Path | None) -> "Recognizer":
    """Return a worker's recognizer, which it keeps open between tasks."""
    from phonodex.local import Recognizer

    return Recognizer(catalogue, model=model)
