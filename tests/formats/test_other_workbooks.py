import datetime
import io
import random
import struct
import zipfile

import pytest

from phonodex.errors import EntryError
from phonodex.lexicon.entry import Entry

JOSE = Entry("José  Ng", id="007", weight=1234.5, fields={"since": "2024-02-01"})


def xls():
    xlwt = pytest.importorskip("xlwt", reason="needs xlwt to write the workbook")
    book, out = xlwt.Workbook(), io.BytesIO()
    sheet, hidden = book.add_sheet("Staff"), book.add_sheet("Old")
    cells = [(7, "000"), ("José  Ng", "General"), (1234.5, "#,##0"), (datetime.date(2024, 2, 1), "d/m/yy")]
    for column, (name, (value, format)) in enumerate(zip(["ID", "Name", "Weight", "since"], cells, strict=True)):
        sheet.write(0, column, name)
        hidden.write(0, column, name)
        sheet.write(1, column, value, xlwt.easyxf(num_format_str=format))
    sheet.row(3).set_cell_error(1, 0x2A)
    hidden.visibility = 1
    book.save(out)
    return out.getvalue()


def cell(text="", attributes=""):
    return f"<table:table-cell {attributes}>{text and f'<text:p>{text}</text:p>'}</table:table-cell>"


def row(*cells, repeats=1):
    return f'<table:table-row table:number-rows-repeated="{repeats}">{"".join(cells)}</table:table-row>'


def ods(*rows):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr(
            "content.xml",
            '<office:document-content><style:style style:name="h"><style:table-properties table:display="false"/>'
            '</style:style><office:spreadsheet><table:table table:name="Old" table:style-name="h">'
            f'{row(cell("text"), cell("id"))}</table:table><table:table table:name="Staff">{"".join(rows)}'
            "</table:table></office:spreadsheet></office:document-content>",
        )
    return out.getvalue()


def staff_ods():
    padding = cell("", 'table:number-columns-repeated="16380"')
    return ods(
        row(*map(cell, ["ID", "Name", "Weight", "since"]), padding),
        row(
            cell("007", 'office:value-type="float" office:value="7"'),
            "<table:table-cell><office:annotation><text:p>a comment</text:p></office:annotation>"
            '<text:p>Jo<text:span>sé</text:span><text:s text:c="2"/>Ng</text:p></table:table-cell>',
            cell("1.235", 'office:value-type="float" office:value="1234.5"'),
            cell("1/2/24", 'office:value-type="date" office:date-value="2024-02-01"'),
        ),
        row(padding),
        row(cell(), cell("#N/A", 'office:value-type="string" calcext:value-type="error"')),
        row(padding, repeats=1_048_000),
    )


@pytest.mark.parametrize("make", [xls, staff_ods])
def test_cells_read_as_in_xlsx(read, make):
    good, bad = read(make())
    assert good == JOSE
    assert (bad.line, "Recalculate" in bad.reason) == (4, True)
    assert read(make(), sheet="old") == []


def merged_xlsx(rows, merges):
    openpyxl = pytest.importorskip("openpyxl", reason="needs openpyxl to write the workbook")
    book, out = openpyxl.Workbook(), io.BytesIO()
    for one in rows:
        book.active.append(one)
    for (top, left), (height, width) in merges.items():
        book.active.merge_cells(None, top + 1, left + 1, top + height, left + width)
    book.save(out)
    return out.getvalue()


def merged_xls(rows, merges):
    xlwt = pytest.importorskip("xlwt", reason="needs xlwt to write the workbook")
    book, out = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Staff")
    for top, one in enumerate(rows):
        for left, value in enumerate(one):
            height, width = merges.get((top, left), (1, 1))
            if value and value.startswith("="):
                sheet.write(top, left, xlwt.Formula(value[1:]))
            elif value:
                sheet.write_merge(top, top + height - 1, left, left + width - 1, value)
    book.save(out)
    return out.getvalue()


