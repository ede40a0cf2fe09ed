"""A catalogue stored by any release opens whole. Never rebuild these archives: add one for each new format."""

import shutil
from pathlib import Path

import pytest

from phonodex import Entry, Options, Pronunciation, Recognizer
from phonodex.index.store.catalogue import Catalogue
from phonodex.index.store.check import check
from phonodex.index.store.folder import FORMAT
from phonodex.index.store.settings import Settings

# Each was built, and then had one entry replaced, one deleted and one added.
STORED = [
    Entry("Leeds", id="007", weight=53.5, fields={"country": "GB"}),
    Entry("221B Baker St", aliases=["Sherlock's"], weight=0, fields={"country": "GB", "café": "é"}),
    Entry("Oh"),
    Entry("Siobhán", pronunciations=["SH IH V AO N", Pronunciation("SH AH V AA N", 0.5, enrolled=True)]),
]


@pytest.mark.parametrize("version", range(1, FORMAT + 1))
def test_every_released_format_opens_whole(tmp_path, version):
    shutil.unpack_archive(Path(__file__).parent / "formats" / f"{version}.zip", tmp_path)
    recognizer = Recognizer(tmp_path)
    assert list(recognizer.entries()) == STORED
    for entry in STORED[:3]:
        assert recognizer.query(entry.text).matches[0].id == entry.id
    assert recognizer.query(phones="SH AH V AA N").matches[0].phones == "SH AH V AA N"
    assert [match.id for match in recognizer.query("Leeds", Options(where={"café": "é"})).matches] == ["221B Baker St"]
    assert "York" not in [match.text for match in recognizer.query("York").matches]
    recognizer.upsert(["York"])
    with Catalogue(tmp_path).snapshot() as snapshot:
        check(snapshot)


def test_format_3_keeps_its_settings_and_knows_its_work_by_hand(tmp_path):
    shutil.unpack_archive(Path(__file__).parent / "formats" / "3.zip", tmp_path)
    catalogue = Catalogue(tmp_path)
    with catalogue.snapshot() as snapshot:
        assert snapshot.settings == Settings(
            search_fields=("country",), date_order="dmy", carriers=("take me to",), keep_misses=5
        )
    assert catalogue.revert("007").fields == {"country": "UK"} and catalogue.revert("York") == Entry("York")
