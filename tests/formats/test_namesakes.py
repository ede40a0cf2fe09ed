import random
from types import SimpleNamespace

import pytest

from phonodex import read_entries
from phonodex.errors import EntryError
from phonodex.formats.catalogues.entries import checked_entries
from phonodex.formats.options import ReadOptions


class Held:
    """Stands for a catalogue."""

    def __init__(self, entries):
        self._entries = {entry.id: entry for entry in entries}
        self.get = self._entries.get

    def entries(self, *, after=""):
        return (self._entries[id] for id in sorted(self._entries) if id > after)

    def info(self):
        return SimpleNamespace(language="en")


@pytest.fixture(params=[0, 150], ids=["looked up", "scanned"])
def refresh(tmp_path, request):
    """Reads one export after another, and gives each row's id."""
    held = []

    def refresh(*rows, header="Name,Ext,Team"):
        others = [f"Room {number},x{number},z" for number in range(request.param)]
        (tmp_path / "staff.csv").write_text("\n".join([header, *rows, *others]))
        held[:] = read_entries(tmp_path / "staff.csv", catalogue=Held(held))
        return [entry.id for entry in held[: len(rows)]]

    return refresh


def test_ids_last_while_rows_come_go_move_and_change(refresh):
    assert refresh("Sam Park,1,A", "Ida Marsh,2,A") == ["Sam Park", "Ida Marsh"]
    second, first, ida = refresh("Sam Park,3,A", "Sam Park,1,A", "Ida Marsh,2,B")
    assert (first, ida) == ("Sam Park", "Ida Marsh")
    assert second.startswith("Sam Park (")
    assert refresh("Sam Park,1,B", "Sam Park,3,C") == [first, second]
    assert refresh("Sam Park,3,C") == [second]
    newcomer, kept = refresh("Sam Park,9,C", "Sam Park,3,C")
    assert kept == second
    assert newcomer not in (first, second)


def test_a_staff_number_is_the_id_and_is_never_handed_on(refresh):
    header = "Name,Badge #,Team"
    assert refresh("Sam Park,007,A", "Sam Park,8,B", "Ida Marsh,9,A", header=header) == ["007", "8", "Ida Marsh"]
    assert refresh("Sam Park,8,A", "Sam Park,10,B", header=header) == ["8", "10"]
    assert refresh("Sam Park,10,A", header=header) == ["10"]
    assert refresh("Sam Park,11,A", header=header) == ["Sam Park"]


def test_a_repeated_staff_number_makes_no_repeated_id(refresh):
    rows = ["Sam Park,1,A", "Sam Park,1,B", "Ida Marsh,2,A", "Ida Marsh,3,A", "Tom Reed,2,A", "Tom Reed,4,A"]
    assert len(set(refresh(*rows, header="Name,Employee ID,Team"))) == 6


def test_a_row_counter_is_no_evidence(refresh):
    ids = refresh("Sam Park,1,A", "Sam Park,2,B", header="Name,#,Team")
    assert refresh("Sam Park,1,B", "Sam Park,2,A", header="Name,#,Team") == ids[::-1]


def test_with_no_catalogue_neither_order_nor_other_rows_matter(tmp_path):
    chance, seen = random.Random(1), {}
    for _ in range(10):
        rows = [f"Sam Park,{number}" for number in chance.sample(range(6), chance.randint(2, 6))]
        (tmp_path / "a.csv").write_text("\n".join(["Name,Ext", *rows]))
        for entry in read_entries(tmp_path / "a.csv"):
            assert seen.setdefault(entry.fields["Ext"], entry.id) == entry.id
    assert len(set(seen.values())) == 6


def test_namesakes_in_two_files_of_different_kinds(tmp_path):
    (tmp_path / "a.csv").write_text("Name,Ext\nSam Park,1")
    (tmp_path / "b.vcf").write_text("BEGIN:VCARD\nFN:Sam Park\nTEL:2\nEND:VCARD")
    assert len({entry.id for entry in checked_entries(sorted(tmp_path.iterdir()), ReadOptions())}) == 2


def test_an_id_that_the_file_repeats_is_still_a_fault(tmp_path):
    (tmp_path / "a.csv").write_text("id,Name,Ext\n1,Sam Park,1\n1,Sam Park,2")
    with pytest.raises(EntryError, match=r'line 3: duplicate id "1"'):
        read_entries(tmp_path / "a.csv")
