"""The verifier: the text decoder's log likelihoods of the few best spellings, on the encoder output at hand."""

import re
from collections.abc import Callable, Hashable, Sequence
from difflib import SequenceMatcher
from typing import NamedTuple

from phonodex.errors import EntryError
from phonodex.lexicon.entry import Entry
from phonodex.lexicon.pronounce import pronounce
from phonodex.second_pass.verifier.text_decoder import Reading, Tokens

# These bound the verifier's time, and are set by judgement. A call of the decoder costs as much as eight nodes.
FIRST_NODES = 4
MOST_NODES = 40
MARGIN = 1.5  # a spelling is read to its end if it may come this near the best
UNREAD_COST = 1.0  # expected of each token that has not been read
_LIKE_ITS_SPELLING = 0.75
_CAMEL_CASE = re.compile(r"(?:[A-Z][a-z]{2,}){2,}")


class Form(NamedTuple):
    """This is one spelling of a hypothesis, from the start of the utterance."""

    number: int  # of the hypothesis
    tokens: Tokens
    then: int | None = None  # the token that follows, unless the transcript ends there or has a mark of punctuation
    base: float = 0.0  # the log likelihood against which its own is taken


def log_likelihood(reading: Reading, form: Form) -> float:
    """Return it, or as much as is known of it and an estimate of the rest."""
    score, unread = reading.foresee(form.tokens)
    if form.tokens not in reading:
        return min(score - UNREAD_COST * (unread + 1) - form.base, -UNREAD_COST)
    last = reading.ending(form.tokens) if form.then is None else float(reading.following(form.tokens)[form.then])
    return score + last - form.base


def read_best_first(
    reading: Reading, forms: Sequence[Form], score: Callable[[int, float], float], sounds: Sequence[Hashable]
) -> dict[Form, float]:
    """Return each form's log likelihood. Most are ruled out by their first token, and are not read further.

    `score` gives a hypothesis's final score from its number and a log likelihood, and `sounds` tells the homophones.
    """
    likelihoods: dict[Form, float] = {}
    unread, last_node = list(forms), len(reading) + MOST_NODES - FIRST_NODES
    while True:
        likelihoods |= {form: log_likelihood(reading, form) for form in unread}
        unread = [form for form in unread if form.tokens not in reading]
        scores = {form: score(form.number, likelihood) for form, likelihood in likelihoods.items()}
        read = sorted((form for form in forms if form.tokens in reading), key=scores.__getitem__)
        by_sound = {sounds[form.number]: scores[form] for form in read}
        best = scores[read[-1]] if read else max(scores.values())
        wanted = [
            form
            for form in sorted(unread, key=lambda form: -scores[form])
            if scores[form] > max(best - MARGIN, by_sound.get(sounds[form.number], best - MARGIN))
        ]
        room = last_node - len(reading)
        # Long entries use up the room at once, but the best of them must still meet its rival.
        if not wanted or (room <= 0 and len(read) >= 2 and scores[wanted[0]] < best):
            return likelihoods
        read_first(reading, wanted, room)


def read_first(reading: Reading, forms: Sequence[Form], room: int = FIRST_NODES) -> None:
    """Read the first form, and those after it while their nodes fit, in one call."""
    new: dict[Tokens, None] = {}
    for _, tokens, *_ in forms:
        wider = new | dict.fromkeys(tokens[:n] for n in range(len(tokens) + 1) if tokens[:n] not in reading)
        if new and len(wider) > room:
            break
        new = wider
    reading.extend(new)


def spellings(words: str, text: str = "") -> list[str]:
    """Return how a transcript would write some words, which may be a reading of `text`. A name may have capitals."""
    if not (words := words.replace("a.", "A")):
        return []
    sentence = " ".join(word.capitalize() if word.split("'")[0] == "i" else word for word in words.split())
    forms = [sentence[0].upper() + sentence[1:], " ".join(word.capitalize() for word in words.split())]
    if is_written_otherwise(text, words):
        forms[1] = text[0].upper() + text[1:]
    return list(dict.fromkeys([forms[0], *as_one_word(text), forms[1]]))


def as_one_word(text: str) -> list[str]:
    """Return how a transcript would write a name that has a capital inside it: "Ecobee" for "EcoBee"."""
    return [text.capitalize()] if _CAMEL_CASE.fullmatch(text) else []


def is_written_otherwise(text: str, words: str) -> bool:
    """Return whether it has numbers or initialisms, which are transcribed as they are written."""
    return bool(text) and text.isascii() and (any(map(str.isdigit, text)) or text.lower().split() != words.split())


def words_like(entry: Entry, phones: bytes, language: str = "en") -> str:
    """Return the reading of an entry's text, if its own pronunciation is close enough for that to be a guide."""
    (ways,) = pronounce([Entry(entry.text, id="-")], language)
    if isinstance(ways, EntryError):
        return ""
    likeness, words = max((SequenceMatcher(None, way.phones, phones, False).ratio(), way.words) for way in ways)
    return words if likeness >= _LIKE_ITS_SPELLING else ""
