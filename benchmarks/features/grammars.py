"""Measures `understand` on the test parts, and rewrites its tables in the docs. It needs flite and espeak-ng."""

import json
import statistics
import sys
import time
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from math import prod
from typing import Any, NamedTuple, TypeVar

from benchmarks.stored import load, save
from benchmarks.tables import rewrite, table
from phonodex import Grammar, Options, Understanding
from phonodex.features.grammars import factors
from phonodex.features.grammars.chart import Chart
from phonodex.features.grammars.confidence import chance, segments
from phonodex.features.grammars.factored import nearest_templates, typed_chart
from phonodex.features.grammars.frames import sentence_frames
from phonodex.features.grammars.grammar import automaton_of
from phonodex.features.grammars.meaning import slot_choices
from phonodex.features.grammars.ranking import best_of, best_share
from phonodex.features.grammars.sentences import Label
from phonodex.features.grammars.syntax.files import compile_files
from phonodex.features.grammars.understanding import hypotheses, interpret, prepared, understand
from phonodex.index.store.catalogue import Catalogue
from phonodex.lexicon.spoken.words import word_pronunciations
from phonodex.phonetic_pass.audio import RATE, Samples, prepare
from phonodex.phonetic_pass.scores import Heard
from phonodex.search import main_path
from phonodex.search.clock import Clock
from phonodex.search.models import Models
from phonodex.training.corpus import grammar_cases, grammar_samples, homes, sets
from phonodex.training.corpus.grammar_cases import Case
from phonodex.training.corpus.grammar_clips import (
    CALLS,
    COFFEE,
    NOISE_DB,
    address_catalogue,
    address_grammar,
    made,
    samples_made,
)
from phonodex.training.corpus.heard import MODELS, HeardClip

PART = "test"
TIMED_PAIRS, TIMED_COMMANDS, SLOWEST = 20, 40, 6
COMMANDS: dict[str, Callable[[str], Iterable[Case]]] = {
    "recordings": lambda _: grammar_cases.recordings(),
    "home-tests": grammar_cases.home_tests,
    "home-samples": grammar_cases.home_samples,
    "large-home": grammar_cases.large_home,
}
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

    automaton, (words, covering), check_cancelled = (
        automaton_of(grammar),
        prepared(grammar, "factored", Clock()),
        Clock().check_cancelled,
    )
    found, ms = timed(lambda: Chart(covering, sentence_frames(heard.scores)).sentences(1))
    near, more = timed(nearest_templates, automaton, words, found[0], check_cancelled) if found else ([], 0)
    nearest = slots(near[0].labels) if near else None
    yield "covering grammar (word pairs)", nearest if near and not near[0].edits else None, ms
    yield "+ nearest template", nearest, (ms := ms + more)
    sound = nearest if near and near[0].slots_hold else None
    yield "+ slot check", sound, ms
    if near and sound is None:
        graph = prepared(grammar, "full", Clock())[1]
        mended, more = timed(lambda: typed_chart(graph, found[0], check_cancelled).sentences(1, starts=[near[0].start]))
        sound, ms = slots(mended[0].labels) if mended else None, ms + more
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
    list(stages(made("orders", PART)[0].heard, grammar))  # loads the kernels
    MODELS.verifier  # noqa: B018
    for condition, clips in (("clean", made("orders", PART)), ("noisy", made("noisy-orders", PART))):
        outcomes = defaultdict(list)
        for clip in clips:
            for name, slots, ms in stages(clip.heard, grammar) if clip.heard else ():
                outcomes[name].append((slots == json.loads(clip.text), slots is not None, ms))
        for name, found in outcomes.items():
            rows[name][f"{condition}_right"] = round(100 * sum(right for right, _, _ in found) / len(clips), 1)
            rows[name][f"{condition}_wrong"] = round(100 * sum(b and not a for a, b, _ in found) / len(clips), 1)
            rows[name][f"{condition}_ms"] = round(statistics.mean(ms for _, _, ms in found), 1)
    return rows


class Outcome(NamedTuple):
    case: Case
    found: Understanding
    ms: float  # after the first pass


def outcomes_of(cases: Iterable[Case]) -> list[Outcome]:
    def understood(case: Case) -> Understanding:
        return answer(case.clip, case.grammar, Options(), *filter(None, [case.catalogue]))

    every = list(cases)
    MODELS.verifier  # noqa: B018
    understood(every[0])  # prepares the grammar
    return [Outcome(case, *timed(understood, case)) for case in every]


