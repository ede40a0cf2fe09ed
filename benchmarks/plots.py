"""The plots of docs/benchmarks.md."""

from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from benchmarks.stored import load
from phonodex.training.corpus.sets import REPORTED


def accuracy(axes: Axes) -> None:
    ours, peer = load("scorecard"), load("peer")["folded"]
    systems = {
        "Phonodex": [ours["top1"][kind]["top-1"] for kind in REPORTED],
        "Phonodex, fast": [ours["fast"][kind]["top-1"] for kind in REPORTED],
        "transcribe, then search": [peer[kind]["top1"] for kind in REPORTED],
    }
    for number, (name, shares) in enumerate(systems.items()):
        spread = [[one["percent"] - one["low"] for one in shares], [one["high"] - one["percent"] for one in shares]]
        places = [place + 0.26 * (number - 1) for place in range(len(REPORTED))]
        axes.bar(places, [one["percent"] for one in shares], 0.25, yerr=spread, label=name)
    axes.set(xticks=range(len(REPORTED)), xticklabels=REPORTED, ylabel="top-1, %", ylim=(0, 100))


def threshold(axes: Axes) -> None:
    found = load("scorecard")["thousand"]
    for kind in REPORTED:
        kept, admitted = zip(*found[kind]["curve"], strict=True)
        (line,) = axes.plot(admitted, kept, label=kind)
        default = (found[kind][name]["percent"] for name in ("unlisted, accepted", "listed, accepted and right"))
        axes.plot(*default, "o", color=line.get_color())
    axes.set(
        xlabel="unlisted speech accepted, % (dot: default threshold)", ylabel="listed speech accepted and right, %"
    )
    axes.set(xlim=(0, 25), ylim=(50, 100))


def draw(folder: Path) -> None:
    folder.mkdir(exist_ok=True)
    for plot in (accuracy, threshold):
        figure = Figure((7, 4), layout="constrained")
        axes = figure.subplots()
        plot(axes)
        axes.grid(axis="y", alpha=0.3)
        figure.legend(loc="outside upper center", ncols=3, frameon=False)
        figure.savefig(folder / f"{plot.__name__}.png", dpi=100)
