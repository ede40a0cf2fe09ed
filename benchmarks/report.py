"""Rewrites the tables of docs/benchmarks.md, each between its two markers, and draws its plots."""

from collections.abc import Iterable, Sequence
from typing import Any

from benchmarks import plots
from benchmarks.stored import RESULTS, load
from benchmarks.tables import rewrite, table
from phonodex.features.evaluation.trials import Share
from phonodex.training.corpus.sets import REPORTED, ROOT, SETS

_DECISIONS = ("listed, accepted and right", "unlisted, accepted")
_OUTCOMES = ("twins accepted", "agreeing, right", "agreeing, wrongly matched")


def _by_set(corner: str, rows: dict[str, Iterable[object]], kinds: Sequence[str] = REPORTED) -> str:
    """A row of which nothing was measured is left out."""
    listed = {name: list(cells) for name, cells in rows.items()}
    return table([corner, *kinds], ([name, *cells] for name, cells in listed.items() if set(map(str, cells)) != {""}))


def _each(results: dict[str, Any], *path: str, kinds: Sequence[str] = REPORTED) -> list[Any]:
    """A set that was not measured gives an empty cell."""
    cells = []
    for kind in kinds:
        cell = results.get(kind, "")
        for key in path if kind in results else ():
            cell = cell[key]
        cells.append(cell)
    return cells


def _row(name: str, saved_as: str = "scorecard") -> dict[str, Any]:
    """Return a stored row, which is empty if it was not measured."""
    return load(saved_as).get(name, {}) if (RESULTS / f"{saved_as}.json").exists() else {}


def _intervals(results: dict[str, Any], name: str) -> list[Share | str]:
    return [one and Share(**one) for one in _each(results, name)]


def _counted(found: dict[str, Any] | None) -> str:
    return "{percent:.1f} of {of:,}".format(**found) if found else ""


def accuracy() -> str:
    peer, flat = load("peer"), _row("unweighted")
    rows = {
        "clips": _each(_row("top1"), "top-1", "of"),
        "**Phonodex**": _intervals(_row("top1"), "top-1"),
        "Phonodex, `--fast`": _intervals(_row("fast"), "top-1"),
        "transcribe, then search": _intervals(peer["folded"], "top1"),
        "**Phonodex, all weights 1**": _intervals(flat, "top-1"),
        "transcribe, then search, all weights 1": _intervals({kind: peer["no weights"][kind] for kind in flat}, "top1"),
        "Phonodex, right among five": _each(_row("top1"), "top-5", "percent"),
    }
    return _by_set("top-1, % (95% interval)", rows)


def models() -> str:
    found = _row("top1", "scorecard-whisper")
    rows = {"top-1, %": _each(found, "top-1", "percent"), "calibration error": _each(found, "calibration error")}
    return _by_set("with Whisper", rows)


def requests() -> str:
    found = [load("scorecard")[name] for name in ("spoken", "typed")]
    rows = [[name, *(_counted(one[name]) for one in found)] for name in _OUTCOMES]
    rows.append(["calibration error", *(one["calibration error"] for one in found)])
    groups = [one["groups"] for one in found]
    twins = (
        [name.removeprefix("kind: "), *(_counted(one.get(name, {}).get(_OUTCOMES[0])) for one in groups)]
        for name, row in groups[1].items()
        if name.startswith("kind: ") and row[_OUTCOMES[0]]
    )
    by_kind = table(["twins accepted, %, by what differs", "spoken", "typed"], twins)
    return f"{table(['%', 'spoken', 'typed'], rows)}\n{by_kind}"


def sentences() -> str:
    found = load("scorecard")
    rows = {
        "`mentions`, among the 500,000: right first": found["mentions"]["top-1"],
        "`names`, among 10,000 dressed entries: right first": found["dressed"]["top-1"],
        "`names` in a synthetic sentence, among 1,000: accepted and right": found["carried"][_DECISIONS[0]],
        "the same, where the name is not listed: accepted": found["carried"][_DECISIONS[1]],
        "audiobook sentences, among 1,000 names: accepted": found["no_names"]["sentences, accepted"],
        "noise and silence, among the same: accepted": found["no_names"]["noise, accepted"],
    }
    return table(["speech", "%"], ([name, _counted(one)] for name, one in rows.items()))


