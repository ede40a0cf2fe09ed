"""Names inside a sentence. The stretches that may be one are each searched as a name said alone, and then compared."""

import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from phonodex.lexicon.wordings import tables
from phonodex.lexicon.wordings.nicknames import is_forename
from phonodex.lexicon.wordings.rarity import UNLISTED, rarity
from phonodex.search.callers import factors
from phonodex.search.callers.chains import chains
from phonodex.search.callers.factors import Mention, Rank, chance
from phonodex.search.callers.glossary import Glossary
from phonodex.search.callers.guesses import (
    LEFT_OVER,
    Guess,
    best_confidence,
    checked,
    is_part,
    phones_left_over,
    place,
    scaled,
)
from phonodex.search.callers.speech import Speech, Stretch, Word, table_of
from phonodex.search.callers.surroundings import CARRIERS, Surroundings, is_name, with_carriers
from phonodex.search.callers.transcript import Contest, Span, ranked, spelt_like
from phonodex.search.callers.wordings import WORTH, Wording
from phonodex.second_pass.confidence import sound_shares
from phonodex.second_pass.rescore import Candidate, homophones_by_weight

# These bound the time. They are set by judgement.
MOST_BY_WORDS, MOST_BY_ENTRIES = 7, 4  # stretches
MOST_REWORDED, _FEW_ENTRIES = 2, 10_000  # among more entries, only so many of each are searched for parts too
MOST_LOOKED_UP, MOST_VERIFIED = 4, 7
_LONGEST_NAME = 8  # words
_LEAST_PHONES = 4  # of a sentence
_LONG_PHONES = 24  # so many are searched as a sentence, unless they are plausibly one name
_WORD_LEFT_OVER, _HIDDEN_PHONES = 4, 5  # phones
_POOR_FIT, _FAIR_FIT, _CARRIER_FIT = 40.0, 6.0, 2.0  # nats
_SETTLED = 0.9  # a confidence
_LIKELY, _PLAUSIBLE = 0.5, 0.1
_WORTH = {"carrier": 0.15, "ordinary": 0.3, "name": WORTH}

Search = Callable[[Stretch, bool], list[Candidate]]  # with parts, or without


class Heard(NamedTuple):
    """One stretch, searched."""

    stretch: Stretch
    candidates: list[Candidate]  # best first
    first: int  # the best one's frames
    end: int
    around: Surroundings
    verifier: float = 0.0
    ranks: Sequence[Rank] = ()  # of the candidates, once they are verified


def may_be_a_sentence(speech: Speech, guesses: list[Guess], entries: int) -> bool:
    """A transcript is dear, so a name that merely fits poorly does not get one."""
    count = speech.phones_in()
    if count < _LEAST_PHONES:
        return False
    # Among few entries some wording is always the best, as "Ivan in Payroll" is for "the one in Payroll".
    if guesses and entries <= _FEW_ENTRIES and _is_far_fetched(guesses[0].candidate):
        return True
    if best_confidence(guesses) >= _SETTLED:
        return False
    if speech.is_typed and speech.has_transcript:
        return len(speech.words) > 1
    if not guesses or (count >= _LONG_PHONES and best_confidence(guesses) < _PLAUSIBLE):
        return True
    best = guesses[0].candidate
    over, is_doubtful = phones_left_over(best, speech), best_confidence(guesses) < _LIKELY
    if over >= (LEFT_OVER if is_part(best) else _WORD_LEFT_OVER) or (is_doubtful and best.phone_score < -_POOR_FIT):
        return True
    if best.phone_score > -_FAIR_FIT or (over < LEFT_OVER and not is_doubtful):
        return False
    carriers = table_of(tables.CARRIERS | tables.ADDED_TITLES)
    least_phones, most_lost = (2, _CARRIER_FIT) if over >= LEFT_OVER else (3, _CARRIER_FIT / 4)
    telling = (carriers.lengths >= least_phones) & (carriers.lengths <= count - 3)
    ends = (speech.whole.at_an_end(carriers, start) for start in (True, False))
    return any((spots.gains[telling[spots.rows]] > -most_lost).any() for spots in ends)


def _is_far_fetched(candidate: Candidate) -> bool:
    return isinstance(candidate.entry, Wording) and candidate.entry.fit.loose and candidate.phone_score < -_FAIR_FIT


def hides_carriers(speech: Speech, by_phones: Speech, glossary: Glossary) -> bool:
    """Whether the transcript of a short request has run them into a word of its own making, as in "Eidlikeleeds"."""
    if speech.phones_in() >= _LONG_PHONES:
        return False
    made_up = [word for word in speech.words if word.text and not _is_known(word.text, glossary)]
    hidden = [one for word in made_up for one in by_phones.within(word.first, word.end) if one.text in CARRIERS]
    return sum(speech.phones_in(one.first, one.end) for one in hidden) >= _HIDDEN_PHONES


def _is_known(word: str, glossary: Glossary) -> bool:
    is_in_a_table = word in CARRIERS or word in tables.UNITS or is_forename(word)
    return is_in_a_table or rarity(word) < UNLISTED or glossary.has(word)


