"""Fits the FACTORS of search/dialogue/factors.py and lexicon/values/factors.py on half of EVI's tune calls.

The measure is the log likelihood of the caller's entry among all 10,000, given the replies to one question. The
sum over them is taken over the entries that the indexes propose, and a random few that stand for the rest.
"""

import math
import random
from collections.abc import Callable

import numpy as np

from phonodex.index.store.catalogue import Catalogue
from phonodex.index.store.snapshot import Snapshot
from phonodex.lexicon.values import factors as value_factors
from phonodex.lexicon.values.characters import SAME_COST
from phonodex.search.dialogue.factors import FACTORS
from phonodex.search.dialogue.lookup import Lookup
from phonodex.search.dialogue.parts import parts_of
from phonodex.search.dialogue.state import typed_reply
from phonodex.search.dialogue.statements import statements
from phonodex.search.dialogue.weighing import propose, weigh
from phonodex.search.glossary import Glossary
from phonodex.search.options import Options
from phonodex.search.vocabulary import Vocabulary
from phonodex.training.corpus import calls

# Each group of factors is fitted on the attempts at the question that it bears on.
GROUPS = (
    ("text", (0,), "phone_distance letter_distance unsaid_word alternative"),
    ("text", (2,), "spelling_distance"),
    ("dob", (0,), "alike_date_part other_date_part"),
    ("postcode", (0,), "alike_character other_character lost_character lost_end stray_character"),
    ("postcode", (0, 1), "repeat"),
)
# Below this an edit would pass for no edit at all.
LEAST = {f"{edit}_character": SAME_COST + 0.2 for edit in ("alike", "other", "lost", "stray")}
STEP, OTHERS = 0.25, 8


def loss_of(snapshot: Snapshot, field: str, attempts: tuple[int, ...]) -> Callable[[], float]:
    vocabulary, rng = Vocabulary(snapshot, Options()), random.Random(0)
    lookup, parts, cases = Lookup(Glossary(vocabulary, Options())), parts_of(snapshot.settings, []), []

    def said(call: calls.Call) -> list:
        replies = (typed_reply(field, call.replies[field][attempt]) for attempt in attempts)
        return [one for reply in replies for one in statements(reply, parts, lookup)]

    for call in calls.calls("tune")[::2]:
        if (own := said(call)) and (number := snapshot.number_of(call.id)) is not None:
            rivals = [one for one in propose(own, lookup, 1)[0] if one.number != number]
            read = {number, *(one.number for one in rivals)}
            others = [one for one in rng.sample(range(vocabulary.size), 2 * OTHERS) if one not in read][:OTHERS]
            cases.append((call, [lookup.candidate(number), *rivals, *map(lookup.candidate, others)]))

    def loss() -> float:
        total = 0.0
        for call, candidates in cases:
            found = weigh(said(call), candidates, -math.inf, parts, vocabulary, 2, lambda: None).hypotheses
            by_number = {one.candidate.number: one.score for one in found}
            scores = np.array([by_number[one.number] for one in candidates])
            scores[-OTHERS:] += math.log(vocabulary.size / OTHERS)
            total += float(np.logaddexp.reduce(scores) - scores[0])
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
        for field, attempts, names in GROUPS:
            loss = loss_of(snapshot, field, attempts)
            start = now = loss()
            for name in names.split():
                now = fit(name, loss, now)
            print(f"{field} {attempts}: {start:.3f} to {now:.3f} nats", FACTORS, value_factors.FACTORS, flush=True)


if __name__ == "__main__":
    main()
