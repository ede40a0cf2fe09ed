"""Finding the speech in one whole clip.

The voice detector says whether there is speech and roughly where. Its edges move with what came before, and it is
deaf to weak consonants, so the cut itself follows the energy in five bands, measured against the noise beside it.
"""

from typing import NamedTuple

import numpy as np

from phonodex.phonetic_pass.audio import vad
from phonodex.phonetic_pass.audio.energy import HOP, band_powers, remove_rumble, runs, smooth
from phonodex.phonetic_pass.audio.samples import RATE, Samples

SPEECH_RMS = 0.06
MARGIN_BEFORE_S, MARGIN_AFTER_S = 0.15, 0.2

# `python benchmarks/audio_files.py speech` measures the effect of these. Lengths are in frames of 10 ms.
_VOICE = 0.3  # the detector's probability
_SHORTEST = 6  # anything briefer is a click
_LOUD = 10 ** (-22 / 10)  # of the speech's peak power: vowels and strong consonants
_WEAK = 10 ** (-42 / 10)  # the faintest sound that is followed
_OVER_NOISE = 10 ** (6 / 10)
_GAP = 15  # the closure before a released stop
_REACH = 40  # how far weak sounds are followed from loud ones
_NEARBY = 70


class Speech(NamedTuple):
    samples: Samples
    start_s: float  # where samples[0] lies in the input


def prepare(samples: Samples) -> Speech | None:
    """The speech of a clip with short margins, free of rumble and at a standard level. None if there is none."""
    # Digital silence at the ends is set aside, so that any amount of it leaves the frames where they were.
    first, last = _sounding(samples)
    if last - first < _SHORTEST * HOP:
        return None
    clean = remove_rumble(samples[first:last])
    powers = band_powers(clean)
    span = _find_speech(clean, powers)
    if span is None:
        return None
    start = max(first + span[0] * HOP - round(MARGIN_BEFORE_S * RATE), 0)
    end = min(first + span[1] * HOP + round(MARGIN_AFTER_S * RATE), len(samples))
    kept = np.pad(clean, (first, len(samples) - last))[start:end]
    return Speech(kept * np.float32(SPEECH_RMS / _level(powers[span[0] : span[1]].sum(axis=1))), start / RATE)


def _sounding(samples: Samples) -> tuple[int, int]:
    changes = samples[1:] != samples[:-1]
    if not changes.any():
        return 0, 0
    return int(changes.argmax()) + 1, len(changes) - int(changes[::-1].argmax())


def _peak(power: np.ndarray) -> float:
    """The power that a sound longer than a click reaches."""
    return float(np.sort(power)[-min(_SHORTEST, len(power))])


def _level(power: np.ndarray) -> float:
    """The RMS of the speech, leaving out its pauses."""
    return float(np.sqrt(power[power >= _peak(power) / 1000].mean()))


def _find_speech(clean: Samples, powers: np.ndarray) -> tuple[int, int] | None:
    power = powers.sum(axis=1)
    if _peak(power) < 1e-18:
        return None
    voice = _voice(clean, power) > _VOICE
    if not voice.any():
        return None
    peak = _peak(power[voice])
    noise = np.percentile(smooth(powers, 5), 10, axis=0)
    loud = (powers > np.maximum(noise * _OVER_NOISE, peak * _LOUD)).any(axis=1)
    heard = [(start, end) for start, end in runs(loud) if voice[start:end].any()] or runs(voice)
    start, end = heard[0][0], heard[-1][1]
    return start - _follow(powers[:start][::-1], peak), end + _follow(powers[end:], peak)


def _voice(clean: Samples, power: np.ndarray) -> np.ndarray:
    """The detector's probability for each frame of `power`."""
    scaled = np.clip(clean * np.float32(0.15 / np.sqrt(_peak(power))), -1, 1)
    probabilities = vad.VoiceDetector().probabilities(scaled)
    return probabilities[np.arange(len(power)) * HOP // vad.FRAME]


def _follow(outward: np.ndarray, peak: float) -> int:
    """How many of the frames that lead away from the loud speech still belong to it."""
    if not len(outward):
        return 0
    noise = smooth(outward[:_REACH], 5).min(axis=0)
    if len(outward) > _REACH + 10:
        noise = np.maximum(noise, np.median(outward[_REACH : 2 * _REACH], axis=0))
    active = (smooth(outward[:_REACH], 3) > np.maximum(noise * _OVER_NOISE, peak * _WEAK)).any(axis=1)
    reached = 0
    for start, end in runs(active):
        if start - reached > _GAP:
            break
        reached = end
    return reached
