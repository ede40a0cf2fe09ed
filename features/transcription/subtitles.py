"""Words as the lines of a CTM file, and as the cues of an SRT file."""

import textwrap
from collections.abc import Iterable, Iterator, Sequence
from pathlib import PurePath

from phonodex.features.transcription.options import Word

_LINE_CHARACTERS = 42
_CUE_CHARACTERS = 72  # two lines, with room to break between words
_CUE_S = 6.0
_PAUSE_S = 0.6


def ctm_lines(file: str, words: Iterable[Word]) -> Iterator[str]:
    """NIST's columns: recording, channel, start, duration, word, confidence. An entry's words share its time."""
    name = "stdin" if file == "-" else "_".join(PurePath(file).stem.split())
    for word in words:
        parts = word.text.split()
        each_s = (word.end_s - word.start_s) / len(parts)
        for at, part in enumerate(parts):
            yield f"{name} 1 {word.start_s + at * each_s:.3f} {each_s:.3f} {part} {word.confidence:.4f}"


def cues(words: Iterable[Word]) -> list[list[Word]]:
    """As much as can be read at a glance. A pause ends one."""
    found: list[list[Word]] = []
    for word in words:
        if found and _fits(found[-1], word):
            found[-1].append(word)
        else:
            found.append([word])
    return found


def _fits(cue: list[Word], word: Word) -> bool:
    characters = sum(len(one.text) + 1 for one in cue) + len(word.text)
    is_near = word.start_s - cue[-1].end_s < _PAUSE_S and word.end_s - cue[0].start_s <= _CUE_S
    return is_near and characters <= _CUE_CHARACTERS


def srt_cue(number: int, cue: Sequence[Word]) -> str:
    text = " ".join(part for word in cue for part in word.text.split())
    lines = textwrap.fill(text, _LINE_CHARACTERS, break_long_words=False)
    return f"{number}\n{_clock(cue[0].start_s)} --> {_clock(cue[-1].end_s)}\n{lines}\n"


def _clock(time_s: float) -> str:
    seconds, ms = divmod(round(1000 * time_s), 1000)
    return f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02},{ms:03}"
