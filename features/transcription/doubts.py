"""The probability that each word of a transcript is right."""

import math
from collections.abc import Sequence
from difflib import SequenceMatcher

import numpy as np
from numpy.typing import NDArray

from phonodex.features.transcription.factors import DOUBTS
from phonodex.features.transcription.rivals import Window
from phonodex.features.transcription.terms import Terms
from phonodex.index.retrieval.shortlist import from_records
from phonodex.search.transcript import OwnWord
from phonodex.second_pass.decoder import Path, Step
from phonodex.second_pass.emissions import Emissions
from phonodex.second_pass.tree_scores import score_pronunciations

_SHARPNESS = 0.6  # the decoder's scores are surer than they should be
_LEAST_SHARE = 0.002  # a rival may lie just outside the N best
_WORST_FIT = -4.0


def confidences(evidence: NDArray[np.float64]) -> list[float]:
    return (1 / (1 + np.exp(-evidence @ np.array(DOUBTS)))).tolist()


def evidence(
    paths: Sequence[Path], rivals: Sequence[Window], emissions: Emissions, terms: Terms, own: Sequence[OwnWord] | None
) -> NDArray[np.float64]:
    """For each word of the first path, a row with the columns of `Doubts`."""
    steps, rows = paths[0].steps, []
    agreed = _agreed([terms.words(step.label) for step in steps], own or [])
    for step, window, is_agreed in zip(steps, rivals, agreed, strict=True):
        ways = from_records([(step.label, terms.record(step.label))])
        frames = np.concatenate([emissions[step.first_frame : step.last_frame + 1], emissions[-1:]])
        fit = max(_WORST_FIT, (score_pronunciations(frames, ways.phones, ways.lengths) / ways.lengths).max())
        odds = _log_odds(step, window.paths), _log_odds(step, paths)
        rows.append((1, *odds, fit, math.log(ways.lengths[0]), is_agreed, own is not None and not is_agreed))
    return np.array(rows, np.float64).reshape(-1, len(DOUBTS))


def _log_odds(word: Step, paths: Sequence[Path]) -> float:
    posteriors = [math.exp(_SHARPNESS * (path.score - paths[0].score)) for path in paths]
    share = sum(chance for chance, path in zip(posteriors, paths, strict=True) if _has(path, word)) / (
        sum(posteriors) or 1
    )
    return math.log((share + _LEAST_SHARE) / (1 - share + _LEAST_SHARE))


def _has(path: Path, word: Step) -> bool:
    return any(
        step.label == word.label and step.first_frame <= word.last_frame and word.first_frame <= step.last_frame
        for step in path.steps
    )


def _agreed(entries: list[list[str]], own: Sequence[OwnWord]) -> list[bool]:
    words = [word for entry in entries for word in entry]
    same = np.zeros(len(words), np.bool_)
    for _, at, size in SequenceMatcher(None, [one.spoken for one in own], words, False).get_matching_blocks():
        same[at : at + size] = True
    ends = np.cumsum([len(entry) for entry in entries], dtype=np.int64)
    return [bool(same[end - len(entry) : end].all()) for entry, end in zip(entries, ends, strict=True)]