@cache
def commands(kind: str) -> list[Outcome]:
    return outcomes_of(COMMANDS[kind](PART))


def judged(name: str, outcomes: Iterable[Outcome]) -> list[object]:
    """Clips in the grammar, and the shares accepted right and wrong; clips outside it, and the share accepted."""
    right, wrong, accepted = [], [], []
    for case, found, _ in outcomes:
        if case.judge is None:
            accepted.append(found.status == "match")
        else:
            right.append(found.status == "match" and case.judge(found.intent, found.slots, found.text))
            wrong.append(found.status == "match" and not right[-1])
    inside = [len(right), percent(right), percent(wrong)] if right else [""] * 3
    return [name, *inside, *([len(accepted), percent(accepted)] if accepted else [""] * 2)]


def measure_answers() -> list[list[object]]:
    def large_home(*slots: str) -> list[Outcome]:
        texts = {one.text for one in homes.in_large_home(PART) if one.slots.keys() & slots}
        return [one for one in commands("large-home") if one.case.clip.text in texts]

    coffee, others = Grammar.load(COFFEE), made("some-sentences", PART) + made("phrases", PART, 60)
    rows = {
        "Home Assistant's recordings": commands("recordings"),
        "its tests, in six synthetic voices": commands("home-tests"),
        "the same, with a name that the home lacks": outcomes_of(grammar_cases.unlisted_names(PART)),
        "sentences drawn from all its templates": commands("home-samples"),
        "2,000 devices, many a word apart": large_home("name"),
        "100,000 artists and tracks": large_home("search_query"),
        "numbers in and out of a range": large_home("minutes", "number"),
        "`orders` for a drink that the grammar lacks": outcomes_of(grammar_cases.unlisted_drinks(made("orders", PART))),
        "`sentences` and `phrases`, as orders": outcomes_of(Case(clip, coffee, None, None) for clip in others),
        "the same, to Home Assistant": outcomes_of(grammar_cases.no_commands(others)),
    }
    return [judged(name, outcomes) for name, outcomes in rows.items()]


def measure_hassil() -> dict[str, float]:
    """How often the phones of a text mean what hassil's matcher makes of the text, which may be nothing."""

    def agrees(case: Case) -> bool:
        assert case.clip.heard
        ranked = hypotheses(case.catalogue, case.clip.heard.scores, case.grammar, Options(), Clock())
        parts = segments(best_of(ranked).sentence) if ranked else []
        if not ranked or prod(chance(part, factors.HEARD) for part in parts) * best_share(ranked) < factors.THRESHOLD:
            return case.judge is None
        return grammar_cases.is_right(case, best_of(ranked))

    found = [agrees(case) for case in grammar_cases.typed(grammar_samples.sampled(PART))]
    return {"texts": len(found), "agreed": percent(found)}


def _edits(said: Sequence[str], heard: Sequence[str]) -> int:
    row = list(range(len(heard) + 1))
    for word in said:
        before, row = row, [row[0] + 1]
        for at, other in enumerate(heard):
            row.append(min(before[at] + (word != other), before[at + 1] + 1, row[-1] + 1))
    return row[-1]


def measure_digits() -> dict[str, Any]:
    """A refused string counts by its nearest sentence."""
    found, by_speaker = outcomes_of(grammar_cases.digit_strings(PART)), defaultdict(list)
    for case, one, _ in found:
        said = case.clip.text.split()
        by_speaker[case.clip.name].append((_edits(said, one.text.split()), len(said)))

    def rate(counts: Iterable[tuple[int, int]]) -> float:
        errors, digits = map(sum, zip(*counts, strict=True))
        return round(100 * errors / digits, 1)

    return {
        "strings": len(found),
        "errors": rate(one for own in by_speaker.values() for one in own),
        "accepted": percent([one.found.status == "match" for one in found]),
        "by_speaker": {speaker: rate(own) for speaker, own in sorted(by_speaker.items())},
    }


