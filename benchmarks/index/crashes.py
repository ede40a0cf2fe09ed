"""Kills a process during writes, enrolments and rebuilds, and fills its disk. Nothing acknowledged may be lost.

    python -m benchmarks.index.crashes [--kills 100] [--small-disk FOLDER]

FOLDER must be on a file system of a few megabytes that may be filled, such as a tmpfs.
"""

import argparse
import contextlib
import json
import multiprocessing
import random
import signal
import tempfile
import time
from collections import Counter
from collections.abc import Callable, Iterator
from multiprocessing.connection import Connection
from pathlib import Path

from phonodex import Enrolment, EnrolmentOptions, Entry, Pronunciation, Recognizer, build_catalogue
from phonodex.errors import CatalogueError
from phonodex.features.enrolment import learning
from phonodex.index.building.build import Observer, build
from phonodex.index.store.catalogue import Catalogue
from phonodex.index.store.check import check

BASE_ENTRIES = 500
KILLED_IDS = [str(number) for number in range(60)]  # few, so that the steps often meet on one id
LONGEST_LIFE_S = 0.15

State = dict[str, tuple[str, frozenset[str]]]  # by id: which write gave the entry, and its enrolled phones


def _phones(rng: random.Random) -> str:
    return " ".join(rng.choices(["K", "AE", "T", "S", "IY", "N"], k=rng.randint(1, 9)))


def entry(id: str, version: str = "") -> Entry:
    fields = {"group": id[-1], "version": version}
    return Entry(f"entry {id}", id=id, pronunciations=[_phones(random.Random(id))], fields=fields)


class _Writer:
    """Before each step it announces the state that must follow, and afterwards that the step was acknowledged."""

    def __init__(self, folder: Path, state: State, run: int, news: Connection) -> None:
        self._folder, self._state, self._rng, self._news = folder, state, random.Random(run), news
        self._recognizer = Recognizer(folder)
        self._building = ""
        self._written: set[str] = set()  # ids, since the build began
        self._enrolled: set[str] = set()

    def run(self) -> None:
        while True:
            self._rng.choices([self._write, self._rebuild, self._migrate], [12, 2, 1])[0]()

    def _step(self, kind: str, after: State, act: Callable[[], object]) -> None:
        self._news.send((f"{kind} during a {self._building}" if self._building else kind, after))
        act()
        self._state = after
        self._news.send((self._building or "between steps", None))

    def _replaced(self, ids: list[str], version: str, *, drop: bool = False) -> State:
        return {id: (version, self._state[id][1] if id in self._state and not drop else frozenset()) for id in ids}

    def _write(self) -> None:
        rng, state = self._rng, self._state
        ids, version = rng.sample(KILLED_IDS, rng.choice([1, 10])), str(rng.random())
        kind = rng.choices(["upsert", "delete", "enrolment"], [3, 1, 3])[0]
        if kind == "enrolment" and ids[0] in state and len(state[ids[0]][1]) < 20:
            id, phones = ids[0], _phones(rng)
            learnt = (Pronunciation(phones, enrolled=True),)
            heard = Enrolment(status="stored", id=id, text=f"entry {id}", agreed=True, takes=(), pronunciations=learnt)
            lesson = learning.Lesson(heard, None, EnrolmentOptions())
            if phones not in state[id][1]:
                self._enrolled.add(id)
                after = state | {id: (state[id][0], state[id][1] | {phones})}
                self._step(kind, after, lambda: learning.store(Catalogue(self._folder), lesson))
        elif kind == "delete":
            self._written.update(state.keys() & ids)
            self._step(kind, {id: state[id] for id in state.keys() - ids}, lambda: self._recognizer.delete(ids))
        else:
            self._written.update(ids)
            entries, drop = [entry(id, version) for id in ids], rng.random() < 0.1
            after = state | self._replaced(ids, version, drop=drop)
            self._step("upsert", after, lambda: self._recognizer.upsert(entries, drop_enrolments=drop))

    def _begin(self, kind: str) -> None:
        self._building, self._written, self._enrolled = kind, set(), set()
        self._news.send((kind, None))

    def _rebuild(self) -> None:
        ids, version = self._rng.sample(KILLED_IDS, 45), str(self._rng.random())

        def source() -> Iterator[Entry]:
            for place, id in enumerate(ids):
                yield entry(id, version)
                if place % 15 == 0:
                    self._write()
            carried = self._written | (self._enrolled - {*ids})
            after = self._replaced([id for id in ids if id not in carried], version)
            after |= {id: self._state[id] for id in carried & self._state.keys()}
            self._news.send(("rebuild", after))
            self._state = after

        self._begin("rebuild")
        build_catalogue(source(), self._folder)
        self._building = ""
        self._news.send(("between steps", None))

    def _migrate(self) -> None:
        self._begin("migration")
        build(None, self._folder, Observer(progress=lambda entries: self._write()))
        self._building = ""
        self._news.send(("between steps", None))


def _base_ids() -> set[str]:
    return {str(number) for number in range(BASE_ENTRIES)}


def checked_state(folder: Path) -> State:
    with Catalogue(folder).snapshot() as snapshot:
        check(snapshot)
        return {
            one.id: (one.fields["version"], frozenset(way.phones for way in one.pronunciations if way.enrolled))
            for one, _ in snapshot.records()
        }


def kill_trials(folder: Path, kills: int) -> Counter[str]:
    """What each kill interrupted. Raises unless the catalogue is as before that step, or as after it."""
    build_catalogue(map(entry, KILLED_IDS), folder)
    state, interrupted = checked_state(folder), Counter[str]()
    # Writers are forked from this process, which has imported and built once, and has no catalogue open.
    context = multiprocessing.get_context("fork")
    for run in range(kills):
        inbox, outbox = context.Pipe(duplex=False)
        writer = context.Process(target=lambda *given: _Writer(*given).run(), args=(folder, state, run, outbox))
        writer.start()
        outbox.close()
        inbox.poll(60)
        time.sleep(random.Random(run).uniform(0, LONGEST_LIFE_S))
        writer.kill()
        writer.join()
        if writer.exitcode != -signal.SIGKILL:
            raise AssertionError(f"writer {run} failed by itself")
        kind, pending = "between steps", None
        with inbox, contextlib.suppress(EOFError, OSError):
            while True:
                kind, after = inbox.recv()
                state, pending = pending if after is None and pending is not None else state, after
        found = checked_state(folder)
        if found not in (state, pending):
            wrong = sorted(id for id in found.keys() | state.keys() if found.get(id) != state.get(id))
            raise AssertionError(f"after kill {run} ({kind}), these ids are not as acknowledged: {wrong}")
        state = found
        interrupted[kind] += 1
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
    if len(errors) != 2 or checked_state(folder).keys() != ids:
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
