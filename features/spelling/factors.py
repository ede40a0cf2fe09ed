"""How the evidence for a spelling is weighed."""

from typing import NamedTuple


class Factors(NamedTuple):
    """A spelling's score is the sum of these times its evidence, and is its log probability among the candidates."""

    sound: float  # the decoder's score for the letters and the name
    opinion: float  # of the text decoder
    length: float  # in letters
    ngram: float


# `python -m phonodex.training.factors.spelling` fits these on the tune part.
WITH_OPINION = Factors(sound=0.71, opinion=0.53, length=1.2, ngram=0.88)
FAST = Factors(sound=0.81, opinion=0.0, length=1.22, ngram=0.9)

# Costs in the decoder's nats. The same command shows what other values do.
NAME_COST = 3.0  # of a name before the letters
UNKNOWN_COST = 6.0  # of a name that does not sound like its spelling
WAY_SCALE = 1.5  # times the cost of a pronunciation
ASIDE_COST = 7.0  # of other speech among the letters, on top of its phones

# The score of speech that is no spelling at all, on top of its sound as an unknown word. On the tune part, up to 4
# refuses more words and no more spellings.
NOT_SPELT = 3.0

# The rest are set by judgement.
RUN_ON_COST = 4.0  # of letters with no pause after an unknown word: "everybody" does not spell d
UNLISTED = -2.0  # the log odds that a spelling is not in the catalogue
FIRST_LETTERS = -3.5  # that the speaker stops just here, inside a word
WHOLE_WORDS = -1.5  # or after one of several words
LATER_WORD = -1.5  # that the speaker starts at a later word, such as a surname
LOG_WEIGHT = 0.35
THRESHOLD = 0.5
