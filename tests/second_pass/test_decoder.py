import itertools

import numpy as np
import pytest
from random_phones import random_scores, random_string

from phonodex.lexicon.phones import parse_phones
from phonodex.second_pass import exhaustive
from phonodex.second_pass.decoder import decode
from phonodex.second_pass.emissions import FILLER, emissions
from phonodex.second_pass.exhaustive import IMPOSSIBLE, decode_all
from phonodex.second_pass.networks.network import END, JUNCTION, NO_LABEL, SILENCE, START, Builder, lone_entry
from phonodex.second_pass.networks.tree import prefix_tree
from phonodex.second_pass.tree_scores import score_pronunciations


def tree_scores(strings, frames):
    phones = np.frombuffer(bytearray().join(strings), np.uint8)
    scores = np.full(len(strings), IMPOSSIBLE)
    for path in decode(lone_entry(phones, np.array([len(string) for string in strings])), frames, len(strings)):
        scores[path.steps[0].label] = path.score
    return scores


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
    assert len(tree.phones) == 1 + 5
    assert tree.ends[0] == tree.ends[2]


def random_network(rng):
    """Junctions lead only to later junctions, so that the paths can be counted."""
    builder = Builder()
    phones = [JUNCTION, JUNCTION, *rng.choice([SILENCE, 1, 2, JUNCTION], 5)]
    for phone in phones[2:]:
        builder.nodes([phone], rng.choice([0, 0, 1]), rng.choice([3, 99, 99]))
    for source, target in itertools.product([START, *range(2, 7)], range(1, 7)):
        if rng.random() < 0.45 and (
            target > source or target == END or JUNCTION not in (phones[source], phones[target])
        ):
            builder.arcs(source, target, rng.normal(-1, 1), rng.choice([NO_LABEL, NO_LABEL, 0, 1, 2]))
    return builder.finish()


def every_path(network, frames, node=START, rested=False, frame=0):
    """Yields the labels and the score of every way on to the end."""
    phone = network.phones[node]
    if node == END and frame == len(frames):
        yield (), 0.0
    moves = [] if phone == JUNCTION else [(node, True, NO_LABEL, 0), *[(node, False, NO_LABEL, 0)] * (not rested)]
    for arc in range(network.first_arcs[node], network.first_arcs[node + 1]):
        target = network.targets[arc]
        repeats = network.phones[target] == phone != JUNCTION and not rested
        if network.opens[target] <= frame < network.closes[target] and not repeats:
            moves.append((target, False, network.labels[arc], network.weights[arc]))
    for target, rests, label, weight in moves:
        takes = network.phones[target] != JUNCTION
        if frame + takes <= len(frames):
            emitted = frames[frame, 0 if rests else network.phones[target]] if takes else 0
            for labels, score in every_path(network, frames, target, rests, frame + takes):
                yield (label,) * int(label != NO_LABEL) + labels, score + weight + emitted


@pytest.mark.parametrize("seed", range(40))
def test_n_best_of_any_network_are_those_of_every_path(seed):
    rng = np.random.default_rng(seed)
    network, frames = random_network(rng), rng.normal(-2, 2, (4, FILLER + 1)).astype(np.float32)
    best = {}
    for labels, score in every_path(network, frames):
        best[labels] = max(score, best.get(labels, -np.inf))
    paths = decode(network, frames, 4)
    assert [path.score for path in paths] == pytest.approx(sorted(best.values())[::-1][:4], abs=1e-3)
    assert [best[tuple(step.label for step in path.steps)] for path in paths] == pytest.approx(
        [path.score for path in paths], abs=1e-3
    )


def test_a_word_loop_gives_each_words_frames():
    frames = np.full((9, FILLER + 1), -9, np.float32)
    frames[np.arange(9), [0, 1, 1, 2, 0, 0, 3, 0, 0]] = 0
    builder = Builder()
    loop = builder.optional(START, SILENCE)
    builder.words(loop, loop, np.array([1, 2, 3], np.uint8), np.array([2, 1]), -1.0, [7, 8])
    builder.arcs(loop, END)
    (path,) = decode(builder.finish(), frames, beam=5)
    assert path == (-2, ((7, 1, 3, -1), (8, 6, 6, -2)))


def test_a_large_task_scores_the_same_in_several_calls(monkeypatch):
    rng = np.random.default_rng(0)
    frames, table = emissions(random_scores(rng, 20)), rng.integers(1, 7, (1300, 4), np.uint8)
    strings = [random_string(rng) for _ in range(50)]
    phones, lengths = np.frombuffer(bytearray().join(strings), np.uint8), np.array([*map(len, strings)])
    at_once = decode_all(table, frames), score_pronunciations(frames, phones, lengths)
    monkeypatch.setattr(exhaustive, "MOST_CELLS", 100)
    monkeypatch.setattr("phonodex.second_pass.tree_scores.MOST_CELLS", 100)
    assert np.array_equal(decode_all(table, frames), at_once[0])
    assert np.array_equal(score_pronunciations(frames, phones, lengths), at_once[1])
