"""A sync applies a source's changes, all or none, and keeps what was done by hand."""

import random
import re
import shutil
from pathlib import Path

import pytest
from command import phonodex

from phonodex import Entry, Options, Pronunciation, Recognizer, build_catalogue
from phonodex.errors import CatalogueError
from phonodex.index.building.build import Observer
from phonodex.index.store.amendments import Amendment
from phonodex.index.store.catalogue import Catalogue
from phonodex.index.store.check import check
from phonodex.index.store.folder import data_file
from phonodex.index.syncing import applying, comparing, spool
from phonodex.syncing import Origin, sync

VOICE = Pronunciation("SH AH V AO N", 0.5, enrolled=True)
HEADER = "id,name,team,ext"
STAFF = ["1,Ann Lee,Sales,101", "2,Bob Stone,Legal,102", "3,Carla Diaz,Sales,103", "4,Dev Patel,Stores,104"]
AT = ("--catalogue", "staff")


def write(*rows, header=HEADER, name="staff.csv"):
    Path(name).write_text("\n".join([header, *rows]) + "\n")


def stored():
    with Catalogue(Path("staff")).snapshot() as snapshot:
        check(snapshot)
        return {record.entry.id: record.entry for record in snapshot.records()}


def on_disk():
    return data_file(Path("staff")).read_bytes()


