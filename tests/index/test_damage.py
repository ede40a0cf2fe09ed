import json
import os

import numpy as np
import pytest
from random_phones import random_entry

from phonodex import Recognizer, build_catalogue
from phonodex.errors import CatalogueError
from phonodex.index.store.catalogue import Catalogue
from phonodex.index.store.check import check
from phonodex.index.store.lmdb_file import open_store


@pytest.fixture
def data(tmp_path):
    rng = np.random.default_rng(0)
    build_catalogue([random_entry(rng, id) for id in range(500)], tmp_path)
    return next(tmp_path.glob("*.mdb"))


def test_missing_and_foreign_folders_are_told_apart(tmp_path):
    with pytest.raises(CatalogueError, match="there is no catalogue at"):
        Recognizer(tmp_path / "absent")
    with pytest.raises(CatalogueError, match="is not a catalogue"):
        Recognizer(tmp_path)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("kept", [0, 100, 4096, 8192, 40960, -4096, -1])
def test_a_truncated_file_is_refused_and_can_be_rebuilt(data, kept):
    os.truncate(data, kept if kept >= 0 else data.stat().st_size + kept)
    with pytest.raises(CatalogueError, match="damaged"):
        Recognizer(data.parent)
    assert build_catalogue(["Leeds"], data.parent).entries == 1


def test_a_file_that_lacks_only_free_pages_opens(data):
    # Pages that one transaction takes and frees are counted, but never written.
    store = open_store(data)
    with store.env.begin(write=True) as txn:
        txn.put(b"x", b"x", db=store.meta)
        txn.delete(b"x", db=store.meta)
    for _ in range(3):
        with store.env.begin(write=True) as txn:
            txn.put(b"x", bytes(1 << 20), db=store.meta)
            txn.delete(b"x", db=store.meta)
    assert data.stat().st_size < store.used_bytes()
    del store, txn
    assert Recognizer(data.parent).info().entries == 500


@pytest.mark.parametrize("pointer", [b"", b"[]", b"\xff\xfe\x00", b'{"format": 1, "data": "../other.mdb"}'])
def test_a_bad_pointer_is_refused(data, pointer):
    (data.parent / "catalogue.json").write_bytes(pointer)
    with pytest.raises(CatalogueError, match="damaged"):
        Recognizer(data.parent)


def test_a_missing_or_foreign_data_file_is_refused(data):
    data.write_bytes(b"not LMDB" * 4096)
    with pytest.raises(CatalogueError, match="damaged"):
        Recognizer(data.parent)
    data.unlink()
    with pytest.raises(CatalogueError, match="is missing"):
        Recognizer(data.parent)


def test_a_later_format_asks_for_an_upgrade(data):
    (data.parent / "catalogue.json").write_text(json.dumps({"format": 4}))
    with pytest.raises(CatalogueError, match=r"format 4.*Upgrade"):
        Recognizer(data.parent)


@pytest.mark.parametrize("table", ["records", "ids", "blocks", "sets"])
@pytest.mark.parametrize("harm", ["lose", "flip"])
def test_check_finds_harm_to_each_table(data, table, harm):
    store = open_store(data)
    with store.env.begin(write=True, db=getattr(store, table)) as txn:
        key, value = next(iter(txn.cursor()))
        if harm == "lose":
            txn.delete(key)
        else:
            txn.put(key, value[:-1] + bytes([value[-1] ^ 1]))
    with pytest.raises(CatalogueError, match="damaged"), Catalogue(data.parent).snapshot() as snapshot:
        check(snapshot)
