"""Chooses the search's constants on the `tune` parts. It prints them; they live in the modules that use them.

python -m phonodex.training.factors.search retrieval | emissions | decoder | verifier
"""

import functools
import sys
import time
from collections.abc import Callable
from typing import Any

import numpy as np

from phonodex import Options
from phonodex.index.retrieval import ranking, triples
from phonodex.search import main_path, propose
from phonodex.search.clock import Clock
from phonodex.search.vocabulary import Vocabulary
from phonodex.second_pass import emissions
from phonodex.second_pass.factors import BY_PHONES, Factors
from phonodex.second_pass.verifier import likelihoods
from phonodex.training.corpus import sets
from phonodex.training.corpus.heard import MODELS, heard_clips

CLIPS_PER_SET = 100
Knobs = dict[str, list[float]]


def descend(
    objective: Callable[[], float], get: Callable[[str], Any], put: Callable[[str, Any], None], knobs: Knobs
) -> None:
    """One constant at a time."""
    best = objective()
    print(f"as they are: {best:.4f}")
    for name, values in knobs.items():
        tried = {get(name): best}
        for value in values:
            if value not in tried:
                put(name, value)
                tried[value] = objective()
        chosen = max(tried, key=tried.__getitem__)
        put(name, chosen)
        best = tried[chosen]
        print(f"{name} = {chosen}   ", {value: round(score, 4) for value, score in sorted(tried.items())}, flush=True)


def _scores() -> list[Any]:
    return [clip for kind in sets.SETS for clip in heard_clips(kind, "tune")[:CLIPS_PER_SET] if clip.heard]


def tune_retrieval() -> None:
    """For the best entries of a far longer shortlist to stand high in a short one."""
    with sets.of_size(1_000_000).snapshot() as snapshot:
        vocabulary, wide = Vocabulary(snapshot, Options()), Options(shortlist=20_000)
        cases = []
        for clip in _scores():
            found = propose.search(clip.heard.scores, vocabulary, BY_PHONES, wide, Clock()).candidates
            wanted = [found[0], *[one for one in found if sets.same(one.entry.text, clip.text)][:1]]
            cases.append((clip.heard.scores, [snapshot.number_of(one.entry.id) for one in wanted]))

        def mean_log_place() -> float:
            places = []
            for scores, wanted in cases:
                owners = ranking.retrieve(
                    snapshot, triples.weighted_triples(scores), vocabulary.selection, 1000, 32
                ).owners
                places += [np.append(np.flatnonzero(owners == number), 5000)[0] for number in wanted]
            return -float(np.mean(np.log(1 + np.array(places) / 100)))

        def put(name: str, value: float) -> None:
            if name.isupper():
                setattr(triples, name, value)
            else:
                ranking.WEIGHTED = ranking.WEIGHTED._replace(**{name: value})

        knobs: Knobs = {
            "TEMPERATURE": [1.0, 1.3, 1.6],
            "FAINTEST": [0.001, 0.002, 0.004],
            "MOST_TRIPLES_PER_PHONE": [30, 60],
            "longer": [0.3, 0.5, 0.7],
            "shorter": [0.0, 0.2, 0.4],
            "log_weight": [0.05, 0.08, 0.12],
            "cost": [0.1, 0.2],
            "reach": [1.0, 2.0, 3.0],
        }
        descend(mean_log_place, lambda name: getattr(triples if name.isupper() else ranking.WEIGHTED, name), put, knobs)


def _mean_log_share(vocabulary: Vocabulary, factors: Factors) -> float:
    shares = []
    for clip in _scores():
        found = propose.search(clip.heard.scores, vocabulary, factors, Options(), Clock()).candidates
        masses = np.exp([one.score - found[0].score for one in found])
        shares.append(masses[[sets.same(one.entry.text, clip.text) for one in found]].sum() / masses.sum())
    return float(np.mean(np.log(np.array(shares) + 0.01)))


def tune_decoder() -> None:
    """Choose the factors that order a shortlist, for the right entry's share of the probability."""
    factors = BY_PHONES._asdict()
    with sets.of_size(1_000_000).snapshot() as snapshot:
        vocabulary = Vocabulary(snapshot, Options())
        knobs: Knobs = {"phones": [0.6, 0.7, 0.9, 1.0], "length": [1.0, 1.25, 1.75]}
        descend(lambda: _mean_log_share(vocabulary, Factors(**factors)), factors.get, factors.__setitem__, knobs)


def tune_emissions() -> None:
    """Choose them for the right entry's share of the probability."""
    with sets.unweighted().snapshot() as snapshot:
        mean_log_share = functools.partial(_mean_log_share, Vocabulary(snapshot, Options()), BY_PHONES)
        knobs: Knobs = {
            "FILLER_COST": [4.0, 7.0, 10.0, 14.0],
            "FLOOR": [10.0, 14.0, 30.0],
            "SILENT_LEAD": [3.0, 6.0, 30.0],
        }
        descend(mean_log_share, functools.partial(getattr, emissions), functools.partial(setattr, emissions), knobs)


def tune_verifier() -> None:
    """For the right entry's confidence, less a price for time: 10 ms cost as much as one clip in 200."""
    catalogue = sets.of_size(1_000_000)

    def worth() -> float:
        started, shares = time.thread_time(), []
        for clip in _scores():
            matches = main_path.match(MODELS, catalogue, clip.heard, 0, Options(), Clock()).matches
            shares.append(next((one.confidence for one in matches if sets.same(one.text, clip.text)), 0))
        return float(np.mean(shares)) - 0.5 * (time.thread_time() - started) / len(shares)

    knobs: Knobs = {"MARGIN": [0.0, 1.5, 3.0], "UNREAD_COST": [0.5, 1.0]}
    descend(worth, functools.partial(getattr, likelihoods), functools.partial(setattr, likelihoods), knobs)


if __name__ == "__main__":
    steps = {
        "retrieval": tune_retrieval,
        "emissions": tune_emissions,
        "decoder": tune_decoder,
        "verifier": tune_verifier,
    }
    if len(sys.argv) != 2 or sys.argv[1] not in steps:
        sys.exit(__doc__)
    steps[sys.argv[1]]()
