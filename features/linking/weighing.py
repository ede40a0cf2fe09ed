"""From a text to candidates with their log odds, in three steps: by their own words, the document, and the audio."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from phonodex.features.linking.context import Context, context_evidence, survivors
from phonodex.features.linking.evidence import Local, local_evidence
from phonodex.features.linking.model import Model
from phonodex.features.linking.names import Names
from phonodex.features.linking.propose import EVERYDAY, Candidate, propose
from phonodex.features.linking.words import chunks
from phonodex.native.kinds import Matrix

_UNSAFE_ODDS, _SURE = -0.5, 0.97
_COMMONEST = 8.5  # a surprisal. In a text with no capitals, the lack of one tells only against such words.
_UNREMARKABLE = 12.0  # and against these, where a link would mend nothing
_ANOTHER_SOUND = 1.5  # a cost in phones, past which two forenames are not one in two spellings
_BESIDE_ACOUSTIC = [
    Local._fields.index(name) for name in ("log_phones", "changed_ordinary", "entry_surprisal", "is_part")
]


def by_own_words(text: str, names: Names, model: Model, check: Callable[[], None]) -> tuple[list[Candidate], int]:
    """Return the candidates that are worth keeping, in the order of the text, and its number of words."""
    kept, length = [], 0
    for chunk in chunks(text, names.language):
        found = propose(chunk, names, model.costs, check)
        rows = local_evidence(chunk, found, names, model.costs)
        for one, log_odds in zip(found, model.local.log_odds(rows).tolist(), strict=True):
            one.log_odds = log_odds
        for at in survivors(found):
            found[at].features = rows[at].astype(np.float16)
            kept.append(found[at])
        length += len(chunk.starts)
    return kept, length


def is_unsafe(rows: Matrix[np.float32]) -> NDArray[np.bool_]:
    """Tell which candidates a text alone must not settle, however often they were right in the fit.

    They are ordinary words with no capital or title, as in "the lights flicker" and "they rob banks", and a real
    forename that would become another.
    """
    feature = dict(zip((*Local._fields, *Context._fields), rows.T, strict=True))
    is_new, is_lower, is_lone = feature["entry_elsewhere"] < 0.5, feature["lacks_capitals"] == 1, feature["words"] == 1
    everyday = np.where(feature["is_cased"], EVERYDAY, np.where(feature["same_words"], _UNREMARKABLE, _COMMONEST))
    is_plain = is_lone & (feature["rarest"] < everyday) & (is_new | is_lower)
    is_plain |= is_new & is_lower & (is_lone | ((feature["words"] == 2) & (feature["same_words"] == 1)))
    is_plain &= (feature["ordinary"] == 1) & (feature["capitals"] + feature["after_title"] == 0)
    is_another = (feature["changed_forename"] == 1) & (feature["phone_cost"] > _ANOTHER_SOUND)
    is_another &= feature["entry_elsewhere"] < _SURE  # two such guesses must not vouch for each other
    is_another &= (feature["changed_words"] == 1) & (feature["words"] > 1) & (feature["extra_words"] == 0)
    return np.asarray(is_plain | is_another)


def by_document(ordered: Sequence[Candidate], text: str, length: int, model: Model) -> None:
    if ordered:
        rows = np.hstack([np.array([one.features for one in ordered]), context_evidence(ordered, text, length)])
        every = np.minimum(model.document.log_odds(rows), np.where(is_unsafe(rows), _UNSAFE_ODDS, np.inf))
        for one, log_odds in zip(ordered, every.tolist(), strict=True):
            one.log_odds = log_odds


def acoustic_evidence(heard: Sequence[Candidate]) -> Matrix[np.float32]:
    rows = [(max(one.log_odds, -9), *one.acoustic, *one.features[_BESIDE_ACOUSTIC]) for one in heard]
    return np.array(rows, np.float32)


def by_audio(candidates: Sequence[Candidate], model: Model) -> None:
    if heard := [one for one in candidates if one.acoustic]:
        for one, log_odds in zip(heard, model.acoustic.log_odds(acoustic_evidence(heard)).tolist(), strict=True):
            one.log_odds = log_odds
