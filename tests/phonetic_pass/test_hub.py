"""Downloads, from a mock hub on loopback. The families here are stand-ins with small files, and are never run."""

import hashlib
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import pytest
from command import phonodex
from mock_hub import MockHub

from phonodex.errors import ModelError
from phonodex.phonetic_pass.models import choice

FILES = {"first": {"a.bin": b"a" * 70_000, "b.bin": b"b"}, "second": {"c.bin": b"c" * 100}}


def small(family, name):
    hashes = {file: hashlib.sha256(data).hexdigest() for file, data in FILES[name].items()}
    installed_as = (f"copy_of_{name}", "models")
    source = family.source._replace(repository=f"makers/{name}", hashes=hashes, installed_as=installed_as)
    return replace(family, name=name, source=source)


@pytest.fixture
def hub(tmp_path, monkeypatch):
    from huggingface_hub import constants

    first, second = small(choice.DEFAULT, "first"), small(choice.STAND_IN, "second")
    for name, value in {"DEFAULT": first, "STAND_IN": second, "FAMILIES": {"first": first, "second": second}}.items():
        monkeypatch.setattr(choice, name, value)
    monkeypatch.setattr("phonodex.phonetic_pass.models.model.fingerprint", lambda _: "head")
    monkeypatch.setenv("PHONODEX_CACHE", str(tmp_path / "cache"))
    monkeypatch.chdir(tmp_path)
    with MockHub() as hub:
        for family in (first, second):
            hub.add(family.source, FILES[family.name])
        monkeypatch.setattr(constants, "HF_HUB_OFFLINE", False)
        monkeypatch.setattr(constants, "HF_HUB_CACHE", str(tmp_path / "their-cache"))
        monkeypatch.setattr(constants, "ENDPOINT", hub.url)
        template = hub.url + "/{repo_id}/resolve/{revision}/{filename}"
        monkeypatch.setattr(constants, "HUGGINGFACE_CO_URL_TEMPLATE", template)
        monkeypatch.setattr("time.sleep", lambda _: threading.Event().wait(0.001))  # between its retries
        yield hub


def cached_files(tmp_path):
    return sorted(
        path.name
        for path in (tmp_path / "cache").rglob("*")
        if path.is_file() and path.suffix not in (".lock", ".xxh3")
    )


def test_the_default_is_downloaded_once_and_nothing_else_is_sent(hub, tmp_path):
    assert choice.choose().family.name == "first"
    assert cached_files(tmp_path) == ["a.bin", "b.bin"]
    assert {request.path for request in hub.requests} <= hub.files.keys()
    assert not any("agent/" in request.agent or "torch" in request.agent for request in hub.requests)
    hub.requests.clear()
    assert choice.choose().file("a.bin").read_bytes() == FILES["first"]["a.bin"]
    assert hub.requests == []


@pytest.mark.parametrize(("fault", "cause"), [("cut", "cannot download"), ("damaged", "SHA-256"), (403, "403")])
def test_a_failed_download_leaves_nothing_and_can_be_tried_again(hub, tmp_path, fault, cause):
    hub.faults["makers/first"] = fault
    with pytest.raises(ModelError, match=f"{cause}.*phonodex model first --into"):
        choice.choose(Path("first"))
    assert cached_files(tmp_path) == []
    hub.faults.clear()
    assert choice.choose(Path("first")).file("a.bin").read_bytes() == FILES["first"]["a.bin"]


def test_downloads_at_once_fetch_each_file_once(hub):
    with ThreadPoolExecutor(4) as threads:
        found = list(threads.map(lambda _: choice.DEFAULT.source.fetch()["a.bin"].read_bytes(), range(4)))
    assert found == [FILES["first"]["a.bin"]] * 4
    assert sum(request.method == "GET" for request in hub.requests) == 2


def test_a_damaged_file_in_the_cache_is_downloaded_again(hub):
    choice.choose().file("a.bin").write_bytes(b"damaged")
    assert choice.choose().file("a.bin").read_bytes() == FILES["first"]["a.bin"]


@pytest.mark.parametrize("is_whole", [True, False])
def test_an_installed_copy_is_used_only_if_it_is_whole(hub, tmp_path, monkeypatch, is_whole):
    (package := tmp_path / "site" / "copy_of_first" / "models").mkdir(parents=True)
    (package.parent / "__init__.py").write_text("raise SystemExit('imported')")
    for name, data in FILES["first"].items():
        (package / name).write_bytes(data if is_whole else b"other")
    monkeypatch.syspath_prepend(tmp_path / "site")
    assert (choice.choose().file("a.bin").parent == package) == is_whole == (not hub.requests)


def test_the_second_model_stands_in_until_the_default_is_fetched(hub, capsys):
    hub.faults["makers/first"] = 404
    assert choice.choose().family.name == "second"
    (line,) = [one for one in capsys.readouterr().err.splitlines() if "Using" in one]
    assert "Using second" in line and "phonodex model first" in line and "404" in line
    hub.faults.clear()
    hub.requests.clear()
    assert choice.choose().family.name == "second"
    assert (hub.requests, capsys.readouterr().err) == ([], "")
    assert [(one["name"], one["default"], bool(one["folder"])) for one in phonodex("model", "--json").json] == [
        ("first", False, False),
        ("second", True, True),
    ]
    phonodex("model", "first")
    assert choice.choose().family.name == "first"


def test_the_second_model_stands_in_if_only_a_part_of_the_default_is_left(hub, tmp_path):
    model = choice.choose()
    (tmp_path / "cache" / model.graph_name("encoder")).touch()
    model.file("b.bin").unlink()
    hub.faults["makers/first"] = 404
    assert choice.choose().family.name == "second"


def test_with_neither_model_the_error_has_both_causes_and_the_way_out(hub):
    hub.faults |= {"makers/first": 404, "makers/second": "damaged"}
    with pytest.raises(ModelError, match=r"makers/first.*404.*makers/second.*SHA-256.*--into DIR"):
        choice.choose()
    assert not choice.stands_in()


def test_a_folder_that_was_fetched_into_needs_no_hub_and_no_cache(hub, tmp_path, monkeypatch):
    assert "models" in phonodex("model", "second", "--into", "models").out
    monkeypatch.setenv("PHONODEX_CACHE", str(tmp_path / "another"))
    monkeypatch.setenv("PHONODEX_MODEL", "models")
    hub.requests.clear()
    assert choice.choose().family.name == "second"
    assert hub.requests == []
    (tmp_path / "models" / "c.bin").write_bytes(b"other")
    with pytest.raises(ModelError, match="SHA-256 differs"):
        choice.choose()


def test_a_name_that_is_given_beats_the_environment(hub, monkeypatch):
    monkeypatch.setenv("PHONODEX_MODEL", "second")
    assert [choice.choose(given).family.name for given in (None, Path("first"))] == ["second", "first"]


def test_an_unknown_name_is_told_the_known_ones(hub):
    assert "first and second" in phonodex("model", "third", code=2).err
    assert "first and second" in phonodex("recognize", "a.wav", "--model", "third", code=2).err
