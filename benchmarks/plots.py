"""The plots of docs/benchmarks.md."""

from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from benchmarks.stored import load
from phonodex.training.corpus.sets import REPORTED


def accuracy(axes: Axes) -> None:
    ours = load("phonodex")
    systems = {
        "Phonodex": ours["default"],
        "Phonodex, fast": ours["fast"],
        "transcribe, then search": load("peer")["folded"],
        "PocketSphinx": load("sphinx"),
    }
    for number, (name, results) in enumerate(systems.items()):
        shares = [results[kind]["top1"] for kind in REPORTED if kind in results]
        spread = [[one["percent"] - one["low"] for one in shares], [one["high"] - one["percent"] for one in shares]]
        places = [place + 0.2 * (number - 1.5) for place, kind in enumerate(REPORTED) if kind in results]
        axes.bar(places, [one["percent"] for one in shares], 0.19, yerr=spread, label=name)
    axes.set(xticks=range(len(REPORTED)), xticklabels=REPORTED, ylabel="top-1, %", ylim=(0, 100))


def triples(axes: Axes) -> None:
    recall = load("paper")["recall"]
    formula = f"the paper's formula at {recall['phone_accuracy']:.0%} of phones right"
    for column, name in enumerate(("some triple is right", "in the best 200", "in the best 5,000", formula), 1):
        values = [100 * row[column] for row in recall["rows"].values()]
        axes.plot(list(map(int, recall["rows"])), values, "k--" if name == formula else "o-", label=name)
    axes.set(xlabel="phones in the word", ylabel="recall of plain triples, %")


def threshold(axes: Axes) -> None:
    found = load("confidence")
    for kind in REPORTED:
        kept, admitted = zip(*found["curves"][kind], strict=True)
        (line,) = axes.plot(admitted, kept, label=kind)
        axes.plot(*(one["percent"] for one in found["at_1000"][kind][::-1]), "o", color=line.get_color())
    axes.set(
        xlabel="unlisted speech accepted, % (dot: default threshold)", ylabel="listed speech accepted and right, %"
    )
    axes.set(xlim=(0, 25), ylim=(50, 100))


def draw(folder: Path) -> None:
    folder.mkdir(exist_ok=True)
    for plot in (accuracy, triples, threshold):
        figure = Figure((7, 4), layout="constrained")
        axes = figure.subplots()
        plot(axes)
        axes.grid(axis="y", alpha=0.3)
        figure.legend(loc="outside upper center", ncols=2 if plot is triples else 4, frameon=False)
        figure.savefig(folder / f"{plot.__name__}.png", dpi=100)
