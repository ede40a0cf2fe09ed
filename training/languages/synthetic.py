"""A language's words in the voices of SVOX Pico and espeak-ng, which bring the vocabulary that its recordings lack."""

import re
import subprocess
from collections.abc import Iterator, Sequence
from functools import cache
from importlib import import_module
from typing import NamedTuple

import numpy as np
import soxr

from phonodex.languages.orthography import orthography_of
from phonodex.languages.phonology import Phonology
from phonodex.languages.registry import language_of
from phonodex.lexicon.phones import format_phones
from phonodex.lexicon.word_sounds import word_sounds
from phonodex.phonetic_pass.audio import RATE, Samples
from phonodex.training.acoustic.features import Utterance
from phonodex.training.voices import programs

_PICO_SHARE = 0.6  # its one voice is modelled on a real speaker, and espeak-ng's many are not
_FREQUENCY_POWER = 0.3  # flat, so that the decoder is not taught a liking for common words
_FUNCTION_WORDS = 16  # the commonest words, which are articles and prepositions in any of these languages
_KINDS = {"word": 0.55, "article": 0.12, "request": 0.12, "phrase": 0.1, "run": 0.06, "number": 0.03, "letters": 0.02}
_LETTERS = "ABCDEFGHIJKLMNOPQRSTUXZ"  # the others have several names in some language
_VOWELS = "aeiouyh"  # a word that starts so may change the one before it, which the labels would not show


class Vocabulary(NamedTuple):
    words: Sequence[str]  # as they are written, commonest first
    frequencies: Sequence[float]


def synthesise(count: int, vocabulary: Vocabulary, phonology: Phonology, seed: int) -> Iterator[Utterance]:
    """Yield words alone, in requests and after function words, and numbers, letters and runs of words."""
    rng = np.random.default_rng([7, seed])
    articles = language_of(phonology.code).carriers.bound_articles
    flat = np.array(vocabulary.frequencies) ** _FREQUENCY_POWER
    for number in rng.choice(len(flat), count, replace=False, p=flat / flat.sum()):
        said, written = _script(vocabulary.words[number], vocabulary, phonology, rng)
        words = orthography_of(phonology.code).readings(said.lower())[0].words.split()
        words = [f"{word[0]}." for word in words] if said.isupper() else words
        ways = [word_sounds(word, phonology.code) for word in words]
        if words[1:] and words[0] in articles and phonology.plain(words[1])[0] in _VOWELS:
            ways[0] = (max(ways[0], key=lambda way: len(way.phones)),)  # with its consonant of liaison
        phones = b"".join(own[0].phones for own in ways)
        if (samples := _said(said, phonology.code, rng)).any():  # a synthesiser may say nothing for an odd word
            yield Utterance(programs.trimmed(samples), written, format_phones(phones))


def _script(word: str, vocabulary: Vocabulary, phonology: Phonology, rng: np.random.Generator) -> tuple[str, str]:
    """Return what is said, and its transcript. There is none of what means nothing, or may be written in many ways."""

    def stands_apart(word: str) -> bool:
        return phonology.plain(word.lower())[0] not in _VOWELS

    kind = rng.choice(list(_KINDS), p=list(_KINDS.values()))
    if kind == "number":
        orthography = orthography_of(phonology.code)
        return orthography.spelt_out(int(10 ** rng.uniform(0, 3.4)), orthography.cardinals[0]), ""
    if kind == "letters":
        return ", ".join(rng.choice(list(_LETTERS), rng.integers(2, 6))), ""
    if kind == "run":
        natural = np.array(vocabulary.frequencies) ** 0.8
        others = (vocabulary.words[number] for number in rng.choice(len(natural), 5, p=natural / natural.sum()))
        return " ".join([word, *filter(stands_apart, others)]), ""
    if kind == "request" and stands_apart(word):
        requests = import_module(f"phonodex.languages.{phonology.code}.carriers").REQUESTS
        word = rng.choice(re.split(r"\s*[|\n]\s*", requests.strip())).format(word)
    elif kind == "article" and (articles := sorted(language_of(phonology.code).carriers.bound_articles)):
        elided = [one for one in articles if one.endswith("'")]
        # Before a vowel, an article that has an elided form is not said in full.
        full = [one for one in articles if one not in elided and (stands_apart(word) or f"{one[0]}'" not in elided)]
        word = f"{rng.choice(full if stands_apart(word) else full + 2 * elided)} {word}".replace("' ", "'")
    elif kind == "phrase" and stands_apart(word):
        word = f"{vocabulary.words[int(rng.integers(_FUNCTION_WORDS))]} {word}"
    return word, word


def _said(text: str, code: str, rng: np.random.Generator) -> Samples:
    from py_nanotts import NanoTTS, Voice

    voice = next((one for one in Voice if one.value.startswith(code)), None)
    if voice is None or rng.random() > _PICO_SHARE:
        return programs.espeak(text, str(rng.choice(_espeak_accents(code))), rng)
    # Half of the time the woman's voice is lowered and played more slowly, which makes it a man's.
    playback, pitch = (
        (rng.uniform(0.8, 0.9), rng.uniform(0.6, 0.9)) if rng.random() < 0.5 else (1, rng.uniform(0.8, 1.3))
    )
    pcm = NanoTTS().speak(text + rng.choice([".", ".", "?", "!"]), voice, rng.uniform(0.75, 1.1) / playback, pitch, 0.5)
    return soxr.resample(np.frombuffer(pcm, np.int16).astype(np.float32) / 32768, RATE * playback, RATE)


@cache
def _espeak_accents(code: str) -> list[str]:
    rows = [line.split() for line in subprocess.check_output(["espeak-ng", f"--voices={code}"], text=True).splitlines()]
    return [row[4] for row in rows[1:] if not row[4].startswith(("mb/", "!v/"))]
