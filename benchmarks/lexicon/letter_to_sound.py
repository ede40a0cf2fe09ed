"""Measure letter to sound on a held-out tenth of CMUdict, or the speed and size of a catalogue's pronunciations."""

import argparse
import csv
import gzip
import tempfile
import time
import zlib
from collections import defaultdict
from itertools import islice
from pathlib import Path

from phonodex.errors import EntryError
from phonodex.lexicon.entry import Entry
from phonodex.lexicon.letter_to_sound.guessing import Model
from phonodex.lexicon.letter_to_sound.kernels import Search
from phonodex.lexicon.phones import parse_phones
from phonodex.lexicon.pronounce import pronounce
from phonodex.training.letter_to_sound.recipe import cmudict_examples, train_letter_to_sound

HELD_OUT, TUNING = 0, 1  # tenths of the words; the model learns from neither
BATCH = 2000


def tenth(word: str) -> int:
    return zlib.crc32(word.encode()) % 10


def references(part: int) -> dict[str, set[bytes]]:
    right = defaultdict(set)
    for word, names in cmudict_examples():
        if tenth(word) == part:
            right[word].add(parse_phones(" ".join(names)))
    return right


def accuracy(model: Model, right: dict[str, set[bytes]], search: Search) -> str:
    """A guess is right if it is one of the word's pronunciations, stress aside."""
    model.guess("warm")
    start = time.process_time()
    guesses = {word: [phones for phones, _ in model.guess(word, search)] for word in right}
    seconds = time.process_time() - start
    first = sum(guesses[word][0] in right[word] for word in right) / len(right)
    among = sum(not right[word].isdisjoint(guesses[word]) for word in right) / len(right)
    each = sum(map(len, guesses.values())) / len(right)
    return f"top-1 {first:.1%}, any guess {among:.1%}, {each:.2f} guesses a word, {len(right) / seconds:,.0f} words/s"


def sweep(model: Model) -> None:
    right, usual = references(TUNING), Search()
    print("usual:", accuracy(model, right, usual))
    for name, value in usual._asdict().items():
        for factor in (0, 0.6, 1.5) if name.endswith(("weight", "cost")) else (0.6, 1.5):
            changed = type(value)(value * factor)
            print(f"{name} {changed:.3g}:", accuracy(model, right, usual._replace(**{name: changed})))


def measure_catalogue(path: Path, every: int) -> None:
    pronounce([Entry("phonodex")])
    entries = refused = ways = phones = 0
    seconds = 0.0
    with (gzip.open if path.suffix == ".gz" else open)(path, "rt", encoding="utf-8") as file:
        rows = csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE)
        for chunk in islice(iter(lambda: list(islice(rows, BATCH)), []), 0, None, every):
            batch = [Entry(row["text"]) for row in chunk]
            start = time.process_time()
            results = pronounce(batch)
            seconds += time.process_time() - start
            said = [way for result in results if not isinstance(result, EntryError) for way in result]
            entries += len(batch)
            refused += sum(isinstance(result, EntryError) for result in results)
            ways += len(said)
            phones += sum(len(way.phones) for way in said)
    print(f"{entries:,} entries, {refused} refused, {entries / seconds:,.0f} a CPU-second")
    print(f"{ways / entries:.2f} pronunciations and {phones / entries:.1f} phones an entry")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--model", type=Path, help="keep the benchmark's own model here, and reuse it if it is there")
    parser.add_argument("--sweep", action="store_true", help="vary the search's settings, on the tuning tenth")
    parser.add_argument("--catalogue", type=Path, help="pronounce the text column of this TSV with the shipped model")
    parser.add_argument("--every", type=int, default=10, help=f"use one batch of {BATCH} rows in this many")
    options = parser.parse_args()
    if options.catalogue:
        measure_catalogue(options.catalogue, options.every)
        return
    with tempfile.TemporaryDirectory() as folder:
        path = options.model or Path(folder) / "model.npz"
        if not path.exists():
            train_letter_to_sound(path, [one for one in cmudict_examples() if tenth(one[0]) not in (HELD_OUT, TUNING)])
        model = Model.load(path)
    if options.sweep:
        sweep(model)
    else:
        right = references(HELD_OUT)
        print(f"{len(right):,} held-out words:", accuracy(model, right, Search()))


if __name__ == "__main__":
    main()
