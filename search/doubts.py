"""The features by which "none of these" is weighed against the best hypothesis: all that it fails to account for."""

import math
import statistics
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from phonodex.lexicon.wordings.fitting import Extent
from phonodex.lexicon.wordings.nicknames import forenames, is_forename
from phonodex.lexicon.wordings.terms import is_number, text_phrases
from phonodex.search.align import Alignment
from phonodex.search.glossary import Glossary
from phonodex.search.likeness import likeness
from phonodex.search.substitutions import Class, Substitution, substitutions, word_fits
from phonodex.search.support import Hypothesis, everyday, is_respelt, likeness_to_transcript, respelt_loss, spread
from phonodex.search.surroundings import Surroundings, is_unexplained
from phonodex.search.utterance import Kind, Utterance, Word
from phonodex.search.variants import table_of
from phonodex.search.words import sounds_like_a_number

# Past these, evidence counts no more.
_MOST_LOSS, _MOST_LEAD, _MOST_CUT = 60.0, 15.0, 80.0  # nats
_PROSE_WORDS = 3  # a sentence with so many other words is no plain request, and any name in it has neighbours
# Nats by which a rival may fit worse, and still raise a doubt. Among so many forenames, one always comes near.
_NEAR_RIVAL = {Class.CODE: 4.0, Class.FORENAME: 0.0}
_FIRM_LEAD, _FORENAME_FIT = 12.0, 8.0  # nats
_ANCHOR_LETTERS, _SHORT_CARRIER = 5, 3  # letters
_REGRET_SHARE = 0.6
_COMMON_TERM = 2000  # entries, of which one holds it
_SHORT, _MOST_PHONES = 7, 25  # phones
_PHONE_LOSS, _CARRIER_FIT = 5.0, 10.0  # nats
_MOST_UNSURE = 6.0  # nats
_SLIGHT_LEAD = 2.0  # nats. The phones back a word of the transcript that leads by more.


