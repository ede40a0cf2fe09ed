"""What linking has fitted. `python -m phonodex.training.factors.linking` writes the file."""

from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from phonodex.native.kinds import Matrix

SHIPPED = Path(__file__).parent / "data" / "model.npz"
THRESHOLD = 0.5
_LETTERS = bytes(max(0, code - ord("a") + 1) if code <= ord("z") else 0 for code in range(256))


class Costs(NamedTuple):
    """These are the costs, in nats, of recognisers' writing the column's symbol for the row's. 0 is no symbol."""

    phones: Matrix[np.float32]
    letters: Matrix[np.float32]


class Network(NamedTuple):
    """A network turns rows of features into log odds, through one small hidden layer and a direct path."""

    hidden: Matrix[np.float32]
    biases: NDArray[np.float32]
    output: NDArray[np.float32]
    direct: NDArray[np.float32]  # ends with the constant

    def log_odds(self, rows: Matrix[np.float32]) -> NDArray[np.float32]:
        return np.tanh(rows @ self.hidden + self.biases) @ self.output + rows @ self.direct[:-1] + self.direct[-1]


class Model(NamedTuple):
    costs: Costs
    local: Network  # weighs a candidate by its own words and their neighbours
    document: Network  # then by its rivals, and by the rest of the transcript
    acoustic: Network  # then by the audio


def letters_of(words: str) -> bytes:
    return words.encode().translate(_LETTERS).replace(b"\0", b"")


def probability(log_odds: float) -> float:
    return float(0.5 + 0.5 * np.tanh(0.5 * log_odds))


@cache
def shipped() -> Model:
    with np.load(SHIPPED) as stored:
        networks = (Network(*(stored[f"{name}.{key}"] for key in Network._fields)) for name in Model._fields[1:])
        return Model(Costs(stored["costs.phones"], stored["costs.letters"]), *networks)


def save(model: Model) -> None:
    parts = model._asdict().items()
    np.savez(SHIPPED, **{f"{name}.{key}": value for name, part in parts for key, value in part._asdict().items()})
