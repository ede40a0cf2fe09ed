"""What callers say: parts, sentences and near misses, and what they cost whole names.

python -m benchmarks.search.callers [TABLE...] [--part tune] [--print-only] [--clips N] [--entries N]
"""

import argparse
import contextlib
import functools
import random
import time
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from unittest import mock

from benchmarks import tables
from phonodex import Entry, Options, Result
from phonodex.index.store.catalogue import Catalogue
from phonodex.local import describe, query_ways
from phonodex.phonetic_pass.audio import prepare
from phonodex.phonetic_pass.scores import Heard
from phonodex.search import main_path
from phonodex.search.clock import Clock
from phonodex.training.corpus import caller_clips, sets
from phonodex.training.corpus.caller_clips import Trial
from phonodex.training.corpus.heard import MODELS, heard_clips

DRESSED_ENTRIES = 10_000
DIRECTORY_ENTRIES = 200_000
_TIMED_FIRST_PASSES = 10
_DEFAULTS, _WHOLE = Options(), Options(whole=True)


def answer(catalogue: Catalogue, heard: Heard | None, options: Options = _DEFAULTS) -> Result:
    return main_path.match(MODELS, catalogue, heard, 0, options, Clock()) if heard else Result(status="no_input")


def is_first(result: Result, answers: str) -> bool:
    """By the id, which is the bare text."""
    return bool(result.matches and answers) and sets.same(result.matches[0].id, answers)


def percent(outcomes: Iterable[bool]) -> str:
    every = list(outcomes)
    return f"{100 * sum(every) / len(every):.1f} of {len(every)}" if every else ""


def accepted(trials: Iterable[Trial]) -> Iterator[tuple[str, str, str]]:
    """For each kind: the listed that are accepted and right, and the unlisted that are accepted."""
    outcomes: defaultdict[str, tuple[list[bool], list[bool]]] = defaultdict(lambda: ([], []))
    for kind, heard, catalogue, answers in trials:
        result = answer(catalogue, heard)
        outcomes[kind][not answers].append(result.status == "match" and (not answers or is_first(result, answers)))
    return ((kind, percent(listed), percent(unlisted)) for kind, (listed, unlisted) in outcomes.items())


def top(given: argparse.Namespace) -> str:
    bare, dressed = caller_clips.bare_and_dressed(given.part, DRESSED_ENTRIES)
    rows = [
        ("`mentions`, among the 500,000 names", "mentions", caller_clips.all_names()),
        (f"`names`, among {DRESSED_ENTRIES:,} bare entries", "names", bare),
        ("`names`, among the same entries, dressed", "names", dressed),
    ]
    return tables.table(
        ("clips", "first match right, %"),
        (
            (title, percent(is_first(answer(where, one.heard), one.text) for one in clips))
            for title, kind, where in rows
            for clips in [heard_clips(kind, given.part)[: given.clips]]
        ),
    )


def refusals(given: argparse.Namespace) -> str:
    near = caller_clips.near_misses(given.part)
    groups = (
        ("`names`, among 1,000", caller_clips.among_a_thousand("names", given.part, given.clips)),
        ("`names` in a synthetic sentence, among 1,000", caller_clips.carried_names(given.part)),
        ("a synthetic caller, among 30 contacts", caller_clips.contacts(given.part)),
        ("the same, among 15 entries of ordinary words", caller_clips.things(given.part)),
        ("`sentences`, among 1,000", caller_clips.no_names(given.part, min(given.clips or 100, 100))),
    )
    rows = [row for title, some in groups for row in accepted(one._replace(kind=title) for one in some)]
    rows += accepted(one._replace(kind=f"near miss: {one.kind}") for one in near)
    return tables.table(("%", "listed: accepted and right", "unlisted: accepted"), rows)


def _timed(work: Callable[[], Result]) -> tuple[Result, float]:
    start = time.thread_time()
    return work(), time.thread_time() - start


def _as_before() -> contextlib.AbstractContextManager[object]:
    """Even `--whole` looks for near misses, whose time must not be hidden in the baseline."""
    return mock.patch.object(main_path, "checked", lambda guesses, *_: guesses)


