"""The figures that were last measured, in `results/`."""

import json
from typing import Any

from phonodex.training.corpus.sets import ROOT

RESULTS = ROOT / "benchmarks" / "results"


def save(name: str, result: Any) -> None:
    RESULTS.mkdir(exist_ok=True)
    (RESULTS / f"{name}.json").write_text(json.dumps(result, indent=1) + "\n")
    print(json.dumps(result))


def load(name: str) -> Any:
    return json.loads((RESULTS / f"{name}.json").read_text())


def update(name: str, row: str, figures: dict[str, Any], *, is_partial: bool) -> None:
    """Replace one row of a file, which has a line for each row. A partial row keeps the figures that it lacks."""
    path = RESULTS / f"{name}.json"
    rows = load(name) if path.exists() else {}
    rows[row] = rows.get(row, {}) | figures if is_partial else figures
    lines = (f"{json.dumps(key)}: {json.dumps(value)}" for key, value in sorted(rows.items()))
    path.write_text("{\n" + ",\n".join(lines) + "\n}\n")
