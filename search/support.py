"""The features by which hypotheses are ranked against each other."""

import math
from collections.abc import Sequence
from functools import cache, cached_property, partial
from typing import NamedTuple

import numpy as np

from phonodex.languages.language import Language
from phonodex.lexicon.wordings.fitting import Extent
from phonodex.lexicon.wordings.rarity import UNLISTED, rarity
from phonodex.native.cancellation import check_cancelled
from phonodex.search.align import Alignment
from phonodex.search.glossary import Glossary
from phonodex.search.likeness import likeness
from phonodex.search.surroundings import Surroundings, is_unexplained, surroundings
from phonodex.search.utterance import Kind, Utterance
from phonodex.second_pass.verifier import lattice
from phonodex.second_pass.verifier.priors import familiarity, surprise

_WEIGHTED_SPREAD = 5.0  # nats. Where the hypotheses' weights differ by so much, they say what is common.
_DAMPING = 4.0  # nats
_LEAST_ENTROPY = 0.05  # nats a phone
_MOST_UNSURE = 5.0  # nats
_MOST_LEFT_OUT = 2
_CARRIER_SPREAD = 0.3
_UNSPELT_LIKENESS = 0.7  # is assumed of a pronunciation that has no spelling


class Support(NamedTuple):
    """These are a hypothesis's features, or their weights in its score. Speech is measured by the filler's cost."""

    # The phones.
    fit: float = 0.0  # the decoder's score for the entry's words
    length: float = 0.0  # in phones
    stray: float = 0.0  # speech that is in no word
    taken: float = 0.0  # speech that is taken from a word outside
    # The entry, and how it was worded.
    log_weight: float = 0.0
    cost: float = 0.0  # of the pronunciation
    wording: float = 0.0  # the cost of what was left out or turned round
    part: float = 0.0  # times the log of the catalogue's size, since some part of a large one fits by chance
    popular: float = 0.0  # the log of how many entries a part stands for
    loose: float = 0.0
    several_words: float = 0.0
    spread: float = 0.0  # words between its own that it has no place for
    # What is left over.
    carriers_left: float = 0.0  # speech
    words_left: float = 0.0
    names_left: float = 0.0
    names_beside: float = 0.0  # on how many sides
    words_beside: float = 0.0
    left_out: float = 0.0  # words that a rival of several words accounts for
    retracted: float = 0.0
    respelt: float = 0.0  # its neighbours are carriers by the phones, though not by the transcript
    respelt_loss: float = 0.0
    # The words under it.
    likeness: float = 0.0  # of the transcript's spelling to its own
    agreed: float = 0.0
    everyday: float = 0.0  # how common its rarest word is, if other words were said too
    capital: float = 0.0  # the share of the transcript's words there that have one
    carriers: float = 0.0  # and that are carriers
    unsure: float = 0.0  # the verifier was unsure of them, as it is of a name
    # The verifier, for the few that reach it.
    letters: float = 0.0  # what it gains by every other way that its letters may be said
    misfit_length: float = 0.0  # where nothing fits well, the head has dropped phones
    surprise: float = 0.0  # gives back what the head takes from sounds for being unusual
    familiarity: float = 0.0  # where the catalogue has no weights
    likelihood: float = 0.0  # the log likelihood of its spelling, less that of the transcript if there is one
    damped: float = 0.0  # the first few nats against a spelling mean much. Further ones mostly say that it is rare.
    blurred: float = 0.0  # that, times how unsure the head was, so that a name that was heard clearly stands


class Hypothesis(NamedTuple):
    alignment: Alignment
    around: Surroundings
    score: float = 0.0
    letters: float | None = None  # this and the next two come from the verifier's step
    likelihood: float | None = None
    tokens: int = 0
    group: int = 0  # those of one group sound the same, and share their confidence
    confidence: float = 0.0

    @property
    def said(self) -> str:
        """These are its words, with any that lie between them."""
        if not self.around.between:
            return self.alignment.words
        steps = [(step.first, step.words) for step in self.alignment.steps]
        return " ".join(text for _, text in sorted([*steps, *((one.first, one.text) for one in self.around.between)]))


