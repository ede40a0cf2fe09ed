import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from command import phonodex
from filelock import FileLock

from phonodex import DataFolder, Entry, Options, Pronunciation, Recognizer, build_catalogue
from phonodex.errors import CatalogueError, UsageError
from phonodex.server import phonodex_pb2 as pb


@pytest.fixture(params=["local", "remote"])
def place(request, serve, tmp_path):
    (tmp_path / "data").mkdir()
    return (
        DataFolder(tmp_path / "data")
        if request.param == "local"
        else serve(folders=[], data=tmp_path / "data").client()
    )


def test_create_list_drop(place, tmp_path):
    for name in ("b", "a-1.x"):
        place.create_catalogue(name)
    Recognizer(tmp_path / "data" / "b").upsert("cat")
    with pytest.raises(CatalogueError, match="in use"):
        place.create_catalogue("b")
    assert Recognizer(tmp_path / "data" / "b").get("cat")
    assert place.list_catalogues() == ["a-1.x", "b"]
    place.drop_catalogue("b")
    assert [path.name for path in (tmp_path / "data").iterdir()] == ["a-1.x"]
    with pytest.raises(CatalogueError, match='no catalogue "b"'):
        place.drop_catalogue("b")


def test_an_upsert_keeps_enrolments_and_a_filter_names_its_unknown_field(serve, tmp_path):
    voice = Pronunciation("AE N", enrolled=True)
    build_catalogue([Entry("Ann", pronunciations=[voice])], tmp_path / "staff")
    client = serve(folders=[tmp_path / "staff"]).client()
    client.upsert([Entry("Ann", fields={"Team": "Sales"})])
    assert client.get("Ann").pronunciations == (voice,)
    assert client.query("Ann", Options(where={"team": "SALES"})).matches[0].id == "Ann"
    with pytest.raises(UsageError, match='no entry has the field "teem"'):
        client.query("Ann", Options(where={"teem": "Sales"}))
    client.upsert(["Ann"], drop_enrolments=True)
    assert client.get("Ann").pronunciations == ()


def test_no_name_leaves_the_data_folder(place, places, tmp_path):
    (tmp_path / "data" / "link").symlink_to(places)
    before = sorted(tmp_path.rglob("*"))
    for name in ("../places", str(places), "..", ".", "", "a/b", "a\\b", "a\0", "a\n", "a.", "-a", "x" * 65, "link"):
        for change in (place.create_catalogue, place.drop_catalogue):
            with pytest.raises(CatalogueError if name == "link" else UsageError):
                change(name)
    assert place.list_catalogues() == []
    assert sorted(tmp_path.rglob("*")) == before


def test_no_name_reads_outside_the_data_folder(serve, places, tmp_path):
    running = serve(folders=[], data=tmp_path / "data")
    (tmp_path / "data" / "link").symlink_to(places)
    for name, code in (("../places", "INVALID_ARGUMENT"), (str(places), "INVALID_ARGUMENT"), ("link", "NOT_FOUND")):
        assert running.refusal("ListEntries", pb.ListEntriesRequest(catalogue=name))[0] == code


def test_drop_removes_only_a_catalogues_own_files(place, tmp_path):
    place.create_catalogue("mine")
    (tmp_path / "data" / "theirs").mkdir()
    kept = [tmp_path / "data" / name for name in ("mine/.notes", "mine/data-old.mdb", "theirs/catalogue.json")]
    for path in kept:
        path.write_text("{}")
    with FileLock(tmp_path / "data" / "mine" / "build.lock"), pytest.raises(CatalogueError, match="is building"):
        place.drop_catalogue("mine")
    place.drop_catalogue("mine")
    with pytest.raises(CatalogueError):
        place.drop_catalogue("theirs")
    assert sorted((tmp_path / "data").glob("*/*")) == kept


def test_a_server_follows_its_data_folder(serve, tmp_path):
    data = tmp_path / "data"
    running = serve(folders=[], data=data)
    with pytest.raises(UsageError, match="no catalogue"):
        running.client().info()
    build_catalogue(["cat"], data / "pets")
    assert running.client().get("cat")
    phonodex("catalogues", "create", "more", "--server", running.address)
    with pytest.raises(UsageError, match="more, pets"):
        running.client().info()
    phonodex("catalogues", "drop", "pets", "--data", data)
    assert phonodex("catalogues", "list", "--server", running.address).out == "more\n"
    phonodex("catalogues", "create", "pets", "--data", data)
    assert running.client("pets").query("cat").matches == ()


def test_a_given_folder_stays_the_default_and_cannot_be_dropped(serve, tmp_path):
    client = serve(data=tmp_path / "data").client()
    client.create_catalogue("other")
    with pytest.raises(CatalogueError, match="--data"):
        client.drop_catalogue("places")
    assert client.info().name == "places"


def test_two_folders_with_one_name_are_refused(serve, places):
    with pytest.raises(UsageError, match="two catalogues"):
        serve(folders=[places, places])


@pytest.mark.parametrize("builtin", [False, True])
def test_a_read_only_server_refuses_every_write(serve, places, monkeypatch, builtin):
    monkeypatch.setattr("phonodex.server.served.builtin_catalogue", lambda: places)
    client = (serve(folders=[]) if builtin else serve(read_only=True)).client()
    for write in (client.upsert, client.delete, client.create_catalogue, client.drop_catalogue):
        with pytest.raises(CatalogueError, match="read-only"):
            write("Amsterdam")
    assert client.info().entries == 5


def test_a_rebuild_is_picked_up_with_no_failed_request(serve, places, tmp_path):
    query, stop = serve().rpc("Query"), threading.Event()

    def keep_asking():
        seen = set()
        while not stop.wait(0.002):
            seen.add(query(pb.QueryRequest(text="Leeds")).result.matches[0].id)
        return seen

    with ThreadPoolExecutor() as pool:
        asking = [pool.submit(keep_asking) for _ in range(2)]
        try:
            for build in range(10):
                (tmp_path / "new.tsv").write_text(f"id\ttext\n{build}\tLeeds\nother\tcat\n")
                phonodex("index", tmp_path / "new.tsv", "--catalogue", places)
                assert query(pb.QueryRequest(text="Leeds")).result.matches[0].id == str(build)
        finally:
            stop.set()
    assert all(len(one.result()) > 1 for one in asking)


def test_an_upsert_that_is_cut_off_stores_nothing(serve):
    running = serve()
    for _ in range(20):
        stop = threading.Event()

        def batches(stop=stop):
            yield pb.UpsertRequest(entries=[{"text": "cat"}])
            stop.wait()

        call = running.rpc("Upsert").future(batches())
        running.until(lambda server: server.gate.open["writes"])
        running.client().info()  # by now the batch has been read
        call.cancel()
        stop.set()
        running.until(lambda server: not server.gate.open["writes"])
    running.run(running.server.stop())  # which waits for any write under way
    assert Recognizer(running.server.service.served.get("").folder).get("cat") is None
