"""Rare words and names in synthetic voices. Read speech has few of them, and hardly any word said alone."""

import re
import shutil
import subprocess
import tempfile
from collections.abc import Iterator, Sequence
from functools import cache
from pathlib import Path

import numpy as np
import soundfile
import soxr

from phonodex.errors import ModelError
from phonodex.lexicon.spoken.dictionary import all_pronunciations
from phonodex.training.acoustic.features import Utterance
from phonodex.training.augment import RATE, Samples

_FLITE_VOICES = ("slt", "slt", "awb", "awb", "rms", "kal16")
_FLITE_PHONES = {"AX": "AH", "AXR": "ER", "PAU": ""}
_ESPEAK_ACCENTS = ("en-gb", "en-gb-x-rp", "en-gb-x-rp", "en-gb-x-gbclan", "en-gb-x-gbcwmd", "en-029", "en-us")
_ESPEAK_THROATS = ("m1", "m2", "m3", "m4", "m7", "f1", "f2", "f3", "f4", "f5", "klatt", "klatt2", "klatt3")
_ESPEAK_PHONES = {
    **{"AA": "A:", "AE": "a", "AH": "V", "AH0": "@", "AO": "O:", "AW": "aU", "AY": "aI", "EH": "E", "ER": "3:"},
    **{"ER0": "3", "EY": "eI", "IH": "I", "IY": "i:", "IY0": "i", "OW": "oU", "OY": "OI", "UH": "U", "UW": "u:"},
    **{"CH": "tS", "DH": "D", "HH": "h", "JH": "dZ", "NG": "N", "SH": "S", "TH": "T", "Y": "j", "ZH": "Z"},
}
# A vowel and its r are one sound to espeak-ng, and each accent decides whether the r is heard.
_ESPEAK_BEFORE_R = {"AA": "A@", "AO": "O@", "EH": "e@", "IH": "i@", "IY": "i@", "UH": "U@"}


def check_synthesisers() -> None:
    for program in ("flite", "espeak-ng"):
        if not shutil.which(program):
            raise ModelError(f"synthetic speech needs the program {program}. Install it, or use --synthetic 0.")


@cache
def _dictionary() -> dict[str, list[str]]:
    first: dict[str, list[str]] = {}
    for word, phones in all_pronunciations():
        if re.fullmatch("[a-z]{2,}", word):
            first.setdefault(word, phones)
    return first


def synthesise(count: int, excluded: frozenset[str], rng: np.random.Generator) -> Iterator[Utterance]:
    """Clips of one or two of CMUdict's words, most of which are names."""
    vocabulary = [word for word in _dictionary() if word not in excluded]
    with tempfile.TemporaryDirectory() as scratch:
        for _ in range(count):
            words = [vocabulary[pick] for pick in rng.integers(len(vocabulary), size=1 + (rng.random() < 0.2))]
            speak = _flite if rng.random() < 0.65 else _espeak
            path = Path(scratch, "clip.wav")
            phones = speak(words, path, rng)
            yield Utterance(_trimmed(path), " ".join(words), phones)


def _flite(words: Sequence[str], path: Path, rng: np.random.Generator) -> str:
    manner = [f"duration_stretch={rng.uniform(0.95, 1.5):.2f}", f"f0_shift={rng.uniform(0.8, 1.35):.2f}"]
    command = ["flite", "-voice", str(rng.choice(_FLITE_VOICES)), "--setf", manner[0], "--setf", manner[1], "-ps"]
    said = subprocess.run([*command, "-t", " ".join(words), "-o", path], capture_output=True, text=True, check=True)
    # flite has its own dictionary, so the label is what it says that it said.
    return " ".join(_FLITE_PHONES.get(phone, phone) for phone in said.stdout.upper().split()).strip()


def _espeak(words: Sequence[str], path: Path, rng: np.random.Generator) -> str:
    accent = str(rng.choice(_ESPEAK_ACCENTS))
    manner = ["-s", str(rng.integers(115, 175)), "-p", str(rng.integers(25, 75))]
    spoken = " ".join(_for_espeak(word, accent) for word in words)
    voice = f"{accent}+{rng.choice(_ESPEAK_THROATS)}"
    subprocess.run(["espeak-ng", "-v", voice, *manner, "-w", path, f"[[{spoken}]]"], capture_output=True, check=True)
    return " ".join(phone.rstrip("012") for word in words for phone in _dictionary()[word])


def _for_espeak(word: str, accent: str) -> str:
    phones = list(_dictionary()[word])
    sounds = []
    while phones:
        phone = phones.pop(0)
        plain = phone.rstrip("012")
        sound = _ESPEAK_PHONES.get(phone) or _ESPEAK_PHONES.get(plain, plain.lower())
        if plain in _ESPEAK_BEFORE_R and phones[:1] == ["R"] and not (phones[1:] and phones[1][-1].isdigit()):
            sound = _ESPEAK_BEFORE_R[plain]
            phones.pop(0)
        elif plain == "AA" and "a" not in word and accent != "en-us":
            sound = "0"  # the rounded vowel of "lot"
        sounds.append({"1": "'", "2": ","}.get(phone[-1], "") + sound)
    return "|".join(sounds)


def _trimmed(path: Path) -> Samples:
    samples, rate = soundfile.read(path, dtype="float32")
    audible = np.flatnonzero(np.abs(samples) > np.abs(samples).max() / 200)
    return soxr.resample(samples[audible[0] : audible[-1] + 1], rate, RATE)
