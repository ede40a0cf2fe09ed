"""LDIF (RFC 2849), as OpenLDAP, Active Directory and mail programs export a directory.

python-ldap needs a C library, and the ldif package stops at the trailer that ldapsearch writes. A bad row is given by
its dn alone, because its other lines may hold a password.
"""

import base64
import logging
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import pairwise

from phonodex.errors import EntryError
from phonodex.formats.catalogues.json_form import described_entry
from phonodex.formats.limits import MAX_LINE_CHARACTERS
from phonodex.formats.options import ReadOptions
from phonodex.formats.rows import BadRow, FileFault, LeftOut, Note, Row, shown
from phonodex.formats.tables.contact_aliases import contact_aliases, fuller_names
from phonodex.formats.tables.header_names import is_secret

_ATTRIBUTE = re.compile(r"([A-Za-z\d][\w.-]*+)((?:;[\w=*-]++)*+):([:<]?) *(.*)", re.DOTALL)
_NAMED_CLASSES = {
    *("person", "organizationalperson", "inetorgperson", "residentialperson", "user", "contact", "posixaccount"),
    *("mozillaabpersonalpha", "room"),
}
_MACHINE_CLASSES = {"computer", "msds-managedserviceaccount"}  # in Active Directory these are persons too
_IDS = ("uid", "samaccountname")
_NICKNAMES = ("mozillanickname", "xmozillanickname", "nickname", "edupersonnickname")
_PHONETIC = ("msds-phoneticfirstname", "msds-phoneticlastname", "msds-phoneticdisplayname")
# A directory's own bookkeeping, and whatever may let someone sign in.
_NEVER_KEPT = re.compile(
    r"objectclass|objectcategory|changetype|structuralobjectclass|entry(?:csn|dn)|(?:creators|modifiers)name|"
    r"(?:create|modify)timestamp|when(?:created|changed)|usn\w+|dscore\w+|instancetype|subschemasubentry|"
    r"hassubordinates|object(?:guid|sid)|(?:last|bad)\w*(?:logon|logoff)\w*|logoncount|(?:samba|shadow|krb|oath).*|"
    r".*(?:passw|pwd|secret(?!ar)|hash|token|credential|otp|certificate|photo).*|.*(?:key|keys|pin|pincode)"
)
_MEDIA = re.compile(r"[\w-]*(?:photo|certificate|audio)[\w;-]*:", re.IGNORECASE)
_MOST_VALUES = 20  # of one attribute; memberOf may have thousands

_Attributes = dict[str, list[str]]


def is_ldif(head: list[str]) -> bool:
    lines = (line.strip().lower() for line in head if line.strip() and not line.startswith(("#", " ")))
    first = next(lines, "")
    return (next(lines, "") if re.fullmatch(r"version: *1", first) else first).startswith("dn:") or any(
        line.startswith("dn:") and "=" in line and re.match("objectclass:|changetype:|cn:", following.lower())
        for line, following in pairwise(head[:200])
    )


def ldif_rows(lines: Iterable[str], options: ReadOptions, note: Note) -> Iterator[Row | BadRow]:
    spellings: dict[str, str] = {}  # an attribute's name has no case, and its field is named as it was first written
    others = LeftOut("records that are not people, such as groups and units,")
    for start, record in _records(lines):
        try:
            attributes = _attributes(record, spellings)
            if "dn" not in attributes:
                _check_outside_record(attributes, start, note)
            elif (change := _first(attributes, "changetype").lower()) not in ("", "add", "ntdsschemaadd"):
                raise EntryError(f"the record is a change ({shown(change)}), not an entry. Export the entries whole.")
            elif _is_named(attributes):
                yield Row(start, described_entry(*_described(attributes, spellings), options, start))
            else:
                others.add(start)
        except EntryError as error:
            yield BadRow(start, str(error), record[0] if record[0].lower().startswith("dn:") else "")
    others.tell(note, logging.INFO)


def _records(lines: Iterable[str]) -> Iterator[tuple[int, list[str]]]:
    """Yield each record's first line number and its unfolded lines, without comments and pictures."""
    record: list[list[str]] = []
    start = size = 0
    skipping = False
    for number, line in enumerate(lines, 1):
        line = line.rstrip("\r\n")
        # A record that was pasted or joined to another may lack the empty line before it.
        if record and (line[:3].lower() == "dn:" or (len(line) != 1 and not line.strip())):
            yield start, [*map("".join, record)]
            record, size = [], 0
        if not line.strip() and not record:
            skipping = False
        elif line.startswith((" ", "\t")) and (record or skipping):
            if not skipping:
                record[-1].append(line[1:])
        elif not (skipping := line.startswith("#") or bool(_MEDIA.match(line))):
            start = start if record else number
            record.append([line])
        if not skipping and (size := size + len(line)) > MAX_LINE_CHARACTERS:
            raise FileFault(
                f"the record has more than {MAX_LINE_CHARACTERS:,} characters, the limit. Shorten it.", start
            )
    if record:
        yield start, [*map("".join, record)]


