"""What a word beside an alignment may really be: a carrier, or a rival to one of the entry's unsaid words."""

from collections.abc import Sequence

from phonodex.lexicon.wordings.nicknames import forenames, is_forename
from phonodex.lexicon.wordings.terms import is_number
from phonodex.search.align import Alignment
from phonodex.search.likeness import likeness
from phonodex.search.surroundings import Surroundings, is_unexplained
from phonodex.search.unexplained import Unexplained, contrasting
from phonodex.search.utterance import Kind, Utterance, Word
from phonodex.search.variants import table_of
from phonodex.search.words import sounds_like_a_number

# These are set by judgement.
_CARRIER_FIT, _FORENAME_FIT = 10.0, 8.0  # nats
_SHORT_CARRIER = 3  # letters


def like_carrier(word: Word, utterance: Utterance) -> float:
    """Return from 0 to 1 how well a carrier fits in its place, as "page" may where "paid" was written."""
    language = utterance.language
    if utterance.typed is not None or word.text in language.qualifiers or is_forename(word.text):
        return 0.0
    carriers = table_of(language.carriers.lead_ins, language)
    return max(0.0, 1 + utterance.best_fit(carriers, word.first, word.end) / _CARRIER_FIT) * (word.kind != Kind.CODE)


def nearest(said: Sequence[Word], unsaid: Sequence[str]) -> float:
    """Return how much the words that were said are like one of the entry's. A number is like no other."""
    if any(word.kind == Kind.CODE for word in said):
        return 0.0
    written = " ".join(word.text for word in sorted(said, key=lambda word: word.first))
    return max(likeness(written, term) for term in unsaid)


def is_replaced_beyond(alignment: Alignment, around: Surroundings) -> bool:
    """A transcript may break a name in two, of which one half is a carrier: "prey a" for "Priya"."""
    carriers, wording = alignment.utterance.language.carriers, alignment.wording
    return any(
        len(side) > 1
        and not is_unexplained(side[0])
        and len(side[0].text) <= _SHORT_CARRIER
        and is_unexplained(side[1])
        and not carriers.words.issuperset(unsaid)
        for side, unsaid in ((around.before, wording.unsaid_before), (around.after, wording.unsaid_after))
    )


def like_number(alignment: Alignment, around: Surroundings) -> bool:
    """Return whether a "to" or a "for" stands where the entry's number would, and joins no other carriers."""
    language, wording = alignment.utterance.language, alignment.wording
    sides = (
        (around.before[:1] if len(around.before) == 1 else [], wording.unsaid_before[-1:]),
        (around.between, wording.unsaid_between),
        (
            around.after[:1] if not around.after[1:2] or is_unexplained(around.after[1]) else [],
            wording.unsaid_after[:1],
        ),
    )
    return any(
        any(is_number(term, language) for term in unsaid)
        and any(sounds_like_a_number(one.text, language) for one in said)
        for said, unsaid in sides
    )


def like_forename(alignment: Alignment, around: Surroundings) -> float:
    """Return from 0 to 1 how well another forename fits the carriers before a surname: "and Smith", "Ann Smith"."""
    utterance, before = alignment.utterance, around.before
    if not before or is_unexplained(before[0]) or not any(map(is_forename, alignment.wording.unsaid_before)):
        return 0.0
    carriers, text = utterance.language.carriers, before[0].text
    is_written = utterance.is_transcribed and not before[0].is_respelt
    leads_in = text in carriers.lead_ins and (len(before) > 1 or text not in carriers.links | carriers.articles)
    if text in utterance.language.titles or text in carriers.hesitations or (is_written and leads_in):
        return 0.0
    fit = max(
        utterance.best_fit(table_of(forenames(), utterance.language), word.first, alignment.span[0])
        for word in before[:2]
    )
    return max(0.0, 1 + fit / _FORENAME_FIT)


def has_other_kind(alignment: Alignment, around: Surroundings, left: Unexplained) -> bool:
    """Return whether an amount, or one of a contrast, was said where the entry has another."""
    language = alignment.utterance.language
    unsaid = {word for term in alignment.wording.unsaid for word in term.split()}
    if any(contrasting(alignment, around)):
        return True
    near = [*left.before, *left.between, *left.after, *left.linked, *around.before[:2], *around.after[:2]]
    has_amount = any(word.kind == Kind.CODE for word in near) or any(word.text in language.units for word in left.far)
    return has_amount and not (unsaid.isdisjoint(language.numbers) and unsaid.isdisjoint(language.units))
