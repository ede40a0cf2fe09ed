"""Enrolment by voice: `python -m benchmarks.features.enrolment` rewrites its table in docs/benchmarks.md."""

from typing import Any

from benchmarks.stored import save
from benchmarks.tables import rewrite, table
from phonodex.second_pass.baseforms.factors import TUNED
from phonodex.training.corpus.enrolment_trials import Trial, Way, errors, mean_takes, share

WAYS = {
    "`adaptive`, given 3 takes": (Way("adaptive", 3), ""),
    "`forced`, given 3 takes": (Way("forced", 3), "2.40%, 3 takes"),
    "`adaptive`, asking for up to 3": (Way("adaptive", 3, True), "2.22%, 2.6 takes"),
    "`adaptive`, asking for up to 4": (Way("adaptive", 4, True), "1.87%, 2.9 takes"),
    "`forced`, 3 takes, 2 pronunciations, no perturbations": (
        Way("forced", 3, settings=TUNED._replace(hearings=1, kept=2)),
        "2.40%, 3 takes",
    ),
}


def run() -> None:
    default = next(iter(WAYS))
    found = {}
    for kind in ("digits", "wake-words"):
        trial = Trial(kind, "test")
        found[kind] = {name: trial.measure(way, warnings=name == default) for name, (way, _) in WAYS.items()}
    save("enrolment", found)
    write(found)


def write(found: dict[str, Any]) -> None:
    digits, names = found.values()
    header = ("way", "digits: errors", "mean takes", "wake words: right", "the paper: errors")
    rows = [
        (way, errors(one), mean_takes(one), share(names[way], "right", "trials"), WAYS[way][1])
        for way, one in digits.items()
        if WAYS[way][1] and WAYS[way][0].settings == TUNED
    ]
    rewrite("benchmarks.md", {"enrolment": table(header, rows)})


if __name__ == "__main__":
    run()
