import shutil

import numpy as np
import pytest

from phonodex import Entry, build_catalogue
from phonodex.features.spelling import letter_index
from phonodex.features.spelling.alphabet import spelt_words
from phonodex.features.spelling.letter_index import make_segment, segments
from phonodex.features.spelling.letter_search import EDIT, Prior, find_spelt, pattern_of
from phonodex.index.store.catalogue import Catalogue
from phonodex.index.store.snapshot import Selection

NO_PRIOR = Prior(0.0, 0.0, 0.0, 0.0, 0.0)


def check_cancelled():
    pass


def distance(a, b):
    row = list(range(len(b) + 1))
    for n, letter in enumerate(a, 1):
        above, row = row, [n]
        for m, other in enumerate(b):
            row.append(min(above[m] + (letter != other), above[m + 1] + 1, row[m] + 1))
    return row[-1]


@pytest.mark.parametrize("seed", range(10))
def test_the_search_finds_what_comparing_every_start_finds(seed):
    rng = np.random.default_rng(seed)
    texts = ["".join(rng.choice(list("abcÁB -'7\n"), rng.integers(1, 12))) for _ in range(200)]
    wanted, allowed = "".join(rng.choice(list("abc"), 3 + seed // 2)), rng.random(len(texts)) < 0.7
    starts = {
        (owner, rest[:end])
        for owner in np.flatnonzero(allowed).tolist()
        for words in [spelt_words(texts[owner])]
        for rest in ("".join(words[first:]) for first in range(len(words)))
        for end in range(1, len(rest) + 1)
    }
    edits = {start: distance(start[1], wanted) for start in starts}
    selection = Selection(np.packbits(allowed, bitorder="little"), True, allowed.sum(), None)
    halves = [make_segment((n, 0.0, [texts[n]]) for n in range(half, len(texts), 2)) for half in (0, 1)]
    hits = find_spelt(halves, pattern_of([wanted], [0.0]), selection, NO_PRIOR, 1000, check_cancelled)
    nearest = {start: -EDIT * count for start, count in edits.items() if count == min(edits.values())}
    assert {(hit.owner, hit.string): hit.rank for hit in hits} == nearest


def test_namesakes_leave_room_and_a_whole_name_is_kept():
    entries = [(n, float(n), ["Smithson"]) for n in range(100)] + [(100, -9.0, ["Smith"]), (101, -9.0, ["Smyth"])]
    anyone, prior = Selection(np.zeros(13, np.uint8), False, 102, None), NO_PRIOR._replace(log_weight=1, lightest=-9)
    hits = find_spelt(
        [make_segment(entries)], pattern_of(["smith", "smyth"], [0, -1]), anyone, prior, 3, check_cancelled
    )
    assert [hit.owner for hit in hits] == [99, 98, 100, 101]


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("PHONODEX_CACHE", str(tmp_path / "cache"))
    monkeypatch.setattr(letter_index, "SPANS", (16, 4, 2))
    return tmp_path / "cache"


def entries(word, first, stop):
    return [Entry(word, id=str(n)) for n in range(first, stop)]


def count(folder, word, check_cancelled=check_cancelled):
    letter_index._kept.clear()  # as in a new process
    with Catalogue(folder).snapshot() as snapshot:
        pattern = pattern_of([word], [0.0])
        hits = find_spelt(
            segments(snapshot, check_cancelled), pattern, snapshot.select(), NO_PRIOR, 100, check_cancelled
        )
        return sum(hit.string == word for hit in hits)


def spans(cache):
    return sorted(tuple(map(int, path.name.split(".")[1:3])) for path in cache.rglob("*.npy"))


def test_files_follow_writes_rebuilds_and_removals(tmp_path, cache):
    first, second = tmp_path / "first", tmp_path / "second"
    build_catalogue(entries("york", 0, 11), first)
    assert (count(first, "york"), spans(cache)) == (11, [(0, 4), (4, 8)])
    Catalogue(first).upsert(entries("hull", 9, 19))
    assert (count(first, "york"), count(first, "hull"), spans(cache)) == (9, 10, [(0, 16), (16, 20)])
    build_catalogue(entries("leeds", 0, 5), first)
    assert (count(first, "leeds"), count(first, "york"), spans(cache)) == (5, 0, [(0, 4)])
    shutil.rmtree(first)
    build_catalogue(entries("bath", 0, 16), second)
    assert (count(second, "bath"), spans(cache)) == (16, [(0, 16)])


def test_a_folder_put_back_from_a_copy_is_not_taken_for_its_successor(tmp_path, cache):
    folder = tmp_path / "c"
    build_catalogue(entries("york", 0, 2), folder)
    shutil.copytree(folder, tmp_path / "copy")
    Catalogue(folder).upsert(entries("hull", 2, 4))
    assert count(folder, "hull") == 2
    shutil.rmtree(folder)
    (tmp_path / "copy").rename(folder)
    Catalogue(folder).upsert(entries("bath", 2, 4))
    assert count(folder, "bath") == 2


def test_a_damaged_or_unwritable_cache_changes_nothing(tmp_path, cache):
    build_catalogue(entries("york", 0, 16), tmp_path / "c")
    assert count(tmp_path / "c", "york") == 16
    (file,) = cache.rglob("*.npy")
    file.write_bytes(file.read_bytes()[:-20])
    assert count(tmp_path / "c", "york") == 16
    shutil.rmtree(cache)
    cache.write_text("not a folder")
    assert count(tmp_path / "c", "york") == 16


def test_an_abandoned_request_keeps_what_it_made(tmp_path, cache):
    def give_up():
        if spans(cache):
            raise KeyboardInterrupt

    build_catalogue(entries("york", 0, 32), tmp_path / "c")
    with pytest.raises(KeyboardInterrupt):
        count(tmp_path / "c", "york", give_up)
    assert spans(cache) == [(0, 16)]
    assert count(tmp_path / "c", "york") == 32
