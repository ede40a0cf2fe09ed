"""Wordings for a caller that finds the name's place itself, as a grammar does for its slots."""

from collections.abc import Callable

from phonodex.phonetic_pass.scores import Scores
from phonodex.search.callers.glossary import Glossary
from phonodex.search.callers.speech import Stretch
from phonodex.search.callers.wordings import Wording, holders, with_wordings
from phonodex.second_pass.factors import BY_PHONES
from phonodex.second_pass.rescore import Candidate
from phonodex.second_pass.verifier.verdicts import MOST_CANDIDATES

_MOST_WORDINGS = 8


class Reworded(Candidate):
    """An entry that was not said as it is listed. If several share their phones, none of them is the answer."""


def reworded(
    scores: Scores, wholes: list[Candidate], glossary: Glossary, check_cancelled: Callable[[], None]
) -> list[Reworded]:
    """What else `scores` may be, if the whole entries that were found for them fit poorly. Best first."""
    every = with_wordings(wholes, Stretch(scores), glossary, BY_PHONES, check_cancelled)
    wordings = [(one, one.entry) for one in every if isinstance(one.entry, Wording)]
    found = []
    for one, wording in wordings[:_MOST_WORDINGS]:
        fitting = holders(wording, glossary, MOST_CANDIDATES)[0]
        found += [
            Reworded(*one._replace(entry=holder.entry, log_weight=holder.log_weight))
            for holder in fitting
            if holder.fit.rank == fitting[0].fit.rank
        ]
    return found
