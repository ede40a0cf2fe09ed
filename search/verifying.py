"""The verifier's step of the main path."""

from phonodex.phonetic_pass.scores import Heard
from phonodex.search.models import Models
from phonodex.search.options import Options
from phonodex.search.vocabulary import Vocabulary
from phonodex.second_pass.rescore import Candidate


def verified(
    models: Models, heard: Heard, candidates: list[Candidate], vocabulary: Vocabulary, options: Options
) -> list[Candidate]:
    """All the candidates, scored again. Those that were not verified stay behind, as far as they were by phones."""
    found = models.verifier.rescore(heard, candidates, vocabulary.size)
    if not found:
        return candidates
    shift = min(one.score for one in found) - candidates[len(found) - 1].score
    return found + [one._replace(score=one.score + shift) for one in candidates[len(found) :]]
