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
    log_phones: float
    log_choices: float  # a slot's entries; for the whole, the phones that its wildcards take


class Doubts(NamedTuple):
    word: Doubt
    value: Doubt  # of a list or a range
    entry: Doubt
    whole: Doubt


# Fitted.
BY_PHONES = Weighing(decoder=0.639, prior=0.0, verifier=0.0, wildcard_phones=0.0)
VERIFIED = Weighing(decoder=0.58, prior=-0.369, verifier=0.48, wildcard_phones=-0.304)
HEARD = Doubts(
    word=Doubt(6.187, 0.327, 1.522, 0.0, 0.0, 0.468, 0.0),
    value=Doubt(3.005, 0.0, 2.295, 0.0, 0.0, 2.125, 0.0),
    entry=Doubt(8.078, 2.116, 0.911, 0.0, 0.0, -0.426, 0.0),
    whole=Doubt(3.413, 0.29, 3.72, 0.0, 0.0, 2.172, -2.444),
)
HEARD_AND_READ = Doubts(
    word=Doubt(6.024, 0.0, 1.435, 0.0, 2.026, 0.439, 0.0),
    value=Doubt(0.235, 0.0, 1.28, 0.0, 2.706, 3.381, 0.0),
    entry=Doubt(7.975, 1.733, 0.827, 0.411, 0.509, -0.767, 0.0),
    whole=Doubt(0.23, 0.0, 2.415, 0.0, 1.53, 3.049, -2.057),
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
