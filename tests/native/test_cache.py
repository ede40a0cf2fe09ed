"""A cached file that is damaged in any way is made again."""

import os
from pathlib import Path

import numpy as np
import pytest

from phonodex.native import cache

CONTENTS = np.random.default_rng(0).bytes(3 << 20)
MEBIBYTE = 1 << 20
DAMAGE = {
    "one bit": lambda data: data[:-9] + bytes([data[-9] ^ 4]) + data[-8:],
    "a block of zeros": lambda data: data[:MEBIBYTE] + bytes(MEBIBYTE) + data[2 * MEBIBYTE :],
    "two blocks swapped": lambda data: data[4096:8192] + data[:4096] + data[8192:],
    "cut short": lambda data: data[:-1],
    "grown": lambda data: data + b"\0",
    "emptied": lambda data: b"",
}


@pytest.fixture
def made(tmp_path, monkeypatch):
    """Lists the drafts that `fetch` has had to write."""
    monkeypatch.setenv("PHONODEX_CACHE", str(tmp_path))
    return []


def fetch(made):
    return cache.cached("folder/file", lambda path: made.append(path.write_bytes(CONTENTS)))


@pytest.mark.parametrize("kind", DAMAGE)
def test_damage_is_found_although_the_time_is_unchanged(made, kind):
    path = fetch(made)
    assert fetch(made) == path and len(made) == 1
    before = path.stat()
    path.write_bytes(DAMAGE[kind](CONTENTS))
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert fetch(made).read_bytes() == fetch(made).read_bytes() == CONTENTS and len(made) == 2


@pytest.mark.parametrize("spoil", [Path.unlink, lambda path: path.write_bytes(b"\xff")], ids=["missing", "damaged"])
def test_a_file_is_not_trusted_without_its_checksum(made, spoil):
    path = fetch(made)
    (checksum,) = set(path.parent.iterdir()) - {path}
    spoil(checksum)
    assert fetch(made).read_bytes() == fetch(made).read_bytes() == CONTENTS and len(made) == 2


def test_the_loser_of_a_race_leaves_the_winners_file_in_place(made):
    inodes = []

    def write_slowly(path):
        inodes.append(fetch(made).stat().st_ino)
        path.write_bytes(CONTENTS)

    assert [cache.cached("folder/file", write_slowly).stat().st_ino] == inodes


def test_a_discarded_file_leaves_nothing(made):
    cache.discard(path := fetch(made))
    assert list(path.parent.iterdir()) == []