class Doubts(NamedTuple):
    """These are the best hypothesis's features, or their weights in the log odds of one way for it to be wrong."""

    bias: float = 1.0
    log_entries: float = 0.0
    share: float = 0.0  # its group's, among the hypotheses
    heavier: float = 0.0  # its log weight over the median hypothesis's, which no unit of weight changes
    # How well its own words fit.
    log_length: float = 0.0
    loss: float = 0.0  # by the phones
    loss_each: float = 0.0
    cut: float = 0.0  # stray speech that touches it
    fitting: float = 0.0  # phones, less those that its loss would cost
    letters: float = 0.0  # what it regains by the other ways that its letters may be said
    unlikely: float = 0.0  # by the verifier
    unlikely_each: float = 0.0
    misspelt: float = 0.0  # beside the transcript
    agreed: float = 0.0
    agreeing: float = 0.0  # letters, in the words that the transcript has too
    garbled: float = 0.0  # the verifier was unsure of its own words there
    # One of its words in place of another.
    worst_loss: float = 0.0  # past that of the others
    code_lead: float = 0.0  # of another number, unit or letter, by the phones
    forename_lead: float = 0.0
    other_code: float = 0.0  # in the transcript
    other_forename: float = 0.0
    other_word: float = 0.0
    other_name: float = 0.0
    other_term: float = 0.0  # of the catalogue
    other_clear: float = 0.0  # the verifier and the phones are both sure of it
    other_lead: float = 0.0  # how much better the phones fit those
    # What was left unsaid.
    part: float = 0.0
    part_of_many: float = 0.0
    short_part: float = 0.0
    field_alone: float = 0.0
    amount_alone: float = 0.0  # as in "ten milligrams"
    loose: float = 0.0
    # Whether it is a name at all.
    in_a_sentence: float = 0.0
    short_in_a_sentence: float = 0.0
    everyday: float = 0.0
    unframed: float = 0.0  # that, where its neighbours are not those of a name
    everyday_part: float = 0.0  # and that, for a part among other words: "close to the island"
    capital: float = 0.0
    respelt: float = 0.0
    respelt_loss: float = 0.0
    respelt_unlikely: float = 0.0
    respelt_part: float = 0.0
    unled: float = 0.0  # the carrier before it is not one that leads up to a name
    spread: float = 0.0
    retracted: float = 0.0
    # What is unexplained.
    code_beside: float = 0.0
    name_beside: float = 0.0
    qualifier_beside: float = 0.0  # or a term of the catalogue
    word_beside: float = 0.0
    unsure_beside: float = 0.0  # the verifier was unsure of those
    like_carrier: float = 0.0  # and a carrier fits each of them nearly as well
    in_prose: float = 0.0  # a word or a name is beside it, in a sentence of many
    linked: float = 0.0
    middle_name: float = 0.0
    far_words: float = 0.0
    far_names: float = 0.0
    far_qualifiers: float = 0.0
    # What is unexplained, and of a kind in which the entry has another value.
    replaced: float = 0.0  # it stands where the entry's unsaid words would
    nearly_replaced: float = 0.0  # and is spelt much as they are
    replaced_beyond: float = 0.0  # only one short carrier parts it from that place
    like_number: float = 0.0  # a carrier that sounds like a number stands where its own number would
    like_forename: float = 0.0  # what was taken for carriers, where its forename would be, sounds like one
    other_kind: float = 0.0  # an amount, a title or "junior"
    other_value: float = 0.0  # a searched field's value in another entry
    linked_value: float = 0.0  # it is worded as a searched field's value is
    after_unsaid_field: float = 0.0  # any word comes after it, where an unsaid field's value would
    unsaid_field: float = 0.0  # it is a name, and the entry has a searched field that was not said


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
    words.update(_contrasting(alignment, around))
    words.update(word for word in left.far if word.kind == Kind.CODE or word.text in glossary.language.qualifiers)
    words.update(word for some in _field_conflicts(alignment, around, left, glossary) for word in some)
    for written, by, lead in substitutions(alignment, around, glossary) if len(around.inside) > 1 else ():
        if by != Class.UNKNOWN and lead > _SLIGHT_LEAD:
            words.update(filter(is_unexplained, written))
    return tuple(word.text.replace("a.", "a") for word in sorted(words, key=lambda word: word.first))


def doubts(best: Hypothesis, others: Sequence[Hypothesis], share: float, glossary: Glossary) -> Doubts:
    alignment, around = best[:2]
    wording, length, log_entries = alignment.wording, len(alignment.phones), math.log(glossary.vocabulary.size)
    loss, is_reply = around.cut - alignment.fit, bool(glossary.options.among)
    is_part, language = wording.extent >= Extent.PART and not is_reply, glossary.language
    amounts = language.numbers | language.units | language.carriers.words
    found = {
        "log_entries": log_entries,
        "share": share,
        "heavier": alignment.log_weight - statistics.median(one.alignment.log_weight for one in others),
        "log_length": math.log(length),
        "loss": min(-alignment.fit, _MOST_LOSS),
        "loss_each": min(loss, _MOST_LOSS) / length,
        "cut": min(around.cut, _MOST_CUT),
        "fitting": min(max(0.0, length - loss / _PHONE_LOSS), _MOST_PHONES),
        "letters": min(max(0.0, best.letters or 0.0), _MOST_LEAD),
        "part": is_part,
        "part_of_many": is_part * log_entries / math.sqrt(length),
        "short_part": is_part * max(0, _SHORT - length) / _SHORT * (not _is_titled(alignment, around)),
        "field_alone": is_part and wording.extent == Extent.FIELD,
        "amount_alone": is_part
        and amounts.issuperset(words := alignment.words.split())
        and _has_number(words, glossary),
        "loose": wording.loose,
    }
    if best.likelihood is not None:
        unlikely = min(max(0.0, -best.likelihood), _MOST_LOSS)
        found |= {"unlikely": unlikely, "unlikely_each": unlikely / (best.tokens + 1)}
    found |= _substituted(best, glossary)
    if around.before or around.between or around.after:
        found |= _left_over(alignment, around, glossary)
        found["respelt_unlikely"] = found["respelt"] * min(found.get("unlikely", 0.0), _MOST_LEAD)
    return Doubts(**found)


