import numpy as np
import pytest
from random_phones import random_entry, random_scores

from phonodex import Entry, build_catalogue
from phonodex.index.retrieval import ranking
from phonodex.index.retrieval.ranking import LEAST_TRIPLES, PLAIN, WEIGHT_RANGE, WEIGHTED, retrieve
from phonodex.index.retrieval.triples import FULL_WEIGHT, plain_triples, weighted_triples
from phonodex.index.store.blocks import BASE
from phonodex.index.store.catalogue import Catalogue
from phonodex.index.store.records import WEIGHT_STEPS, weight_steps
from phonodex.lexicon.phones import parse_phones
from phonodex.second_pass.typed import typed_scores


@pytest.fixture(scope="module")
def changed(tmp_path_factory):
    """Built, then added to and deleted from, so that it has blocks of every kind."""
    rng = np.random.default_rng(0)
    folder = tmp_path_factory.mktemp("changed")
    build_catalogue([random_entry(rng, id) for id in range(1500)], folder)
    catalogue = Catalogue(folder)
    for _ in range(10):
        catalogue.upsert([random_entry(rng, id) for id in rng.integers(1800, size=20)])
        catalogue.delete(map(str, rng.integers(1800, size=10)))
    return catalogue


def slow_ranks(snapshot, query, where):
    ranking = PLAIN if query.plain else WEIGHTED
    heard = dict(zip(query.triples.tolist(), query.weights.tolist(), strict=True))
    ranks = {}
    for entry, spoken in snapshot.records():
        if all(entry.fields[name] == value for name, value in where.items()):
            for way in spoken:
                padded = [0, *way.phones, 0]
                triples = zip(padded, padded[1:], padded[2:], strict=False)
                rank = sum(heard.get((a * BASE + b) * BASE + c, 0) for a, b, c in triples) / FULL_WEIGHT
                excess = len(way.phones) - query.length
                rank -= ranking.longer * excess if excess > 0 else ranking.shorter * -excess
                log_weight = max(weight_steps(entry.weight) / WEIGHT_STEPS, snapshot.top_log_weight - WEIGHT_RANGE)
                if abs(excess) <= ranking.reach + ranking.reach_share * query.length:
                    ranks[snapshot.number_of(entry.id), way.phones] = rank + ranking.log_weight * log_weight
    return ranks


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("where", [{}, {"city": "Leeds"}])
@pytest.mark.parametrize("plain", [False, True])
def test_retrieval_ranks_as_the_slow_version_does(changed, seed, where, plain):
    rng = np.random.default_rng(seed)
    query = plain_triples(bytes(rng.integers(1, 7, 5).tolist())) if plain else weighted_triples(random_scores(rng, 9))
    with changed.snapshot() as snapshot:
        expected = slow_ranks(snapshot, query, where)
        shortlist = retrieve(snapshot, query, snapshot.select(where), 40, homophones=1000)
    found = [expected[row] for row in zip(shortlist.owners, shortlist.strings(range(40)), strict=True)]
    np.testing.assert_allclose(found, sorted(expected.values(), reverse=True)[:40], atol=1e-6)


def test_a_small_selection_is_shortlisted_whole(changed):
    with changed.snapshot() as snapshot:
        selection = snapshot.select({"user": ["3", "4"], "city": "York"})
        shortlist = retrieve(snapshot, plain_triples(b"\x27\x27\x27"), selection, 500, 5)
        found = {snapshot.record(owner).entry.id for owner in shortlist.owners.tolist()}
        fields = {entry.id: entry.fields for entry, _ in snapshot.records()}
    assert found == {id for id, has in fields.items() if has["user"] in ("3", "4") and has["city"] == "York"}
    assert found


def test_namesakes_leave_room_for_other_sounds(tmp_path):
    smiths = [Entry("Smith", id=str(id), weight=1000 + id) for id in range(300)]
    build_catalogue([*smiths, Entry("Smit", pronunciations=["S M IH T"])], tmp_path)
    with Catalogue(tmp_path).snapshot() as snapshot:
        query = weighted_triples(typed_scores(parse_phones("S M IH TH")))
        shortlist = retrieve(snapshot, query, snapshot.select(), 20, homophones=5)
    assert parse_phones("S M IH T") in shortlist.strings(range(len(shortlist.owners)))


def test_past_its_budget_a_search_counts_only_the_strongest_triples(changed, monkeypatch):
    query = weighted_triples(random_scores(np.random.default_rng(0), 9))
    kept = np.sort(np.argsort(-query.weights.astype(int), kind="stable")[: LEAST_TRIPLES * (query.length + 2)])
    assert len(kept) < len(query.triples)
    monkeypatch.setattr(ranking, "BUDGET", 1)
    with changed.snapshot() as snapshot:
        expected = slow_ranks(snapshot, query._replace(triples=query.triples[kept], weights=query.weights[kept]), {})
        shortlist = retrieve(snapshot, query, snapshot.select(), 40, homophones=1000)
    found = [expected[row] for row in zip(shortlist.owners, shortlist.strings(range(40)), strict=True)]
    np.testing.assert_allclose(found, sorted(expected.values(), reverse=True)[:40], atol=1e-6)
