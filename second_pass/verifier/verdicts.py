"""The verifier: the text decoder scores the spellings of the few best, on the encoder output already at hand."""

from collections.abc import Callable, Sequence
from difflib import SequenceMatcher
from typing import NamedTuple

import numpy as np

from phonodex.errors import EntryError
from phonodex.lexicon.entry import Entry
from phonodex.lexicon.pronounce import pronounce
from phonodex.phonetic_pass.models.model import Model
from phonodex.phonetic_pass.scores import Scores
from phonodex.second_pass.factors import FITTED
from phonodex.second_pass.rescore import Candidate
from phonodex.second_pass.verifier.evidence import Ear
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
# The index is asked again if the best candidate's verdict is under this, or so far under another first token's.
POOR_VERDICT, LOOK_MARGIN = -7.0, 0.0
_BEGINNINGS = 48
_LIKE_ITS_SPELLING = 0.75

Beginnings = dict[str, float]  # the letters that the transcript may start with, likeliest first, with log probabilities
Proposer = Callable[[Beginnings, frozenset[str]], list[Candidate]]  # also given the ids that it need not propose


class Form(NamedTuple):
    """One spelling of a candidate."""

    number: int
    tokens: Tokens


class Verifier:
    def __init__(self, model: Model) -> None:
        self.text_decoder = TextDecoder(model)
        self._factors = FITTED[model.family.name].verified

    def rescore(
        self,
        scores: Scores,
        read: Callable[[], Reading],
        candidates: Sequence[Candidate],
        entries: int,
        more: Proposer | None = None,
    ) -> list[Candidate]:
        """The first few candidates, scored again, and then any that `more` was asked for.

        Empty where the verifier has nothing to go by.
        """
        chosen = [one for one in candidates[:MOST_CANDIDATES] if one.score >= candidates[0].score - BEAM]
        forms = self._forms(chosen, 0)
        if not forms or forms[0].number:
            return []
        ear = Ear(scores, chosen, entries, self._factors)
        priors = [ear.score(one) for one in chosen]
        reading = read()
        reading.extend(_within(reading, sorted(forms, key=lambda form: -priors[form.number]), FIRST_NODES))
        if more and (beginnings := self._other_beginnings(reading, ear, forms, priors)):
            proposed = more(beginnings, frozenset(one.entry.id for one in chosen))
            forms += self._forms(proposed, len(chosen))
            chosen += proposed
            priors += map(ear.score, proposed)
        verdicts = _read_best_first(reading, ear, chosen, priors, forms)
        best = {form.number: form for form in sorted(forms, key=verdicts.__getitem__)}
        # An entry whose sound has no spelling is taken to verify as well as the best that has one.
        benefit = max(forms, key=verdicts.__getitem__)
        forms = [best.get(number, benefit) for number in range(len(chosen))]
        return [
            one._replace(
                score=prior + ear.verdict_score(verdicts[form]), verifier_score=verdicts[form], tokens=len(form.tokens)
            )
            for one, prior, form in zip(chosen, priors, forms, strict=True)
        ]

    def _forms(self, candidates: Sequence[Candidate], first: int) -> list[Form]:
        return [
            Form(number, tokens)
            for number, candidate in enumerate(candidates, first)
            for text in spellings(candidate)
            if 0 < len(tokens := tuple(self.text_decoder.tokenizer.encode(text))) <= MAX_TOKENS
        ]

    def _other_beginnings(self, reading: Reading, ear: Ear, forms: list[Form], priors: list[float]) -> Beginnings:
        """Empty unless the best candidate so far reads poorly, or the transcript is likelier to start otherwise."""
        best = max(forms, key=lambda form: priors[form.number] + ear.verdict_score(_verdict(reading, form.tokens)))
        chances, taken = reading.following(()), {form.tokens[0] for form in forms}
        likeliest = np.argpartition(-chances, _BEGINNINGS)[:_BEGINNINGS]
        beginnings: Beginnings = {}
        other = POOR_VERDICT
        for token in likeliest[np.argsort(-chances[likeliest])].tolist():
            letters = self.text_decoder.tokenizer.decode([token]).lower()
            if letters.isascii() and letters.isalpha():
                beginnings.setdefault(letters, float(chances[token]))
                other = max(other, POOR_VERDICT if token in taken else float(chances[token]) - LOOK_MARGIN)
        return beginnings if other > _verdict(reading, best.tokens) else {}


def _read_best_first(
    reading: Reading, ear: Ear, candidates: Sequence[Candidate], priors: list[float], forms: list[Form]
) -> dict[Form, float]:
    """Each form's log probability. Most are ruled out by their first token, and the rest of those is estimated."""
    verdicts: dict[Form, float] = {}
    unread = forms
    while True:
        verdicts |= {form: _verdict(reading, form.tokens) for form in unread}
        unread = [form for form in unread if form.tokens not in reading]
        scores = {form: priors[form.number] + ear.verdict_score(verdict) for form, verdict in verdicts.items()}
        read = sorted((form for form in forms if form.tokens in reading), key=scores.__getitem__)
        by_sound = {candidates[form.number].phones: scores[form] for form in read}
        bar = scores[read[-1]] - MARGIN
        wanted = [
            form
            for form in sorted(unread, key=lambda form: -scores[form])
            if scores[form] > max(bar, by_sound.get(candidates[form.number].phones, bar))
        ]
        room = MOST_NODES - len(reading)
        # Long entries use up the room at once, but the best of them must still meet its rival.
        if not wanted or (room <= 0 and len(read) >= 2 and scores[wanted[0]] < scores[read[-1]]):
            return verdicts
        reading.extend(_within(reading, wanted, room))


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
