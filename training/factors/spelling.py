"""Fits the factors of features/spelling/factors.py on the tune part. `--costs` also tries other costs."""

import sys
from unittest import mock

import numpy as np
from scipy.optimize import minimize

from phonodex.features.spelling import factors, network
from phonodex.features.spelling.evidence import SpeltSpeech, rank_spellings
from phonodex.features.spelling.listening import listen
from phonodex.training.corpus.spelling_clips import cases

Table = tuple[np.ndarray, int | None]  # the candidates' evidence, and which is right


def speeches() -> list[tuple[str, SpeltSpeech]]:
    sets = [(source, noisy) for source in ("letters", "joined") for noisy in (False, True)]
    sets += [(style, False) for style in ("random", "nato", "double", "examples")]
    return [
        (case.letters, listen(case.heard, case.opinion, None))
        for source, noisy in sets
        for case in cases(source, "tune", noisy)
    ]


def tables() -> list[Table]:
    found = []
    for letters, speech in speeches():
        ranked = rank_spellings(speech)
        right = next((n for n, one in enumerate(ranked) if one.string == letters), None)
        found.append((np.array([(*one.evidence[:3], one.log_chance) for one in ranked]), right))
    return found


def fit(found: list[Table], used: list[int]) -> str:
    """By the likelihood of the right spelling among the candidates."""
    usable = [(rows[:, used], right) for rows, right in found if right is not None]

    def loss(weights: np.ndarray) -> float:
        return sum(np.logaddexp.reduce(rows @ weights) - rows[right] @ weights for rows, right in usable)

    fitted = minimize(loss, np.full(len(used), 0.5))
    weights = np.zeros(len(factors.Factors._fields))
    weights[used] = fitted.x
    first = sum((rows @ fitted.x).argmax() == right for rows, right in usable)
    counts = f"of {len(found)}, {len(usable)} among the candidates and {first} first; loss {fitted.fun:.1f}"
    return f"{factors.Factors(*weights.round(2).tolist())}  # {counts}"


def main() -> None:
    found = tables()
    print("WITH_OPINION =", fit(found, [0, 1, 2, 3]))
    print("FAST =", fit(found, [0, 2, 3]))
    for name in ("NAME_COST", "UNKNOWN_COST", "WAY_SCALE", "ASIDE_COST") if "--costs" in sys.argv else ():
        for value in (getattr(factors, name) * scale for scale in (0.6, 1.6)):
            with mock.patch.object(factors, name, value):
                for made in (network.letter_loop, network._reporting_part, network._part):
                    made.cache_clear()
                print(f"{name} = {value:.2g}:", fit(tables(), [0, 1, 2, 3]))


if __name__ == "__main__":
    main()
