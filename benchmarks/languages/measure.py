"""Measures the languages other than English: `python -m benchmarks.languages.measure [ROW...] [--language CODE]`."""

import argparse
import itertools
import random
import time
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

import yaml

from benchmarks.languages import texts
from benchmarks.languages.voices import said
from benchmarks.rivals.whisper import WhisperRival
from benchmarks.stored import load, update
from benchmarks.tables import rewrite, table
from phonodex import Entry, Grammar, Options, Result, SpellOptions
from phonodex.features.grammars.understanding import understand
from phonodex.features.spelling.listening import spell
from phonodex.index.store.catalogue import Catalogue
from phonodex.languages.characters import fold
from phonodex.languages.phonology import language_name, offered_codes
from phonodex.phonetic_pass.audio import Samples
from phonodex.phonetic_pass.models.whisper.family import WHISPER
from phonodex.search import main_path
from phonodex.search.clock import Clock
from phonodex.search.models import Models
from phonodex.training.corpus import sets
from phonodex.training.corpus.grammar_cases import means
from phonodex.training.corpus.homes import Command
from phonodex.training.languages import corpus

NAMES, COMMANDS, SPELT, TIMED = 25, 30, 10, 40  # clips of each language
MODELS = Models(Path(WHISPER.name))

Figures = dict[str, str]


def share(flags: Sequence[object]) -> str:
    return f"{100 * sum(map(bool, flags)) / len(flags):.1f} of {len(flags)}"


def recognized(catalogue: Catalogue, samples: Samples, **options: Any) -> Result:
    return main_path.recognize(MODELS, catalogue, samples, Options(**options), Clock())


def best_text(result: Result) -> str:
    return result.matches[0].text if result.matches else ""


def words(code: str, part: str) -> Figures:
    flags = defaultdict(list)
    for condition, clip, catalogue, right in corpus.trials(code, part):
        result = recognized(catalogue, clip.samples)
        is_taken = condition == "large" or result.status == "match"
        flags[condition].append(is_taken and (not right or best_text(result) in right))
    return {
        "top-1 among 100,000 words, %": share(flags["large"]),
        "among 1,000: listed, accepted and right, %": share(flags["listed"]),
        "unlisted words accepted, %": share(flags["unlisted"]),
        "sentences accepted, %": share(flags["sentences"]),
    }


def rival(code: str, part: str) -> Figures:
    """The three sides take turns, so that they meet the same machine."""
    whisper, large, english = WhisperRival(code, corpus.words(code)), corpus.large(code), sets.of_size(100_000)
    pairs = list(zip(sets.clips(f"{code}-words", part)[: TIMED + 1], sets.clips("words", part), strict=False))
    seconds, right = defaultdict[str, float](float), defaultdict(list)
    for number, (clip, in_english) in enumerate(pairs):
        sides: dict[str, Callable[[], str]] = {
            "ours": lambda clip=clip: best_text(recognized(large, clip.samples)),  # type: ignore[misc]
            "rival": lambda clip=clip: whisper.find(clip.samples),  # type: ignore[misc]
            "English": lambda clip=in_english: best_text(recognized(english, clip.samples)),  # type: ignore[misc]
        }
        for side, find in sides.items():
            start, text = time.process_time(), find()
            if number:  # the first loads the models
                seconds[side] += time.process_time() - start
                right[side].append(text in corpus.meant(clip))
            else:
                _ = MODELS.verifier, MODELS.in_language(code).verifier
    return {
        "the rival's top-1 on a sample, %": share(right["rival"]),
        "Phonodex's on that sample, %": share(right["ours"]),
        "CPU time of a clip, ms": f"{1000 * seconds['ours'] / TIMED:.0f}",
        "as a multiple of an English clip's": f"{seconds['ours'] / seconds['English']:.2f}",
        "times as fast as the rival": f"{seconds['rival'] / seconds['ours']:.1f}",
    }


def _directory(code: str) -> tuple[list[str], Catalogue]:
    every = list(map(" ".join, itertools.product(texts.FORENAMES[code].split(), texts.SURNAMES[code].split())))
    return every, corpus.catalogue(code, "directory", lambda: map(Entry, every))


