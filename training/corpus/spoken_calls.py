"""Callers who say their name, date of birth and postcode by telephone, in synthetic voices and joined real digits."""

import datetime
import random
import string
from functools import cache
from types import SimpleNamespace
from typing import NamedTuple

import numpy as np

from phonodex import Entry
from phonodex.languages.en.abbreviations import SPELLING_ALPHABET
from phonodex.languages.en.numbers import as_ordinal, cardinal, in_pairs, one_by_one
from phonodex.phonetic_pass.audio import RATE, Samples, read_audio
from phonodex.training.corpus import calls, sets
from phonodex.training.corpus.requests import speech

PATIENTS = 50_000
_REAL_DIGITS = 0.25  # the share of callers whose date is joined from real digits
# Spelt as the synthesisers say them rightly.
_LETTERS = (
    "eigh bee see dee ee eff gee aitch eye jay kay ell em en oh pee cue are ess tee you vee double-you ex why zed"
)
# The parts share no wording but the bare one.
_WORDINGS = {
    "tune": {
        "text": ("{}", "{}", "it's {}", "my name is {}"),
        "dob": ("the {day} of {month} {year}", "{month} {day} {year}", "um, {day} of the {nth}, {short}"),
        "postcode": ("{}", "{}", "it's {}"),
    },
    "test": {
        "text": ("{}", "{}", "this is {}", "yes, {}"),
        "dob": ("{day} of {month}, {year}", "{month} the {day}, {short}", "it's the {day} of the {nth} {year}"),
        "postcode": ("{}", "{}", "the postcode is {}"),
    },
}


class Caller(NamedTuple):
    entry: Entry
    part: str
    voice: str
    has_real_digits: bool

    def says(self, field: str, attempt: int) -> Samples:
        """Return a reply. A later attempt is worded otherwise: a name is spelt, and a postcode has the alphabet."""
        rng = random.Random(f"{self.entry.id} {field} {attempt}")
        born = datetime.date.fromisoformat(self.entry.fields["dob"])
        if field == "dob" and self.has_real_digits:
            return _joined(born.strftime(rng.choice(("%d%m%y", "%d%m%Y"))), self.part, rng)
        wordings = _WORDINGS[self.part][field]
        wording = wordings[(random.Random(self.entry.id + field).randrange(12) + attempt) % len(wordings)]
        if field == "dob":
            day, nth = (as_ordinal(cardinal(number)) for number in (born.day, born.month))
            year = cardinal(born.year, british=True) if 2000 <= born.year < 2010 else in_pairs(str(born.year))
            short = in_pairs(f"{born.year % 100:02}")
            text = wording.format(day=day, nth=nth, month=born.strftime("%B"), year=year, short=short)
        elif field == "postcode":
            text = wording.format(_spelt(self.entry.fields["postcode"], bool(attempt) or rng.random() < 0.2))
        else:
            name = self.entry.text
            text = _spelt(name, False) if attempt == 2 else wording.format(name) + "." * attempt
        return speech.audio(SimpleNamespace(text=text, voice=self.voice, by_telephone=True))  # type: ignore[arg-type]


def callers(part: str, count: int) -> list[Caller]:
    rng, people = random.Random(part), list(calls.people(PATIENTS))
    chosen = rng.sample(people[part == "test" :: 2], 1000)[:count]
    return [Caller(one, part, speech.choose_voice(part, rng), rng.random() < _REAL_DIGITS) for one in chosen]


def namesake(caller: Caller, *, is_near: bool) -> Entry:
    """Return an entry to take the place of a caller's own, to whom that caller is a stranger with the same name.

    It has another postcode and another date, which if it `is_near` differs only in its day, its month or its year.
    """
    rng = random.Random(f"{caller.entry.id} {is_near}")
    born = other = datetime.date.fromisoformat(caller.entry.fields["dob"])
    while other == born:
        other = datetime.date(rng.randint(1905, 2021), rng.randint(1, 12), rng.randint(1, 28))
        if is_near:
            changed = rng.choice(("day", "month", "year")) if born.day <= 28 else "day"
            other = born.replace(**{changed: getattr(other, changed)})
    outward, inward = ("".join(rng.choices(string.ascii_uppercase, k=2)) for _ in range(2))
    fields = {"dob": other.isoformat(), "postcode": f"{outward}{rng.randint(1, 30)} {rng.randint(0, 9)}{inward}"}
    return Entry(caller.entry.text, id=caller.entry.id, fields=fields)


def _spelt(text: str, in_alphabet: bool) -> str:
    names = SPELLING_ALPHABET if in_alphabet else dict(zip(string.ascii_lowercase, _LETTERS.split(), strict=True))
    groups = ([names.get(one) or one_by_one(one) for one in word if one.isalnum()] for word in text.lower().split())
    return ", ".join(map(" ".join, groups))


@cache
def _digits(part: str) -> dict[str, dict[str, list[str]]]:
    """Return the files of the Free Spoken Digit Dataset, by speaker and word."""
    folder, found = sets.SHARED / "speech" / "test" / "digits", dict[str, dict[str, list[str]]]()
    for row in (folder / "manifest.tsv").read_text("utf-8").splitlines()[1:]:
        file, word, speaker, _, own = row.split("\t")
        if own == part:
            found.setdefault(speaker, {}).setdefault(word, []).append(str(folder / file))
    return found


def _joined(digits: str, part: str, rng: random.Random) -> Samples:
    takes = rng.choice(list(_digits(part).values()))
    pieces = [np.zeros(RATE // 5, np.float32)]
    for at, digit in enumerate(digits, 1):
        pause_s = rng.uniform(0.02, 0.1) + 0.15 * (at in (2, 4))
        pieces += [read_audio(rng.choice(takes[one_by_one(digit)])), np.zeros(round(pause_s * RATE), np.float32)]
    return np.concatenate(pieces)