def measure_commands() -> list[list[object]]:
    """A command's time from samples to the answer, as a multiple of its first pass.

    The median is that of a sample. The worst is sought among all the commands, by their time for each frame.
    """

    def first_pass(samples: Samples) -> Heard | None:
        return (speech := prepare(samples)) and MODELS.phones.hear(speech.samples)

    rows = []
    for name, kind in (
        ("the recordings", "recordings"),
        ("the tests", "home-tests"),
        ("2,000 devices and 100,000 tracks", "large-home"),
    ):
        samples, every = {clip[:2]: clip.samples for clip in samples_made(kind, PART)}, commands(kind)
        first_pass(next(iter(samples.values())))
        sample = every[:: 1 + len(every) // TIMED_COMMANDS]
        slowest = sorted(every, key=lambda one: -one.ms / len(one.case.clip.heard.scores) if one.case.clip.heard else 0)
        times = [(timed(first_pass, samples[one.case.clip[:2]])[1], one.ms) for one in (*sample, *slowest[:SLOWEST])]
        ratios = [1 + ms / first_ms for first_ms, ms in times]
        median_ms, median = (statistics.median(one[: len(sample)]) for one in ([*map(sum, times)], ratios))
        rows.append([name, len(every), round(median_ms), round(median, 1), round(max(ratios), 1)])
    return rows


def measure_loading() -> dict[str, float]:
    """From the files until the grammar can be searched. Medians of five."""

    def load() -> int:
        compile_files.cache_clear()
        word_pronunciations.cache_clear()
        return id(prepared(Grammar.load(*homes.PARTS), "full", Clock())[0].spotter)

    def load_model() -> object:
        models = Models(None)
        return models.phones, models.verifier

    grammar, model = zip(*((timed(load)[1], timed(load_model)[1]) for _ in range(5)), strict=True)
    return {"grammar_ms": round(statistics.median(grammar)), "model_ms": round(statistics.median(model))}


def measure_names() -> list[list[object]]:
    grammar, million, rows = Grammar(CALLS), sets.of_size(1_000_000), []
    for kind, clips, alone in (
        ("joined", made("joined", PART), made("real-names", PART)),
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

    grammar, million = Grammar(CALLS), sets.of_size(1_000_000)
    phrases = [(seconds(clip.samples), clip.samples) for clip in sets.clips("phrases", PART)]
    rows = []
    for clip in samples_made("joined", PART)[:TIMED_PAIRS]:
        length = seconds(clip.samples)
        lone_length, lone = phrases.pop(min(range(len(phrases)), key=lambda n: abs(phrases[n][0] - length)))
        sentence_ms = timed(understand, MODELS, million, clip.samples, grammar, Options(), Clock())[1]
        rows.append(
            (length, sentence_ms, lone_length, timed(main_path.recognize, MODELS, million, lone, Options(), Clock())[1])
        )
    means = (round(statistics.mean(column), 2) for column in zip(*rows, strict=True))
    return dict(zip(("sentence_s", "sentence_ms", "lone_s", "lone_ms"), means, strict=True))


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
    digits = "\nOf {strings} strings of 4 to 10 `digits`, {accepted}% are accepted; {errors}% of digits are wrong.\n"
    names = table(("clips", "count", "right in the slot, %", "right alone, %"), result["names"])
    tables = {
        "grammar-orders": table(
            ("search", "right, %", "wrong, %", f"right at {NOISE_DB} dB", f"wrong at {NOISE_DB} dB", "ms"),
            ([name, *(result["orders"][name][column] for column in columns)] for name in shown),
        ),
        "grammar-answers": table(
            ("speech", "listed", "right, %", "wrong, %", "unlisted", "accepted, %"), result["answers"]
        )
        + digits.format_map(result["digits"])
        + "Of {texts} texts drawn from the templates, {agreed}% mean what they do to hassil.\n".format_map(
            result["hassil"]
        ),
        "grammar-speed": table(("commands", "count", "median ms", "× first pass, median", "worst"), result["commands"])
        + "\nThe grammar loads in {grammar_ms} ms, and the model in {model_ms} ms.\n".format_map(result["loading"]),
        "grammar-names": f"{names}\n{speed}",
        "grammar-addresses": table(
            ("grammar", 'both right with "in", %', "side by side, %", "ms"), result["addresses"]
        ),
    }
    rewrite("benchmarks.md", tables)


MEASURES: dict[str, Callable[[], Any]] = {
    "orders": measure_orders,
    "answers": measure_answers,
    "hassil": measure_hassil,
    "digits": measure_digits,
    "commands": measure_commands,
    "loading": measure_loading,
    "names": measure_names,
    "speed": measure_speed,
    "addresses": measure_addresses,
}


def run(*names: str) -> None:
    """Those that are not named keep their stored figures."""
    result = (load("templates") if names else {}) | {name: MEASURES[name]() for name in names or MEASURES}
    save("templates", result)
    write(result)


if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - MEASURES.keys():
        sys.exit(f"There is no measure {min(unknown)}. Name some of {', '.join(MEASURES)}, or none for all.")
    run(*sys.argv[1:])
