"""The verifier's step of the main path."""

from functools import partial

from phonodex.search.opinion import Consultation
from phonodex.search.options import Options
from phonodex.search.second_look import second_look
from phonodex.search.vocabulary import Vocabulary
from phonodex.second_pass.rescore import Candidate

_BEHIND = 1.0


def verified(
    consultation: Consultation, candidates: list[Candidate], vocabulary: Vocabulary, options: Options
) -> list[Candidate]:
    """All the candidates, scored again. Those that were not verified come last, at least as far behind as they were."""
    # These options ask to see what one kind of search finds.
    may_look_again = not options.exhaustive and options.retrieval != "plain"
    more = partial(second_look, consultation.heard.scores, vocabulary) if may_look_again else None
    verifier, scores = consultation.models.verifier, consultation.heard.scores
    found = verifier.rescore(scores, lambda: consultation.reading, candidates, vocabulary.size, more)
    if not found:
        return candidates
    ids = {one.entry.id for one in found}
    rest = [one for one in candidates if one.entry.id not in ids]
    under_all = min(one.score for one in found) - max((one.score for one in rest), default=0) - _BEHIND
    shift = min(under_all, max(one.score for one in found) - candidates[0].score)
    return found + [one._replace(score=one.score + shift) for one in rest]
