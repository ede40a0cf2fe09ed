"""The voices of flite, festival and espeak-ng. They only make audio, and are no part of the product."""

import shutil
import subprocess
import tempfile
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import soundfile
import soxr

from phonodex.errors import ModelError
from phonodex.phonetic_pass.audio import RATE, Samples

FLITE_VOICES = ("slt", "slt", "awb", "awb", "rms", "kal16")
ACCENTS = ("en-gb", "en-gb-x-rp", "en-gb-x-rp", "en-gb-x-gbclan", "en-gb-x-gbcwmd", "en-029", "en-us")
_FLITE_PHONES = {"AX": "AH", "AXR": "ER", "PAU": ""}
_THROATS = ("m1", "m2", "m3", "m4", "m7", "f1", "f2", "f3", "f4", "f5", "klatt", "klatt2", "klatt3")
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


def flite(text: str, voice: str, rng: np.random.Generator) -> tuple[Samples, str]:
    """Also the phones that it said, since flite has a dictionary of its own."""
    manner = [f"duration_stretch={rng.uniform(0.95, 1.5):.2f}", f"f0_shift={rng.uniform(0.8, 1.35):.2f}"]
    command = ["flite", "-voice", voice, "--setf", manner[0], "--setf", manner[1], "-ps", "-t", text, "-o"]
    samples, said = _recorded(command)
    return samples, " ".join(_FLITE_PHONES.get(phone, phone) for phone in said.upper().split()).strip()


def espeak(text: str, accent: str, rng: np.random.Generator) -> Samples:
    manner = ["-s", str(rng.integers(115, 175)), "-p", str(rng.integers(25, 75))]
    return _recorded(["espeak-ng", "-v", f"{accent}+{rng.choice(_THROATS)}", *manner, text, "-w"])[0]


def festival(text: str, voice: str) -> Samples:
    return _recorded(["text2wave", "-eval", f"(voice_{voice})", "-o"], text)[0]


def ipa(text: str, accent: str) -> str:
    """As espeak-ng would say it."""
    return " ".join(subprocess.check_output(["espeak-ng", "-q", "--ipa", "-v", accent, text], text=True).split())


def for_espeak(word: str, stressed: Sequence[str], accent: str) -> str:
    """A text that makes espeak-ng say CMUdict's phones."""
    phones, sounds = list(stressed), []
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
    return f"[[{'|'.join(sounds)}]]"


def trimmed(samples: Samples) -> Samples:
    audible = np.flatnonzero(np.abs(samples) > np.abs(samples).max() / 200)
    return samples[audible[0] : audible[-1] + 1]


def _recorded(command: list[str], given: str = "") -> tuple[Samples, str]:
    """Runs a command that lacks only its file, and returns that file's samples and what it printed."""
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, "clip.wav")
        printed = subprocess.run([*command, path], input=given, capture_output=True, text=True, check=True).stdout
        samples, rate = soundfile.read(path, dtype="float32")
    return soxr.resample(samples, rate, RATE), printed
