"""Bulk jobs of `link`: the transcripts that the inputs stand for, and linking each, here or on a Dask cluster."""

import contextlib
import os
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple, Protocol

from phonodex.batch import AUDIO_SUFFIXES, opened
from phonodex.errors import AudioError, UsageError
from phonodex.features.linking.results import Linked
from phonodex.formats.transcripts.document import Document
from phonodex.formats.transcripts.files import SUFFIXES, Decoded, read_transcript
from phonodex.index import workers as pools
from phonodex.search.options import Options

_UTF8 = Decoded("", b"", "utf-8")


class Links(Protocol):
    def link(self, text: str | None, options: Options, *, audio: Path | None) -> Linked: ...


class Job(NamedTuple):
    transcript: Path | None
    audio: Path | None
    name: Path  # of its result, within a folder of results


class Done(NamedTuple):
    linked: Linked
    content: bytes  # the file to write


Outcome = Done | AudioError | UsageError


def jobs(inputs: Sequence[Path], audio: Path | None, out: Path | None) -> list[Job]:
    """Return a job for each transcript, with the recording of the same name if `audio` is a folder.

    With no inputs there is one for each recording. Earlier results in the folder `out` are not inputs.
    """
    if not inputs:
        recordings = _under(audio, AUDIO_SUFFIXES, "audio files") if audio else []
        return [Job(None, path, name.with_suffix(".txt")) for path, name in recordings]
    found = []
    for given in inputs:
        if given.suffix.lower() in AUDIO_SUFFIXES and not audio:
            found.append(Job(None, given, Path(given.name).with_suffix(".txt")))
            continue
        skipped = out.resolve() if out and given.is_dir() and out.resolve() != given.resolve() else None
        pairs = _under(given, SUFFIXES, f"transcripts ({', '.join(sorted(SUFFIXES))})")
        if skipped and skipped.is_relative_to(given.resolve()):
            pairs = [(path, name) for path, name in pairs if not path.resolve().is_relative_to(skipped)]
        found += [Job(path, audio, name) for path, name in pairs]
    if audio and audio.is_dir():
        by_name = {name.with_suffix(""): path for path, name in _under(audio, AUDIO_SUFFIXES, "audio files")}
        return [job._replace(audio=by_name.get(job.name.with_suffix(""))) for job in found]
    if audio and found[1:]:
        raise UsageError("one recording cannot go with several transcripts; give --audio a folder of recordings")
    return found


def _under(given: Path, suffixes: frozenset[str], what: str) -> list[tuple[Path, Path]]:
    if not given.is_dir():
        return [(given, Path(given.name))]
    files = sorted(path for path in given.rglob("[!.]*") if path.suffix.lower() in suffixes and not path.is_dir())
    if not files:
        raise UsageError(f"the folder {given} holds no {what}")
    return [(path, path.relative_to(given)) for path in files]


def outcome_of(linker: Links, job: Job, options: Options, given: Decoded | None = None) -> Outcome:
    """Link one job. A fault of its files is returned, and one of the options or the catalogue is raised."""
    try:
        file = given or (read_transcript(job.transcript) if job.transcript else None)
        if file:
            Document(file.text)
    except UsageError as error:
        return error.with_traceback(None)
    try:
        linked = linker.link(file.text if file else None, options, audio=job.audio)
    except AudioError as error:
        return error.with_traceback(None)
    return Done(linked, file.encoded(linked.text) if file else _UTF8.encoded(f"{linked.text}\n"))


def on_workers(
    workers: pools.Workers, catalogue: Path, model: Path | None, every: Iterable[Job], options: Options
) -> Iterator[Outcome]:
    """Yield the outcomes in order. The workers must see the catalogue, the model and the files at the same paths."""
    from phonodex.phonetic_pass.models.choice import wanted

    shared = catalogue.absolute(), wanted(model)
    absolute = (Job(text and text.absolute(), audio and audio.absolute(), name) for text, audio, name in every)
    started = ((job, workers.submit(_on_worker, *shared, job, options)) for job in absolute)
    return (outcome for _, outcome in pools.in_order(started, workers))


def _on_worker(catalogue: Path, model: Path | None, job: Job, options: Options) -> Outcome:
    return outcome_of(opened(catalogue, model), job, options)


def write(path: Path, content: bytes) -> None:
    """Write a result whole or not at all, since it may be replacing the only copy of its transcript."""
    partial = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        if path.exists() and not path.is_file():
            path.write_bytes(content)  # a pipe or a device
            return
        partial.write_bytes(content)
        if path.exists():
            partial.chmod(path.stat().st_mode)
        partial.replace(path.resolve())
    except OSError as error:
        with contextlib.suppress(OSError):
            partial.unlink()
        raise UsageError(f"{path}: {error.strerror or error}. Give --out a place that can be written.") from None
