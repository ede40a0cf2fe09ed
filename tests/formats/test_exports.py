"""What shops, address books and telephone systems export."""

import pytest

from phonodex.formats.catalogues.layout import Layout, table_layout
from phonodex.formats.options import ReadOptions

SHOPIFY = [
    "Handle,Title,Vendor,Option1 Name,Option1 Value,Option2 Value,Variant SKU,Variant Price,Image Src",
    "cap,Cord Cap,Tarn,Color,Navy,S,'0041,18.00,1.jpg",
    "cap,,,,Rust,M,'0042,,",
    "cap,,,,,,,,2.jpg",
    "mug,Tin Mug,Brook,Title,Default Title,,M1,9.00,",
]
NEWER = "URL handle,Title,Vendor,Option1 name,Option1 value,Option2 value,SKU,Price,Product image URL"


@pytest.mark.parametrize("header", [SHOPIFY[0], NEWER])
@pytest.mark.parametrize("order", [1, -1])
def test_each_variant_goes_under_its_products_title(read, header, order):
    navy, rust, mug = read("\n".join([header, *SHOPIFY[1:][::order]]))[::order]
    assert (navy.text, rust.text, mug.text) == ("Cord Cap - Navy, S", "Cord Cap - Rust, M", "Tin Mug")
    # It has its product's vendor, and neither the price nor the picture of the first variant.
    assert [*rust.fields.values()] == ["cap", "Tarn", "Color", "Rust", "M", "0042"]


def test_a_wide_export_with_a_space_after_each_comma(read):
    assert read("\n".join(SHOPIFY).replace(",", ", ")) == read("\n".join(SHOPIFY))


def test_a_variant_never_takes_another_products_title(read):
    *_, orphan = read("\n".join([*SHOPIFY, "hat,,,,Green,L,H1,5.00,"]))
    assert (orphan.line, '"hat"' in orphan.reason) == (6, True)


def test_variants_without_a_handle_and_a_weight_that_is_no_frequency(read):
    entries = read("Title,SKU,Option Name 1,Option Value 1,Weight\nCord Cap,C1,Size,S,0.2\n,C2,Size,L,0\nMug,M,,,1\n")
    assert [(one.text, one.weight, one.fields["Weight"]) for one in entries] == [
        ("Cord Cap - S", 1, "0.2"),
        ("Cord Cap - L", 1, "0"),
        ("Mug", 1, "1"),
    ]


@pytest.mark.parametrize(
    ("content", "aliases"),
    [
        ("First Name,Middle Name,Last Name\nIda,May,Roth", ["Ida May Roth"]),
        ("Given Name,Additional Name,Family Name,Name\nIda,May,Roth,Ida May Roth", []),
        ("Last,First,MI,Suffix\nRoth,Al,J,III", ["Al J Roth", "Al Roth III", "Al J Roth III"]),
        ("First Name,Last Name,Suffix,Nickname\nAlan,Roth,Sr.,Al", ["Al", "Al Roth", "Alan Roth Sr.", "Al Roth Sr."]),
        ("Patient First Name,Patient Middle Name,Patient Last Name\nIda,May,Roth", ["Ida May Roth"]),
        ('Name,Middle Name\n"Roth, Ida",May', ["Ida May Roth"]),
        ("Voornaam,Middle name,Tussenvoegsel,Achternaam\nJan,Piet,van,Dam", ["Jan Piet van Dam"]),
        ("First Name,Middle Name,Last Name,Suffix\nIda,NMN,Roth,-", []),
        ("First Name,Middle Name,Last Name,Company\n,May,,Roth Dental", []),
        ("Name,Suffix\nOld Mill,Rd", []),
        ("BEGIN:VCARD\nFN:Al Roth\nN:Roth;Al;;;Jr.\nEND:VCARD", ["Al Roth Jr."]),
        ('[{"firstName": "Ida", "middleName": "May", "lastName": "Roth"}]', ["Ida May Roth"]),
    ],
)
def test_a_middle_name_and_a_suffix_can_be_said(read, content, aliases):
    assert [list(entry.aliases) for entry in read(content)] == [aliases]


def test_passwords_are_left_out_and_a_pin_is_pointed_out(read, caplog):
    (entry,) = read("extension,name,secret,voicemail_vmpwd,Secretary,PIN,fields.password\n12,Ida,x,1,Al,560001,tulip")
    assert entry.fields == {"extension": "12", "Secretary": "Al", "PIN": "560001", "password": "tulip"}
    assert all(f'"{name}"' in caplog.text for name in ("secret", "voicemail_vmpwd", "PIN"))


@pytest.mark.parametrize(
    ("content", "options", "layout"),
    [
        (
            "Staff\nid;Name;Nickname;Ext\n1;Ida;Id;4",
            {},
            Layout(
                ("id", "Name", "Nickname", "Ext"), (("1", "Ida", "Id", "4"),), ("id", "text", "alias", "field"), True
            ),
        ),
        ("a,b\nx,y", {}, Layout(("a", "b"), (("x", "y"),), ("field", "field"), True)),
        ("a,b\nx,y", {"text_columns": "b"}, Layout(("a", "b"), (("x", "y"),), ("field", "text"), True)),
        ("Leeds\nYork", {}, Layout(("",), (("Leeds",), ("York",)), ("text",), False)),
        ("310 => 1234,Ann Oakes", {}, None),
    ],
)
def test_a_layout_shows_the_columns_even_where_reading_would_ask(tmp_path, content, options, layout):
    (tmp_path / "file").write_text(content)
    assert table_layout(tmp_path / "file", ReadOptions(**options)) == layout


def test_a_layout_offers_the_sheets(tmp_path):
    openpyxl = pytest.importorskip("openpyxl", reason="needs openpyxl to write the workbook")
    book = openpyxl.Workbook()
    for sheet in (book.active, book.create_sheet("York")):
        sheet.append(["Name", "Ext"])
        sheet.append([sheet.title, 4])
    book.save(path := tmp_path / "staff.xlsx")
    assert table_layout(path, ReadOptions())[-2:] == (("Sheet", "York"), "Sheet")
    assert table_layout(path, ReadOptions(sheet="york")).rows == (("York", "4"),)
