"""The clips and grammars on which sentences are measured. Making the clips needs flite and espeak-ng."""

import csv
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
from phonodex.phonetic_pass.audio import RATE, Samples, prepare, read_audio
from phonodex.training.corpus import grammar_samples, homes, sets
from phonodex.training.corpus.heard import MODELS, HeardClip, stored_as
from phonodex.training.corpus.sets import Clip

COFFEE = sets.ROOT / "examples" / "coffee.yaml"
NOISE_DB = 12
NAMES = 100  # of each kind
ADDRESSES = 60
VOICES = ("slt", "awb", "rms", "kal16")
HOME_VOICES = (*VOICES, "en-us", "en-gb")  # the last two are espeak-ng's
DIGIT_STRINGS = 100
SAMPLES = 150  # that are spoken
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
        path = Path(folder, "clip.wav")
        flite, espeak = ["flite", "-voice", voice, "-t", text, "-o"], ["espeak-ng", "-v", voice, text, "-w"]
        subprocess.run([*(flite if voice in VOICES else espeak), str(path)], check=True)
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


def synthetic(part: str, *, alone: bool) -> Iterator[Clip]:
    with sets.of_size(1_000_000).snapshot() as snapshot:
        drawn = random.Random(part).sample(homes.dictionary_words(), 2 * NAMES)
        names = [word for word in drawn if snapshot.number_of(word) is not None][:NAMES]
    for number, name in enumerate(names):
        before, after = ("", "") if alone else CARRIERS[number % len(CARRIERS)]
        yield Clip(name, name, say(f"{before} {name} {after}".strip(), VOICES[number % len(VOICES)]))


@functools.cache
def _places() -> list[Entry]:
    """500 made-up cities of 60 streets each. A street's name recurs in about six of them."""
    rng = random.Random(0)
    cities, names = rng.sample(homes.dictionary_words(), 500), rng.sample(homes.dictionary_words(), 5000)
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


def in_words(text: str) -> str:
    return text.replace("%", " percent").replace("°", " degrees")


def spoken(commands: Iterable[homes.Command]) -> Iterator[Clip]:
    for number, command in enumerate(commands):
        voice = HOME_VOICES[number % len(HOME_VOICES)]
        yield Clip(voice, command.text, say(in_words(command.text), voice))


def digit_strings(part: str) -> Iterator[Clip]:
    """Of 4 to 10 digits by one speaker, with up to 0.2 s between them."""
    with (sets.SHARED / "speech" / "test" / "digits" / "manifest.tsv").open() as file:
        speakers = {row["file"]: row["speaker"] for row in csv.DictReader(file, delimiter="\t")}
    clips, rng = sets.clips("digits", part), random.Random(0)
    for number in range(DIGIT_STRINGS):
        speaker = speakers[rng.choice(clips).name]
        digits = rng.sample([clip for clip in clips if speakers[clip.name] == speaker], 4 + number % 7)
        samples = np.concatenate([np.pad(clip.samples, (0, rng.randrange(RATE // 5))) for clip in digits])
        yield Clip(speaker, " ".join(clip.text for clip in digits), np.pad(samples, RATE // 5))


def recordings() -> Iterator[Clip]:
    return (Clip(path.name, path.stem, read_audio(path)) for path in sorted((homes.FOLDER / "recordings").iterdir()))


_MAKERS: dict[str, Callable[[str], Iterable[Clip]]] = {
    "noisy-orders": lambda part: with_noise(sets.clips("orders", part), part),
    "joined": joined,
    "real-names": real_names,
    "synthetic": lambda part: synthetic(part, alone=False),
    "synthetic-alone": lambda part: synthetic(part, alone=True),
    "noisy-addresses": lambda part: with_noise(addresses(part), part),
    "some-sentences": lambda part: (
        clip._replace(samples=clip.samples[: 3 * RATE]) for clip in sets.clips("sentences", part)[:60]
    ),
    "digit-strings": digit_strings,
    "home-tests": lambda part: spoken(homes.tested(part)),
    "home-samples": lambda part: spoken(grammar_samples.sampled(part)[:SAMPLES]),
    "large-home": lambda part: spoken(homes.in_large_home(part)),
    "recordings": lambda _: recordings(),
}


def samples_made(kind: str, part: str) -> list[Clip]:
    """Stored, since synthesis takes longer than the first pass."""
    stored = sets.WORK / f"templates-{kind}-{part}.pickle"
    if not stored.exists():
        sets.WORK.mkdir(parents=True, exist_ok=True)
        stored.write_bytes(pickle.dumps([tuple(clip) for clip in _MAKERS[kind](part)]))
    return [Clip(*one) for one in pickle.loads(stored.read_bytes())]


@functools.cache
def made(kind: str, part: str, count: int | None = None) -> list[HeardClip]:
    """The first passes of the first `count`, of these kinds or of the real speech."""
    stored = stored_as(f"templates-{kind}-{part}-{count or 'all'}")
    if not stored.exists():
        clips = samples_made(kind, part) if kind in _MAKERS else sets.clips(kind, part)
        speeches = ((clip, prepare(clip.samples)) for clip in clips[:count])
        found = [(*clip[:2], speech and MODELS.phones.hear(speech.samples)) for clip, speech in speeches]
        stored.write_bytes(pickle.dumps(found))
    return [HeardClip(*one) for one in pickle.loads(stored.read_bytes())]
