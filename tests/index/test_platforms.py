"""Windows' ways with files, and a full disk. Each is imitated, so that these run everywhere."""

import errno
import os
import sys
from pathlib import Path

import lmdb
import pytest

from phonodex import DataFolder, Recognizer, build_catalogue
from phonodex.errors import CatalogueError
from phonodex.index.store import folder, lmdb_file
from phonodex.index.store.catalogue import Catalogue
from phonodex.index.store.folder import data_file


def test_a_file_that_is_extended_to_its_map_does_not_grow_at_each_opening(tmp_path, monkeypatch):
    real_open, sizes = lmdb.open, []

    def open_as_on_windows(path, map_size, **named):
        assert map_size >= Path(path).stat().st_size  # a file that another process maps cannot shrink
        os.truncate(path, map_size)
        return real_open(path, map_size, **named)

    build_catalogue(["Leeds"], tmp_path)
    monkeypatch.setattr(lmdb, "open", open_as_on_windows)
    for number in range(10):
        with Recognizer(tmp_path) as recognizer:
            recognizer.upsert([f"Gate {number}"])
        sizes.append(data_file(tmp_path).stat().st_size)
    assert lmdb_file.SPARE_BYTES < sizes[0] <= sizes[-1] < lmdb_file.SPARE_BYTES + (2 << 20)


@pytest.mark.parametrize("open_elsewhere", [False, True])
def test_a_drop_that_cannot_delete_an_open_file_is_whole_or_nothing(tmp_path, monkeypatch, open_elsewhere):
    build_catalogue(["Leeds"], tmp_path / "places")
    opened, data, unlink = Recognizer(tmp_path / "places"), data_file(tmp_path / "places"), Path.unlink

    def unlink_as_on_windows(path, **named):
        if path == data and (open_elsewhere or lmdb_file._identity(path) in lmdb_file._files):
            raise PermissionError(errno.EACCES, "The file is being used by another process")
        unlink(path, **named)

    monkeypatch.setattr(Path, "unlink", unlink_as_on_windows)
    if open_elsewhere:
        monkeypatch.setattr(folder, "_PATIENCE_S", 0.2)
        with pytest.raises(CatalogueError, match=r"another program.*Nothing was changed"):
            DataFolder(tmp_path).drop_catalogue("places")
        assert opened.get("Leeds") and DataFolder(tmp_path).list_catalogues() == ["places"]
    else:
        DataFolder(tmp_path).drop_catalogue("places")
        assert not list(tmp_path.iterdir())


@pytest.mark.skipif(sys.platform != "linux", reason="it needs posix_fallocate")
@pytest.mark.parametrize("has_lock_file", [True, False])
def test_a_fresh_backup_is_read_on_a_full_disk(tmp_path, monkeypatch, has_lock_file):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    build_catalogue(["Leeds"], tmp_path / "places")
    Catalogue(tmp_path / "places").backup(tmp_path / "copy")
    if not has_lock_file:
        Path(f"{data_file(tmp_path / 'copy')}-lock").unlink()
    monkeypatch.setattr(os, "posix_fallocate", full)
    copy = Recognizer(tmp_path / "copy")
    assert copy.get("Leeds")
    if not has_lock_file:
        with pytest.raises(CatalogueError, match="No space left"):
            copy.delete(["Leeds"])
