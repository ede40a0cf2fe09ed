import math
import random

import numpy as np
import pytest

from phonodex.lexicon.entry import Entry, Pronunciation
from phonodex.lexicon.phones import PHONES, format_phones, parse_phones
from phonodex.second_pass import pooling
from phonodex.second_pass.alignment import aligned
from phonodex.second_pass.baseforms import distance
from phonodex.second_pass.baseforms.choice import Hearing, agreeing, by_alignment
from phonodex.second_pass.baseforms.factors import TUNED
from phonodex.second_pass.baseforms.phone_loop import transcriptions
from phonodex.second_pass.emissions import emissions
from phonodex.second_pass.factors import BY_PHONES
from phonodex.second_pass.rescore import Candidate


def frames(said):
    """Each phone is clear, and "A/B" is either."""
    scores = np.full((2 * len(said.split()) + 1, len(PHONES)), -9, np.float32)
    scores[::2, 0] = 0
    for place, names in enumerate(said.split()):
        scores[2 * place + 1, list(parse_phones(names.replace("/", " ")))] = 0
    return emissions(scores)


def take(said):
    return [Hearing(frames(said), transcriptions(frames(said), TUNED))]


def between(first, second):
    return distance.distances(parse_phones(first), [parse_phones(second)])[0]


def test_the_loop_gives_distinct_strings_and_the_clear_one_first():
    found = transcriptions(frames("B UH K K IY P"), TUNED)
    assert format_phones(found[0]) == "B UH K K IY P"
    assert len(set(found)) == len(found) == TUNED.candidates


@pytest.mark.parametrize(("said", "likelier"), [("N/NG EY M", "N EY M"), ("S IH N/NG K", "S IH NG K")])
def test_the_bigram_settles_what_the_sound_leaves_open(said, likelier):
    assert format_phones(transcriptions(frames(said), TUNED)[0]) == likelier


def test_the_distance_equals_a_plain_edit_distance_either_way_round():
    rng, costs = random.Random(0), distance.confusion_costs()

    def plain(a, b):
        if not a or not b:
            return sum(costs[0, phone] for phone in a + b)
        moves = ((a[1:], b[1:], costs[a[0], b[0]]), (a[1:], b, costs[a[0], 0]), (a, b[1:], costs[0, b[0]]))
        return min(plain(x, y) + cost for x, y, cost in moves)

    strings = [bytes(rng.choices(range(1, len(PHONES)), k=rng.randint(1, 4))) for _ in range(12)]
    table = np.array([distance.distances(one, strings) for one in strings])
    assert np.allclose(table, [[2 * plain(a, b) / len(a + b) for b in strings] for a in strings])
    assert np.allclose(table, table.T)


def test_phones_that_the_head_confuses_are_near():
    assert 0 == between("M AE P", "M AE P") < between("M AE P", "N AE P") < between("M AE P", "SH AE P")


def test_takes_agree_through_a_small_slip_but_not_across_words():
    name, slip, other = take("K AH W AA L S K IY"), take("K AH W AO L S K IY"), take("JH OW N Z")
    assert agreeing([name, other], TUNED) == agreeing([name], TUNED) == []
    assert agreeing([name, other, slip], TUNED) == [0, 2]


def test_alignment_prefers_what_fits_every_take_and_keeps_each_takes_own():
    learnt = by_alignment([take("B/P AE T"), take("P AE T/D"), take("P EH T")], TUNED, lambda: None)
    assert learnt[0] == Pronunciation("P AE T", 1, enrolled=True)
    assert {"B AE T", "P AE D", "P EH T"} <= {one.phones for one in learnt}
    assert [one.probability for one in learnt] == sorted((one.probability for one in learnt), reverse=True)


def candidate(entry, said, phones):
    way = parse_phones(phones)
    score = aligned(frames(said), [way]).item()
    return Candidate(entry, way, "", score, 0.0, 0.0, BY_PHONES.phones * score + BY_PHONES.length * len(way))


def taught(text, *ways):
    return Entry(text, pronunciations=[Pronunciation(way, enrolled=True) for way in ways])


def test_many_samples_that_fit_beat_one_lucky_sample():
    said = "B/P AE T/D"
    lucky = candidate(taught("!", "P AE T", "S IY", "Z IY", "S IY Z"), said, "P AE T")
    steady = candidate(taught("?", "P AE T", "B AE T", "P AE D", "B AE D"), said, "P AE T")
    ranked = pooling.pooled(frames(said), [lucky, steady], BY_PHONES)
    assert [one.entry.text for one in ranked] == ["?", "!"]
    assert ranked[0].score > ranked[1].score + 1
    assert all(math.isclose(one.score - lucky.score, BY_PHONES.cost * one.cost, abs_tol=1e-4) for one in ranked)


def test_pooling_takes_nothing_from_a_spelling_or_from_other_entries():
    old = candidate(taught("cat", "K AE T", *(f"Z {phone}" for phone in PHONES[1:])), "K AE T", "K AE T")
    plain = candidate(Entry("cap"), "K AE T", "K AE P")
    first, second = pooling.pooled(frames("K AE T"), [old, plain], BY_PHONES)
    assert (first.words, first.score, second) == ("cat", pytest.approx(old.score), plain)


def test_entries_past_the_bound_do_not_overtake_the_pooled(monkeypatch):
    monkeypatch.setattr(pooling, "MOST_POOLED", 1)
    ways = ["P AE T", *(f"Z {phone}" for phone in PHONES[1:])]
    first, second = (candidate(taught(text, *ways), "P AE T", "P AE T") for text in "!?")
    ranked = pooling.pooled(frames("P AE T"), [first, second._replace(score=second.score - 0.1)], BY_PHONES)
    assert [one.entry.text for one in ranked] == ["!", "?"]
    assert ranked[0].score < first.score
