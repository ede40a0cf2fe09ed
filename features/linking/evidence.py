"""The local evidence for a candidate: how like the span it is, how ordinary the span is, and what stands beside it."""

import math
from collections.abc import Sequence
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np

from phonodex.features.linking import frequency
from phonodex.features.linking.model import Costs, letters_of
from phonodex.features.linking.names import Names
from phonodex.features.linking.nearest import distances
from phonodex.features.linking.propose import Candidate
from phonodex.features.linking.words import COMMA, JOINED, Chunk
from phonodex.languages.en.bigrams import UNKNOWN
from phonodex.languages.en.transcripts import POSSESSIVE
from phonodex.languages.language import Language
from phonodex.lexicon.wordings.nicknames import is_forename
from phonodex.lexicon.wordings.rarity import UNLISTED, rarity
from phonodex.native.kinds import Matrix

_SMALLEST_LIST = 30  # entries: a shorter list is taken to be named no more often for each of them


class Local(NamedTuple):
    """These are the features of one candidate. Costs and surprisals are in nats."""

    # The likeness
    phone_cost: float
    cost_a_phone: float
    letter_cost: float
    cost_a_letter: float
    log_phones: float
    same_words: float
    same_letters: float
    ending_differs: float  # and nothing else: "prices" for Price
    same_initial: float
    shared_surprisal: float  # of the name's words that the span has as they are
    shared_share: float
    # The span's other words, which would go
    changed_words: float
    changed_surprisal: float
    changed_commonest: float
    changed_rarest: float
    changed_unknown: float  # the share that the bigram model lacks
    changed_ordinary: float  # the share that a dictionary has as no name
    changed_capitals: float
    changed_forename: float
    # The whole span
    words: float
    extra_words: float  # beyond the name's
    surprisal_a_word: float
    fit_before: float  # what the word before does for its first
    fit_within: float
    fit_after: float
    rarest: float
    ordinary: float
    capitals: float  # the share of words that have one other than at the start of a sentence
    lacks_capitals: float  # the share that have none, in a transcript that uses them
    is_cased: float
    has_comma: float
    # The name
    entry_surprisal: float
    name_words: float
    name_rarest: float
    name_ordinary: float
    is_part: float
    log_holders: float  # of a part
    part_share: float  # of its first holder's words
    is_last: float  # a part that ends its holder, as a surname does
    # The neighbours
    backoff: float
    after_title: float
    after_forename: float
    after_capital: float
    before_capital: float
    before_rare: float


@lru_cache(1 << 14)
def _word(language: Language, spoken: str) -> tuple[float, bool]:
    """Return a word's surprisal, and whether a dictionary has it as no name."""
    return frequency.surprisal(spoken.rstrip("."), language), len(spoken) < 2 or rarity(spoken, language) < UNLISTED


def heard_words(chunk: Chunk, one: Candidate) -> str:
    return " ".join([word.sound.spoken for word in chunk.words[one.first : one.past]]).replace(
        f" {POSSESSIVE}", POSSESSIVE
    )


def local_evidence(chunk: Chunk, candidates: Sequence[Candidate], names: Names, costs: Costs) -> Matrix[np.float32]:
    """Return a row of `Local` for each candidate."""
    heard = [heard_words(chunk, one) for one in candidates]
    letters = [letters_of(one.words) for one in candidates], [letters_of(words) for words in heard]
    reader = _Reader(chunk, names)
    rows = np.empty((len(candidates), len(Local._fields)), np.float32)
    for at, row in enumerate(
        zip(candidates, heard, *letters, distances(*letters, costs.letters).tolist(), strict=True)
    ):
        rows[at] = reader.features(*row)
    return rows


