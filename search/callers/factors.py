"""How the evidence is weighed. `python -m phonodex.training.factors.callers` fits these, and rewrites them here."""

import math
from typing import NamedTuple

MOST_LEAD = 25.0  # nats, past which evidence counts no more
UNHEARD_PHONE = 7.0  # nats
PART_ODDS = 1.0  # times the odds that a whole entry would have with the same evidence


class Miss(NamedTuple):
    """The evidence that a rival was said in place of one word; or its factors, in the log odds of that."""

    code: float  # the word is a number, a unit or a letter
    forename: float
    ordinary: float
    rare: float
    fit: float  # the decoder's score for the word
    closed_lead: float  # the rival's, by the phones, for a code or a forename
    closed_verifier: float  # and by the verifier
    open_lead: float  # the same for other words
    open_verifier: float


class Mention(NamedTuple):
    """The evidence that a stretch of a sentence names its best candidate; or its factors, in the log odds of that."""

    bias: float
    phones: float  # the decoder's score
    phones_each: float
    log_length: float
    log_entries: float
    share: float  # among the stretch's candidates
    verifier: float  # beside its own transcript
    agreed: float  # the transcript has these words
    rarity: float  # of the rarest word that the transcript has there
    own_rarity: float  # and that the candidate has
    capitals: float  # their share of those words
    carriers: float  # and that of words such as "please"
    part: float
    part_entries: float  # times the log of the entries
    cut: float  # phones of those words that lie outside the stretch
    names_beside: float
    words_beside: float  # other than carriers
    log_others: float  # of the words elsewhere, other than carriers
    ordinary_others: float  # that, times how ordinary the candidate is
    no_carrier: float  # nothing elsewhere is one


def chance(factors: tuple[float, ...], evidence: tuple[float, ...]) -> float:
    return 1 / (1 + math.exp(min(-sum(f * x for f, x in zip(factors, evidence, strict=True)), 100)))


# Fitted
MISS_BY_PHONES = Miss(-2.5, -4.0, -5.0, -6.0, -0.2, 0.4, 0.0, 0.0, 0.0)
MISS_VERIFIED = Miss(-2.5, -4.0, -5.0, -6.0, -0.05, 0.3, 0.3, 0.2, 0.2)
MENTION_BY_PHONES = Mention(0.7, 0.1, 1, 1.5, -0.3, 2, 0, 0, 0.5, 0.3, 0.5, -1, -1, 0, -0.5, -1, -0.3, -0.3, -0.3, -1)
MENTION_VERIFIED = Mention(0.7, 0.1, 1, 1.5, -0.3, 2, 0.1, 1, 0.5, 0.3, 0.5, -1, -1, 0, -0.5, -1, -0.3, -0.3, -0.3, -1)
VERIFIER_IN_SENTENCE = 0.5
PHONES_IN_SENTENCE = 0.5
