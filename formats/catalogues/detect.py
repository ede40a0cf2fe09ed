"""Which format a text is in. Its content decides; its name only settles what the content leaves open."""

import re

from phonodex.formats.catalogues.json_rows import is_json_value
from phonodex.formats.catalogues.ldif import is_ldif
from phonodex.formats.catalogues.lexicons import lexicon_format, opens_as_lexicon
from phonodex.formats.catalogues.m3u import is_m3u
from phonodex.formats.catalogues.other_kinds import refuse_by_opening, refuse_by_shape
from phonodex.formats.catalogues.voicemail import is_voicemail
from phonodex.formats.encodings import Text
from phonodex.formats.options import ReadOptions
from phonodex.formats.rows import FileFault
from phonodex.formats.tables.delimited import headed_separator

TABLE_FORMATS = (None, "list", "csv", "tsv")

_VCARD = re.compile(r"^\s?BEGIN:VCARD\s*$", re.IGNORECASE | re.MULTILINE)
# "<unk> spn", "[noise] nsn" and "{breath} spn" open lexicons, and "[1999] Remaster" a list.
_XML = re.compile(
    r"<\?xml|<!--|<!DOCTYPE|<(?:\w+:)?lexicon[\s>]|<html|<table|<\w+>\s*<\w|<\w+\s+[\w:]+=", re.IGNORECASE
)
_JSON = re.compile(r"""\{\s*(?:["}]|'[^']*':|\w+:)|\[\s*(?:["{\[]|\]\s*\Z|'[^']*',|(?:[\d.]+|null)\s*,)""")


def text_format(text: Text, options: ReadOptions, suffix: str) -> str | None:
    """Return the format that was given or is detected, or None for a table or a list. Refuse any other kind of file."""
    if is_voicemail(text.head_lines):
        if options.format not in (None, "voicemail"):
            raise FileFault("this is Asterisk's voicemail.conf, whose lines hold PINs. Leave --format out.")
        return "voicemail"
    if options.format:
        return options.format
    start = text.head.lstrip()
    lines = [line for line in text.head_lines if line.strip()]
    if not lines:
        return None
    if any(map(_VCARD.match, lines[: 20 if suffix == ".vcf" else 1])):
        return "vcard"
    if is_ldif(text.head_lines):
        return "ldif"
    if is_m3u(lines, suffix):
        return "m3u"
    refuse_by_opening(lines)
    if _XML.match(start):
        return "pls"
    if _JSON.match(start) or suffix in (".json", ".jsonl", ".ndjson"):
        if (format := _json_format(lines, start, suffix)) is not None:
            return format
    elif len(lines) > 1 and all(line.startswith('{"') for line in lines[1:4]):
        return "jsonl"  # whose first line is damaged
    if options.columns or options.separator:
        return None
    if headed_separator(text.head_lines, options) and not opens_as_lexicon(lines):
        return None
    refuse_by_shape(lines, suffix)
    return lexicon_format(text.head_lines) if options.header is None else None


def _json_format(lines: list[str], start: str, suffix: str) -> str | None:
    first = lines[0].strip()
    if start.rstrip() == first:
        return "json" if first[0] in "[{" else "jsonl" if is_json_value(first) else None
    if is_json_value(first) and (first[0] in "[{" or suffix in (".jsonl", ".ndjson")):
        return "jsonl"
    if lines[1:] and all(line.startswith('{"') and is_json_value(line) for line in lines[1:3]) and first[0] == "{":
        return "jsonl"
    return "json" if first[0] in "[{" or suffix == ".json" else "jsonl" if suffix in (".jsonl", ".ndjson") else None
