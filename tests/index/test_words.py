"""The word index: live changes leave it as a build would, and format 1 gains it by a migration."""

import json
import random
import shutil
import subprocess
import sys
from pathlib import Path

import msgpack
import pytest
from command import phonodex

from phonodex import Entry, Options, Recognizer, build_catalogue
from phonodex.errors import CatalogueError
from phonodex.index.building import words as building
from phonodex.index.store import word_writes
from phonodex.index.store.catalogue import Catalogue
from phonodex.index.store.check import check

WORDS = ["Michael", "Ann", "Smith", "Park", "Road", "21", "Dr.", "The", "BBC"]


def holders(folder):
    with Catalogue(folder).snapshot() as snapshot:
        check(snapshot)
        every = {
            term: snapshot.words.postings(term).tolist()
            for term in map(snapshot.words.term, range(snapshot.words.count))
        }
        return {(term, snapshot.record(number).entry.id, *rest) for term in every for number, *rest in every[term]}


def test_live_changes_leave_what_a_build_makes(tmp_path, monkeypatch):
    for module in (building, word_writes):
        monkeypatch.setattr(module, "PAGE_POSTINGS", 4)
    rng = random.Random(0)

    def entry(id):
        text = " ".join(rng.sample(WORDS, rng.randint(1, 3)))
        return Entry(text, id=str(id), weight=rng.choice((0, 1, 50)), fields={"City": rng.choice(("Hull", "Park"))})

    build_catalogue(map(entry, range(30)), tmp_path / "live", search_fields=["City"])
    live = Recognizer(tmp_path / "live")
    for _ in range(15):
        live.upsert([entry(rng.randrange(60)) for _ in range(6)])
        live.delete([str(rng.randrange(60)) for _ in range(3)])
    build_catalogue(live.entries(), tmp_path / "built", search_fields=["City"])
    assert holders(tmp_path / "live") == holders(tmp_path / "built") != set()


def test_check_finds_a_lost_holder(tmp_path):
    build_catalogue(["Ann Smith", "Bo Smith"], tmp_path)
    with Catalogue(tmp_path).snapshot() as snapshot:
        store = snapshot.store
    store.write(lambda txn: txn.delete(b"smith\0\0\0\0\0", db=store.postings))
    with pytest.raises(CatalogueError, match="damaged"):
        holders(tmp_path)


@pytest.fixture
def old(tmp_path):
    shutil.unpack_archive(Path(__file__).parent / "formats" / "1.zip", tmp_path / "old")
    return tmp_path / "old"


def takes_parts(folder):
    return Recognizer(folder).query("Baker").status == "match"


def test_format_1_stays_as_it_is_until_it_is_migrated(old, tmp_path):
    Recognizer(old).upsert(["John Smith"])
    Catalogue(old).backup(tmp_path / "copy")
    assert json.loads((tmp_path / "copy" / "catalogue.json").read_text())["format"] == 1
    with Catalogue(old).snapshot() as snapshot:
        stored = [msgpack.unpackb(packed) for _, packed in snapshot.txn.cursor(snapshot.store.records)]
    assert all(words is None or type(words) is str for record in stored for *_, words in record[6])
    assert not takes_parts(old) and Recognizer(old).info().format == 1
    assert "phonodex migrate" in phonodex("info", "--catalogue", old).out
    assert Recognizer(old).query("Baker", Options(among=["007", "221B Baker St"])).status == "match"

    entries = list(Recognizer(old).entries())
    phonodex("migrate", "--catalogue", old, "--search-field", "country")
    phonodex("migrate", "--catalogue", old)
    info = Recognizer(old).info()
    assert (info.format, info.search_fields, info.migration) == (3, ("country",), "")
    assert takes_parts(old) and list(Recognizer(old).entries()) == entries


KILLED = """
import os, shutil, sys
from pathlib import Path
from phonodex.index.building.build import Observer, build
from phonodex.index.store.lmdb_file import Store

build(None, shutil.copytree(sys.argv[1], Path(sys.argv[1]).with_name("to load the tables once")), Observer())
# A child for each step that touches the disk, which dies just before it.
for left in range(1000):
    folder = Path(sys.argv[1]).with_name(f"killed-{left}")
    shutil.copytree(sys.argv[1], folder)
    if not (child := os.fork()):
        def dying(step):
            def counted(*given, **named):
                global left
                if (left := left - 1) < 0:
                    os._exit(9)
                return step(*given, **named)
            return counted
        Store.write, os.fsync, os.replace, os.unlink = map(dying, (Store.write, os.fsync, os.replace, os.unlink))
        build(None, folder, Observer())
        os._exit(0)
    if not os.waitpid(child, 0)[1]:
        break
"""


@pytest.mark.skipif(sys.platform == "win32", reason="it needs fork")
def test_a_migration_survives_a_kill_at_every_step(old):
    entries = list(Recognizer(old).entries())
    subprocess.run([sys.executable, "-c", KILLED, old], check=True, timeout=300)
    killed = list(old.parent.glob("killed-*"))
    assert len(killed) > 15 and {Recognizer(folder).info().format for folder in killed} == {1, 3}
    for folder in killed:
        assert list(Recognizer(folder).entries()) == entries
        phonodex("migrate", "--catalogue", folder)
        assert holders(folder) and len(list(folder.glob("data-*.mdb"))) == 1
