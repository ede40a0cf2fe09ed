"""What format 3 stores beside the entries, and what becomes of it in a rebuild."""

from pathlib import Path

import pytest
from command import phonodex

from phonodex import Entry, Recognizer, build_catalogue
from phonodex.errors import UsageError
from phonodex.index.store import browsing
from phonodex.index.store.catalogue import Catalogue
from phonodex.index.store.misses import forget_misses, keep_miss, recent_misses
from phonodex.index.store.notes import Note, note_key, read_notes, split_key
from phonodex.index.store.writes import Edit

PEOPLE = [
    Entry("Ann Lee", id="1", fields={"team": "Sales", "dob": "1980-04-03"}),
    Entry("José Ruiz", id="2", aliases=["Pepe"], fields={"team": "Legal", "dob": "1975-12-30"}),
]


@pytest.fixture
def live(tmp_path):
    folder = tmp_path / "staff"
    build_catalogue(
        PEOPLE, folder, search_fields=["team", "dob:date"], private_fields=["dob"], date_order="dmy", carriers=["page"]
    )
    return Catalogue(folder)


def settings(catalogue):
    with catalogue.snapshot() as snapshot:
        return snapshot.settings


def test_settings_outlive_rebuilds_and_backups_unless_they_are_given(live, tmp_path):
    before = settings(live)
    assert before.search_fields == ("team", "dob") and before.stated_kinds == {"dob": "date"}
    assert before.is_private("DOB") and not before.is_private("team")
    build_catalogue(PEOPLE, live.folder)
    phonodex("migrate", "--catalogue", live.folder)
    live.backup(tmp_path / "copy")
    assert settings(live) == settings(Catalogue(tmp_path / "copy")) == before
    assert "private fields  dob" in phonodex("info", "--catalogue", live.folder).out
    phonodex("migrate", "--catalogue", live.folder, "--search-field", "", "--carrier", "ring")
    now = settings(live)
    assert (now.search_fields, now.kinds, now.carriers, now.private_fields) == ((), {}, ("ring",), ("dob",))


def test_a_kept_field_that_has_gone_is_reported_and_a_mistyped_one_is_refused(live, caplog):
    for choice, message in [
        ({"private_fields": ["dbo"]}, 'private field "dbo"'),
        ({"search_fields": ["dob:dat"]}, "not a kind of value"),
        ({"language": "xx"}, "--language"),
        ({"date_order": "ymd"}, "--date-order"),
    ]:
        with pytest.raises(UsageError, match=message):
            build_catalogue(PEOPLE, live.folder, **choice)
    assert build_catalogue([Entry("Ann", fields={"team": "Tax"})], live.folder).search_fields == ("team",)
    assert 'search field "dob"' in caplog.text and 'private field "dob"' in caplog.text


def test_what_is_configured_during_a_rebuild_is_kept(live):
    def source():
        live.configure(keep_misses=3, private_fields=["team"])
        yield from PEOPLE

    build_catalogue(source(), live.folder)
    assert (settings(live).keep_misses, settings(live).private_fields) == (3, ("team",))


def test_a_rebuild_counts_the_work_by_hand_that_it_drops(live, caplog):
    at = ("--catalogue", live.folder)
    phonodex("edit", "1", "--add-alias", "Annie", "--add-alias", "Nan", "--set", "team=Tax", *at)
    phonodex("add", "--text", "Front Desk", *at)
    phonodex("remove", "2", *at)
    build_catalogue(PEOPLE, live.folder)
    assert "aliases 2, other edits 1, deletions 1, added entries 1" in caplog.text
    caplog.clear()
    build_catalogue(PEOPLE[:1], live.folder)
    assert "by hand" not in caplog.text


