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
BY_PHONES = Weighing(decoder=0.725, prior=0.0, verifier=0.0, wildcard_phones=0.0)
VERIFIED = Weighing(decoder=0.636, prior=0.018, verifier=0.431, wildcard_phones=-0.321)
HEARD = Doubts(
    word=Doubt(6.07, 0.843, 1.763, 0.0, 0.0, 0.0, 0.0, 2.973, 0.405, 0.0),
    value=Doubt(0.565, 0.0, 2.514, 0.0, 0.0, 0.0, 0.0, 3.006, 3.047, 0.0),
    entry=Doubt(6.794, 2.141, 1.558, 0.0, 0.0, 0.0, 0.0, 0.204, -0.031, 0.0),
    whole=Doubt(4.496, 0.199, 4.387, 0.0, 0.0, 0.0, 0.0, 0.0, 1.796, 0.0),
    free=Doubt(0.566, 2.415, 2.295, 0.0, 0.0, 0.0, 0.0, 0.0, 1.427, 0.0),
)
HEARD_AND_READ = Doubts(
    word=Doubt(5.467, 0.0, 1.6, 0.0, 3.021, 0.0, 1.315, 3.837, 0.414, 0.0),
    value=Doubt(-1.254, 0.0, 1.065, 0.0, 2.961, 2.012, 0.594, 0.614, 4.173, 0.0),
    entry=Doubt(5.256, 1.928, 0.502, 0.721, 1.737, 5.178, 4.115, 0.0, 0.296, 0.0),
    whole=Doubt(2.467, 0.0, 4.014, 0.222, 1.024, 0.0, 0.0, 0.0, 2.454, 0.0),
    free=Doubt(-1.248, 0.962, 1.551, 0.234, 2.985, 0.0, 0.301, 0.0, 2.141, 0.0),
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
