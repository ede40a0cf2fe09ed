from pathlib import Path

import pytest

from phonodex.errors import EntryError
from phonodex.lexicon.entry import Entry, Pronunciation
from phonodex.search.inputs import entries_of


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("Leeds").mkdir()
    for name in ("people.csv", "people"):
        Path(name).write_text("Name,Ext\nIda Marsh,1\nTom Reed,2\n")


@pytest.mark.parametrize("given", ["people.csv", "people", Path("people"), ["people.csv"], (Path("people"),)])
def test_a_path_is_read_as_a_file(given):
    assert [entry.text for entry in entries_of(given)] == ["Ida Marsh", "Tom Reed"]


@pytest.mark.parametrize("given", ["poeple.xlsx", "lists/PEOPLE.CSV.gz", Path("Hull")])
def test_a_mistyped_path_is_no_entry(given):
    with pytest.raises(EntryError, match="cannot be read"):
        list(entries_of(given))


@pytest.mark.parametrize("text", ["Leeds", "AC/DC", "Node.js", "Amazon.com", "a" * 400])
def test_a_lone_text_is_one_entry(text):
    assert list(entries_of(text)) == list(entries_of(Entry(text))) == [Entry(text)]


def test_texts_in_a_list_stay_texts():
    assert list(entries_of(["people", "robots.txt"])) == [Entry("people"), Entry("robots.txt")]
    assert list(entries_of([])) == []


def test_a_lone_alias_or_pronunciation_is_one():
    said = Pronunciation("T IY")
    assert Entry("Tea", aliases="cha", pronunciations=said) == Entry("Tea", aliases=["cha"], pronunciations=[said])
