"""A part that the phones heard badly may still be found by the words of the verifier's transcript."""

from collections.abc import Callable

from phonodex.lexicon.pronounce import Spoken
from phonodex.lexicon.wordings.terms import term_ways
from phonodex.search.callers.glossary import Glossary
from phonodex.search.callers.speech import Speech, typed_speech
from phonodex.search.callers.wordings import Wording, scored_on, with_wordings
from phonodex.second_pass.factors import BY_PHONES
from phonodex.second_pass.rescore import Candidate
from phonodex.second_pass.verifier.verdicts import BEAM

# These bound the time. They are set by judgement.
_MOST_WORDS, _PROPOSALS = 6, 4


def as_written(
    speech: Speech, glossary: Glossary, known: list[Candidate], check_cancelled: Callable[[], None]
) -> list[Candidate]:
    """The wordings that a query for the transcript would find, other than those `known`, scored on the real sound."""
    if not isinstance(known[0].entry, Wording):  # a transcript is dear, and whole entries have had a second look
        return []
    words = speech.transcript_words()
    if not 0 < len(words) <= _MOST_WORDS:
        return []
    way = Spoken(b"".join(term_ways(word)[0][0] for word in words), 0.0, " ".join(words))
    found = with_wordings([], typed_speech("", way).whole, glossary, BY_PHONES, check_cancelled)[:_PROPOSALS]
    seen = {one.words for one in known if one.score >= known[0].score - BEAM}
    return scored_on(
        speech.whole, [one for one in found if one.words not in seen], glossary, BY_PHONES, check_cancelled
    )
