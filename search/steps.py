"""The places in an utterance where each of some terms may have been said."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from phonodex.lexicon.wordings.nicknames import is_forename
from phonodex.lexicon.wordings.rarity import UNLISTED, rarity
from phonodex.search.glossary import Glossary
from phonodex.search.likeness import misspelt_as
from phonodex.search.propose import factors_for
from phonodex.search.term_search import SHARED_FRAMES, written_terms
from phonodex.search.utterance import Kind, Span, Utterance
from phonodex.search.variants import Table, table
from phonodex.second_pass.emissions import emissions
from phonodex.second_pass.networks.variants import score_variants
from phonodex.second_pass.spotting import spot

_SLIP = 1.5  # nats, for each letter that a typist or a recogniser got wrong in a word that is no word


class Step(NamedTuple):
    """A step is one term, or all of a whole entry, in time."""

    words: str  # empty for a pronunciation that has no spelling
    phones: bytes
    first: int
    end: int
    fit: float  # the decoder's score in those frames
    cost: float  # of the pronunciation


def steps_of(
    utterance: Utterance,
    terms: Sequence[str],
    worths: Sequence[NDArray[np.float32]],
    glossary: Glossary,
    check_cancelled: Callable[[], None],
) -> dict[str, list[Step]]:
    """Return each term's likeliest places: where the transcript has it, and elsewhere where the phones do."""
    steps: defaultdict[str, list[Step]] = defaultdict(list)
    wanted = set(terms)
    for term, (first, end) in written_terms(utterance):
        if term in wanted:
            steps[term] += _as_written(term, (first, end), 0.0, utterance, glossary)
    for written, (first, end) in _unknown_words(utterance, glossary) if utterance.is_transcribed else ():
        for term, slips in misspelt_as(written, terms):
            steps[term] += _as_written(term, (first, end), -_SLIP * max(slips, 0.5), utterance, glossary)
    rows = table((term, glossary.variants(term)) for term in terms)
    # A lenient worth lets a term reach into its neighbours, so the stricter one has its own say.
    for step in (found for worth in reversed(worths) for found in _spotted(rows, worth, utterance)):
        own = steps[step.words]
        overlapping = (one for one in own if min(step.end, one.end) - max(step.first, one.first) > SHARED_FRAMES)
        if all(step.fit > one.fit + 1 for one in overlapping):
            own.append(step)
    if glossary.options.rules:
        return {
            term: [_by_rules(one, utterance, glossary, check_cancelled) for one in own] for term, own in steps.items()
        }
    return steps


def _spotted(rows: Table, worth: NDArray[np.float32], utterance: Utterance) -> Iterator[Step]:
    """Yield the places where a term fits better than its frames are worth, best first."""
    spots = spot(utterance.emissions, worth, rows.phones, rows.lengths, 2)
    gains, before = spots.gains - rows.costs[spots.rows], [0.0, *np.cumsum(worth).tolist()]
    spots = spots.take(np.argsort(-gains, kind="stable")[: np.count_nonzero(gains > 0)])
    for row, first, end, gain in zip(*(column.tolist() for column in spots), strict=True):
        fit = min(0.0, gain - before[end] + before[first])
        yield Step(rows.terms[row], rows.strings[row], first, end, fit, rows.costs.item(row))


def _as_written(term: str, span: Span, typed_fit: float, utterance: Utterance, glossary: Glossary) -> list[Step]:
    """Return a term's step where the words have it. A typed word was said, whichever of its ways was chosen."""
    if utterance.typed is not None:
        return [Step(term, glossary.variants(term)[0][0], *span, typed_fit, 0.0)]
    rows = table([(term, glossary.variants(term))])
    spots = utterance.fits(rows, *span)
    if not len(spots.rows):
        return []
    row = spots.rows.item(best := int((spots.gains - rows.costs[spots.rows]).argmax()))
    return [Step(term, rows.strings[row], *span, spots.gains.item(best), rows.costs.item(row))]


def _unknown_words(utterance: Utterance, glossary: Glossary) -> Iterator[tuple[str, Span]]:
    """Yield the words that neither the language nor the catalogue has, alone and joined to a neighbour."""
    words = utterance.words
    for at, word in enumerate(words):
        is_known = word.kind != Kind.NAME or rarity(word.text, utterance.language) < UNLISTED or is_forename(word.text)
        if not is_known and not glossary.has(word.text):
            yield word.text, (word.first, word.end)
            for one, other in pairwise(words[max(at - 1, 0) : at + 2]):
                if Kind.CARRIER not in (one.kind, other.kind) and min(len(one.text), len(other.text)) > 2:
                    yield one.text + other.text, (one.first, other.end)


def _by_rules(step: Step, utterance: Utterance, glossary: Glossary, check_cancelled: Callable[[], None]) -> Step:
    """Return it with the fit of the best way that the request's rules let it be said."""
    assert glossary.options.rules
    rows, frames = table([("", [(step.phones, 0.0)])]), emissions(utterance.segment(step.first, step.end))
    fit = score_variants(glossary.options.rules, factors_for(utterance), check_cancelled, frames, *rows[2:4]).item()
    return step._replace(fit=max(step.fit, fit))