def _is_titled(alignment: Alignment, around: Surroundings) -> bool:
    """A title says that a name follows, however short or everyday a word it is."""
    return any(word.text in alignment.utterance.language.titles for word in around.before[:1])


def _has_number(words: Sequence[str], glossary: Glossary) -> bool:
    return any(word in glossary.language.numbers or word in glossary.language.units for word in words)


def _substituted(best: Hypothesis, glossary: Glossary) -> dict[str, float]:
    alignment, around = best[:2]
    fits = list(word_fits(alignment, around, glossary))
    worst = max(losses := [0.0, *(-one.fit for one in fits)])

    def lead(by: Class) -> float:
        return min(max([0.0, *(one.lead + _NEAR_RIVAL[by] for one in fits if one.by == by)]), _MOST_LEAD)

    found = {
        "worst_loss": min(max(0.0, worst - (sum(losses) - worst) / max(1, alignment.words.count(" "))), _MOST_LOSS / 2),
        "code_lead": lead(Class.CODE),
        "forename_lead": lead(Class.FORENAME),
    }
    if not alignment.utterance.is_transcribed:
        return found
    alike = likeness_to_transcript(alignment, around)
    unsure = -sum(word.log_probability for word in around.inside)
    found |= {"misspelt": 1 - alike, "agreed": alike == 1, "garbled": min(unsure, _MOST_UNSURE) * (alike < 1)}
    every = substitutions(alignment, around, glossary)
    # A lone word that differs is only a poor fit. It takes a word that agrees to make a near miss.
    differing = {word for one in every for word in one.written}
    agreeing = sum(len(word.text) for word in around.inside if word not in differing) * (" " in alignment.words)
    found["agreeing"] = min(agreeing, _MOST_PHONES)
    anchor = min(1.0, agreeing / _ANCHOR_LETTERS)
    every = [one for one in every if anchor or one.by == Class.CODE]
    # No words can fit the phones better than free phones do.
    every = [one._replace(lead=min(one.lead, around.cut - alignment.fit)) for one in every]
    regret = math.inf if best.likelihood is None else min(max(0.0, -best.likelihood), _FIRM_LEAD) * _REGRET_SHARE

    def strength(by: Class) -> float:
        """Return from 0 to 1 how firmly the verifier and the phones together prefer the transcript's word."""
        return max([0.0, *(min(1.0, (regret + one.lead) / _FIRM_LEAD) for one in every if one.by == by)])

    def clearness(one: Substitution) -> float:
        is_one_word = len(one.written) == 1
        return (
            is_one_word
            * min(1.0, max(0.0, one.lead) / _FIRM_LEAD)
            * math.exp(sum(w.log_probability for w in one.written) / 2)
        )

    return found | {
        "other_code": strength(Class.CODE),
        "other_forename": strength(Class.FORENAME) * anchor,
        "other_word": strength(Class.WORD) * anchor,
        "other_name": strength(Class.NAME) * anchor,
        "other_term": max([0.0, *(clearness(one) for one in every if _is_a_term(one.written, glossary))]) * anchor,
        "other_clear": max([0.0, *(clearness(one) for one in every if one.by != Class.UNKNOWN)]) * anchor,
        "other_lead": min(max([0.0, *(one.lead for one in every if one.by != Class.UNKNOWN)]), _MOST_LEAD),
    }


def _is_a_term(written: Sequence[Word], glossary: Glossary) -> bool:
    """In a large catalogue every word is some entry's, so there it says nothing."""
    return any(
        is_unexplained(one) and glossary.count(one.text) > glossary.vocabulary.size / _COMMON_TERM for one in written
    )


