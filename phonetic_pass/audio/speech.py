"""This module finds the speech in one whole clip.

The voice detector says whether there is speech and roughly where. Its edges move with what came before, and it is
deaf to weak consonants, so the cut itself follows the energy in five bands, measured against the noise beside it.
"""

from typing import NamedTuple

import numpy as np

from phonodex.phonetic_pass.audio import vad
from phonodex.phonetic_pass.audio.energy import (
    HOP,
    band_powers,
    periodicity,
    quantile,
    remove_rumble,
    runs,
    smooth,
    with_zeros,
)
from phonodex.phonetic_pass.audio.samples import RATE, Samples

SPEECH_RMS = 0.06
MARGIN_BEFORE_S, MARGIN_AFTER_S = 0.15, 0.2

# `python benchmarks/phonetic_pass/audio_files.py speech` measures the effect of these. Lengths are in frames of 10 ms.
_VOICE, _SURE_VOICE = 0.25, 0.6  # the detector's probabilities
_VOICE_ERROR = 30  # how far the detector's edges can be from the true ones
_PITCHED = 0.6
_SHORTEST = 6  # anything briefer is a click
_LOUD = 10 ** (-22 / 10)  # of the speech's peak power: vowels and strong consonants
_WEAK = 10 ** (-42 / 10)  # the faintest sound that is followed
_AS_LOUD, _DEAF_AFTER = 10 ** (-15 / 10), 100
_REACH = 40  # how far weak sounds are followed from loud ones


class _Edge(NamedTuple):
    gap: int  # the longest silence inside a word: the closure of a stop
    shortest: int  # of a weak sound beyond a gap
    frames_per_db: float  # how slowly a word fades, and so how much of it each decibel of noise hides


_ONSET = _Edge(gap=12, shortest=_SHORTEST, frames_per_db=0.2)  # a brief sound before a word is a lip smack
_ENDING = _Edge(gap=18, shortest=1, frames_per_db=0.5)  # one after it may be a released t or k


class Speech(NamedTuple):
    samples: Samples
    start_s: float  # where samples[0] lies in the input


def prepare(samples: Samples) -> Speech | None:
    """Return a clip's speech, or None if it has none. The speech has short margins, no rumble and a standard level."""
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
    kept = with_zeros(clean, first, len(samples) - last)[start:end]
    return Speech(kept * np.float32(SPEECH_RMS / _level(powers[span[0] : span[1]].sum(axis=1))), start / RATE)


def _sounding(samples: Samples) -> tuple[int, int]:
    changes = samples[1:] != samples[:-1]
    if not changes.any():
        return 0, 0
    return int(changes.argmax()) + 1, len(changes) - int(changes[::-1].argmax())


def _peak(power: np.ndarray) -> float:
    """Return the power that a sound longer than a click reaches."""
    return float(np.sort(power)[-min(_SHORTEST, len(power))])


def _level(power: np.ndarray) -> float:
    """Return the RMS of the speech, leaving out its pauses."""
    return float(np.sqrt(power[power >= _peak(power) / 1000].mean()))


def _find_speech(clean: Samples, powers: np.ndarray) -> tuple[int, int] | None:
    power = powers.sum(axis=1)
    if _peak(power) < 1e-18:
        return None
    steady = smooth(powers, 5)
    noise = quantile(steady, 0.1)
    heard = _detected(_voice(clean, power), powers, noise) or _pitched(clean, powers, noise)
    if not heard:
        return None
    peak = _peak(np.concatenate([power[start:end] for start, end in heard]))
    start, end = min(start for start, _ in heard), max(end for _, end in heard)
    # The detector can go deaf in a long run of single words, so what is left gets a fresh one if it is as loud.
    while end - start > _DEAF_AFTER and len(power) - end > _REACH and _peak(power[end:]) > peak * _AS_LOUD:
        if not (more := _detected(_voice(clean[end * HOP :], power[end:]), powers[end:], noise)):
            break
        end += max(last for _, last in more)
    quietest = steady.min(axis=0)
    before = _follow(powers[:start][::-1], peak, quietest, _ONSET)
    return start - before, end + _follow(powers[end:], peak, quietest, _ENDING)


def _loud(powers: np.ndarray, noise: np.ndarray, peak: float) -> np.ndarray:
    return np.any(powers > np.maximum(4 * noise, peak * _LOUD), axis=1)


def _lasting(flags: np.ndarray) -> list[tuple[int, int]]:
    return [(start, end) for start, end in runs(flags) if end - start >= _SHORTEST]


def _detected(probability: np.ndarray, powers: np.ndarray, noise: np.ndarray) -> list[tuple[int, int]]:
    """Return the loud segments that the detector takes for speech."""
    voice, near_voice = np.zeros((2, len(powers)), bool)
    for start, end in _lasting(probability > _VOICE):
        voice[start:end] = near_voice[max(start - _VOICE_ERROR, 0) : end + _VOICE_ERROR] = True
    if not voice.any():
        return []
    loud = _loud(powers, noise, _peak(powers[voice].sum(axis=1))) & near_voice
    heard = [(start, end) for start, end in _lasting(loud) if voice[start:end].any()]
    # A word far quieter than the rest, or buried in noise, is kept on the detector's word alone.
    sure = [(start, end) for start, end in runs(probability > _SURE_VOICE) if end - start >= 2 * _SHORTEST]
    return heard + [(start, end) for start, end in sure if not _lasting(loud[start:end])]


def _pitched(clean: Samples, powers: np.ndarray, noise: np.ndarray) -> list[tuple[int, int]]:
    """Return the loud segments that have a pitch. The detector misses some very short or badly clipped words."""
    power = powers.sum(axis=1)
    heard = []
    for start, end in _lasting(_loud(powers, noise, _peak(power))):
        # Three places, because a knock can ring at one.
        places = start + np.argsort(power[start:end])[-_SHORTEST::2]
        if quantile([periodicity(clean[max(at - 2, 0) * HOP : (at + 3) * HOP]) for at in places], 0.5) > _PITCHED:
            heard.append((start, end))
    return heard


def _voice(clean: Samples, power: np.ndarray) -> np.ndarray:
    """Return the detector's probability of speech for each frame of `power`."""
    scaled = np.clip(clean * np.float32(0.15 / np.sqrt(_peak(power))), -1, 1)
    probabilities = vad.VoiceDetector().probabilities(scaled)
    return probabilities[np.arange(len(power)) * HOP // vad.FRAME]


def _follow(outward: np.ndarray, peak: float, quietest: np.ndarray, edge: _Edge) -> int:
    """Return how many of the frames that lead away from the loud speech still belong to it."""
    if not len(outward):
        return 0
    near, far = outward[:_REACH], outward[_REACH : 2 * _REACH]
    if len(far) < 10:
        # So near the clip's end there may be nothing but an f or an s, which must not be taken for the noise.
        threshold, hidden_db = 4 * quietest, 0.0
    else:
        # The quietest moment lies under the middle of the noise, so it needs the wider margin.
        noise = quantile(far, 0.5)
        threshold = np.maximum(3 * smooth(near, 5).min(axis=0), 2 * noise)
        hidden_db = 10 * np.log10(max(quantile(2 * noise, 0.5) / (peak * _WEAK), 1))
    reached = 0
    for start, end in runs((smooth(near, 3) > np.maximum(threshold, peak * _WEAK)).any(axis=1)):
        if start - reached > edge.gap:
            break
        if start == 0 or end - start >= edge.shortest:
            reached = end
    return min(reached + round(hidden_db * edge.frames_per_db), len(outward))
