import logging

import pytest

from phonodex.errors import EntryError
from phonodex.lexicon.entry import Entry

PIN = "90417"
FILE = f"""; The office. Ann's old PIN was {PIN}
[general]
format = wav49|gsm
imappassword = {PIN}
aliasescontext = devices
emailbody = Dear ${{VM_NAME}}, you have mail

[zonemessages]
uk=Europe/London|'vm-received' q 'digits/at' HM

[devices]
70@desk => 310@default

[default]
310 => {PIN},Ann Oakes,ann@example.org,,tz=uk|imappassword={PIN}|alias=Annie Oakes ; was {PIN}
311=-{PIN},Bo Tran,,,attach=no
312 => {PIN}
313 => {PIN},Night Line,,,hidefromdir=yes
314 => Cy Lund,{PIN}
;-- gone
315 => {PIN},Di Moss
--;
316 {PIN},Ed Voss
#include more.conf

[sales]
310 => secret{PIN},R\\;D Desk
"""


def test_mailboxes_are_read_without_their_pins(read, caplog):
    caplog.set_level(logging.INFO)
    ann, bo, bad, desk = rows = read(FILE)
    fields = {"mailbox": "310", "context": "default", "email": "ann@example.org"}
    assert ann == Entry("Ann Oakes", id="310", aliases=["Annie Oakes"], fields=fields)
    assert (bo.text, bo.id, desk.text, desk.id, bad.line) == ("Bo Tran", "311", "R;D Desk", "310@sales", 23)
    assert "no name are left out: 2, the first on line 17" in caplog.text
    assert "hidefromdir=yes are left out: 1" in caplog.text
    assert "line 24 brings in another file" in caplog.text
    assert PIN not in f"{rows}{caplog.text}"


@pytest.mark.parametrize(
    "line",
    [
        f"310 => {PIN},Ann Oakes",
        f"310={PIN},Ann Oakes,,,",
        f"ann => {PIN},Ann Oakes",
        f'310 = "{PIN},Ann Oakes"',
        f"310 = > {PIN},Ann Oakes",
    ],
)
@pytest.mark.parametrize("name", ["boxes.txt", "boxes.csv"])
def test_an_included_list_of_mailboxes_is_known_too(read, line, name):
    assert [entry.text for entry in read(line, name)] == ["Ann Oakes"]


@pytest.mark.parametrize(
    "options",
    [
        {"format": "list"},
        {"format": "csv"},
        {"format": "kaldi"},
        {"separator": ",", "header": False},
        {"text_columns": "1"},
        {"id_column": "email"},
        {"encoding": "utf-8"},
    ],
)
def test_no_flag_and_no_fault_shows_a_pin(read, caplog, options):
    content = FILE.encode() + f"320 => {PIN},{'Long ' * 200}\n321 => {PIN},Zo".encode() + b"\xeb Hart\n"
    try:
        told = read(content, **options)
    except EntryError as error:
        told = [error]
    assert told
    assert PIN not in f"{told}{caplog.text}"


@pytest.mark.parametrize(
    "lines", [f"[agents]\nagent => 1001,{PIN},Ann Oakes", f"[in]\nexten => 1,1,Authenticate({PIN})\nsame => n,Hangup"]
)
def test_asterisks_other_files_are_refused(read, lines):
    with pytest.raises(EntryError, match="file of settings") as refusal:
        read(lines)
    assert PIN not in str(refusal.value)
