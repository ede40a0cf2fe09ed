import pytest

from phonodex import Entry, Recognizer, build_catalogue
from phonodex.errors import CatalogueError, EntryError
from phonodex.formats.rows import BadRow, Row
from phonodex.index.building import build as building
from phonodex.index.building.build import Observer, Source, build
from phonodex.index.store.catalogue import Catalogue
from phonodex.index.store.check import check


def streets(count):
    return [Row(n + 1, Entry(f"{n} Mill Lane", id=f"{n:03}", fields={"side": str(n % 2)})) for n in range(count)]


def texts(folder):
    with Catalogue(folder).snapshot() as snapshot:
        check(snapshot)
        return [entry.text for entry, _ in snapshot.records()]


@pytest.fixture
def small_chunks(monkeypatch):
    monkeypatch.setattr(building, "CHUNK_ENTRIES", 10)


@pytest.mark.parametrize(
    ("entries", "message"),
    [
        (["York", "東京"], "item 2"),
        ([Entry("York", id="1"), Entry("Hull", id="1")], r'item 2: duplicate id "1", first used at entries, item 1'),
    ],
)
def test_a_bad_entry_leaves_the_old_catalogue(tmp_path, entries, message):
    build_catalogue(["Leeds"], tmp_path)
    with pytest.raises(EntryError, match=message):
        build_catalogue(entries, tmp_path)
    assert texts(tmp_path) == ["Leeds"]
    assert len(list(tmp_path.glob("*.mdb"))) == 1


def test_every_row_is_indexed_or_reported(tmp_path):
    rows = [Entry("Leeds"), Entry("東京"), Entry("Leeds"), Entry("Leeds", weight=2), Entry("York", aliases=["Йорк"])]
    source = Source("f.csv", [*(Row(line, entry) for line, entry in enumerate(rows, 1)), BadRow(6, "no text", ",")])
    bad, warnings = [], []
    build([source], tmp_path, Observer(bad.append, warnings.append))
    assert texts(tmp_path) == ["Leeds", "York"]
    assert sorted(problem.place for problem in bad) == ["f.csv, line 2", "f.csv, line 4", "f.csv, line 6"]
    assert [problem.place for problem in warnings] == ["f.csv, line 3", "f.csv, line 5"]


def test_a_stopped_build_resumes(tmp_path, small_chunks, monkeypatch):
    done = []

    def stop_at_the_fifth(entries):
        done.append(entries)
        if len(done) == 5:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        build([Source("f", streets(80))], tmp_path, Observer(progress=stop_at_the_fifth), processes=1)
    compiled, compile_chunk = [], building.compile_chunk
    monkeypatch.setattr(building, "compile_chunk", lambda *given: compiled.append(given) or compile_chunk(*given))
    build([Source("f", streets(80))], tmp_path, Observer(), processes=1)
    assert len(compiled) == 3
    assert texts(tmp_path) == [row.entry.text for row in streets(80)]
    assert not (tmp_path / "unfinished-build").exists()


def test_worker_processes_build_the_same_records(tmp_path, small_chunks):
    stored = []
    for processes in (1, 2):
        build([Source("f", streets(45))], tmp_path, Observer(), processes=processes)
        with Catalogue(tmp_path).snapshot() as snapshot:
            stored.append(list(snapshot.records()))
    assert stored[0] == stored[1]
    assert len(stored[0]) == 45


def test_an_empty_catalogue_can_be_searched_and_filled(tmp_path):
    assert build_catalogue([], tmp_path).entries == 0
    recognizer = Recognizer(tmp_path)
    assert recognizer.query("Leeds").status == "no_match"
    recognizer.upsert(["Leeds"])
    assert recognizer.query("Leeds").matches[0].text == "Leeds"


@pytest.mark.parametrize("name", ["notes.txt", "catalogue.json"])
def test_someone_elses_folder_is_left_alone(tmp_path, name):
    (tmp_path / name).write_text("mine")
    with pytest.raises(CatalogueError, match=name):
        build_catalogue(["Leeds"], tmp_path)
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [(name, "mine")]


def test_one_build_at_a_time(tmp_path):
    def build_again(entries):
        with pytest.raises(CatalogueError, match="another process is building"):
            build_catalogue(["Hull"], tmp_path)

    build([Source("f", streets(1))], tmp_path, Observer(progress=build_again))
    assert texts(tmp_path) == ["0 Mill Lane"]


def test_a_backup_is_a_catalogue_of_its_own(tmp_path):
    build_catalogue(["Leeds", "Hull"], tmp_path / "live")
    live = Catalogue(tmp_path / "live")
    live.delete(["Hull"])
    live.backup(tmp_path / "copy")
    replica = Recognizer(tmp_path / "copy")
    live.upsert([Entry("York")])
    assert texts(tmp_path / "copy") == ["Leeds"]
    live.backup(tmp_path / "copy")
    assert replica.query("York").matches[0].text == "York"
    with pytest.raises(CatalogueError, match="itself"):
        live.backup(tmp_path / "live")