@pytest.fixture(autouse=True)
def staff(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for module in (spool, comparing):
        monkeypatch.setattr(module, "BATCH", 2)
    write(*STAFF)
    phonodex("index", "staff.csv", *AT, "--search-field", "team", "--private", "ext")
    return Recognizer("staff")


def test_only_the_differences_are_applied_and_an_open_reader_sees_them(staff):
    file, before = data_file(Path("staff")), on_disk()
    write("5,Eve Brandt,Legal,105", "1,Ann Lee,Legal,999", *STAFF[1:3])
    preview = phonodex("sync", *AT, "--dry-run").out
    assert on_disk() == before
    done = phonodex("sync", *AT).out
    assert done.splitlines() == [
        "+ 5  Eve Brandt",
        '~ 1  Ann Lee: team "Sales" -> "Legal"; ext changed',
        "- 4  Dev Patel",
        "staff: 1 added, 1 changed, 1 removed, 2 unchanged",
    ]
    assert preview.startswith(done.rstrip()) and data_file(Path("staff")) == file
    assert list(stored().values()) == list(build_catalogue("staff.csv", "fresh") and Recognizer("fresh").entries())
    assert staff.query("Eve Brandt", Options(where={"team": "Legal"})).matches[0].id == "5"
    before = on_disk()
    assert phonodex("sync", *AT, "--json").json[0]["unchanged"] == 4 and on_disk() == before
    assert not Path("staff/sync.part").exists()


@pytest.mark.parametrize("between", [(), ("migrate",)])
@pytest.mark.parametrize("flags", [(), ("--search-field", "ext")])
def test_work_by_hand_stands_until_the_source_changes_the_same_thing(staff, between, flags):
    phonodex("add", "--text", "Front Desk", *AT)
    phonodex("edit", "1", "--add-alias", "Annie", "--add-pronunciation", "AE N L IY", "--set", "ext=7", *AT)
    phonodex("edit", "2", "--set", "team=Board", "--text", "Robert Stone", *AT)
    phonodex("remove", "3", *AT)
    staff.upsert([Entry("Dev Patel", id="4", pronunciations=[VOICE], fields={"team": "Stores", "ext": "104"})])
    if between:
        phonodex(*between, *AT)
    write("1,Ann Marsh,Sales,101", "2,Bob Stone,Tax,102", "3,Carla Diaz,Tax,103", "4,Dev Patel,Tax,104")
    report = phonodex("sync", *AT, *flags, "--json").json[0]
    expected = {
        "1": Entry(
            "Ann Marsh", id="1", aliases=["Annie"], pronunciations=["AE N L IY"], fields={"team": "Sales", "ext": "7"}
        ),
        "2": Entry("Robert Stone", id="2", fields={"team": "Tax", "ext": "102"}),
        "4": Entry("Dev Patel", id="4", pronunciations=[VOICE], fields={"team": "Tax", "ext": "104"}),
        "Front Desk": Entry("Front Desk"),
    }
    assert stored() == expected and (report["changed"], report["kept"], report["overruled"]) == (3, 4, 1)
    assert staff.info().search_fields == (flags[1:] or ("team",))
    assert "0 added, 0 changed, 0 removed" in phonodex("sync", *AT).out and stored() == expected

    phonodex("edit", "3", "--revert", *AT)
    phonodex("edit", "2", "--revert", *AT)
    assert (stored()["3"].fields["team"], stored()["2"].text) == ("Tax", "Bob Stone")
    write("2,Bob Stone,Tax,102", "3,Carla Diaz,Tax,103", "4,Dev Patel,Tax,104")
    assert "gives way to the source: 1" in phonodex("sync", *AT).out and "1" not in stored()


def test_the_source_takes_over_an_entry_that_was_added_by_hand(staff):
    staff.upsert([Entry("Eve", id="5", aliases=["Evie"], weight=3, fields={"team": "?", "desk": "9"})])
    write(*STAFF, "5,Eve Brandt,Legal,105")
    phonodex("sync", *AT)
    fields = {"team": "Legal", "ext": "105", "desk": "9"}
    assert stored()["5"] == Entry("Eve Brandt", id="5", aliases=["Evie"], weight=3, fields=fields)
    write(*STAFF)
    phonodex("sync", *AT)
    assert "5" not in stored()


@pytest.mark.parametrize(
    ("rows", "header", "message"),
    [
        (STAFF[:1], HEADER, "remove 3 of the catalogue's 4 entries. If that is meant, give --allow-removal"),
        ([], HEADER, "remove 4 of"),
        ([f"x{row}" for row in STAFF], HEADER, "check --id-column"),
        (["9,New One,Tax,1", *STAFF, "8,???,Tax,2"], HEADER, "line 7"),
        (["9,New One,Tax,1", *STAFF, "2,Other,Tax,2"], HEADER, 'line 7: duplicate id "2"'),
        (["9,New One,Tax,1", *STAFF, "9,Other,Tax,2"], HEADER, "first used at .*line 2"),
        (STAFF, "id,name,team,extension", 'lacks the private field "ext"'),
    ],
)
def test_a_refused_sync_changes_nothing(rows, header, message):
    before = on_disk()
    write(*rows, header=header)
    for dry_run in ([], ["--dry-run"]):
        assert re.search(message, phonodex("sync", *AT, *dry_run, code=2).err)
    assert on_disk() == before


def test_a_mass_removal_is_allowed_for_one_run_only():
    write(*STAFF[:1])
    phonodex("sync", *AT, "--allow-removal")
    assert list(stored()) == ["1"]
    write()
    phonodex("sync", *AT, code=2)


def test_the_entry_of_a_skipped_row_stays_as_it_was():
    before = stored()
    write("1,???,Sales,101", "2,Bob Stone,Legal,102,extra", *STAFF[2:], STAFF[3], "5,Eve Brandt,Legal,105")
    ran = phonodex("sync", *AT, "--skip-bad")
    assert "skipped: 2" in ran.err and "The rows are the same" in ran.err
    assert stored() == before | {"5": stored()["5"]}
    assert "skipped: 2" in phonodex("sync", *AT).err
    phonodex("sync", *AT, "--no-skip-bad", code=2)


def test_a_failure_in_the_last_batch_of_the_write_changes_nothing(monkeypatch):
    before, batches, apply = stored(), iter(range(2)), applying.apply

    def failing(*given):
        if next(batches, None) is None:
            raise OSError("No space left on device")
        return apply(*given)

    write(*STAFF[1:], *(f"{id},Eve Brandt,Legal,1" for id in range(5, 10)))
    monkeypatch.setattr(applying, "apply", failing)
    assert "Nothing was changed" in phonodex("sync", *AT, code=2).err
    assert stored() == before


@pytest.mark.parametrize("seed", range(3))
def test_writes_by_hand_during_a_sync_are_kept(seed):
    rng, live, aliases = random.Random(seed), Catalogue(Path("staff")), {id: [] for id in "1234"}
    write(*(row.replace("Sales", "Tax") for row in STAFF), "5,Eve Brandt,Legal,105")

    def meddle(_count):
        id = rng.choice("1234")
        aliases[id].append(f"Pal {len(aliases[id])}")
        live.edit(id, Amendment(add_aliases=aliases[id]))

    pronounce = applying.pronounce_pending
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("phonodex.index.syncing.sync.pronounce_pending", lambda *given: (pronounce(*given), meddle(0)))
        sync("staff", Origin(["staff.csv"]), observer=Observer(progress=meddle))
    assert {id: list(stored()[id].aliases) for id in "1234"} == aliases
    assert [entry.fields["team"] for entry in stored().values()] == ["Tax", "Legal", "Tax", "Stores", "Legal"]


def test_flags_are_remembered_for_sources_of_the_same_kind(tmp_path, monkeypatch):
    write("7;Ann Lee;Sales", header="nr;who;team", name="week 1.csv")
    phonodex("sync", "week 1.csv", "--catalogue", "new", "--text-column", "who", "--id-column", "nr")
    write("7;Ann Marsh;Sales", header="nr;who;team", name="week 2.csv")
    assert "1 changed" in phonodex("sync", "week 2.csv", "--catalogue", "new").out
    monkeypatch.chdir("staff")
    assert "1 unchanged" in phonodex("sync", "--catalogue", tmp_path / "new").out
    line = b'{"id": "7", "text": "Ann Marsh", "fields": {"team": "Sales"}}\n'
    assert "1 unchanged" in phonodex("sync", "-", "--catalogue", tmp_path / "new", stdin=line).out
    assert "remembers no source" in phonodex("sync", "--catalogue", tmp_path / "new", code=2).err


def test_namesakes_without_ids_keep_theirs(staff):
    write("Jo Smith,Sales,1", "Jo Smith,Legal,2", "Al Day,Tax,3", header="name,team,ext")
    phonodex("index", "staff.csv", *AT)
    ids = stored().keys()
    write("Al Day,Tax,3", "Jo Smith,Board,2", "Jo Smith,Sales,1", header="name,team,ext")
    assert "0 added, 1 changed, 0 removed" in phonodex("sync", *AT).out and stored().keys() == ids


def test_namesakes_without_ids_are_recognised_after_work_by_hand(staff):
    write("Jo Smith,Sales", "Jo Smith,Legal", "Jo Smith,Tax", header="name,team")
    phonodex("index", "staff.csv", *AT, "--private", "")
    for number, id in enumerate(stored()):
        phonodex(*(["edit", id, "--set", f"team=Team {number}"] if number else ["remove", id]), *AT)
    before = stored()
    assert "0 added, 0 changed, 0 removed" in phonodex("sync", *AT).out and stored() == before


def test_an_export_whose_dates_have_turned_round_is_refused(staff):
    write("1,Ann Lee,03/04/1980", "2,Bob Stone,30/12/1975", header="id,name,dob")
    phonodex("index", "staff.csv", *AT, "--search-field", "dob:date", "--private", "dob")
    write("1,Ann Lee,04/03/1980", "2,Bob Stone,12/30/1975", header="id,name,dob")
    assert "--date-order" in phonodex("sync", *AT, code=2).err
    phonodex("sync", *AT, "--date-order", "mdy")
    assert staff.info().field_kinds == {"dob": "date-mdy"} and stored()["1"].fields == {"dob": "04/03/1980"}
    write("1,Ann Lee,04/03/1980", "2,Bob Stone,12/30/1975", "3,Cy Hart,02/31/1990", header="id,name,dob")
    err = phonodex("sync", *AT).err
    assert "line 4" in err and "1990" not in err


def test_a_new_row_with_the_name_of_an_entry_added_by_hand_is_pointed_out(staff):
    staff.upsert(["Eve Brandt"])
    write(*STAFF, "5,Eve Brandt,Legal,105")
    assert 'line 6: "Eve Brandt" was also added by hand' in phonodex("sync", *AT).err


def test_a_dry_run_makes_no_catalogue():
    assert "4 added" in phonodex("sync", "staff.csv", "--catalogue", "new", "--dry-run").out
    assert '"teem"' in phonodex("sync", "staff.csv", "--catalogue", "new", "--dry-run", "--private", "teem", code=2).err
    assert not Path("new").exists()


def test_an_older_format_is_migrated_first_and_its_later_writes_count_as_work_by_hand():
    shutil.rmtree("staff")
    shutil.unpack_archive(Path(__file__).parent / "formats" / "2.zip", "staff")
    write("007,Leeds", "Siobhán,Siobhán", header="id,text")
    with pytest.raises(CatalogueError, match="phonodex migrate"):
        sync("staff", Origin(["staff.csv"]))
    phonodex("migrate", *AT)
    sync("staff", Origin(["staff.csv"]))
    assert list(stored()) == ["007", "Oh", "Siobhán"] and stored()["007"].fields == {"country": "GB"}
