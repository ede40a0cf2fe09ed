"""Fits the search's weights for the other languages: `python -m phonodex.training.languages.weights`.

One fit serves them all, since each has only some 240 clips to tune on. Those are single words and unrelated sentences,
so only the weights of what was heard are fitted. All that guards against a near miss stays as it is in English.
"""

import json
import math
from collections import defaultdict
from collections.abc import Iterator
from contextlib import ExitStack
from itertools import groupby

from phonodex.languages.phonology import offered_codes, phonology_of
from phonodex.search import main_path
from phonodex.search.clock import Clock
from phonodex.search.models import Models
from phonodex.search.rank import SHIPPED_WEIGHTS, Weights
from phonodex.training.corpus.cases import Trial, cases_with
from phonodex.training.factors import ranking
from phonodex.training.languages import corpus

_SUPPORT = "fit length stray letters misfit_length surprise likelihood damped blurred likeness agreed"
_CHANCE = "bias log_entries share log_length loss loss_each cut unlikely unlikely_each misspelt agreed"
FITTED = {"support": _SUPPORT.split(), "chance": _CHANCE.split()}


def trials(models: Models) -> Iterator[Trial]:
    every = sorted(
        corpus.trials(models.language, "tune"), key=lambda one: (one.condition == "sentences", one.clip.name)
    )
    for _, own in groupby(every, lambda one: id(one.clip)):
        same = list(own)
        heard = main_path.hear(models, same[0].clip.samples, Clock())[0]
        for condition, clip, catalogue, right in same if heard else ():
            is_right = (lambda _, text, right=right: text in right) if right else None
            yield Trial(models.language, condition, heard or "", catalogue.folder, is_right, clip.text)


def with_english_growth(chance: dict[str, float], english: dict[str, float]) -> dict[str, float]:
    """Return weights that doubt as much among 1,000 entries, and whose doubt grows with a catalogue as in English.

    The large list has every word that was said, so the fit would take a larger catalogue for a safer one.
    """
    slope = english.get("log_entries", 0.0)
    bias = chance["bias"] + (chance["log_entries"] - slope) * math.log(corpus.FEW)
    return chance | {"bias": round(bias, 3), "log_entries": slope}


def main() -> None:
    english, codes = json.loads(SHIPPED_WEIGHTS.read_text("utf-8")), offered_codes()[1:]
    by_channel, fitted = defaultdict(list), {}
    with ExitStack() as stack:
        for models in (Models(None, code) for code in codes):
            for row in ranking.rows_of(cases_with(models, trials(models)), stack):
                by_channel[row.case.channel].append(row)
        for channel, rows in by_channel.items():
            weights = ranking.fit(rows, channel, Weights.from_json(english[channel]), FITTED)
            fitted[channel] = ranking.as_json(weights)
            fitted[channel]["chance"] = with_english_growth(fitted[channel]["chance"], english[channel]["chance"])
    for code in codes:
        (phonology_of(code).data / SHIPPED_WEIGHTS.name).write_text(json.dumps(fitted, indent=1) + "\n")


if __name__ == "__main__":
    main()
