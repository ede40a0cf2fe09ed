import pytest

from phonodex import Entry, Recognizer, builtin
from phonodex.errors import CatalogueError
from phonodex.formats.catalogues.read import read_rows
from phonodex.index.store.catalogue import Catalogue, pronounced
from phonodex.index.store.check import check
from phonodex.index.store.records import cost_steps


@pytest.fixture(autouse=True)
def empty_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("PHONODEX_CACHE", str(tmp_path))


def test_the_packed_catalogue_is_sound_and_is_what_a_build_would_give():
    def ways(records):
        return [[(way.phones, cost_steps(way.cost), way.words) for way in one.spoken] for one in records]

    entries = [row.entry for row in read_rows(builtin.ENTRIES)]
    with Catalogue(builtin.builtin_catalogue()).snapshot() as snapshot:
        check(snapshot, lambda count=1: None)
        stored = [snapshot.record(snapshot.number_of(entry.id)) for entry in entries[::40]]
        assert snapshot.totals.entries == len(entries)
    assert [one.entry for one in stored] == entries[::40]
    # On another processor a guess that is on the edge of the beam may fall the other way.
    changed = [old for old, new in zip(ways(stored), ways(pronounced(entries[::40])), strict=True) if old != new]
    assert len(changed) < 4, "run `python -m phonodex.training.builtin_catalogue`"


def test_it_takes_changes():
    with Recognizer() as recognizer:
        recognizer.upsert(Entry("Zorblan Quay"))
        assert recognizer.query("zorblan key").matches[0].id == "Zorblan Quay"


def test_a_damaged_copy_is_named_and_leaves_no_catalogue(tmp_path, monkeypatch):
    (cut := tmp_path / "cut.xz").write_bytes(builtin.PACKED.read_bytes()[:100_000])
    with monkeypatch.context() as patch:
        patch.setattr(builtin, "PACKED", cut)
        with pytest.raises(CatalogueError, match="Reinstall"):
            builtin.builtin_catalogue()
    assert Recognizer().get("the").text == "the"
