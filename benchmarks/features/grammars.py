"""Measures `understand` on the test parts, and rewrites its tables in the docs. It needs flite and espeak-ng."""

import json
import statistics
import time
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, TypeVar

from benchmarks.stored import save
from benchmarks.tables import rewrite, table
from phonodex import Grammar, Options, Understanding
from phonodex.features.grammars.chart import Chart
from phonodex.features.grammars.factored import nearest_templates, typed_chart
from phonodex.features.grammars.frames import sentence_frames
from phonodex.features.grammars.grammar import automaton_of
from phonodex.features.grammars.meaning import slot_choices
from phonodex.features.grammars.sentences import Label
from phonodex.features.grammars.syntax.files import compile_files
from phonodex.features.grammars.understanding import interpret, prepared, understand
from phonodex.index.store.catalogue import Catalogue
from phonodex.lexicon.spoken.words import word_pronunciations
from phonodex.phonetic_pass.audio import RATE, Samples, prepare
from phonodex.phonetic_pass.models.moonshine.phone_model import PhoneModel
from phonodex.phonetic_pass.scores import Heard
from phonodex.search import main_path
from phonodex.search.clock import Clock
from phonodex.training.corpus import grammar_cases, homes, sets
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
from phonodex.training.corpus.heard import MODEL, MODELS, HeardClip

PART = "test"
TIMED_PAIRS, TIMED_COMMANDS = 20, 50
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
    found, ms = timed(lambda: Chart(covering, sentence_frames(heard.scores)).sentences(1))
    near, more = timed(nearest_templates, automaton, words, found[0], go_on) if found else ([], 0)
    nearest = slots(near[0].labels) if near else None
    yield "covering grammar (word pairs)", nearest if near and not near[0].edits else None, ms
    yield "+ nearest template", nearest, (ms := ms + more)
    sound = nearest if near and near[0].slots_hold else None
    yield "+ slot check", sound, ms
    if near and sound is None:
        graph = prepared(grammar, "full", Clock())[1]
        mended, more = timed(lambda: typed_chart(graph, found[0], go_on).sentences(1, starts=[near[0].start]))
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


def understood(case: Case) -> Understanding:
    return answer(case.clip, case.grammar, Options(), *filter(None, [case.catalogue]))


def judged(name: str, cases: Iterable[Case]) -> list[object]:
    """Clips in the grammar, and the shares accepted right and wrong; clips outside it, and the share accepted."""
    right, wrong, accepted = [], [], []
    for case in cases:
        found = understood(case)
        if case.judge is None:
            accepted.append(found.status == "match")
        else:
            right.append(found.status == "match" and case.judge(found.intent, found.slots, found.text))
            wrong.append(found.status == "match" and not right[-1])
    inside = [len(right), percent(right), percent(wrong)] if right else [""] * 3
    return [name, *inside, *([len(accepted), percent(accepted)] if accepted else [""] * 2)]


def measure_answers() -> list[list[object]]:
    coffee, home = Grammar.load(COFFEE), next(grammar_cases.recordings()).catalogue
    others = made("some-sentences", PART) + made("phrases", PART, 60)
    rows = {
        "Home Assistant's recordings": grammar_cases.recordings(),
        "its tests, in six synthetic voices": grammar_cases.home_tests(PART),
        "the same, with a name that the home lacks": grammar_cases.unlisted_names(PART),
        "2,000 devices": grammar_cases.large_home(PART, "name"),
        "100,000 artists and tracks": grammar_cases.large_home(PART, "search_query"),
        "numbers in a range": grammar_cases.large_home(PART, "minutes"),
        "numbers out of it": grammar_cases.large_home(PART, "number"),
        "`orders` for a drink that the grammar lacks": grammar_cases.unlisted_drinks(made("orders", PART)),
        "`sentences` and `phrases`, as orders": (Case(clip, coffee, None, None) for clip in others),
        "the same, to Home Assistant": (Case(clip, homes.grammar(), home, None) for clip in others),
    }
    return [judged(name, cases) for name, cases in rows.items()]


def _edits(said: Sequence[str], heard: Sequence[str]) -> int:
    row = list(range(len(heard) + 1))
    for word in said:
        before, row = row, [row[0] + 1]
        for at, other in enumerate(heard):
            row.append(min(before[at] + (word != other), before[at + 1] + 1, row[-1] + 1))
    return row[-1]


def measure_digits() -> dict[str, float]:
    """A refused string counts by its nearest sentence."""
    found = [(case.clip.text.split(), understood(case)) for case in grammar_cases.digit_strings(PART)]
    errors, digits = sum(_edits(said, one.text.split()) for said, one in found), sum(len(said) for said, _ in found)
    accepted = percent([one.status == "match" for _, one in found])
    return {"strings": len(found), "errors": round(100 * errors / digits, 1), "accepted": accepted}


def measure_commands() -> list[list[object]]:
    """A command's time from samples to the answer, as a multiple of its first pass."""

    def first_pass(samples: Samples) -> Heard | None:
        return (speech := prepare(samples)) and MODELS.phones.hear(speech.samples)

    rows = []
    for name, kind, cases in (
        ("the recordings", "recordings", grammar_cases.recordings()),
        ("the tests", "home-tests", grammar_cases.home_tests(PART)),
        ("2,000 devices and 100,000 tracks", "large-home", grammar_cases.large_home(PART)),
    ):
        samples = {clip[:2]: clip.samples for clip in samples_made(kind, PART)}
        every, times = list(cases), []
        for case in every[:: 1 + len(every) // TIMED_COMMANDS]:
            first_ms = timed(first_pass, samples[case.clip[:2]])[1]
            times.append((total_ms := first_ms + timed(understood, case)[1], total_ms / first_ms))
        totals, ratios = zip(*times, strict=True)
        figures = round(statistics.median(totals)), round(statistics.median(ratios), 1), round(max(ratios), 1)
        rows.append([name, len(times), *figures])
    return rows


def measure_loading() -> dict[str, float]:
    """From the files until the grammar can be searched. Medians of five."""

    def load() -> int:
        compile_files.cache_clear()
        word_pronunciations.cache_clear()
        return id(prepared(Grammar.load(*homes.PARTS), "full", Clock())[0].spotter)

    grammar, model = zip(*((timed(load)[1], timed(PhoneModel, MODEL)[1]) for _ in range(5)), strict=True)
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
        + digits.format_map(result["digits"]),
        "grammar-speed": table(("commands", "timed", "median ms", "× first pass, median", "worst"), result["commands"])
        + "\nThe grammar loads in {grammar_ms} ms, and the model in {model_ms} ms.\n".format_map(result["loading"]),
        "grammar-names": f"{names}\n{speed}",
        "grammar-addresses": table(
            ("grammar", 'both right with "in", %', "side by side, %", "ms"), result["addresses"]
        ),
    }
    rewrite("benchmarks.md", tables)


def run() -> None:
    result = {
        "orders": measure_orders(),
        "answers": measure_answers(),
        "digits": measure_digits(),
        "commands": measure_commands(),
        "loading": measure_loading(),
        "names": measure_names(),
        "speed": measure_speed(),
        "addresses": measure_addresses(),
    }
    save("templates", result)
    write(result)


if __name__ == "__main__":
    run()
