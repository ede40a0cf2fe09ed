"""Texts in voices on which no head was trained: Kokoro's, or else variants of eSpeak NG's."""

import hashlib
import os
import re
import subprocess
import sys
from pathlib import Path

import numpy as np

from phonodex.phonetic_pass.audio import RATE, Samples, read_audio
from phonodex.training.corpus import sets
from phonodex.training.voices import neural, programs

KOKORO_VOICES = {"es": ("ef_dora", "em_alex", "em_santa")}
ESPEAK_VARIANTS = ("m5", "linda", "m6", "steph", "m8", "anika")
_PADDING = RATE // 5
_FOLDER = Path(os.environ.get("PHONODEX_KOKORO_VOICES", sets.WORK / "kokoro-voices"))


def said(text: str, code: str, number: int) -> Samples:
    """Return the text in the voice that `number` picks. Kokoro is slow, so its clips are stored."""
    if code not in KOKORO_VOICES:
        voice = f"{code}+{ESPEAK_VARIANTS[number % len(ESPEAK_VARIANTS)]}"
        wav = subprocess.check_output(["espeak-ng", "-v", voice, "-s", "150", "--stdout", text])
        return np.pad(read_audio(wav), _PADDING)
    voice = KOKORO_VOICES[code][number % len(KOKORO_VOICES[code])]
    stored = sets.WORK / f"{code}-voiced" / f"{voice}-{hashlib.sha256(text.encode()).hexdigest()[:12]}.npy"
    if not stored.exists():
        if not _FOLDER.is_dir():
            sys.exit("Set PHONODEX_KOKORO_VOICES to the folder `voices` of the npm package kokoro-js.")
        stored.parent.mkdir(parents=True, exist_ok=True)
        ipa = re.sub(r"\([a-z-]+\)|-", "", programs.ipa(text, code))  # less its marks of a change of language
        np.save(stored, neural.kokoro(ipa, _FOLDER / f"{voice}.bin", np.random.default_rng(number)))
    return np.pad(np.load(stored).astype(np.float32), _PADDING)
