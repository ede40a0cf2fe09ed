"""How a sentence's evidence is weighed. `python -m phonodex.training.factors.grammars` fits these on the tune parts."""

from typing import NamedTuple


class Weighing(NamedTuple):
    """A sentence's log probability among its rivals is the sum of these times its evidence."""

    decoder: float
    prior: float = 0.0  # of its catalogue entries, beyond what the decoder's score has of it
    verifier: float = 0.0
    wildcard_phones: float = 0.0  # which are spelt as the verifier likes best


class Doubt(NamedTuple):
    """The log odds that a stretch of a sentence is what was said there."""

    bias: float
    fit: float  # how far it falls under free phones, in tens of nats
    fit_a_phone: float
    agreed: float  # the better of that and the same against the transcript's phones
    unlikely: float  # the better of the latter and how far the verifier puts the sentence under the transcript
    stray: float  # the part of `agreed` that lies between words
    unsure: float  # the transcript is, so that it is a poor witness
    unclear: float  # the rest of the sentence is, so that a poor fit here is no surprise
    log_phones: float
    log_choices: float  # a slot's entries


class Doubts(NamedTuple):
    word: Doubt
    value: Doubt  # of a list or a range
    entry: Doubt
    whole: Doubt
    free: Doubt  # the whole, if it has a wildcard, which fits anything


# Fitted.
BY_PHONES = Weighing(decoder=0.6, prior=0.0, verifier=0.0, wildcard_phones=0.0)
VERIFIED = Weighing(decoder=0.471, prior=0.05, verifier=0.589, wildcard_phones=-0.379)
HEARD = Doubts(
    word=Doubt(8.401, 2.231, 1.992, 0.0, 0.0, 0.0, 0.0, 3.73, -0.012, 0.0),
    value=Doubt(0.185, 0.518, 2.383, 0.0, 0.0, 0.0, 0.0, 3.232, 3.094, 0.0),
    entry=Doubt(6.257, 1.459, 1.636, 0.0, 0.0, 0.0, 0.0, 0.0, -0.209, 0.0),
    whole=Doubt(3.127, 0.0, 3.451, 0.0, 0.0, 0.0, 0.0, 0.0, 1.575, 0.0),
    free=Doubt(-0.104, 1.251, 2.523, 0.0, 0.0, 0.0, 0.0, 0.0, 1.904, 0.0),
)
HEARD_AND_READ = Doubts(
    word=Doubt(7.171, 1.683, 0.969, 1.03, 4.577, 2.018, 1.035, 4.781, 0.52, 0.0),
    value=Doubt(3.063, 0.0, 2.283, 0.0, 4.329, 2.217, 1.001, 1.434, 3.129, 0.0),
    entry=Doubt(4.534, 1.221, 1.196, 1.039, 1.931, 4.715, 3.724, 0.0, 0.767, 0.0),
    whole=Doubt(1.138, 0.0, 3.637, 0.134, 2.276, 0.0, 1.496, 0.0, 2.762, 0.0),
    free=Doubt(-2.297, 0.264, 1.551, 0.084, 2.336, 0.013, 0.0, 0.0, 2.417, 0.0),
)

# Set by judgement.
THRESHOLD = 0.5  # the default confidence for a match
SURE = 0.97  # past this chance, or this share among its rivals, a sentence needs no second opinion
HOPELESS = 0.02  # nor under this chance
CLEARLY_MEANT = 0.9  # the share that an entry needs among those that a part of a name fits
# In nats.
WORD_COST = 1.0  # or short words would be heard in the edges of long ones
SKIP_COST = 2.0  # of a skipped word, so that the grammar's own words come first
HESITATION_COST = 2.5  # for each phone
SHARED_PHONE_COST = 1.0
WILDCARD_COST, WILDCARD_PHONE_COST = 3.0, 1.0  # more than the right words cost, and less than wrong ones
OPEN_PHONE_COST = 1.0  # of a catalogue slot that is not filled yet
OUTSIDE_COST = 3.0  # of a number that its range lacks
