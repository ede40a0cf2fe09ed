import math

import numpy as np
import pytest
from random_phones import random_entry, random_scores

from phonodex import Entry, build_catalogue
from phonodex.index.retrieval.timed_triples import FULL_VOTE, timed_triples
from phonodex.index.retrieval.triples import format_triple
from phonodex.index.retrieval.voting import Ranking, log_total_weight, sounding, vote
from phonodex.index.store.blocks import BASE
from phonodex.index.store.catalogue import Catalogue
from phonodex.lexicon.phones import parse_phones


def built(folder, entries):
    build_catalogue(entries, folder)
    return Catalogue(folder)


@pytest.fixture(scope="module")
def catalogue(tmp_path_factory):
    rng = np.random.default_rng(0)
    return built(tmp_path_factory.mktemp("random") / "catalogue", [random_entry(rng, id) for id in range(300)])


def certain(phones):
    scores = np.full((2 * len(phones.split()), BASE), -40, np.float32)
    scores[np.arange(0, len(scores), 2), list(parse_phones(phones))] = scores[1::2, 0] = 0
    return scores


def placed(catalogue, scores, alive=20, where=None, homophones=4):
    with catalogue.snapshot() as snapshot:
        words, starts = vote(snapshot, timed_triples(scores), snapshot.select(where), alive, homophones, Ranking())
        ids = [snapshot.record(owner).entry.id for owner in words.owners.tolist()]
    return list(zip(ids, starts.tolist(), words.strings(range(len(ids))), strict=True))


def test_any_phone_may_start_or_end_a_word():
    heard = timed_triples(certain("K AE T"))
    middle = slice(*heard.firsts[1:3])
    assert heard.frames.tolist() == [0, 2, 4]
    assert {format_triple(triple) for triple in heard.triples[middle][heard.votes[middle] == FULL_VOTE].tolist()} == {
        *("K AE T", "- AE T", "K AE -", "- AE -")
    }


def slow_rank(heard, start, phones, weight):
    length, padded, votes = len(phones), b"\0" + phones + b"\0", 0
    slack = 0 if length == 1 else 1 + length // 10
    for at in range(length):
        triple = (padded[at] * BASE + padded[at + 1]) * BASE + padded[at + 2]
        first = max(start, start + length - 1 - slack) if at == length - 1 else start
        end = min(start + 1 if at == 0 else start + length + slack, len(heard.frames))
        span = slice(heard.firsts[min(first, end)], heard.firsts[end])
        votes += int(heard.votes[span][heard.triples[span] == triple].max(initial=0))
    return votes / FULL_VOTE - Ranking().length * length + Ranking().log_weight * weight


@pytest.mark.parametrize("seed", range(10))
def test_the_word_with_most_votes_is_the_one_that_a_slow_count_finds(catalogue, seed):
    scores = random_scores(np.random.default_rng(seed), 30)
    heard = timed_triples(scores)
    with catalogue.snapshot() as snapshot:
        lightest = snapshot.top_log_weight - 18
        ranks = {
            (snapshot.record(int(owner)).entry.id, start, phones.tobytes()): slow_rank(
                heard, start, phones.tobytes(), max(weight / 32, lightest)
            )
            for rows, _ in snapshot.blocks()
            for phones, owner, weight, _ in zip(*rows, strict=True)
            for start in range(len(heard.frames))
        }
    assert max(ranks[one] for one in placed(catalogue, scores, alive=1)) == pytest.approx(max(ranks.values()), abs=1e-4)


@pytest.mark.parametrize("alive", [1, 2, 7, 15])
def test_no_moment_has_more_alive_than_asked(catalogue, alive):
    scores = random_scores(np.random.default_rng(alive), 80)
    counts = np.zeros(len(timed_triples(scores).frames), int)
    for _, start, phones in placed(catalogue, scores, alive):
        counts[start : start + len(phones)] += 1
    assert counts.max() == alive


def test_words_are_placed_where_they_are_said_however_short(tmp_path):
    catalogue = built(tmp_path / "catalogue", ["a", "to", "umbrella", "bring", "Leeds", "Amsterdam", "oh"])
    found = placed(catalogue, certain("B R IH NG AH AH M B R EH L AH T UW L IY D Z"), alive=3)
    for word, said_at in {"bring": 0, "a": 4, "umbrella": 5, "to": 12, "Leeds": 14}.items():
        assert any(id == word and abs(start - said_at) <= 1 for id, start, _ in found)


def test_filters_writes_and_deletions_are_honoured(tmp_path):
    entries = [Entry("Leeds", id=user, fields={"user": user}) for user in "abc"]
    catalogue, scores = built(tmp_path / "catalogue", entries), certain("L IY D Z")
    catalogue.delete(["a"])
    catalogue.upsert([Entry("Leeds", id="d", fields={"user": "b"})])
    assert {id for id, *_ in placed(catalogue, scores)} == {"b", "c", "d"}
    assert {id for id, *_ in placed(catalogue, scores, where={"user": "b"})} == {"b", "d"}
    assert placed(catalogue, scores, where={"user": "z"}) == []
    with catalogue.snapshot() as snapshot:
        leeds, lead = parse_phones("L IY D Z"), parse_phones("L IY D")
        found = sounding(snapshot, snapshot.select({"user": "c"}), {leeds, lead}, 5)
        assert found == {leeds: [snapshot.number_of("c")], lead: []}


def test_many_homophones_leave_room_for_another_sound(tmp_path):
    smiths = [Entry("Smith", id=str(number), weight=1.1**number) for number in range(100)]
    found = placed(built(tmp_path / "catalogue", [*smiths, Entry("Smit")]), certain("S M IH TH"), homophones=2)
    assert {id for id, start, _ in found if start == 0} == {"99", "98", "Smit"}


def test_silence_has_no_candidates(catalogue):
    assert placed(catalogue, certain("AH")[1:]) == []


def test_the_total_weight_is_close_to_the_sum(tmp_path):
    entries = [Entry(f"word {rank}", pronunciations=["K AE T"], weight=1e6 / rank) for rank in range(1, 3000)]
    with built(tmp_path / "catalogue", entries).snapshot() as snapshot:
        total = log_total_weight(snapshot, snapshot.select())
    assert total == pytest.approx(math.log(sum(entry.weight for entry in entries)), abs=0.05)