def merged_ods(rows, merges):
    def written(top, left, value):
        if value and value.startswith("="):
            return cell("", f'table:formula="of:{value}"')
        spans = 'table:number-rows-spanned="{}" table:number-columns-spanned="{}"'
        return cell(value or "", spans.format(*merges.get((top, left), (1, 1))))

    return ods(*(row(*(written(top, *item) for item in enumerate(one))) for top, one in enumerate(rows)))


in_each_format = pytest.mark.parametrize("make", [merged_xlsx, merged_xls, merged_ods])


@in_each_format
def test_a_merged_cell_reaches_every_row_and_field_that_it_covers(read, make, caplog):
    rows = [
        ["Rota", None, None, None, None, None],
        [None] * 6,
        ["Ward", "First name", "Last name", "Mon", "Tue"],
        ["East", "Ada", "Quill", "early", None],
        [None, "Ben", "Marsh", None, None],
        [None, "Front desk", None, "late", "off"],
        [None] * 5,
        ["Agency staff", None, None, None, None],
        [None, "Cy", "Oduya", None, "late"],
    ]
    merges = {(0, 0): (2, 6), (3, 0): (4, 1), (3, 3): (2, 2), (5, 1): (1, 2), (7, 0): (1, 5)}
    assert read(make(rows, merges)) == [
        Entry("Ada Quill", fields={"Ward": "East", "Mon": "early", "Tue": "early"}),
        Entry("Ben Marsh", fields={"Ward": "East", "Mon": "early", "Tue": "early"}),
        Entry("Front desk", fields={"Ward": "East", "Mon": "late", "Tue": "off"}),
        Entry("Cy Oduya", fields={"Tue": "late"}),
    ]
    assert "such as line 8, are taken as headings" in caplog.text


@in_each_format
def test_a_header_of_two_rows(read, make):
    rows = [["Name", "Phone", None], [None, "Work", "Home"], ["Ada Quill", "12", "34"]]
    content = make(rows, {(0, 0): (2, 1), (0, 1): (1, 2)})
    assert read(content) == [Entry("Ada Quill", fields={"Phone Work": "12", "Phone Home": "34"})]


@in_each_format
def test_a_formula_that_a_library_wrote_is_reported(read, make):
    good, bad = read(make([["Name", "Ext"], ["Ada", "12"], ["Ben", "=B2+1"]], {}))
    assert good == Entry("Ada", fields={"Ext": "12"})
    assert (bad.line, bad.reason[:13], "never calculated" in bad.reason) == (3, "cell B3 holds", True)


@pytest.mark.parametrize(
    "many", [row(cell("a"), repeats=10**9), row(cell("a", 'table:number-columns-repeated="9999"'))]
)
def test_repeats_are_limited(read, many):
    with pytest.raises(EntryError, match="limit"):
        read(ods(many))


def test_a_ring_of_sectors_is_refused(read):
    data = bytearray(xls())
    root = data.index("Root Entry".encode("utf-16-le"))
    data[root + 116 : root + 124] = struct.pack("<ii", 0, 4096)  # the short sectors lie where the workbook did
    data[root + 244 : root + 252] = struct.pack("<ii", 0, 100)  # and the workbook is short
    data[60:68] = struct.pack("<ii", len(data) // 512 - 1, 1)  # and their table, in which each leads to 0, is last
    with pytest.raises(EntryError, match="damaged"):
        read(bytes(data) + bytes(512))


@pytest.mark.parametrize("make", [xls, staff_ods])
def test_damage_never_crashes(read, make):
    whole, chance, refused = make(), random.Random(1), 0
    for _ in range(150):
        data = bytearray(whole)
        data[chance.randrange(4, min(len(data), 2500))] = chance.randrange(256)
        try:
            read(bytes(data))
        except EntryError:
            refused += 1
    assert refused > 5
