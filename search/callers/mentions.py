"""Names inside a sentence. The stretches that may be one are each searched as a name said alone, and then compared."""

import itertools
import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from phonodex.lexicon.wordings import tables
from phonodex.lexicon.wordings.rarity import UNLISTED, rarity
from phonodex.search.callers import factors
from phonodex.search.callers.chains import chains
from phonodex.search.callers.factors import Mention, chance
from phonodex.search.callers.glossary import Glossary
from phonodex.search.callers.guesses import Guess, best_confidence, checked, is_part, scaled
from phonodex.search.callers.speech import Speech, Stretch, Word, table, table_of
from phonodex.search.callers.surroundings import CARRIERS, Surroundings, is_name, with_carriers
from phonodex.search.callers.wordings import WORTH
from phonodex.second_pass.confidence import sound_shares
from phonodex.second_pass.rescore import Candidate, homophones_by_weight

# These bound the time. They are set by judgement.
MOST_BY_WORDS, MOST_BY_ENTRIES = 7, 4  # stretches
MOST_VERIFIED, MOST_RIVALS = 5, 4  # stretches, and sounds in each
_LONGEST_NAME = 8  # words
_RIVAL_BEAM = 6.0
_LEAST_PHONES = 4  # of a sentence
_LONG_PHONES = 24  # so many are searched as a sentence, whatever they fit
_POOR_FIT = 30.0  # nats
_CARRIER_FIT = 3.0
_SETTLED = 0.9  # a confidence
_PLAUSIBLE = 0.1
_LEFT_OVER = 2  # phones
_WORTH = {"carrier": 0.15, "ordinary": 0.3, "name": WORTH}

Search = Callable[[Stretch], list[Candidate]]
Span = tuple[int, int]


class Heard(NamedTuple):
    """One stretch, searched."""

    stretch: Stretch
    candidates: list[Candidate]  # best first
    first: int  # the best one's frames
    end: int
    around: Surroundings
    verifier: float = 0.0


def may_be_a_sentence(speech: Speech, guesses: list[Guess]) -> bool:
    """A transcript is dear, so a name that merely fits poorly does not get one."""
    count = speech.phones_in()
    if count < _LEAST_PHONES or best_confidence(guesses) >= _SETTLED:
        return False
    if speech.is_typed and speech.has_transcript:
        return len(speech.words) > 1
    if not guesses or count >= _LONG_PHONES or guesses[0].candidate.phone_score < -_POOR_FIT:
        return True
    first, end = place(guesses[0].candidate, speech.whole)
    if count - speech.phones_in(first, end) >= _LEFT_OVER:
        return True
    carriers = table_of(tables.CARRIERS | tables.ADDED_TITLES)
    whole = speech.whole
    for before in (True, False):
        spots = whole.at_an_end(carriers, before)
        if (spots.gains[carriers.lengths[spots.rows] >= 3] > -_CARRIER_FIT).any():
            return True
    return False


def place(candidate: Candidate, stretch: Stretch) -> Span:
    spots = stretch.fits(table([("", [(candidate.phones, 0.0)])]))
    return stretch.frames(*((spots.firsts[0], spots.ends[0]) if len(spots.rows) else (0, len(stretch.speech))))


def mentions(speech: Speech, glossary: Glossary, search: Search, as_one: list[Guess]) -> list[Guess]:
    """Best first, from every stretch. `as_one` are the guesses for the whole utterance."""
    weights = factors.MENTION_VERIFIED if speech.has_transcript else factors.MENTION_BY_PHONES
    found = []
    for heard in searched(speech, glossary, search):
        shares, best = sound_shares(heard.candidates), heard.candidates[0]
        confidence = chance(weights, evidence(heard, speech, glossary)) / shares[best.phones]
        guesses = [Guess(one, confidence * shares[one.phones], heard.stretch) for one in heard.candidates]
        found.append((heard, checked(guesses, speech, glossary), heard.around.allow(best, glossary)))
    every = []
    for heard, guesses, allowed in found:
        # "Crawford" is not what was said if "Crawford County" is.
        wider = [others[0].confidence for other, others, _ in found if _holds(other, heard, speech)]
        its = scaled(guesses, allowed * (1 - max(wider, default=0.0)))
        if not as_one or not _is_a_piece(heard, as_one[0]):
            every += its
    return sorted(every, key=lambda one: -one.confidence)


