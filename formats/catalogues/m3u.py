"""M3U playlists of stations, channels or tracks. An entry is a title, and its address is the field `url`."""

import re
from collections.abc import Iterable, Iterator
from urllib.parse import unquote

from phonodex.errors import EntryError
from phonodex.formats.catalogues.json_form import described_entry
from phonodex.formats.options import ReadOptions
from phonodex.formats.rows import BadRow, FileFault, Row

# The title follows the first comma that is outside quotes.
_INFO = re.compile(r'#EXTINF:\s*(-?[\d.]*)((?:[^,"]++|"[^"]*+"|")*+),?(.*)', re.IGNORECASE)
_ATTRIBUTE = re.compile(r'(?<![\w-])([\w-]++)=(?:"([^"]*)"|(\S+))')
_FIELDS = {"#EXTGRP": "group", "#EXTALB": "album", "#EXTART": "artist", "#EXTGENRE": "genre"}
_OF_A_STREAM = ("#EXT-X-TARGETDURATION", "#EXT-X-STREAM-INF", "#EXT-X-MEDIA-SEQUENCE")
_URL = re.compile(r"(?!file:)[a-z][a-z\d+.-]+:(?://|\w+:)", re.IGNORECASE)
_TRACK = re.compile(r"(.+)\.(?:mp[34]|m4[abv]|flac|ogg|oga|opus|wav|wma|aac|aiff?|ape|mkv|avi|webm)", re.IGNORECASE)
_TRACK_NUMBER = re.compile(r"^(?:\d-)?(?:0\d[ ._-]+|\d{1,3}(?:\. | - ))(?=\w)")
_NO_ADDRESS = "the title has no address after it. Add the address, or remove the line."


def is_m3u(head: list[str], suffix: str) -> bool:
    return suffix in (".m3u", ".m3u8") or any(
        line.lstrip().upper().startswith(("#EXTM3U", "#EXTINF:")) for line in head[:20]
    )


def m3u_rows(lines: Iterable[str], options: ReadOptions) -> Iterator[Row | BadRow]:
    info: re.Match[str] | None = None
    start = 0
    fields: dict[str, str] = {}
    for number, line in enumerate(map(str.strip, lines), 1):
        directive, _, value = line.partition(":")
        if directive.upper() in _OF_A_STREAM:
            raise FileFault("this is the playlist of one stream (HLS), and has no titles. Give a list of stations.")
        if following := _INFO.fullmatch(line):
            if info:
                yield BadRow(start, _NO_ADDRESS, info[0])
                fields = {}
            info, start = following, number
        elif directive.upper() in _FIELDS:
            fields[_FIELDS[directive.upper()]] = value.strip()
        elif line and not line.startswith("#"):
            yield _item(start if info else number, info, line, fields, options)
            info, fields = None, {}
    if info:
        yield BadRow(start, _NO_ADDRESS, info[0])


def _item(
    line: int, info: re.Match[str] | None, url: str, fields: dict[str, str], options: ReadOptions
) -> Row | BadRow:
    seconds, attributes, title = info.groups() if info else ("", "", "")
    fields = {"url": url} | {name: quoted or bare for name, quoted, bare in _ATTRIBUTE.findall(attributes)} | fields
    is_timed = bool(seconds.strip("0.")) and not seconds.startswith("-")
    if is_timed:
        fields["seconds"] = seconds
    text = title.strip() or fields.get("tvg-name") or _title_in_path(url)
    # A track is written "Artist - Title", and is asked for by its title too. A station's tail is only a slogan.
    aliases = [text.partition(" - ")[2]] if is_timed or not _URL.match(url) else []
    try:
        if not text:
            raise EntryError("the address has no title. Put a line such as #EXTINF:-1,Title before it.")
        return Row(line, described_entry(text, "", aliases, fields, options, line))
    except EntryError as error:
        return BadRow(line, str(error), f"{info[0]}\n{url}" if info else url)


def _title_in_path(path: str) -> str:
    """Return the title that a track's file is named by. A stream's address, such as /live.mp3, names nothing."""
    if _URL.match(path):
        return ""
    track = _TRACK.fullmatch(re.split(r"[/\\]", unquote(path) if path.startswith("file:") else path)[-1])
    return _TRACK_NUMBER.sub("", track[1]).strip() if track else ""
