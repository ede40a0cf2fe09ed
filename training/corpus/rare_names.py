"""A tune set of rare names said alone in many accents, and a flat catalogue that holds them among common words.

`python -m phonodex.training.corpus.rare_names VOICES` makes them. VOICES is that folder of the npm package kokoro-js.
The voices take their readings from espeak-ng and flite, so that they often differ from Phonodex's, as a caller's do.
"""

import csv
import gzip
import re
import sys
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import soundfile

from phonodex.builtin import ENTRIES
from phonodex.formats.manifests import read_manifest
from phonodex.phonetic_pass.audio import RATE, Samples, read_audio
from phonodex.training.augment import as_if_alone, augment
from phonodex.training.corpus.sets import RARE_NAMES, SHARED
from phonodex.training.voices import neural, programs
from phonodex.training.voices.dictionary_words import common_words, dictionary, is_held_out, words_of

CLIPS = 2000
_COUNTRIES = ("GB", "IE", "AU", "IN", "NZ", "ZA", "ES", "CN")
_KINDS = {"surnames": 0.5, "places": 0.3, "words": 0.2}
_VOICES = {"kokoro": 0.13, "piper": 0.45, "flite": 0.3, "espeak": 0.12}
_ACCENTS = ("en-gb", "en-gb", "en-gb-x-rp", "en-gb-x-gbclan", "en-gb-scotland", "en-us")


def texts(builtin: Path, common: frozenset[str]) -> dict[str, list[str]]:
    """The catalogue, by kind. What CMUdict has beside the `common` words is mostly surnames."""
    with gzip.open(builtin, "rt", encoding="utf-8") as lines:
        rows = list(csv.DictReader(lines, delimiter="\t", quoting=csv.QUOTE_NONE))
    cities = [row for row in rows if row["kind"] == "city" and re.fullmatch("[A-Za-z -]+", row["text"])]
    return {
        "surnames": [word.title() for word in dictionary() if word not in common and len(word) > 3],
        "places": [row["text"] for row in cities for _ in range(_draws(row["country"]))],
        "other places": [row["text"] for row in cities],
        "words": [row["text"] for row in rows if row["kind"] == "word" and row["text"] in common],
    }


def write(
    folder: Path, kinds: dict[str, list[str]], excluded: frozenset[str], kokoro_voices: Path, noises: Sequence[Samples]
) -> None:
    """The catalogue, the clips and their manifest. A stopped run resumes."""
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "catalogue.txt").write_text("\n".join(sorted({text for own in kinds.values() for text in own})) + "\n")
    allowed = {
        kind: [text for text in kinds[kind] if _may_be_said(text, kind == "places", excluded)] for kind in _KINDS
    }
    styles = sorted(kokoro_voices.glob("*.bin"))
    styles += 2 * [style for style in styles if style.name[0] in "bh"]  # British and Indian
    lines = ["file\ttext\tspeaker\tpart"]
    for number in range(CLIPS):
        rng = np.random.default_rng([6, number])
        pool = allowed[str(rng.choice(list(_KINDS), p=list(_KINDS.values())))]
        text, voice = pool[rng.integers(len(pool))], str(rng.choice(list(_VOICES), p=list(_VOICES.values())))
        path = folder / f"{number:05}.flac"
        if not path.exists():
            said = as_if_alone(programs.trimmed(_said(text, voice, styles, rng)), 0, rng)
            soundfile.write(path, np.clip(augment(said, noises, rng) if rng.random() < 0.4 else said, -1, 1), RATE)
        lines.append(f"{path.name}\t{text}\t{voice}\ttune")
    (folder / "manifest.tsv").write_text("\n".join(lines) + "\n")


def _draws(country: str) -> int:
    """Britain has few cities beside India or China, and most of the hard readings."""
    return 8 if country in _COUNTRIES[:3] else int(country in _COUNTRIES)


def _may_be_said(text: str, is_place: bool, excluded: frozenset[str]) -> bool:
    words = re.findall("[a-z]+", text.lower())
    untrained = is_held_out(text) or (is_place and text.lower() not in dictionary())
    return untrained and excluded.isdisjoint(words)


def _said(text: str, voice: str, styles: Sequence[Path], rng: np.random.Generator) -> Samples:
    accent = str(rng.choice(_ACCENTS))
    if voice == "kokoro":
        return neural.kokoro(programs.ipa(text, accent), styles[int(rng.integers(len(styles)))], rng)
    if voice == "piper":
        name = str(rng.choice(neural.PIPER_VOICES, p=(0.43, 0.43, 0.14)))
        return neural.piper(programs.ipa(text, accent), name, rng)
    if voice == "flite":
        return programs.flite(text, str(rng.choice(programs.FLITE_VOICES)), rng)[0]
    return programs.espeak(text, accent, rng)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    noise = [read_audio(one.path) for one in read_manifest(SHARED / "speech" / "train" / "noise" / "manifest.tsv")]
    tested = words_of(list((SHARED / "speech" / "test").glob("*/manifest.tsv")))
    write(RARE_NAMES, texts(ENTRIES, common_words()), tested, Path(sys.argv[1]), noise)
