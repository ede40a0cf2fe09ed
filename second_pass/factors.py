"""How the evidence is weighed. `python -m benchmarks.tune factors` fits these on the tune parts of the test speech."""

from typing import NamedTuple


class Factors(NamedTuple):
    """An entry's score is the sum of these times its evidence, and is its log probability among the candidates."""

    phones: float  # the decoder's score
    log_weight: float
    cost: float  # of the pronunciation, beside the entry's likeliest
    length: float  # in phones
    verifier: float = 0.0
    tokens: float = 0.0  # gives back some of what the verifier takes from a word for being rare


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


BY_PHONES = Factors(0.8, 0.3, -0.6, 0.0)
VERIFIED = Factors(0.55, 0.2, -0.4, 0.0, 0.55, 0.3)
LISTED_BY_PHONES = Listed(4.0, 0.2, 1.5, 0.5, -0.1, 0.0)
LISTED_VERIFIED = Listed(4.0, 0.1, 1.0, 0.5, -0.1, 0.0, 0.1, 0.3)
# Typed phones are exact, so no weight may outdo one wrong phone.
TYPED = Factors(1.0, 0.15, -1.0, 0.0)

THRESHOLD = 0.5  # the default confidence for a match
SURE = 0.97  # past this confidence the verifier is not asked
