"""What callers say, and the lists that they say it to. Making the clips needs flite.

Lists come in pairs, and what one has the other lacks or nearly has. So each clip is tried twice.
"""

import functools
import pickle
import random
import zlib
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

import numpy as np
import soxr

from phonodex import Entry, read_entries
from phonodex.index.store.catalogue import Catalogue
from phonodex.languages.en.numbers import cardinal
from phonodex.lexicon.wordings.nicknames import other_names
from phonodex.phonetic_pass.audio import RATE, Samples, prepare
from phonodex.phonetic_pass.scores import Heard, phone_string
from phonodex.training.corpus import sets
from phonodex.training.corpus.heard import MODELS, heard_clips, stored_as
from phonodex.training.voices.programs import flite, trimmed


def _words(text: str) -> list[str]:
    return text.split()


_NAMES = sets.SHARED / "catalogues" / "names.tsv.gz"
VOICES = ("slt", "awb", "rms", "kal16")
EACH = 50  # clips of a kind
IN_A_SENTENCE = "in a sentence"
_DRUGS = _words("Warfarin Ramipril Aspirin Codeine Morphine Insulin Lithium Melatonin Ibuprofen Prednisone")
_STRENGTHS = (1, 2, 3, 4, 5, 6, 8, 10, 12, 15, 20, 25, 30, 40, 50, 60, 75, 80, 100, 200, 250, 500)
_UNITS = {"mg": "milligrams", "mcg": "micrograms", "ml": "milliliters", "g": "grams"}
_DEVICES = ("Garage Socket", "Kitchen Light", "Meeting Room", "Loading Bay", "Garden Camera", "Operating Theatre")
FORENAMES = _words("""
    James Mary John Joan Robert Jennifer Michael Linda David Elizabeth William Barbara Richard Susan Joseph Jessica
    Thomas Sarah Charles Karen Maria Daniel Nancy Matthew Lisa Anthony Mark Margaret Donald Sandra Steven Paul Andrew
    Emily Kevin Carol Brian George Edward Jason Laura Gary Amy Eric Anna Peter Helen Jane Tim Tom Ruth Adam Priya Omar
    Ahmed Fatima Ivan Olga Luis Ingrid Nora Dean Keith Alice
""")
_SURNAMES = _words("""
    Smith Johnson Williams Brown Jones Garcia Miller Davis Rodriguez Wilson Anderson Taylor Moore Jackson Lee Thompson
    White Harris Clark Robinson Walker Young King Wright Hill Green Baker Hall Campbell Carter Evans Turner Parker
    Collins Murphy Cook Cooper Bailey Reed Patel Khan Singh Novak Kowalski Olsen Okafor Walsh Keane Marsh Banks Hunter
    Foster Woods Stone Moss Crane Jenkins Fletcher Zimmerman Vasquez
""")
_CARRIERS = (
    *("please call {}", "call {}", "I'd like {}, please", "can I speak to {}", "put me through to {}", "{}, please"),
    *("I'm looking for {}", "{}, thank you", "hello, is {} there", "could you find {} for me", "get me {}"),
    *("I have a question for {} about my order", "yes, it's {}", "I was hoping to reach {} this morning"),
)
_QUALITIES = _words("""
    winter yellow silver broken quiet midnight little golden frozen wild spicy summer empty lonely electric northern
    purple wooden secret early happy distant simple double fresh heavy open sweet hidden final
""")
_THINGS = _words("""
    song harbour foxes river garden salad coffee blanket window morning letters chicken mountain ladder station pillow
    orchard dancer candle engine pancakes shadows kettle island accounts delivery lemonade repairs thunder jacket
""")
_ORDERS = (
    *("play {}", "I'd like the {}, please", "do you have {}", "{}, please", "can I get {}", "search for {}"),
    *("how much is the {}", "add {} to my list", "I'm calling about the {} that I ordered last week"),
)
_CHATTER = (
    *("what time do you close on Saturday", "sorry, I have the wrong number", "hang on, let me get a pen"),
    *("I'd like to pay my bill", "can you say that again please", "my parcel never arrived", "is there a car park"),
    *("the kitchen light is broken", "I want to speak to a real person", "I need to change my appointment"),
)