def mentions(speech: Speech, glossary: Glossary, search: Search, as_one: list[Guess]) -> list[Guess]:
    """Best first, from every stretch. `as_one` are the guesses for the whole utterance."""
    weights = _weights(speech)
    found = []
    for heard in searched(speech, glossary, search):
        shares, best = sound_shares(heard.candidates), heard.candidates[0]
        confidence = chance(weights, evidence(heard, speech, glossary)) / shares[best.phones]
        guesses = [Guess(one, confidence * shares[one.phones], heard.stretch) for one in heard.candidates]
        found.append((heard, checked(guesses, speech, glossary), heard.around.allow(best, glossary)))
    every = []
    for heard, guesses, allowed in found:
        # "Crawford" is not what was said if "Crawford County" is.
        wider = [others[0].confidence for other, others, _ in found if _holds(other, others[0], heard, speech)]
        its = scaled(guesses, allowed * (1 - max(wider, default=0.0)))
        if not as_one or not _is_a_piece(heard, as_one[0]):
            every += its
    return sorted(every, key=lambda one: -one.confidence)


def _weights(speech: Speech) -> Mention:
    if not speech.has_transcript:
        return factors.MENTION_BY_PHONES
    return factors.MENTION_TYPED if speech.is_typed else factors.MENTION_VERIFIED


def _is_a_piece(heard: Heard, whole: Guess) -> bool:
    """As "Francisco" is of a "San Francisco" whose start was badly recorded."""
    others = [*heard.around.before, *heard.around.after]
    words, its = heard.candidates[0].words.split(), whole.candidate.words.split()
    is_short = len(others) <= len(its) - len(words)
    return {*words} < {*its} and is_short and whole.confidence >= _PLAUSIBLE


def _holds(outer: Heard, guess: Guess, inner: Heard, speech: Speech) -> bool:
    is_one_entry = guess.candidate.entry.id == inner.candidates[0].entry.id
    if is_one_entry and (not is_part(inner.candidates[0]) or guess.confidence < _LIKELY):
        return False  # two wordings of one entry are no rivals, unless the longer tells it from others
    outside = speech.phones_in(inner.first, outer.first) + speech.phones_in(outer.end, inner.end)
    return outside <= 1 and speech.phones_in(outer.first, outer.end) >= speech.phones_in(inner.first, inner.end) + 2


def searched(speech: Speech, glossary: Glossary, search: Search) -> list[Heard]:
    words = with_carriers(speech)
    by_words, by_entries = _by_words(words), list(_by_entries(words, speech, glossary))
    likeliest = [*by_words[:MOST_REWORDED], *by_entries[:MOST_REWORDED]]
    spans: list[Span] = []
    for span in (*by_words[:MOST_REWORDED], *by_entries, *by_words[MOST_REWORDED:]):
        is_all = speech.phones_in(*span) == speech.phones_in()
        if not is_all and speech.phones_in(*span) and not any(_is_same(span, other, speech) for other in spans):
            spans.append(span)
    found: dict[tuple[bytes, int], Heard] = {}
    written: list[tuple[Stretch, Contest]] = []
    for span in spans:
        stretch = speech.stretch(*span)
        candidates = search(stretch, span in likeliest or glossary.vocabulary.size <= _FEW_ENTRIES)
        is_looked_up = speech.has_verifier and span in by_words[:MOST_LOOKED_UP]
        if is_looked_up and (contest := _as_written(candidates, span, stretch, speech, glossary)):
            written.append((stretch, contest))
        elif candidates:
            heard = _heard(stretch, homophones_by_weight(candidates), words, speech)
            key = heard.candidates[0].phones, len(heard.around.before)
            found[key] = max(found.get(key, heard), heard, key=lambda one: one.candidates[0].phone_score)
    every = [one for one in found.values() if one.around.before or one.around.after]
    if not speech.has_verifier or not (every or written):
        return every
    every.sort(key=lambda one: -chance(factors.MENTION_VERIFIED, evidence(one, speech, glossary)))
    contests = written + [
        (one.stretch, Contest(one.candidates, (one.first, one.end), _text(one.first, one.end, speech)))
        for one in every[: MOST_VERIFIED - len(written)]
    ]
    verified = []
    for (stretch, _), pairs in zip(contests, ranked([contest for _, contest in contests], speech), strict=True):
        heard = _heard(stretch, [one for one, _ in pairs], words, speech)
        verdict = max(rank.verifier for one, rank in pairs if one.phones == pairs[0][0].phones)
        verified.append(heard._replace(verifier=verdict, ranks=[rank for _, rank in pairs]))
    return [one for one in verified if one.around.before or one.around.after]


def _as_written(
    candidates: list[Candidate], span: Span, stretch: Stretch, speech: Speech, glossary: Glossary
) -> Contest | None:
    """With the entries that are spelt like the transcript there, if any are."""
    text = _text(*span, speech)
    alike = spelt_like(text, stretch, glossary.vocabulary) if text else []
    known = {one.entry.id for one in candidates if not isinstance(one.entry, Wording)}
    sounds = {one.phones for one in alike}
    kept = [one for one in candidates if not isinstance(one.entry, Wording) or one.phones not in sounds]
    return Contest(kept + [one for one in alike if one.entry.id not in known], span, text) if alike else None


