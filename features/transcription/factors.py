"""How the evidence for a transcript is weighed, in nats: `python -m phonodex.training.factors.transcription`."""

from typing import NamedTuple


class Factors(NamedTuple):
    prior: float = 0.85  # times a word's log probability by its weight
    flat_prior: float = -4.0  # in its place with no language model
    ngram_prior: float = 0.9  # times its log probability by an n-gram model
    word: float = 0.0  # for each word
    phone: float = 1.5  # for each phone, because the first pass drops more than it adds
    cost: float = 1.5  # of the pronunciation
    filler: float = 10.0  # the cost of a frame of speech that belongs to no word
    # The verifier's own words
    own: float = 1.0  # for each, in place of its prior
    own_doubt: float = 1.0  # times the verifier's log probability of the word
    own_ngram: float = 6.0  # for each, on top of an n-gram model's score
    rejoin: float = 7.0  # the cost of coming back to them from another word
    outside: float = 1.5  # the cost of each phone of one that is not in the catalogue
    same_sound: float = 0.5  # the share of its prior that an entry pays to stand for such a word that sounds the same
    # Rescoring: times the verifier's log probability of the whole
    verifier: float = 2.0
    verifier_again: float = 0.3  # when its own words have already had their say


class Doubts(NamedTuple):
    """The log odds that a word is right are the sum of these times its evidence."""

    bias: float
    local: float  # its log odds among the rivals for its place
    overall: float  # and among the best transcripts
    fit: float  # the decoder's score for each of its phones
    log_length: float
    agreed: float  # the verifier wrote it too
    disputed: float  # the verifier did not


FACTORS = Factors()
DOUBTS = Doubts(bias=0.996, local=0.195, overall=0.217, fit=0.625, log_length=-0.678, agreed=1.155, disputed=-3.022)

# These bound the time. They are set by judgement, not fitted.
ALIVE = 200
BEAM = 16.0
HOMOPHONES = 6  # of one sound at one place, heaviest first
NGRAM_HOMOPHONES = 16  # an n-gram model may want a light one
RESCORED = 24  # transcripts
RIVALS = 8  # for each three words
NGRAM_RIVALS = 24
