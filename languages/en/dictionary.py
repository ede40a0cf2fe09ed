"""CMUdict and the readings added to it, searched as sorted lines: parsing them whole costs a second and 60 MB."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from functools import cache
from mmap import ACCESS_READ, mmap
from pathlib import Path

from phonodex.errors import ModelError

CMUDICT = Path(__file__).parent / "data" / "cmudict.dict"
READINGS = CMUDICT.with_name("readings.dict")  # a word, a cost and phones; `training/letter_to_sound/` makes it

_NO_STRESS = str.maketrans("", "", "012")


def _mapped(path: Path) -> mmap:
    try:
        with path.open("rb") as file:
            return mmap(file.fileno(), 0, access=ACCESS_READ)
    except (OSError, ValueError):
        raise ModelError(f"{path}: the dictionary is missing or empty. Reinstall Phonodex.") from None


@cache
def _lines(path: Path, initial: bytes) -> list[bytes]:
    """Return the lines that start with one letter, so that the first word need not wait for the whole file."""
    with _mapped(path) as data:

        def initial_at(place: int) -> bytes:
            start = data.rfind(b"\n", 0, place) + 1
            return data[start : start + 1]

        start, end = (side(range(len(data)), initial, key=initial_at) for side in (bisect_left, bisect_right))
        return data[start:end].splitlines()


def _starting_with(prefix: bytes, path: Path = CMUDICT) -> list[bytes]:
    lines = _lines(path, prefix[:1])
    start = end = bisect_left(lines, prefix)
    while end < len(lines) and lines[end].startswith(prefix):
        end += 1
    return lines[start:end]


def _fields(line: bytes) -> list[str]:
    return line.partition(b"#")[0].decode().split()


def in_dictionary(word: str) -> bool:
    return bool(_starting_with(word.encode() + b" "))


def cmudict_phones(word: str) -> list[str]:
    """Return a lower-case word's distinct pronunciations in CMUdict's order, in ARPAbet without stress."""
    key = word.encode()
    first = _starting_with(key + b" ")
    if not first:
        return []
    found = (" ".join(_fields(line)[1:]).translate(_NO_STRESS) for line in first + _starting_with(key + b"("))
    return list(dict.fromkeys(found))


def other_phones(word: str) -> list[tuple[str, float]]:
    """Return the other lexicons' pronunciations. A cost is in nats against CMUdict's first, or else the best guess."""
    rows = (line.decode().split(" ", 2) for line in _starting_with(word.encode() + b" ", READINGS))
    return [(names, float(cost)) for _, cost, names in rows]


def all_pronunciations() -> Iterator[tuple[str, list[str]]]:
    """Yield each of CMUdict's lines as its word and its phone names, with their stress digits."""
    for line in _mapped(CMUDICT).read().splitlines():
        if fields := _fields(line):
            yield fields[0].partition("(")[0], fields[1:]
