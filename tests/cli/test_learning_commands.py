import pytest
import soundfile
from command import phonodex


@pytest.fixture
def places(tmp_path):
    (tmp_path / "places.csv").write_text("id,text,county\n1,Bhoilleadhaigh,a\n2,York,b\n3,Yorke,c\n")
    phonodex("index", tmp_path / "places.csv", "--catalogue", tmp_path / "places")
    return ["--catalogue", tmp_path / "places"]


def test_audit_prints_pairs_with_their_advice(places):
    (found,) = phonodex("audit", *places, "--json").json
    assert [[one["id"] for one in pair["entries"]] for pair in found["pairs"]] == [["2", "3"]]
    assert 'Ask for "county"' in phonodex("audit", *places).out


def test_two_confirmed_calls_teach_a_name_until_the_lesson_is_undone(places, clips, tmp_path):
    first, second = clips / "philadelphia.wav", tmp_path / "faster.wav"
    samples, rate = soundfile.read(first)
    soundfile.write(second, samples, round(1.07 * rate))
    calls = phonodex("recognize", first, second, *places, "--state", "--json").json
    assert [one["status"] for one in calls] == ["no_match", "no_match"]
    assert "waits" in phonodex("confirm", calls[0]["state"], "1", *places).out
    (outcome,) = phonodex("confirm", calls[1]["state"], "1", *places, "--json").json
    assert phonodex("lessons", *places, "--json").json == [outcome["lesson"]]
    (result,) = phonodex("recognize", first, *places, "--json").json
    assert (result["status"], result["matches"][0]["id"]) == ("match", "1")
    assert "Undid" in phonodex("lessons", "--undo", outcome["lesson"]["lesson"], *places).out
    assert "no lessons" in phonodex("lessons", *places).out
