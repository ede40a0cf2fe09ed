"""Processes that share a catalogue: without write permission, with one process id, or with few addresses."""

import contextlib
import os
import shutil
import subprocess
import sys
import threading
from pathlib import Path

import numpy as np
import pytest
from random_phones import random_entry

from phonodex import Entry, build_catalogue
from phonodex.errors import CatalogueError
from phonodex.index.store import guests, lmdb_file
from phonodex.index.store.catalogue import Catalogue
from phonodex.index.store.check import check

linux = pytest.mark.skipif(sys.platform != "linux", reason="it needs Linux's locks and limits")
CONTAINER = ["unshare", "--pid", "--fork", "--kill-child"]
PROGRAM = """
import os, pathlib, resource, sys
from phonodex import Entry
from phonodex.index.store.catalogue import Catalogue
from phonodex.index.store.check import check

def count():
    with catalogue.snapshot() as snapshot:
        check(snapshot)
        return snapshot.totals.entries

for line in sys.stdin:
    exec(line)
    print(globals().pop("answer", None), flush=True)
"""
OPEN = "catalogue = Catalogue(pathlib.Path(sys.argv[1]))"


@contextlib.contextmanager
def process(folder, *prefix):
    """Gives a function that runs a line there, and returns its `answer`."""
    command = [*prefix, sys.executable, "-c", PROGRAM, folder]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as other:

        def run(line):
            print(line, file=other.stdin, flush=True)
            answer = other.stdout.readline()
            assert answer, "the process failed"
            return answer.strip()

        yield run


def bulky(count):
    return [Entry("York", id=f"big {id}", fields={"notes": "x" * 90_000}) for id in range(count)]


@linux
def test_format_1_opens_without_write_permission(tmp_path):
    shutil.unpack_archive(Path(__file__).parent / "formats" / "1.zip", tmp_path)
    if os.getuid() == 0 and not shutil.which("setpriv"):
        pytest.skip("root needs setpriv to lose its right to write")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    for path in (*before, tmp_path):
        path.chmod(0o555)
    try:
        with process(tmp_path, *(["setpriv", "--bounding-set=-dac_override"] if os.getuid() == 0 else [])) as reader:
            assert int(reader(f"{OPEN}; answer = count()")) > 0
            reader("store = (held := catalogue.snapshot()).__enter__().store")
            assert reader("answer = store.format, store.writable") == "(1, False)"
    finally:
        tmp_path.chmod(0o755)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


@linux
def test_a_reader_without_write_permission_is_safe_beside_a_writer(tmp_path, monkeypatch):
    rng = np.random.default_rng(0)
    build_catalogue([random_entry(rng, id) for id in range(200)], tmp_path)
    writer = Catalogue(tmp_path)

    def churn():
        for _ in range(8):
            writer.upsert([random_entry(rng, id) for id in range(200)])

    for path in tmp_path.iterdir():
        path.chmod(0o444 if path.name.startswith("data-") else 0o644)
    if os.getuid() == 0 and not shutil.which("setpriv"):
        pytest.skip("root needs setpriv to lose its right to write")
    with process(tmp_path, *(["setpriv", "--bounding-set=-dac_override"] if os.getuid() == 0 else [])) as reader:
        reader(f"{OPEN}; held = catalogue.snapshot(); snapshot = held.__enter__()")
        assert reader("answer = snapshot.store.writable") == "False"
        with monkeypatch.context() as patch, pytest.raises(CatalogueError, match="has held"):
            patch.setattr(guests, "PATIENCE_S", 0.2)
            churn()
        reader("check(snapshot); held.__exit__(None, None, None)")
        thread = threading.Thread(target=churn)
        thread.start()
        while thread.is_alive():
            assert reader("answer = count()") == "200"
        writer.upsert([Entry("York")])
        assert reader("answer = count()") == "201"


@linux
def test_two_containers_that_are_both_process_1_read_and_write(tmp_path):
    if not shutil.which("unshare") or subprocess.run([*CONTAINER, "true"], capture_output=True).returncode:
        pytest.skip("this user cannot make a PID namespace")
    build_catalogue(["Leeds"], tmp_path)
    with process(tmp_path, *CONTAINER) as first, process(tmp_path, *CONTAINER) as second:
        assert first(f"{OPEN}; answer = os.getpid()") == second(f"{OPEN}; answer = os.getpid()") == "1"
        first("catalogue.upsert([Entry('York', pronunciations=['Y AO K'])])")
        assert second("answer = catalogue.delete(['Leeds']), count()") == "(1, 1)"
        assert first("answer = count()") == "1"
        (tmp_path / "places.txt").write_text("Hull\n")
        second("from phonodex.syncing import *; source = Origin([catalogue.folder / 'places.txt'])")
        assert second("answer = sync(catalogue.folder, source).added, catalogue.delete(['Hull'])") == "(1, 1)"
        second("from phonodex.index.building.build import *; build(None, catalogue.folder, Observer())")
        assert first("answer = count()") == second("answer = count()") == "1"


@linux
def test_a_reader_with_few_addresses_follows_a_file_that_another_process_grows(tmp_path):
    build_catalogue(["Leeds"], tmp_path)
    with process(tmp_path) as reader:
        reader("size = int(open('/proc/self/statm').read().split()[0]) * resource.getpagesize() + (150 << 20)")
        reader(f"resource.setrlimit(resource.RLIMIT_AS, (size, size)); {OPEN}; count()")
        Catalogue(tmp_path).upsert(bulky(500))
        assert (
            reader("snapshot = (held := catalogue.snapshot()).__enter__(); answer = snapshot.totals.entries") == "501"
        )
        assert reader("answer = snapshot.record(500).entry.id") == "big 499"


def test_the_map_grows_under_searching_threads(tmp_path, monkeypatch):
    monkeypatch.setattr(lmdb_file, "SPARE_BYTES", 1 << 17)
    build_catalogue(["Leeds", *bulky(3)], tmp_path)
    catalogue, stop, sound = Catalogue(tmp_path), threading.Event(), []

    def read():
        while not stop.wait(0.001):
            sound.append(False)
            with catalogue.snapshot() as snapshot:
                owners = [rows.owners.ctypes.data for rows, _ in snapshot.blocks()]
                sound[-1] = snapshot.block_table[:, 3].tolist() == owners

    thread = threading.Thread(target=read)
    thread.start()
    try:
        for count in (10, 30, 90):
            catalogue.upsert(bulky(count))
    finally:
        stop.set()
        thread.join()
    assert sound and all(sound)
    with catalogue.snapshot() as snapshot:
        check(snapshot)
        assert snapshot.store.env.info()["map_size"] < 2 * snapshot.store.used_bytes()
