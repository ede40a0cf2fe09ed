"""What the text decoder adds: a second opinion on a sentence and its rivals, and the words of a wildcard."""

import re
from collections.abc import Callable, Sequence
from difflib import SequenceMatcher
from functools import cache, cached_property

import numpy as np
from numpy.typing import NDArray

from phonodex.errors import EntryError
from phonodex.features.grammars import factors
from phonodex.features.grammars.chart import Chart, Graph
from phonodex.features.grammars.confidence import Read
from phonodex.features.grammars.frames import sentence_frames
from phonodex.features.grammars.meaning import joined, written
from phonodex.features.grammars.ranking import Hypothesis, best_of, by_meaning
from phonodex.features.grammars.sentences import Filled, Label, Said, Sentence, Skipped, Words, length_gain
from phonodex.features.grammars.spotting import Way
from phonodex.features.grammars.syntax.expressions import Close, Hole, Open
from phonodex.features.grammars.syntax.ranges import number_said
from phonodex.lexicon.entry import Entry
from phonodex.lexicon.pronounce import pronounce
from phonodex.phonetic_pass.scores import FRAME_S, Heard
from phonodex.search.models import Models
from phonodex.second_pass.typed import typed_scores
from phonodex.second_pass.verifier.likelihoods import MARGIN, UNREAD_COST
from phonodex.second_pass.verifier.text_decoder import Reading, Tokens
from phonodex.second_pass.verifier.tokens import END, MAX_TOKENS, Tokenizer

# These bound the verifier's time.
BEAM = 7.0
MOST_NODES = 24  # of the token tree, in the second call
_TOKENS_AFTER = 1  # of the ending that all rivals share
_MOST_GUESSED = 16  # tokens in one call
_MOST_READINGS = 3
_MOST_CHARACTERS = 400
_MOST_TOKENS_A_SECOND = 8  # past this the decoder is repeating itself
_MARKS = ".,?!"
_UNWRITTEN = -30.0  # in nats, for what is nothing like the transcript
_PIECE = re.compile(r"[^\s-]+-?")  # a word, or a part of one with its hyphen
_HESITATION = re.compile(r"\b(?:u+[hm]+|e+r+m*|a+h+|h*m+)\b", re.IGNORECASE)


def rivals_of(ranked: Sequence[Hypothesis]) -> list[Hypothesis]:
    """The best sentence of each of the first few meanings."""
    return [one for one in by_meaning(ranked) if one.score > best_of(ranked).score - BEAM]


