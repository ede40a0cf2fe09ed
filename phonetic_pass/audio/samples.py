"""This module turns samples of any type, rate and number of channels into the one form that Phonodex takes."""

import math
from collections.abc import Iterable, Iterator
from numbers import Real
from typing import NamedTuple

import numpy as np
import soxr
from numpy.typing import ArrayLike, NDArray

from phonodex.errors import AudioError
from phonodex.native.cancellation import check_cancelled

Samples = NDArray[np.float32]

RATE = 16000
MAX_SECONDS = 300
MIN_RATE, MAX_RATE = 1000, 768_000
MAX_CHANNELS = 32
MAX_VALUES = 120_000_000  # frames × channels once unpacked: five minutes of 192 kHz stereo fit
MAX_CHANNEL_SECONDS = 2400  # bounds what is held before mixing: five minutes of eight channels

_LOUDEST = 2.0**32  # some programs write floats on the scale of 32-bit integers; none writes more
_DEAD_CHANNEL = 1e-4  # of the loudest channel's power
_INVERTED = -0.3  # correlation with the loudest channel


class Block(NamedTuple):
    """A block is a part of a recording, as its decoder gives it."""

    values: Samples  # frames × channels
    rate: int


def from_samples(samples: ArrayLike, rate: int) -> Samples:
    """Convert integers or floats, mono or frames × channels, to float32 mono at RATE."""
    array = _as_frames(samples, rate)
    check_length(len(array), rate, array.shape[1], MAX_SECONDS)
    return gather([to_float(array)] if len(array) else [], int(rate), MAX_SECONDS)


def sample_blocks(samples: ArrayLike, rate: int) -> Iterator[Samples]:
    """Convert samples of any length as `from_samples` does, a second at a time."""
    array, step = _as_frames(samples, rate), int(rate)
    if array.dtype.kind != "f" and array.dtype.itemsize == 8:  # their scale is judged from them all
        array = to_float(array)
    return converted((Block(to_float(array[at : at + step]), step) for at in range(0, len(array), step)), math.inf)


def _as_frames(samples: ArrayLike, rate: int) -> np.ndarray:
    try:
        array = np.asarray(samples)
    except (TypeError, ValueError) as error:
        raise AudioError("the samples are not an array of numbers. Give frames, or frames × channels.") from error
    if array.dtype.kind not in "iuf" or array.ndim not in (1, 2):
        raise AudioError("the samples are not an array of numbers. Give frames, or frames × channels.")
    if array.ndim == 1 or array.size == 0:
        array = array.reshape(-1, 1)
    elif array.shape[0] <= MAX_CHANNELS < array.shape[1]:
        array = array.T  # torchaudio and librosa put the channels first
    check_layout(rate, array.shape[1])
    return array


def to_float(array: np.ndarray) -> Samples:
    """Put samples on the scale of -1 to 1."""
    if array.dtype.kind == "f":
        with np.errstate(over="ignore", invalid="ignore"):  # gather() names what does not fit
            return array.astype(np.float32, copy=False)
    bits = 8 * array.dtype.itemsize
    values = array.astype(np.float32)
    if bits == 64:
        # A list of Python integers says nothing of its width, so take the narrowest usual one that holds it.
        peak = np.abs(values).max(initial=0)
        return values / np.float32(next(2.0 ** (n - 1) for n in (16, 24, 32, 64, 65) if peak <= 2.0 ** (n - 1)))
    values /= 2.0 ** (bits - 1)
    return values - 1 if array.dtype.kind == "u" else values


def check_layout(rate: object, channels: int) -> None:
    if not isinstance(rate, Real) or not MIN_RATE <= float(rate) <= MAX_RATE:
        raise AudioError(f"a sample rate of {rate!r} cannot be used. Give {MIN_RATE} to {MAX_RATE} Hz.")
    if not isinstance(channels, int | np.integer) or not 1 <= channels <= MAX_CHANNELS:
        raise AudioError(f"audio with {channels!r} channels cannot be used. Give 1 to {MAX_CHANNELS}.")


