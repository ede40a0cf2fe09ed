"""The role of each word that an alignment leaves over: a carrier, taken back, or unexplained, and how near it is."""

from collections.abc import Sequence
from itertools import dropwhile, pairwise, takewhile
from typing import NamedTuple

from phonodex.languages.language import Carriers
from phonodex.search.utterance import Kind, Span, Utterance, Word

_LONGEST_APPOSITION = 3  # words
_CORRECTION_REACH = 4  # words from a lone "no" to the next name


class Surroundings(NamedTuple):
    before: list[Word]  # the nearest first
    inside: list[Word]
    between: list[Word]
    after: list[Word]
    left: list[float]  # nats of speech in the words outside, by Kind
    stray: float  # nats of speech that are in no step and in none of those words
    cut: float  # the share of that which lies between the neighbouring words
    taken: float  # nats of speech that the steps take from words outside
    window: Span  # the frames between the neighbouring words
    is_retracted: bool

    @property
    def beside(self) -> tuple[list[Word], list[Word]]:
        """These are the unexplained words that touch it, before and after."""
        return list(takewhile(is_unexplained, self.before)), list(takewhile(is_unexplained, self.after))

    def apposed(self, carriers: Carriers) -> list[Word]:
        """Return the unexplained words that say which one is meant, as in "Fanta, um, the diet one"."""
        after = list(dropwhile(lambda word: word.text in carriers.hesitations, self.after))
        if not after or after[0].text not in carriers.articles:
            return []
        words = list(takewhile(is_unexplained, after[1:]))
        closing = [word.text for word in after[1 + len(words) : 2 + len(words)]]
        is_closed = all(text in carriers.trailers or (after[0].text, text) in carriers.frames for text in closing)
        return words if is_closed and len(words) <= _LONGEST_APPOSITION else []

    def linked(self, carriers: Carriers) -> list[Word]:
        """Return the unexplained words that a link ties to its end, as in "with almonds"."""
        after = list(dropwhile(lambda word: word.text in carriers.hesitations, self.after))
        if not after or after[0].text not in carriers.links:
            return []
        return list(takewhile(is_unexplained, dropwhile(lambda word: word.text in carriers.articles, after[1:])))

    def is_framed(self, carriers: Carriers) -> bool:
        """Return whether its neighbours are words that may stand beside a name. "My bill" is not Bill."""
        is_led = not self.before or self.before[0].text in carriers.lead_ins
        closings = {closing for _, closing in carriers.frames}
        return is_led and (not self.after or self.after[0].text in carriers.trailers | closings)


def is_unexplained(word: Word) -> bool:
    return word.kind != Kind.CARRIER


def surroundings(utterance: Utterance, spans: Sequence[Span], is_all: bool) -> Surroundings:
    """`spans` are those of the steps. With `is_all` they must account for every word but a hesitation."""
    carriers, speech_in = utterance.language.carriers, utterance.speech_in
    first, end = spans[0][0], spans[-1][1]
    before, inside, between, after = list[Word](), list[Word](), list[Word](), list[Word]()
    left, taken, inner = [0.0] * len(Kind), 0.0, 0.0
    opens, closes = 0, utterance.frames
    for word, (start, stop) in zip(utterance.words, utterance.tiles, strict=True):
        speech, middle = speech_in(start, stop), (word.first + word.end - 1) / 2
        touching = (
            [span for span in spans if span[0] < stop and start < span[1]] if start < end and first < stop else []
        )
        covered = sum([speech_in(max(start, a), min(stop, b)) for a, b in touching])
        is_covered = 2 * covered > speech if speech else any(a <= middle < b for a, b in touching)
        holds_a_step = any(start <= a and b <= stop for a, b in touching)
        if is_covered or holds_a_step or (is_all and word.text not in carriers.hesitations):
            inside.append(word)
            continue
        left[word.kind] += speech - covered
        taken += covered
        side = before if middle < first else after if middle >= end else between
        side.append(word)
        if side is before:
            opens = min(stop, first)
        elif side is between:
            inner += speech - covered
        elif len(after) == 1:
            closes = max(start, end)
    stepped = sum(
        [speech_in(max(a, earlier), b) for (a, b), (_, earlier) in zip(spans, [(0, 0), *spans], strict=False)]
    )
    stray = max(0.0, speech_in(0, utterance.frames) - stepped - sum(left))
    cut = max(0.0, speech_in(opens, closes) - stepped - inner)
    before.reverse()
    is_retracted = bool(utterance.words) and _is_retracted(before, between, after, carriers)
    if before or after:
        before, after = _standing(before, after, carriers)
        before, after = (_past_a_possessive(side, utterance.language.possessive) for side in (before, after))
    return Surroundings(before, inside, between, after, left, stray, cut, taken, (opens, closes), is_retracted)


def _past_a_possessive(side: list[Word], ending: str) -> list[Word]:
    """An ending parts no words: "children's" touches the name after it, and so does "wife" in "Ian's wife"."""
    return side[1:] if len(side) > 1 and side[0].text == ending and is_unexplained(side[1]) else side


def _is_retracted(before: list[Word], between: list[Word], after: list[Word], carriers: Carriers) -> bool:
    leading = next((word for word in before if word.text not in carriers.articles), None)
    if any(word.text in carriers.negations for word in [*between, *([leading] if leading else [])]):
        return True
    if any(f"{one.text} {other.text}" in carriers.corrections for one, other in pairwise(between)):
        return True
    for at, word in enumerate(after):
        rest = after[at + 2 :]
        if " ".join(one.text for one in after[at : at + 2]) in carriers.corrections:
            return not rest or any(map(is_unexplained, rest))
        following = after[at + 1 : at + 1 + _CORRECTION_REACH]
        if word.text in carriers.weak_corrections and not any(map(is_unexplained, after[:at])):
            # "Sorry to bother you" corrects nothing, and nor does "no, not Leeds".
            goes_on = following and following[0].text not in {*carriers.negations, *carriers.homophones.values()}
            if goes_on and any(map(is_unexplained, following)):
                return True
    return False


def _standing(before: list[Word], after: list[Word], carriers: Carriers) -> tuple[list[Word], list[Word]]:
    """Return the words on each side, less those that were taken back or denied."""
    for at, word in enumerate(before):
        pair = " ".join(one.text for one in reversed(before[at : at + 2]))
        if pair in carriers.corrections or (word.text in carriers.weak_corrections and before[at + 1 :]):
            before = [*before[:at], word._replace(text=max(carriers.hesitations), kind=Kind.CARRIER)]
            break
    after = list(takewhile(lambda word: word.text not in carriers.negations, after))
    return before, after
