"""Compares settings of enrolment: `python -m phonodex.training.factors.enrolment kept=12,24 POOLING=1,2`.

Each value is tried with the others as they are in second_pass/baseforms/factors.py.
"""

import argparse
import contextlib
from unittest import mock

from phonodex.second_pass import pooling
from phonodex.second_pass.baseforms.factors import TUNED
from phonodex.training.corpus.enrolment_trials import ROUNDS, Trial, Way, errors, mean_takes, share


def run() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("values", nargs="+", metavar="NAME=VALUE,...")
    parser.add_argument("--sets", nargs="+", default=["digits", "wake-words"])
    parser.add_argument("--rounds", type=int, default=ROUNDS)
    parser.add_argument("--method", default="adaptive")
    parser.add_argument("--ask", action="store_true", help="ask for up to three takes, in place of giving three")
    given = parser.parse_args()
    for kind in given.sets:
        trial = Trial(kind, "tune")
        for name, _, values in (pair.partition("=") for pair in given.values):
            for value in values.split(","):
                changed = {} if name.isupper() else {name: type(getattr(TUNED, name))(value)}
                with mock.patch.object(pooling, name, float(value)) if name.isupper() else contextlib.nullcontext():
                    way = Way(given.method, 3, given.ask, TUNED._replace(**changed))
                    counts = trial.measure(way, given.rounds, warnings=name in ("rivalry", "CREDIT"))
                print(
                    f"{kind}, {name}={value}: errors {errors(counts)}, matched {share(counts, 'matched', 'trials')},",
                    f"takes {mean_takes(counts)}, warned {share(counts, 'warned', 'names')}",
                    *(f"{what} {counts[what]}" for what in ("twins_named", "taken") if what in counts),
                    flush=True,
                )


if __name__ == "__main__":
    run()
