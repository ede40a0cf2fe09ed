import datetime
import gzip
import io
import random
import zipfile
from html import escape

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from phonodex.errors import EntryError
from phonodex.formats.tables import xlsx
from phonodex.formats.tables.number_formats import formatter
from phonodex.lexicon.entry import Entry

seeded = settings(derandomize=True, deadline=None, max_examples=60)


def zipped(parts):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return out.getvalue()


def workbook(*sheets, formats=(), strings="", properties=""):
    """A sheet is a list of rows, or its XML. A cell is a text, or its XML. Style n has formats[n - 1]."""

    def cell(value):
        return value if value.startswith("<c") else f'<c t="inlineStr"><is><t>{escape(value)}</t></is></c>'

    def links(*pairs):
        listed = (f'<Relationship Id="{path}" Type="urn:/{kind}" Target="{path}"/>' for kind, path in pairs)
        return f"<Relationships>{''.join(listed)}</Relationships>"

    names = [f"S{number}" for number in range(1, len(sheets) + 1)]
    codes = "".join(f'<numFmt numFmtId="{200 + n}" formatCode="{escape(code)}"/>' for n, code in enumerate(formats))
    styles = "".join(f'<xf numFmtId="{200 + n}"/>' for n in range(len(formats)))
    listed = "".join(f'<sheet name="{name}" r:id="{name}"/>' for name in names)
    parts = {
        "_rels/.rels": links(("officeDocument", "xl/workbook.xml")),
        "xl/workbook.xml": f"<workbook><workbookPr {properties}/><sheets>{listed}</sheets></workbook>",
        "xl/_rels/workbook.xml.rels": links(
            ("styles", "y"), ("sharedStrings", "s"), *(("worksheet", n) for n in names)
        ),
        "xl/y": f"<styleSheet><numFmts>{codes}</numFmts><cellXfs><xf/>{styles}</cellXfs></styleSheet>",
        "xl/s": f"<sst>{strings}</sst>",
    }
    for name, rows in zip(names, sheets, strict=True):
        body = "".join(f"<row>{''.join(map(cell, row))}</row>" for row in rows) if isinstance(rows, list) else None
        parts[f"xl/{name}"] = rows if body is None else f"<worksheet><sheetData>{body}</sheetData></worksheet>"
    return zipped(parts)


@pytest.mark.parametrize(
    ("value", "format", "text"),
    [
        ("7", "000", "007"),
        ("1234", "000", "1234"),
        ("21341234", "00000\\-0000", "02134-1234"),
        ("7", '"SKU"000', "SKU007"),
        ("1.5", "0.00", "1.50"),
        ("2.675", "0.00", "2.68"),
        ("1234.5", '#,##0.00" days"', "1,234.50 days"),
        ("0.075", "0.0%", "7.5%"),
        ("1999.9", "#,##0.00\\ [$€-407]", "1,999.90 €"),
        ("12", '_("$"* #,##0.00_);_("$"* \\(#,##0.00\\);_("$"* "-"??_);_(@_)', "$12.00"),
        ("4155550188", "[<=9999999]###\\-####;\\(###\\)\\ ###\\-####", "(415) 555-0188"),
        ("5550188", "[<=9999999]###\\-####;\\(###\\)\\ ###\\-####", "555-0188"),
        ("199001234", '0#" "##" "##" "##" "##', "01 99 00 12 34"),
        ("9.5", "# ?/?", "9 1/2"),
        ("2.5", 'General" kg"', "2.5 kg"),
        ("2500000", '0.0,,"M"', "2.5M"),
        ("0", '"Yes";"Yes";"No"', "No"),
        ("5012345678900", "0.00E+00", "5012345678900"),
        ("123456789012345678", "0", "123456789012345678"),
        ("7.0", "General", "7"),
        ("0.30000000000000004", "General", "0.3"),
        ("123456789012345678", "General", "123456789012345678"),
        ("45323", "[$-409]d/m/yy;@", "2024-02-01"),
        ("45323.5", "yyyy-mm-dd hh:mm", "2024-02-01 12:00:00"),
        ("0.25", "h:mm", "06:00:00"),
        ("1.5", "[h]:mm", "36:00:00"),
        ("1e300", "d/m/y", "1e+300"),
    ],
)
def test_numbers_read_as_they_are_shown(read, value, format, text):
    cell = f'<c s="1"><v>{value}</v></c>'
    assert read(workbook([["text", "weight"], [cell, cell]], formats=[format])) == [Entry(text, weight=float(value))]


@pytest.mark.parametrize(
    ("format", "text"), [("0.0", "-3.5"), ("#,##0.00;[Red](#,##0.00)", "(3.46)"), ('"$"0', "-$3"), ("0,", "0")]
)
def test_a_negative_number_has_one_sign(read, format, text):
    assert read(workbook([["text"], ['<c s="1"><v>-3.456</v></c>']], formats=[format])) == [Entry(text)]


@settings(seeded, max_examples=300)
@given(st.text('0#?.,%/;" \\_[]<=>$E+-@1x', max_size=12), st.floats(allow_nan=False, allow_infinity=False))
def test_any_format_shows_any_number(format, value):
    assert len(formatter(format, False)(value)) < 1000


def test_grouping_does_not_change_an_id(read):
    cell = '<c s="1"><v>12345</v></c>'
    content = workbook([["text", "id", "stock"], ["a", cell, cell]], formats=["#,##0"])
    assert read(content) == [Entry("a", id="12345", fields={"stock": "12,345"})]


