"""The verifier's part in ranking: it reads the best hypotheses, in the place of its own words if it has written any."""

import re
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from itertools import takewhile

import numpy as np

from phonodex.lexicon.wordings.fitting import Extent
from phonodex.search.glossary import Glossary
from phonodex.search.propose import MOST_CANDIDATES
from phonodex.search.rank import by_score, dot, weights_for
from phonodex.search.support import Hypothesis, Rescoring, letters_gain
from phonodex.search.transcript import MARKS, DecoderCache, OwnTranscript, in_style
from phonodex.second_pass.verifier import lattice
from phonodex.second_pass.verifier.likelihoods import (
    Form,
    as_one_word,
    is_written_otherwise,
    log_likelihood,
    read_best_first,
    read_first,
    spellings,
    words_like,
)
from phonodex.second_pass.verifier.text_decoder import Reading
from phonodex.second_pass.verifier.tokens import MAX_TOKENS, Tokenizer

# These bound the time, and are set by judgement.
BEAM = 8.0  # hypotheses further behind the best are not verified
POOR_LIKELIHOOD = -7.0  # under this the index is asked again, as it is if another first token is likelier
_BEGINNINGS = 48
_BEHIND = 1.0
_LETTERS = re.compile(r"\b[^\W\d](?: [^\W\d])+\b")  # a transcript writes "B B C" as one word

Beginnings = dict[str, float]  # the letters that the transcript may start with, likeliest first, with log probabilities
Proposer = Callable[[Beginnings, frozenset[str]], list[Hypothesis]]  # also given the ids that it need not propose


def verified(
    hypotheses: Sequence[Hypothesis],
    decoder: DecoderCache,
    glossary: Glossary,
    more: Proposer | None = None,
) -> list[Hypothesis]:
    """Return them scored again, best first. Those that were not read come last, at least as far behind as they were.

    If the verifier doubts them all, `more` is asked for others.
    """
    chosen = [one for one in hypotheses[:MOST_CANDIDATES] if one.score >= hypotheses[0].score - BEAM]
    rest, utterance, reading = hypotheses[len(chosen) :], chosen[0].alignment.utterance, decoder.reading
    weights = weights_for(utterance, is_verified=True)
    rescoring, posteriors = Rescoring(chosen, glossary), lattice.posteriors(utterance.emissions)
    forms: list[Form] = []
    read: list[Hypothesis] = []
    priors: list[float] = []
    of_likelihood = weights.support.likelihood, weights.support.damped, weights.support.blurred
    encode = cache(lambda text: tuple(decoder.tokenizer.encode(text)))

    def add(some: Sequence[Hypothesis]) -> None:
        for one in some:
            own = _in_transcript(one, decoder, encode) if utterance.is_transcribed else _alone(one, encode)
            forms.extend(form._replace(number=len(read)) for form in own if len(form.tokens) <= MAX_TOKENS)
            read.append(one._replace(letters=letters_gain(one, posteriors), likelihood=None))
            priors.append(dot(weights.support, rescoring.support(read[-1])))

    def score(number: int, likelihood: float) -> float:
        return priors[number] + dot(of_likelihood, rescoring.of_likelihood(likelihood))

    add(chosen)
    if not forms:
        return list(hypotheses)
    if not utterance.is_transcribed:
        read_first(reading, sorted(forms, key=lambda form: -priors[form.number]))
        best = max(forms, key=lambda form: score(form.number, log_likelihood(reading, form)))
        if more and (beginnings := _other_beginnings(reading, decoder.tokenizer, forms, log_likelihood(reading, best))):
            add(more(beginnings, frozenset(one.alignment.entry.id for one in chosen)))
    likelihoods = read_best_first(reading, forms, score, [one.alignment.phones for one in read])
    best_forms = {form.number: form for form in sorted(forms, key=likelihoods.__getitem__)}
    # A pronunciation that has no spelling is taken to verify as well as the best that has one.
    benefit, found = max(likelihoods.values()), []
    for number, one in enumerate(read):
        if form := best_forms.get(number):
            tokens = len(encode(one.alignment.words)) if utterance.is_transcribed else len(form.tokens)
            one = one._replace(likelihood=likelihoods[form], tokens=tokens)
        found.append(one._replace(score=score(number, benefit if one.likelihood is None else one.likelihood)))
    found = by_score(found)
    shift = min(found[-1].score - _BEHIND - rest[0].score, found[0].score - hypotheses[0].score) if rest else 0.0
    return found + [one._replace(score=one.score + shift) for one in rest]


