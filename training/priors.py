"""Makes the verifier's priors from the built-in catalogue's words: `python -m phonodex.training.priors`."""

from collections.abc import Callable, Mapping

import numpy as np
from numpy.typing import NDArray

from phonodex import read_entries
from phonodex.builtin import ENTRIES
from phonodex.lexicon.phones import PHONES
from phonodex.lexicon.spoken.dictionary import look_up
from phonodex.second_pass.verifier.priors import SHIPPED_PRIORS

_DAMPING = 0.8  # the power of a word's frequency: training passes over some of the commonest words
_PAIRS, _UNSEEN_PAIRS = 8e5, 20


def surprises(frequencies: Mapping[str, float], look_up: Callable[[str], list[bytes]] = look_up) -> NDArray[np.float32]:
    counts = np.zeros((len(PHONES), len(PHONES)))
    for word, frequency in frequencies.items():
        for way in look_up(word)[:1]:
            phones = np.frombuffer(b"\0" + way + b"\0", np.uint8)
            np.add.at(counts, (phones[:-1], phones[1:]), frequency**_DAMPING)
    counts = _PAIRS * counts / counts.sum() + _UNSEEN_PAIRS * counts.sum(axis=0) / counts.sum()
    return -np.log(counts / counts.sum(axis=1, keepdims=True)).astype(np.float32)


if __name__ == "__main__":
    common = {entry.text: entry.weight / 1e9 for entry in read_entries(ENTRIES) if entry.fields["kind"] == "word"}
    np.savez_compressed(
        SHIPPED_PRIORS,
        words=np.frombuffer(" ".join(common).encode(), np.uint8),
        frequencies=np.array(list(common.values()), np.float32),
        surprises=surprises(common),
    )
