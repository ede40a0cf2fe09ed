"""A catalogue's entries by their letters: an index that is derived from the records when first needed.

An entry's number is never used again and its record never changes, so the index of a range of numbers holds for
good. A write only adds a range, and a search masks the deleted as it does in the postings. Large ranges are kept
in the user's cache, so the catalogue's own format is untouched and it may be read-only.
"""

import contextlib
import hashlib
import shutil
import threading
import weakref
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import msgpack
import numpy as np
from numpy.typing import NDArray

from phonodex.errors import ModelError
from phonodex.features.spelling.alphabet import NUMBERS, plain
from phonodex.index.store.lmdb_file import Store, damaged, record_key
from phonodex.index.store.records import WEIGHT_STEPS, weight_steps
from phonodex.index.store.snapshot import Snapshot
from phonodex.native.cache import cache_folder, cached, discard
from phonodex.native.waiting import waiting

LETTER_BITS, WORD_END = 31, 32
SORTED_LETTERS = 36  # rows are in order by this many
SPANS = (1 << 18, 1 << 14, 1 << 9)  # of numbers. Each divides the one before; the last is not worth a file.
_FOLDER = "spellings-1"
_NAME_END = 255
_CODES = bytes(_NAME_END if code == ord("\n") else number for code, number in enumerate(NUMBERS))
_LETTERS_A_KEY = 12
_BETWEEN_CHECKS = 1 << 10  # records

Named = tuple[int, float, Sequence[str]]  # an entry's number, log weight, and text with aliases


class Segment(NamedTuple):
    """A row for each word of each name, in the order of the letters from that word on."""

    starts: NDArray[np.uint32]  # in `letters`
    owners: NDArray[np.uint32]
    log_weights: NDArray[np.float32]
    letters: NDArray[np.uint8]  # their numbers, plus WORD_END on a word's last, with 0 around each name