def wholes(given: argparse.Namespace) -> str:
    """Beside a search for whole entries alone, turn about. Both are given the same first pass."""
    million, rows = sets.of_size(given.entries), []
    for kind in ("names", *sets.SETS):
        catalogue = caller_clips.all_names() if kind == "names" else million
        clips = heard_clips(kind, given.part)[: given.clips or 250]
        start = time.thread_time()
        for clip in sets.clips(kind, given.part)[:_TIMED_FIRST_PASSES]:
            _ = (speech := prepare(clip.samples)) and MODELS.phones.hear(speech.samples)
        first_passes = (time.thread_time() - start) * len(clips) / _TIMED_FIRST_PASSES
        right, seconds = ([], []), [first_passes, first_passes]  # type: ignore[var-annotated]
        for clip in clips[:3]:
            answer(catalogue, clip.heard)
        for number, clip in enumerate(clips):
            for side in (number % 2, 1 - number % 2):
                with _as_before() if not side else contextlib.nullcontext():
                    result, spent = _timed(functools.partial(answer, catalogue, clip.heard, (_WHOLE, _DEFAULTS)[side]))
                right[side].append(bool(result.matches) and sets.same(result.matches[0].text, clip.text))
                seconds[side] += spent
        entries = f"{describe(catalogue).entries:,}"
        rows.append((f"`{kind}`", entries, *map(percent, right), f"{seconds[1] / seconds[0]:.2f}"))
    return tables.table(("said whole", "entries", "top-1 with `--whole`, %", "by default", "time, as a multiple"), rows)


def directory_entries() -> Iterator[Entry]:
    """Made as the ten million are: a tenth is of the million, and the rest is pairs. 50,000 of those are Smiths."""
    rng, surname = random.Random(0), ""
    # A whole entry would beat the part, and nothing would be asked.
    singles = [entry for entry in sets.sized(DIRECTORY_ENTRIES // 10) if not sets.same(entry.text, "smith")]
    words = [entry.text for entry in singles if " " not in entry.text]
    forenames = rng.sample(words, 5000)
    yield from singles
    for number in range(DIRECTORY_ENTRIES - len(singles)):
        surname = "smith" if number < 50_000 else surname if number % 10 else rng.choice(words)
        yield Entry(f"{rng.choice(forenames)} {surname}", id=f"pair-{number}")


def directory(given: argparse.Namespace) -> str:
    catalogue = sets.catalogue("callers-directory", directory_entries)
    with catalogue.snapshot() as snapshot:
        texts = [snapshot.text(number) for number in range(100_000, DIRECTORY_ENTRIES, 5000)]

    def query_ms(text: str, options: Options) -> float:
        ways = query_ways(text, None)[:1]
        return 1000 * min(_timed(lambda: main_path.query(catalogue, text, ways, options, Clock()))[1] for _ in range(3))

    if not main_path.query(catalogue, "smith", query_ways("smith", None), _DEFAULTS, Clock()).ask:
        raise AssertionError("the common surname got no question")
    rows = [
        (title, f"{sum(query_ms(text, options) for text in some) / len(some):.1f}")
        for title, some, options in (
            ("a whole name, with `--whole`", texts, _WHOLE),
            ("a whole name", texts, _DEFAULTS),
            ("a surname of 50,000, with its `ask`", ["smith"], _DEFAULTS),
        )
    ]
    return tables.table(
        (f"typed, among {DIRECTORY_ENTRIES:,} ({describe(catalogue).size_bytes / 1e6:.0f} MB)", "ms"), rows
    )


TABLES = {"top": top, "refusals": refusals, "wholes": wholes, "directory": directory}


def run(arguments: Iterable[str] = ()) -> None:
    parser = argparse.ArgumentParser("python -m benchmarks.search.callers")
    parser.add_argument("names", nargs="*", metavar="TABLE", help=f"of: {', '.join(TABLES)}")
    parser.add_argument("--part", choices=("tune", "test"), default="test", help="tune is printed, and not written")
    parser.add_argument("--print-only", action="store_true", help="leave docs/benchmarks.md as it is")
    parser.add_argument("--clips", type=int, help="of each set")
    parser.add_argument("--entries", type=int, default=1_000_000, help="in place of the million")
    given = parser.parse_args(list(arguments))
    if unknown := set(given.names) - TABLES.keys():
        parser.error(f"no such table: {', '.join(sorted(unknown))}")
    made = {}
    for name in given.names or TABLES:
        made[f"callers-{name}"] = table = TABLES[name](given)
        print(table, flush=True)
    if given.part == "test" and not given.print_only:
        tables.rewrite("benchmarks.md", made)


if __name__ == "__main__":
    import sys

    run(sys.argv[1:])
