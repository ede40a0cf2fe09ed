"""From a group of hypotheses that sound the same to every entry that it stands for."""

from collections.abc import Iterator, Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np

from phonodex.index.retrieval.voting import sounding
from phonodex.index.store.words import IN_FIELD, SIZE, WEIGHT_STEPS
from phonodex.lexicon.entry import Entry
from phonodex.lexicon.wordings.fitting import AS_LISTED, Extent, Wording, wording_of
from phonodex.lexicon.wordings.nicknames import has_other_names, other_names
from phonodex.search.align import Alignment
from phonodex.search.cascade import CROWDED_ENTRIES
from phonodex.search.glossary import Glossary
from phonodex.search.support import Hypothesis

_SAMPLE = 40  # entries that are read where more fit than can be listed
_FEW = 4
_NICKNAMED, _IN_FIELD = 400, 200  # in steps of weight


class Namesake(NamedTuple):
    wording: Wording
    entry: Entry
    log_weight: float
    hypothesis: Hypothesis


def namesakes(group: Sequence[Hypothesis], glossary: Glossary, most: int) -> tuple[list[Namesake], bool]:
    """Return its entries, the most closely fitted first, and whether more than `most` may fit as closely."""
    leader = group[0].alignment
    found: dict[str, Namesake] = {}
    has_more = False
    for one in group:
        alignment = one.alignment
        # Typed words tell spellings apart, and a whole entry hides a part of another.
        is_respelt = leader.utterance.typed and alignment.numbers and alignment.words != leader.words
        if is_respelt and leader.words == " ".join(word.text for word in group[0].around.inside):
            continue
        own = [Namesake(alignment.wording, alignment.entry, alignment.log_weight, one)]
        if alignment.numbers and alignment.wording.rank == leader.wording.rank and leader.numbers:
            others, is_cut = _by_terms(one, glossary, most)
            own, has_more = own + others, has_more or is_cut
        for each in own:
            found.setdefault(each.entry.id, each)
    # Finding every entry of one sound reads each block of the index. In a crowd, a few homophones are taken to be all.
    if not leader.numbers and most > 1 and len(group) > (_FEW if glossary.vocabulary.size >= CROWDED_ENTRIES else 1):
        others = list(_by_sound(group[0], glossary, most + 1))
        found |= {each.entry.id: each for each in others if each.entry.id not in found}
        has_more = len(others) > most
    return sorted(found.values(), key=lambda each: each.wording.rank), has_more


def _by_sound(hypothesis: Hypothesis, glossary: Glossary, most: int) -> Iterator[Namesake]:
    vocabulary, phones = glossary.vocabulary, hypothesis.alignment.phones
    for number in sounding(vocabulary.snapshot, vocabulary.selection, {phones}, most)[phones]:
        if number not in vocabulary.replaced:
            entry = glossary.record(number).entry
            yield Namesake(AS_LISTED, entry, vocabulary.log_weight(number, entry.weight), hypothesis)


def _by_terms(hypothesis: Hypothesis, glossary: Glossary, most: int) -> tuple[list[Namesake], bool]:
    alignment = hypothesis.alignment
    numbers, costs = _holding_all(alignment, glossary)
    count = len(numbers) if len(numbers) <= most else min(most, max(_SAMPLE, glossary.options.top))
    near = np.flatnonzero(costs <= np.partition(costs, count - 1)[count - 1]) if count else np.zeros(0, np.int64)
    likeliest = numbers[near[np.argsort(costs[near], kind="stable")[:count]]].tolist()
    said, found = [step.words for step in alignment.steps], []
    for number in dict.fromkeys([*alignment.numbers, *likeliest]):
        if wording := wording_of(said, glossary.names(number), glossary.left_out):
            entry = glossary.record(number).entry
            found.append(Namesake(wording, entry, glossary.vocabulary.log_weight(number, entry.weight), hypothesis))
    found.sort(key=lambda one: (one.wording.rank, -one.log_weight, one.wording.cost))
    # The shortest entries were read first, so if a longer one was met, none that fits completely was missed.
    is_open = not found or found[0].wording.extent >= Extent.PART or found[0].wording.rank == found[-1].wording.rank
    return found, len(numbers) > count and is_open


_Postings = tuple[np.ndarray, np.ndarray]  # numbers, and how unlikely each is


def _holding_all(alignment: Alignment, glossary: Glossary) -> _Postings:
    names = glossary.names(alignment.numbers[0])
    content = {term for one in (*names.phrases, *names.fields) for term in one.content_terms()}
    said = [(step.words, *glossary.language.other_numbers(step.words)) for step in alignment.steps]
    keys = [next((form for form in forms if form in content), forms[0]) for forms in said]
    keys = [key for key in keys if key in content or has_other_names(key)]
    if not keys:
        return np.zeros(0, np.int64), np.zeros(0, np.int16)
    return reduce(_common, sorted((_holding(key, glossary) for key in keys), key=lambda one: len(one[0])))


def _holding(term: str, glossary: Glossary) -> _Postings:
    lists = [glossary.postings(one) for one in (term, *sorted(other_names(term))) if one == term or glossary.has(one)]
    found = np.concatenate(lists) if lists[1:] else lists[0]
    costs = (found["size"] & SIZE).astype(np.int16) * 2 * WEIGHT_STEPS - found["weight"]
    costs += np.int16(_IN_FIELD) * (found["size"] & IN_FIELD > 0)
    costs[len(lists[0]) :] += _NICKNAMED
    if not lists[1:] and not glossary.vocabulary.own:
        return found["number"], costs
    numbers, firsts = np.unique(found["number"], return_index=True)
    return numbers, costs[firsts]


def _common(fewer: _Postings, more: _Postings) -> _Postings:
    """Both are by ascending number."""
    if not len(more[0]):
        return more
    places = np.searchsorted(more[0], fewer[0]).clip(max=len(more[0]) - 1)
    shared = more[0][places] == fewer[0]
    return fewer[0][shared], np.maximum(fewer[1][shared], more[1][places[shared]])
