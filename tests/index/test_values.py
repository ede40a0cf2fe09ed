import pytest

import phonodex
from phonodex import Entry
from phonodex.errors import UsageError
from phonodex.formats.rows import Row
from phonodex.index.building.build import Observer, Source, build
from phonodex.index.store.catalogue import Catalogue
from phonodex.index.store.check import check


def people(*dates):
    return [Entry("Ann Lee", id=str(n), fields={"DOB": date, "ward": "Maple"}) for n, date in enumerate(dates)]


def stored(folder, part="dob"):
    with Catalogue(folder).snapshot() as snapshot:
        check(snapshot)
        pages = snapshot.words.values(part, "", 100)
        return dict(snapshot.settings.kinds), {key[:8]: page["number"].tolist() for key, page in pages}


def test_values_are_indexed_by_key_and_not_by_their_words(tmp_path, caplog):
    phonodex.build_catalogue(
        people("25/04/1980", "03/04/1980", "3 April 1980"), tmp_path, search_fields=["dob", "ward"]
    )
    assert stored(tmp_path) == ({"dob": "date-dmy"}, {"04031980": [1, 2], "04251980": [0]})
    assert '"dob" holds dates, with the day first' in caplog.text
    with Catalogue(tmp_path).snapshot() as snapshot:
        assert snapshot.words.head("maple") and not snapshot.words.head("april")


def test_a_live_write_changes_the_keys(tmp_path):
    phonodex.build_catalogue(people("25/04/1980"), tmp_path, search_fields=["dob"])
    with phonodex.Recognizer(tmp_path) as catalogue:
        catalogue.upsert(people("01/02/1990", "01/02/1990"))
        catalogue.delete("1")
    assert stored(tmp_path)[1] == {"02011990": [1]}


@pytest.mark.parametrize("dates", [("03/04/1980", "05/06/1990"), ("25/04/1980", "04/25/1980")])
def test_an_unclear_order_of_day_and_month_stops_the_build(tmp_path, dates):
    with pytest.raises(UsageError, match="--date-order dmy"):
        phonodex.build_catalogue(people(*dates), tmp_path / "new", search_fields=["dob"])
    assert not (tmp_path / "new").exists()


def test_the_user_may_state_the_order_and_the_kind(tmp_path):
    phonodex.build_catalogue(people("03/04/1980"), tmp_path, search_fields=["dob"], date_order="mdy")
    assert stored(tmp_path)[1] == {"03041980": [0]}
    phonodex.build_catalogue(people("03/04/1980"), tmp_path, search_fields=["dob:words"])
    assert stored(tmp_path) == ({}, {})


def test_an_entrys_own_text_may_be_a_value(tmp_path):
    phonodex.build_catalogue(["9:45 AM", "4:50 PM"], tmp_path)
    assert stored(tmp_path, "text") == ({"text": "time"}, {"0945": [0], "1650": [1]})


def test_a_value_that_cannot_be_read_is_reported_and_not_quoted(tmp_path):
    rows, problems = [Row(*row) for row in enumerate(people("1980-04-25", "1980-02-30"), 1)], []
    build([Source("people.csv", rows)], tmp_path, Observer(warning=problems.append), search_fields=["dob:date"])
    assert problems == [("people.csv, line 2", 'its "dob" is not a valid date, so the entry cannot be found by it', "")]
