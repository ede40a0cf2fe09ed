"""Runs the measurements named, or all of them. `report` rewrites the tables and plots of docs/benchmarks.md."""

import argparse
import importlib
import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"

from benchmarks import report
from benchmarks.index import scale
from benchmarks.phonetic_pass import encoder
from benchmarks.search import accuracy, searches
from benchmarks.stored import save
from phonodex.training.corpus import sets

MEASUREMENTS = {
    "build": scale.measure_build,
    "peer": accuracy.measure_peer,
    "peer-speed": accuracy.measure_peer_speed,
    "sphinx": accuracy.measure_sphinx,
    "searches": searches.measure_searches,
    "paper": searches.measure_paper,
    "encoder": encoder.measure_encoder,
    "start": scale.measure_start,
    "changes": scale.measure_changes,
    "large-build": scale.measure_large_build,
    "growth": scale.measure_growth,
}
# Each of these modules measures one thing, and saves its own figures.
FEATURES = {
    "scorecard": "search.scorecard",
    "transcription": "features.transcription",
    "templates": "features.grammars",
    "enrolment": "features.enrolment",
    "spelling": "features.spelling",
    "rules": "features.rule_learning",
    "languages": "languages.measure",
    "networks": "second_pass.networks",
}
NAMES = [*MEASUREMENTS, *FEATURES, "report"]

parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
parser.add_argument("names", nargs="*", metavar="NAME", help=f"of: {', '.join(NAMES)}")
names = parser.parse_args().names or NAMES
if unknown := set(names) - set(NAMES):
    parser.error(f"no measurement is called {min(unknown)}")
sets.WORK.mkdir(parents=True, exist_ok=True)
for name in names:
    if name == "report":
        report.write()
    elif name in FEATURES:
        importlib.import_module(f"benchmarks.{FEATURES[name]}").run()
    else:
        save(name, MEASUREMENTS[name]())
