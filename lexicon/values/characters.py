"""Characters that are said one by one: a lattice of what the words may stand for, and its distance from a key."""

from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from phonodex.languages.en import values as english
from phonodex.lexicon.values.factors import FACTORS
from phonodex.lexicon.values.kind import Comparison, Grade
from phonodex.lexicon.values.tokens import Token, Tokens, starts_with
from phonodex.native.kernel import kernel
from phonodex.native.kinds import Matrix

# The costs of an arc, in nats, set by judgement. Any edit costs more than SAME_COST, and a few of these cost less.
SAME_COST = 2.4
LIKELY, POSSIBLE, UNLIKELY = 0.1, 0.4, 2.5
_MOST_WORTH = 16.0  # long values share much, such as a domain, so they tell less than their length suggests
_MOST_PATHS, _LEAST_NEAR = 6, 5
_MOST_SLIPS = 2.2  # in a value that has all of its characters
_NEVER = np.float32(1e9)


class Arc(NamedTuple):
    """The tokens from `start` to `end` may stand for these characters, or for none."""

    start: int
    end: int
    characters: str
    cost: float


class Costs(NamedTuple):
    changed: Matrix[np.float32]  # by the ASCII codes of the character that was heard and of the key's
    lost: float
    cut: float  # of each character of a beginning or an ending that was not heard
    lost_end: float
    stray: float


class Lattice(NamedTuple):
    arcs: tuple[Arc, ...]  # by their starts

    def costs(self, keys: Sequence[str], *, is_part: bool = False) -> NDArray[np.float32]:
        """Return the least cost of taking what was heard for each key. With `is_part`, more may be said around it."""
        spans = np.array([(arc.start, arc.end, len(arc.characters)) for arc in self.arcs], np.int64)
        heard = np.frombuffer(bytearray("".join(arc.characters for arc in self.arcs), "ascii"), np.uint8)
        stored = np.frombuffer(bytearray("".join(keys), "ascii", "replace"), np.uint8)
        lengths = np.array([len(key) for key in keys], np.int64)
        table = np.empty((spans[:, 1].max() + 3, lengths.max(initial=0) + 1), np.float32)
        found, weights = np.empty(len(keys), np.float32), np.array([arc.cost for arc in self.arcs], np.float32)
        _distances(spans, weights, heard, stored, lengths, _costs(), is_part, table, found)
        return found

    def compare(self, keys: Sequence[str]) -> list[Comparison]:
        heard, least = self.paths()[0]
        is_clean = least <= SAME_COST
        found = []
        for key, cost in zip(keys, self.costs(keys).tolist(), strict=True):
            log_ratio = min(FACTORS.character * len(key), _MOST_WORTH) - cost
            if cost <= SAME_COST:
                grade = Grade.SAME
            elif len(key) >= _LEAST_NEAR and cost < FACTORS.alike_character + 1 and _has_the_digits(heard, key):
                grade = Grade.NEAR
            elif heard and heard in key:
                grade = Grade.PART
            else:
                # Letters are often misheard, and digits seldom.
                is_slip = log_ratio > 0 and not (heard + key).isdigit()
                is_slip = is_slip and (len(heard) != len(key) or cost < _MOST_SLIPS * FACTORS.other_character)
                grade = Grade.OTHER if is_clean and len(heard) >= len(key) - 1 and not is_slip else Grade.UNCLEAR
            found.append(Comparison(grade, log_ratio))
        return found

    def prefixes(self) -> list[str]:
        paths = [characters for characters, _ in self.paths() if characters]
        # A slip is as likely to come late in the value as early, and then its beginning still leads to it.
        return [*paths, *(paths[0][:-cut] for cut in (1, 2) if paths and len(paths[0]) - cut >= 4)]

    def paths(self) -> list[tuple[str, float]]:
        """Return the likeliest strings of characters with their costs, best first."""
        reached: dict[int, list[tuple[float, str]]] = {0: [(0.0, "")]}
        best: list[tuple[float, str]] = []
        node = -1
        for start, end, characters, cost in self.arcs:
            if start != node:
                node, best = start, sorted(set(reached.get(start, ())))[:_MOST_PATHS]
            reached.setdefault(end, []).extend((before + cost, text + characters) for before, text in best)
        return [(text, cost) for cost, text in sorted(set(reached[max(reached)]))[:_MOST_PATHS]]


def _has_the_digits(heard: str, key: str) -> bool:
    """A slip changes no digit for another. A letter may have been written for one, as O is for zero and V for five."""
    digits = [[one for one in text if one in "123456789"] for text in (heard, key)]
    changes = [one + other for one, other in zip(heard, key, strict=False) if one != other]
    is_a_letter = len(heard) == len(key) and len(changes) == 1 and not changes[0].isdigit()
    return (digits[0] == digits[1] or is_a_letter) and not key.isdigit() and "@" not in key


def lattice(tokens: Tokens, *, in_words: bool = False) -> Lattice:
    """Return what spelt tokens may stand for. With `in_words`, as in an email address, words and marks count too."""
    said = [at for at, token in enumerate(tokens) if not _may_be_a_carrier(tokens, at)] or [len(tokens)]
    arcs = []
    for at, token in enumerate(tokens):
        arcs += [Arc(at, at + 1, *meaning) for meaning in _meanings(token, in_words, _is_glued(tokens, at))]
        if not said[0] <= at <= said[-1]:
            is_a_character = len(token.text) == 1 or token.text in english.LETTER_NAMES or token.text in english.ZEROS
            arcs.append(Arc(at, at + 1, "", POSSIBLE if is_a_character else 0.0))
        if size := example_after(tokens, at):
            arcs.append(Arc(at, at + size + 1, tokens[at + size].text[0], -LIKELY))
    return Lattice(tuple(arcs))


