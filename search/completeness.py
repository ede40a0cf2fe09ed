"""What the catalogue says of a pause in a stream: the name is complete, or it has only begun."""

from functools import reduce

import numpy as np

from phonodex.index.store.catalogue import Catalogue
from phonodex.index.store.words import IN_FIELD, SIZE, WEIGHT_STEPS
from phonodex.languages.registry import language_of
from phonodex.lexicon.wordings.nicknames import is_forename, other_names
from phonodex.lexicon.wordings.terms import phrase, text_phrases
from phonodex.search.clock import Clock
from phonodex.search.glossary import Glossary
from phonodex.search.main_path import glossary_of
from phonodex.search.options import Options
from phonodex.search.results import Match, Result

# These are set by judgement. `python -m benchmarks streams` measures their effect.
_AROUND = 2  # phones. With more beside the name it is a sentence, which may go on in any way.
_LIKELY_SAID = 0.4  # the confidence of the complete names together
_LIKELY = 0.05  # the longer entries' weight, as a share of the answer's


def is_complete(result: Result, catalogue: Catalogue, options: Options, clock: Clock) -> bool:
    """Return whether a whole name has been said. Which name may be in doubt, since waiting will not tell."""
    by_sound = {one.phones: one for one in reversed(result.matches)}
    sounds = len(result.phones.split())
    alone = [one for one in by_sound.values() if sounds <= len(one.phones.split()) + _AROUND and not one.unexplained]
    if sum(one.confidence for one in alone) < _LIKELY_SAID or result.matches[0].phones not in {
        one.phones for one in alone
    }:
        return False
    with catalogue.snapshot() as snapshot:
        glossary = glossary_of(snapshot, options, clock)
        carriers = glossary.language.carriers.common | glossary.language.titles
        # Without a word index, nothing says which entries hold these words.
        if (
            snapshot.words is None
            or (result.ask and glossary.search_fields)
            or carriers.issuperset(result.matches[0].said.split())
        ):
            return False
        open_ended = [one for one in alone if one.confidence > _LIKELY and _goes_on(one, glossary)]
    total = sum(one.confidence for one in alone if one not in open_ended)
    return total >= _LIKELY_SAID and all(one.phones != result.matches[0].phones for one in open_ended)


def is_unfinished(result: Result, catalogue: Catalogue, options: Options, clock: Clock) -> bool:
    """It is a forename, or the start of a name that settles nothing, and a likely entry goes on from it."""
    language = language_of(catalogue.language)
    if not result.matches or not (said := phrase((best := result.matches[0]).said, language=language).content_terms()):
        return False
    names = (one.content_terms() for one in text_phrases(best.text, language)) if result.status != "match" else ()
    is_start = any(len(name) > len(said) and name[: len(said)] == said for name in names)
    if not is_start and not (len(said) == 1 and is_forename(said[0])):
        return False
    with catalogue.snapshot() as snapshot:
        return snapshot.words is not None and _goes_on(best, glossary_of(snapshot, options, clock))


def _goes_on(best: Match, glossary: Glossary) -> bool:
    """In any order, since "Smith" may be followed by "John"."""
    terms = phrase(best.said, language=glossary.language).content_terms()
    holding = [np.concatenate([glossary.postings(one) for one in (term, *other_names(term))]) for term in terms]
    longer = reduce(lambda one, other: one[np.isin(one["number"], other["number"])], holding)
    longer = longer[(longer["size"] & SIZE > len(terms)) | (longer["size"] & IN_FIELD > 0)]
    if not len(longer):
        return False
    vocabulary = glossary.vocabulary
    number = vocabulary.snapshot.number_of(best.id)
    if number is None or vocabulary.own:  # boosts and extras say what is expected, whatever the weights
        return True
    own = vocabulary.log_weight(number, glossary.record(number).entry.weight)
    return bool(np.exp(longer["weight"] / WEIGHT_STEPS - own).sum() > _LIKELY)
