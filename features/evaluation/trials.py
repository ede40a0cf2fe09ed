"""How well a catalogue is recognised on recordings whose right answers are known."""

import math
import statistics
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from phonodex.features.evaluation.references import is_right as is_right
from phonodex.features.evaluation.references import right_ids
from phonodex.formats.manifests import Recording
from phonodex.search.batches import Searchable
from phonodex.search.options import Options
from phonodex.search.results import Result

_CALIBRATION_BINS = 10
_THRESHOLDS = [step / 20 for step in range(1, 20)]
_CONFUSIONS = 10
# With fewer recordings, one of them moves the best threshold, and a low one looks safe only because nothing tried it.
LEAST_LISTED, LEAST_UNLISTED = 30, 10


class Trial(NamedTuple):
    recording: Recording
    result: Result
    right: set[str]  # ids

    @property
    def listed(self) -> bool:
        """Say whether the catalogue has the right answer at all."""
        return bool(self.right)

    @property
    def confidence(self) -> float:
        return self.result.matches[0].confidence if self.result.matches else 0.0

    def right_within(self, top: int) -> bool:
        return any(match.id in self.right for match in self.result.matches[:top])


@dataclass(frozen=True)
class Share:
    """A share is in percent, with its 95% Wilson interval."""

    percent: float
    low: float
    high: float
    of: int

    def __str__(self) -> str:
        return f"{self.percent:.1f} ({self.low:.1f} to {self.high:.1f})"


@dataclass(frozen=True)
class Decisions:
    threshold: float
    accepted_right: int
    accepted_wrong: int
    rejected_right: int  # right answers that the threshold throws away


@dataclass(frozen=True)
class Confusion:
    said: str
    answer: str
    count: int


@dataclass(frozen=True)
class Evaluation:
    recordings: int
    top1: Share | None  # this and the next two are of the listed recordings
    top5: Share | None
    accepted_right: Share | None
    unlisted_accepted: Share | None
    calibration_error: float
    median_ms: float
    suggested_threshold: float | None
    thresholds: list[Decisions]
    confusions: list[Confusion]
    not_in_catalogue: list[str]  # the references, by id or else text
    why_no_threshold: str = ""  # what is lacking, if no threshold is suggested


def judge(recognizer: Searchable, recording: Recording, result: Result, options: Options) -> Trial:
    return Trial(recording, result, right_ids(recognizer, recording, result.matches, options))


def evaluate(trials: Sequence[Trial]) -> Evaluation:
    listed = [trial for trial in trials if trial.listed]
    lacking = [trial.recording.id or trial.recording.text for trial in trials if not trial.listed]
    answers = [(trial.confidence, trial.right_within(1)) for trial in trials]
    decisions = [_decisions(answers, threshold) for threshold in _THRESHOLDS]
    # The fewest mistakes, a wrong match counting as two, since a refusal only costs a second try.
    best = min(decisions, key=lambda one: (2 * one.accepted_wrong + one.rejected_right, abs(one.threshold - 0.5)))
    shortfall = _shortfall(trials)
    return Evaluation(
        recordings=len(trials),
        top1=share([trial.right_within(1) for trial in listed]),
        top5=share([trial.right_within(5) for trial in listed]),
        accepted_right=share([trial.result.status == "match" and trial.right_within(1) for trial in listed]),
        unlisted_accepted=share([trial.result.status == "match" for trial in trials if not trial.listed]),
        calibration_error=round(calibration_error(answers), 3),
        median_ms=round(statistics.median(trial.result.timing_ms.total for trial in trials), 1),
        suggested_threshold=None if shortfall else best.threshold,
        thresholds=decisions,
        confusions=_confusions(listed),
        not_in_catalogue=list(dict.fromkeys(filter(None, lacking))),
        why_no_threshold=shortfall,
    )


def _shortfall(trials: Sequence[Trial]) -> str:
    """Say which recordings a threshold still needs. One with no speech in it tries no threshold."""
    listed = sum(trial.listed for trial in trials)
    unlisted = sum(not one.listed and one.result.status != "no_input" for one in trials)
    needs = [
        f"{least} recordings of {what}, and has {count}"
        for count, least, what in (
            (listed, LEAST_LISTED, "entries"),
            (unlisted, LEAST_UNLISTED, "speech that is not in the catalogue"),
        )
        if count < least
    ]
    return " ".join(f"It needs at least {need}." for need in needs)


def share(outcomes: Sequence[bool]) -> Share | None:
    count, z = len(outcomes), 1.96
    if not count:
        return None
    rate = sum(outcomes) / count
    centre = (rate + z * z / (2 * count)) / (1 + z * z / count)
    spread = z * math.sqrt(rate * (1 - rate) / count + z * z / (4 * count**2)) / (1 + z * z / count)
    percent, low, high = (round(100 * abs(value), 1) for value in (rate, centre - spread, centre + spread))
    return Share(percent, low, high, count)


def calibration_error(answers: Sequence[tuple[float, bool]]) -> float:
    """Return the expected gap between confidence and accuracy, over ten bins of equal width."""
    gaps = [0.0] * _CALIBRATION_BINS
    for confidence, right in answers:
        gaps[min(int(confidence * _CALIBRATION_BINS), _CALIBRATION_BINS - 1)] += confidence - right
    return sum(map(abs, gaps)) / len(answers)


def _decisions(answers: Sequence[tuple[float, bool]], threshold: float) -> Decisions:
    counts = Counter((confidence >= threshold, right) for confidence, right in answers)
    return Decisions(threshold, counts[True, True], counts[True, False], counts[False, True])


def _confusions(trials: Sequence[Trial]) -> list[Confusion]:
    """Return the most frequent, and among those the most confident."""
    wrong = sorted((trial for trial in trials if not trial.right_within(1)), key=lambda trial: -trial.confidence)
    pairs = Counter((one.recording.text, one.result.matches[0].text if one.result.matches else "") for one in wrong)
    return [Confusion(said, answer, count) for (said, answer), count in pairs.most_common(_CONFUSIONS)]
