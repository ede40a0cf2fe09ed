"""Everything that speaks for a string of letters: their sound, the second opinion, and the name that was said."""

import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from phonodex.features.spelling import factors
from phonodex.features.spelling.alphabet import LETTERS, Variants, keys_of
from phonodex.features.spelling.frames import Frames
from phonodex.features.spelling.letter_model import letter_model
from phonodex.features.spelling.letter_recogniser import MOST_LETTERS, Fit, Letters, fit_strings
from phonodex.features.spelling.opinion import BestHypothesis
from phonodex.features.spelling.said_names import Said, fit_name, free_phones, spellings_of, ways_of

_NEIGHBOURS, _LONGEST_CHANGED = 24, 30
_KEPT = 14.0  # how far behind the best a spelling may be, and still be given


class SpeltSpeech(NamedTuple):
    """What one request heard."""

    frames: Frames
    letters: Letters
    opinion: BestHypothesis
    said: Frames | None
    keypad: str

    @property
    def factors(self) -> factors.Factors:
        return factors.WITH_OPINION if self.opinion.slots else factors.FAST

    def allows(self, string: str) -> bool:
        keys = keys_of(string)
        fits = keys.startswith(self.keypad) if self.letters.past_keys or not self.keypad else keys == self.keypad
        return fits and 0 < len(string) <= MOST_LETTERS


class Claim(NamedTuple):
    """That these letters were spelt, and that any name was said in one of these ways."""

    string: str
    ways: Callable[[], Variants]


class Evidence(NamedTuple):
    sound: float
    opinion: float
    length: int
    name: Said | None  # the last saying of it
    name_frames: int  # at the start of the letters' recording

    def score(self, weights: factors.Factors, log_chance: float = 0.0) -> float:
        return float(np.dot(weights, (self.sound, self.opinion, self.length, log_chance)))


class Spelling(NamedTuple):
    string: str
    written: str  # with its marks
    evidence: Evidence
    log_chance: float
    score: float


def rank_spellings(speech: SpeltSpeech) -> list[Spelling]:
    """The letter recogniser's and the verifier's, then also those that the name and the n-gram suggest. Best first."""
    ranked = _ranked(speech, [*speech.letters.written, speech.opinion.letters()])
    if not ranked:
        return []
    name = spoken_name(speech, ranked[0].evidence)
    more = _neighbours(speech, ranked[0].string) + (spellings_of(name) if name else [])
    return _ranked(speech, [one.string for one in ranked if one.score > ranked[0].score - _KEPT] + more) or ranked


def _neighbours(speech: SpeltSpeech, best: str) -> list[str]:
    """The likeliest strings at one change from the best. The first stage knew only a bigram, and may lack them."""
    changed = (
        best[:place] + letter + best[place + replaced :]
        for place in range(len(best) + 1)
        for replaced in (0, 1)
        for letter in ("", *LETTERS)
    )
    # A change would lose the marks, since only the first stage places them.
    strings = [string for string in dict.fromkeys(changed) if speech.allows(string)]
    if speech.letters.written.get(best, best) != best or len(best) > _LONGEST_CHANGED or not strings:
        return []
    scores = letter_model().log_probabilities(strings) + speech.factors.opinion * speech.opinion.scores(strings)
    scores += speech.factors.length * np.array([len(string) for string in strings])
    return [strings[number] for number in np.argsort(-scores, kind="stable")[:_NEIGHBOURS]]


def spoken_name(speech: SpeltSpeech, evidence: Evidence) -> Frames | None:
    return speech.said or (speech.frames.before(evidence.name_frames) if evidence.name_frames else None)


def _ranked(speech: SpeltSpeech, strings: list[str]) -> list[Spelling]:
    written = {string: speech.letters.written.get(string, string) for string in strings if speech.allows(string)}
    if not written:
        return []
    language = speech.frames.language
    claims = [Claim(string, partial(ways_of, words_of(text), language)) for string, text in written.items()]
    posteriors = letter_model().log_probabilities(list(written.values())).tolist()
    found = [
        Spelling(string, text, evidence, chance, evidence.score(speech.factors, chance))
        for (string, text), evidence, chance in zip(written.items(), weigh(speech, claims), posteriors, strict=True)
        if evidence
    ]
    return sorted(found, key=lambda one: -one.score)


def words_of(written: str) -> list[str]:
    return re.findall("[a-z][a-z']*", written)


def weigh(speech: SpeltSpeech, claims: Sequence[Claim]) -> list[Evidence | None]:
    """None for a claim whose letters are far from what was said."""
    strings = list(dict.fromkeys(claim.string for claim in claims))
    opinions = dict(zip(strings, speech.opinion.scores(strings).tolist(), strict=True))
    numbers = defaultdict(list)
    for number, claim in enumerate(claims):
        numbers[claim.string].append(number)
    by_name: defaultdict[int, list[tuple[int, Fit]]] = defaultdict(list)
    for fit in fit_strings(speech.frames, strings, speech.letters.examples):
        by_name[fit.name_frames] += [(number, fit) for number in numbers[fit.string]]

    best: dict[int, Evidence] = {}
    for name_frames, fits in sorted(by_name.items()):
        names: Sequence[Said | None] = [None] * len(fits)
        if name_frames:
            name = speech.frames.before(name_frames)
            if not free_phones(name):
                continue
            run_on = factors.RUN_ON_COST * name.ends_abruptly()
            names = fit_name(name, [claims[number].ways() for number, _ in fits], run_on)
        for (number, fit), said in zip(fits, names, strict=True):
            sound = fit.score + (said.score - factors.NAME_COST if said else 0.0)
            if number not in best or sound > best[number].sound:
                best[number] = Evidence(sound, opinions[fit.string], len(fit.string), said, name_frames)
    if speech.said:
        for number, said in zip(best, fit_name(speech.said, [claims[n].ways() for n in best]), strict=True):
            best[number] = best[number]._replace(sound=best[number].sound + said.score, name=said)
    return [best.get(number) for number in range(len(claims))]


def not_spelt(speech: SpeltSpeech) -> float:
    """The score of the rival to every spelling: that the recording holds other speech."""
    words = [speech.frames, *([speech.said] if speech.said else [])]
    return speech.factors.sound * sum(one.as_unknown_word() - factors.UNKNOWN_COST for one in words) + factors.NOT_SPELT