class Trial(NamedTuple):
    kind: str
    heard: Heard
    catalogue: Catalogue
    answers: str  # parted by " | ". Empty if it is to be refused.


Said = tuple[str, Samples, tuple[str, str]]  # its kind, and its answers in each of two lists


def _audio(name: str, said: Callable[[], Iterable[Said]]) -> list[Said]:
    if not (audio := sets.WORK / f"callers-{name}-audio.pickle").exists():
        audio.write_bytes(pickle.dumps(list(said())))
    return list(pickle.loads(audio.read_bytes()))


def _heard(name: str, said: Callable[[], Iterable[Said]], lists: list[Catalogue]) -> list[Trial]:
    if not (stored := stored_as(f"callers-{name}")).exists():
        spoken = ((kind, prepare(samples), answers) for kind, samples, answers in _audio(name, said))
        stored.write_bytes(pickle.dumps([(k, MODELS.phones.hear(one.samples), a) for k, one, a in spoken if one]))
    return [
        Trial(kind, heard, catalogue, answer)
        for kind, heard, answers in pickle.loads(stored.read_bytes())
        for catalogue, answer in zip(lists, answers, strict=True)
        if phone_string(heard.scores)
    ]


def _catalogue(name: str, texts: Callable[[], Iterable[str]]) -> Catalogue:
    return sets.catalogue(f"callers-{name}", lambda: map(Entry, dict.fromkeys(texts())))


def voice(part: str) -> tuple[random.Random, Callable[[str], Samples]]:
    rng, manner = random.Random(part), np.random.default_rng(len(part) + ord(part[1]))
    return rng, lambda text: trimmed(flite(text, rng.choice(VOICES), manner)[0])


