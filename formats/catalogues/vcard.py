"""vCard 2.1, 3.0 and 4.0.

vobject is four times slower, stops at the first bad card, and fails on what phones and Outlook write as 2.1: a photo
whose lines are not indented, quoted-printable with no charset, and a fold at a space.
"""

import binascii
import re
from collections import Counter
from collections.abc import Iterable, Iterator

from phonodex.errors import EntryError
from phonodex.formats.catalogues.json_form import json_entry
from phonodex.formats.limits import MAX_LINE_CHARACTERS
from phonodex.formats.options import ReadOptions, is_encoding
from phonodex.formats.rows import BadRow, FileFault, Row, shown
from phonodex.formats.tables.contact_aliases import contact_aliases, fuller_names
from phonodex.formats.tables.weights import Weights

_PROPERTY = re.compile(r'(?:[\w-]++\.)?([\w-]++)((?:;(?:[^:"]++|"[^"]*+")*+)?):(.*)', re.DOTALL)
_MEDIA = re.compile(r"(?:[\w-]++\.)?(?:PHOTO|LOGO|SOUND|KEY)[;:]", re.IGNORECASE)
_BASE64 = re.compile(r"[A-Za-z0-9+/=]+")
_CHARSET = re.compile(r'CHARSET="?([\w.-]+)')
_ESCAPE = re.compile(r"\\([\\,;:nN])")
_KINDS = ("cell", "mobile", "iphone", "home", "work", "main", "fax", "pager", "other")
_BOOKKEEPING = {"version", "prodid", "rev"}
_PHONETIC = ("x-phonetic-first-name", "x-phonetic-middle-name", "x-phonetic-last-name")
_UNCLOSED = "the card has no END:VCARD. Add it, or export the contacts again."


def vcard_rows(lines: Iterable[str], options: ReadOptions) -> Iterator[Row | BadRow]:
    weights = Weights(options.decimal, point_is_decimal=True)
    card: list[str] = []
    start = size = 0
    in_media = False
    for number, line in enumerate(lines, 1):
        line = line.rstrip("\r\n")
        mark = line.rstrip().upper() if len(line) < 100 else ""
        if mark == "BEGIN:VCARD":
            if start:
                yield BadRow(start, _UNCLOSED, "\n".join(card))
            card, start, size, in_media = [line], number, 0, False
        elif not start:
            if line.strip():
                yield BadRow(number, "the line is outside any card. Put it after a BEGIN:VCARD, or remove it.", line)
        elif mark == "END:VCARD":
            try:
                yield Row(start, json_entry(_contact(card[1:]), options, weights, start))
            except EntryError as error:
                yield BadRow(start, str(error), "\n".join([*card, line]))
            start = 0
        # A photo is most of a card, and is never kept. vCard 2.1 does not always indent its lines.
        elif not (in_media := bool(_MEDIA.match(line) or (in_media and _continues_media(line)))):
            card.append(line)
            if (size := size + len(line) + 1) > MAX_LINE_CHARACTERS:
                reason = f"the card has more than {MAX_LINE_CHARACTERS:,} characters, the limit. Shorten it."
                raise FileFault(reason, start)
    if start:
        yield BadRow(start, _UNCLOSED, "\n".join(card))


def _continues_media(line: str) -> bool:
    return line.startswith((" ", "\t")) or bool(_BASE64.fullmatch(line))


