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
