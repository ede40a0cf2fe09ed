"""Asterisk's voicemail.conf, whose lines are `mailbox => PIN,name,email,pager,options`.

The PIN is dropped as a line is split, and so are the options, which may hold a mail server's password. No message and
no bad row quotes a line.
"""

import logging
import re
from collections.abc import Iterable, Iterator

from phonodex.errors import EntryError
from phonodex.formats.catalogues.json_form import described_entry
from phonodex.formats.options import ReadOptions
from phonodex.formats.rows import BadRow, LeftOut, Note, Row

_SECTION = re.compile(r"\[([^\]]+)\](?:\(([^)]*)\))?")
_SETTING = re.compile(r"([^\s=,]+)\s*(=>?)[\s\">]*(.*?)\"?")  # a script may have quoted the value, or split the arrow
_COMMENT_MARK = re.compile(r"\\;|;--(?!-)|--;|;")
_NAME = re.compile(r"[^\W\d_]")
_PIN_AND_NAME = re.compile(r"-?[\d*#]*\s*,[^,(]*[^\W\d_]|-?\d{3,}\s*,")
_SETTINGS_SECTIONS = ("general", "zonemessages")
# The other files of Asterisk that have lines of this shape.
_OTHER_KEYS = ("exten", "same", "conf", "agent", "member", "channel", "group", "callgroup", "pickupgroup")
_USUAL_CONTEXT = "default"


def is_voicemail(head: list[str]) -> bool:
    """Tell whether the lines are voicemail.conf, or a list of mailboxes that it includes."""
    lines = [line for _, line in _without_comments(head) if not line.startswith("#")]
    sections = [found[1].lower() for found in map(_SECTION.fullmatch, lines) if found]
    settings = [found for found in map(_SETTING.fullmatch, lines) if found and found[1].lower() not in _OTHER_KEYS]
    mailboxes = [
        found
        for found in settings
        if (found[1].isdecimal() and "," in found[3] and found[2] == "=>" and sections)
        or ((found[1].isdecimal() or found[2] == "=>") and _PIN_AND_NAME.match(found[3]))
    ]
    return "zonemessages" in sections or bool(mailboxes and (sections or 2 * len(mailboxes) > len(lines)))


def voicemail_rows(lines: Iterable[str], options: ReadOptions, note: Note) -> Iterator[Row | BadRow]:
    context, is_template = _USUAL_CONTEXT, False
    of_settings = {*_SETTINGS_SECTIONS}
    nameless, hidden = LeftOut("mailboxes with no name"), LeftOut("mailboxes with hidefromdir=yes")
    for number, line in _without_comments(lines):
        if section := _SECTION.match(line):
            context, is_template = section[1].strip(), "!" in (section[2] or "")
        elif line.startswith(("#include", "#tryinclude", "#exec")):
            note(f"line {number} brings in another file, which is not read. If it has mailboxes, name it as well.")
        elif setting := _SETTING.fullmatch(line):
            if context.lower() == "general" and setting[1].lower() == "aliasescontext":
                of_settings.add(setting[3].lower())
            if context.lower() in of_settings or is_template:
                continue
            _, name, email, _, flags = [*map(str.strip, setting[3].split(",", 4)), "", "", "", ""][:5]
            if "hidefromdir=yes" in flags.lower():
                hidden.add(number)
            elif not _NAME.search(name):  # digits in the name's place may be a misplaced PIN
                nameless.add(number)
            else:
                yield _mailbox(number, setting[1], context, name, email, flags, options)
        elif context.lower() not in of_settings and not line.startswith("#") and line.strip(",;"):
            yield BadRow(number, "the line is not MAILBOX => PIN,NAME. Correct it, or start it with a semicolon.", "")
    nameless.tell(note)
    hidden.tell(note, logging.INFO)


def _mailbox(
    line: int, box: str, context: str, name: str, email: str, flags: str, options: ReadOptions
) -> Row | BadRow:
    aliases = [flag.partition("=")[2].strip() for flag in flags.split("|") if flag.strip().lower().startswith("alias=")]
    fields = {"mailbox": box, "context": context, "email": email if "@" in email else ""}
    id = box if context == _USUAL_CONTEXT else f"{box}@{context}"
    try:
        return Row(line, described_entry(name.strip('"'), id, aliases, fields, options, line))
    except EntryError as error:
        return BadRow(line, str(error), f"{box} => ,{name}")


def _without_comments(lines: Iterable[str]) -> Iterator[tuple[int, str]]:
    """Yield the lines that say something. `;` starts a comment, and `;--` and `--;` enclose one, which may nest."""
    depth = 0
    for number, line in enumerate(lines, 1):
        kept, at = [], 0
        for mark in _COMMENT_MARK.finditer(line):
            if not depth:
                kept.append(line[at : mark.start()] + {"\\;": ";", "--;": "--"}.get(mark[0], ""))
            at = mark.end()
            if mark[0] == ";--":
                depth += 1
            elif mark[0] == "--;" and depth:
                depth -= 1
            elif mark[0] != "\\;" and not depth:
                break
        else:
            kept.append("" if depth else line[at:])
        if said := "".join(kept).strip():
            yield number, said
