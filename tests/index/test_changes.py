import threading

import numpy as np
import pytest
from random_phones import random_entry

from phonodex import Entry, Options, Recognizer, build_catalogue
from phonodex.errors import EntryError
from phonodex.index.building import loader
from phonodex.index.store import sets, writes
from phonodex.index.store.blocks import ROWS
from phonodex.index.store.catalogue import Catalogue
from phonodex.index.store.check import check


@pytest.mark.parametrize("seed", range(3))
def test_any_run_of_changes_leaves_what_a_dictionary_would_hold(tmp_path, monkeypatch, seed):
    for module in (loader, writes):
        monkeypatch.setattr(module, "MAX_ROWS", 50)
    for module in (loader, sets):
        monkeypatch.setattr(module, "PAGE_NUMBERS", 64)
    rng = np.random.default_rng(seed)
    expected = {str(id): random_entry(rng, id) for id in range(300)}
    build_catalogue(expected.values(), tmp_path)
    recognizer = Recognizer(tmp_path)
    for _ in range(25):
        added = [random_entry(rng, id) for id in rng.integers(400, size=rng.choice([1, 5, 150]))]
        assert recognizer.upsert(added) == len(added)
        expected |= {entry.id: entry for entry in added}
        ids = [str(id) for id in rng.integers(400, size=rng.choice([1, 40]))]
        assert recognizer.delete(ids) == sum(expected.pop(id, None) is not None for id in ids)
    assert list(recognizer.entries()) == [expected[id] for id in sorted(expected)]
    found = recognizer.query(phones="AA AE", options=Options(top=400, where={"city": "Hull"}))
    fitting = [entry for entry in expected.values() if entry.fields["city"] == "Hull"]
    assert (
        {entry.id for entry in fitting if len(entry.pronunciations[0].phones.split()) < 3}
        <= {match.id for match in found.matches}
        <= {entry.id for entry in fitting}
    )
    with Catalogue(tmp_path).snapshot() as snapshot:
        check(snapshot)


def test_churn_leaves_few_blocks_and_few_dead_rows(tmp_path):
    rng = np.random.default_rng(0)
    build_catalogue([random_entry(rng, id) for id in range(2000)], tmp_path)
    catalogue = Catalogue(tmp_path)
    for _ in range(100):
        catalogue.upsert([random_entry(rng, id) for id in rng.integers(2000, size=100)])
    with catalogue.snapshot() as snapshot:
        assert len(snapshot.block_table) <= 3 * 7
        assert snapshot.block_table[:, ROWS].sum() < 1.6 * snapshot.totals.pronunciations


def test_a_batch_with_a_bad_entry_changes_nothing(tmp_path):
    build_catalogue(["Leeds"], tmp_path)
    recognizer = Recognizer(tmp_path)
    with pytest.raises(EntryError, match='entry "7"'):
        recognizer.upsert([Entry("York"), Entry("東京", id="7")])
    assert [entry.text for entry in recognizer.entries()] == ["Leeds"]


def test_a_snapshot_outlives_writes_and_a_rebuild(tmp_path):
    build_catalogue(["Leeds"], tmp_path)
    catalogue = Catalogue(tmp_path)
    with catalogue.snapshot() as before:
        catalogue.upsert([Entry("York")])
        build_catalogue(["Hull"], tmp_path)
        assert [entry.text for entry, _ in before.records()] == ["Leeds"]
        check(before)
    with catalogue.snapshot() as after:
        assert [entry.text for entry, _ in after.records()] == ["Hull"]
    assert len(list(tmp_path.glob("*.mdb"))) == 1


def test_threads_write_and_search_at_once(tmp_path):
    build_catalogue(["Leeds"], tmp_path)
    seen = []

    def work(thread):
        with Recognizer(tmp_path) as recognizer:
            for number in range(15):
                id = f"{thread}-{number}"
                recognizer.upsert([Entry("York", id=id, fields={"id": id})])
                seen.append(recognizer.query("York", Options(where={"id": id})).matches[0].id == id)

    threads = [threading.Thread(target=work, args=[number]) for number in range(4)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert seen == [True] * 60
    assert Recognizer(tmp_path).info().entries == 61


def test_entries_come_in_pages_by_id(tmp_path):
    ids = [f"{number:04}" for number in range(2001)]
    build_catalogue([Entry("Leeds", id=id) for id in reversed(ids)], tmp_path)
    recognizer = Recognizer(tmp_path)
    assert [entry.id for entry in recognizer.entries()] == ids
    assert [entry.id for entry in recognizer.entries(after="1998")] == ["1999", "2000"]
    assert [recognizer.get(id) for id in ("", "x" * 600, "\ud800")] == [None] * 3
