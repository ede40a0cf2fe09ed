"""Words as the lines of a CTM file."""

from collections.abc import Iterable, Iterator
from pathlib import PurePath

from phonodex.features.transcription.options import Word


def ctm_lines(file: str, words: Iterable[Word]) -> Iterator[str]:
    """NIST's columns: recording, channel, start, duration, word, confidence. An entry's words share its time."""
    name = "stdin" if file == "-" else "_".join(PurePath(file).stem.split())
    for word in words:
        parts = word.text.split()
        each_s = (word.end_s - word.start_s) / len(parts)
        for at, part in enumerate(parts):
            yield f"{name} 1 {word.start_s + at * each_s:.3f} {each_s:.3f} {part} {word.confidence:.4f}"
