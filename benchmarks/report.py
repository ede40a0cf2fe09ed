"""Rewrites the tables of docs/benchmarks.md, each between its two markers, and draws its plots."""

import functools
import operator
from collections.abc import Iterable, Sequence
from typing import Any

from benchmarks import plots
from benchmarks.stored import load
from benchmarks.tables import rewrite, table
from phonodex.features.evaluation.trials import Share
from phonodex.training.corpus.sets import REPORTED, ROOT, SETS


def _by_set(corner: str, rows: dict[str, Iterable[object]], kinds: Sequence[str] = REPORTED) -> str:
    return table([corner, *kinds], ([name, *cells] for name, cells in rows.items()))


def _top1(results: dict[str, Any]) -> list[Share | str]:
    return [one and Share(**one) for one in _each(results, "top1")]


def _each(results: dict[str, Any], *path: str, kinds: Sequence[str] = REPORTED) -> list[Any]:
    """A set that was not measured gives an empty cell."""
    return [functools.reduce(operator.getitem, path, results[kind]) if kind in results else "" for kind in kinds]


def _ratios(above: list[float], below: list[float]) -> list[str]:
    return [f"{a / b:.1f}" for a, b in zip(above, below, strict=True)]


def accuracy() -> str:
    ours, peer, sphinx = load("phonodex"), load("peer"), load("sphinx")
    rows = {
        "clips": _each(ours["default"], "top1", "of"),
        "**Phonodex**": _top1(ours["default"]),
        "Phonodex, `--fast`": _top1(ours["fast"]),
        "transcribe, then search": _top1(peer["folded"]),
        f"PocketSphinx, {sphinx['words']['top1']['of']} clips of each": _top1(sphinx),
        "**Phonodex, all weights 1**": _top1(ours["default, no weights"]),
        "transcribe, then search, all weights 1": _top1({kind: peer["no weights"][kind] for kind in SETS}),
        "Phonodex, right among five": _each(ours["default"], "top5"),
    }
    return _by_set("top-1, % (95% interval)", rows)


def speed() -> str:
    ours, peer = load("phonodex"), load("peer")
    steps = {
        step: _each(ours["default"], "steps_ms", step) for step in ("first_pass", "retrieve", "second_pass", "verify")
    }
    shipped, sample = _each(peer["as shipped"], "ms"), peer["as shipped"]["words"]["top1"]["of"]
    rows = {
        "**Phonodex**": _each(ours["default"], "ms"),
        **{f"of which `{step}`": times for step, times in steps.items()},
        "Phonodex, `--fast`": _each(ours["fast"], "ms"),
        f"transcribe, then search: models as they ship, {sample} clips of each": shipped,
        "÷ Phonodex on those clips": _ratios(shipped, _each(peer["phonodex on those"], "ms")),
        "transcribe, then search: models folded": _each(peer["folded"], "ms"),
        "÷ Phonodex, turn about": _ratios(_each(peer["folded"], "ms"), _each(peer["phonodex beside it"], "ms")),
        "PocketSphinx": _each(load("sphinx"), "ms"),
    }
    return _by_set("mean ms a clip", rows)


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


def paper() -> str:
    found = load("paper")
    sizes = list(found["tables"]["exhaustive"])
    shown = ("plain, 200", "plain, 5000", "weighted, 200")
    rows = [[name, *(found["tables"][name][size]["top1"]["percent"] for size in sizes)] for name in shown]
    cells = table(["top-1, %", *(f"{int(size):,}" for size in sizes)], rows)
    whole = Share(**found["whole_at_200"])
    return f"{cells}\nWith the verifier, a shortlist of 200 and 1,987,000 entries, all of `words` gets {whole}.\n"


def confidence() -> str:
    found = load("confidence")
    errors = found["calibration_error"] | {
        "all": {k: v["calibration_error"] for k, v in load("phonodex")["default"].items()}
    }
    calibration = _by_set("calibration error, by entries", {name: _each(row) for name, row in errors.items()})
    names = ("listed: accepted and right", "unlisted: accepted")
    shares = {name: [Share(**found["at_1000"][kind][n]) for kind in REPORTED] for n, name in enumerate(names)}
    decisions = _by_set(f"%, with 1,000 entries and the threshold {found['threshold']}", shares)
    noise = ", ".join(f"{count} `{status}`" for status, count in found["noise"].items())
    return f"{calibration}\n{decisions}\n`noise` and digital silence, among 1,000 and a million: {noise}.\n"


def scale() -> str:
    builds, growth = [load("build"), load("large-build")], load("growth")
    names = {
        "seconds": "build, s",
        "peak_mb": "peak memory of the build, MB",
        "pronunciations": "pronunciations",
        "catalogue_mb": "catalogue, MB",
    }
    rows = {label: [build[key] for build in builds] for key, label in names.items()}
    rows |= {f"search for `{kind}`, ms": growth[kind] for kind in growth["top1"]}
    rows |= {f"top-1 of `{kind}` with `--fast`, %": top1[:2] for kind, top1 in growth["top1"].items()}
    return table(["", "1 million", "10 million"], ([name, f"{one:,}", f"{ten:,}"] for name, (one, ten) in rows.items()))


def changes() -> str:
    found, start = load("changes"), load("start")
    upsert = "{mean} ms (p99 {p99})".format_map(found["upsert_ms"])
    slowed = (f"{after / before - 1:+.0%} for `{kind}`" for kind, (before, after) in found["search_ms"].items())
    return (
        f"With the million, a durable upsert takes {upsert}. After 100,000, search time changes by "
        f"{' and '.join(slowed)}. `phonodex recognize` takes {start['recognize']} s as a whole process.\n"
    )


def write() -> None:
    tables = (accuracy, speed, encoder, searches, paper, confidence, scale, changes)
    rewrite("benchmarks.md", {one.__name__: one() for one in tables})
    plots.draw(ROOT / "docs" / "plots")
