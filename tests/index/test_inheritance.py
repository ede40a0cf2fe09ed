"""What outlives a replacement: enrolments, and writes made during a rebuild."""

import itertools
import shutil
import threading
from pathlib import Path

import pytest
from command import phonodex

from phonodex import DataFolder, Entry, Pronunciation, Recognizer, build_catalogue
from phonodex.errors import CatalogueError, EntryError
from phonodex.index.building import chunks
from phonodex.index.building.build import Observer, build
from phonodex.index.store.catalogue import Catalogue
from phonodex.index.store.check import check
from phonodex.lexicon.pronounce import Spoken

VOICE = Pronunciation("SH AH V AO N", 0.5, enrolled=True)


def stored(folder):
    with Catalogue(folder).snapshot() as snapshot:
        check(snapshot)
        return {record.entry.id: record.entry for record in snapshot.records()}


@pytest.mark.parametrize("drop", [False, True])
@pytest.mark.parametrize("way", ["index", "add", "build_catalogue", "upsert"])
def test_enrolments_last_unless_they_are_dropped(tmp_path, way, drop):
    folder, source, new = tmp_path / "staff", tmp_path / "staff.jsonl", Entry("Ann Lee", id="1")
    build_catalogue([Entry("Ann", id="1", pronunciations=["AE N", VOICE])], folder)
    source.write_text('{"text": "Ann Lee", "id": "1"}\n')
    if way == "upsert":
        Recognizer(folder).upsert([new], drop_enrolments=drop)
    elif way == "build_catalogue":
        build_catalogue([new], folder, drop_enrolments=drop)
    else:
        phonodex(way, source, "--catalogue", folder, *["--drop-enrolments"] * drop)
    assert stored(folder) == {"1": Entry("Ann Lee", id="1", pronunciations=[] if drop else [VOICE])}
    with Catalogue(folder).snapshot() as snapshot:
        assert ("" in [one.words for one in next(snapshot.records()).spoken]) != drop


def test_a_name_that_only_a_voice_can_say_is_refreshed_and_a_lost_one_is_reported(tmp_path, caplog):
    build_catalogue([Entry("???", id="1", pronunciations=[VOICE]), Entry("Bo", pronunciations=[VOICE])], tmp_path)
    build_catalogue([Entry("???", id="1", weight=2)], tmp_path)
    Recognizer(tmp_path).upsert([Entry("???", id="1", weight=3)])
    assert stored(tmp_path) == {"1": Entry("???", id="1", weight=3, pronunciations=[VOICE])}
    assert "such as 'Bo'" in caplog.text


def test_writes_during_a_rebuild_are_carried_over(tmp_path):
    build_catalogue(["Leeds", "York", "Hull", "Bath"], tmp_path)
    live = Catalogue(tmp_path)

    def source():
        live.upsert([Entry("Ely"), Entry("Wells"), Entry("York", weight=7)])
        yield from (Entry(text, weight=2) for text in ("Leeds", "York", "Hull", "Wells", "Derby"))
        live.delete(["Hull", "Wells"])
        live.update("Leeds", lambda old: Entry("Leeds", pronunciations=[VOICE]))

    assert build_catalogue(source(), tmp_path).entries == 4
    leeds = Entry("Leeds", weight=2, pronunciations=[VOICE])
    assert list(stored(tmp_path).values()) == [Entry("Derby", weight=2), Entry("Ely"), leeds, Entry("York", weight=7)]


def test_a_writer_that_races_migrations_loses_nothing(tmp_path):
    build_catalogue(["Leeds"], tmp_path)
    live, acknowledged, stop = Catalogue(tmp_path), {"Leeds"}, threading.Event()

    def write():
        for number in itertools.takewhile(lambda _: not stop.wait(0.002), itertools.count()):
            live.upsert([Entry("York", id=str(number))])
            acknowledged.add(str(number))
            if number % 2:
                acknowledged.remove(str(number - 1))
                live.delete([str(number - 1)])

    writer = threading.Thread(target=write)
    writer.start()
    try:
        while len(acknowledged) < 20 and writer.is_alive():
            build(None, tmp_path, Observer())
    finally:
        stop.set()
        writer.join()
    assert stored(tmp_path).keys() == acknowledged
    assert len(acknowledged) >= 19


def test_migrate_gives_new_pronunciations_and_keeps_every_entry(tmp_path, monkeypatch):
    shutil.unpack_archive(Path(__file__).parent / "formats" / "1.zip", tmp_path)
    with Catalogue(tmp_path).snapshot() as snapshot:
        before = list(snapshot.records())
    new = [Spoken(b"\1\2\3", 0.0, "new")]
    monkeypatch.setattr(
        chunks, "pronounce", lambda given, _: [EntryError("no") if one == before[0].entry else new for one in given]
    )
    phonodex("migrate", "--catalogue", tmp_path)
    with Catalogue(tmp_path).snapshot() as snapshot:
        check(snapshot)
        assert list(snapshot.records()) == [before[0], *((entry, new) for entry, _ in before[1:])]
    with pytest.raises(CatalogueError, match="there is no catalogue"):
        build(None, tmp_path / "absent", Observer())


def test_a_failed_first_build_leaves_its_name_free(tmp_path):
    with pytest.raises(EntryError):
        build_catalogue(["???"], tmp_path / "staff")
    (tmp_path / "mine").mkdir()
    (tmp_path / "mine" / "notes.txt").touch()
    data = DataFolder(tmp_path)
    data.create_catalogue("staff")
    assert data.list_catalogues() == ["staff"]
    assert stored(tmp_path / "staff") == {}
    for name in ("staff", "mine"):
        with pytest.raises(CatalogueError, match="in use"):
            data.create_catalogue(name)


@pytest.mark.parametrize("checks", [0, 30, 60, 90])
def test_an_abandoned_write_changes_nothing(tmp_path, checks):
    build_catalogue(["Leeds"], tmp_path)
    allowed = iter(range(checks))
    with pytest.raises(StopIteration):
        Catalogue(tmp_path).upsert([Entry("York", id=str(id)) for id in range(40)], lambda: next(allowed))
    assert list(stored(tmp_path)) == ["Leeds"]