def as_hypotheses(alignments: Sequence[Alignment], glossary: Glossary) -> list[Hypothesis]:
    """Return each once, with its surroundings."""
    around = cache(partial(surroundings, is_all=not glossary.takes_parts))
    found: dict[tuple[object, ...], Hypothesis] = {}
    for one in alignments:
        check_cancelled()
        spans = tuple([(step.first, step.end) for step in one.steps])
        key = one.utterance, one.entry.id, one.phones, spans
        if key not in found or one.fit > found[key].alignment.fit:
            found[key] = Hypothesis(one, around(one.utterance, spans))
    return list(found.values())


class Rescoring:
    """This holds what the features of one utterance's hypotheses share."""

    def __init__(self, hypotheses: Sequence[Hypothesis], glossary: Glossary) -> None:
        self._glossary, self._utterance = glossary, hypotheses[0].alignment.utterance
        self._log_entries = math.log(glossary.vocabulary.size)
        weights = [one.alignment.log_weight for one in hypotheses]
        self._flatness = max(0.0, 1 - (max(weights) - min(weights)) / _WEIGHTED_SPREAD)
        self._misfit = math.log1p(max(0.0, min(one.around.cut - one.alignment.fit for one in hypotheses)))
        self._claimed = _claimed(hypotheses)

    @cached_property
    def _blur(self) -> float:
        scores = self._utterance.scores
        entropy = -float((np.exp(scores) * scores).sum()) / max(1, int(np.count_nonzero(scores.argmax(axis=1))))
        return math.log1p(entropy / _LEAST_ENTROPY)

    def support(self, hypothesis: Hypothesis) -> Support:
        check_cancelled()
        alignment, around = hypothesis[:2]
        wording, words, phones = alignment.wording, alignment.words, alignment.phones
        is_part = wording.extent >= Extent.PART and not self._glossary.options.among
        frequency = min(max(1, self._glossary.count(step.words)) for step in alignment.steps) if is_part else 1
        own = {
            "fit": alignment.fit,
            "length": len(phones),
            "stray": around.stray,
            "taken": around.taken,
            "log_weight": alignment.log_weight,
            "cost": alignment.utterance.cost + sum([step.cost for step in alignment.steps]),
            "wording": wording.cost,
            "part": is_part * (2 + self._log_entries),
            "popular": math.log(frequency),
            "loose": wording.loose,
        }
        if alignment.utterance.words:
            own |= _in_words(alignment, around)
            left = (*around.before, *around.between, *around.after) if self._claimed else ()
            own["left_out"] = min(_MOST_LEFT_OUT, sum([word.first in self._claimed for word in left]))
        if hypothesis.letters is not None:
            own |= {"letters": hypothesis.letters, "misfit_length": len(phones) * self._misfit}
            familiar = self._flatness and self._flatness * familiarity(
                words, self._glossary.vocabulary.size, self._utterance.language.code
            )
            own |= {"surprise": surprise(phones, self._utterance.language.code), "familiarity": familiar}
        if hypothesis.likelihood is not None:
            own |= zip(("likelihood", "damped", "blurred"), self.of_likelihood(hypothesis.likelihood), strict=True)
        return Support(**own)

    def of_likelihood(self, likelihood: float) -> tuple[float, float, float]:
        damped = -math.log1p(-min(likelihood, 0.0) / _DAMPING)
        return min(likelihood, 0.0), damped, damped * self._blur


def _claimed(hypotheses: Sequence[Hypothesis]) -> set[int]:
    """Return the first frames of the content words and titles that some entry has together with another such word."""
    found: set[int] = set()
    for alignment, around, *_ in hypotheses:
        if (
            len(around.inside) > 1
            and alignment.utterance.is_transcribed
            and not any(map(is_unexplained, around.between))
        ):
            own, titles = alignment.words.split(), alignment.utterance.language.titles
            content = [word for word in around.inside if word.kind != Kind.CARRIER or word.text in titles]
            agreeing = [word.first for word in content if word.text in own]
            if len(agreeing) > 1:
                found.update(agreeing)
    return found


