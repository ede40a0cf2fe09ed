import pytest

from phonodex.errors import EntryError

PROSE = """The ferry leaves the harbour at nine, and reaches the island shortly
before noon. Most visitors walk from there to the lighthouse, which has
stood on the point for two centuries. There is a small museum inside it
and a tea room that opens in summer. The last boat back is often full so
book a seat."""


@pytest.mark.parametrize(
    ("kind", "content"),
    [
        ("settings", "[6001]\ntype=friend\nsecret=hunter2\ncallerid=Ann Oakes <6001>"),
        ("settings", "# keys\nDB_PASSWORD=hunter2\nexport PORT=80"),
        ("settings", '[tool]\nname = "x"\nlist = [\n  "a",\n]\nmore = 1'),
        ("YAML", "people:\n  - name: Ann\n    pin: hunter2\n  - name: Bo"),
        ("calendar", "BEGIN:VCALENDAR\nBEGIN:VEVENT\nSUMMARY:Ann"),
        ("subtitles", "1\n00:00:01,000 --> 00:00:02,000\nHello\n"),
        ("subtitles", "WEBVTT\n\n00:01.000 --> 00:02.000\nHello"),
        ("SQL", "-- dump\nCREATE TABLE staff (id, name);\nINSERT INTO staff VALUES (1, 'hunter2');"),
        ("key", "-----BEGIN PRIVATE KEY-----\nhunter2\n-----END PRIVATE KEY-----"),
        ("accounts", "ann:x:1000:1000:Ann Oakes,,,:/home/ann:/bin/sh\nbo:x:1001:1001::/home/bo:/bin/sh"),
        ("log", "2024-05-01 10:00:00 INFO started\n2024-05-01 10:00:01 WARN slow"),
        ("program", "#!/bin/sh\nls"),
        ("program", "import os\n\ndef main():\n    print(os.name)\n"),
        ("e-mail", "From: ann@example.org\nTo: bo@example.org\nMIME-Version: 1.0\n\nHello"),
        ("playlist", "[playlist]\nFile1=http://example.org\nTitle1=Moor FM"),
        ("HL7", "MSH|^~\\&|A|B\nPID|1||Oakes^Ann"),
        ("addresses", "https://example.org/a\nhttps://example.org/b"),
        ("labelled", "Name: Ann\nPhone: 12\n\nName: Bo\nPhone: 34"),
        ("running text", PROSE),
        ("document", "# Tool\n\nRun `tool`.\n\n```\ntool --help\n```\nSee [more](docs.md)."),
    ],
)
def test_a_file_of_another_kind_is_refused_unless_it_is_called_a_list(read, kind, content):
    with pytest.raises(EntryError, match=f"looks like .*{kind}.*--format list") as refusal:
        read(content)
    assert "hunter2" not in str(refusal.value)
    assert len(read(content, format="list")) == sum(bool(line.strip()) for line in content.splitlines())


@pytest.mark.parametrize(
    "lines",
    [
        ["CSI: Miami", "CSI: NY", "NCIS: Sydney", "NCIS: Origins"],
        ["[Untitled]", "E=MC2", "Help!", "Let It Be", "Yesterday"],
        ["re:member", "deadmau5", "will.i.am", "fun."],
        ["Help(Remastered)", "Create Table Settings", "Drop Table Lamp", "Insert Into Slot"],
        ["Insert Coin", "From Russia with Love", "Begin Again", "Version 2.0"],
        ["return my order", "return a gift", "import duties", "class times"],
        ["10:15 Saturday Night", "3:10 to Yuma", "1:1 Coaching"],
        ["Leeds(UK)", "York(UK)", "Lee {Sales}"],
        ["AC/DC", "N/A", "Face/Off", "24/7"],
        ["please put me through to somebody who can help with my gas bill"] * 3 + ["Thanks. That is all"],
    ],
)
@pytest.mark.parametrize("name", ["list.txt", "list"])
def test_a_list_of_odd_names_is_still_a_list(read, lines, name):
    assert [entry.text for entry in read("\n".join(lines), name)] == lines


def test_a_suffix_alone_refuses_nothing(read):
    assert len(read("Leeds\nYork", "places.conf")) == 2
    with pytest.raises(EntryError, match="YAML"):
        read("places:\n- Leeds\n- York", "places.yaml")
