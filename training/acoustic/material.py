"""What tuning draws its clips from: aligned recordings and synthetic words, undistorted, kept in the work folder."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np

from phonodex.errors import UsageError
from phonodex.formats.manifests import Recording
from phonodex.lexicon.phones import format_phones
from phonodex.phonetic_pass.runtime import open_session
from phonodex.training.acoustic import shards
from phonodex.training.acoustic.align import AlignedWord, align
from phonodex.training.acoustic.features import Utterance, encoder, read_arrays, write_arrays
from phonodex.training.acoustic.lessons import Aligned, Material
from phonodex.training.augment import SPEECH_LEVEL, at_level
from phonodex.training.voices.dictionary_words import synthesise, synthesise_phrases


def write_aligned(job: shards.Job, number: int, recordings: Sequence[Recording], head: Path) -> None:
    session = open_session(head)

    def aligned() -> Iterator[tuple[Any, ...]]:
        for recording in recordings:
            samples = at_level(shards.read_recording(recording.path), SPEECH_LEVEL)
            scores = session.run(None, {"features": encoder(job.model).encode(samples).features})[0]
            if words := align(scores, shards.transcript(recording.text)):
                stored = [(list(word.phones), word.first_frame, word.last_frame, float(word.regret)) for word in words]
                yield samples, " ".join(shards.spoken_words(recording.text)), stored, len(scores)

    write_arrays(job.shard("aligned", number), aligned())


def write_voiced(
    job: shards.Job, number: int, count: int, excluded: frozenset[str], neural_share: float, texts: Sequence[str]
) -> None:
    rng = np.random.default_rng([5, number])
    words = synthesise(count, excluded, neural_share, rng)
    write_arrays(job.shard("voiced", number), chain(words, synthesise_phrases(count // 3, texts, neural_share, rng)))


def read_material(
    job: shards.Job, manifests: Sequence[Path], voiced_shards: int, is_name: Callable[[str], bool]
) -> Material:
    """`manifests` names the source of each aligned shard."""

    def written(text: str) -> str:
        return " ".join(word.capitalize() if is_name(word) else word for word in text.split())

    sources: dict[Path, list[Aligned]] = {}
    for number, manifest in enumerate(manifests):
        for samples, text, stored, frames in read_arrays(job.shard("aligned", number)):
            words = [AlignedWord(bytes(phones), *rest) for phones, *rest in stored]
            whole = Utterance(samples, written(text), format_phones(b"".join(word.phones for word in words)))
            sources.setdefault(manifest, []).append(Aligned(whole, words, frames))
    if not sources:
        raise UsageError("there is nothing to tune on: no recording has a text that fits into its length")
    rows = (row for number in range(voiced_shards) for row in read_arrays(job.shard("voiced", number)))
    voiced = [Utterance(samples, written(text), phones) for samples, text, phones in rows]
    counts = Counter(word for own in sources.values() for one in own for word in one.whole.text.split())
    return Material(list(sources.values()), voiced, shards.read_noises(job.noises), counts)


def name_test(recordings: Sequence[Recording], common: frozenset[str]) -> Callable[[str], bool]:
    """A name is a word that the texts mostly give a capital within a sentence, or that a list of common words lacks."""
    inner = Counter(word for one in recordings for word in re.findall(r"(?<=[a-z,] )[A-Za-z][a-z']+", one.text))
    return lambda word: inner[word.capitalize()] > inner[word] or (bool(common) and word.rstrip(".") not in common)
