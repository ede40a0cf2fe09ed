"""The constants of enrolment. `python -m phonodex.training.factors.enrolment` compares other values."""

from typing import NamedTuple


class Settings(NamedTuple):
    bigram: float = 0.3  # its weight in the phone loop
    phone_bonus: float = 0.8  # gives back what the bigram takes from the average phone
    candidates: int = 16  # from each hearing of a take
    hearings: int = 4  # of each take; see `features/enrolment/perturbations.py`
    kept: int = 24  # pronunciations
    # Temperatures, in nats. A low one asks that a candidate fit some hearing or take, and a high one that it fit all.
    over_hearings: float = 1.5
    over_takes: float = 3.0
    sharpness: float = 0.4  # from a candidate's score to its log probability
    agreement: float = 0.8  # the greatest distance between takes that agree
    stray: float = 2.0  # a take this far from those that agree is more likely another word than a poor take
    rivalry: float = 0.6  # the greatest distance to an entry that is named as a rival


TUNED = Settings()
