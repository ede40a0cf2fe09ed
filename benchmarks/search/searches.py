"""The search alone, on stored first passes: against the exhaustive search and the tree, and the paper's tables."""

import pickle
import time
from collections import defaultdict
from dataclasses import asdict
from typing import Any, NamedTuple

import numpy as np
from rapidfuzz.distance import Levenshtein

from benchmarks.search.three_in_a_row import chance_of_run
from phonodex import Entry, Options
from phonodex.features.evaluation.trials import share
from phonodex.index.store.catalogue import Catalogue
from phonodex.lexicon.pronounce import pronounce
from phonodex.phonetic_pass.scores import phone_string
from phonodex.search import propose
from phonodex.search.clock import Clock
from phonodex.search.vocabulary import Vocabulary
from phonodex.second_pass.emissions import emissions
from phonodex.second_pass.factors import BY_PHONES
from phonodex.training.corpus import sets
from phonodex.training.corpus.heard import HeardClip, heard_clips, stored_as

SIZES = (15_000, 95_000, 1_000_000)
SHORTLISTS = (200, 5000)
BEAMS = range(10, 33, 2)  # the tree gets the first that loses no answer
TABLE_CLIPS = 400  # of `words`, for the paper's tables
SEARCH_CLIPS = {"words": TABLE_CLIPS, "telephone": 100, "phrases": 50, "commands": 100}  # the exhaustive search is slow


class Outcome(NamedTuple):
    text: str
    score: float
    ms: float


def searched(catalogue: Catalogue, clips: list[HeardClip], options: Options) -> list[Outcome]:
    """The best entry by phones and weight, without the verifier."""
    outcomes = []
    for clip in [clips[0], *clips]:  # the first run loads the kernels
        started, found = time.process_time(), []
        if clip.heard:
            with catalogue.snapshot() as snapshot:
                vocabulary = Vocabulary(snapshot, options)
                found = propose.search(clip.heard.scores, vocabulary, BY_PHONES, options, Clock()).candidates
        text, score = (found[0].entry.text, found[0].score) if found else ("", 0.0)
        outcomes.append(Outcome(text, score, 1000 * (time.process_time() - started)))
    return outcomes[1:]


def _exhaustive(size: int, kind: str, count: int) -> list[Outcome]:
    stored = stored_as(f"exhaustive-{size}-{kind}-{hash(BY_PHONES)}")
    if not stored.exists():
        clips = heard_clips(kind, "test")[:count]
        stored.write_bytes(
            pickle.dumps([tuple(one) for one in searched(sets.of_size(size), clips, Options(exhaustive=True))])
        )
    return [Outcome(*one) for one in pickle.loads(stored.read_bytes())[:count]]


def _summary(clips: list[HeardClip], outcomes: list[Outcome], winners: list[Outcome] | None = None) -> dict[str, Any]:
    right = [sets.same(one.text, clip.text) for one, clip in zip(outcomes, clips, strict=False)]
    summary = {"top1": asdict(share(right)), "ms": round(float(np.mean([one.ms for one in outcomes])), 2)}
    if winners:
        summary["same_winner"] = share([a.text == b.text for a, b in zip(outcomes, winners, strict=True)]).percent
    return summary


def measure_searches() -> dict[str, Any]:
    from benchmarks.rivals.tree import Tree

    catalogue = sets.of_size(1_000_000)
    tree = Tree(catalogue)
    results: dict[str, Any] = defaultdict(dict)
    for kind, count in SEARCH_CLIPS.items():
        clips, winners = heard_clips(kind, "test")[:count], _exhaustive(1_000_000, kind, count)
        results["exhaustive"][kind] = _summary(clips, winners, winners)
        for retrieval in ("weighted", "plain"):
            results[retrieval][kind] = _summary(
                clips, searched(catalogue, clips, Options(retrieval=retrieval)), winners
            )
        with catalogue.snapshot() as snapshot:
            for beam in BEAMS:
                outcomes = []
                for clip in [clips[0], *clips]:
                    started = time.process_time()
                    number = tree.best(emissions(clip.heard.scores), float(beam)) if clip.heard else -1
                    text = snapshot.record(number).entry.text if number >= 0 else ""
                    outcomes.append(Outcome(text, 0, 1000 * (time.process_time() - started)))
                results["tree"][kind] = _summary(clips, outcomes[1:], winners) | {"beam": beam}
                if results["tree"][kind]["same_winner"] == 100:
                    break
    return results


def measure_paper() -> dict[str, Any]:
    clips = heard_clips("words", "test")[:TABLE_CLIPS]
    tables: dict[str, Any] = defaultdict(dict)
    for size in SIZES:
        catalogue = sets.of_size(size)
        for retrieval in ("plain", "weighted"):
            for shortlist in SHORTLISTS:
                outcomes = searched(catalogue, clips, Options(retrieval=retrieval, shortlist=shortlist))
                tables[f"{retrieval}, {shortlist}"][size] = _summary(clips, outcomes)
    return {"tables": tables, "recall": _recall_by_length()}


def _recall_by_length() -> dict[str, Any]:
    """How often plain triples find the right entry of `words`, beside the paper's formula for it."""
    by_length, errors, total = defaultdict(list), 0, 0
    options = Options(retrieval="plain", shortlist=SHORTLISTS[-1])
    with sets.of_size(1_000_000).snapshot() as snapshot:
        vocabulary = Vocabulary(snapshot, options)
        for clip in (clip for clip in heard_clips("words", "test") if clip.heard):
            heard = phone_string(clip.heard.scores)
            said = min(
                (way.phones for way in pronounce([Entry(clip.text)])[0]), key=lambda x: Levenshtein.distance(x, heard)
            )
            errors, total = errors + Levenshtein.distance(said, heard), total + len(said)
            owners = propose.search(clip.heard.scores, vocabulary, BY_PHONES, options, Clock()).shortlist.owners
            shared = any(said[n : n + 3] in heard for n in range(len(said) - 2))
            number = snapshot.number_of(clip.text)
            by_length[len(said)].append((shared, number in owners[:200], number in owners))
    accuracy = 1 - errors / total
    rows = {
        length: [len(found), *np.mean(found, axis=0).round(3).tolist(), round(chance_of_run(length, accuracy), 3)]
        for length, found in sorted(by_length.items())
        if length >= 3 and len(found) >= 20
    }
    return {
        "phone_accuracy": round(accuracy, 3),
        "columns": "clips, a triple right, in 200, in 5000, formula",
        "rows": rows,
    }
