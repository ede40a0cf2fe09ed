"""Encoder output on disk, in shards, so that the encoder runs once and a stopped run resumes."""

import json
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from phonodex.phonetic_pass.models.encoder import Encoder
from phonodex.phonetic_pass.models.model import Model


class Utterance(NamedTuple):
    samples: NDArray[np.float32]
    text: str = ""
    phones: str | None = None  # where they are known; else they come from the text


class Example(NamedTuple):
    features: NDArray[np.float16]  # frames × features, mapped from its shard
    text: str
    phones: str | None


@cache
def encoder(model: Model) -> Encoder:
    return Encoder(model)


def is_written(shard: Path) -> bool:
    return shard.with_suffix(".json").exists()


def write_shard(shard: Path, utterances: Iterable[Utterance], encoder: Encoder) -> None:
    write_arrays(shard, ((encoder.encode(samples).features[0], *labels) for samples, *labels in utterances))


def read_shard(shard: Path) -> list[Example]:
    return [Example(*row) for row in read_arrays(shard)]


def write_arrays(shard: Path, rows: Iterable[tuple[Any, ...]]) -> None:
    """Each row is an array, and then labels that JSON can hold."""
    arrays, labels = [], []
    for array, *own in rows:
        arrays.append(array.astype(np.float16))
        labels.append((len(array), *own))
    np.save(shard.with_suffix(".npy"), np.concatenate(arrays) if arrays else np.empty(0))
    shard.with_suffix(".part").write_text(json.dumps(labels))
    shard.with_suffix(".part").replace(shard.with_suffix(".json"))


def read_arrays(shard: Path) -> list[tuple[Any, ...]]:
    joined = np.asarray(np.load(shard.with_suffix(".npy"), mmap_mode="r"))
    rows, start = [], 0
    for length, *labels in json.loads(shard.with_suffix(".json").read_text()):
        rows.append((joined[start : start + length], *labels))
        start += length
    return rows
