"""Says the spoken requests in synthetic voices, and keeps the audio.

It needs flite, festival and espeak-ng. Kokoro's voices are the folder `voices` of the npm package kokoro-js, which
PHONODEX_KOKORO_VOICES names. By default that is `kokoro-voices` among the benchmarks' files.
"""

import hashlib
import io
import os
import random
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import soundfile
import soxr
from scipy import signal

from phonodex.errors import ModelError
from phonodex.phonetic_pass.audio import RATE, Samples
from phonodex.training.augment import SPEECH_LEVEL, at_level
from phonodex.training.corpus import sets
from phonodex.training.voices import neural, programs

if TYPE_CHECKING:
    from phonodex.training.corpus.requests.pairs import Request

TELEPHONE_SHARE = 0.4
_LINE_RATE = 8000
# For each synthesiser: its share of a part's clips, and its voices. Kokoro is the most natural and by far the slowest.
VOICES = {
    "fit": {
        "flite": (0.48, "slt awb kal16"),
        "espeak": (0.15, "en-us en-gb en-gb-x-rp en-gb-x-gbclan en-029"),
        "piper": (0.33, "en_US-ljspeech-medium"),
        "kokoro": (
            0.04,
            "af_alloy af_jessica af_nova af_sky am_adam am_echo am_liam bf_alice bm_daniel hf_beta hm_psi",
        ),
    },
    "tune": {
        "flite": (0.5, "slt awb kal16"),
        "espeak": (0.08, "en-us-nyc en-gb-scotland"),
        "piper": (0.36, "en_US-ljspeech-medium"),
        "kokoro": (0.06, "af_river af_aoede am_eric am_onyx bf_lily bm_lewis"),
    },
    "test": {
        "flite": (0.25, "rms"),
        "festival": (0.1, "ked_diphone"),
        "piper": (0.47, "en_US-john-medium"),
        "kokoro": (
            0.18,
            "af_bella af_heart af_kore af_sarah am_fenrir am_michael am_puck "
            "bf_emma bf_isabella bm_fable bm_george hf_alpha hm_omega",
        ),
    },
}


def choose_voice(part: str, rng: random.Random) -> str:
    """Return a synthesiser and one of its voices, as in "flite:slt"."""
    (engine,) = rng.choices(list(VOICES[part]), [share for share, _ in VOICES[part].values()])
    return f"{engine}:{rng.choice(VOICES[part][engine][1].split())}"


def audio(request: "Request") -> Samples:
    """Return a spoken request's samples at 16 kHz, making them first if they are missing."""
    voice = request.voice.replace("piper:", "piper in its own accent:")
    key = hashlib.sha256(f"{voice} {request.by_telephone} {request.text}".encode()).hexdigest()[:16]
    path = sets.WORK / "requests" / "audio" / f"{key}.flac"
    if not path.exists():
        rng = np.random.default_rng(int(key, 16))
        samples = _recorded(_said(request.text, request.voice, rng), rng)
        path.parent.mkdir(parents=True, exist_ok=True)
        partial = path.with_suffix(f".{os.getpid()}")
        soundfile.write(partial, _by_telephone(samples, rng) if request.by_telephone else samples, RATE, format="FLAC")
        partial.replace(path)
    return soundfile.read(path, dtype="float32")[0]


def _said(text: str, voice: str, rng: np.random.Generator) -> Samples:
    engine, _, name = voice.partition(":")
    if engine == "flite":
        return programs.flite(text, name, rng)[0]
    if engine == "festival":
        return programs.festival(text, name)
    if engine == "espeak":
        return programs.espeak(text, name, rng)
    accent = neural.piper_accent(name) if engine == "piper" else "en-gb" if name[0] in "bh" else "en-us"
    ipa = ", ".join(programs.ipa(clause, accent) for clause in text.split(","))
    return neural.piper(ipa, name, rng) if engine == "piper" else neural.kokoro(ipa, _kokoro_voice(name), rng)


def _kokoro_voice(name: str) -> Path:
    path = Path(os.environ.get("PHONODEX_KOKORO_VOICES", sets.WORK / "kokoro-voices"), f"{name}.bin")
    if not path.exists():
        raise ModelError(f"{path} is missing. Set PHONODEX_KOKORO_VOICES to `voices` in the npm package kokoro-js.")
    return path


def _recorded(speech: Samples, rng: np.random.Generator) -> Samples:
    """Return the speech from a slightly larger or smaller throat, with silence around it and faint noise."""
    speech = soxr.resample(programs.trimmed(speech), RATE * round(rng.uniform(0.93, 1.07), 2), RATE)
    padded = np.pad(at_level(speech, SPEECH_LEVEL), (rng.uniform(0.1, 0.4, 2) * RATE).astype(int))
    noise = rng.standard_normal(len(padded), np.float32) * SPEECH_LEVEL * 10 ** (-rng.uniform(30, 55) / 20)
    return np.clip(padded + noise, -1, 1)


def _by_telephone(samples: Samples, rng: np.random.Generator) -> Samples:
    """Return the samples as a landline's G.711 carries them, or one time in four a mobile's GSM."""
    band = signal.butter(3, [300, 3400], "bandpass", fs=_LINE_RATE, output="sos")
    narrow, file = signal.sosfilt(band, soxr.resample(samples, RATE, _LINE_RATE)), io.BytesIO()
    soundfile.write(file, narrow.clip(-1, 1), _LINE_RATE, "GSM610" if rng.random() < 0.25 else "ULAW", format="WAV")
    file.seek(0)
    return soxr.resample(soundfile.read(file, frames=len(narrow), dtype="float32")[0], _LINE_RATE, RATE).clip(-1, 1)
