"""Makes clean speech sound as it does from other throats, rooms, microphones and telephone lines."""

import io
from collections.abc import Sequence

import numpy as np
import soundfile
import soxr
from numpy.typing import NDArray
from scipy import fft, signal

Samples = NDArray[np.float32]
RATE = 16000
SPEECH_LEVEL = 0.06  # the RMS that `audio.prepare` gives to speech


def augment(speech: Samples, noises: Sequence[Samples], rng: np.random.Generator) -> Samples:
    if rng.random() < 0.75:
        speech = soxr.resample(speech, RATE * round(rng.uniform(0.82, 1.16), 2), RATE, quality="LQ")
    if rng.random() < 0.25:
        speech = _in_room(speech, rng)
    snr_db = rng.uniform(5, 30) if rng.random() < 0.4 else rng.uniform(35, 70)
    mixed = at_level(speech, 1) + _noise(len(speech), noises, rng) * 10 ** (-snr_db / 20)
    if rng.random() < 0.1:
        mixed = _with_click(mixed, rng)
    if rng.random() < 0.65:
        mixed = _through_microphone(mixed, rng)
    if rng.random() < 0.3:
        mixed = _through_gain_control(mixed, rng)
    if rng.random() < 0.1:
        limit = np.abs(mixed).max() * rng.uniform(0.25, 0.8)
        mixed = np.clip(mixed, -limit, limit)
    if rng.random() < 0.4:
        mixed = _through_telephone(mixed, rng)
    return at_level(mixed, SPEECH_LEVEL * 10 ** (rng.uniform(-4, 4) / 20))


def as_if_alone(speech: Samples, slowed_share: float, rng: np.random.Generator) -> Samples:
    """A word said alone has silence around it, and slows down and fades towards its end."""
    if len(speech) < 1.1 * RATE and rng.random() < slowed_share:
        speech = slowed(speech, rng.uniform(1.1, 1.65), rng.uniform(0, 0.3))
    if rng.random() < 0.4:
        speech = speech * 10 ** (-rng.uniform(0, 0.9) * np.linspace(0, 1, len(speech), dtype=np.float32) ** 2)
    return np.pad(speech, (rng.uniform(-0.04, [0.12, 0.16]).clip(0) * RATE).astype(int))


def slowed(speech: Samples, factor: float, drawl: float = 0) -> Samples:
    """Longer at the same pitch, by overlapping and adding the windows that fit best (WSOLA).

    The pace is `drawl` above its mean at the start, and as much below it at the end.
    """
    hop, reach = 240, 120
    window = signal.windows.hann(2 * hop, sym=False).astype(np.float32)
    source = np.pad(speech, (reach, 4 * hop + 2 * reach))
    result = np.zeros(int(len(speech) * factor) + 2 * hop, np.float32)
    taken = reach - hop
    for place in range(0, len(result) - 2 * hop, hop):
        near = int(place / factor * (1 + drawl * (1 - place / (len(speech) * factor))))
        natural = source[taken + hop : taken + 3 * hop]
        taken = near + int(np.argmax(np.correlate(source[near : near + 2 * (hop + reach)], natural)))
        result[place : place + 2 * hop] += source[taken : taken + 2 * hop] * window
    return result


def at_level(samples: Samples, level: float) -> Samples:
    """Scaled by the RMS of its louder parts, so that pauses do not count."""
    power = np.square(samples[: len(samples) // 320 * 320]).reshape(-1, 320).mean(axis=1)
    loud = power[power >= power.max() / 300]
    return (samples * (level / np.sqrt(loud.mean() + 1e-12))).astype(np.float32)


def _noise(length: int, noises: Sequence[Samples], rng: np.random.Generator) -> Samples:
    if noises and rng.random() < 0.5:
        picks = rng.integers(len(noises), size=length // RATE + 2)
        return at_level(np.resize(np.concatenate([noises[pick] for pick in picks]), length), 1)
    white = rng.standard_normal(length, dtype=np.float32)
    return at_level(_through_microphone(signal.lfilter([1], [1, -rng.uniform(0, 0.99)], white), rng), 1)


def _with_click(samples: Samples, rng: np.random.Generator) -> Samples:
    """A key or a knock, as when someone starts or stops a recording."""
    length = min(int(rng.uniform(0.005, 0.06) * RATE), len(samples) // 4)
    click = signal.lfilter([1], [1, -rng.uniform(0, 0.98)], rng.standard_normal(length))
    click *= np.logspace(0, -2, length) * 10 ** rng.uniform(-1, 0.3) / click.std()
    start = int(rng.beta(0.3, 0.3) * (len(samples) - length))
    return samples + np.pad(click.astype(np.float32), (start, len(samples) - length - start))


def _through_gain_control(samples: Samples, rng: np.random.Generator) -> Samples:
    """A studio's compressor raises the weak sounds, and a laptop's noise gate lowers them."""
    keep = 1 - 1 / (rng.uniform(0.008, 0.05) * RATE)
    power = signal.lfilter([1 - keep], [1, -keep], np.square(samples, dtype=np.float64))
    return (samples * (power / power.max() + 0.003) ** rng.uniform(-0.3, 0.25)).astype(np.float32)


def _in_room(speech: Samples, rng: np.random.Generator) -> Samples:
    length = int(rng.uniform(0.1, 0.6) * RATE)
    response = rng.standard_normal(length) * 10 ** (-3 * np.arange(length) / length)
    response *= 10 ** (rng.uniform(-15, 2) / 20) / np.linalg.norm(response)
    response[0] = 1
    return signal.fftconvolve(speech, response.astype(np.float32))[: len(speech)]


def _through_microphone(samples: Samples, rng: np.random.Generator) -> Samples:
    size = fft.next_fast_len(len(samples), real=True)
    corners_hz = [0, 100, 250, 500, 1000, 2000, 3500, 5500, 8000]
    gains_db = np.interp(fft.rfftfreq(size, 1 / RATE), corners_hz, rng.normal(0, 5, len(corners_hz)) + _roll_off(rng))
    return fft.irfft(fft.rfft(samples, size) * 10 ** (gains_db / 20), size)[: len(samples)].astype(np.float32)


def _roll_off(rng: np.random.Generator) -> NDArray[np.float64]:
    """A small microphone loses the bass, and a muffled one the treble."""
    bass, treble = rng.uniform(0, 1, 2) * (rng.random(2) < 0.3)
    return -np.array([30 * bass, 24 * bass, 10 * bass, 3 * bass, 0, 4 * treble, 12 * treble, 24 * treble, 35 * treble])


def _through_telephone(samples: Samples, rng: np.random.Generator) -> Samples:
    narrow = soxr.resample(samples, RATE, 8000)
    if rng.random() < 0.4:
        band = signal.butter(3, [rng.uniform(100, 350), rng.uniform(3200, 3800)], "bandpass", fs=8000, output="sos")
        narrow = signal.sosfilt(band, narrow)
    file = io.BytesIO()
    codec = str(rng.choice(["PCM_16", "ULAW", "GSM610", "GSM610"]))
    soundfile.write(file, narrow * (0.7 / (np.abs(narrow).max() + 1e-9)), 8000, codec, format="WAV")
    file.seek(0)
    return soxr.resample(soundfile.read(file, frames=len(narrow), dtype="float32")[0], 8000, RATE)
