"""The first stage: the letter recogniser. And the same ear, for strings that come from elsewhere."""

from collections.abc import Sequence
from typing import NamedTuple

from phonodex.features.spelling.alphabet import LETTERS, letters_of
from phonodex.features.spelling.frames import Frames
from phonodex.features.spelling.network import (
    MARK_LABELS,
    NAMED,
    OWN,
    UNKNOWN_EXAMPLE,
    Examples,
    keyed_letters,
    letter_loop,
    listed_strings,
)
from phonodex.second_pass.decoder import Path, decode
from phonodex.second_pass.networks.network import Network

MOST_LETTERS = 100
_PATHS, _BEAM = 40, 18.0
_LISTED_BEAM = 36.0
_WRITTEN = dict(enumerate(LETTERS, 1)) | MARK_LABELS
_SURELY_MORE = 2  # letters past the last key


class Letters(NamedTuple):
    """The letter graph, as its best paths."""

    written: dict[str, str]  # by the letters alone, best first: the same with any marks
    examples: Examples  # the words that were heard after "as in"
    past_keys: bool  # the speaker went on after the letters of the keypad


class Fit(NamedTuple):
    """A string's best path with a name before it, or without."""

    string: str
    score: float  # of the letters
    name_frames: int  # 0 for no name


def recognise_letters(frames: Frames, keypad: str = "") -> Letters:
    paths, past_keys = _paths(letter_loop(frames.language), frames, _PATHS, _BEAM), False
    if keypad:
        past_keys = bool(paths) and len(letters_of(_written(paths[0]))) >= len(keypad) + _SURELY_MORE
        paths = _paths(keyed_letters(keypad, past_keys, frames.language), frames, _PATHS, _BEAM)
    written: dict[str, str] = {}
    for text in map(_written, paths):
        written.setdefault(letters_of(text), text)
    labels = {step.label for path in paths for step in path.steps if step.label >= UNKNOWN_EXAMPLE}
    examples = tuple(sorted(label - OWN for label in labels if label >= OWN)) if labels else None
    return Letters({key: text for key, text in written.items() if len(key) <= MOST_LETTERS}, examples, past_keys)


def fit_strings(frames: Frames, strings: Sequence[str], examples: Examples) -> list[Fit]:
    """Distinct strings of letters. Those far behind the best are left out."""
    fits = []
    network = listed_strings(strings, examples, frames.language) if strings else None
    for path in _paths(network, frames, 2 * len(strings), _LISTED_BEAM) if network else ():
        first, last = path.steps[0], path.steps[-1]
        if first.label == NAMED:
            name_frames = last.first_frame if first.first_frame < 0 else first.first_frame
            fits.append(Fit(strings[last.label - OWN], path.score - first.score, name_frames))
        else:
            fits.append(Fit(strings[last.label - OWN], path.score, 0))
    return fits


def _paths(network: Network, frames: Frames, count: int, beam: float) -> list[Path]:
    # An unknown word can take all the frames, and so leave every path that reaches the end outside the beam.
    return decode(network, frames.emissions, count, beam) or decode(network, frames.emissions, min(count, 8), 2 * beam)


def _written(path: Path) -> str:
    return "".join(_WRITTEN.get(step.label, "") for step in path.steps).rstrip("- ")