def example_after(tokens: Tokens, at: int) -> int:
    """Return how many tokens follow a letter to give a word for it, as "for Tommy" does, or 0."""
    letter = tokens[at].text
    if not tokens[at].is_word or not (len(letter) == 1 or letter in english.LETTER_NAMES):
        return 0
    size = starts_with(tokens, at + 1, english.AS_IN)
    if not size or at + size + 1 >= len(tokens):
        return 0
    word = tokens[at + size + 1]
    if not word.is_word or len(word.text) < 3 or word.is_glued or word.text in english.LETTER_NAMES:
        return 0
    # "B four bravo" may be three characters, so the word must fit the letter unless it is surely an example.
    fits = word.text[0] in (letter, *english.LETTER_NAMES.get(letter, ()))
    return size + 1 if fits or not (word.text in english.ALPHABET or word.in_capitals) else 0


def _is_glued(tokens: Tokens, at: int) -> bool:
    return any(token.is_glued for token in tokens[at : at + 2])


def _may_be_a_carrier(tokens: Tokens, at: int) -> bool:
    token = tokens[at]
    is_shouted = token.in_capitals and token.text != "i" and len(token.text) < 3
    return token.text in english.AROUND_A_REPLY and not is_shouted and not _is_glued(tokens, at)


def _meanings(token: Token, in_words: bool, is_glued: bool) -> Iterator[tuple[str, float]]:
    text = token.text
    if token.is_number:
        yield text, LIKELY * token.is_ordinal
        if token.other:
            yield token.other, 0.0 if token.is_ordinal else POSSIBLE
        if text == "0":
            yield "o", POSSIBLE
        return
    if mark := (text if not token.is_word else "" if is_glued else english.MARKS.get(text)):
        yield mark if in_words or mark == "+" else "", 0.0
        if text == "+":
            yield "n", POSSIBLE  # a recogniser's "and"
        if not token.is_word:
            return
    letters = text.replace("'", "")
    is_written_out = is_glued or len(text) == 1 or (token.in_capitals and len(text) <= 4)
    is_named = text in english.ALPHABET or text in english.LETTER_NAMES or text in english.ZEROS
    is_likely = in_words or is_written_out or (len(text) <= 3 and not is_named)
    yield letters, (LIKELY if mark or not is_written_out else 0.0) if is_likely else 2 * POSSIBLE
    if text in english.ZEROS:
        yield "0", LIKELY if is_glued else 0.0
    elif len(text) == 2 and "o" in text and not in_words:
        yield text.replace("o", "0"), POSSIBLE  # "M oh" is written as "Mo"
    if is_glued and text not in english.ALPHABET:
        return
    if text in english.ALPHABET:
        yield english.ALPHABET[text], 0.0
    elif len(text) > 2:
        yield text[0], 3 * POSSIBLE if not in_words else UNLIKELY  # a word of the caller's own for the letter
    if len(text) > 1:
        meanings = (*english.LETTER_NAMES.get(text, ()), *english.LIKE_DIGITS.get(text, ()))
        yield from ((characters, LIKELY + 0.1 * rank) for rank, characters in enumerate(meanings))
        yield "", 0.0 if text in english.WITHIN_A_SPELLING else POSSIBLE if text == english.AND else UNLIKELY


def _costs() -> Costs:
    changed = _changes(FACTORS.alike_character, FACTORS.other_character)
    return Costs(changed, FACTORS.lost_character, FACTORS.character, FACTORS.lost_end, FACTORS.stray_character)


@cache
def _changes(alike: float, other: float) -> Matrix[np.float32]:
    changed = np.full((128, 128), other, np.float32)
    for group in english.ALIKE_CHARACTERS:
        codes = list(group.encode())
        changed[np.ix_(codes, codes)] = alike
    np.fill_diagonal(changed, 0)
    return changed


@kernel
def _distances(
    spans: Matrix[np.int64],
    weights: NDArray[np.float32],
    heard: NDArray[np.uint8],
    stored: NDArray[np.uint8],
    lengths: NDArray[np.int64],
    costs: Costs,
    is_part: bool,
    table: Matrix[np.float32],
    found: NDArray[np.float32],
) -> None:
    """A row of `table` has, for a node, the least cost of each beginning of the key. The last two rows are scratch."""
    nodes, offset = len(table) - 2, 0
    row, before = table[nodes], table[nodes + 1]
    for number in range(len(lengths)):
        length, place = lengths[number], 0
        for node in range(nodes):
            for at in range(length + 1):
                opening = costs.lost_end + costs.cut * at if at else 0.0
                table[node, at] = opening if node == 0 or (is_part and not at) else _NEVER
        for arc in range(len(spans)):
            for at in range(length + 1):
                row[at] = table[spans[arc, 0], at] + weights[arc]
            for _ in range(spans[arc, 2]):
                for at in range(length + 1):
                    before[at] = row[at]
                row[0] = before[0] + costs.stray
                for at in range(1, length + 1):
                    changed = before[at - 1] + costs.changed[heard[place], stored[offset + at - 1]]
                    row[at] = min(changed, before[at] + costs.stray, row[at - 1] + costs.lost)
                place += 1
            for at in range(length + 1):
                table[spans[arc, 1], at] = min(table[spans[arc, 1], at], row[at])
        least = table[nodes - 1, length]
        for at in range(length):
            least = min(least, table[nodes - 1, at] + np.float32(costs.lost_end + costs.cut * (length - at)))
        for node in range(nodes if is_part else 0):
            least = min(least, table[node, length])
        found[number] = least
        offset += length