def _contact(lines: list[str]) -> dict[str, object]:
    fields: dict[str, str] = {}
    counts: Counter[str] = Counter()
    aliases: list[str] = []
    from_parts, written, further = "", ("", ""), ("", "")
    for name, parameters, value in _properties(lines):
        if name == "nickname":
            aliases += _split(value, ",")
        elif name == "n":
            family, given, middle, _, suffix, *_ = (
                *(" ".join(_split(part, ",")) for part in _parts(value, ";")),
                *[""] * 4,
            )
            if "PHONETIC=" in parameters:  # RFC 9554; only "script" is in letters
                if re.search('PHONETIC="?SCRIPT', parameters):
                    fields.update(zip(_PHONETIC, (given, middle, family), strict=True))
            elif not from_parts:
                from_parts, written = " ".join(filter(None, (given, middle, family))), (given, family)
                further = middle, suffix
        elif name not in _BOOKKEEPING:
            value = ", ".join(filter(None, _split(value, ";"))) if name in ("org", "adr") else _unescaped(value)
            if not value:
                continue
            counts[name] += 1
            key = name if counts[name] == 1 else f"{name}_{counts[name]}"
            fields[key] = value.removeprefix("tel:") if name == "tel" else value
            if name == "tel" and (kinds := [kind for kind in re.findall(r"\w+", parameters.lower()) if kind in _KINDS]):
                fields[f"{key}_type"] = " ".join(kinds)
    text = fields.pop("fn", "") or from_parts or fields.get("org") or next(filter(None, aliases), "")
    if not text:
        raise EntryError("the card has no name. Give it an FN, N or ORG.")
    first, middle, last = (fields.pop(name, "") for name in _PHONETIC)
    nicks = [*filter(None, aliases)]
    aliases = contact_aliases(text, written, nicks, (first, middle, last))
    # FN may hold a title or put the surname first; people say the plain name too.
    aliases += [from_parts, fields.get("x-phonetic-org", "") if text == fields.get("org") else ""]
    aliases += fuller_names(" ".join(written), written, *further, nicks)
    aliases = [alias for alias in dict.fromkeys(aliases) if alias and alias != text]
    return {**fields, "text": text, "id": fields.get("uid"), "uid": None, "aliases": aliases}


def _properties(lines: list[str]) -> Iterator[tuple[str, str, str]]:
    """Yield each property's name, parameters and value, unfolded and decoded but still escaped."""
    # Version 2.1 folds at a space that belongs to the text; later ones add the space.
    indent = 0 if any(line.strip().upper() == "VERSION:2.1" for line in lines) else 1
    unfolded: list[list[str]] = []
    quoted = False
    for line in lines:
        if quoted and unfolded[-1][-1].rstrip().endswith("="):
            unfolded[-1][-1] = unfolded[-1][-1].rstrip()[:-1]
            unfolded[-1].append(line)
        elif unfolded and line.startswith((" ", "\t")):
            unfolded[-1].append(line[indent:])
        elif line.strip():
            unfolded.append([line.lstrip()])
            quoted = "QUOTED-PRINTABLE" in line.partition(":")[0].upper()
    for parts in unfolded:
        line = "".join(parts)
        if not (found := _PROPERTY.fullmatch(line)):
            raise EntryError(f"{shown(line)} is not NAME:value. Start a line that continues another with a space.")
        name, parameters, value = found[1].lower(), found[2].upper(), found[3]
        if "QUOTED-PRINTABLE" in parameters:
            value = _decoded(binascii.a2b_qp(value.encode(errors="surrogateescape")), name, parameters)
        elif not value.isascii():  # some writers fold in the middle of a character
            value = value.encode(errors="surrogateescape").decode(errors="surrogateescape")
        yield name, parameters, value


def _decoded(data: bytes, name: str, parameters: str) -> str:
    declared = _CHARSET.search(parameters)
    for charset in [declared[1]] if declared else ["utf-8", "cp1252"]:  # Outlook declares none
        try:
            if is_encoding(charset):
                return data.decode(charset).replace("\r\n", "\n")
        except UnicodeError:
            continue
    raise EntryError(f"{name.upper()} is not valid {charset}. Correct its CHARSET.")


def _parts(value: str, separator: str) -> list[str]:
    return re.findall(rf"((?:[^\\{separator}]++|\\.?)*+){separator}?", value, re.DOTALL)[:-1] or [""]


def _split(value: str, separator: str) -> list[str]:
    return [_unescaped(part) for part in _parts(value, separator)]


def _unescaped(value: str) -> str:
    return _ESCAPE.sub(lambda escape: "\n" if escape[1] in "nN" else escape[1], value).strip()
