"""The features by which "none of these" is weighed against the best hypothesis: all that it fails to account for."""

import math
import statistics
from collections.abc import Sequence
from typing import NamedTuple

from phonodex.lexicon.wordings.fitting import Extent
from phonodex.search.align import Alignment
from phonodex.search.glossary import Glossary
from phonodex.search.neighbours import (
    has_other_kind,
    is_replaced_beyond,
    like_carrier,
    like_forename,
    like_number,
    nearest,
)
from phonodex.search.substitutions import Class, Substitution, substitutions, word_fits
from phonodex.search.support import Hypothesis, everyday, is_respelt, likeness_to_transcript, respelt_loss, spread
from phonodex.search.surroundings import Surroundings, is_unexplained
from phonodex.search.unexplained import field_conflicts, lacks_a_field, unexplained
from phonodex.search.utterance import Kind, Word

# Past these, evidence counts no more.
_MOST_LOSS, _MOST_LEAD, _MOST_CUT = 60.0, 15.0, 80.0  # nats
_PROSE_WORDS = 3  # a sentence with so many other words is no plain request, and any name in it has neighbours
# Nats by which a rival may fit worse, and still raise a doubt. Among so many forenames, one always comes near.
_NEAR_RIVAL = {Class.CODE: 4.0, Class.FORENAME: 0.0}
_FIRM_LEAD = 12.0  # nats
_ANCHOR_LETTERS = 5
_REGRET_SHARE = 0.6
_COMMON_TERM = 2000  # entries, of which one holds it
_SHORT, _MOST_PHONES = 7, 25  # phones
_PHONE_LOSS = 5.0  # nats
_MOST_UNSURE = 6.0  # nats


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
        "part": is_part / (1 + _is_titled(alignment, around)),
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
    # A word that was taken for a verb may yet be a modifier, as in "spray paint".
    verbal = [[one for one in side[:1] if one.is_verbal] for side in (around.before, around.after)]
    sides: list[tuple[list[Word], tuple[str, ...]]] = [
        (left.before or verbal[0], wording.unsaid_before),
        (left.between, wording.unsaid_between),
        (left.after or left.linked or verbal[1], wording.unsaid_after),
    ]
    other_values, linked_values = field_conflicts(alignment, around, left, glossary)
    prose = min(1.0, sum(word.kind == Kind.ORDINARY for word in (*left.far, *left.after[1:])) / _PROSE_WORDS)
    is_part = wording.extent >= Extent.PART and not glossary.options.among
    sides.append((left.far if is_part and wording.extent == Extent.FIELD else [], wording.unsaid))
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
        "like_carrier": min((like_carrier(word, alignment.utterance) for word in beside), default=0.0),
        "in_prose": prose * (kinds == {Kind.ORDINARY} and not is_qualified),
        "linked": bool(left.linked) * (1 - prose),
        "middle_name": left.has_middle_name,
        "far_words": math.log1p(len(left.far)),
        "far_names": any(word.kind == Kind.NAME for word in left.far),
        "far_qualifiers": any(map(is_qualifier, (*left.linked, *left.far))) * (1 - prose),
        "replaced": bool(replaced),
        "nearly_replaced": max(0.0, 2 * min((nearest(*pair) for pair in replaced), default=0.0) - 1),
        "replaced_beyond": is_replaced_beyond(alignment, around),
        "like_number": like_number(alignment, around),
        "like_forename": like_forename(alignment, around),
        "other_kind": has_other_kind(alignment, around, left),
        "other_value": bool(other_values),
        "linked_value": bool(linked_values),
        "after_unsaid_field": any(word in left.far for word in around.after[:4]) and lacks_a_field(alignment, glossary),
        "unsaid_field": any(word.kind == Kind.NAME for word in left.far) and lacks_a_field(alignment, glossary),
    }
