"""How a sentence's evidence is weighed. `python -m phonodex.training.factors.grammars` fits these on the tune parts."""

from typing import NamedTuple


class Weighing(NamedTuple):
    """A sentence's log probability among its rivals is the sum of these times its evidence."""

    decoder: float
    prior: float = 0.0  # of its catalogue entries, beyond what the decoder's score has of it
    verifier: float = 0.0


class InGrammar(NamedTuple):
    """The log odds that the best sentence is what was said, and not speech outside the grammar."""

    bias: float
    each_phone: float  # how far it falls under free phones, for each of its own
    worst_word: float  # the same for its worst word
    log_phones: float


BY_PHONES = Weighing(decoder=0.843)
VERIFIED = Weighing(decoder=0.594, prior=-0.42, verifier=0.393)
IN_GRAMMAR = InGrammar(bias=5.138, each_phone=2.094, worst_word=1.528, log_phones=1.473)

# Set by judgement.
THRESHOLD = 0.5  # the default confidence for a match
SURE = 0.97  # past this share among its rivals, a meaning is not verified
