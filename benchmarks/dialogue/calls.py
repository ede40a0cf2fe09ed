"""Callers are identified with `require=2`, by following `ask.field`. The figures are those of docs/callers.md.

python -m benchmarks.dialogue.calls [ROW...] [--part tune] [--calls N]
"""

import argparse
import functools
import statistics
import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from benchmarks import tables
from benchmarks.dialogue.scan import Scan
from benchmarks.stored import load, update
from phonodex import Options, Recognizer, Result
from phonodex.phonetic_pass.audio import RATE
from phonodex.training.corpus import calls, spoken_calls

MILLION = 1_000_000
SPOKEN_CALLS, SPOKEN_TURNS = 100, 3
SCANNED_CALLS = 100  # among the million
Outcome = tuple[str | None, int]  # the id that was accepted, and the turns


def _outcome(results: Sequence[Result]) -> Outcome:
    return results[-1].matches[0].id if results[-1].status == "match" else None, len(results)


def _figures(ids: Sequence[str], follow: Callable[[int], Outcome]) -> dict[str, float]:
    start = time.process_time()
    accepted, turns = zip(*map(follow, range(len(ids))), strict=True)
    right = sum(one == id for one, id in zip(accepted, ids, strict=True))
    return {
        "calls": len(ids),
        "right": round(100 * right / len(ids), 1),
        "wrong": round(100 * (sum(one is not None for one in accepted) - right) / len(ids), 1),
        "turns": round(statistics.mean(turns), 2),
        "turn_ms": round(1000 * (time.process_time() - start) / sum(turns), 1),
    }


def typed(part: str, count: int | None, size: int = calls.LISTED, is_listed: bool = True) -> dict[str, Any]:
    """Replay the calls, and time a query of each caller's whole name beside them."""
    some = calls.calls(part)[:count]
    with Recognizer(calls.catalogue(size, "" if is_listed else part)) as people:
        calls.replay(people, some[0])
        figures = _figures([call.id for call in some], lambda n: _outcome(calls.replay(people, some[n])))
        if size == MILLION:
            names = [people.get(call.id).text for call in some[:200]]
            people.query(names[-1])
            start = time.process_time()
            for name in names:
                people.query(name)
            figures["name_query_ms"] = round(1000 * (time.process_time() - start) / len(names), 1)
    return figures


def scanned(part: str, count: int | None, size: int = calls.LISTED, is_listed: bool = True) -> dict[str, Any]:
    some = calls.calls(part)[: count or (SCANNED_CALLS if size == MILLION else None)]
    absent = set() if is_listed else {call.id for call in calls.calls(part)}
    scan = Scan(one for one in calls.people(size) if one.id not in absent)
    return _figures([call.id for call in some], lambda n: scan.follow(some[n]))


def spoken(part: str, count: int | None, is_near: bool | None = None) -> dict[str, Any]:
    """With `is_near`, each caller's entry gives way to a namesake's, so whoever is accepted is wrong."""
    some = spoken_calls.callers(part, count or SPOKEN_CALLS)
    with Recognizer(calls.catalogue(spoken_calls.PATIENTS)) as people:

        def follow(number: int) -> Outcome:
            caller = some[number]
            extra = () if is_near is None else [spoken_calls.namesake(caller, is_near=is_near)]

            def search(field: str, attempt: int, options: Options) -> Result:
                return people.recognize(caller.says(field, attempt), replace(options, extra=extra), rate=RATE)

            return _outcome(calls.follow(search, SPOKEN_TURNS))

        figures = _figures([one.entry.id if is_near is None else "" for one in some], follow)
    del figures["turn_ms"]  # it would count the making of the audio
    return figures


ROWS = {
    "listed": typed,
    "unlisted": functools.partial(typed, is_listed=False),
    "million": functools.partial(typed, size=MILLION),
    "scan-listed": scanned,
    "scan-unlisted": functools.partial(scanned, is_listed=False),
    "scan-million": functools.partial(scanned, size=MILLION),
    "spoken": spoken,
    "spoken-stranger": functools.partial(spoken, is_near=False),
    "spoken-near-stranger": functools.partial(spoken, is_near=True),
}


_TYPED = {
    "listed": "among 10,000",
    "unlisted": "among 10,000, without the caller",
    "million": "among a million",
}
_SPOKEN = {
    "spoken": "a listed caller",
    "spoken-stranger": "a stranger with a patient's name",
    "spoken-near-stranger": "the same, whose date differs only in its day, month or year",
}


def write() -> None:
    got, header = load("dialogue"), ["calls", "right, %", "wrong, %", "mean turns"]
    ways = (("", "Phonodex"), ("scan-", "the scan"))
    typed = [
        [f"{label}: {name}", *list(got[prefix + row].values())[:5]]
        for row, label in _TYPED.items()
        for prefix, name in ways
    ]
    turn_ms, scan_ms, name_ms = (
        got["million"]["turn_ms"],
        got["scan-million"]["turn_ms"],
        got["million"]["name_query_ms"],
    )
    speed = (
        f"\nAmong the million, a turn is {scan_ms / turn_ms:.0f} times as fast as the scan, and takes "
        f"{turn_ms / name_ms:.1f} times as long as a query of a whole name ({name_ms} ms).\n"
    )
    spoken = [[label, *got[row].values()] for row, label in _SPOKEN.items() if row in got]
    tables.rewrite(
        "callers.md",
        {
            "typed": tables.table(["", *header, "ms a turn"], typed) + speed,
            "spoken": tables.table(["among 50,000", *header], spoken),
        },
    )


def run(rows: Sequence[str] = (), part: str = "test", count: int | None = None) -> None:
    for row in rows or ROWS:
        figures = ROWS[row](part, count)
        print(row, figures, flush=True)
        if part == "test":
            update("dialogue", row, figures, is_partial=False)
    if part == "test" and load("dialogue").keys() >= ROWS.keys() - _SPOKEN.keys():
        write()


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rows", nargs="*", metavar="ROW", help=f"of: {', '.join(ROWS)}")
    parser.add_argument("--part", choices=("tune", "test"), default="test")
    parser.add_argument("--calls", type=int, help="only the first so many")
    given = parser.parse_args()
    run(given.rows, given.part, given.calls)
