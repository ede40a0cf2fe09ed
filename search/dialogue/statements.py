"""From a reply to its statements: the values in it, the letters that it spells, and its other words."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from phonodex.languages.en import values as english
from phonodex.lexicon.values.characters import lattice
from phonodex.lexicon.values.codes import spelt_runs
from phonodex.lexicon.values.kind import Kind, Mention, Reading
from phonodex.lexicon.values.kinds import KINDS
from phonodex.lexicon.values.tokens import Tokens, starts_with, tokenize
from phonodex.search.dialogue.lookup import Lookup
from phonodex.search.dialogue.parts import Candidate, Fit, Part, asked_part
from phonodex.search.dialogue.said_values import SaidValue
from phonodex.search.dialogue.said_words import SaidWords, is_content
from phonodex.search.dialogue.spelt_words import SpeltWords
from phonodex.search.dialogue.state import Reply

_REMEMBERED, _MOST_TOKENS = 4096, 120
_LEAST_LETTERS = 3  # of a spelling
_SPELT_SHARE = 0.6  # of a reply's tokens: with more, the rest are letters that the recogniser took for words


class Statement(Protocol):
    """Something that was said in one reply, in all of the ways that it may have been heard."""

    part: Part  # the one that it is likeliest to be about

    def proposals(self) -> Iterator[tuple[NDArray[np.integer], float]]:
        """Give the numbers of entries that it may be about, each lot with a rough log likelihood ratio."""

    def fits(self, candidates: Sequence[Candidate]) -> list[dict[Part, Fit]]:
        """Return, for each candidate, the parts that it speaks of."""


class Value(NamedTuple):
    start: int  # tokens
    end: int
    parts: tuple[Part, ...]  # those that it may be about


class Division(NamedTuple):
    """One alternative of a reply, divided."""

    tokens: Tokens
    values: list[Value]
    rest: list[int]  # the tokens that are in no value


def divide(text: str, parts: Sequence[Part], asked: Part | None) -> Division:
    """Find the values in a text. The more particular kinds choose first, but bare digits go to what was asked for."""
    return _divided(text, tuple(parts), asked)


# Each turn reads the earlier replies again.
@lru_cache(_REMEMBERED)
def _read(kind: Kind, tokens: Tokens) -> Reading | None:
    return kind.read(tokens)


@lru_cache(_REMEMBERED)
def _divided(text: str, parts: tuple[Part, ...], asked: Part | None) -> Division:
    tokens = tokenize(text.split())[:_MOST_TOKENS]
    free, values = [True] * len(tokens), list[Value]()
    asked_kind = asked.kind if asked else None
    for kind in KINDS.values():
        own = tuple(part for part in parts if part.kind is kind)
        if not own or (kind is asked_kind and kind.name in ("code", "phone", "email")):
            continue
        for offset, some in _free_runs(tokens, free):
            for mention in kind.find(some):
                if asked_kind and kind is not asked_kind:
                    has_the_asked = any(asked in value.parts for value in values)
                    if not _stands_apart(some, mention, kind.name, asked_kind.name, has_the_asked):
                        continue
                start, end = offset + mention.start, offset + mention.end
                # A year or six digits may as well be a code.
                others = [part for part in parts if part.stored_kind in ("code", "phone") and part not in own]
                about = (asked,) if asked in own else (*own, *(others if mention.is_bare else ()))
                values.append(Value(start, end, about))  # type: ignore[arg-type]
                free[start:end] = [False] * (end - start)
    values.sort()
    values = [one for one in values if not english.NEGATIONS & {token.text for token in tokens[: one.start][-2:]}]
    kept = [one for at, one in enumerate(values) if not _is_taken_back(tokens, one, values[at + 1 :])]
    return Division(tokens, kept, [at for at, is_free in enumerate(free) if is_free])


def _free_runs(tokens: Tokens, free: list[bool]) -> list[tuple[int, Tokens]]:
    edges = [at for at in range(len(free) + 1) if (at < len(free) and free[at]) != (at > 0 and free[at - 1])]
    return [(start, tokens[start:end]) for start, end in zip(edges[::2], edges[1::2], strict=True)]


def _stands_apart(tokens: Tokens, mention: Mention, kind: str, asked_kind: str, has_the_asked: bool) -> bool:
    """Say whether a value that was not asked for is surely no misheard piece of the one that was."""
    some = tokens[mention.start : mention.end]
    if kind == "date":
        return not mention.is_bare and sum(len(token.text) for token in some if token.is_number) >= 3 + (len(some) > 3)
    if kind == "code":
        letters = sum(
            len(token.text) <= 2 and token.text not in english.AROUND_A_REPLY for token in some if token.is_word
        )
        letters += sum(token.text in english.ALPHABET for token in some)
        return asked_kind != "email" and (
            letters >= 2 or (has_the_asked and sum(len(token.text) for token in some if token.is_number) >= 4)
        )
    return not mention.is_bare or (kind == "phone" and asked_kind != "code" and len(some) < len(tokens))


def _is_taken_back(tokens: Tokens, value: Value, rest: list[Value]) -> bool:
    """A value is taken back by a correction, or by more of its kind than there are parts: a list would be guesses."""
    later = [one for one in rest if one.parts == value.parts]
    between = range(value.end, later[0].start) if later else ()
    return len(later) >= len(value.parts) or any(starts_with(tokens, at, english.CORRECTIONS) for at in between)


def statements(reply: Reply, parts: list[Part], lookup: Lookup) -> list[Statement]:
    """Return what a reply says. One that answers no question is taken to be about the text."""
    asked = asked_part(parts, reply.field)
    in_words = [part for part in parts if not part.kind]
    is_unsure = reply.is_spoken or len(reply.alternatives) > 1
    readings: defaultdict[tuple[int, tuple[Part, ...]], list[tuple[Part, Reading, float]]] = defaultdict(list)
    said, spelt, leading = list[tuple[list[str], float]](), [], set()
    for rank, (text, cost) in enumerate(reply.alternatives):
        tokens, values, rest = divide(text, parts, asked)
        pieces = [(value.parts, tokens[value.start : value.end]) for value in values]
        if asked and asked.kind and not any(asked in value.parts for value in values):
            names = names_among(tokens, rest, asked.kind, lookup)
            pieces.append(((asked,), _after_a_correction(tuple(tokens[at] for at in rest if at not in names))))
            rest = names
        for place, (about, some) in enumerate(pieces):
            if not rank:
                leading.add(about)
            elif asked not in about and about not in leading:
                continue  # what was not asked for must be in the best alternative
            own = readings[sum(other == about for other, _ in pieces[:place]), about]
            own += [(part, reading, cost) for part in about if part.kind and (reading := _read(part.kind, some))]
        if not rest or (rank and asked and asked.kind):
            continue  # words that were not asked for are taken from the best alternative alone
        letters = spelling(tokens, rest)
        if letters:
            spelt.append((lattice(tuple(tokens[at] for at in letters)), cost))
        words = text.split()
        places = sorted(
            {place for at in rest if at not in letters for place in range(tokens[at].start, tokens[at].end)}
        )
        said.append(([words[place] for place in places], cost))
    found: list[Statement] = [SaidValue(own, is_unsure, lookup) for own in readings.values() if own]
    about_words = asked if asked and not asked.kind else None if asked else parts[0]
    if in_words and 2 * len(spelt) >= len(said) and spelt:
        found.append(SpeltWords(spelt, about_words or in_words[0], is_unsure, lookup))
    if in_words and (words_said := SaidWords(said, reply.name_scores(), in_words, about_words, parts, lookup)):
        found.append(words_said)
    return found


def _after_a_correction(tokens: Tokens) -> Tokens:
    for at in reversed(range(1, len(tokens))):
        size = starts_with(tokens, at, english.CORRECTIONS)
        if size and 2 * (len(tokens) - at - size) >= at and tokens[at - 1].text not in english.AROUND_A_REPLY:
            return tokens[at + size :]
    return tokens


def names_among(tokens: Tokens, rest: list[int], kind: Kind, lookup: Lookup) -> list[int]:
    """Return the tokens that are two or more of the catalogue's words in a row, in a reply that should be a value."""
    if kind.name == "email":
        return []  # an address is made of names
    words = {
        at for at in rest if len(tokens[at].text) > 2 and tokens[at].is_word and is_content(tokens[at].text, lookup)
    }
    words -= {at for at in words if tokens[at].text in english.MONTHS}
    known = {at for at in words if (at - 1 in words or at + 1 in words) and lookup.is_known(tokens[at].text)}
    plain = {at for at in known if tokens[at].text not in english.ALPHABET}
    return sorted(at for at in known if any(other in known and {at, other} & plain for other in (at - 1, at + 1)))


def spelling(tokens: Tokens, rest: list[int]) -> list[int]:
    """Return the tokens that spell something."""
    some = tuple(tokens[at] for at in rest)
    runs = [(start, end) for start, end in spelt_runs(some) if sum(token.is_word for token in some[start:end])]
    letters = [at for start, end in runs for at in range(start, end) if some[at].is_word]
    if len(letters) < _LEAST_LETTERS or not any(end - start >= 2 for start, end in runs):
        return []
    if len(letters) < _SPELT_SHARE * len(some):
        return [rest[at] for start, end in runs if end - start >= _LEAST_LETTERS for at in range(start, end)]
    # Whole words at either end are the name, said as well as spelt.
    words = [at for at, token in enumerate(some) if len(token.text) > 4 and at not in letters]
    first = max((at + 1 for at in words if at < letters[0]), default=0)
    return rest[first : min((at for at in words if at > letters[-1]), default=len(rest))]
