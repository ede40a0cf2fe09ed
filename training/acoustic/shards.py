"""The three kinds of training shard: whole recordings, pieces cut from them, and synthetic words."""

import json
import re
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from phonodex.errors import AudioError, EntryError
from phonodex.formats.manifests import Recording
from phonodex.lexicon.phones import format_phones
from phonodex.lexicon.pronounce import readings, word_pronunciations
from phonodex.phonetic_pass.audio import RATE, Samples, read_audio
from phonodex.phonetic_pass.models.model import Model
from phonodex.phonetic_pass.runtime import open_session
from phonodex.training.acoustic.align import align
from phonodex.training.acoustic.features import Utterance, encoder, read_shard, write_shard
from phonodex.training.acoustic.pieces import cut
from phonodex.training.augment import as_if_alone, augment
from phonodex.training.voices.dictionary_words import synthesise

LONGEST_S = 40  # with the slowest playback, this still fits the encoder
SHORT_S = 4  # a recording under this is most like what is recognised, and is cut several times over
SHORT_COPIES = 2
_FARTHEST_COST = 1.6  # past it a reading is another language's, and no label for a misheard English one


class Job(NamedTuple):
    work: Path
    model: Model  # with the head that is being adapted, whose updates the encoder has, or with none
    noises: tuple[Path, ...]

    def shard(self, kind: str, number: int) -> Path:
        return self.work / f"{kind}-{number:04}"


def write_whole(job: Job, number: int, recordings: Sequence[Recording]) -> None:
    rng = np.random.default_rng([1, number])
    audio = [read_recording(recording.path) for recording in recordings]
    np.savez(job.shard("audio", number), *[samples.astype(np.float16) for samples in audio])
    noises = read_noises(job.noises)
    utterances = (Utterance(augment(one, noises, rng), row.text) for one, row in zip(audio, recordings, strict=True))
    write_shard(job.shard("whole", number), utterances, encoder(job.model))


def write_pieces(job: Job, number: int, aligner: Path) -> None:
    """Also notes which pronunciations the whole recordings have."""
    rng = np.random.default_rng([2, number])
    head = open_session(aligner)
    pieces: list[Utterance] = []
    labels = []
    with np.load(job.shard("audio", number).with_suffix(".npz")) as audio:
        for example, samples in zip(read_shard(job.shard("whole", number)), audio.values(), strict=True):
            scores = head.run(None, {"features": example.features[None].astype(np.float32)})[0]
            words = align(scores, transcript(example.text))
            labels.append(None if words is None else format_phones(b"".join(word.phones for word in words)))
            for _ in range(0 if not words else SHORT_COPIES if len(samples) < SHORT_S * RATE else 1):
                pieces += cut(samples.astype(np.float32), words or [], spoken_words(example.text), len(scores), rng)
    job.shard("labels", number).write_text(json.dumps(labels))
    write_shard(job.shard("pieces", number), _as_if_alone(pieces, job, rng, slowed_share=0.45), encoder(job.model))


def write_synthetic(job: Job, number: int, count: int, excluded: frozenset[str]) -> None:
    rng = np.random.default_rng([3, number])
    spoken = [Utterance(*one) for one in synthesise(count, excluded, 0, rng)]
    write_shard(job.shard("synthetic", number), _as_if_alone(spoken, job, rng, slowed_share=0), encoder(job.model))


def _as_if_alone(
    utterances: Sequence[Utterance], job: Job, rng: np.random.Generator, slowed_share: float
) -> Iterator[Utterance]:
    for one in utterances:
        yield one._replace(samples=augment(as_if_alone(one.samples, slowed_share, rng), read_noises(job.noises), rng))


def transcript(text: str) -> list[list[bytes]]:
    """Each word's pronunciations, likeliest first."""
    return [_ways(word) for word in spoken_words(text)]


def spoken_words(text: str) -> list[str]:
    return [
        word
        for token in re.findall(r"\w+(?:['’]\w+)*", text)
        for word in ([token.lower()] if re.fullmatch("[A-Za-z']+", token) else readings(token)[0].words.split())
    ]


@lru_cache(100_000)
def _ways(word: str) -> list[bytes]:
    return [way.phones for way in word_pronunciations(word) if way.cost <= _FARTHEST_COST]


def check_transcripts(recordings: Sequence[Recording]) -> None:
    for recording in recordings:
        try:
            transcript(recording.text)
        except EntryError as error:
            raise EntryError(f"the text of {recording.path}: {error}") from None


@cache
def read_noises(paths: tuple[Path, ...]) -> list[Samples]:
    return [read_recording(path) for path in paths]


def read_recording(path: Path) -> Samples:
    try:
        samples = read_audio(path, max_seconds=LONGEST_S)
    except AudioError as error:
        raise AudioError(f"{path}: {error}") from None
    return np.pad(samples, (0, max(0, RATE // 10 - len(samples))))
