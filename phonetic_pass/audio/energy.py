"""This module measures a signal's energy, and filters out the rumble that would disturb the measures."""

from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike

from phonodex.phonetic_pass.audio.samples import RATE, Samples

HOP = 160  # a frame every 10 ms
_WINDOW = np.hanning(2 * HOP).astype(np.float32)
_BAND_EDGES_HZ = np.array([100, 500, 1200, 2400, 4000])  # the last band runs to the top
_RUMBLE_WIDTH = 161  # three averages of this width pass half the amplitude at 37 Hz, and none at 100 Hz
_FRAMES_A_CALL = 1000


def remove_rumble(samples: Samples) -> Samples:
    """Take away DC and the lowest frequencies, with no delay. A sample depends only on the 15 ms either side of it."""
    slow = np.pad(samples.astype(np.float64), 3 * (_RUMBLE_WIDTH // 2), mode="reflect")
    for _ in range(3):
        sums = np.zeros(len(slow) + 1)
        np.cumsum(slow, out=sums[1:])
        slow = (sums[_RUMBLE_WIDTH:] - sums[:-_RUMBLE_WIDTH]) / _RUMBLE_WIDTH
    return (samples - slow).astype(np.float32)


def with_zeros(samples: Samples, before: int, after: int) -> Samples:
    """Pad the samples with zeros. np.pad has an overhead that counts for a clip of one word."""
    return np.concatenate([np.zeros(before, np.float32), samples, np.zeros(after, np.float32)])


def band_powers(samples: Samples) -> np.ndarray:
    """Return the powers as frames × bands.

    Frame i is centred on samples[i * HOP : (i + 1) * HOP], and its bands sum to its mean square.
    """
    padded = with_zeros(samples, HOP // 2, HOP // 2 + -len(samples) % HOP)
    frames = sliding_window_view(padded, len(_WINDOW))[::HOP]
    edges = _BAND_EDGES_HZ * len(_WINDOW) // RATE
    parts = []
    for at in range(0, len(frames), _FRAMES_A_CALL):
        spectrum = np.abs(np.fft.rfft(frames[at : at + _FRAMES_A_CALL] * _WINDOW)).astype(np.float64)
        parts.append(np.add.reduceat(spectrum**2, edges, axis=1))
    return np.concatenate(parts) * (2 / len(_WINDOW) / np.sum(_WINDOW**2))


def periodicity(samples: Samples) -> float:
    """Return the best autocorrelation at a period that a voice can have (70 to 500 Hz).

    It is near 1 for a vowel, and 0 for hiss.
    """
    spectrum = np.fft.rfft(samples.astype(np.float64), 2 * len(samples))
    correlation = np.fft.irfft(np.abs(spectrum) ** 2)
    return float(correlation[RATE // 500 : RATE // 70].max() / correlation[0]) if correlation[0] else 0.0


def quantile(values: ArrayLike, share: float) -> Any:
    """Return a quantile along the first axis.

    numpy's own imports its masked arrays, which every start would wait for.
    """
    ranked = np.sort(values, axis=0)
    place, part = divmod(share * (len(ranked) - 1), 1)
    return (1 - part) * ranked[int(place)] + part * ranked[min(int(place) + 1, len(ranked) - 1)]


def smooth(powers: np.ndarray, frames: int) -> np.ndarray:
    """Return a centred average of frames × bands over an odd number of frames."""
    padded = powers.take(np.arange(-(frames // 2), len(powers) + frames // 2), axis=0, mode="clip")
    return sum((padded[at : at + len(powers)] for at in range(1, frames)), padded[: len(powers)]) / frames


def runs(flags: np.ndarray) -> list[tuple[int, int]]:
    """Return the start and end of each run of true values."""
    padded = np.zeros(len(flags) + 2, bool)
    padded[1:-1] = flags
    changes = (padded[1:] != padded[:-1]).nonzero()[0].tolist()
    return list(zip(changes[::2], changes[1::2], strict=True))
