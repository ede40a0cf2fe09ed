"""The costs of a recogniser's slips, in nats. `python -m phonodex.training.factors.dialogue` fits them."""

from dataclasses import dataclass


@dataclass
class Factors:
    alike_date_part: float = 3.6
    other_date_part: float = 8.75
    character: float = 2.6  # what each character of a code tells
    alike_character: float = 2.8
    other_character: float = 4.16
    lost_character: float = 5.62
    lost_end: float = 0.8  # for a beginning or an ending that was cut off, besides what its characters would tell
    stray_character: float = 3.2


FACTORS = Factors()
