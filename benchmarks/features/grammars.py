"""Measures `understand` on the test parts, and rewrites its tables in docs/benchmarks.md. It needs flite."""

import json
import statistics
import time
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeVar

from benchmarks.stored import save
from benchmarks.tables import rewrite, table
from phonodex import Grammar, Options, Understanding
from phonodex.features.grammars.factored import by_phones, nearest_templates
from phonodex.features.grammars.frames import sentence_frames
from phonodex.features.grammars.grammar import automaton_of
from phonodex.features.grammars.meaning import slot_choices
from phonodex.features.grammars.sentences import Label
from phonodex.features.grammars.syntax.files import compile_files
from phonodex.features.grammars.understanding import interpret, prepared, understand
from phonodex.index.store.catalogue import Catalogue
from phonodex.lexicon.spoken.words import word_pronunciations
from phonodex.phonetic_pass.audio import RATE, Samples, prepare
from phonodex.phonetic_pass.scores import Heard
from phonodex.search import main_path
from phonodex.search.clock import Clock
from phonodex.training.corpus import sets
from phonodex.training.corpus.grammar_clips import (
    CALLS,
    COFFEE,
    NOISE_DB,
    address_catalogue,
    address_grammar,
    joined,
    made,
)
from phonodex.training.corpus.heard import MODELS, HeardClip, heard_clips

PART = "test"
TIMED_PAIRS = 30
ANY, FAST = Options(threshold=0), Options(fast=True, threshold=0)
DEFAULT = "full grammar, verifier and threshold (the default)"

Found = TypeVar("Found")
Slots = dict[str, str] | None  # None is a refusal


def timed(work: Callable[..., Found], *arguments: Any) -> tuple[Found, float]:
    start = time.process_time()
    return work(*arguments), 1000 * (time.process_time() - start)


def percent(flags: Sequence[object]) -> float:
    return round(100 * sum(map(bool, flags)) / len(flags), 1)


def answer(
    clip: HeardClip, grammar: Grammar, options: Options, *where: Catalogue, method: str = "full"
) -> Understanding:
    if clip.heard is None:
        return Understanding(status="no_input")
    return interpret(MODELS, next(iter(where), None), clip.heard, grammar, options, Clock(), method)


def _texts(found: Understanding) -> Slots:
    return {name: slot.text for name, slot in found.slots.items()} if found.status == "match" else None


def stages(heard: Heard, grammar: Grammar) -> Iterator[tuple[str, Slots, float]]:
    """Each row's answer and time. The paper's stages take the time of those before them too."""

    def slots(labels: Sequence[Label]) -> Slots:
        return {values[0].name: values[0].text for values in slot_choices(labels)}

    automaton, (words, covering), go_on = automaton_of(grammar), prepared(grammar, "factored", Clock()), Clock().go_on
    found, ms = timed(lambda: covering.decode(sentence_frames(heard.scores).emissions, 1))
    near, more = timed(nearest_templates, automaton, words, found[0], go_on) if found else ([], 0)
    nearest = slots(near[0].labels) if near else None
    yield "covering grammar (word pairs)", nearest if near and not near[0].edits else None, ms
    yield "+ nearest template", nearest, (ms := ms + more)
    sound = nearest if near and near[0].slots_hold else None
    yield "+ slot check", sound, ms
    if near and sound is None:
        mended, more = timed(by_phones, automaton, words, found[0], near[0].start, go_on)
        sound, ms = slots([one.label for one in mended[0].said]) if mended else None, ms + more
    yield "+ phonetic verification", sound, ms
    for name, options, method in (
        ("+ acoustic verification", FAST, "factored"),
        ("+ verifier and threshold (`--method factored`)", Options(), "factored"),
        ("full grammar", FAST, "full"),
        (DEFAULT, Options(), "full"),
    ):
        result, ms = timed(interpret, MODELS, None, heard, grammar, options, Clock(), method)
        yield name, _texts(result), ms


def measure_orders() -> dict[str, dict[str, float]]:
    grammar, rows = Grammar.load(COFFEE), defaultdict(dict)
    list(stages(heard_clips("orders", PART)[0].heard, grammar))  # loads the kernels
    MODELS.verifier  # noqa: B018
    for condition, clips in (("clean", heard_clips("orders", PART)), ("noisy", made("noisy-orders", PART))):
        outcomes = defaultdict(list)
        for clip in clips:
            for name, slots, ms in stages(clip.heard, grammar) if clip.heard else ():
                outcomes[name].append((slots == json.loads(clip.text), slots is not None, ms))
        for name, found in outcomes.items():
            rows[name][f"{condition}_right"] = round(100 * sum(right for right, _, _ in found) / len(clips), 1)
            rows[name][f"{condition}_wrong"] = round(100 * sum(b and not a for a, b, _ in found) / len(clips), 1)
            rows[name][f"{condition}_ms"] = round(statistics.mean(ms for _, _, ms in found), 1)
    return rows


