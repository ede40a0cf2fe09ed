"""The search's own confidence in a slot's entry, for a slot that the grammar's evidence leaves in doubt.

That evidence is a sum over all of an entry's phones, so it cannot tell a long name that was heard a little badly from
one with a wrong word in it. The search's ranking can, since it tries each word by itself.
"""

from functools import partial

from phonodex.features.grammars.sentences import Filled, Sentence
from phonodex.search import rank
from phonodex.search.align import as_wholes
from phonodex.search.doubts import doubts
from phonodex.search.glossary import Glossary
from phonodex.search.propose import Proposal
from phonodex.search.support import Hypothesis, as_hypotheses
from phonodex.search.transcript import DecoderCache
from phonodex.search.utterance import Kind, Utterance
from phonodex.search.verify import verified
from phonodex.search.words import best_reading, sounds_like_a_number, transcribed
from phonodex.second_pass.rescore import Candidate

IN_DOUBT = 0.1, 0.8  # the range of the grammar's own probability
# These doubt that a name was meant in that place, which the grammar has settled.
_OF_A_FREE_SENTENCE = "in_a_sentence", "short_in_a_sentence", "everyday", "unframed", "unled"


def slot_confidence(filled: Filled, sentence: Sentence, decoder: DecoderCache, glossary: Glossary) -> float | None:
    """Return None where the grammar is the stricter judge, and so the better."""
    utterance = _with_carriers(filled, sentence, decoder, glossary)
    own = next(one for one in sentence.said if one.label is filled)
    candidate = Candidate(filled.entries[0], filled.phones, filled.words, own.fit, 0.0, 0.0, 0.0)
    alignments = as_wholes(utterance, Proposal((own.first_frame, own.end_frame), [candidate]), glossary)
    read = verified(rank.scored(as_hypotheses(alignments, glossary), glossary), decoder, glossary)
    own_doubts = doubts(read[0], read, 1.0, glossary)._replace(**dict.fromkeys(_OF_A_FREE_SENTENCE, 0.0))
    if own_doubts.other_word or _says_more(read[0], filled):
        return None
    return rank.weights_for(utterance, is_verified=True).confidence(own_doubts)


def _says_more(hypothesis: Hypothesis, filled: Filled) -> bool:
    """Return whether the transcript adds a number, or a plural, which in a home means other devices."""
    own, language = filled.words.split(), hypothesis.alignment.utterance.language
    plurals = {other for word in own for other in language.other_numbers(word)} if filled.hole.implied_at else set()
    added = (word for word in hypothesis.around.inside if word.text not in own)
    return any(
        word.kind == Kind.CODE or word.text in plurals or sounds_like_a_number(word.text, language) for word in added
    )


def _with_carriers(filled: Filled, sentence: Sentence, decoder: DecoderCache, glossary: Glossary) -> Utterance:
    """Return the transcribed utterance, in which what the rest of the sentence accounts for is carriers."""
    utterance = Utterance(decoder.heard.scores, glossary.language, model=decoder.models.chosen.family.name)
    utterance = transcribed(utterance, decoder.transcript("", partial(best_reading, utterance)).words)
    others = [one for one in sentence.said if one.phones and one.label is not filled]
    words = [
        word._replace(kind=Kind.CARRIER)
        if any(one.first_frame <= (word.first + word.end) // 2 < one.end_frame for one in others)
        else word
        for word in utterance.words
    ]
    return utterance.with_words(words, True)
