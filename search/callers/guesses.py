"""Candidates with their confidence, before they become a result."""

from collections.abc import Sequence
from typing import NamedTuple

from phonodex.lexicon.wordings.fitting import Extent
from phonodex.search.callers import factors
from phonodex.search.callers.glossary import Glossary
from phonodex.search.callers.near_misses import chance_of_no_miss
from phonodex.search.callers.speech import Speech, Stretch
from phonodex.search.callers.wordings import Wording
from phonodex.second_pass.rescore import Candidate

WORTH_CHECKING = 0.25  # a confidence. Under it, a near miss changes no decision.


class Guess(NamedTuple):
    candidate: Candidate
    confidence: float  # of its sound
    stretch: Stretch  # in which it was heard


def best_confidence(guesses: Sequence[Guess]) -> float:
    return guesses[0].confidence if guesses else 0.0


def is_part(candidate: Candidate) -> bool:
    return isinstance(candidate.entry, Wording) and candidate.entry.fit.extent >= Extent.PART


def alone(ranked: Sequence[Candidate], chances: dict[bytes, float], stretch: Stretch) -> list[Guess]:
    """Of a name that is all that was said. Confidence is fitted on whole entries, and a part fits more easily."""
    guesses = [Guess(one, chances[one.phones], stretch) for one in ranked]
    if ranked and is_part(ranked[0]):
        best = guesses[0].confidence
        return scaled(guesses, factors.PART_ODDS / (best * factors.PART_ODDS + 1 - best))
    return guesses


def checked(guesses: list[Guess], speech: Speech, glossary: Glossary) -> list[Guess]:
    """If the best is a near miss, so are those that fit worse."""
    if best_confidence(guesses) < WORTH_CHECKING:
        return guesses
    return scaled(guesses, chance_of_no_miss(guesses[0].candidate, guesses[0].stretch, speech, glossary.ways))


def scaled(guesses: list[Guess], factor: float) -> list[Guess]:
    return [one._replace(confidence=one.confidence * factor) for one in guesses]
