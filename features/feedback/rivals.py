"""The guard of other entries: a lesson must not take callers who mean one of them."""

from collections.abc import Iterator, Sequence

from phonodex.features.feedback import factors
from phonodex.formats.rows import shown
from phonodex.index.retrieval.voting import sounding
from phonodex.index.store.records import Record
from phonodex.lexicon.entry import Entry, Pronunciation
from phonodex.lexicon.phones import parse_phones
from phonodex.lexicon.wordings.terms import name_phrases
from phonodex.search.clock import Clock
from phonodex.search.glossary import Glossary
from phonodex.search.propose import search
from phonodex.search.utterance import Utterance
from phonodex.second_pass.baseforms.distance import distances
from phonodex.second_pass.factors import TYPED
from phonodex.second_pass.typed import typed_scores

_MOST_HOMOPHONES, _MOST_TERMS = 50, 8


def named(entry: Entry) -> str:
    return shown(entry.text, 80) + ("" if entry.id == entry.text else f" (id {shown(entry.id, 80)})")


def permitted(
    baseforms: Sequence[Pronunciation], record: Record, glossary: Glossary, clock: Clock
) -> tuple[list[Pronunciation], str]:
    """Return the baseforms that are near no other entry. If the likeliest is near one, return none and the reason.

    `record` is the entry as it is without its lessons.
    """
    strings = [parse_phones(one.phones) for one in baseforms]
    if reason := _shared_name(strings[0], record, glossary) or _anothers_term(strings[0], record, glossary):
        return [], reason
    kept = []
    for baseform, phones in zip(baseforms, strings, strict=True):
        if (rival := next(_near(phones, record.entry.id, glossary, clock), None)) is None:
            kept.append(baseform)
        elif not kept:
            return [], f"it sounds like {named(rival)}"
    return kept, ""


def _near(phones: bytes, id: str, glossary: Glossary, clock: Clock) -> Iterator[Entry]:
    clock.check_cancelled()
    candidates = search(typed_scores(phones), glossary.vocabulary, TYPED, glossary.options, clock).candidates
    if others := [one for one in candidates if one.entry.id != id]:
        apart = distances(phones, [one.phones for one in others])
        yield from (others[at].entry for at in apart.argsort() if apart[at] <= factors.RIVALRY)


def _anothers_term(phones: bytes, record: Record, glossary: Glossary) -> str:
    """Say which entry has a word that sounds like this. Its callers may say only that word, such as a surname."""
    utterance, readings = Utterance(typed_scores(phones), glossary.language), {way.words for way in record.spoken}
    spots = glossary.spotted(utterance.emissions, utterance.speech, thorough=True)
    for term in dict.fromkeys(map(glossary.term, spots.rows[(-spots.gains).argsort()[:_MOST_TERMS]].tolist())):
        variants = [variant for variant, _ in glossary.variants(term)]
        if term not in readings and distances(phones, variants).min() <= factors.RIVALRY:
            for number in glossary.postings(term)["number"][:2].tolist():
                if (other := glossary.record(number).entry).id != record.entry.id:
                    return f"it sounds like a word of {named(other)}"
    return ""


def _shared_name(phones: bytes, record: Record, glossary: Glossary) -> str:
    """Say why the words that were said may as well be another entry's. A lesson would hide the question of which."""
    vocabulary, own = glossary.vocabulary, [way for way in record.spoken if way.words]
    readings = {way.words for way in own}
    homophones = sounding(vocabulary.snapshot, vocabulary.selection, {way.phones for way in own}, _MOST_HOMOPHONES)
    for number in sorted({number for numbers in homophones.values() for number in numbers}):
        other, spoken = glossary.record(number)
        if other.id != record.entry.id and any(way.words in readings for way in spoken):
            return f"{named(other)} has the same name"
    if own and len(phones) < factors.SHORTEST * len(own[0].phones):
        terms = [term for phrase in name_phrases(own)[:1] for term in phrase.content_terms()]
        if shared := [term for term in terms if len(terms) > 1 and glossary.count(term) > 1]:
            return f"it may be only a part of the name, and another entry has {shown(shared[0], 80)} too"
    return ""
