"""Enrolment by voice: `python -m benchmarks.features.enrolment` rewrites the tables of docs/enrolment.md."""

from benchmarks.stored import save
from benchmarks.tables import rewrite, table
from phonodex.features.enrolment.factors import TUNED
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
    digits, names = found.values()
    header = ("way", "digits: errors", "mean takes", "wake words: right", "mean takes", "the paper: errors")
    rows = [
        (way, errors(one), mean_takes(one), share(names[way], "right", "trials"), mean_takes(names[way]), WAYS[way][1])
        for way, one in digits.items()
    ]
    shares = {
        "right, and confident enough for `match`": ("matched", "trials"),
        "enrolments in which no two takes agree": ("disagreed", "names"),
        "enrolments of a new name that name a rival": ("warned", "names"),
        "enrolments of a name again, from other takes under another id, that name the first": ("twins_named", "names"),
    }
    details = [(what, share(digits[default], *of), share(names[default], *of)) for what, of in shares.items()]
    details.append(
        ("clips of the other entries that an enrolled one takes", "", share(names[default], "taken", "bystanders"))
    )
    rewrite("enrolment.md", {"accuracy": table(header, rows), "details": table(("", "digits", "wake words"), details)})


if __name__ == "__main__":
    run()
