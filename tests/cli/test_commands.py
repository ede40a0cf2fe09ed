import csv
import json

import pytest
from command import phonodex

CITIES = "id,text,weight,country\n2644688,Leeds,50,GB\n007,Amsterdam,90,NL\n3,New York,800,US\n4,Newark,30,US\n"


@pytest.fixture
def cities(tmp_path):
    (tmp_path / "cities.csv").write_text(CITIES)
    phonodex("index", tmp_path / "cities.csv", "--catalogue", tmp_path / "cities")
    return ["--catalogue", tmp_path / "cities"]


def ids(cities):
    return [entry["id"] for entry in phonodex("export", *cities).json]


def test_recognize_gives_the_documented_json(cities, clips):
    (result,) = phonodex("recognize", clips / "leeds.wav", *cities, "--json", "--top", "2").json
    assert list(result) == ["file", "status", "phones", "matches", "timing_ms", "request_id"]
    assert (result["file"], result["status"], len(result["matches"])) == (str(clips / "leeds.wav"), "match", 2)
    best = result["matches"][0]
    assert best.pop("confidence") > 0.8
    assert 0 < best.pop("start_s") < best.pop("end_s") < 1
    assert best == {
        "id": "2644688",
        "text": "Leeds",
        "phones": "L IY D Z",
        "fields": {"country": "GB"},
        "said": "leeds",
        "unexplained": [],
    }
    assert list(result["timing_ms"]) == ["first_pass", "retrieve", "second_pass", "verify", "total"]


def test_a_batch_goes_on_past_bad_files_and_keeps_its_order(cities, clips, tmp_path):
    (tmp_path / "empty.wav").touch()
    files = [
        clips / "amsterdam.wav",
        tmp_path / "empty.wav",
        tmp_path / "cities.csv",
        "absent.wav",
        clips / "leeds.wav",
    ]
    ran = phonodex("recognize", *files, *cities, "--json", "--threads", "2", code=1)
    assert [result["file"] for result in ran.json] == list(map(str, files))
    assert [result["status"] for result in ran.json] == ["match", "error", "error", "error", "match"]
    assert all(result["error"] and result["matches"] == [] for result in ran.json[1:4])
    assert len(ran.err.splitlines()) == 3


def test_explain_shows_every_step(cities, clips):
    shown = phonodex("recognize", clips / "leeds.wav", *cities, "--explain").out
    assert all(step in shown for step in ("Phones", "Triples", "L.IY.D", "Shortlist", "Final scores", "2644688"))


@pytest.mark.parametrize("how", [[], ["--exhaustive"], ["--retrieval", "plain"], ["--where", "country=US"]])
def test_query_finds_what_sounds_alike(cities, how):
    assert phonodex("query", "nu yoark", *cities, "--json", *how).json[0]["matches"][0]["text"] == "New York"
    assert phonodex("query", "--phones", "n uw1 er0 k", *cities, "--json", *how).json[0]["matches"][0]["id"] == "4"


def test_add_get_and_remove(cities, tmp_path):
    details = ["--alias", "Hull", "--pronunciation", "K IH NG", "--weight", "2", "--field", "country=GB"]
    phonodex("add", "--id", "5", "--text", "Kingston upon Hull", *details, *cities)
    phonodex("add", "-", *cities, stdin=b"id,text\n6,York\n4,Bath\n")
    assert phonodex("query", "hull", *cities, "--json").json[0]["matches"][0]["fields"] == {"country": "GB"}
    assert [entry["text"] for entry in phonodex("get", "4", "5", *cities).json] == ["Bath", "Kingston upon Hull"]
    assert '"9"' in phonodex("remove", "3", "--id", "9", *cities, code=1).err
    assert ids(cities) == ["007", "2644688", "4", "5", "6"]
    assert phonodex("info", *cities, "--json").json[0]["entries"] == 5
    assert "ok" in phonodex("check", *cities).out