def _text(first: int, end: int, speech: Speech) -> str:
    return " ".join(word.text for word in speech.within(first, end) if word.text not in ("", "'s"))


def _heard(stretch: Stretch, candidates: list[Candidate], words: list[Word], speech: Speech) -> Heard:
    first, end = place(candidates[0], stretch)
    return Heard(stretch, candidates, first, end, Surroundings.of(words, first, end, speech))


def _is_same(one: Span, other: Span, speech: Speech) -> bool:
    return not any(speech.phones_in(*sorted(pair)) for pair in zip(one, other, strict=True))


def _by_words(words: list[Word]) -> list[Span]:
    """The runs of words that look most like names."""

    def merit(start: int, stop: int) -> float:
        inside, beside = words[start:stop], [*words[max(start - 1, 0) : start], *words[stop : stop + 1]]
        likeness = [rarity(word.text) + 2 * word.capital for word in inside if word.text not in CARRIERS]
        cost = sum(1.0 if word.text in tables.LITTLE else 3.0 for word in inside if word.text in CARRIERS)
        cost += sum(0.3 + 1.2 * is_name(word) for word in beside if word.text not in CARRIERS)
        return max(likeness) + sum(0.3 * (one - 1.5) for one in likeness) - cost

    ends = [at for at, word in enumerate(words) if word.text not in CARRIERS]
    runs = [(a, b + 1) for a, b in itertools.combinations_with_replacement(ends, 2) if b - a < _LONGEST_NAME]
    runs.sort(key=lambda run: -merit(*run))
    return [(words[start].first, words[stop - 1].end) for start, stop in runs[:MOST_BY_WORDS]]


def _by_entries(words: list[Word], speech: Speech, glossary: Glossary) -> Iterator[Span]:
    """Where the catalogue's own terms and entries are heard, which a transcript may have made other words of."""
    whole = speech.whole
    worth = WORTH * whole.speech
    for word in words:
        kind = "carrier" if word.text in CARRIERS else "name" if is_name(word) else "ordinary"
        worth[whole.place(word.first) : whole.place(word.end)] *= _WORTH[kind] / WORTH
    found = [(chain.gain, chain.hits[0].first, chain.hits[-1].end) for chain in chains(whole, worth, glossary)]
    spots = glossary.spotted_whole(whole.emissions, worth)
    spots = spots.take(np.argsort(-spots.gains)[: min(40, np.count_nonzero(spots.gains > 0))])
    found += zip(spots.gains.tolist(), spots.firsts.tolist(), spots.ends.tolist(), strict=True)
    taken: list[Span] = []
    for _, *places in sorted(found, reverse=True):
        first, end = span = whole.frames(*places)
        shared = [speech.phones_in(max(first, a), min(end, b)) for a, b in taken]
        # A place gets two tries, so that one name does not crowd out another.
        tries = sum(2 * count > speech.phones_in(*span) for count in shared)
        if tries < 2 and not any(_is_same(span, other, speech) for other in taken):
            taken.append(span)
            yield span
        if len(taken) == MOST_BY_ENTRIES:
            return


def evidence(heard: Heard, speech: Speech, glossary: Glossary) -> Mention:
    best, around = heard.candidates[0], heard.around
    length = len(best.phones)
    inside, elsewhere = around.inside or [Word("", 0, 0)], [*around.before, *around.after]
    beside = [word for word in around.beside if word and word.text not in CARRIERS]
    others = math.log1p(sum(word.text not in CARRIERS for word in elsewhere))
    own_rarity = max(map(rarity, best.words.split()), default=UNLISTED)
    fit = max(best.phone_score, -2 * factors.MOST_LEAD)
    return Mention(
        bias=1.0,
        phones=fit,
        phones_each=fit / length,
        log_length=math.log(length),
        log_entries=math.log(glossary.vocabulary.size),
        share=sound_shares(heard.candidates)[best.phones],
        verifier=heard.verifier if heard.ranks else max(fit, -factors.MOST_LEAD) * speech.has_transcript,
        agreed=fit > -1 if speech.is_typed else best.words.split() == [word.text for word in inside],
        rarity=max(rarity(word.text) if word.text else own_rarity for word in inside),
        own_rarity=own_rarity,
        capitals=sum(word.capital for word in inside) / len(inside),
        carriers=sum(word.text in CARRIERS for word in inside) / len(inside),
        part=is_part(best),
        several_words=" " in best.words,
        cut=min(around.cut, 4),
        names_beside=sum(map(is_name, beside)),
        words_beside=len(beside),
        log_others=others,
        ordinary_others=others * (UNLISTED - own_rarity) / math.sqrt(length),
        no_carrier=not any(word.text in CARRIERS for word in elsewhere),
    )
