"""The forms in which callers may give audio and entries, the same for a local recogniser and for a client."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any, BinaryIO, TypeVar

import numpy as np
from numpy.typing import NDArray

from phonodex.errors import UsageError
from phonodex.lexicon.entry import Entry
from phonodex.phonetic_pass.audio import Samples, from_samples, read_audio

Audio = str | os.PathLike[str] | bytes | BinaryIO | NDArray[Any]
Item = TypeVar("Item")


def samples_of(audio: Audio, rate: int | None) -> Samples:
    if isinstance(audio, np.ndarray | list):
        if rate is None:
            raise UsageError("samples need their rate, as in recognize(samples, rate=16000)")
        return from_samples(audio, rate)
    if rate is not None:
        raise UsageError("rate is for an array of samples. For raw 16-bit bytes, pass numpy.frombuffer(data, '<i2').")
    return read_audio(Path(audio) if isinstance(audio, os.PathLike) else audio)


def as_entry(entry: Entry | str) -> Entry:
    return entry if isinstance(entry, Entry) else Entry(entry)


def several(items: Iterable[Item]) -> Iterable[Item]:
    """A lone string or entry is one item, not a run of letters."""
    return [items] if isinstance(items, str | Entry) else items  # type: ignore[list-item]
