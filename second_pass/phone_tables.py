"""The phone bigram and the head's phone confusions. `python -m phonodex.training.phone_tables` makes them."""

from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

SHIPPED_TABLES = Path(__file__).parent / "data" / "phone_tables.npz"


class Tables(NamedTuple):
    """Log probabilities, phone by phone."""

    bigram: NDArray[np.float32]  # that the column follows the row; 0 is either end of the string
    confusions: NDArray[np.float32]  # that the row is heard as the column; column 0 is not being heard


@cache
def tables() -> Tables:
    with np.load(SHIPPED_TABLES) as stored:
        return Tables(**stored)