def check_length(frames: int, rate: int, channels: int, max_seconds: float) -> None:
    if max_seconds == math.inf:  # read block by block, so nothing piles up
        return
    if frames > max_seconds * rate:
        raise AudioError(f"the audio is longer than the limit of {max_seconds:g} seconds. Cut it into shorter clips.")
    if frames * channels > MAX_CHANNEL_SECONDS * rate:
        raise AudioError(
            f"the limit for {channels} channels is {MAX_CHANNEL_SECONDS // channels} seconds. Convert it to mono."
        )
    check_unpacked(frames * channels, max_seconds)


def check_unpacked(values: int, max_seconds: float) -> None:
    if values > MAX_VALUES and max_seconds != math.inf:
        raise AudioError(f"the audio unpacks to more than {MAX_VALUES:,} samples. Convert it to 16 kHz mono.")


def check_values(block: Samples) -> None:
    if block.size and not (block.min() >= -_LOUDEST and block.max() <= _LOUDEST):  # NaN fails both comparisons
        raise AudioError("the audio holds samples that are NaN, infinite or far out of range. Export it again.")


def gather(blocks: Iterable[Samples], rate: int, max_seconds: float) -> Samples:
    """Resample and mix blocks of frames × channels. No block is asked for once a limit is passed."""
    parts: list[Samples] = []
    resampler = None
    frames = 0
    for block in blocks:
        check_cancelled()
        channels = block.shape[1]
        frames += len(block)
        check_layout(rate, channels)
        check_length(frames, rate, channels, max_seconds)
        check_values(block)
        if rate != RATE:
            resampler = resampler or soxr.ResampleStream(rate, RATE, channels)
            block = resampler.resample_chunk(np.ascontiguousarray(block))
        parts.append(block)
    if not parts:
        return np.zeros(0, np.float32)
    if resampler:
        parts.append(resampler.resample_chunk(parts[0][:0], last=True))
    whole = np.concatenate(parts)
    parts.clear()
    if whole.shape[1] == 1 or not len(whole):
        return whole[:, 0]
    return mix(whole, sum(scatter(whole[at : at + RATE]) for at in range(0, len(whole), RATE)))


class Converter:
    """A converter mixes and resamples blocks as they come. What is known so far of the channels decides their mix."""

    def __init__(self, rate: int, channels: int) -> None:
        self._resampler = soxr.ResampleStream(rate, RATE, 1) if rate != RATE else None
        self._covariance = np.zeros((channels, channels))

    def convert(self, block: Samples, *, last: bool) -> Samples:
        check_values(block)
        mono = block[:, 0]
        if block.shape[1] > 1 and len(block):
            self._covariance += scatter(block)
            mono = mix(block, self._covariance)
        return self._resampler.resample_chunk(np.ascontiguousarray(mono), last=last) if self._resampler else mono


def converted(blocks: Iterable[Block], max_seconds: float) -> Iterator[Samples]:
    """Resample and mix blocks as `gather` does, but hold only one at a time."""
    converter, frames = None, 0
    for values, rate in blocks:
        check_cancelled()
        frames += len(values)
        check_layout(rate, values.shape[1])
        check_length(frames, rate, values.shape[1], max_seconds)
        converter = converter or Converter(rate, values.shape[1])
        yield converter.convert(values, last=False)
    if converter:
        yield converter.convert(values[:0], last=True)


def scatter(block: Samples) -> np.ndarray:
    """Return the channels' scatter matrix, which is their covariance times the number of frames."""
    centred = block - block.mean(axis=0, dtype=np.float64)
    return centred.T @ centred


def mix(block: Samples, covariance: ArrayLike) -> Samples:
    """Average the live channels, first turning over those that would cancel the loudest."""
    covariance = np.asarray(covariance)
    power = np.diag(covariance)
    loudest = power.argmax()
    live = power >= _DEAD_CHANNEL * power[loudest]
    signs = np.where(covariance[loudest] < _INVERTED * np.sqrt(power * power[loudest]), -1, 1)
    # The first live channel sets the polarity, because which of two equals is the loudest can change in a stream.
    weights = signs * signs[live.argmax()] * live / live.sum()
    return block @ weights.astype(np.float32)
