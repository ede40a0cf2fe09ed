import pytest

from phonodex import Entry, Options, Recognizer, build_catalogue
from phonodex.errors import UsageError
from phonodex.index.store.catalogue import Catalogue
from phonodex.index.store.field_cases import FieldCases

SPELLINGS = [
    ["Sales", "sales", "SALES", "sAles"],
    ["Stoke-on-Trent", "STOKE-ON-TRENT"],
    ["Straße", "STRASSE"],
    ["Café", "CAFE\u0301"],
    ["İzmir", "izmir"],
]


@pytest.mark.parametrize("copies", [1, 8])
@pytest.mark.parametrize("made", ["built", "built without the list", "written"])
def test_letter_case_does_not_matter(tmp_path, monkeypatch, made, copies):
    entries = [
        Entry("York", id=f"{group} {value} {copy}", fields={"Place": value, "PLACE": value.upper()})
        for group, values in enumerate(SPELLINGS)
        for value in values
        for copy in range(copies)
    ]
    if made == "built without the list":
        monkeypatch.setattr(FieldCases, "save", lambda *_: None)
    build_catalogue([] if made == "written" else entries, tmp_path)
    catalogue = Catalogue(tmp_path)
    if made == "written":
        with catalogue.snapshot() as snapshot:
            assert snapshot.select({"place": "sales"}).size == 0
        catalogue.upsert(entries)
    with catalogue.snapshot() as snapshot:
        for group, values in enumerate(SPELLINGS):
            for value in values:
                found = [snapshot.record(int(one)).entry.id for one in snapshot.select({"pLace": value}).numbers]
                assert sorted(found) == sorted(one.id for one in entries if one.id.startswith(str(group)))


def test_a_field_that_no_entry_has_is_named_unless_the_filter_may_be_meant(tmp_path):
    def ids(**options):
        return [one.id for one in Recognizer(tmp_path).query("York", Options(where={"user": "a"}, **options)).matches]

    build_catalogue([], tmp_path)
    assert ids() == []
    Recognizer(tmp_path).upsert([Entry("Leeds", fields={"City": "x"})])
    with pytest.raises(UsageError, match=r'no entry has the field "user".*"City"'):
        ids()
    assert ids(extra=[Entry("York")]) == ["York"]
    Recognizer(tmp_path).upsert([Entry("York", fields={"User": "A"})])
    assert ids() == ["York"]
    Recognizer(tmp_path).delete(["York"])
    assert ids() == []
