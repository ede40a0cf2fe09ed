"""Fits the FACTORS of search/dialogue/factors.py and lexicon/values/factors.py on the tune part of EVI's calls.

The measure is the log likelihood of the caller's entry among all 10,000, given the replies to one question.
"""

import math
from collections.abc import Callable

import numpy as np

from phonodex.index.store.catalogue import Catalogue
from phonodex.index.store.snapshot import Snapshot
from phonodex.lexicon.values import factors as value_factors
from phonodex.lexicon.values.characters import SAME_COST
from phonodex.search.dialogue.factors import FACTORS
from phonodex.search.dialogue.lookup import Lookup
from phonodex.search.dialogue.parts import Candidate, parts_of
from phonodex.search.dialogue.state import typed_reply
from phonodex.search.dialogue.statements import statements
from phonodex.search.dialogue.weighing import propose, weigh
from phonodex.search.glossary import Glossary
from phonodex.search.options import Options
from phonodex.search.vocabulary import Vocabulary
from phonodex.training.corpus import calls

# Each group of factors is fitted on the attempts at the question that it bears on.
GROUPS = (
    ("text", (0,), "word respelt phone_distance letter_distance unsaid_word unexplained_word alternative garbled"),
    ("text", (2,), "letter spelling_distance"),
    ("dob", (0,), "alike_date_part other_date_part"),
    ("postcode", (0,), "character alike_character other_character lost_character lost_end stray_character"),
    ("postcode", (0, 1), "repeat"),
)
# Below these an edit would pass for no edit at all, or one that is needed to tell spellings apart would be free.
LEAST = dict.fromkeys(("alike_character", "lost_character", "stray_character", "character"), SAME_COST + 0.2)
LEAST |= {"respelt": 0.5}
ROUNDS, STEP = 2, 0.25


def loss_of(snapshot: Snapshot, field: str, attempts: tuple[int, ...]) -> Callable[[], float]:
    vocabulary = Vocabulary(snapshot, Options())
    lookup, parts, cases = Lookup(Glossary(vocabulary, Options())), parts_of(snapshot.settings, []), []

    def said(call: calls.Call) -> list:
        replies = (typed_reply(field, call.replies[field][attempt]) for attempt in attempts)
        return [one for reply in replies for one in statements(reply, parts, lookup)]

    for call in calls.calls("tune"):
        if (own := said(call)) and (number := snapshot.number_of(call.id)) is not None:
            rivals = [one for one in propose(own, vocabulary, 1)[0] if one.number != number]
            cases.append((call, [Candidate(number, snapshot.record(number)), *rivals]))

    def loss() -> float:
        total = 0.0
        for call, candidates in cases:
            found = weigh(said(call), candidates, -math.inf, parts, vocabulary, 2, lambda: None).hypotheses
            scores = {one.candidate.number: one.score for one in found}
            rest = math.log(vocabulary.size) - FACTORS.garbled * (1 + FACTORS.repeat * (len(attempts) - 1))
            total += float(np.logaddexp.reduce([rest, *scores.values()])) - scores[candidates[0].number]
        return total / len(cases)

    return loss


def fit(name: str, loss: Callable[[], float], now: float) -> float:
    """Move one factor by steps for as long as that helps, and return the loss."""
    holder = FACTORS if hasattr(FACTORS, name) else value_factors.FACTORS
    for ratio in (1 + STEP, 1 / (1 + STEP)):
        start = now
        while (value := round((kept := getattr(holder, name)) * ratio, 2)) >= LEAST.get(name, 0.1):
            setattr(holder, name, value)
            if (tried := loss()) > now - 1e-3:
                setattr(holder, name, kept)
                break
            now = tried
        if now < start:
            break
    return now


def main() -> None:
    with Catalogue(calls.catalogue()).snapshot() as snapshot:
        losses = [loss_of(snapshot, field, attempts) for field, attempts, _ in GROUPS]
        for _ in range(ROUNDS):
            for (field, attempts, names), loss in zip(GROUPS, losses, strict=True):
                start = now = loss()
                for name in names.split():
                    now = fit(name, loss, now)
                print(f"{field} {attempts}: {start:.3f} to {now:.3f} nats", flush=True)
            print(FACTORS, value_factors.FACTORS, sep="\n", flush=True)


if __name__ == "__main__":
    main()