def make_segment(entries: Iterable[Named], check_cancelled: Callable[[], None] = lambda: None) -> Segment:
    rows = [(number, weight, plain(name)) for number, weight, names in entries for name in names]
    text = "".join([name.replace("\n", " ") + "\n" for _, _, name in rows])
    codes = np.frombuffer(f"\n{text}".encode("ascii", "replace").translate(_CODES), np.uint8)
    between = codes == _NAME_END
    is_letter = (codes > 0) & ~between
    marked = np.where(between, 0, codes + np.uint8(WORD_END) * (is_letter & ~np.roll(is_letter, -1)))
    letters = marked[codes > 0]
    starts = np.flatnonzero((is_letter & ~np.roll(is_letter, 1))[codes > 0])
    edges = np.flatnonzero(letters == 0)
    names = np.searchsorted(edges, starts) - 1
    keys = np.zeros((SORTED_LETTERS // _LETTERS_A_KEY, len(starts)), np.uint64)
    ends = edges[names + 1]
    for depth in range(SORTED_LETTERS):
        check_cancelled()
        key = keys[depth // _LETTERS_A_KEY]
        key[:] = key << np.uint64(5) | letters[np.minimum(starts + depth, ends)] & LETTER_BITS
    order = np.lexsort(keys[::-1])
    owners = np.array([number for number, _, _ in rows], np.uint32)
    log_weights = np.array([weight for _, weight, _ in rows], np.float32)
    return Segment(starts[order].astype(np.uint32), owners[names[order]], log_weights[names[order]], letters)


class _Kept:
    def __init__(self) -> None:
        self.making = threading.Lock()
        self.segments: dict[range, Segment] = {}


_kept: weakref.WeakKeyDictionary[Store, _Kept] = weakref.WeakKeyDictionary()


def segments(snapshot: Snapshot, check_cancelled: Callable[[], None]) -> list[Segment]:
    """Return segments that cover every entry. Those finished before a cancellation are kept for the next call."""
    kept, spans = _kept.setdefault(snapshot.store, _Kept()), list(_spans(snapshot.totals.next_number))
    while not kept.making.acquire(timeout=0.1):
        check_cancelled()
    try:
        if missing := [span for span in spans if span not in kept.segments]:
            with waiting("Indexing the catalogue's spellings"):
                for span in missing:
                    make = _stored if len(span) > SPANS[-1] else _made
                    kept.segments[span] = make(snapshot, span, check_cancelled)
        kept.segments = {span: kept.segments[span] for span in spans}
        return list(kept.segments.values())
    finally:
        kept.making.release()


def _spans(count: int) -> Iterator[range]:
    start = 0
    for size in SPANS:
        while start + size <= count:
            yield range(start, start + size)
            start += size
    if start < count:
        yield range(start, count)


def _made(snapshot: Snapshot, span: range, check_cancelled: Callable[[], None]) -> Segment:
    def entries() -> Iterator[Named]:
        cursor = snapshot.txn.cursor(snapshot.store.records)
        for count, (key, packed) in enumerate(cursor if cursor.set_range(record_key(span.start)) else ()):
            if (number := int.from_bytes(key)) >= span.stop:
                return
            if not count % _BETWEEN_CHECKS:
                check_cancelled()
            # Making each an Entry would take five times as long.
            text, _, weight, aliases = msgpack.unpackb(packed, use_list=False)[:4]
            yield number, weight_steps(weight) / WEIGHT_STEPS, (text, *aliases)

    try:
        return make_segment(entries(), check_cancelled)
    except (ValueError, TypeError, LookupError, AttributeError, msgpack.UnpackException):
        raise damaged(snapshot.store.path.parent, "its records cannot be read") from None


def _stored(snapshot: Snapshot, span: range, check_cancelled: Callable[[], None]) -> Segment:
    source = snapshot.store.path.resolve()
    folder = Path(_FOLDER, _digest(bytes(source.parent)))
    name = folder / f"{source.stem}.{span.start}.{span.stop}.{_digest(_last_record(snapshot, span))}.npy"
    made = None

    def write(path: Path) -> None:
        nonlocal made
        made = _made(snapshot, span, check_cancelled)
        np.save(path, np.concatenate([part.view(np.uint8) for part in (np.array([len(made.starts)], "<i8"), *made)]))
        (cache_folder() / folder / "source").write_bytes(bytes(source.parent))

    try:
        path = cached(str(name), write)
        if made:
            _tidy(path, source, span)
        return _read(path)
    except (ModelError, OSError, ValueError, EOFError):  # the cache is full, read-only or damaged
        with contextlib.suppress(OSError):
            discard(cache_folder() / name)
        return made or _made(snapshot, span, check_cancelled)


def _read(path: Path) -> Segment:
    raw = np.asarray(np.load(path, mmap_mode="c"))
    size = 4 * int(raw[:8].view("<i8")[0])
    starts, owners, weights, letters = np.split(raw[8:], [size, 2 * size, 3 * size])
    if not len(letters) or letters[-1]:
        raise ValueError
    return Segment(starts.view(np.uint32), owners.view(np.uint32), weights.view(np.float32), letters)


def _last_record(snapshot: Snapshot, span: range) -> bytes:
    """A folder that was put back from an older copy gives its numbers out again, and this tells the two apart."""
    cursor = snapshot.txn.cursor(snapshot.store.records)
    found = cursor.prev() if cursor.set_range(record_key(span.stop)) else cursor.last()
    return bytes(cursor.key()) + bytes(cursor.value()) if found else b""


def _digest(data: bytes) -> str:
    return hashlib.blake2b(data, digest_size=8).hexdigest()


def _tidy(new: Path, source: Path, span: range) -> None:
    """Remove the files that this one replaces, and those of catalogues that were rebuilt or are gone."""
    with contextlib.suppress(OSError, ValueError):
        for path in new.parent.glob("*.npy"):
            stem, start, stop, *_ = path.name.split(".")
            if path != new and (stem != source.stem or span.start <= int(start) < int(stop) <= span.stop):
                discard(path)
        for note in new.parent.parent.glob("*/source"):
            if not Path(note.read_bytes().decode(errors="surrogateescape")).exists():
                shutil.rmtree(note.parent)