def _left_over(alignment: Alignment, around: Surroundings, glossary: Glossary) -> dict[str, float]:
    language, wording, left = glossary.language, alignment.wording, unexplained(alignment, around)

    def is_qualifier(word: Word) -> bool:
        return word.text in language.qualifiers or _is_a_term([word], glossary)

    beside = [*left.before[:2], *left.between, *left.after[:2]]
    kinds = {word.kind for word in beside}
    capital = sum(word.capital for word in around.inside) / max(1, len(around.inside))
    is_titled = _is_titled(alignment, around)
    common = everyday(alignment.words, language) * (1 - capital) * (not is_titled)
    sides = (left.before, wording.unsaid_before), (left.between, wording.unsaid_between)
    sides += ((left.after or left.linked, wording.unsaid_after),)  # type: ignore[assignment]
    other_values, linked_values = _field_conflicts(alignment, around, left, glossary)
    prose = min(1.0, sum(word.kind == Kind.ORDINARY for word in (*left.far, *left.after[1:])) / _PROSE_WORDS)
    is_part = wording.extent >= Extent.PART and not glossary.options.among
    sides += ((left.far if is_part and wording.extent == Extent.FIELD else [], wording.unsaid),)  # type: ignore[assignment]
    replaced = [(said, unsaid) for said, unsaid in sides if said and not language.carriers.words.issuperset(unsaid)]
    is_qualified = any(map(is_qualifier, beside))
    return {
        "in_a_sentence": not is_titled,
        "short_in_a_sentence": max(0, _SHORT - len(alignment.phones)) / _SHORT * (not is_titled),
        "everyday": common,
        "unframed": common * (not around.is_framed(language.carriers)),
        "everyday_part": common * is_part * math.log1p(len(left.far)),
        "capital": capital,
        "respelt": is_respelt(around),
        "respelt_part": is_respelt(around) and is_part,
        "unled": any(
            not is_unexplained(one) and one.text not in language.carriers.lead_ins for one in around.before[:1]
        ),
        "respelt_loss": min(respelt_loss(around), _MOST_LEAD),
        "spread": min(spread(alignment, around) - left.has_middle_name, 3) if around.between else 0,
        "retracted": around.is_retracted,
        "code_beside": Kind.CODE in kinds,
        "name_beside": Kind.NAME in kinds,
        "qualifier_beside": is_qualified,
        "word_beside": Kind.ORDINARY in kinds,
        "unsure_beside": min([_MOST_UNSURE, *(-word.log_probability for word in beside)]) * bool(beside),
        "like_carrier": min((_like_carrier(word, alignment.utterance) for word in beside), default=0.0),
        "in_prose": prose * (kinds == {Kind.ORDINARY} and not is_qualified),
        "linked": bool(left.linked) * (1 - prose),
        "middle_name": left.has_middle_name,
        "far_words": math.log1p(len(left.far)),
        "far_names": any(word.kind == Kind.NAME for word in left.far),
        "far_qualifiers": any(map(is_qualifier, (*left.linked, *left.far))) * (1 - prose),
        "replaced": bool(replaced),
        "nearly_replaced": max(0.0, 2 * min((_nearest(*pair) for pair in replaced), default=0.0) - 1),
        "replaced_beyond": _is_replaced_beyond(alignment, around),
        "like_number": _like_number(alignment, around),
        "like_forename": _like_forename(alignment, around),
        "other_kind": _has_other_kind(alignment, around, left),
        "other_value": bool(other_values),
        "linked_value": bool(linked_values),
        "after_unsaid_field": any(word in left.far for word in around.after[:4])
        and _lacks_a_field(alignment, glossary),
        "unsaid_field": any(word.kind == Kind.NAME for word in left.far) and _lacks_a_field(alignment, glossary),
    }


