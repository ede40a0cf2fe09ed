"""SRT and WebVTT: the speech in their cues, and new files of either kind."""

import html
import math
import re
import textwrap
from collections.abc import Iterable, Iterator

from phonodex.formats.rows import FileFault, shown
from phonodex.formats.transcripts.passages import NO_ESCAPES, Escapes, Passage, Times

_TIME = r"(?:(\d{1,4}):)?(\d{1,2}):(\d{1,2})(?:[,.:](\d{1,3}))?"
_TIMING = re.compile(rf"\s*{_TIME}\s*-->\s*{_TIME}(?!\d)")
_SRT_START = re.compile(r"\ufeff?\s*(?:\d+[ \t]*[\r\n]+[ \t]*)?\d+:\d[\d:,.]*[ \t]*-+>")
_VTT_START = re.compile(r"\ufeff?\s*WEBVTT(?!\S)")
_LINE = re.compile(r"\ufeff?([^\r\n]*)(?:\r\n|\r|\n|\Z)")
_BROKEN_TIMING = re.compile(r"\s*\d+:\d[\d:,.]*\s*-+>")
_TAG = re.compile(r"</?[A-Za-z\d][^<>]*>|\{\\[^{}]*\}")
_NOT_A_CUE = re.compile(r"(?:WEBVTT|NOTE|STYLE|REGION)(?!\S)")
_ENTITIES = Escapes(re.compile(r"&#?\w{2,8};"), html.unescape, lambda text: html.escape(text, quote=False))
_PAUSE_S = 1.5  # no name runs on across a longer gap between cues
# These shape new cues.
_LINE_CHARACTERS = 42
_CUE_CHARACTERS = 72  # two lines, with room to break between words
_CUE_S, _CUE_PAUSE_S = 6.0, 0.6


def is_subtitles(source: str) -> bool:
    return bool(_VTT_START.match(source) or _SRT_START.match(source))


def read_subtitles(source: str) -> Passage:
    """Return the cues' speech, without their numbers, tags, comments and styles."""
    is_vtt = bool(_VTT_START.match(source))
    passage = Passage(source, _ENTITIES if is_vtt else NO_ESCAPES)
    times: Times | None = None
    last_end_s, is_comment = 0.0, False
    for number, (line, following) in enumerate(_lines_with_next(source), 1):
        if not line[1].strip():
            # Automatic captions put a line of one space inside a cue, and careless SRT files a blank one.
            if is_vtt and not line[1]:
                times, is_comment = None, False
        elif timing := _TIMING.match(line[1]):
            times, is_comment = (_seconds(*timing.groups()[:4]), _seconds(*timing.groups()[4:])), False
            passage.separate("\n\n" if times[0] - last_end_s > _PAUSE_S else "")
            last_end_s = times[1]
        elif is_comment or (is_vtt and times is None and _NOT_A_CUE.match(line[1])):
            is_comment = True
        elif _BROKEN_TIMING.match(line[1]) or (times is None and "-->" in line[1]):
            example = "00:01:02.500 --> 00:01:04.000" if is_vtt else "00:01:02,500 --> 00:01:04,000"
            raise FileFault(f"{shown(line[1])} is not a cue's times. Write them as {example}.", number)
        elif times and not (line[1].strip().isdigit() and _TIMING.match(following)):
            start = line.start(1)
            for tag in _TAG.finditer(source, *line.span(1)):
                passage.add(start, tag.start(), times)
                start = tag.end()
            passage.add(start, line.end(1), times)
            passage.separate(" ")
    return passage


def _lines_with_next(source: str) -> Iterator[tuple[re.Match[str], str]]:
    lines = _LINE.finditer(source)
    line = next(lines)
    for following in lines:
        yield line, following[1]
        line = following


def _seconds(hours: str | None, minutes: str, seconds: str, fraction: str | None) -> float:
    return round(3600 * int(hours or 0) + 60 * int(minutes) + float(f"{seconds}.{fraction or 0}"), 3)


def cues(words: Iterable[tuple[Times, str]]) -> list[tuple[Times, str]]:
    """Return timed words as cues, each as much as can be read at a glance. A pause ends one."""
    found: list[tuple[Times, str]] = []
    for (start_s, end_s), word in words:
        (first_s, last_s), text = found[-1] if found else ((0, -math.inf), "")
        is_near = start_s - last_s < _CUE_PAUSE_S and end_s - first_s <= _CUE_S
        if is_near and len(text) + 1 + len(word) <= _CUE_CHARACTERS:
            found[-1] = (first_s, end_s), f"{text} {word}"
        else:
            found.append(((start_s, end_s), word))
    return [
        (times, textwrap.fill(" ".join(text.split()), _LINE_CHARACTERS, break_long_words=False))
        for times, text in found
    ]


def srt_cue(number: int, times: Times, text: str) -> str:
    return f"{number}\n{_timing(times, ',')}\n{text}\n"


def srt_file(cues: Iterable[tuple[Times, str]]) -> str:
    return "".join(f"{srt_cue(number, *cue)}\n" for number, cue in enumerate(cues, 1))


def vtt_file(cues: Iterable[tuple[Times, str]]) -> str:
    return "WEBVTT\n\n" + "".join(f"{_timing(times, '.')}\n{_ENTITIES.encode(text)}\n\n" for times, text in cues)


def _timing(times: Times, point: str) -> str:
    parts = (divmod(round(1000 * time_s), 1000) for time_s in times)
    return " --> ".join(f"{s // 3600:02}:{s // 60 % 60:02}:{s % 60:02}{point}{ms:03}" for s, ms in parts)
