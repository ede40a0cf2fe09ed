"""The kernels and the alignment, against slow and obvious versions."""

import functools

import numpy as np
import pytest

from phonodex.features.linking.locating import Cursor
from phonodex.features.linking.model import shipped
from phonodex.features.linking.nearest import KEPT, distances, nearest, packed
from phonodex.features.linking.words import words_of
from phonodex.index.store.blocks import pack_block, read_block, rows_of
from phonodex.index.store.sets import as_bits
from phonodex.index.store.snapshot import Selection
from phonodex.phonetic_pass.scores import Run

COSTS = shipped().costs.phones


@functools.cache
def slow(meant, heard):
    ways = [COSTS[meant[0], 0] + slow(meant[1:], heard)] if meant else []
    ways += [COSTS[0, heard[0]] + slow(meant, heard[1:])] if heard else []
    ways += [COSTS[meant[0], heard[0]] + slow(meant[1:], heard[1:])] if meant and heard else []
    return min(ways, default=0.0)


def strings(seed, count, shortest=0):
    rng = np.random.default_rng(seed)
    return [bytes(rng.integers(1, 6, rng.integers(shortest, 7)).tolist()) for _ in range(count)]


def test_distances_are_those_of_the_recursion():
    meant, heard = strings(0, 50), strings(1, 50)
    assert distances(meant, heard, COSTS) == pytest.approx(list(map(slow, meant, heard)), abs=1e-4)


@pytest.mark.parametrize(("count", "budget"), [(60, 7.0), (3000, 0.5)])
def test_the_nearest_rows_are_the_cheapest_that_pass_the_filter(count, budget):
    stored, queries = strings(2, count, 4), strings(3, 20, 4)
    by_length = rows_of((one, at, 0, 0) for at, one in enumerate(stored))
    blocks = [read_block(pack_block(rows)) for rows in by_length.values()]
    even = Selection(as_bits(np.arange(0, count, 2), count), True, count // 2, None)
    hits = nearest(blocks, even, packed(queries), np.full(len(queries), budget), COSTS, lambda: None)
    assert hits and all(stored[hit.owner] == hit.phones and hit.owner % 2 == 0 for hit in hits)
    for number, query in enumerate(queries):
        every = (slow(one, query) for one in stored[::2]) if budget > 1 else [0] * stored[::2].count(query)
        wanted = sorted(cost for cost in every if cost <= budget)[:KEPT]
        assert [hit.cost for hit in hits if hit.query == number] == pytest.approx(wanted, abs=1e-4)


def test_a_cursor_passes_over_words_that_were_not_said_and_speech_that_was_not_written():
    def runs(text):
        phones = b"".join(word.sound.ways[0] for word in words_of(text))
        return [Run(phone, 3 * at, 1) for at, phone in enumerate(phones)]

    cursor = Cursor(words_of("Good morning everyone. Applause. Our first question comes from Ada."), lambda *_: None)
    said = ["good morning everyone", "your call is valuable please hold", "our first question comes from ava"]
    first, unwritten, last = (cursor.by_sound(runs(text)) for text in said)
    assert [" ".join(place.word.text for place in one) for one in (first, unwritten, last)] == [
        *("Good morning everyone", "", "Our first question comes from Ada")
    ]
    assert (first[1].first_frame, first[1].end_frame) == (9, 25)
