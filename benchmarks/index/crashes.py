"""Kills a process during writes and rebuilds, and fills its disk. No acknowledged write may be lost.

    python -m benchmarks.index.crashes [--kills 100] [--small-disk FOLDER]

FOLDER must be on a file system of a few megabytes that may be filled, such as a tmpfs.
"""

import argparse
import itertools
import json
import multiprocessing
import random
import tempfile
import time
from collections import Counter
from multiprocessing.connection import Connection
from pathlib import Path

from phonodex import Entry, Recognizer, build_catalogue
from phonodex.errors import CatalogueError
from phonodex.index.store.catalogue import Catalogue
from phonodex.index.store.check import check

BASE_ENTRIES = 500


def entry(id: str) -> Entry:
    rng = random.Random(id)
    phones = " ".join(rng.choices(["K", "AE", "T", "S", "IY", "N"], k=rng.randint(1, 9)))
    return Entry(f"entry {id}", id=id, pronunciations=[phones], fields={"group": id[-1]})


def _write_for_ever(folder: Path, run: int, news: Connection) -> None:
    """Announces each step before it starts and after it is acknowledged."""
    recognizer, rng = Recognizer(folder), random.Random(run)
    for step in itertools.count():
        kind = rng.choices(["upsert", "delete", "rebuild"], [12, 4, 1])[0]
        ids = (
            [f"{run}-{step}-{n}" for n in range(rng.choice([1, 20]))]
            if kind != "delete"
            else [str(rng.randrange(BASE_ENTRIES))]
        )
        news.send((kind, ids))
        if kind == "upsert":
            recognizer.upsert(map(entry, ids))
        elif kind == "delete":
            recognizer.delete(ids)
        else:
            build_catalogue(map(entry, [*_base_ids(), *ids]), folder)
        news.send(None)


def _base_ids() -> set[str]:
    return {str(number) for number in range(BASE_ENTRIES)}


def _after(ids: set[str], kind: str, changed: list[str]) -> set[str]:
    return {"upsert": ids | {*changed}, "delete": ids - {*changed}, "rebuild": _base_ids() | {*changed}}[kind]


def checked_ids(folder: Path) -> set[str]:
    with Catalogue(folder).snapshot() as snapshot:
        check(snapshot)
        return {record.entry.id for record in snapshot.records()}


def kill_trials(folder: Path, kills: int) -> Counter[str]:
    """What each kill interrupted. Raises unless the catalogue is as before that step, or as after it."""
    build_catalogue(map(entry, _base_ids()), folder)
    ids, interrupted = _base_ids(), Counter[str]()
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(["phonodex.local"])
    for run in range(kills):
        inbox, outbox = context.Pipe(duplex=False)
        writer = context.Process(target=_write_for_ever, args=(folder, run, outbox))
        writer.start()
        outbox.close()
        under_way = inbox.recv()
        time.sleep(random.Random(run).uniform(0, 0.25))
        writer.kill()
        writer.join()
        try:
            while True:
                message = inbox.recv()
                ids, under_way = ids if message else _after(ids, *under_way), message
        except (EOFError, OSError):
            found = checked_ids(folder)
        if found != ids and not (under_way and found == _after(ids, *under_way)):
            raise AssertionError(f"kill {run}, during {under_way}: {len(ids - found)} lost, {len(found - ids)} unasked")
        ids = found
        interrupted[under_way[0] if under_way else "between steps"] += 1
    return interrupted


def full_disk_trial(folder: Path) -> dict[str, object]:
    """Write until the disk refuses, then try a rebuild too large for it."""
    build_catalogue(map(entry, _base_ids()), folder)
    recognizer, ids, errors = Recognizer(folder), _base_ids(), []
    try:
        for step in range(10_000):
            batch = [f"{step}-{n}" for n in range(100)]
            recognizer.upsert(map(entry, batch))
            ids.update(batch)
    except CatalogueError as error:
        errors.append(str(error))
    try:
        build_catalogue((entry(f"more-{n}") for n in range(4 * len(ids))), folder)
    except CatalogueError as error:
        errors.append(str(error))
    if len(errors) != 2 or checked_ids(folder) != ids:
        raise AssertionError(f"after a full disk, the catalogue is not what was acknowledged: {errors}")
    return {"acknowledged": len(ids), "errors": errors}


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--kills", type=int, default=100)
    parser.add_argument("--small-disk", type=Path)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        print(json.dumps(kill_trials(Path(scratch), arguments.kills)))
    if arguments.small_disk:
        with tempfile.TemporaryDirectory(dir=arguments.small_disk) as scratch:
            print(json.dumps(full_disk_trial(Path(scratch))))