def names(code: str, part: str) -> Figures:
    (every, directory), requests, flags = _directory(code), texts.REQUESTS[code], defaultdict(list)
    for number, name in enumerate(random.Random(part).sample(every, NAMES)):
        for kind, text in (("alone", name), ("inside", requests[number % len(requests)].format(name))):
            result = recognized(directory, said(text, code, number))
            flags[kind].append(best_text(result) == name)
            flags[f"{kind} accepted"].append(best_text(result) == name and result.status == "match")
    extra = [Entry(place) for place in texts.PLACES[code].split()]
    for number, place in enumerate(extra):
        result = recognized(corpus.large(code), said(place.text, code, number), extra=extra)
        flags["places"].append(best_text(result).lower() == place.text.lower())
    return {
        "synthetic name alone, among 720: top-1, %": share(flags["alone"]),
        "inside a sentence: top-1, %": share(flags["inside"]),
        "alone: accepted and right, %": share(flags["alone accepted"]),
        "inside a sentence: accepted and right, %": share(flags["inside accepted"]),
        "synthetic place among 100,000 words: top-1, %": share(flags["places"]),
    }


def spelt(code: str, part: str) -> Figures:
    surnames, flags = texts.SURNAMES[code].split(), []
    catalogue = corpus.catalogue(code, "surnames", lambda: map(Entry, surnames))
    for number, name in enumerate(random.Random(part).sample([one for one in surnames if one.isascii()], SPELT)):
        samples = said(", ".join(fold(name).upper()), code, number)
        result = spell(MODELS, catalogue, samples, None, Options(), SpellOptions(), Clock())
        flags.append(result.status == "match" and best_text(result) == name)
    return {"synthetic spelt surname, among 45: accepted and right, %": share(flags)}


def home_grammar(code: str) -> Grammar:
    folder = sets.SHARED / f"home-assistant-{code}"
    return Grammar.load(folder / "sentences" / code, folder / "rules" / code, folder / "lists", folder / "intents.yaml")


def home_commands(code: str, part: str) -> Iterator[Command]:
    """Every third file is for tuning. Each has a home of its own."""
    for number, path in enumerate(sorted((sets.SHARED / f"home-assistant-{code}" / "tests" / code).glob("*/*.yaml"))):
        if (number % 3 == 0) == (part == "tune"):
            given = yaml.safe_load(path.read_text("utf-8"))
            places = ((kind, one) for kind in ("area", "floor") for one in given.get(f"{kind}s", []))
            home = [Entry(one["name"], id=f"{kind}.{one['name']}", fields={"type": kind}) for kind, one in places]
            for one in given.get("entities", []):
                fields = {key: one[key] for key in ("domain", "area") if key in one}
                home.append(Entry(one["name"], id=f"{one['domain']}.{one['name']}", fields=fields))
            for test in given["tests"]:
                for text in test["sentences"]:
                    yield Command(text, path.parent.name, test.get("slots", {}), tuple(home))


def home(code: str, part: str) -> Figures:
    grammar, right, wrong = home_grammar(code), [], []
    empty = corpus.catalogue(code, "home", lambda: [Entry("Xanadu", fields={"type": "area"})])
    for number, command in enumerate(random.Random(0).sample(list(home_commands(code, part)), COMMANDS)):
        found = understand(
            MODELS, empty, said(command.text, code, number), grammar, Options(extra=command.home), Clock()
        )
        judge = means(command)
        right.append(found.status == "match" and judge and judge(found.intent, found.slots, found.text))
        wrong.append(found.status == "match" and not right[-1])
    return {"Home Assistant's tests, synthetic: understood, %": share(right), "misunderstood, %": share(wrong)}


ROWS = {one.__name__: one for one in (words, rival, names, spelt, home)}


def run(rows: Sequence[str] = (), codes: Sequence[str] = (), part: str = "test") -> None:
    for code, row in itertools.product(codes or offered_codes()[1:], rows or ROWS):
        print(code, figures := ROWS[row](code, part), flush=True)
        if part == "test":
            update("languages", code, figures, is_partial=True)
    if part == "test":
        stored = load("languages")
        titles = dict.fromkeys(title for figures in stored.values() for title in figures)
        lines = ([title, *(figures.get(title, "") for figures in stored.values())] for title in titles)
        rewrite("languages.md", {"figures": table(["", *map(language_name, stored)], lines)})


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rows", nargs="*", metavar="ROW", help=f"of: {', '.join(ROWS)}")
    parser.add_argument("--language", action="append", choices=offered_codes()[1:], default=[])
    parser.add_argument("--part", choices=("tune", "test"), default="test", help="only the test part is stored")
    given = parser.parse_args()
    if unknown := set(given.rows) - set(ROWS):
        parser.error(f"no row is called {min(unknown)}")
    run(given.rows, given.language, given.part)
