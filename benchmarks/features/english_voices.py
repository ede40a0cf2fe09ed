"""espeak-ng's voices of England, saying the words of the set `words` that have an r for them to drop."""

import functools
import pickle
import re
import subprocess
import tempfile
from pathlib import Path

from phonodex import Entry
from phonodex.formats.manifests import read_manifest
from phonodex.lexicon.phones import format_phones
from phonodex.lexicon.pronounce import pronounce
from phonodex.phonetic_pass.audio import prepare, read_audio
from phonodex.training.corpus import sets
from phonodex.training.corpus.heard import MODELS, HeardClip, stored_as

WORDS = 200
_VOICES = ("en-gb+m3", "en-gb-x-rp+f2", "en-gb-x-gbclan+m1", "en-gb-x-gbcwmd+f4", "en-gb-x-rp")


def _has_r_to_drop(text: str) -> bool:
    phones = format_phones(pronounce([Entry(text)])[0][0].phones)
    return bool(re.search(r"R(?! [AEIOU])", phones))


@functools.cache
def english_clips(part: str) -> list[HeardClip]:
    stored = stored_as(f"heard-english-{part}")
    if not stored.exists():
        recordings = read_manifest(sets.SHARED / "speech" / "test" / "words" / "manifest.tsv", part)
        texts, found = [one.text for one in recordings if _has_r_to_drop(one.text)], []
        with tempfile.TemporaryDirectory() as scratch:
            path = Path(scratch, "clip.wav")
            for number in range(min(WORDS, len(texts))):
                text = texts[number * len(texts) // min(WORDS, len(texts))]
                voice = _VOICES[number % len(_VOICES)]
                subprocess.run(["espeak-ng", "-v", voice, "-s", "145", "-w", path, text], check=True)
                speech = prepare(read_audio(path))
                found.append((text, text, speech and MODELS.phones.hear(speech.samples)))
        stored.write_bytes(pickle.dumps(found))
    return [HeardClip(*one) for one in pickle.loads(stored.read_bytes())]
