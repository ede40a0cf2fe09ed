import os

import pytest

from phonodex import Entry, Recognizer, builtin
from phonodex.errors import CatalogueError
from phonodex.formats.catalogues.read import read_rows
from phonodex.index.store.catalogue import Catalogue, pronounced
from phonodex.index.store.check import check
from phonodex.index.store.folder import data_file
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


def overwrite(offset, data):
    def spoil(folder):
        with data_file(folder).open("r+b") as file:
            file.seek(offset)
            file.write(data)

    return spoil


def lose_seal(folder):
    folder.with_suffix(".seal").unlink()


ZEROS = overwrite(5 << 20, bytes(1 << 20))
DAMAGE = {
    "zeros": ZEROS,
    "zeros and no seal": lambda folder: (ZEROS(folder), lose_seal(folder)),
    "a few bytes": overwrite(9_000_001, b"\x5a\xa5"),
    "the first pages": overwrite(0, bytes(1 << 16)),
    "a later transaction's number": overwrite(144, b"\x40"),
    "cut short": lambda folder: os.truncate(data_file(folder), 8 << 20),
    "emptied": lambda folder: os.truncate(data_file(folder), 0),
    "the data file gone": lambda folder: data_file(folder).unlink(),
    "the pointer": lambda folder: (folder / "catalogue.json").write_bytes(bytes(50)),
}


@pytest.mark.parametrize("kind", DAMAGE)
def test_damage_to_the_unpacked_copy_is_mended(kind):
    whole = data_file(folder := builtin.builtin_catalogue()).read_bytes()
    DAMAGE[kind](folder)
    assert data_file(builtin.builtin_catalogue()).read_bytes() == whole


def add_an_entry():
    with Recognizer() as recognizer:
        recognizer.upsert(Entry("Zorblan Quay"))


def test_a_sound_copy_is_left_alone(caplog):
    first = data_file(folder := builtin.builtin_catalogue())
    lose_seal(folder)
    assert data_file(builtin.builtin_catalogue()) == first
    os.truncate(first, 40 << 20)  # as LMDB does on Windows
    assert data_file(builtin.builtin_catalogue()) == first
    for _ in range(2):
        add_an_entry()
        assert data_file(builtin.builtin_catalogue()) == first
    lose_seal(folder)
    assert Recognizer().get("Zorblan Quay") and "damaged" not in caplog.text


def test_a_damaged_copy_that_holds_changes_is_kept(caplog):
    add_an_entry()
    ZEROS(folder := builtin.builtin_catalogue())
    damaged = data_file(folder).read_bytes()
    assert Recognizer().get("Zorblan Quay") is None
    (kept,) = folder.parent.glob("builtin-damaged-*")
    assert data_file(kept).read_bytes() == damaged and str(kept) in caplog.text
