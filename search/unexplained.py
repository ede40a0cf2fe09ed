"""The words near an alignment that its entry does not account for, by where they stand and what they contradict."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from phonodex.lexicon.wordings.nicknames import is_forename
from phonodex.lexicon.wordings.terms import text_phrases
from phonodex.search.align import Alignment
from phonodex.search.glossary import Glossary
from phonodex.search.substitutions import Class, substitutions
from phonodex.search.support import Hypothesis
from phonodex.search.surroundings import Surroundings, is_unexplained
from phonodex.search.utterance import Kind, Word

_SLIGHT_LEAD = 2.0  # nats. The phones back a word of the transcript that leads by more.


class Unexplained(NamedTuple):
    before: list[Word]
    between: list[Word]
    after: list[Word]
    linked: list[Word]
    far: list[Word]
    has_middle_name: bool


def unexplained(alignment: Alignment, around: Surroundings) -> Unexplained:
    (before, after), carriers = around.beside, alignment.utterance.language.carriers
    between, linked = list(filter(is_unexplained, around.between)), around.linked(carriers)
    has_middle_name = _is_middle_name(between, alignment)
    far = [word for word in (*around.before[len(before) :], *around.after[len(after) :]) if is_unexplained(word)]
    after = after or around.apposed(carriers)
    far = [word for word in far if word not in linked and word not in after]
    return Unexplained(before, [] if has_middle_name else between, after, linked, far, has_middle_name)


def unexplained_words(hypothesis: Hypothesis, glossary: Glossary) -> tuple[str, ...]:
    """Return the words near it that its entry does not account for, in the order in which they were said."""
    alignment, around = hypothesis[:2]
    if not alignment.utterance.words:
        return ()
    left = unexplained(alignment, around)
    words = {*left.before, *left.between, *left.after, *left.linked}
    words.update(contrasting(alignment, around))
    words.update(word for word in left.far if word.kind == Kind.CODE or word.text in glossary.language.qualifiers)
    words.update(word for some in field_conflicts(alignment, around, left, glossary) for word in some)
    for written, by, lead in substitutions(alignment, around, glossary) if len(around.inside) > 1 else ():
        if by != Class.UNKNOWN and lead > _SLIGHT_LEAD:
            words.update(filter(is_unexplained, written))
    return tuple(word.text.replace("a.", "a") for word in sorted(words, key=lambda word: word.first))


def _is_middle_name(between: list[Word], alignment: Alignment) -> bool:
    """Return whether they are one initial or forename, after a forename, that the entry's own does not rule out."""
    letters = alignment.utterance.language.letters
    if len(between) != 1 or not (between[0].text in letters or is_forename(between[0].text)):
        return False
    unsaid = alignment.wording.unsaid_between or _in_aliases(alignment)
    said, earlier = between[0].text, [step.words for step in alignment.steps if step.first < between[0].first]
    fits = not unsaid or (said[0] == unsaid[0][0] and not letters.isdisjoint((said, unsaid[0])))
    return fits and bool(earlier) and is_forename(earlier[-1]) and len(earlier) < len(alignment.steps)


def _in_aliases(alignment: Alignment) -> tuple[str, ...]:
    """Return the unsaid terms of the aliases that hold all that was said, such as a middle name or "junior"."""
    said = {step.words for step in alignment.steps} | set(alignment.words.split())
    readings = (
        one for alias in alignment.entry.aliases for one in text_phrases(alias, alignment.utterance.language)[:1]
    )
    fuller = (one.terms for one in readings if set(" ".join(one.terms).split()) >= set(alignment.words.split()))
    return tuple(term for terms in fuller for term in terms if term not in said)


def contrasting(alignment: Alignment, around: Surroundings) -> Iterator[Word]:
    """Yield the neighbours that rule out one of the entry's unsaid words, as "senior" does "junior"."""
    unsaid = *alignment.wording.unsaid, *_in_aliases(alignment)
    for groups in alignment.utterance.language.contrasts:
        own = [group for group in groups if not group.isdisjoint(unsaid)]
        for word in (*around.before[:1], *around.between, *around.after[:1]) if own else ():
            if any(word.text in group for group in groups if group not in own):
                yield word


def lacks_a_field(alignment: Alignment, glossary: Glossary) -> bool:
    said = {step.words for step in alignment.steps}
    readings = glossary.field_readings(alignment.entry)
    return not all(any(said.issuperset(one.content_terms()) for one in field) for field in readings)


def field_conflicts(
    alignment: Alignment, around: Surroundings, left: Unexplained, glossary: Glossary
) -> tuple[list[Word], list[Word]]:
    """Return the unexplained words that are other entries' values, and those that are worded as a value would be."""
    words = [*left.before, *left.between, *left.after, *left.linked, *left.far]
    if not words or not (glossary.search_fields or glossary.options.among):
        return [], []
    readings = glossary.field_readings(alignment.entry)
    own = {word for field in readings for one in field for term in one.terms for word in term.split()}
    others = [word for word in words if word.text not in own and glossary.is_in_a_field(word.text)]
    if readings and not lacks_a_field(alignment, glossary):
        return others, []
    carriers = glossary.language.carriers
    in_order = sorted((*around.before, *around.inside, *around.between, *around.after), key=lambda word: word.first)
    pairs = list(pairwise(word for word in in_order if word.text not in carriers.articles))
    marked = {b for a, b in pairs if a.text in carriers.field_links} | {
        a for a, b in pairs if b.text in carriers.field_nouns
    }
    # An ordinary word before the name is more often an idiom: "in a hurry to reach".
    marked -= {word for word in around.before[1:] if word.kind == Kind.ORDINARY}
    return others, [word for word in words if word in marked and word.text not in own]
