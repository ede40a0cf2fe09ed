"""The scorecard's rows on real speech: top-1, refusals and calibration."""

import statistics
from collections.abc import Sequence

import numpy as np

from benchmarks.releases import Answer
from benchmarks.search.run import Figures, Run, percent
from phonodex.features.evaluation.trials import calibration_error
from phonodex.index.store.catalogue import Catalogue
from phonodex.phonetic_pass.audio import RATE
from phonodex.training.corpus import caller_clips, sets
from phonodex.training.corpus.small_catalogues import small

DRESSED_ENTRIES = 10_000
CALIBRATION_CLIPS = 331  # of each set, which is all of every set but `words`
SENTENCES = 100
THRESHOLDS = np.linspace(0.02, 0.98, 25)

Judged = list[tuple[Answer, bool]]


def _calibration_error(judged: Judged) -> float:
    return round(calibration_error([(answer.confidence, is_right) for answer, is_right in judged]), 3)


def _ranked(run: Run, kind: str, catalogue: Catalogue, most: int | None = None, **options: object) -> Figures:
    """Return how often a set's texts come first in a catalogue that lists them all."""
    clips, judged = run.clips(kind)[:most], []
    for clip in clips:
        answer = run.release.answer(catalogue.folder, clip.samples, **options)
        # The id of a dressed entry is its bare text.
        is_right = sets.same(answer.text, clip.text) or sets.same(answer.id, clip.text)
        judged.append((answer, run.judged(is_right, clip.text, answer)))
    pairs = zip(judged, clips, strict=True)
    return {
        "top-1": percent(is_right for _, is_right in judged),
        "top-5": percent(right or any(sets.same(t, clip.text) for t in one.texts) for (one, right), clip in pairs),
        "calibration error": _calibration_error(judged),
        # The first clip also loads the models and the kernels.
        "ms": round(1000 * statistics.mean(answer.seconds for answer, _ in judged[1:])),
    }


def top1(run: Run) -> Figures:
    return {kind: _ranked(run, kind, sets.large(kind)) for kind in run.chosen(sets.REPORTED)}


def fast(run: Run) -> Figures:
    return {kind: _ranked(run, kind, sets.large(kind), fast=True) for kind in run.chosen(sets.REPORTED)}


def unweighted(run: Run) -> Figures:
    return {kind: _ranked(run, kind, sets.unweighted()) for kind in run.chosen(sets.SETS)}


def middling(run: Run) -> Figures:
    return {kind: _ranked(run, kind, sets.of_size(95_000), CALIBRATION_CLIPS) for kind in run.chosen(sets.SETS)}


def mentions(run: Run) -> Figures:
    return _ranked(run, "mentions", sets.large("names"))


def dressed(run: Run) -> Figures:
    return _ranked(run, "names", caller_clips.bare_and_dressed(run.part, DRESSED_ENTRIES)[1])


def _decisions(listed: Judged, unlisted: Judged) -> Figures:
    return {
        "listed, accepted and right": percent(one.status == "match" and is_right for one, is_right in listed),
        "unlisted, accepted": percent(one.status == "match" for one, _ in unlisted),
    }


def carried(run: Run) -> Figures:
    """Real names inside synthetic sentences are each tried on a list of 1,000 that has them, and one that does not."""
    listed: Judged = []
    unlisted: Judged = []
    lists = caller_clips.thousands(run.part)
    for _, samples, references in caller_clips.carried_clips(run.part)[: run.limit]:
        for catalogue, reference in zip(lists, references, strict=True):
            answer = run.release.answer(catalogue.folder, samples)
            is_right = bool(reference) and sets.same(answer.text, reference)
            (listed if reference else unlisted).append((answer, is_right))
            is_accepted = answer.status == "match"
            run.judged(is_accepted and is_right if reference else not is_accepted, reference or "unlisted", answer)
    return _decisions(listed, unlisted)


def _among(run: Run, kind: str, size: int) -> tuple[Judged, Judged]:
    """Return the answers from small catalogues that list each clip's text, and from ones that lack it."""
    catalogue, listing, lacking = small(kind, run.part, size)
    listed, unlisted = [], []
    for clip in run.clips(kind)[:CALIBRATION_CLIPS]:
        answer = run.release.answer(catalogue.folder, clip.samples, where=listing[clip.text])
        listed.append((answer, is_right := sets.same(answer.text, clip.text)))
        run.judged(is_right and answer.status == "match", clip.text, answer)
        if clip.text in lacking:
            answer = run.release.answer(catalogue.folder, clip.samples, where=lacking[clip.text])
            unlisted.append((answer, sets.same(answer.text, clip.text)))
            run.judged(answer.status != "match", f"unlisted {clip.text}", answer)
    return listed, unlisted


def _small(run: Run, kinds: Sequence[str], size: int) -> Figures:
    figures = {}
    for kind in kinds:
        listed, unlisted = _among(run, kind, size)
        figures[kind] = _decisions(listed, unlisted) | {
            "calibration error": _calibration_error(listed),
            "calibration error, half unlisted": _calibration_error(listed + unlisted),
            "curve": [
                [round(100 * float(np.mean(outcomes)), 1) for outcomes in (kept, admitted)]
                for threshold in THRESHOLDS
                for kept in [[is_right and one.confidence >= threshold for one, is_right in listed]]
                for admitted in [[one.confidence >= threshold for one, _ in unlisted]]
            ],
        }
    return figures


def thousand(run: Run) -> Figures:
    return _small(run, run.chosen(sets.REPORTED), 1000)


def ten(run: Run) -> Figures:
    return _small(run, run.chosen(sets.REPORTED), 10)


def no_names(run: Run) -> Figures:
    """Audiobook sentences and noise are tried on 1,000 names. A sentence that holds one of them is left out."""
    catalogue = caller_clips.thousands(run.part)[0]
    with catalogue.snapshot() as snapshot:
        names = [f" {record.entry.text.lower()} " for record in snapshot.records()]
    sentences = [
        one for one in run.clips("sentences")[:SENTENCES] if not any(n in f" {one.text.lower()} " for n in names)
    ]
    noises = [*run.clips("noise"), sets.Clip("silence", "", np.zeros(RATE, np.float32))]

    def is_accepted(clip: sets.Clip) -> bool:
        answer = run.release.answer(catalogue.folder, clip.samples)
        return not run.judged(answer.status != "match", clip.text, answer)

    return {
        "sentences, accepted": percent(map(is_accepted, sentences)),
        "noise, accepted": percent(map(is_accepted, noises)),
    }