def test_an_entrys_notes_last_as_long_as_it_does(live):
    def noted():
        with live.snapshot() as snapshot:
            return [split_key(key) for key, _ in read_notes(snapshot.txn, snapshot.store, "confirmations")]

    live.upsert([Entry("Bo", id="1\0"), Entry("Cy", id="3"), Entry("Di", id="4")])
    notes = [Note("confirmations", note_key(id, 7), b"x") for id in ("1", "1\0", "2", "3", "4")]
    live.transact(lambda _: Edit(notes=notes))
    live.upsert(PEOPLE)
    live.delete(["1"])
    live.upsert([Entry("Di", id="4")], drop_enrolments=True)
    assert noted() == [("1\0", 7), ("2", 7), ("3", 7)]
    build_catalogue(PEOPLE, live.folder)
    assert noted() == [("2", 7)]
    build_catalogue(PEOPLE, live.folder, drop_enrolments=True)
    assert noted() == []


def test_misses_are_kept_only_on_request_and_only_the_latest(live):
    keep_miss(live, {"heard": "x"})
    assert recent_misses(live) == []
    live.configure(keep_misses=3)
    for heard in "abcd":
        keep_miss(live, {"heard": heard})
    build_catalogue(PEOPLE, live.folder)
    keep_miss(live, {"heard": "e"})
    forget_misses(live, [recent_misses(live)[1][0]])
    assert [miss["heard"] for _, miss in recent_misses(live)] == ["e", "c"]
    live.configure(keep_misses=0)
    assert recent_misses(live) == []


@pytest.mark.parametrize(("text", "ids"), [("", "12"), ("JOSE leg", "2"), ("pepe", "2"), ("1980", ""), ("zz", "")])
@pytest.mark.parametrize(("scanned", "limit"), [(1, 50), (50, 1)])
def test_browsing_finds_each_entry_once_and_never_by_a_private_field(live, monkeypatch, text, ids, scanned, limit):
    monkeypatch.setattr(browsing, "SCANNED_PER_PAGE", scanned)
    found, after = [], ""
    while after is not None:
        entries, after = browsing.browse(live, text, after, limit)
        assert len(entries) <= limit
        found += entries
    assert "".join(entry.id for entry in found) == ids


def test_edit_changes_one_thing_and_add_with_an_alias_wipes_nothing(live):
    at, people = ("--catalogue", Path(live.folder)), Recognizer(live.folder)
    phonodex("add", "--id", "2", "--text", "José Ruiz", "--alias", "Joe", *at)
    assert people.get("2") == Entry("José Ruiz", id="2", aliases=["Pepe", "Joe"], fields=PEOPLE[1].fields)
    out = phonodex("edit", "2", "--remove-alias", "pepe", "--set", "DOB=1975-12-31", "--unset", "team", *at).out
    assert out == '~ 2  José Ruiz: alias "Pepe" removed; team removed; dob changed\n'
    edited = Entry("José Ruiz", id="2", aliases=["Joe"], fields={"dob": "1975-12-31"})
    for flags, message in [
        (["9", "--add-alias", "x"], 'no entry has the id "9"'),
        (["2", "--weight", "5", "--remove-alias", "Jo"], 'no alias "Jo". It has "Joe"'),
        (["2", "--set", "text=Jo"], "Use --text"),
        (["2", "--add-pronunciation", "XX"], "XX"),
        (["2"], "what to change"),
    ]:
        assert message in phonodex("edit", *flags, *at, code=2).err
    assert list(people.entries()) == [PEOPLE[0], edited]
    assert 'the id "1" has the same text' in phonodex("add", "--text", "Ann Lee", "--alias", "Nan", *at).err
    people.delete(["Ann Lee"])
    assert 'the field "dob", the alias "Joe"' in phonodex("add", "--id", "2", "--text", "Bo", *at).err
    phonodex("add", "--id", "1", "--text", "Ann", "--alias", "Nan", "--replace", *at)
    assert list(people.entries()) == [Entry("Ann", id="1", aliases=["Nan"]), Entry("Bo", id="2")]
