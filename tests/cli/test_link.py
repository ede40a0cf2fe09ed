"""`phonodex link`: files in, the same files out."""

import pytest
from command import phonodex

from phonodex import build_catalogue

SRT = "1\r\n00:00:01,000 --> 00:00:02,000\r\nCafé with Ada Quilfeather\r\n"
RIGHT = SRT.replace("Quilf", "Quillf")


@pytest.fixture(scope="module")
def link(tmp_path_factory):
    folder = tmp_path_factory.mktemp("link") / "catalogue"
    build_catalogue(["ADA QUILLFEATHER", "Amsterdam"], folder)
    return lambda *arguments, **given: phonodex("link", *arguments, "--catalogue", folder, **given)


@pytest.fixture
def calls(tmp_path):
    (tmp_path / "calls" / "may").mkdir(parents=True)
    (tmp_path / "calls" / "may" / "a.srt").write_bytes(SRT.encode("utf-16"))
    (tmp_path / "calls" / "b.json").write_text('{"rows": []}')
    (tmp_path / "calls" / "c.txt").write_text("no names")
    return tmp_path / "calls"


def test_a_pipe_is_printed_as_it_came_or_as_json(link):
    assert link("-", stdin=SRT.encode()).out == RIGHT
    (result,) = link("-", "--json", stdin=SRT.encode()).json
    assert (result["text"], result["mentions"][0]["id"]) == (RIGHT, "ADA QUILLFEATHER")


def check_results(ran, out):
    assert "b.json" in ran.err and '"rows"' in ran.err
    assert sorted(path.name for path in out.rglob("*.*")) == ["a.srt", "c.txt"]
    assert (out / "may" / "a.srt").read_bytes() == RIGHT.encode("utf-16")


def test_a_folder_goes_on_past_a_bad_file_and_does_not_read_its_own_results(link, calls):
    for _ in range(2):
        check_results(link(calls, "--out", calls / "linked", code=1), calls / "linked")


def test_a_folder_runs_on_a_cluster(link, calls, tmp_path):
    distributed = pytest.importorskip("distributed", reason="Dask is not installed")
    given = {"n_workers": 1, "processes": False, "host": "127.0.0.1", "protocol": "tcp"}
    with distributed.LocalCluster(**given, dashboard_address="127.0.0.1:0") as cluster:
        ran = link(calls, "--out", tmp_path / "out", "--scheduler", cluster.scheduler_address, code=1)
    check_results(ran, tmp_path / "out")


def test_results_need_a_place_each(link, calls):
    assert "--out" in link(calls, code=2).err
    assert "c.txt" in link(calls, calls / "c.txt", "--out", calls / "out", code=2).err


def test_a_recording_alone_is_written_down(link, clips, calls):
    assert "Amsterdam" in link("--audio", clips / "fly-to-amsterdam.wav").out
    assert "missing.wav" in link(calls / "c.txt", "--audio", calls / "missing.wav", code=1).err
