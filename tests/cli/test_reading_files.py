from command import phonodex

from phonodex import Recognizer, build_catalogue


def by_extension(folder):
    with Recognizer(folder) as recognizer:
        return {entry.fields["Ext"]: entry.id for entry in recognizer.entries()}


def test_namesakes_keep_their_ids_by_every_way_in(tmp_path):
    staff, folder = tmp_path / "staff.csv", tmp_path / "staff"

    def export(*extensions):
        staff.write_text("Employee Name,Title,Ext\n" + "".join(f"Sam Park,Engineer,{one}\n" for one in extensions))
        return str(staff)

    build_catalogue(export(1), folder)
    phonodex("index", export(2, 1), "--catalogue", folder)
    ids = by_extension(folder)
    assert ids["1"] == "Sam Park" != ids["2"]
    phonodex("add", export(2), "--catalogue", folder)
    with Recognizer(folder) as recognizer:
        assert recognizer.upsert(export(2)) == 1
    assert by_extension(folder) == ids
    build_catalogue(export(2), folder)
    assert by_extension(folder) == {"2": ids["2"]}
