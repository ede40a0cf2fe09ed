"""A full-form list, a prefix tree and a DAWG are the same language to the decoder."""

import random

import pytest
from random_phones import even_emissions

from phonodex.second_pass.networks.dawg import Dawg
from phonodex.second_pass.networks.shapes import SHAPES, end_to_end, n_best, score_by_shape
from phonodex.second_pass.tree_scores import score_pronunciations


def some_strings(rng, count, longest=6):
    """Of few phones, so that they share beginnings and ends, double their phones, and begin one another."""
    return [bytes(rng.choices(range(1, 5), k=rng.randint(1, longest))) for _ in range(count)]


@pytest.mark.parametrize("seed", range(60))
def test_the_three_networks_give_the_same_n_best(seed):
    rng = random.Random(seed)
    strings = sorted(set(some_strings(rng, rng.choice([1, 5, 40, 200]))))
    emissions, count = even_emissions(seed, rng.randint(13, 30)), rng.choice([1, 3, 10, 50])
    alone = [float(score_pronunciations(emissions, *end_to_end([string]))[0]) for string in strings]
    for shape in SHAPES.values():
        found = n_best(shape(*end_to_end(strings)), emissions, count)
        # Strings can tie, so the scores are compared by rank, and each string with its own score.
        assert [score for _, score in found] == sorted(alone, reverse=True)[:count]
        assert [score for _, score in found] == [alone[number] for number, _ in found]
        assert len(dict(found)) == len(found)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize(("count", "frames"), [(0, 9), (30, 4), (900, 12)])
def test_any_shape_scores_a_shortlist_with_homophones_and_strings_too_long(shape, count, frames):
    shortlist, emissions = end_to_end(some_strings(random.Random(count), count, 8)), even_emissions(count, frames)
    scores = score_by_shape(shape, lambda: None, emissions, *shortlist)
    assert scores.tolist() == score_pronunciations(emissions, *shortlist).tolist()


def language(dawg, number):
    final, phones, targets = dawg.states[number]
    longer = {bytes([phone]) + rest for phone, to in zip(phones, targets, strict=True) for rest in language(dawg, to)}
    return longer | ({b""} if final else set())


@pytest.mark.parametrize("seed", range(10))
def test_the_dawg_is_minimal_after_every_string_in_any_order(seed):
    dawg, added = Dawg(), set()
    for string in some_strings(random.Random(seed), 40, 5):
        dawg.add(string)
        added.add(string)
        prefixes = {one[:n] for one in added for n in range(len(one) + 1)}
        endings = {frozenset(one[len(prefix) :] for one in added if one.startswith(prefix)) for prefix in prefixes}
        assert language(dawg, dawg.root) == added
        assert len(dawg.states) == len(endings)


def test_sharing_makes_the_networks_smaller():
    strings = end_to_end(sorted(set(some_strings(random.Random(0), 500))))
    dawg, tree, full = (len(SHAPES[shape](*strings).phones) for shape in ("dawg", "tree", "list"))
    assert dawg < tree < full