def _like_carrier(word: Word, utterance: Utterance) -> float:
    """Return from 0 to 1 how well a carrier fits in its place, as "page" may where "paid" was written."""
    language = utterance.language
    if utterance.typed is not None or word.text in language.qualifiers or is_forename(word.text):
        return 0.0
    carriers = table_of(language.carriers.lead_ins, language)
    return max(0.0, 1 + utterance.best_fit(carriers, word.first, word.end) / _CARRIER_FIT) * (word.kind != Kind.CODE)


def _nearest(said: Sequence[Word], unsaid: Sequence[str]) -> float:
    """Return how much the words that were said are like one of the entry's. A number is like no other."""
    if any(word.kind == Kind.CODE for word in said):
        return 0.0
    written = " ".join(word.text for word in sorted(said, key=lambda word: word.first))
    return max(likeness(written, term) for term in unsaid)


def _is_replaced_beyond(alignment: Alignment, around: Surroundings) -> bool:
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


def _like_number(alignment: Alignment, around: Surroundings) -> bool:
    language, wording = alignment.utterance.language, alignment.wording
    sides = (
        (around.before[:1], wording.unsaid_before[-1:]),
        (around.between, wording.unsaid_between),
        (around.after[:1], wording.unsaid_after[:1]),
    )
    return any(
        any(is_number(term, language) for term in unsaid)
        and any(sounds_like_a_number(one.text, language) for one in said)
        for said, unsaid in sides
    )


def _lacks_a_field(alignment: Alignment, glossary: Glossary) -> bool:
    said = {step.words for step in alignment.steps}
    readings = glossary.field_readings(alignment.entry)
    return not all(any(said.issuperset(one.telling_terms()) for one in field) for field in readings)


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


def _like_forename(alignment: Alignment, around: Surroundings) -> float:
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


def _contrasting(alignment: Alignment, around: Surroundings) -> Iterator[Word]:
    """Yield the neighbours that rule out one of the entry's unsaid words, as "senior" does "junior"."""
    unsaid = *alignment.wording.unsaid, *_in_aliases(alignment)
    for groups in alignment.utterance.language.contrasts:
        own = [group for group in groups if not group.isdisjoint(unsaid)]
        for word in (*around.before[:1], *around.between, *around.after[:1]) if own else ():
            if any(word.text in group for group in groups if group not in own):
                yield word


def _has_other_kind(alignment: Alignment, around: Surroundings, left: Unexplained) -> bool:
    """Return whether an amount, or one of a contrast, was said where the entry has another."""
    language = alignment.utterance.language
    unsaid = {word for term in alignment.wording.unsaid for word in term.split()}
    if any(_contrasting(alignment, around)):
        return True
    near = [*left.before, *left.between, *left.after, *left.linked, *around.before[:2], *around.after[:2]]
    has_amount = any(word.kind == Kind.CODE for word in near) or any(word.text in language.units for word in left.far)
    return has_amount and not (unsaid.isdisjoint(language.numbers) and unsaid.isdisjoint(language.units))


def _field_conflicts(
    alignment: Alignment, around: Surroundings, left: Unexplained, glossary: Glossary
) -> tuple[list[Word], list[Word]]:
    """Return the unexplained words that are other entries' values, and those that are worded as a value would be."""
    words = [*left.before, *left.between, *left.after, *left.linked, *left.far]
    if not words or not (glossary.search_fields or glossary.options.among):
        return [], []
    readings = glossary.field_readings(alignment.entry)
    own = {word for field in readings for one in field for term in one.terms for word in term.split()}
    others = [word for word in words if word.text not in own and glossary.is_in_a_field(word.text)]
    if readings and not _lacks_a_field(alignment, glossary):
        return others, []
    carriers = glossary.language.carriers
    in_order = sorted((*around.before, *around.inside, *around.between, *around.after), key=lambda word: word.first)
    pairs = list(pairwise(word for word in in_order if word.text not in carriers.articles))
    marked = {b for a, b in pairs if a.text in carriers.field_links} | {
        a for a, b in pairs if b.text in carriers.field_nouns
    }
    return others, [word for word in words if word in marked and word.text not in own]
