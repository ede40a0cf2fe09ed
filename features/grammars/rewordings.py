"""A slot's entries in part, in another order or by a nickname. The search's own steps find them."""

from phonodex.features.grammars.sentences import Reworded
from phonodex.lexicon.wordings.fitting import Extent
from phonodex.phonetic_pass.scores import Scores
from phonodex.search.clock import Clock
from phonodex.search.decide import by_group
from phonodex.search.glossary import Glossary
from phonodex.search.main_path import ranked
from phonodex.search.namesakes import namesakes
from phonodex.search.options import MAX_AMONG
from phonodex.search.propose import MOST_CANDIDATES
from phonodex.search.rank import weights_for
from phonodex.search.support import Hypothesis, Rescoring
from phonodex.search.utterance import Utterance

_MOST_WORDINGS = 8


def reworded(scores: Scores, glossary: Glossary, clock: Clock) -> list[Reworded]:
    """Return what else the scores may be, if whole entries fit them poorly. The best comes first."""
    hypotheses = ranked([Utterance(scores, glossary.language)], glossary, clock).hypotheses
    groups = [group for group in by_group(hypotheses) if group[0].alignment.wording.extent != Extent.WHOLE]
    found = []
    for number, group in enumerate(groups[:_MOST_WORDINGS]):
        best = group[0]
        every, has_more = namesakes(group, glossary, MOST_CANDIDATES if number else MAX_AMONG)
        phones, cost = _phones(best, glossary), _cost(best, glossary)
        found += [
            Reworded(one.entry, phones, best.said, one.log_weight, cost, has_more)
            for one in every
            if one.wording.rank == every[0].wording.rank
        ]
    return found


def _phones(hypothesis: Hypothesis, glossary: Glossary) -> bytes:
    """Return its phones, with those of any link between its words."""
    own = [(step.first, step.phones) for step in hypothesis.alignment.steps]
    links = [(word.first, glossary.variants(word.text)[0][0]) for word in hypothesis.around.between]
    return b"".join(phones for _, phones in sorted(own + links))


def _cost(hypothesis: Hypothesis, glossary: Glossary) -> float:
    """Return what the ranking holds against its wording, whatever the sound."""
    features = Rescoring([hypothesis], glossary).support(hypothesis)
    weights = weights_for(hypothesis.alignment.utterance, is_verified=False).support
    names = "cost", "wording", "part", "popular", "loose", "spread"
    return max(features.cost, -sum(getattr(weights, name) * getattr(features, name) for name in names))