def joined(*parts: Samples) -> Samples:
    pause = np.zeros(RATE // 25, np.float32)
    return np.concatenate([one for part in parts for one in (0.3 * part / np.abs(part).max(), pause)])


def _narrow(samples: Samples) -> Samples:
    """At 8 kHz, as the real digits are: one call has one line."""
    return soxr.resample(soxr.resample(samples, RATE, 8000), 8000, RATE)


def _in(side: int, text: str) -> tuple[str, str]:
    return ("", text) if side else (text, "")


def near_misses(part: str) -> list[Trial]:
    """A quarter of the synthetic ones are inside a sentence."""
    rng = random.Random(f"lists {part}")
    listed: dict[str, list[tuple[int, str, str]]] = {"number": [], "unit": [], "forename": [], "digit": []}
    for drug in _DRUGS[:6]:
        for number, strength in enumerate(rng.sample(_STRENGTHS, 12)):
            listed["number"].append((number % 2, f"{drug} {strength} mg", f"{drug} {cardinal(strength)} milligrams"))
    for drug in _DRUGS[6:]:
        for strength in rng.sample(_STRENGTHS, 5):
            for side, unit in enumerate(rng.sample(sorted(_UNITS), 2)):
                listed["unit"].append(
                    (side, f"{drug} {strength} {unit}", f"{drug} {cardinal(strength)} {_UNITS[unit]}")
                )
    for surname in _SURNAMES:
        first = rng.choice(FORENAMES)
        other = rng.choice(
            [one for one in FORENAMES if one.lower() not in {first.lower(), *other_names(first.lower())}]
        )
        listed["forename"] += [
            (side, f"{one} {surname}", f"{one} {surname}") for side, one in enumerate((first, other))
        ]
    for device in _DEVICES:
        listed["digit"] += [(at % 2, f"{device} {n}", device) for at, n in enumerate(rng.sample(range(10), 10))]

    def said() -> Iterator[Said]:
        rng, say = voice(part)
        for kind in ("number", "unit", "forename"):
            for at, (side, text, words) in enumerate(rng.choices(listed[kind], k=EACH)):
                if at % 4:
                    yield kind, say(words), _in(side, text)
                else:
                    yield IN_A_SENTENCE, say(rng.choice(_CARRIERS).format(words)), _in(side, text)

    def with_digits() -> Iterator[Said]:
        rng, say = voice(part)
        digits, stem = [cardinal(n) for n in range(10)], functools.cache(lambda device, _: _narrow(say(device)))
        for at, clip in enumerate(sets.clips("digits", part)[: 2 * EACH]):
            side, text, device = rng.choice([one for one in listed["digit"] if digits[int(one[1][-1])] == clip.text])
            yield "digit", joined(stem(device, at % 3), clip.samples), _in(side, text)

    rows = [one for some in listed.values() for one in some]
    lists = [_catalogue(f"near-{part}-{n}", lambda n=n: (text for side, text, _ in rows if side == n)) for n in (0, 1)]  # type: ignore[misc]
    return [*_heard(f"near-{part}", said, lists), *_heard(f"digits-{part}", with_digits, lists)]


def contacts(part: str) -> list[Trial]:
    """A forename, a surname or both, inside a sentence; and sentences with no name."""
    rng = random.Random(f"contacts {part}")
    people = list(zip(rng.sample(FORENAMES, len(_SURNAMES)), rng.sample(_SURNAMES, len(_SURNAMES)), strict=True))

    def said() -> Iterator[Said]:
        rng, say = voice(part)
        for at in range(EACH):
            place = rng.randrange(len(people))
            words = " ".join(people[place][(slice(2), slice(1), slice(1, 2), slice(1, 2))[at % 4]])
            yield "contact", say(rng.choice(_CARRIERS).format(words)), _in(place % 2, " ".join(people[place]))
        yield from (("chatter", say(text), ("", "")) for text in _CHATTER)

    lists = [_catalogue(f"contacts-{part}-{n}", lambda n=n: map(" ".join, people[n::2])) for n in (0, 1)]  # type: ignore[misc]
    return _heard(f"contacts-{part}", said, lists)


def things(part: str) -> list[Trial]:
    """Entries made of ordinary words, which no transcript marks as names, inside a sentence."""
    rng = random.Random(f"things {part}")
    pairs = zip(rng.sample(_QUALITIES, len(_THINGS)), rng.sample(_THINGS, len(_THINGS)), strict=True)
    texts = [thing if at % 3 == 0 else f"{quality} {thing}" for at, (quality, thing) in enumerate(pairs)]

    def said() -> Iterator[Said]:
        rng, say = voice(part)
        yield from (("thing", say(rng.choice(_ORDERS).format(t)), _in(at % 2, t)) for at, t in enumerate(texts))

    lists = [_catalogue(f"things-{part}-{n}", lambda n=n: texts[n::2]) for n in (0, 1)]  # type: ignore[misc]
    return _heard(f"things-{part}", said, lists)


def _side(text: str) -> int:
    return zlib.crc32(text.casefold().encode()) % 2


@functools.cache
def _texts(part: str) -> list[str]:
    return sorted(
        {text for kind in ("names", "mentions") for one in sets.clips(kind, part) for text in one.text.split(" | ")}
    )


@functools.cache
def _others() -> list[str]:
    taken = {text.casefold() for part in ("tune", "test") for text in _texts(part)}
    others = [entry.text for entry in read_entries(_NAMES) if entry.text.casefold() not in taken]
    random.Random(0).shuffle(others)
    return others


def all_names() -> Catalogue:
    return sets.catalogue("all-names", lambda: read_entries(_NAMES))


def thousands(part: str) -> list[Catalogue]:
    """Each has half of the names that are said, and others up to 1,000."""

    def texts(side: int) -> list[str]:
        own = [text for text in _texts(part) if _side(text) == side]
        return [*own, *_others()[1000 * side :][: 1000 - len(own)]]

    return [_catalogue(f"thousand-{part}-{side}", functools.partial(texts, side)) for side in (0, 1)]


def answers_of(reference: str) -> tuple[str, str]:
    left, right = (" | ".join(one for one in reference.split(" | ") if _side(one) == side) for side in (0, 1))
    return left, right


def among_a_thousand(kind: str, part: str, count: int | None = None) -> list[Trial]:
    """Of `names` or `mentions`."""
    lists = thousands(part)
    return [
        Trial(kind, clip.heard, catalogue, answers)
        for clip in heard_clips(kind, part)[:count]
        for catalogue, answers in zip(lists, answers_of(clip.text), strict=True)
        if clip.heard
    ]


def carried_clips(part: str) -> list[Said]:
    """Return real names inside synthetic sentences."""

    def said() -> Iterator[Said]:
        rng, say = voice(part)
        words = functools.cache(lambda text: [say(text)] if text else [])
        for clip in sets.clips("names", part)[-EACH:]:
            before, after = (words(side.strip(" ,")) for side in rng.choice(_CARRIERS).split("{}"))
            yield "carried", joined(*before, clip.samples, *after), answers_of(clip.text)

    return _audio(f"carried-{part}", said)


def carried_names(part: str) -> list[Trial]:
    return _heard(f"carried-{part}", functools.partial(carried_clips, part), thousands(part))


def with_a_word_changed(part: str) -> list[Trial]:
    """Real names of several words, in a list where each has one word of another."""
    clips = [clip for clip in heard_clips("names", part) if clip.heard and " " in clip.text]
    pool, rng = sorted({word for clip in clips for word in clip.text.split()}), random.Random(0)

    def changed(text: str) -> str:
        words = text.split()
        words[rng.randrange(len(words))] = rng.choice([word for word in pool if word not in words])
        return " ".join(words)

    catalogue = _catalogue(f"changed-{part}", lambda: (changed(clip.text) for clip in clips))
    return [Trial("changed", clip.heard, catalogue, "") for clip in clips if clip.heard]


def no_names(part: str, count: int) -> list[Trial]:
    """Audiobook sentences, each with a list of 1,000 names that it does not hold."""
    lists = thousands(part)
    texts = []
    for catalogue in lists:
        with catalogue.snapshot() as snapshot:
            texts.append([f" {record.entry.text.lower()} " for record in snapshot.records()])

    def said() -> Iterator[Said]:
        for at, clip in enumerate(sets.clips("sentences", part)[:count]):
            if not any(text in f" {clip.text.lower()} " for text in texts[at % 2]):
                yield str(at % 2), clip.samples, ("", "")

    trials = _heard(f"sentences-{part}-{count}", said, lists)
    return [one._replace(kind="sentences") for one in trials if one.catalogue is lists[int(one.kind)]]


def dressed(text: str) -> str:
    rng = random.Random(text)
    if rng.random() < 0.5:
        return f"{rng.choice(('Dr.', 'Mr', 'Mrs', 'Prof.'))} {rng.choice(FORENAMES)} {text}"
    return rng.choice(("{} Railway Station", "{} Bus Station", "The {} Hotel", "{} Holdings Ltd")).format(text)


def bare_and_dressed(part: str, size: int) -> list[Catalogue]:
    """The id of each entry is its bare text."""

    def entries(dress: Callable[[str], str]) -> Iterator[Entry]:
        texts = dict.fromkeys([*_texts(part), *_others()[: size - len(_texts(part))]])
        return (Entry(dress(text), id=text) for text in texts)

    ways: dict[str, Callable[[str], str]] = {"bare": str, "dressed": dressed}
    return [sets.catalogue(f"callers-{k}-{part}-{size}", functools.partial(entries, v)) for k, v in ways.items()]
