"""Other recognisers' transcripts, the lists that go with them, and their scoring: for fitting and measuring `link`."""

import csv
import functools
import gzip
import json
import random
import runpy
import shutil
from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path
from types import SimpleNamespace
from typing import Any, NamedTuple

from phonodex import Entry, Recognizer
from phonodex.index.store.catalogue import Catalogue
from phonodex.index.store.folder import is_catalogue
from phonodex.training.corpus import sets

FOLDER = sets.SHARED / "transcripts"
MENTIONED_AMONG = 5000


class Sample(NamedTuple):
    name: str
    reference: str
    heard: str
    names: Sequence[str]  # those that are scored


@functools.cache
def scorer() -> Any:
    return SimpleNamespace(**runpy.run_path(str(FOLDER / "score.py")))


def _records(name: str, part: str) -> list[dict[str, Any]]:
    with gzip.open(FOLDER / f"{name}.jsonl.gz", "rt", encoding="utf-8") as file:
        return [record for record in map(json.loads, file) if record["part"] == part]


@functools.cache
def earnings_names() -> list[str]:
    return list(dict.fromkeys((FOLDER / "earnings-names.txt").read_text("utf-8").splitlines()))


def earnings(part: str) -> list[Sample]:
    return [
        Sample(f"{call['id']} {maker}", call["reference"], heard, earnings_names())
        for call in _records("earnings", part)
        for maker, heard in call["heard"].items()
    ]


def audiobooks(part: str) -> list[Sample]:
    return [
        Sample(one["id"], one["reference"], one["heard"]["rnnt"], one["names"]) for one in _records("audiobooks", part)
    ]


def _mention_rows() -> list[dict[str, str]]:
    with (sets.SHARED / "speech" / "test" / "mentions" / "manifest.tsv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))


def stock_transcripts(part: str) -> Path:
    return sets.WORK / f"mentions-stock-{part}.json"


def mentions(part: str) -> list[Sample]:
    """Return the sentences as the stock model writes them. The benchmark's stage `stock` stores those."""
    heard = json.loads(stock_transcripts(part).read_text())
    rows = (row for row in _mention_rows() if row["part"] == part)
    return [Sample(row["file"], row["sentence"], heard[row["file"]], row["text"].split(" | ")) for row in rows]


@functools.cache
def all_names() -> list[str]:
    with gzip.open(sets.NAMES, "rt", encoding="utf-8") as file:
        return [line.rstrip("\n").split("\t")[0] for line in file][1:]


def among_others(names: Iterable[str], size: int) -> list[str]:
    return list(dict.fromkeys([*names, *random.Random(size).sample(all_names(), size)]))[:size]


def mentioned(part: str) -> list[str]:
    """Return the names of a part's sentences, among others."""
    rows = (row for row in _mention_rows() if row["part"] == part)
    return among_others((name for row in rows for name in row["text"].split(" | ")), MENTIONED_AMONG)


def listed(name: str, names: Iterable[str]) -> Catalogue:
    return sets.catalogue(f"link-{name}", lambda: map(Entry, names))


def no_names() -> Catalogue:
    """Return an empty catalogue, for requests that bring their own list."""
    if not is_catalogue(sets.WORK / "link-empty"):
        listed("empty", ["nobody"]).delete(["nobody"])
    return listed("empty", [])


def earnings_among_all() -> Catalogue:
    folder = sets.WORK / "link-earnings-all"
    if not is_catalogue(folder):
        shutil.copytree(sets.large("names").folder, folder)
        with Recognizer(folder) as recognizer:
            recognizer.upsert(map(Entry, earnings_names()))
    return Catalogue(folder)


def error_rates(samples: Sequence[Sample], texts: Iterable[str]) -> tuple[float, float]:
    """Return the percentages of errors on names and on other words."""
    counts: Counter[str] = Counter()
    for sample, text in zip(samples, texts, strict=True):
        counts += scorer().count(sample.reference, text, sample.names)
    rates = scorer().rates(counts)
    return rates["name"], rates["other"]