class SentenceVerifier:
    """The text decoder's, on one recording. Nothing is loaded or run until it is asked for.

    Sentences are written in the manner of its own transcript, so that it judges their words and not their capitals,
    commas or digits.
    """

    def __init__(
        self, models: Models, heard: Heard, words: Words, likely: Sentence, check_cancelled: Callable[[], None]
    ) -> None:
        self._check_cancelled = check_cancelled
        self._models, self._heard, self._words, self._likely = models, heard, words, likely
        self._transcripts: dict[str, str] = {}  # by the words that they were begun with
        self.was_asked = False

    @cached_property
    def _tokenizer(self) -> Tokenizer:
        return self._models.verifier.tokenizer

    @cached_property
    def _reading(self) -> Reading:
        self.was_asked = True
        return self._models.verifier.read(self._heard.state)

    @cached_property
    def transcript(self) -> str:
        return self._written_on("", self._likely)

    def wildcard_texts(self, sentence: Sentence) -> list[str]:
        """The decoder is given the words before the first wildcard, so that it cannot run them into it."""
        words = _spelt_words(sentence.labels, formal=True)
        if None not in words:
            return []
        start = _in_manner(_text(words[: words.index(None)]), self.transcript)
        if start not in self._transcripts:
            same = self.transcript.startswith((f"{start} ", f"{start},")) or not start
            self._transcripts[start] = self.transcript if same else self._written_on(start, sentence)
        return wildcard_texts(self._transcripts[start], sentence.labels)

    def _written_on(self, start: str, likely: Sentence) -> str:
        """The likeliest token at each step. Each call reads ahead in the `likely` sentence, to save calls."""
        reading, tokenizer = self._reading, self._tokenizer
        path = tuple(tokenizer.encode(start)[: MAX_TOKENS // 2])
        draft, at = tuple(tokenizer.encode(_text(_spelt_words(likely.labels, formal=True)))), len(path)
        pieces, given = [tokenizer.pieces[token].lower() for token in draft], len(path)
        most = min(6 + _MOST_TOKENS_A_SECOND * FRAME_S * len(self._heard.scores), MAX_TOKENS - _MOST_GUESSED)
        while len(path) < most:
            self._check_cancelled()
            if path not in reading:
                reading.extend([path + draft[at : at + _MOST_GUESSED]])
            first = END if path else END + 1  # the clip is known to hold speech
            following = reading.following(path)
            if 0 < len(path) == given:
                following = np.where(_goes_on_with_a_word(tokenizer), -np.inf, following)
            token = first + int(following[first:].argmax())
            if token == END:
                break
            if (piece := tokenizer.pieces[token].lower()) in pieces[at : at + 4]:
                at = pieces.index(piece, at) + 1
            path += (token,)
        return tokenizer.decode(path)

    def _forms(self, sentence: Sentence) -> list[Tokens]:
        """With its entries as names and its numbers in digits, and with common words for both."""
        free = self.wildcard_texts(sentence)
        texts = (
            _in_manner(_text(_spelt_words(sentence.labels, formal=one), free), self.transcript) for one in (True, False)
        )
        return [tuple(self._tokenizer.encode(text)[:MAX_TOKENS]) for text in dict.fromkeys(texts)]

    def verified(self, ranked: Sequence[Hypothesis]) -> list[Hypothesis]:
        """The first few meanings, scored again by their spellings, best first."""
        rivals = rivals_of(ranked)
        if len(rivals) < 2 or not all(_has_spelling(one.sentence) for one in rivals):
            return list(ranked)
        reading, forms = self._reading, [self._forms(one.sentence) for one in rivals]
        every = [form for own in forms for form in own]
        shared = min(_common_start([form[::-1] for form in every]), min(map(len, every)) - 1)
        dropped = max(0, shared - _TOKENS_AFTER)
        forms = [[form[: len(form) - dropped] for form in own] for own in forms]

        def scored(one: Hypothesis, form: Tokens) -> Hypothesis:
            score = self._score(form, ended=not dropped)
            evidence = one.sentence.score, one.prior, score, one.wildcard_phones
            total = sum(f * x for f, x in zip(factors.VERIFIED, evidence, strict=True))
            return one._replace(score=total, verifier_score=score)

        # The first call reads the favourite. That rules out most rivals, by the token at which they part from it.
        reading.extend([max(forms[0], key=self._score)])
        bar = max(scored(rivals[0], form).score for form in forms[0]) - MARGIN
        hopes = [(scored(one, form).score, form) for one, own in zip(rivals, forms, strict=True) for form in own]
        nodes: dict[Tokens, None] = {}
        for hope, form in sorted(hopes, reverse=True):
            if hope > bar and len(nodes) < MOST_NODES:
                nodes |= dict.fromkeys(form[:n] for n in range(len(form) + 1) if form[:n] not in reading)
        reading.extend(nodes)
        every_form = (scored(one, form) for one, own in zip(rivals, forms, strict=True) for form in own)
        return by_meaning(sorted(every_form, key=lambda one: -one.score))

    def _score(self, form: Tokens, *, ended: bool = True) -> float:
        """A form that has not been read counts by its first unread token, and a guess for the rest."""
        score, unread = self._reading.foresee(form)
        return score + (self._ending(form) if form in self._reading and ended else -UNREAD_COST * unread)

    def _ending(self, form: Tokens) -> float:
        """A mark is no end where the decoder is known to go on after it, as in "one, two"."""
        reading, marks = self._reading, self._tokenizer.endings
        after = [reading.following((*form, mark))[marks] if (*form, mark) in reading else [0.0] for mark in marks]
        return float(np.logaddexp.reduce(reading.following(form)[marks] + [*map(np.logaddexp.reduce, after)]))

    def read(self, sentence: Sentence) -> Read:
        own = tuple(self._tokenizer.encode(self.transcript.rstrip(_MARKS))[:MAX_TOKENS])
        said, regret = self._as_written(sentence), self._regret(sentence, own)
        return Read(said, regret, -self._reading.foresee(own)[0] / max(1, len(own)))

    def _regret(self, sentence: Sentence, own: Tokens) -> float:
        """Its log probability less the transcript's, and at most 0."""
        forms = self._forms(sentence)
        if own in forms or not _has_spelling(sentence):
            return 0.0
        self._reading.extend([own])
        self._reading.extend([form := max(forms, key=self._score)])
        return min(0.0, max(_UNWRITTEN, self._score(form) - self._score(own)))

    def _as_written(self, sentence: Sentence) -> Sequence[Said]:
        """Its words and wildcards, with their fits to the transcript's phones in place of those to the speech."""
        spoken = [one for one in sentence.said if one.phones]
        ways: dict[Label, Sequence[Way]] = {
            label: self._words.ways.get(label) or [(phones, length_gain(phones, ""))]
            for label, *_, phones in spoken
            if not isinstance(label, Hole)
        }
        graph = Graph([[], *([(one.label, at)] for at, one in enumerate(spoken[::-1]))], [len(spoken)], Words(ways))
        typed = (sentence_frames(typed_scores(phones)) for phones in _sounds(self.transcript, self._models.language))
        if found := [one for frames in typed for one in Chart(graph, frames, self._check_cancelled).sentences(1)]:
            return max(found, key=lambda one: one.score).said
        return [*(one._replace(fit=_UNWRITTEN, gap=0.0) for one in spoken), Said(None, 0, 0, 0.0)]


@cache
def _goes_on_with_a_word(tokenizer: Tokenizer) -> NDArray[np.bool_]:
    """By token."""
    return np.array([piece[:1].isalnum() for piece in tokenizer.pieces])


def _sounds(text: str, language: str) -> list[bytes]:
    """One for each of its likeliest readings."""
    plain = (_HESITATION.sub("", text) if language == "en" else text)[:_MOST_CHARACTERS].strip()
    (ways,) = pronounce([Entry(plain, id="-")], language) if any(map(str.isalnum, plain)) else [[]]
    readings: dict[str, bytes] = {}
    for way in () if isinstance(ways, EntryError) else ways:
        readings.setdefault(way.words, way.phones)
    return list(readings.values())[:_MOST_READINGS]


def _common_start(forms: Sequence[Tokens]) -> int:
    low, high = min(forms), max(forms)
    return next((at for at, token in enumerate(low) if token != high[at]), len(low))


def _has_spelling(sentence: Sentence) -> bool:
    return all(label.spellings for label in sentence.labels if isinstance(label, Filled))


def _spelt_words(labels: Sequence[Label], *, formal: bool) -> list[str | None]:
    """None for a wildcard."""
    words: list[str | None] = []
    number: list[str] = []  # the last slot's own words
    begun = 0
    for label in _without_kept_skips(labels):
        if isinstance(label, Open):
            number, begun = [], len(words)
        elif formal and isinstance(label, Close) and label.numbers is not None:
            words[begun:] = [str(number_said(number, label))]
        elif isinstance(label, Hole):
            words.append(None)
        else:
            words += _spelt(label, formal).split()
            number += [label] if isinstance(label, str) else []
    return words


def _text(words: Sequence[str | None], free_texts: Sequence[str] = ()) -> str:
    free = iter(free_texts)
    text = re.sub(r"(?<=\d) (?:percent\b|%)", "%", joined(word or next(free, "") for word in words))
    return (text[:1].upper() + text[1:]).replace(" %", " percent").replace(" °", " degrees")


def _in_manner(text: str, transcript: str) -> str:
    """Words that both have are as the transcript has them, and a word in another's place has its comma."""
    own, theirs = text.split(), _PIECE.findall(transcript)
    keys, their_keys = ([_bare(word).lower().replace("'", "") for word in one] for one in (own, theirs))
    words = []
    for change, first, end, their_first, their_end in SequenceMatcher(None, keys, their_keys, False).get_opcodes():
        if change == "equal":
            words += theirs[their_first:their_end]
        else:
            model = theirs[max(0, their_end - 1) : their_end or 1]
            words += [word + "," * any(one.endswith(",") for one in model) for word in own[first:end]]
    return " ".join(words).replace("- ", "-").rstrip(_MARKS)


def _spelt(label: Label, as_name: bool) -> str:
    if not isinstance(label, Filled) or not label.spellings:
        return re.sub(r"\bi\b", "I", written(label))
    forms = label.spellings
    return forms[-1] if as_name else re.sub(r"\bi\b", "I", forms[0][0].lower() + forms[0][1:])


def _without_kept_skips(labels: Sequence[Label]) -> list[Label]:
    """As in hassil, a wildcard at an end of the sentence takes the skip words beyond it."""
    own = [at for at, one in enumerate(labels) if isinstance(one, Hole | Filled | str)] or [0]
    first = own[0] if isinstance(labels[own[0]], Hole) else 0
    last = own[-1] if isinstance(labels[own[-1]], Hole) else len(labels)
    return [one for at, one in enumerate(labels) if first <= at <= last or not isinstance(one, Skipped)]


def wildcard_texts(transcript: str, labels: Sequence[Label]) -> list[str]:
    """For each wildcard, the words of the transcript that are left once the sentence's own are lined up with it."""
    heard = _PIECE.findall(transcript)
    own = _spelt_words(labels, formal=any(map(str.isdigit, transcript)))
    # For each start of the transcript, the least cost of explaining it so far, and the spans of the wildcards.
    best: list[tuple[float, tuple[tuple[int, int], ...]]] = [(float(end), ()) for end in range(len(heard) + 1)]
    for word in own:
        new = [(best[0][0] + 1, (*best[0][1], (0, 0)) if word is None else best[0][1])]
        for end in range(1, len(heard) + 1):
            if word is None:
                new.append(min((best[at][0] + (at == end), (*best[at][1], (at, end))) for at in range(end + 1)))
            else:
                unlike = 1 - SequenceMatcher(None, _bare(word).lower(), _bare(heard[end - 1]).lower()).ratio()
                steps = ((best[end - 1], 0.9 * unlike), (best[end], 1.0), (new[end - 1], 1.0))
                new.append(min((cost + more, spans) for (cost, spans), more in steps))
        best = new
    return [_bare(" ".join(heard[first:end]).replace("- ", "-")) for first, end in best[-1][1]]


def _bare(text: str) -> str:
    return text.strip('.,?!;:" -')
