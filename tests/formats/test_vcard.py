import quopri

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from phonodex.lexicon.entry import Entry

seeded = settings(derandomize=True, deadline=None, max_examples=60)


def card(*lines, version="3.0"):
    return "\r\n".join(["BEGIN:VCARD", f"VERSION:{version}", *lines, "END:VCARD", ""])


@pytest.mark.parametrize(
    "content",
    [
        card("FN:Zoë Müller"),
        card("N:Müller;Zoë;;;").lower().replace("müller;zoë", "Müller;Zoë"),
        card("FN:Zoë Mü", " ller", "PHOTO;ENCODING=b:AAAA", " BBBB", version="4.0"),
        card("FN:Zoë", " Müller", "PHOTO;ENCODING=BASE64:", "AAAA", "BB==", "", version="2.1"),
        card("N;CHARSET=UTF-8;ENCODING=QUOTED-PRINTABLE:M=C3=", "=BCller;Zo=C3=AB", version="2.1"),
        card("FN;CHARSET=ISO-8859-1;QUOTED-PRINTABLE:Zo=EB M=FC= ", "ller", version="2.1"),
        card("FN;ENCODING=QUOTED-PRINTABLE:Zo=EB M=FCller", version="2.1"),
        card("FN:Zoë Müller").encode("cp1252"),
        card('item1.FN;X-A="a:b":Zoë Müller').encode("utf-16"),
    ],
)
def test_forms(read, content):
    assert read(content) == [Entry("Zoë Müller")]


def test_fold_inside_a_character(read):
    assert read(card("FN:Zoë Müller Núñez").encode().replace(b"\xab", b"\r\n \xab")) == [Entry("Zoë Müller Núñez")]


def test_properties(read):
    content = card(
        *("UID:007", "FN:Dr. Byron\\, Ada", "N:Byron;Ada;;Dr.;", "NICKNAME:Addy,AB", "ORG:Acme;Sales"),
        *("TEL;TYPE=CELL,VOICE:+44 1", "TEL;VALUE=uri:tel:+44-2", "X-PHONETIC-FIRST-NAME:Ayda"),
    )
    fields = {"org": "Acme, Sales", "tel": "+44 1", "tel_type": "cell", "tel_2": "+44-2"}
    assert read(content) == [
        Entry(
            "Dr. Byron, Ada",
            id="007",
            aliases=["Addy", "AB", "Addy Byron", "AB Byron", "Ayda Byron", "Ada Byron"],
            fields=fields,
        )
    ]
    assert read(content, id_column="tel")[0].id == "+44 1"


def test_bad_cards_cost_only_themselves(read):
    nameless, cut, good = read(card("TEL:1") + "BEGIN:VCARD\nFN:Cut\n" + card("ORG:Acme"))
    assert (nameless.line, cut.line, cut.raw, good.text) == (1, 5, "BEGIN:VCARD\nFN:Cut", "Acme")
    assert "no name" in nameless.reason
    assert "END:VCARD" in cut.reason


@seeded
@given(st.text("ab é東,;:=\\n", max_size=30).map(lambda text: f"x{text}y"), st.integers(1, 20))
def test_any_name_survives_folding_and_quoted_printable(read, name, width):
    value = name.replace("\\", "\\\\").replace(",", "\\,").replace(";", "\\;")
    folded = "\r\n ".join(value[at : at + width] for at in range(0, len(value), width))
    quoted = quopri.encodestring(value.encode()).decode()
    content = card("FN:" + folded) + card("FN;CHARSET=UTF-8;ENCODING=QUOTED-PRINTABLE:" + quoted, version="2.1")
    assert read(content) == [Entry(name)] * 2
