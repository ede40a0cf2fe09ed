"""Rules from recordings with their right entries. It needs only the public methods, so a server will do."""

import logging
import os
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Protocol

from phonodex.errors import AudioError, EntryError, UsageError
from phonodex.features.rule_learning.induction import Example, induce
from phonodex.formats.manifests import Recording, read_manifest
from phonodex.formats.rules import Rules
from phonodex.languages.registry import require_english
from phonodex.lexicon.entry import Entry
from phonodex.lexicon.phones import parse_phones
from phonodex.lexicon.pronounce import pronounce
from phonodex.search.batches import Outcome, Recognizes, Searchable, on_threads
from phonodex.search.options import Options
from phonodex.search.results import Info

_PHONES_ONLY = Options(top=1, fast=True, shortlist=1)
_NAMESAKES = Options(top=20)
_THREADS = 4  # within the queue of the smallest server


class Learner(Searchable, Recognizes, Protocol):
    def info(self) -> Info: ...


def learn_rules(recognizer: Learner, manifest: str | os.PathLike[str], *, part: str | None = None) -> Rules:
    """Weighted rules for how the recordings of a manifest depart from their entries' pronunciations.

    `recognizer` is a Recognizer or a Client. A row that cannot be used is left out, with a warning in the log.
    """
    return learn(recognizer, spoken_recordings(Path(manifest), part), _warn)


def spoken_recordings(manifest: Path, part: str | None) -> list[Recording]:
    if spoken := [recording for recording in read_manifest(manifest, part) if recording.text or recording.id]:
        return spoken
    raise UsageError(f'{manifest} does not say what any recording holds. Fill its column "text".')


def learn(recognizer: Learner, recordings: Sequence[Recording], done: Callable[[str | None], None]) -> Rules:
    """`done` is called for each recording, with the reason if it is left out."""
    require_english(recognizer.info().language, "learning rules")
    examples = []
    outcomes = on_threads(recognizer, [str(one.path) for one in recordings], _PHONES_ONLY, _THREADS)
    for recording, outcome in zip(recordings, outcomes, strict=True):
        try:
            examples.append(_example(recognizer, recording, outcome))
        except (AudioError, EntryError) as error:
            done(f"{recording.path}: {error}")
        else:
            done(None)
    return induce(examples)


def _warn(problem: str | None) -> None:
    if problem:
        logging.getLogger("phonodex").warning("%s", problem)


def _example(recognizer: Searchable, recording: Recording, result: Outcome) -> Example:
    if isinstance(result, AudioError):
        raise result
    if not result.phones:
        raise AudioError("no speech was heard in it")
    (ways,) = pronounce([_right_entry(recognizer, recording)])
    if isinstance(ways, EntryError):
        raise ways
    return Example([way.phones for way in ways], parse_phones(result.phones))


def _right_entry(recognizer: Searchable, recording: Recording) -> Entry:
    """The stored one where it can be found, since it may have pronunciations of its own."""
    if entry := recognizer.get(recording.id or recording.text):
        return entry
    if recording.id:
        raise EntryError(f'the catalogue has no entry with the id "{recording.id}". Correct it, or leave it empty.')
    alike = recognizer.query(recording.text, _NAMESAKES).matches
    same = [match.id for match in alike if match.text.casefold() == recording.text.casefold()]
    return (same and recognizer.get(same[0])) or Entry(recording.text, id="-")
