"""The verifier: Moonshine's decoder scores the spellings of the few best, on the encoder output already at hand."""

from collections.abc import Sequence
from difflib import SequenceMatcher
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from phonodex.errors import EntryError
from phonodex.lexicon.entry import Entry
from phonodex.lexicon.pronounce import pronounce
from phonodex.phonetic_pass.scores import Heard
from phonodex.second_pass.factors import VERIFIED
from phonodex.second_pass.rescore import Candidate
from phonodex.second_pass.verifier.text_decoder import Reading, TextDecoder, Tokens
from phonodex.second_pass.verifier.tokens import MAX_TOKENS

# These bound the verifier's time, and are set by judgement.
# `python -m phonodex.training.factors.search verifier` compares other values.
BEAM = 8.0  # candidates further behind the best are not verified
MOST_CANDIDATES = 32
# A call of the decoder costs as much as eight nodes of the token tree.
FIRST_NODES = 4
MOST_NODES = 40
MARGIN = 1.5  # a spelling is read to its end if it may come this near the best
UNREAD_COST = 1.0  # expected of each token that has not been read
_LIKE_ITS_SPELLING = 0.75


class Form(NamedTuple):
    """One spelling of a candidate."""

    number: int
    tokens: Tokens


class Verifier:
    def __init__(self, folder: Path | None = None) -> None:
        self.text_decoder = TextDecoder(folder)

    def rescore(self, heard: Heard, candidates: Sequence[Candidate], entries: int) -> list[Candidate]:
        return self.verify(heard.state, candidates)

    def verify(self, state: NDArray[np.float32], candidates: Sequence[Candidate]) -> list[Candidate]:
        """The first few candidates, scored again. Empty where the verifier has nothing to go by."""
        chosen = [one for one in candidates[:MOST_CANDIDATES] if one.score >= candidates[0].score - BEAM]
        forms = [
            Form(number, tokens)
            for number, candidate in enumerate(chosen)
            for text in spellings(candidate)
            if 0 < len(tokens := tuple(self.text_decoder.tokenizer.encode(text))) <= MAX_TOKENS
        ]
        if not forms or forms[0].number:
            return []
        verdicts = _read_best_first(self.text_decoder.read(state), chosen, forms)
        found = {form.number: (verdicts[form], len(form.tokens)) for form in sorted(forms, key=verdicts.__getitem__)}
        # An entry whose sound has no spelling is taken to verify as well as the best that has one.
        benefit = max(found.values())
        return [_with_verdict(one, *found.get(number, benefit)) for number, one in enumerate(chosen)]


def _read_best_first(reading: Reading, candidates: Sequence[Candidate], forms: list[Form]) -> dict[Form, float]:
    """Each form's log probability. Most are ruled out by their first token, and the rest of those is estimated."""
    priors = [_with_verdict(candidate, 0, 0).score for candidate in candidates]
    wanted, room = forms, FIRST_NODES
    while True:
        reading.extend(_within(reading, wanted, room))
        verdicts = {form: _verdict(reading, form.tokens) for form in forms}
        scores = {form: priors[form.number] + VERIFIED.verifier * verdict for form, verdict in verdicts.items()}
        read = sorted((form for form in forms if form.tokens in reading), key=scores.__getitem__)
        by_sound = {candidates[form.number].phones: scores[form] for form in read}
        bar = scores[read[-1]] - MARGIN
        wanted = [
            form
            for form in sorted(forms, key=lambda form: -scores[form])
            if form.tokens not in reading and scores[form] > max(bar, by_sound.get(candidates[form.number].phones, bar))
        ]
        room = MOST_NODES - len(reading)
        # Long entries use up the room at once, but the best of them must still meet its rival.
        if not wanted or (room <= 0 and len(read) >= 2 and scores[wanted[0]] < scores[read[-1]]):
            return verdicts


def _within(reading: Reading, forms: list[Form], room: int) -> list[Tokens]:
    """The nodes of the first form, and of those after it while they fit."""
    new: dict[Tokens, None] = {}
    for _, tokens in forms:
        wider = new | dict.fromkeys(tokens[:n] for n in range(len(tokens) + 1) if tokens[:n] not in reading)
        if new and len(wider) > room:
            break
        new = wider
    return list(new)


def _verdict(reading: Reading, tokens: Tokens) -> float:
    score, unread = reading.foresee(tokens)
    return score + (reading.ending(tokens) if tokens in reading else -UNREAD_COST * (unread + 1))


def spellings(candidate: Candidate) -> list[str]:
    """How a transcript would write what was said. It starts with a capital, and so may each word of a name."""
    words = (candidate.words or _words_like(candidate.entry, candidate.phones)).replace("a.", "A")
    if not words:
        return []
    sentence = " ".join(word.capitalize() if word.split("'")[0] == "i" else word for word in words.split())
    forms = [sentence[0].upper() + sentence[1:], " ".join(word.capitalize() for word in words.split())]
    text = candidate.entry.text
    # Numbers and initialisms are transcribed as they are written.
    if text.isascii() and (any(map(str.isdigit, text)) or text.lower().split() != words.split()):
        forms[1] = text[0].upper() + text[1:]
    return list(dict.fromkeys(forms))


def _words_like(entry: Entry, phones: bytes) -> str:
    """The reading of an entry's text, if its own pronunciation is close enough for the spelling to be a guide."""
    (ways,) = pronounce([Entry(entry.text, id="-")])
    if isinstance(ways, EntryError):
        return ""
    likeness, words = max((SequenceMatcher(None, way.phones, phones, False).ratio(), way.words) for way in ways)
    return words if likeness >= _LIKE_ITS_SPELLING else ""


def _with_verdict(candidate: Candidate, verifier_score: float, tokens: int) -> Candidate:
    evidence = (candidate.phone_score, candidate.log_weight, candidate.cost, len(candidate.phones))
    score = float(np.dot(VERIFIED, (*evidence, verifier_score, tokens)))
    return candidate._replace(score=score, verifier_score=verifier_score, tokens=tokens)