class _Reader:
    def __init__(self, chunk: Chunk, names: Names) -> None:
        self._chunk, self._names, self._word = chunk, names, partial(_word, chunk.language)
        self._alone = [*chunk.alone.tolist(), 0.0]
        self._fits = [*(chunk.alone - chunk.in_context).tolist(), 0.0]
        self._capitals = [*(chunk.capitals & ~chunk.opens).tolist(), False]
        self._lower = (~chunk.capitals & chunk.is_cased).tolist()

    def features(self, one: Candidate, heard: str, meant: bytes, written: bytes, letter_cost: float) -> Local:
        words, first, past = self._chunk.words, one.first, one.past
        span = [at for at in range(first, past) if not words[at].is_suffix]
        own, count = one.words.replace(".", "").split(), len(span)
        stems = {word.removesuffix(POSSESSIVE) for word in own}
        changed = [at for at in span if not stems.issuperset(words[at].sound.spoken.replace(".", "").split())]
        lost = [self._word(words[at].sound.spoken) for at in changed] or [(0.0, False)]
        named, kept = [self._word(word) for word in own], set(heard.replace(".", "").split())
        shared = [surprisal for word, (surprisal, _) in zip(own, named, strict=True) if word in kept]
        holder = self._names.record(int(one.numbers[0])).spoken[0].words.split() if one.is_part else own
        before = words[first - 1].sound.spoken if first and words[first].gap == JOINED else ""
        goes_on = past < len(words) and words[past].gap == JOINED and not words[past].is_suffix
        return Local(
            phone_cost=min(one.cost, 25),
            cost_a_phone=one.cost / len(one.phones),
            letter_cost=min(letter_cost, 40),
            cost_a_letter=min(letter_cost / max(len(meant), 1), 5),
            log_phones=math.log(min(len(one.phones), 20)),
            same_words=not changed and len(shared) == len(own),
            same_letters=meant == written,
            ending_differs=meant != written and (meant.startswith(written) or written.startswith(meant)),
            same_initial=meant[:1] == written[:1],
            shared_surprisal=min(sum(shared), 36),
            shared_share=len(shared) / len(own),
            changed_words=len(changed),
            changed_surprisal=min(sum(self._alone[at] for at in changed), 45),
            changed_commonest=min(lost)[0],
            changed_rarest=max(lost)[0],
            changed_unknown=sum(surprisal >= UNKNOWN for surprisal, _ in lost) / len(lost),
            changed_ordinary=sum(is_ordinary for _, is_ordinary in lost) / len(lost),
            changed_capitals=sum(self._capitals[at] for at in changed) / len(lost),
            changed_forename=any(is_forename(words[at].sound.spoken) for at in changed),
            words=min(count, 5),
            extra_words=count - len(own),
            surprisal_a_word=min(sum(self._alone[at] - self._fits[at] for at in span) / count, 22),
            fit_before=self._fits[first],
            fit_within=min(sum(self._fits[first + 1 : past]), 12),
            fit_after=self._fits[past],
            rarest=min(max(self._alone[first:past]), UNKNOWN),
            ordinary=sum(self._word(words[at].sound.spoken)[1] for at in span) / count,
            capitals=sum(self._capitals[first:past]) / count,
            lacks_capitals=sum(self._lower[at] for at in span) / count,
            is_cased=self._chunk.is_cased,
            has_comma=any(words[at].gap == COMMA for at in span[1:]),
            entry_surprisal=min(max(one.surprisal, math.log(_SMALLEST_LIST)), 15),
            name_words=min(len(own), 4),
            name_rarest=max(named)[0],
            name_ordinary=sum(is_ordinary for _, is_ordinary in named) / len(own),
            is_part=one.is_part,
            log_holders=min(math.log(len(one.numbers)), 6) if one.is_part else 0,
            part_share=min(len(own) / max(len(holder), 1), 1),
            is_last=one.is_part and holder[-1:] == own[-1:],
            backoff=self._chunk.backoff[first],
            after_title=before in self._chunk.language.titles,
            after_forename=is_forename(before) and not self._word(before)[1],
            after_capital=bool(before) and before not in self._chunk.language.titles and self._capitals[first - 1],
            before_capital=goes_on and self._capitals[past],
            before_rare=goes_on and not self._word(words[past].sound.spoken)[1],
        )
