"""When the search may stop. These rules save time; they never change a score."""

from collections.abc import Sequence

from phonodex.search.articles import may_have_an_article
from phonodex.search.glossary import Glossary
from phonodex.search.support import Hypothesis

SURE = 0.97  # past this confidence by the phones, the verifier is not asked
# Among so many entries, speech is seldom surely listed. So there the best need only reach SURE_IN_A_CROWD, if its share
# among its rivals is _SURE_SHARE. A transcript is written there only where it may change the answer.
CROWDED_ENTRIES = 100_000
SURE_IN_A_CROWD, _SURE_SHARE = 0.8, 0.96
_LIKELY = 0.75  # a confidence
_WORD_PHONES = 4  # so many phones left over may be a word
# In nats.
_EXACT = 0.1
_FITS_WELL, _USUAL_LOSS = 2.5, 0.4  # the second is for each phone
_FITS_POORLY = 30.0
_READS_POORLY = 8.0


def is_sure(ranked: Sequence[Hypothesis], glossary: Glossary) -> bool:
    """Return whether a whole entry, by its phones alone, leaves nothing to look for."""
    if not ranked:
        return False
    best = ranked[0]
    if best.alignment.utterance.typed is not None:
        return _loss(best) < _EXACT and not _phones_left_over(best)
    if _may_be_reworded(best, glossary) or may_have_an_article(best.alignment.utterance):
        return False
    total = sum({one.group: one.confidence for one in ranked}.values())
    is_among_rivals = glossary.vocabulary.size >= CROWDED_ENTRIES and best.confidence >= _SURE_SHARE * total
    return best.confidence >= (SURE_IN_A_CROWD if is_among_rivals else SURE) and _phones_left_over(best) < 2


def is_worth_reading(ranked: Sequence[Hypothesis], glossary: Glossary) -> bool:
    """Return whether to verify whole entries before, and perhaps instead of, writing a transcript."""
    if not ranked or glossary.vocabulary.size < CROWDED_ENTRIES:
        return False
    utterance, phones = ranked[0].alignment.utterance, ranked[0].alignment.phones
    # In a sentence, an entry's phones may be strewn from end to end.
    left_over = max(_phones_left_over(ranked[0]), utterance.phones_in() - len(phones))
    is_alone = not (ranked[0].around.before or ranked[0].around.after)
    return is_alone and left_over < 2 * _WORD_PHONES


def needs_words(ranked: Sequence[Hypothesis], glossary: Glossary, has_verifier: bool) -> bool:
    if not ranked or ranked[0].alignment.utterance.typed is not None:
        return True
    best = ranked[0]
    if not has_verifier:
        return _may_be_reworded(best, glossary)
    if best.letters is None or leaves_words_over(best):
        return True
    if best.confidence >= _LIKELY:  # then one word of several may be another
        return " " in best.alignment.words and (best.likelihood or 0) < -_READS_POORLY and best.confidence < SURE
    return _loss(best) > _FITS_POORLY


def leaves_words_over(hypothesis: Hypothesis) -> bool:
    return _phones_left_over(hypothesis) >= _WORD_PHONES


def _may_be_reworded(best: Hypothesis, glossary: Glossary) -> bool:
    """Return whether a part of another entry, or its words in another order, may fit better than this whole one."""
    is_crowded = glossary.vocabulary.size >= CROWDED_ENTRIES
    return _loss(best) > _FITS_WELL + is_crowded * (_FITS_WELL + _USUAL_LOSS * len(best.alignment.phones))


def _loss(hypothesis: Hypothesis) -> float:
    return hypothesis.around.cut - hypothesis.alignment.fit


def _phones_left_over(hypothesis: Hypothesis) -> int:
    utterance, (first, end) = hypothesis.alignment.utterance, hypothesis.alignment.span
    opens, closes = hypothesis.around.window if utterance.typed is None else (0, utterance.frames)
    return utterance.phones_in(opens, first) + utterance.phones_in(end, closes)