def test_json_lines_round_trip_everything(tmp_path):
    own = [{"phones": "SH IH V AO N", "probability": 0.5, "enrolled": True}]
    entry = {
        "id": "007",
        "text": "Siobhán",
        "aliases": ["Shiv"],
        "pronunciations": own,
        "weight": 0.25,
        "fields": {"é": "=1"},
    }
    exports = [json.dumps(entry)]
    for _ in range(2):
        phonodex("index", "-", "--catalogue", tmp_path, stdin=exports[-1].encode())
        exports.append(phonodex("export", "--catalogue", tmp_path).out)
    assert json.loads(exports[1]) == json.loads(exports[2]) == entry


def test_a_kaldi_export_has_the_pronunciations(cities):
    assert "Leeds L IY D Z\n" in phonodex("export", *cities, "--format", "kaldi").out


BAD = "text,pronunciation\nBath,\nAbout,AX B AW T\n東京,\nYork,\n"


def test_a_bad_row_is_named_and_changes_nothing(cities, tmp_path):
    (tmp_path / "bad.csv").write_text(BAD)
    before = ids(cities)
    (line,) = phonodex("index", tmp_path / "bad.csv", *cities, code=2).err.splitlines()
    assert all(part in line for part in ("bad.csv, line 3", '"AX"', "--skip-bad"))
    assert ids(cities) == before


def test_skip_bad_indexes_the_rest_and_keeps_the_rejects(cities, tmp_path):
    phonodex("index", "-", *cities, "--skip-bad", stdin=BAD.encode())
    assert ids(cities) == ["Bath", "York"]
    with (tmp_path / "cities.rejects.tsv").open() as file:
        rejects = list(csv.DictReader(file, dialect="excel-tab"))
    assert [row["place"] for row in rejects] == ["standard input, line 3", "standard input, line 4"]
    assert rejects[0]["row"] == "About,AX B AW T"
    assert "東京" in rejects[1]["row"]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["query", "--phones", "K AX T"], '"AX"'),
        (["query", "東京"], "東京"),
        (["query"], "--phones"),
        (["query", "a", "--top", "0"], "top is 0"),
        (["query", "a", "--where", "city"], "NAME=VALUE"),
        (["query", "a", "--boost", "3=much"], "ID=FACTOR"),
        (["add", "--text", "a", "--weight", "-1"], "weight"),
        (["add", "--id", "a"], "--text"),
        (["index", "absent.tsv"], "absent.tsv"),
        (["index", "-"], "standard input"),
        (["recognize", "a.wav", "--model", "nowhere"], "nowhere"),
    ],
)
def test_a_mistake_gets_one_line_and_changes_nothing(cities, arguments, cause):
    before = ids(cities)
    ran = phonodex(*arguments, *cities, code=2)
    assert ran.out == ""
    assert len(ran.err.splitlines()) == 1
    assert cause in ran.err or "no entry" in ran.err
    assert ids(cities) == before


def test_a_missing_catalogue_is_named(tmp_path):
    assert "absent" in phonodex("query", "a", "--catalogue", tmp_path / "absent", code=2).err


def test_pronounce_shows_the_readings():
    (said,) = phonodex("pronounce", "221 Zorblatt St", "--json").json
    assert "two two one zorblatt street" in [reading["words"] for reading in said["readings"]]
    assert said["readings"][0]["guessed"] == ["zorblatt"]


def test_evaluate_counts_right_wrong_and_unlisted(cities, clips, tmp_path):
    rows = [("leeds", "Leeds"), ("amsterdam", "Newark"), ("umbrella", "umbrella")]
    manifest = tmp_path / "manifest.tsv"
    manifest.write_text("file\ttext\n" + "".join(f"{clips / name}.wav\t{text}\n" for name, text in rows))
    (found,) = phonodex("evaluate", manifest, *cities, "--json").json
    assert (found["top1"]["percent"], found["top1"]["of"]) == (50, 2)
    assert (found["unlisted_accepted"]["percent"], found["unlisted_accepted"]["of"]) == (0, 1)
    assert found["confusions"] == [{"said": "Newark", "answer": "Amsterdam", "count": 1}]
    assert found["suggested_threshold"] is None
    assert "No threshold is suggested. It needs at least 30" in phonodex("evaluate", manifest, *cities).out