def measure_refusals() -> list[list[object]]:
    coffee, million = Grammar.load(COFFEE), sets.of_size(1_000_000)
    sentences, phrases = heard_clips("sentences", PART), heard_clips("phrases", PART)
    drinks = ((clip, json.loads(clip.text)["coffeeDrink"]) for clip in heard_clips("orders", PART))
    lacking = [
        answer(clip, Grammar(COFFEE.read_text().replace(drink, "tea")), Options())
        for clip, drink in drinks
        if drink in ("americano", "cappuccino", "espresso", "latte")
    ]
    rows = {
        "`sentences`, as orders": [answer(clip, coffee, Options()) for clip in sentences],
        "`phrases`, as orders": [answer(clip, coffee, Options()) for clip in phrases],
        "`orders` for a drink that the grammar lacks": lacking,
        "`phrases`, under the million-entry grammar": [
            answer(clip, Grammar(CALLS), Options(), million) for clip in phrases[:60]
        ],
    }
    return [[name, len(found), percent([one.status == "match" for one in found])] for name, found in rows.items()]


def measure_names() -> list[list[object]]:
    grammar, million, rows = Grammar(CALLS), sets.of_size(1_000_000), []
    real = {clip[:2]: clip for kind in ("words", "phrases") for clip in heard_clips(kind, PART)}
    for kind, clips, alone in (
        ("joined", made("joined", PART), [real[clip[:2]] for clip in made("joined", PART)]),
        ("synthesised", made("synthetic", PART), made("synthetic-alone", PART)),
    ):
        slots = [answer(clip, grammar, ANY, million).slots.get("entry") for clip in clips]
        lone = [
            clip.heard and main_path.match(MODELS, million, clip.heard, 0, ANY, Clock()).matches[0] for clip in alone
        ]
        right = [
            percent([one and sets.same(one.text, clip.text) for one, clip in zip(found, clips, strict=True)])
            for found in (slots, lone)
        ]
        rows.append([kind, len(clips), *right])
    return rows


def measure_speed() -> dict[str, float]:
    """From samples to the answer. Each sentence is set beside the recorded phrase whose speech is nearest in length."""

    def seconds(samples: Samples) -> float:
        return len(speech.samples) / RATE if (speech := prepare(samples)) else 0

    def load() -> Grammar:
        prepared(grammar := Grammar(CALLS), "full", Clock())
        with Catalogue(sets.WORK / "1000000").snapshot():
            return grammar

    million = sets.of_size(1_000_000)
    compile_files.cache_clear()
    word_pronunciations.cache_clear()
    grammar, load_ms = timed(load)
    phrases = [(seconds(clip.samples), clip.samples) for clip in sets.clips("phrases", PART)]
    rows = []
    for clip, _ in zip(joined(PART), range(TIMED_PAIRS), strict=False):
        length = seconds(clip.samples)
        lone_length, lone = phrases.pop(min(range(len(phrases)), key=lambda n: abs(phrases[n][0] - length)))
        sentence_ms = timed(understand, MODELS, million, clip.samples, grammar, Options(), Clock())[1]
        rows.append(
            (length, sentence_ms, lone_length, timed(main_path.recognize, MODELS, million, lone, Options(), Clock())[1])
        )
    means = (round(statistics.mean(column), 2) for column in zip(*rows, strict=True))
    return {
        "load_ms": round(load_ms),
        **dict(zip(("sentence_s", "sentence_ms", "lone_s", "lone_ms"), means, strict=True)),
    }


def measure_addresses() -> list[list[object]]:
    catalogue, clips, rows = address_catalogue(), made("noisy-addresses", PART), []
    for name, constrained in (("no constraint", False), ("the street is in the city", True)):
        grammar, start = address_grammar(constrained=constrained), time.process_time()
        found = [_texts(answer(clip, grammar, ANY, catalogue)) or {} for clip in clips]
        ms = round(1000 * (time.process_time() - start) / len(clips))
        right = [f"{one.get('street')}, {one.get('city')}" == clip.text for one, clip in zip(found, clips, strict=True)]
        rows.append([name, percent(right[1::2]), percent(right[::2]), ms])
    return rows


def write(result: dict[str, Any]) -> None:
    columns = ("clean_right", "clean_wrong", "noisy_right", "noisy_wrong", "clean_ms")
    shown = ("covering grammar (word pairs)", "+ verifier and threshold (`--method factored`)", DEFAULT)
    speed = "A sentence takes {sentence_ms:.0f} ms, and a lone entry as long {lone_ms:.0f} ms.\n".format_map(
        result["speed"]
    )
    names = table(("clips", "count", "right in the slot, %", "right alone, %"), result["names"])
    tables = {
        "grammar-orders": table(
            ("search", "right, %", "wrong, %", f"right at {NOISE_DB} dB", f"wrong at {NOISE_DB} dB", "ms"),
            ([name, *(result["orders"][name][column] for column in columns)] for name in shown),
        ),
        "grammar-refusals": table(("speech outside the grammar", "clips", "accepted, %"), result["refusals"]),
        "grammar-names": f"{names}\n{speed}",
        "grammar-addresses": table(
            ("grammar", 'both right with "in", %', "side by side, %", "ms"), result["addresses"]
        ),
    }
    rewrite("benchmarks.md", tables)


def run() -> None:
    result = {
        "orders": measure_orders(),
        "refusals": measure_refusals(),
        "names": measure_names(),
        "speed": measure_speed(),
        "addresses": measure_addresses(),
    }
    save("templates", result)
    write(result)


if __name__ == "__main__":
    run()
