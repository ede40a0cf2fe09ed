"""How the evidence is weighed. `python -m phonodex.training.factors.ranking` fits these on the tune parts."""

from typing import NamedTuple


class Factors(NamedTuple):
    """An entry's score is the sum of these times its evidence, and is its log probability among the candidates."""

    phones: float  # the decoder's score
    log_weight: float
    cost: float  # of the pronunciation, beside the entry's likeliest
    length: float  # in phones


class Verified(NamedTuple):
    """The same, for the few candidates that reach the verifier. `verifier/evidence.py` works out the terms."""

    sound: float  # by its pronunciation, or by any that its letters may have
    log_weight: float
    cost: float
    length: float
    surprise: float  # gives back what the head takes from sounds for being unusual
    familiarity: float  # where the catalogue has no weights
    verdict: float  # the verifier's log probability of its spelling
    damped_verdict: float


class Listed(NamedTuple):
    """The log odds that what was said is among the candidates at all, from the evidence for the best of them."""

    bias: float
    phones: float
    phones_each: float  # the decoder's score for each phone
    log_length: float
    log_entries: float
    share: float  # the best sound's, among the candidates
    verifier: float = 0.0
    verifier_each: float = 0.0  # for each token
    heavier: float = 0.0  # its log weight over the median candidate's, which no unit of weight changes


TERMS_BY_PHONES = 6  # the first so many of `Listed` need no verifier

BY_PHONES = Factors(phones=0.757, log_weight=0.35, cost=-1.0, length=1.037)
VERIFIED = Verified(
    sound=0.695,
    log_weight=0.35,
    cost=-0.629,
    length=-0.608,
    surprise=0.519,
    familiarity=0.5,
    verdict=0.253,
    damped_verdict=2.064,
)
LISTED_BY_PHONES = Listed(bias=3.423, phones=0.08, phones_each=1.764, log_length=1.344, log_entries=-0.213, share=1.423)
LISTED_VERIFIED = Listed(
    bias=4.174,
    phones=0.05,
    phones_each=0.601,
    log_length=1.494,
    log_entries=-0.259,
    share=1.367,
    verifier=-0.101,
    verifier_each=1.356,
    heavier=-0.007,
)
# Typed phones are exact, so no weight may outdo one wrong phone.
TYPED = Factors(1.0, 0.15, -1.0, 0.0)

THRESHOLD = 0.8  # the default confidence for a match
SURE = 0.97  # past this confidence the verifier is not asked
