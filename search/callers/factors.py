"""How the evidence is weighed. `python -m phonodex.training.factors.callers` fits these, and rewrites them here."""

import math
from typing import NamedTuple

MOST_LEAD = 25.0  # nats, past which evidence counts no more
UNHEARD_PHONE = 7.0  # nats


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
    outside: float = 0.0  # the rival of a code or a forename is no such word, and so counts as an open one


class Rank(NamedTuple):
    """The evidence for one of a stretch's candidates; or its factors, in the log of its share among them."""

    phones: float  # its score by the phones, with its weight and cost
    verifier: float  # beside its own transcript
    likeness: float  # of its spelling to the transcript's
    agreed: float  # they are the same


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
    several_words: float
    cut: float  # phones of those words that lie outside the stretch
    names_beside: float
    words_beside: float  # other than carriers
    log_others: float  # of the words elsewhere, other than carriers
    ordinary_others: float  # that, times how ordinary the candidate is
    no_carrier: float  # nothing elsewhere is one


def chance(factors: tuple[float, ...], evidence: tuple[float, ...]) -> float:
    return 1 / (1 + math.exp(min(-sum(f * x for f, x in zip(factors, evidence, strict=True)), 100)))


# Typed words have no recordings to be fitted on. These are set by judgement.
MISS_TYPED = Miss(-2.5, -4.0, -5.0, -6.0, -0.2, 0.4, 0.0, 0.0, 0.0)
MENTION_TYPED = Mention(0.7, 0.1, 1, 1.5, -0.3, 2, 0.1, 1, 0.5, 0.3, 0.5, -1, -1, 0, -0.5, -1, -0.3, -0.3, -0.3, -1)

# Fitted
MISS_BY_PHONES = Miss(
    code=-2.47,
    forename=-4.54,
    ordinary=-4.395,
    rare=-5.327,
    fit=-0.214,
    closed_lead=0.139,
    closed_verifier=0.0,
    open_lead=0.0,
    open_verifier=0.0,
    outside=0.0,
)
MISS_VERIFIED = Miss(
    code=-2.236,
    forename=-3.529,
    ordinary=-5.169,
    rare=-6.232,
    fit=-0.15,
    closed_lead=0.084,
    closed_verifier=0.184,
    open_lead=0.0,
    open_verifier=0.244,
    outside=-1.744,
)
MENTION_BY_PHONES = Mention(
    bias=-3.055,
    phones=0.182,
    phones_each=0.133,
    log_length=5.101,
    log_entries=-0.71,
    share=1.684,
    verifier=0.0,
    agreed=0.0,
    rarity=0.0,
    own_rarity=0.0,
    capitals=0.0,
    carriers=-1.048,
    part=-1.544,
    several_words=0.302,
    cut=-0.404,
    names_beside=0.0,
    words_beside=0.0,
    log_others=-1.036,
    ordinary_others=0.0,
    no_carrier=0.0,
)
MENTION_VERIFIED = Mention(
    bias=-3.032,
    phones=0.027,
    phones_each=0.0,
    log_length=1.45,
    log_entries=-0.294,
    share=3.496,
    verifier=0.186,
    agreed=1.361,
    rarity=0.238,
    own_rarity=0.0,
    capitals=0.081,
    carriers=-0.205,
    part=-0.354,
    several_words=1.742,
    cut=-0.223,
    names_beside=-0.864,
    words_beside=0.0,
    log_others=0.123,
    ordinary_others=0.0,
    no_carrier=-2.048,
)
RANK = Rank(
    phones=0.201,
    verifier=0.287,
    likeness=4.523,
    agreed=1.147,
)