def _is_a_piece(heard: Heard, whole: Guess) -> bool:
    """As "Francisco" is of a "San Francisco" whose start was badly recorded."""
    others = [*heard.around.before, *heard.around.after]
    words, its = heard.candidates[0].words.split(), whole.candidate.words.split()
    is_short = len(others) <= len(its) - len(words)
    return {*words} < {*its} and is_short and whole.confidence >= _PLAUSIBLE


def _holds(outer: Heard, inner: Heard, speech: Speech) -> bool:
    outside = speech.phones_in(inner.first, outer.first) + speech.phones_in(outer.end, inner.end)
    return outside <= 1 and speech.phones_in(outer.first, outer.end) >= speech.phones_in(inner.first, inner.end) + 2


def searched(speech: Speech, glossary: Glossary, search: Search) -> list[Heard]:
    words = with_carriers(speech)
    spans: list[Span] = []
    for span in (*_by_words(words), *_by_entries(words, speech, glossary)):
        is_all = speech.phones_in(*span) == speech.phones_in()
        if not is_all and speech.phones_in(*span) and not any(_is_same(span, other, speech) for other in spans):
            spans.append(span)
    found: dict[tuple[bytes, int], Heard] = {}
    for stretch in (speech.stretch(*span) for span in spans):
        if candidates := search(stretch):
            heard = _heard(stretch, homophones_by_weight(candidates), words, speech)
            key = heard.candidates[0].phones, len(heard.around.before)
            found[key] = max(found.get(key, heard), heard, key=lambda one: one.candidates[0].phone_score)
    every = [one for one in found.values() if one.around.before or one.around.after]
    if not speech.has_verifier or not every:
        return every
    every.sort(key=lambda one: -chance(factors.MENTION_BY_PHONES, evidence(one, speech, glossary)))
    return _verified(every[:MOST_VERIFIED], words, speech)


def _heard(
    stretch: Stretch, candidates: list[Candidate], words: list[Word], speech: Speech, verifier: float = 0
) -> Heard:
    first, end = place(candidates[0], stretch)
    return Heard(stretch, candidates, first, end, Surroundings.of(words, first, end, speech), verifier)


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


def _verified(every: list[Heard], words: list[Word], speech: Speech) -> list[Heard]:
    """The verifier reads the sentence with each of the best candidates in its place."""
    rivals = []
    for heard in every:
        near = [one.words for one in heard.candidates if one.score > heard.candidates[0].score - _RIVAL_BEAM]
        rivals.append([one for one in dict.fromkeys(near) if one][:MOST_RIVALS])
    changes = [(heard.first, heard.end, one) for heard, some in zip(every, rivals, strict=True) for one in some]
    verdicts, again = iter(speech.verdicts(changes)), []
    for heard, some in zip(every, rivals, strict=True):
        own = {one: max(next(verdicts), -factors.MOST_LEAD) for one in some}
        # One whose sound has no spelling is taken to verify as well as the best, and an unread one as the worst.
        worst, own[""] = min(own.values(), default=0.0), max(own.values(), default=0.0)
        ranked = homophones_by_weight(
            one._replace(
                score=factors.PHONES_IN_SENTENCE * one.score + factors.VERIFIER_IN_SENTENCE * verdict,
                verifier_score=verdict,
            )
            for one in heard.candidates
            for verdict in [own.get(one.words, worst)]
        )
        best = max(own.get(one.words, worst) for one in ranked if one.phones == ranked[0].phones)
        again.append(_heard(heard.stretch, ranked, words, speech, best))
    return again


def evidence(heard: Heard, speech: Speech, glossary: Glossary) -> Mention:
    best, around = heard.candidates[0], heard.around
    length, entries = len(best.phones), math.log(glossary.vocabulary.size)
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
        log_entries=entries,
        share=sound_shares(heard.candidates)[best.phones],
        verifier=max(fit, -factors.MOST_LEAD) if speech.is_typed else min(heard.verifier, 0.0),
        agreed=fit > -1 if speech.is_typed else best.words.split() == [word.text for word in inside],
        rarity=max(rarity(word.text) if word.text else own_rarity for word in inside),
        own_rarity=own_rarity,
        capitals=sum(word.capital for word in inside) / len(inside),
        carriers=sum(word.text in CARRIERS for word in inside) / len(inside),
        part=is_part(best),
        part_entries=is_part(best) * entries,
        cut=min(around.cut, 4),
        names_beside=sum(map(is_name, beside)),
        words_beside=len(beside),
        log_others=others,
        ordinary_others=others * (UNLISTED - own_rarity) / math.sqrt(length),
        no_carrier=not any(word.text in CARRIERS for word in elsewhere),
    )