def _attributes(record: list[str], spellings: dict[str, str]) -> _Attributes:
    """Return the values that are text. One that is given by a URL is never fetched."""
    attributes: _Attributes = defaultdict(list)
    # The value with no language tag comes first.
    for line in sorted(record, key=lambda line: ";" in line.partition(":")[0]):
        if line.strip() == "-":
            continue
        if not (found := _ATTRIBUTE.fullmatch(line)):
            raise EntryError(
                "a line of the record is not NAME: value. Start a line that continues another with a space."
            )
        name, value = found[1].lower(), found[4].strip()
        if found[3] == "<" or (_NEVER_KEPT.fullmatch(name) and name not in ("objectclass", "changetype")):
            continue
        if found[3] == ":":
            value = _decoded(found[1], value)
        elif not value.isascii():  # some writers fold in the middle of a character
            value = value.encode(errors="surrogateescape").decode(errors="surrogateescape")
        if value or name == "dn":
            spellings.setdefault(name, found[1])
            attributes[name].append(value)
    return dict(attributes)


def _decoded(name: str, value: str) -> str:
    try:
        data = base64.b64decode("".join(value.split()), validate=True)
    except ValueError:
        raise EntryError(f"{name} has two colons, and is not base64. Export the record again.") from None
    text = data.decode(errors="replace")
    if "\ufffd" in text and name.lower() in ("cn", "displayname", "sn", "givenname"):
        raise EntryError(f"{name} is not UTF-8. Export the record again.")
    return "" if re.search("[\0-\x08\x0e-\x1f\ufffd]", text) else text.strip()


def _check_outside_record(attributes: _Attributes, line: int, note: Note) -> None:
    """Accept the version, a referral and the result of ldapsearch, which warns if the list was cut short."""
    if result := _first(attributes, "result"):
        if not result.startswith("0"):
            note(f"the search that made this file ended with {shown(result)} on line {line}, so people may be missing.")
    elif not attributes.keys() <= {"version", "ref", "search", "control", "pagedresults"}:
        raise EntryError("the record has no dn. Start it with one, or remove the empty line above it.")


def _is_named(attributes: _Attributes) -> bool:
    """Tell whether the record is a person or a room. If a search left the classes out, a name is enough."""
    if classes := {name.lower() for name in attributes.get("objectclass", ())} - {"top"}:
        return not classes & _MACHINE_CLASSES and (bool(classes & _NAMED_CLASSES) or "sn" in attributes)
    return "member" not in attributes and bool(_first(attributes, "displayname", "cn", "sn", "givenname"))


def _described(attributes: _Attributes, spellings: dict[str, str]) -> tuple[str, str, list[str], dict[str, str]]:
    """Return a person's text, id, aliases and fields."""
    given, family, id = _first(attributes, "givenname"), _first(attributes, "sn"), _first(attributes, *_IDS)
    from_parts = f"{given} {family}" if given and family else ""
    names = [*attributes.get("displayname", ()), *attributes.get("cn", ()), from_parts]
    # In many directories cn is the login.
    names = [name for name in names if " " in name or (name and name != id and not from_parts)]
    text = (
        next(iter(names), "")
        or _first(attributes, "gecos").partition(",")[0]
        or _first(attributes, "cn", "sn", "givenname", "o")
    )
    if not text:
        raise EntryError("the person has no name. Give the record a cn or a displayName.")
    nicks = [nick for name in _NICKNAMES for nick in attributes.get(name, ())]
    said_first, said_last, said_whole = (_first(attributes, name) for name in _PHONETIC)
    middle, suffix = _first(attributes, "middlename"), _first(attributes, "generationqualifier")
    aliases = contact_aliases(text, (given, family), nicks, (said_first, "", said_last))
    aliases += [*names, said_whole, *fuller_names(text, (given, family), middle, suffix, nicks)]
    fields = {
        spellings[name] + (f"_{count}" if count > 1 else ""): value
        for name, values in attributes.items()
        if name not in ("objectclass", "changetype", "cn", "displayname", *_NICKNAMES, *_PHONETIC)
        and not is_secret(name)
        for count, value in enumerate(values[:_MOST_VALUES], 1)
    }
    return text, id, aliases, fields


def _first(attributes: _Attributes, *names: str) -> str:
    return next((attributes[name][0] for name in names if name in attributes), "")
