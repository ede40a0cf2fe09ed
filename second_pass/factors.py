"""How the decoder orders a shortlist. `python -m phonodex.training.factors.search decoder` compares other values."""

from typing import NamedTuple


class Factors(NamedTuple):
    """An entry's score is the sum of these times its evidence, and is its log probability among the candidates."""

    phones: float  # the decoder's score
    log_weight: float
    cost: float  # of the pronunciation, beside the entry's likeliest
    length: float  # in phones


# Every model has these, since a new one learns its phones' scores from the first.
BY_PHONES = Factors(phones=0.779, log_weight=0.35, cost=-1.0, length=1.462)
# Typed phones are exact, so no weight may outdo one wrong phone.
TYPED = Factors(1.0, 0.15, -1.0, 0.0)
