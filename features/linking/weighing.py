"""From a text to candidates with their log odds, in three steps: by their own words, the document, and the audio."""

from collections.abc import Callable, Sequence

import numpy as np

from phonodex.features.linking.context import context_evidence, survivors
from phonodex.features.linking.evidence import Local, local_evidence
from phonodex.features.linking.model import Model
from phonodex.features.linking.names import Names
from phonodex.features.linking.propose import Candidate, propose
from phonodex.features.linking.words import chunks
from phonodex.native.kinds import Matrix

_BESIDE_ACOUSTIC = [
    Local._fields.index(name) for name in ("log_phones", "changed_ordinary", "entry_surprisal", "is_part")
]


def by_own_words(text: str, names: Names, model: Model, check: Callable[[], None]) -> tuple[list[Candidate], int]:
    """Return the candidates that are worth keeping, in the order of the text, and its number of words."""
    kept, length = [], 0
    for chunk in chunks(text):
        found = propose(chunk, names, model.costs, check)
        rows = local_evidence(chunk, found, names, model.costs)
        for one, log_odds in zip(found, model.local.log_odds(rows).tolist(), strict=True):
            one.log_odds = log_odds
        for at in survivors(found):
            found[at].features = rows[at].astype(np.float16)
            kept.append(found[at])
        length += len(chunk.starts)
    return kept, length


def by_document(ordered: Sequence[Candidate], text: str, length: int, model: Model) -> None:
    if ordered:
        rows = np.hstack([np.array([one.features for one in ordered]), context_evidence(ordered, text, length)])
        for one, log_odds in zip(ordered, model.document.log_odds(rows).tolist(), strict=True):
            one.log_odds = log_odds


def acoustic_evidence(heard: Sequence[Candidate]) -> Matrix[np.float32]:
    rows = [(max(one.log_odds, -9), *one.acoustic, *one.features[_BESIDE_ACOUSTIC]) for one in heard]
    return np.array(rows, np.float32)


def by_audio(candidates: Sequence[Candidate], model: Model) -> None:
    if heard := [one for one in candidates if one.acoustic]:
        for one, log_odds in zip(heard, model.acoustic.log_odds(acoustic_evidence(heard)).tolist(), strict=True):
            one.log_odds = log_odds
