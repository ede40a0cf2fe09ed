"""Candidates with their confidence, before they become a result."""

from collections.abc import Sequence
from typing import NamedTuple

from phonodex.lexicon.wordings.fitting import Extent
from phonodex.search.callers.glossary import Glossary
from phonodex.search.callers.near_misses import chance_of_no_miss
from phonodex.search.callers.speech import Speech, Stretch, table
from phonodex.search.callers.wordings import Wording
from phonodex.second_pass.rescore import Candidate

WORTH_CHECKING = 0.25  # a confidence. Under it, a near miss changes no decision.
_WORTH_VERIFYING = 0.6  # under this, the phones alone judge it
# Confidence was fitted on whole entries. Parts are many and short, so one is likelier to fit unlisted speech by chance.
# These scale its odds, and were chosen on the tune part of `python -m benchmarks.search.callers refusals`.
_PART_ODDS, _LOOSE_ODDS = 0.3, 0.4
LEFT_OVER = 2  # phones, which may be another word
_NOT_ALONE = 0.5  # what is left of such a part's confidence, until it is judged as a mention in a sentence


class Guess(NamedTuple):
    candidate: Candidate
    confidence: float  # of its sound
    stretch: Stretch  # in which it was heard


def best_confidence(guesses: Sequence[Guess]) -> float:
    return guesses[0].confidence if guesses else 0.0


def is_part(candidate: Candidate) -> bool:
    return isinstance(candidate.entry, Wording) and candidate.entry.fit.extent >= Extent.PART


def place(candidate: Candidate, stretch: Stretch) -> tuple[int, int]:
    """Its first and end frames in the utterance."""
    spots = stretch.fits(table([("", [(candidate.phones, 0.0)])]))
    return stretch.frames(*((spots.firsts[0], spots.ends[0]) if len(spots.rows) else (0, len(stretch.speech))))


def phones_left_over(candidate: Candidate, speech: Speech) -> int:
    return speech.phones_in() - speech.phones_in(*place(candidate, speech.whole))


def alone(ranked: Sequence[Candidate], chances: dict[bytes, float], speech: Speech, is_a_reply: bool) -> list[Guess]:
    """Of a name that is all that was said. What a part leaves over may be the rest of another name."""
    guesses = [Guess(one, chances[one.phones], speech.whole) for one in ranked]
    if not ranked or not isinstance(best := ranked[0].entry, Wording) or not is_part(ranked[0]):
        return guesses
    listed, odds = sum(chances.values()), 1.0 if is_a_reply else _PART_ODDS * (_LOOSE_ODDS if best.fit.loose else 1)
    factor = odds / (odds * listed + 1 - listed)
    return scaled(guesses, factor * (_NOT_ALONE if phones_left_over(ranked[0], speech) >= LEFT_OVER else 1))


def checked(guesses: list[Guess], speech: Speech, glossary: Glossary) -> list[Guess]:
    """If the best is a near miss, so are those that fit worse."""
    if best_confidence(guesses) < WORTH_CHECKING:
        return guesses
    best = guesses[0]
    may_verify = speech.has_verifier and best.confidence >= _WORTH_VERIFYING
    return scaled(guesses, chance_of_no_miss(best.candidate, best.stretch, speech, glossary.ways, may_verify))


def scaled(guesses: list[Guess], factor: float) -> list[Guess]:
    return [one._replace(confidence=one.confidence * factor) for one in guesses]
