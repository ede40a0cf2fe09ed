"""The page's own calls, where a browser adds nothing: who may make them, and what they keep to themselves."""

import json
import logging

import pytest

from phonodex import Entry, build_catalogue
from phonodex.index.store.catalogue import Catalogue
from phonodex.index.store.misses import recent_misses

READ, WRITE = "r" * 16, "w" * 16
CALLS = ("catalogues", "browse", "entry", "export", "recognize", "find", "check")
WRITES = ("add", "edit", "columns", "preview", "load", "upgrade", "misses")
PATIENTS = b"id,name,dob\n1,Ida Marsh,1979-09-27\n2,Ida Marsh,1983-01-15\n3,Tom Reed,1990-12-31\n"


def post(running, path, body, token=WRITE, **query):
    headers = {"Origin": running.url("").rstrip("/")} | ({"Authorization": f"Bearer {token}"} if token else {})
    params = {name: value if isinstance(value, str) else json.dumps(value) for name, value in query.items()}
    return running.http(path, headers=headers, params=params, **{"data" if isinstance(body, bytes) else "json": body})


@pytest.fixture
def clinic(serve, tmp_path):
    (tmp_path / "tokens").write_text(f"read {READ}\nwrite {WRITE}")
    (tmp_path / "patients.csv").write_bytes(PATIENTS)
    build_catalogue(tmp_path / "patients.csv", tmp_path / "clinic", search_fields=["dob"], private_fields=["dob"])
    return serve(folders=[tmp_path / "clinic"], tokens=tmp_path / "tokens", web_port=0, log_text=True)


def test_each_call_needs_its_token_and_refuses_nonsense(clinic, serve):
    frozen = serve(read_only=True, web_port=0)
    for path in (*CALLS, *WRITES):
        assert post(clinic, path, {}, None).status == 401, path
        for nonsense in (b"", b"[]", b'{"text": 1, "id": [], "before": 3, "keep": "x"}'):
            assert post(clinic, path, nonsense, choices={"roles": [1], "reading": 2}).status in (200, 400), path
    for path in WRITES:
        assert post(clinic, path, {}, READ).status == 403, path
        assert post(frozen, path, {"text": "cat", "keep": True}).status == 409, path
    assert clinic.client(token=WRITE).info().entries == 3


def test_private_values_reach_only_the_editor_of_one_who_may_write(clinic, caplog, tmp_path):
    caplog.set_level(logging.INFO, "phonodex")
    post(clinic, "misses", {"keep": True})
    answers = [
        post(clinic, "browse", {}),
        post(clinic, "browse", {"text": "ida marsh"}),
        post(clinic, "entry", {"id": "1"}, READ),
        post(clinic, "check", {"text": "Ida Marsh"}),
        post(clinic, "find", {"text": "ida marsh"}),
        post(clinic, "find", {"text": "ida marsh", "options": {"require": 2}}),
    ]
    assert all(one.status == 200 and "Ida Marsh" in json.dumps(one.body) for one in answers)
    assert answers[-1].body["buttons"] == answers[-2].body["buttons"] == []
    post(clinic, "find", {"text": "zebedee quux"})
    clinic.until(lambda _: recent_misses(Catalogue(tmp_path / "clinic")))
    logged = [record.facts for record in caplog.records if hasattr(record, "facts")]
    seen = json.dumps([[one.body for one in answers], recent_misses(Catalogue(tmp_path / "clinic")), logged])
    assert logged and not any(secret in seen for secret in ("1979-", "1983-", "1990-", "zebedee"))
    assert post(clinic, "export", {}, READ, format="csv").status == 403
    assert post(clinic, "entry", {"id": "1"}).body["entry"]["fields"] == {"dob": "1979-09-27"}


def test_a_load_keeps_a_field_private_or_says_that_it_does_not(clinic):
    columns = post(clinic, "columns", PATIENTS, name="a.csv").body["layout"]["columns"]
    assert [(one["role"], one["hidden"]) for one in columns] == [("id", False), ("text", False), ("field", True)]
    choices = {"fields": ["id", "name", "dob"], "search_fields": ["dob"]}
    same = post(clinic, "preview", PATIENTS, choices=choices | {"private_fields": ["dob"]}).body
    assert (same["unchanged"], same["settings_differ"], same["notes"]) == (3, False, [])
    opened = post(clinic, "preview", PATIENTS, choices=choices | {"private_fields": []}).body
    assert opened["settings_differ"] and "no longer be private" in opened["notes"][0]


def test_a_bad_row_is_named_in_the_pages_terms_and_changes_nothing(clinic):
    bad = PATIENTS + "4,北京,2001-02-23\n5,Ann Lee,2002-03-24\n".encode()
    message = post(clinic, "load", bad, name="../wards.csv").body["error"]["message"]
    assert message.startswith("../wards.csv, line 5: ") and "--" not in message and "skip" in message
    assert clinic.client(token=WRITE).info().entries == 3
    report = post(clinic, "load", bad, name="wards.csv", choices={"skip_bad": True}).body
    assert (report["added"], report["skipped"]) == (1, 1) and "wards.csv, line 5" in report["notes"][0]


def test_adding_never_replaces_an_entry(serve):
    running = serve(web_port=0)
    assert not post(running, "add", {"text": "Amsterdam"}, namesake="true").body["added"]
    assert not post(running, "add", {"text": "Umbrella"}).body["added"]
    assert post(running, "add", {"text": "Hull", "id": "2644688"}).status == 400
    other = post(running, "add", {"text": "Amsterdam", "fields": {"country": "US"}}, namesake="true").body
    assert running.client().get(other["id"]) == Entry("Amsterdam", id="Amsterdam (2)", fields={"country": "US"})
    assert running.client().get("Amsterdam").fields == {"country": "NL"} and running.client().info().entries == 6
