import itertools

import numpy as np
import pytest
from random_phones import random_scores, random_string

from phonodex.lexicon.phones import parse_phones
from phonodex.second_pass.decoder import IMPOSSIBLE, decode, decode_all
from phonodex.second_pass.emissions import FILLER, emissions
from phonodex.second_pass.network import prefix_tree


def tree_scores(strings, frames):
    phones = np.frombuffer(bytearray().join(strings), np.uint8)
    return decode(prefix_tree(phones, np.array([len(string) for string in strings])), frames)


def best_of_every_path(string, frames):
    """Tries every labelling of the frames, and keeps those that CTC collapses to the string between fillers."""
    best = -np.inf
    for path in itertools.product({0, FILLER, *string}, repeat=len(frames)):
        collapsed = [label for label, _ in itertools.groupby(path) if label]
        if path[-1] == FILLER and collapsed in ([*string, FILLER], [FILLER, *string, FILLER]):
            best = max(best, sum(frame[label] for frame, label in zip(frames, path, strict=True)))
    return best


@pytest.mark.parametrize("seed", range(12))
def test_decoder_finds_the_best_of_every_path(seed):
    rng = np.random.default_rng(seed)
    frames = emissions(random_scores(rng, 5, alphabet=2))
    strings = [random_string(rng, longest=4, alphabet=2) for _ in range(6)]
    found = tree_scores(strings, frames)
    expected = [best_of_every_path(string, frames) for string in strings]
    np.testing.assert_allclose(np.where(found < IMPOSSIBLE / 2, -np.inf, found), expected, atol=1e-3)


@pytest.mark.parametrize(("count", "length"), [(1, 1), (511, 2), (512, 5), (513, 9), (40, 30)])
def test_exhaustive_kernel_scores_as_the_decoder_does(count, length):
    rng = np.random.default_rng(count)
    frames = emissions(random_scores(rng, 25))
    table = rng.integers(1, 7, (count, length)).astype(np.uint8)
    found, expected = decode_all(table, frames), tree_scores([row.tobytes() for row in table], frames)
    np.testing.assert_allclose(np.maximum(found, IMPOSSIBLE / 2), np.maximum(expected, IMPOSSIBLE / 2), atol=1e-3)


def test_tree_shares_prefixes_and_homophones():
    strings = [parse_phones(text) for text in ("K AE T", "K AE T S", "K AE T", "K AA")]
    tree = prefix_tree(np.frombuffer(bytearray().join(strings), np.uint8), np.array([3, 4, 3, 2]))
    assert len(tree.phones) == 1 + 5 + 3
    assert tree.ends[0] == tree.ends[2]