def _in_words(alignment: Alignment, around: Surroundings) -> dict[str, float]:
    words, inside = alignment.words, around.inside
    beside = [side[0].kind for side in (around.before, around.after) if side]
    found = {
        "several_words": " " in words,
        "spread": spread(alignment, around),
        "carriers_left": around.left[Kind.CARRIER],
        "words_left": around.left[Kind.ORDINARY],
        "names_left": around.left[Kind.NAME] + around.left[Kind.CODE],
        "names_beside": beside.count(Kind.NAME) + beside.count(Kind.CODE),
        "words_beside": beside.count(Kind.ORDINARY),
        "retracted": around.is_retracted,
        "respelt": is_respelt(around),
        "respelt_loss": respelt_loss(around),
        "unsure": min(_MOST_UNSURE, -sum([word.log_probability for word in inside])),
        "everyday": everyday(words, alignment.utterance.language) * bool(beside),
        "capital": sum([word.capital for word in inside]) / max(1, len(inside)),
        "carriers": sum([word.kind == Kind.CARRIER for word in inside]) / max(1, len(inside)) * bool(beside),
    }
    if alignment.utterance.is_transcribed:
        alike = likeness_to_transcript(alignment, around)
        found |= {"likeness": alike, "agreed": alike == 1}
    return found


def likeness_to_transcript(alignment: Alignment, around: Surroundings) -> float:
    written = " ".join([word.text for word in around.inside])
    return likeness(written, alignment.words) if alignment.words else _UNSPELT_LIKENESS


def is_respelt(around: Surroundings) -> bool:
    return any(word.is_respelt for word in (*around.before[:1], *around.between, *around.after[:1]))


def respelt_loss(around: Surroundings) -> float:
    return sum([word.loss for word in (*around.before, *around.between, *around.after)])


def everyday(words: str, language: Language) -> float:
    """Return from 0 to 1 how likely these words are to be said with no entry in mind."""
    return (
        (UNLISTED - max((rarity(word, language) for word in words.split()), default=UNLISTED))
        / UNLISTED
        / (1 + words.count(" "))
    )


def spread(alignment: Alignment, around: Surroundings) -> float:
    """Return how many words lie between its own, past a link and the words of its own that they may stand for."""
    if not around.between:
        return 0.0
    carriers = alignment.utterance.language.carriers
    words = [
        word for word in around.between if word.text not in carriers.links | carriers.articles | carriers.hesitations
    ]
    count = sum([1 if is_unexplained(word) else _CARRIER_SPREAD for word in words])
    return max(0.0, count - len(alignment.wording.unsaid_between))


def letters_gain(hypothesis: Hypothesis, posteriors: lattice.Posteriors) -> float:
    """Return what the sum over every way to say its letters gains on the best path through its own phones."""
    alignment, around = hypothesis[:2]
    steps, utterance, gain = alignment.steps, alignment.utterance, 0.0
    # Words that follow each other are scored together, and with the stray speech at their ends.
    runs = [[step] for step in steps] if around.between else [list(steps)]
    for run in runs:
        first = around.window[0] if run is runs[0] else run[0].first
        end = around.window[1] if run is runs[-1] else run[-1].end
        heard, words = np.ascontiguousarray(posteriors[:, first:end]), " ".join([step.words for step in run])
        cost = sum([step.cost for step in run])
        plain = (sum([step.fit for step in run]) - _stray(utterance, run, first, end)) / lattice.TEMPERATURE
        # Under rules the decoder's score is of a variant, and may be the better.
        sound = max(lattice.by_phones(heard, b"".join([step.phones for step in run])), plain) - cost
        gain += (
            float(np.logaddexp(sound, lattice.by_letters(heard, words, utterance.language.code))) if words else sound
        ) - plain
    return gain


def _stray(utterance: Utterance, run: Sequence[tuple], first: int, end: int) -> float:
    return max(0.0, utterance.speech_in(first, end) - sum([utterance.speech_in(*step[2:4]) for step in run]))
