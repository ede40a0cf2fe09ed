"""The clips and grammars on which sentences are measured. Making the clips needs flite."""

import functools
import pickle
import random
import subprocess
import tempfile
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

import numpy as np

from phonodex import Entry
from phonodex.features.grammars.grammar import Grammar
from phonodex.index.store.catalogue import Catalogue
from phonodex.lexicon.spoken.dictionary import all_pronunciations
from phonodex.phonetic_pass.audio import RATE, Samples, prepare, read_audio
from phonodex.training.corpus import sets
from phonodex.training.corpus.heard import MODELS, HeardClip, stored_as
from phonodex.training.corpus.sets import Clip

COFFEE = sets.ROOT / "examples" / "coffee.yaml"
NOISE_DB = 12
NAMES = 200  # of each kind
ADDRESSES = 60
VOICES = ("slt", "awb", "rms", "kal16")
CARRIERS = (("call", "on her mobile"), ("call", ""), ("please call", "at work"), ("take me to", ""), ("look up", "now"))
CALLS = """
intents:
  call: {data: [{sentences: ["call {entry} [on (her|his) mobile|at (home|work)]"]}]}
  navigate: {data: [{sentences: ["(take me|navigate) to {entry}"]}]}
  search: {data: [{sentences: ["(look up|search for) {entry} [now]"]}]}
lists:
  entry: {catalogue: true}
"""
_ADDRESS = """
intents:
  navigate: {data: [{sentences: ["take me to {street} [in] {city}"]}]}
lists:
  city: {catalogue: true, where: {type: city}}
  street: {catalogue: true, where: {type: street%s}}
"""


def address_grammar(*, constrained: bool) -> Grammar:
    return Grammar(_ADDRESS % (', city: "{city}"' if constrained else ""))


@functools.cache
def say(text: str, voice: str) -> Samples:
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["flite", "-voice", voice, "-t", text, "-o", path := Path(folder, "clip.wav")], check=True)
        return read_audio(path)


def _speech_power(samples: Samples) -> float:
    """Of the 20 ms frames within 25 dB of the loudest, so that pauses do not count."""
    power = np.square(samples[: len(samples) // 320 * 320]).reshape(-1, 320).mean(axis=1)
    return float(power[power >= power.max() / 300].mean())


def with_noise(clips: Iterable[Clip], part: str) -> Iterator[Clip]:
    noises, rng = [clip.samples for clip in sets.clips("noise", part)], random.Random(0)
    for clip in clips:
        noise = np.resize(rng.choice(noises), len(clip.samples))
        gain = np.sqrt(_speech_power(clip.samples) / noise.var() / 10 ** (NOISE_DB / 10))
        yield clip._replace(samples=(clip.samples + gain * noise).astype(np.float32))


def _trimmed(samples: Samples) -> Samples:
    """Levelled, and with 20 ms of margin, so that no pause marks the joins."""
    speech = prepare(samples)
    samples = samples if speech is None else speech.samples
    loud = np.flatnonzero(np.abs(samples) > np.abs(samples).max() / 30)
    return samples[max(0, loud[0] - RATE // 50) : loud[-1] + RATE // 50]


def real_names(part: str) -> list[Clip]:
    return sets.clips("words", part)[: NAMES - NAMES // 4] + sets.clips("phrases", part)[: NAMES // 4]


def joined(part: str) -> Iterator[Clip]:
    """Real recordings of entries, between synthetic words."""
    piece = functools.cache(lambda text, voice: _trimmed(say(text, voice)) if text else np.empty(0, np.float32))
    for number, clip in enumerate(real_names(part)):
        before, after = (piece(text, VOICES[number % 3]) for text in CARRIERS[number % len(CARRIERS)])
        yield clip._replace(samples=np.pad(np.concatenate([before, _trimmed(clip.samples), after]), RATE // 5))


@functools.cache
def _dictionary_words() -> list[str]:
    """Most are names. The synthesiser has them too, so it says them as they are indexed."""
    return sorted({word for word, phones in all_pronunciations() if word.isalpha() and 4 <= len(phones) <= 10})


def synthetic(part: str, *, alone: bool) -> Iterator[Clip]:
    with sets.of_size(1_000_000).snapshot() as snapshot:
        drawn = random.Random(part).sample(_dictionary_words(), 2 * NAMES)
        names = [word for word in drawn if snapshot.number_of(word) is not None][:NAMES]
    for number, name in enumerate(names):
        before, after = ("", "") if alone else CARRIERS[number % len(CARRIERS)]
        yield Clip(name, name, say(f"{before} {name} {after}".strip(), VOICES[number % len(VOICES)]))


@functools.cache
def _places() -> list[Entry]:
    """500 made-up cities of 60 streets each. A street's name recurs in about six of them."""
    rng = random.Random(0)
    cities, names = rng.sample(_dictionary_words(), 500), rng.sample(_dictionary_words(), 5000)
    streets = [f"{name} {rng.choice(('street', 'road', 'avenue', 'lane'))}" for name in names]
    return [Entry(city, fields={"type": "city"}) for city in cities] + [
        Entry(street, id=f"{street}, {city}", fields={"type": "street", "city": city})
        for city in cities
        for street in rng.sample(streets, 60)
    ]


def address_catalogue() -> Catalogue:
    return sets.catalogue("addresses", _places)


def addresses(part: str) -> Iterator[Clip]:
    """Every second one has no word between the street and the city."""
    streets = random.Random(part).sample([entry for entry in _places() if "city" in entry.fields], ADDRESSES)
    for number, street in enumerate(streets):
        text = f"take me to {street.text} {'in ' * (number % 2)}{street.fields['city']}"
        yield Clip(text, street.id, say(text, VOICES[number // 2 % len(VOICES)]))


_MAKERS: dict[str, Callable[[str], Iterable[Clip]]] = {
    "noisy-orders": lambda part: with_noise(sets.clips("orders", part), part),
    "joined": joined,
    "synthetic": lambda part: synthetic(part, alone=False),
    "synthetic-alone": lambda part: synthetic(part, alone=True),
    "noisy-addresses": lambda part: with_noise(addresses(part), part),
}


@functools.cache
def made(kind: str, part: str) -> list[HeardClip]:
    stored = stored_as(f"templates-{kind}-{part}")
    if not stored.exists():
        speeches = ((clip, prepare(clip.samples)) for clip in _MAKERS[kind](part))
        found = [(*clip[:2], speech and MODELS.phones.hear(speech.samples)) for clip, speech in speeches]
        stored.write_bytes(pickle.dumps(found))
    return [HeardClip(*one) for one in pickle.loads(stored.read_bytes())]
