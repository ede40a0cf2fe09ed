"""Seeded random input for the kernels' tests."""

import numpy as np

from phonodex.lexicon.entry import Entry
from phonodex.lexicon.phones import PHONES, format_phones
from phonodex.second_pass.emissions import FILLER


def random_string(rng, longest=7, alphabet=6):
    """From few phones, so that strings share triples and repeat phones."""
    return bytes(rng.integers(1, 1 + alphabet, rng.integers(1, longest + 1)).tolist())


def random_scores(rng, frames, alphabet=6):
    logits = rng.normal(0, 3, (frames, len(PHONES)))
    logits[:, 1 + alphabet :] -= 40
    logits[:, 0] += rng.choice([0, 15], frames)
    return (logits - np.logaddexp.reduce(logits, axis=1, keepdims=True)).astype(np.float32)


def even_emissions(seed, frames):
    """With no favourite phone. As in real ones, the filler is never under the blank."""
    emissions = np.random.default_rng(seed).uniform(-9, 0, (frames, FILLER + 1)).astype(np.float32)
    emissions[:, FILLER] = emissions[:, [0, FILLER]].max(axis=1)
    return emissions


def random_entry(rng, id):
    ways = [format_phones(random_string(rng)) for _ in range(rng.integers(1, 3))]
    fields = {"city": str(rng.choice(["Leeds", "York", "Hull"])), "user": str(rng.integers(40))}
    return Entry(f"entry {id}", id=str(id), pronunciations=ways, weight=float(rng.integers(0, 1000)), fields=fields)
