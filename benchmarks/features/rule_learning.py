"""Phonological rules: learnt on the telephone set, and the shipped ones. `tune` compares the learner's settings."""

import statistics
import sys
import time
from collections.abc import Sequence
from typing import Any

from benchmarks.features.english_voices import english_clips
from benchmarks.stored import save
from benchmarks.tables import table
from phonodex import Entry, Options, Rules
from phonodex.features.rule_learning.induction import CAUTION, Caution, Example, induce
from phonodex.index.store.catalogue import Catalogue, pronounced
from phonodex.phonetic_pass.scores import phone_string
from phonodex.search import main_path, propose
from phonodex.search.clock import Clock
from phonodex.search.propose import MOST_CANDIDATES
from phonodex.search.vocabulary import Vocabulary
from phonodex.search.widening import solutions
from phonodex.second_pass.factors import BY_PHONES
from phonodex.training.corpus import sets
from phonodex.training.corpus.heard import MODELS, HeardClip, heard_clips

TOPS = (1, 3, 10)
PAPER = (69.5, 84.9)  # its Table 1 at N = 1, without and with rules
SAMPLE = 150  # clips of each other American set
FOLDS = 5


def learnt(clips: Sequence[HeardClip], caution: Caution = CAUTION) -> Rules:
    """What `phonodex rules learn` prints for these clips, from their stored first pass."""
    clips = [clip for clip in clips if clip.heard]
    records = pronounced([Entry(clip.text) for clip in clips])
    examples = [
        Example([way.phones for way in record.spoken], phone_string(clip.heard.scores))
        for clip, record in zip(clips, records, strict=True)
    ]
    return induce(examples, caution)


def ranks(catalogue: Catalogue, clips: Sequence[HeardClip], rules: Rules | None, *, fast: bool = False) -> list[int]:
    """For each clip, how many matches come before the right one."""
    options, found = Options(top=max(TOPS), rules=rules, fast=fast), []
    for clip in clips:
        matches = main_path.match(MODELS, catalogue, clip.heard, 0, options, Clock()).matches if clip.heard else ()
        found.append(next((n for n, match in enumerate(matches) if sets.same(match.text, clip.text)), max(TOPS)))
    return found


def within(found: Sequence[int]) -> dict[str, float]:
    return {str(top): round(100 * statistics.mean(rank < top for rank in found), 1) for top in TOPS}


def compared(without: Sequence[int], with_rules: Sequence[int]) -> dict[str, Any]:
    pairs = list(zip(without, with_rules, strict=True))
    won, lost = sum(new == 0 < old for old, new in pairs), sum(old == 0 < new for old, new in pairs)
    return {"clips": len(pairs), "without": within(without), "with": within(with_rules), "won": won, "lost": lost}


def widened(catalogue: Catalogue, clips: Sequence[HeardClip], rules: Rules) -> dict[str, dict[str, float]]:
    """The paper's measure: the right entry is anywhere among the solutions of the N best, with no rescoring."""
    right, sizes, options = dict.fromkeys(TOPS, 0), dict.fromkeys(TOPS, 0), Options(top=max(TOPS))
    with catalogue.snapshot() as snapshot:
        vocabulary = Vocabulary(snapshot, options)
        for clip in filter(lambda clip: clip.heard, clips):
            best = propose.search(clip.heard.scores, vocabulary, BY_PHONES, options, Clock()).candidates
            for top in TOPS:
                numbers = solutions(rules, [one.phones for one in best[:top]], vocabulary, MOST_CANDIDATES)
                right[top] += any(sets.same(vocabulary.record(number).entry.text, clip.text) for number in numbers)
                sizes[top] += len(numbers)
    count = len(clips)
    return {str(n): {"right": round(100 * right[n] / count, 1), "entries": round(sizes[n] / count)} for n in TOPS}


def median_ms(catalogue: Catalogue, clips: Sequence[HeardClip], rules: Rules | None) -> float:
    times = []
    for clip in filter(lambda clip: clip.heard, clips[:40]):
        start = time.process_time()
        main_path.match(MODELS, catalogue, clip.heard, 0, Options(rules=rules, fast=True), Clock())
        times.append(1000 * (time.process_time() - start))
    return round(statistics.median(times), 1)


def measure() -> dict[str, Any]:
    million = sets.of_size(1_000_000)
    calls, english = heard_clips("telephone", "test"), english_clips("test")
    by_line, shipped = learnt(heard_clips("telephone", "tune")), Rules.load("non-rhotic")
    plain_calls, plain_english = ranks(million, calls, None), ranks(million, english, None)
    accent = {
        "English voices": compared(plain_english, ranks(million, english, shipped)),
        "English voices, `--fast`": compared(*(ranks(million, english, one, fast=True) for one in (None, shipped))),
        "English voices, with rules learnt on other words instead": compared(
            plain_english, ranks(million, english, learnt(english_clips("tune")))
        ),
        "`telephone`": compared(plain_calls, ranks(million, calls, shipped)),
    }
    for kind in ("words", "phrases", "commands"):
        clips = heard_clips(kind, "test")[:SAMPLE]
        accent[f"`{kind}`"] = compared(ranks(million, clips, None), ranks(million, clips, shipped))
    return {
        "rules": by_line.text.count(">"),
        "verified": compared(plain_calls, ranks(million, calls, by_line)),
        "fast": compared(*(ranks(million, calls, one, fast=True) for one in (None, by_line))),
        "widened": widened(million, calls, by_line),
        "accent": accent,
        "ms": {
            f"{size:,}": [median_ms(sets.of_size(size), calls, one) for one in (None, shipped, by_line)]
            for size in (15_000, 1_000_000)
        },
    }


def summary(found: dict[str, Any]) -> str:
    rows = {
        "`telephone`, learnt rules": found["verified"],
        "the same, `--fast`": found["fast"],
        "English voices, `non-rhotic`": found["accent"]["English voices"],
        "`words`, `non-rhotic`": found["accent"]["`words`"],
    }
    cells = ([name, one["clips"], one["without"]["1"], one["with"]["1"]] for name, one in rows.items())
    widened, (plain, shipped, by_line) = found["widened"]["1"], found["ms"]["1,000,000"]
    return (
        f"{table(['speech', 'clips', 'top-1, %', 'with rules'], cells)}\n"
        f"By the paper's measure, the best answer widened to {widened['entries']} entries holds the right one in "
        f"{widened['right']}%; the paper goes from {PAPER[0]}% to {PAPER[1]}% on 88,000 Greek surnames. "
        f"A search takes {plain} ms, {shipped} with `non-rhotic` and {by_line} with learnt rules.\n"
    )


def run() -> None:
    found = measure()
    save("rules", found)
    print(summary(found))


def tune() -> None:
    """Cross-validated on the tune part, without the verifier."""
    million, clips = sets.of_size(1_000_000), heard_clips("telephone", "tune")
    print("no rules", within(ranks(million, clips, None, fast=True)))
    changes = {"least_times": (1, 3), "rule_nats": (1, 5), "context_nats": (1.5, 5), "scale": (0.3, 3)}
    for change in [{}, *({name: value} for name, values in changes.items() for value in values)]:
        found = []
        for fold in range(FOLDS):
            others = [clip for number, clip in enumerate(clips) if number % FOLDS != fold]
            found += ranks(million, clips[fold::FOLDS], learnt(others, CAUTION._replace(**change)), fast=True)
        print(change or CAUTION, within(found), flush=True)


if __name__ == "__main__":
    tune() if sys.argv[1:] == ["tune"] else run()
