"""The speech of the spelling benchmark, with the models' output for it stored.

The real letters come with no spoken name, so the names are synthesised. So are the other ways to say a letter.
"""

import functools
import pickle
import random
import subprocess
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
import soxr

from phonodex.features.spelling.alphabet import LETTERS, letters_of
from phonodex.features.spelling.listening import second_opinion
from phonodex.features.spelling.opinion import BestHypothesis
from phonodex.lexicon.spoken.dictionary import all_pronunciations
from phonodex.phonetic_pass.audio import RATE, Samples, prepare, read_audio
from phonodex.phonetic_pass.scores import Heard
from phonodex.training.corpus.heard import MODELS, stored_as
from phonodex.training.corpus.sets import clips

NOISE_DB = 10  # under the speech, on the noisy line
STYLED, OTHER_WORDS = 20, 40  # clips in each set
_VOICES = ("rms", "slt", "awb", "en-us")  # flite's, and espeak-ng's
_NATO = (
    "alpha bravo charlie delta echo foxtrot golf hotel india juliet kilo lima mike november oscar papa quebec romeo "
    "sierra tango uniform victor whiskey x-ray yankee zulu"
)


class Case(NamedTuple):
    letters: str
    heard: Heard
    opinion: BestHypothesis


def synthesise(text: str, voice: str) -> Samples:
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, "clip.wav")
        if voice.startswith("en"):
            subprocess.run(["espeak-ng", "-v", voice, "-s", "140", "-w", path, text], check=True)
        else:
            subprocess.run(["flite", "-voice", voice, "-t", text, "-o", path], check=True)
        return read_audio(path)


def noisy_line(samples: Samples) -> Samples:
    noise = np.random.default_rng(len(samples)).standard_normal(len(samples), np.float32)
    speech, noise = (soxr.resample(soxr.resample(one, RATE, 8000), 8000, RATE) for one in (samples, noise))
    return speech + noise * np.float32(speech.std() / noise.std() * 10 ** (-NOISE_DB / 20))


def _speech(samples: Samples) -> Samples:
    speech = prepare(samples)
    assert speech, "a clip of the set has no speech"
    return speech.samples


def _real(part: str) -> Iterator[tuple[str, Samples]]:
    return ((letters_of(clip.text), _speech(clip.samples)) for clip in clips("spelled", part))


def _names(part: str) -> Iterator[tuple[str, Samples]]:
    for number, (letters, _) in enumerate(_real(part)):
        yield letters, _speech(synthesise(letters, _VOICES[number % len(_VOICES)]))


def _joined(part: str) -> Iterator[tuple[str, Samples]]:
    for (letters, spelt), (_, name) in zip(_real(part), _names(part), strict=True):
        yield letters, np.concatenate([name, spelt])


def _other_words(part: str) -> Iterator[tuple[str, Samples]]:
    for kind in ("words", "phrases"):
        yield from (("", clip.samples) for clip in clips(kind, part)[: OTHER_WORDS // 2])


@functools.cache
def _words() -> list[str]:
    return sorted({word for word, _ in all_pronunciations() if word.isalpha() and 4 <= len(word) <= 7})


def _styled(style: str, part: str) -> Iterator[tuple[str, Samples]]:
    rng = random.Random(style + part)
    doubled = [word for word in _words() if any(2 * letter in word for letter in LETTERS if letter != "u")]
    for number in range(STYLED):
        letters = rng.choice(doubled if style == "double" else _words())
        if style == "random":
            letters = "".join(rng.choices(LETTERS, k=6))
        # A lone A is the article to flite.
        said = [letter.upper().replace("A", "eigh") for letter in letters]
        if style == "nato":
            said = [_NATO.split()[LETTERS.index(letter)] for letter in letters]
        elif style == "double":
            at = next(at for at in range(len(letters) - 1) if letters[at] == letters[at + 1])
            said[at : at + 2] = [f"double {said[at]}"]
        elif style == "examples":
            for at in rng.sample(range(len(letters)), 2):
                said[at] += " as in " + rng.choice([word for word in _words() if word[0] == letters[at]])
        yield letters, synthesise(", ".join(said), _VOICES[number % 3])


_SOURCES: dict[str, Callable[[str], Iterator[tuple[str, Samples]]]] = {
    **{"letters": _real, "names": _names, "joined": _joined, "other": _other_words},
    **{style: functools.partial(_styled, style) for style in ("random", "nato", "double", "examples")},
}


@functools.cache
def cases(source: str, part: str, noisy: bool = False) -> list[Case]:
    stored = stored_as(f"spelling-{source}-{part}{'-noisy' * noisy}")
    if not stored.exists():
        found = []
        for letters, samples in _SOURCES[source](part):
            samples = noisy_line(samples) if noisy else samples
            heard = MODELS.phones.hear(speech.samples if (speech := prepare(samples)) else samples)
            opinion = BestHypothesis() if source == "names" else second_opinion(MODELS, heard)
            found.append((letters, heard._replace(state=heard.state[:, :0]), opinion))
        stored.write_bytes(pickle.dumps(found))
    return [Case(*one) for one in pickle.loads(stored.read_bytes())]
