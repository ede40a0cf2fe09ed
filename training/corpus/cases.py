"""What the factors are fitted on: each tune clip's candidates, in catalogues large and small, weighted and not."""

import pickle
from collections.abc import Iterator
from typing import NamedTuple
from unittest import mock

from phonodex import Options
from phonodex.index.store.catalogue import Catalogue
from phonodex.phonetic_pass.scores import Heard, Scores
from phonodex.search import main_path
from phonodex.search.clock import Clock
from phonodex.search.opinion import Consultation
from phonodex.search.verifying import verified
from phonodex.search.vocabulary import Vocabulary
from phonodex.second_pass.factors import BY_PHONES
from phonodex.second_pass.rescore import Candidate
from phonodex.second_pass.verifier import verdicts
from phonodex.training.corpus import sets
from phonodex.training.corpus.heard import MODELS, heard_clips, stored_as
from phonodex.training.corpus.small_catalogues import small

# How many clips of each set meet the large catalogues, and the small ones. Digits and wake-words bring more accents.
CLIPS = {
    **{"names": (330, 330), "names-telephone": (200, 100), "rare-names": (2000, 400)},
    **{"words": (300, 150), "telephone": (250, 150), "phrases": (100, 60), "commands": (340, 150)},
    **{"digits": (80, 40), "wake-words": (40, 20)},
}


class Case(NamedTuple):
    kind: str
    condition: str
    text: str
    scores: Scores
    entries: int
    by_phones: list[Candidate]
    verified: list[Candidate]
    right: frozenset[str]  # the ids of the candidates that count as right


def cases(kind: str) -> list[Case]:
    stored = stored_as(f"cases-{kind}")
    if not stored.exists():
        # Wider than in use, so that the candidates do not depend much on the factors that are to be replaced.
        with mock.patch.multiple(verdicts, MARGIN=verdicts.MARGIN + 1):
            stored.write_bytes(pickle.dumps(list(_cases(kind))))
    return [case for case in pickle.loads(stored.read_bytes()) if case.by_phones]


def _cases(kind: str) -> Iterator[Case]:
    large = {"large": sets.large(kind)}
    if sets.source(kind) == sets.MILLION:
        large["unweighted"] = sets.unweighted()
    sizes = [small(kind, "tune", size) for size in (10, 1000)]
    in_large, in_small = CLIPS[kind]
    for number, (_, text, heard) in enumerate(heard_clips(kind, "tune")[:in_large]):
        if heard is None:
            continue
        yield from (_case(kind, name, text, heard, catalogue, {}) for name, catalogue in large.items())
        if number < in_small:
            catalogue, listing, lacking = sizes[number % 4 > 0]
            yield _case(kind, "listed", text, heard, catalogue, listing[text])
            if text in lacking:
                yield _case(kind, "unlisted", text, heard, catalogue, lacking[text])


def _case(kind: str, condition: str, text: str, heard: Heard, catalogue: Catalogue, where: dict[str, str]) -> Case:
    with catalogue.snapshot() as snapshot:
        vocabulary = Vocabulary(snapshot, Options(where=where))
        found = main_path.search(heard.scores, vocabulary, BY_PHONES, Options(), Clock()).candidates
        again = found and verified(Consultation(MODELS, heard), found, vocabulary, Options())
    right = frozenset(one.entry.id for one in again if sets.same(one.entry.text, text))
    read = [one for one in again if one.verifier_score is not None]
    return Case(kind, condition, text, heard.scores, vocabulary.size, found, read, right)
