"""Texts in Kokoro's voices, on which no head was trained. It has no German voice, so German has a foreign accent."""

import hashlib
import os
import re
import sys
from pathlib import Path

import numpy as np

from phonodex.phonetic_pass.audio import Samples
from phonodex.training.corpus import sets
from phonodex.training.voices import neural, programs

VOICES = {
    "es": ("ef_dora", "em_alex", "em_santa"),
    "de": ("if_sara", "im_nicola", "bf_emma", "hm_omega"),
    "fr": ("ff_siwis", "ff_siwis", "im_nicola"),
}
_FOLDER = Path(os.environ.get("PHONODEX_KOKORO_VOICES", sets.WORK / "kokoro-voices"))


def said(text: str, code: str, number: int) -> Samples:
    """Return the text in the voice that `number` picks. It is made once and stored."""
    voice = VOICES[code][number % len(VOICES[code])]
    stored = sets.WORK / f"{code}-voiced" / f"{voice}-{hashlib.sha256(text.encode()).hexdigest()[:12]}.npy"
    if not stored.exists():
        if not _FOLDER.is_dir():
            sys.exit("Set PHONODEX_KOKORO_VOICES to the folder `voices` of the npm package kokoro-js.")
        stored.parent.mkdir(parents=True, exist_ok=True)
        ipa = re.sub(r"\([a-z-]+\)|-", "", programs.ipa(text, code))  # less its marks of a change of language
        np.save(stored, neural.kokoro(ipa, _FOLDER / f"{voice}.bin", np.random.default_rng(number)))
    return np.pad(np.load(stored).astype(np.float32), 3200)