def test_dates_from_1904(read):
    content = workbook([["text"], ['<c s="1"><v>1</v></c>']], formats=["d/m/y"], properties='date1904="1"')
    assert read(content) == [Entry("1904-01-02")]


def test_formulas_and_errors(read):
    computed, uncomputed, error = '<c t="str"><f>A1</f><v>a</v></c>', "<c><f>A1</f><v/></c>", '<c t="e"><v>#N/A</v></c>'
    good, *bad = read(workbook([["text", "note"], [computed, error], [uncomputed], [error]]))
    assert good == Entry("a", fields={"note": "#N/A"})
    assert [(row.line, row.raw, "Recalculate" in row.reason) for row in bad] == [(3, "=A1", True), (4, "#N/A", True)]


def test_a_formula_with_no_result_is_never_a_fields_value(read):
    cells = ['<c t="str"><f>A1</f><v></v></c>', "<c><f>B2-B2</f><v>0</v></c>", '<c t="str"><f>A1</f></c>']
    rows = [["text", "ext"], *(["a", cell] for cell in cells)]
    empty, zero, missing = read(workbook(rows))
    assert (empty, zero) == (Entry("a"), Entry("a", fields={"ext": "0"}))
    assert missing.reason.startswith('cell B4 holds the formula "=A1", which was never calculated')
    # XlsxWriter stores 0 for every formula, and asks for a calculation on loading.
    assert "cell B3" in read(workbook(rows, properties='/><calcPr fullCalcOnLoad="1"'))[1].reason
    with pytest.raises(EntryError, match="line 1: cell B1"):
        read(workbook([["text", cells[2]], ["a", "b"]]))


def test_rich_text_and_a_table_away_from_the_corner(read):
    strings = "<si><t>Name</t></si><si><r><t>To</t></r><r><t>k_x0079_o</t></r><rPh><t>aid</t></rPh></si>"
    rows = [["Report"], [], ['<c r="C3" t="s"><v>0</v></c>', "id"], ['<c r="C4" t="s"><v>1</v></c>', "1", "x"]]
    assert read(workbook(rows, strings=strings)) == [Entry("Tokyo", id="1", fields={"5": "x"})]


def test_sheets(read, caplog):
    first, second = [["text"], ["a"]], [["text"], ["b"]]
    assert read(workbook([], second)) == read(workbook([["Read me"]], second)) == [Entry("b")]
    assert "--sheet" in caplog.text
    assert read(workbook(first, second), sheet="s2") == read(workbook(first, second), sheet="2") == [Entry("b")]
    for sheet in (None, "S3"):
        with pytest.raises(EntryError, match=r'"S1", "S2"'):
            read(workbook(first, second), sheet=sheet)


def test_workbook_of_another_writer(read):
    openpyxl = pytest.importorskip("openpyxl", reason="needs openpyxl to write the workbook")
    book, out = openpyxl.Workbook(), io.BytesIO()
    for row in [("ID", "Name", "Weight", "since"), (7, "José", 1.234, datetime.date(2024, 2, 1))]:
        book.active.append(row)
    book.active["A2"].number_format = "000"
    hidden = book.create_sheet()
    hidden.append(["text", "id"])
    hidden.sheet_state = "hidden"
    book.save(out)
    entries = [Entry("José", id="007", weight=1.234, fields={"since": "2024-02-01"})]
    assert read(out.getvalue()) == read(gzip.compress(out.getvalue())) == entries


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", r"old \.xls"),
        (lambda: zipped({"mimetype": "application/vnd.oasis.opendocument.spreadsheet"}), r"\.ods"),
        (lambda: zipped({"a.csv": "text"}), "Unpack it"),
        (lambda: workbook([["a"]])[:-30], "not a whole"),
        (lambda: workbook([['<c t="s"><v>9</v></c>']]), "damaged"),
        (lambda: workbook([['<c r="XFD1"><v>9</v></c>']]), "limit"),
        (lambda: workbook("<worksheet>" + "<row/>" * 4_000_000), "200 times"),
        (lambda: workbook('<!DOCTYPE a [<!ENTITY x "y">]><worksheet/>'), "entity"),
    ],
)
def test_refusals(read, make, message):
    with pytest.raises(EntryError, match=message):
        read(make())


def test_limit_on_strings(read, monkeypatch):
    monkeypatch.setattr(xlsx, "MAX_SHARED_STRINGS", 1)
    with pytest.raises(EntryError, match="strings, the limit"):
        read(workbook([["a"]], strings="<si><t>a</t></si>" * 2))


@seeded
@given(st.lists(st.tuples(st.text("ab é東&<\n", max_size=9).map("x{}y".format), st.floats(0, 1e20)), max_size=5))
def test_any_sheet_reads_back(read, rows):
    content = workbook([["text", "weight"], *([text, f"<c><v>{weight!r}</v></c>"] for text, weight in rows)])
    assert read(content) == [Entry(text, weight=weight) for text, weight in rows]


def test_damaged_workbook_never_crashes(read):
    whole, chance, refused = workbook([["text"], ["a"]]), random.Random(1), 0
    for _ in range(300):
        data = bytearray(whole)
        data[chance.randrange(4, len(data))] = chance.randrange(256)
        try:
            assert read(bytes(data)) == [Entry("a")]
        except EntryError:
            refused += 1
    assert refused > 100
