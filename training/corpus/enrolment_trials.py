"""Enrols the takes of a set, and recognises its other takes."""

import csv
import functools
import random
import tempfile
from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path
from types import SimpleNamespace
from typing import Any, NamedTuple, cast

from phonodex import Enrolment, EnrolmentOptions, Entry, Options, build_catalogue
from phonodex.features.enrolment import learning
from phonodex.index.store.catalogue import Catalogue
from phonodex.phonetic_pass.audio import Samples
from phonodex.phonetic_pass.scores import Heard
from phonodex.search import main_path
from phonodex.search.clock import Clock
from phonodex.search.models import Models
from phonodex.search.vocabulary import taught_weight
from phonodex.second_pass.baseforms.factors import TUNED, Settings
from phonodex.training.corpus import sets
from phonodex.training.corpus.heard import MODELS, heard_clips

ROUNDS = 2  # each starts three takes further on
OTHERS = 10_000
BYSTANDERS = 150  # clips of other words


class Way(NamedTuple):
    method: str
    most_takes: int
    asks: bool = False  # else all the takes are given at once
    settings: Settings = TUNED


class Remembering:
    """The phone model, run once for each stretch of audio."""

    def __init__(self) -> None:
        self._heard: dict[int, Heard] = {}

    def hear(self, samples: Samples) -> Heard:
        key = hash(samples.tobytes())
        if key not in self._heard:
            self._heard[key] = MODELS.phones.hear(samples)
        return self._heard[key]


@functools.cache
def _models() -> Models:
    return cast(Models, SimpleNamespace(phones=Remembering(), verifier=MODELS.verifier, chosen=MODELS.chosen))


@functools.cache
def speakers(kind: str, part: str) -> list[list[list[sets.Clip]]]:
    """For each speaker, for each word, its takes. The wake words have no speakers' ids, so they are one group."""
    with (sets.SHARED / "speech" / "test" / kind / "manifest.tsv").open() as lines:
        speaker = {row["file"]: row["speaker"] for row in csv.DictReader(lines, delimiter="\t")}
    groups: dict[str, dict[str, list[sets.Clip]]] = defaultdict(lambda: defaultdict(list))
    for clip in sets.clips(kind, part):
        groups[speaker[clip.name]][clip.text].append(clip)
    return [list(words.values()) for words in groups.values()]


def others() -> list[Entry]:
    """With their weights. About a seventh are the test sets' words, which are commoner than the rest."""
    names = {clip.text for clip in sets.clips("wake-words", "tune")}
    with sets.of_size(15_000).snapshot() as snapshot:
        entries = [entry for entry, _ in snapshot.records() if entry.text.lower() not in names]
    return random.Random(0).sample(entries, OTHERS)


class Trial:
    """Enrols and recognises the clips of one set, in a catalogue of its own."""

    def __init__(self, kind: str, part: str) -> None:
        self.kind, self.part = kind, part
        self._folder = tempfile.TemporaryDirectory(dir=sets.WORK)
        build_catalogue(others() if kind == "wake-words" else [], Path(self._folder.name) / "catalogue")
        self._catalogue = Catalogue(Path(self._folder.name) / "catalogue")
        self._takes: dict[tuple[str, Settings], Any] = {}
        with self._catalogue.snapshot() as snapshot:
            self._weight = taught_weight(snapshot)

    def measure(self, way: Way, rounds: int = ROUNDS, *, warnings: bool = False) -> dict[str, int]:
        counts: Counter[str] = Counter()
        for words in speakers(self.kind, self.part):
            for round in range(rounds):
                rotated = [takes[3 * round :] + takes[: 3 * round] for takes in words]
                taught = {f"contact {101 + number}": takes for number, takes in enumerate(rotated)}
                for id, takes in taught.items():
                    enrolment = self._learn(id, takes, way)
                    learning.store(
                        self._catalogue, learning.Lesson(enrolment, Entry(id, weight=self._weight), EnrolmentOptions())
                    )
                    counts.update(names=1, takes=len(enrolment.takes), disagreed=not enrolment.agreed)
                    counts.update(warned=bool(enrolment.confused_with))
                for id, takes in taught.items():
                    for clip in takes[way.most_takes :]:
                        result = main_path.recognize(_models(), self._catalogue, clip.samples, Options(), Clock())
                        right = bool(result.matches) and result.matches[0].id == id
                        counts.update(trials=1, right=right, matched=right and result.status == "match")
                    if warnings:
                        rivals = self._learn("twin", takes[way.most_takes :], way).confused_with
                        counts.update(twins_named=id in [rival.id for rival in rivals])
                if warnings and not round and self.kind == "wake-words":
                    for first in self._bystanders():
                        counts.update(bystanders=1, taken=first in taught)
                self._catalogue.delete(taught)
        return {name: int(count) for name, count in counts.items()}

    def _learn(self, id: str, takes: list[sets.Clip], way: Way) -> Enrolment:
        options = EnrolmentOptions(method=way.method, ask_up_to=way.most_takes * way.asks)
        for count in range(1 if way.asks else way.most_takes, way.most_takes + 1):
            heard = [self._hear(clip, way.settings) for clip in takes[:count]]
            enrolment = learning.choose(self._catalogue, heard, Entry(id), options, Clock(), way.settings)
            if enrolment.status == "stored":
                break
        return enrolment

    def _hear(self, clip: sets.Clip, settings: Settings) -> Any:
        if (clip.name, settings) not in self._takes:
            self._takes[clip.name, settings] = learning.hear(_models(), clip.samples, Clock(), settings)
        return self._takes[clip.name, settings]

    def _bystanders(self) -> Iterator[str]:
        """The first answers for clips of other words that the catalogue lists."""
        with self._catalogue.snapshot() as snapshot:
            clips = [clip for clip in heard_clips("words", self.part) if snapshot.number_of(clip.text) is not None]
        for heard in [clip.heard for clip in clips if clip.heard][:BYSTANDERS]:
            yield main_path.match(MODELS, self._catalogue, heard, 0, Options(), Clock()).matches[0].id


def share(counts: dict[str, int], what: str, of: str) -> str:
    return f"{counts[what] / counts[of]:.1%} ({counts[what]} of {counts[of]})"


def errors(counts: dict[str, int]) -> str:
    wrong = counts["trials"] - counts["right"]
    return f"{wrong / counts['trials']:.2%} ({wrong} of {counts['trials']})"


def mean_takes(counts: dict[str, int]) -> str:
    return f"{counts['takes'] / counts['names']:.2f}"
