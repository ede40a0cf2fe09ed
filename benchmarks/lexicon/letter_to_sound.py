"""Measure letter to sound on held-out words and names, or the speed and size of a catalogue's pronunciations."""

import argparse
import csv
import gzip
import math
import tempfile
import time
import zlib
from collections import defaultdict
from collections.abc import Callable
from functools import partial
from itertools import islice
from pathlib import Path

from phonodex.errors import EntryError
from phonodex.lexicon.entry import Entry
from phonodex.lexicon.letter_to_sound.guessing import SEARCH, Model, guess
from phonodex.lexicon.letter_to_sound.kernels import Search
from phonodex.lexicon.phones import in_substance, parse_phones
from phonodex.lexicon.pronounce import pronounce
from phonodex.lexicon.spoken.dictionary import in_dictionary
from phonodex.training.corpus.sets import SHARED
from phonodex.training.letter_to_sound.ear import numbers
from phonodex.training.letter_to_sound.examples import Example, all_examples, cmudict_examples
from phonodex.training.letter_to_sound.lexicons import ENGLISH, WIKTIONARY, Row, read_lexicons
from phonodex.training.letter_to_sound.recipe import Recipe, train_letter_to_sound

HELD_OUT, TUNING = 0, 1  # tenths of the words; the model learns from neither
BATCH = 2000
LANGUAGES = {"Irish, Gaelic and Welsh names": ("gle", "gla", "cym"), "Spanish names": ("spa",)}

Right = dict[str, set[bytes]]


def tenth(word: str) -> int:
    return zlib.crc32(word.encode()) % 10


def references(rows: list[Row], part: int) -> dict[str, Right]:
    """Names are those that CMUdict lacks, and their readings are as `ear.py` maps them."""
    sets: dict[str, Right] = defaultdict(lambda: defaultdict(set))
    words = {row.word for row in rows if row.source in WIKTIONARY and not row.name}
    for word, names in cmudict_examples():
        if tenth(word) == part:
            sets["CMUdict's words and names"][word].add(parse_phones(" ".join(names)))
    for row in rows:
        if tenth(row.word) != part or in_dictionary(row.word):
            continue
        if row.source in WIKTIONARY and not row.name:
            sets["rare words"][row.word].add(numbers(row.said))
        elif row.source == "wikipron-uk":
            sets["names in British English"][row.word].add(numbers(row.said))
        elif row.source not in ENGLISH and row.plain and row.word not in words:
            kind = next((kind for kind, codes in LANGUAGES.items() if row.source in codes), "other foreign names")
            sets[kind][row.word].add(numbers(row.said))
    return dict(sorted(sets.items()))


def accuracy(guesser: Callable[[str], list[tuple[bytes, float]]], right: Right) -> str:
    """Percent right, stress aside: the first guess, any, and any but for accent. Then the guesses for each word."""
    guesses = {word: [phones for phones, _ in guesser(word)] for word in right}
    first = sum(guesses[word][0] in right[word] for word in right)
    among = sum(not right[word].isdisjoint(guesses[word]) for word in right)
    near = sum(not set(map(in_substance, right[word])).isdisjoint(map(in_substance, guesses[word])) for word in right)
    each = sum(map(len, guesses.values())) / len(right)
    return " | ".join([*(f"{100 * count / len(right):.1f}" for count in (first, among, near)), f"{each:.2f}"])


def american_guesses(model: Model, word: str) -> list[tuple[bytes, float]]:
    """As guesses were chosen before they had origins: the best four within 1.2 nats."""
    return [way for way in model.guess(word, Search(), most=4, beam=math.inf) if way[1] <= 1.2]


def held_out_model(path: Path, examples: Callable[[], list[Example]], recipe: Recipe) -> Model:
    if not path.exists():
        train_letter_to_sound(path, [one for one in examples() if tenth(one[0]) not in (HELD_OUT, TUNING)], recipe)
    return Model.load(path)


def sweep(model: Model, right: Right) -> None:
    usual = SEARCH
    print("usual:", accuracy(model.guess, right))
    for name, value in usual._asdict().items():
        for factor in (0, 0.6, 1.5) if name.endswith(("weight", "cost")) else (0.6, 1.5):
            changed = type(value)(value * factor)
            search = usual._replace(**{name: changed})
            print(f"{name} {changed:.3g}:", accuracy(partial(model.guess, search=search), right))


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
    parser.add_argument("--lexicons", type=Path, default=SHARED / "lexicons", help="as the recipe takes them")
    parser.add_argument("--models", type=Path, help="keep the benchmark's own models in this folder, and reuse them")
    parser.add_argument("--sweep", action="store_true", help="vary the search's settings, on the tuning tenth")
    parser.add_argument("--catalogue", type=Path, help="pronounce the text column of this TSV with the shipped model")
    parser.add_argument("--every", type=int, default=10, help=f"use one batch of {BATCH} rows in this many")
    options = parser.parse_args()
    if options.catalogue:
        measure_catalogue(options.catalogue, options.every)
        return
    rows = read_lexicons(options.lexicons)
    with tempfile.TemporaryDirectory() as temporary:
        folder = options.models or Path(temporary)
        folder.mkdir(parents=True, exist_ok=True)
        model = held_out_model(folder / "all.npz", partial(all_examples, rows), Recipe())
        if options.sweep:
            sets = references(rows, TUNING).values()
            sweep(model, {word: ways for right in sets for word, ways in right.items()})
            return
        american = held_out_model(folder / "cmudict.npz", cmudict_examples, Recipe(epochs=10))
    print("| held out | words | learnt from | first | any | any, but for accent | guesses |\n" + "|---" * 7 + "|")
    for kind, right in references(rows, HELD_OUT).items():
        print(f"| {kind} | {len(right):,} | CMUdict | {accuracy(partial(american_guesses, american), right)} |")
        print(f"| | | all lexicons | {accuracy(partial(guess, model=model), right)} |")


if __name__ == "__main__":
    main()