def _words(hypothesis: Hypothesis) -> tuple[str, str]:
    """Return its words, and its entry's text if they are a reading of all of that."""
    alignment = hypothesis.alignment
    is_whole = alignment.wording.extent == Extent.WHOLE and not hypothesis.around.between
    return hypothesis.said or words_like(
        alignment.entry, alignment.phones, alignment.utterance.language.code
    ), alignment.entry.text if is_whole else ""


def _alone(hypothesis: Hypothesis, encode: Callable[[str], tuple[int, ...]]) -> Iterator[Form]:
    return (Form(0, tokens) for text in spellings(*_words(hypothesis)) if (tokens := encode(text)))


def _in_transcript(
    hypothesis: Hypothesis, decoder: DecoderCache, encode: Callable[[str], tuple[int, ...]]
) -> Iterator[Form]:
    """Yield the transcript with its words in their place, up to the token after them."""
    (words, text), transcript, reading = _words(hypothesis), decoder.transcript(), decoder.reading
    if not words:
        return
    start, stop, new = _replaced(hypothesis, transcript, words.split())
    own, tokens = transcript.words[start:stop], transcript.tokens
    first = transcript.places[start][0] if start < len(transcript.places) else transcript.places[-1][1]
    end = transcript.places[stop - 1][1] if stop > start else first
    then = None if end == len(tokens) or tokens[end] in decoder.tokenizer.endings else tokens[end]
    base = log_likelihood(reading, Form(0, tokens[:end], then))
    if new == [word.spoken for word in own]:
        yield Form(0, tokens[:end], then, base)
        return
    language, agreed = hypothesis.alignment.utterance.language, {word.spoken for word in own}
    plain = (
        agreed
        | language.numbers
        | language.units
        | (language.carriers.common - {*words.split()})
        | language.carriers.links
    )
    styles = [new, [word if word in plain else word.capitalize() for word in new]]
    texts = [in_style(style, own, not start).rstrip(MARKS).replace("a.", "A") for style in styles]
    texts[1] = _LETTERS.sub(lambda run: run[0].replace(" ", "").upper(), texts[1])
    if new == words.split() and is_written_otherwise(text, words):
        texts[1:] = text, *as_one_word(text)
    yield from (Form(0, tokens[:first] + encode(one), then, base) for one in dict.fromkeys(texts))


def _replaced(hypothesis: Hypothesis, transcript: OwnTranscript, words: list[str]) -> tuple[int, int, list[str]]:
    """Return the range of the transcript's words that it replaces, in whole written words, and what replaces them."""
    alignment, around = hypothesis[:2]
    own = transcript.words
    before, after = (list(takewhile(lambda word: word.is_respelt, side)) for side in (around.before, around.after))
    numbers = [word.number for word in (*before, *around.inside, *around.between, *after) if word.number >= 0]
    earlier = [word.number + 1 for word in alignment.utterance.words if word.end <= alignment.span[0] + 1]
    start, stop = (min(numbers), max(numbers) + 1) if numbers else (max([0, *earlier]),) * 2
    possessive = alignment.utterance.language.possessive
    if numbers and around.after and around.after[0].text == possessive:
        words, after = [*words[:-1], words[-1] + possessive], []
    words = [*(word.text for word in reversed(before)), *words, *(word.text for word in after)]
    first, end = start, stop
    while 0 < first < len(own) and not own[first].written:
        first -= 1
    while end < len(own) and not own[end].written:
        end += 1
    return first, end, [*(one.spoken for one in own[first:start]), *words, *(one.spoken for one in own[stop:end])]


def _other_beginnings(reading: Reading, tokenizer: Tokenizer, forms: list[Form], best: float) -> Beginnings:
    """Return none unless the best hypothesis so far reads poorly, or the transcript is likelier to start otherwise."""
    posteriors, taken = reading.following(()), {form.tokens[0] for form in forms}
    likeliest = np.argpartition(-posteriors, _BEGINNINGS)[:_BEGINNINGS]
    beginnings: Beginnings = {}
    other = POOR_LIKELIHOOD
    for token in likeliest[np.argsort(-posteriors[likeliest])].tolist():
        letters = tokenizer.decode([token]).lower()
        if letters.isalpha():
            beginnings.setdefault(letters, float(posteriors[token]))
            other = max(other, POOR_LIKELIHOOD if token in taken else float(posteriors[token]))
    return beginnings if other > best else {}