def speed() -> str:
    rows = {
        "**Phonodex**, mean ms a clip": _each(_row("top1"), "ms"),
        "Phonodex, `--fast`, ms": _each(_row("fast"), "ms"),
        "transcribe, then search, ÷ Phonodex: models as they ship": _each(_row("as shipped", "peer-speed")),
        "the same, models folded": _each(_row("folded", "peer-speed")),
    }
    return _by_set("CPU time", rows)


def streams() -> str:
    shares, cut = ("ended early", "top-1", "top-1 of the whole clip"), load("scorecard")["pauses"]
    rows = (
        [kind, one["median wait, ms"], *(one[name]["percent"] for name in shares)]
        for kind, one in _row("streams").items()
    )
    default, waiting = cut.values()
    return (
        f"{table(['', 'median wait, ms', *(f'{name}, %' for name in shares)], rows)}\n"
        f"Of {default['of']} synthetic names with a pause of 0.2 to 0.9 s in them, {default['percent']}% are cut "
        f"in two by default, and {waiting['percent']}% with `end_silence_ms=700`.\n"
    )


def directory() -> str:
    rows = ([name, one["ms"], one["ratio"]] for name, one in _row("directory").items())
    return table(["typed", "ms", "÷ the first row"], rows)


def encoder() -> str:
    found = load("encoder")
    rate = found["giga_operations"]
    return (
        f"The encoder takes {found['ms_a_second']} ms for a second of speech, at {rate} × 10⁹ operations a second: "
        f"{rate / found['peak_8_bit']:.0%} of onnxruntime's 8-bit peak here.\n"
    )


def searches() -> str:
    cell, found = "{top1[percent]} ({ms})".format_map, load("searches")
    rows = {name: map(cell, _each(found[name], kinds=SETS)) for name in ("exhaustive", "weighted", "plain", "tree")}
    rows["the tree's beam"] = _each(found["tree"], "beam", kinds=SETS)
    rows["weighted has the exhaustive answer, %"] = _each(found["weighted"], "same_winner", kinds=SETS)
    return _by_set("top-1, % (ms)", rows, SETS)


def confidence() -> str:
    errors = {}
    for size, name in (("10", "ten"), ("1,000", "thousand")):
        errors[size] = _each(_row(name), "calibration error")
        errors[f"{size}, half unlisted"] = _each(_row(name), "calibration error, half unlisted")
    errors |= {"95,000": _each(_row("middling"), "calibration error"), "all": _each(_row("top1"), "calibration error")}
    decisions = _by_set("%, among 1,000", {name: _intervals(_row("thousand"), name) for name in _DECISIONS})
    return f"{_by_set('calibration error, by entries', errors)}\n{decisions}"


def scale() -> str:
    return (
        "The million has {pronunciations:,} pronunciations. `phonodex index` builds it in {cpu_seconds:.0f} CPU "
        "seconds, shared among the cores, and {peak_mb} MB of memory. It takes {catalogue_mb:.0f} MB on disk.\n"
    ).format_map(load("build"))


def changes() -> str:
    found, start = load("changes"), load("start")
    upsert = "{mean} ms (p99 {p99})".format_map(found["upsert_ms"])
    slowed = (f"{after / before - 1:+.0%} for `{kind}`" for kind, (before, after) in found["search_ms"].items())
    return (
        f"With the million, a durable upsert takes {upsert}. After 100,000, search time changes by "
        f"{' and '.join(slowed)}. `phonodex recognize` takes {start['recognize']} s as a whole process.\n"
    )


def write() -> None:
    tables = (
        *(accuracy, models, requests, sentences, confidence, speed, encoder, streams),
        *(scale, directory, changes, searches),
    )
    for make in tables:
        try:
            rewrite("benchmarks.md", {make.__name__: make()})
        except FileNotFoundError as error:
            print(f"The table {make.__name__} is left as it was, since {error.filename} is missing.")
    plots.draw(ROOT / "docs" / "plots")
