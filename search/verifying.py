"""The verifier's step of the main path."""

from collections.abc import Callable

from phonodex.search.opinion import Consultation
from phonodex.search.options import Options
from phonodex.search.second_look import second_look
from phonodex.search.vocabulary import Vocabulary
from phonodex.second_pass.rescore import Candidate
from phonodex.second_pass.verifier.verdicts import Beginnings

_BEHIND = 1.0


def verified(
    consultation: Consultation,
    candidates: list[Candidate],
    vocabulary: Vocabulary,
    options: Options,
    wordings: Callable[[], list[Candidate]] = list,
) -> list[Candidate]:
    """All the candidates, scored again. Those that were not verified come last, at least as far behind as they were.

    If the verifier doubts them all, the index and `wordings` are asked for more.
    """
    verifier, scores = consultation.models.verifier, consultation.heard.scores

    def more(beginnings: Beginnings, known: frozenset[str]) -> list[Candidate]:
        return [*second_look(scores, vocabulary, beginnings, known), *wordings()]

    # These options ask to see what one kind of search finds.
    proposer = None if options.exhaustive or options.retrieval == "plain" else more
    found = verifier.rescore(scores, lambda: consultation.reading, candidates, vocabulary.size, proposer)
    if not found:
        return candidates
    ids = {one.entry.id for one in found}
    rest = [one for one in candidates if one.entry.id not in ids]
    under_all = min(one.score for one in found) - max((one.score for one in rest), default=0) - _BEHIND
    shift = min(under_all, max(one.score for one in found) - candidates[0].score)
    return found + [one._replace(score=one.score + shift) for one in rest]
