"""EVI's telephone calls, as another recogniser wrote them down, and catalogues of their callers."""

import csv
import datetime
import gzip
import json
import random
import string
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from phonodex import Entry, Options, Recognizer, Result, build_catalogue
from phonodex.training.corpus.sets import SHARED, WORK

FIELDS = ("dob", "postcode")
LISTED = 10_000
_FOLDER = SHARED / "transcripts"


class Call(NamedTuple):
    id: str
    replies: dict[str, list[list[str]]]  # by part: three attempts, each a recogniser's alternatives


def calls(part: str) -> list[Call]:
    """Return the calls of "tune" or "test" that name their caller."""
    with gzip.open(_FOLDER / "calls.jsonl.gz", "rt", encoding="utf-8") as file:
        rows = [row for row in map(json.loads, file) if row["part"] == part and row["id"]]
    return [Call(row["id"], {"text": row["replies"]["name"], **{f: row["replies"][f] for f in FIELDS}}) for row in rows]


def people(count: int = LISTED) -> Iterator[Entry]:
    """Give the 10,000, and then people with their forenames and surnames recombined, and new dates and postcodes."""
    with (_FOLDER / "callers.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    yield from (Entry(row["name"], id=row["id"], fields={name: row[name] for name in FIELDS}) for row in rows[:count])
    rng = random.Random(0)
    days = [datetime.date.fromisoformat(row["dob"]).toordinal() for row in rows]
    first, last = min(days), max(days)
    for number in range(len(rows), count):
        name = f"{rng.choice(rows)['name'].split()[0]} {rng.choice(rows)['name'].split()[-1]}"
        inward = rng.choice(string.digits) + "".join(rng.choice(rows)["postcode"][at] for at in (-2, -1))
        dob = datetime.date.fromordinal(rng.randint(first, last)).isoformat()
        yield Entry(
            name, id=f"n{number}", fields={"dob": dob, "postcode": f"{rng.choice(rows)['postcode'][:-3]}{inward}"}
        )


def catalogue(count: int = LISTED, without: str = "") -> Path:
    """Return the catalogue of so many people, less the callers of a part. It is built if it is missing."""
    folder = WORK / "-".join(filter(None, ("callers", str(count), without and f"without-{without}")))
    if not (folder / "catalogue.json").exists():
        absent = {call.id for call in calls(without)} if without else set()
        entries = (entry for entry in people(count) if entry.id not in absent)
        build_catalogue(entries, folder, search_fields=FIELDS, private_fields=FIELDS)
    return folder


def follow(search: Callable[[str, int, Options], Result], most: int = 9) -> list[Result]:
    """Ask for the name, and then whatever `ask.field` says. `search` is given the field and the number of the try."""
    results, tries, field = list[Result](), Counter[str](), "text"
    while len(results) < most:
        results.append(
            search(field, tries[field], Options(require=2, field=field, after=results[-1].state if results else None))
        )
        tries[field] += 1
        if results[-1].status == "match" or not results[-1].ask:
            break
        field = results[-1].ask.field
    return results


def replay(recognizer: Recognizer, call: Call) -> Sequence[Result]:
    return follow(lambda field, attempt, options: recognizer.query(call.replies[field][attempt], options))
