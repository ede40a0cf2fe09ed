"""A take may be a whole sentence from a call. Learnt whole, it would match every sentence with the same carriers."""

from dataclasses import replace
from functools import partial

from phonodex.errors import EntryError
from phonodex.languages.language import Language
from phonodex.lexicon.entry import Entry
from phonodex.lexicon.pronounce import pronounce
from phonodex.phonetic_pass.audio import RATE, Samples, prepare
from phonodex.phonetic_pass.scores import FRAME_S, Heard
from phonodex.search.models import Models
from phonodex.search.name_part import may_be_a_sentence, name_part
from phonodex.search.transcript import DecoderCache
from phonodex.search.utterance import Utterance
from phonodex.search.words import best_reading, transcribed


def name_alone(models: Models, samples: Samples, heard: Heard, entry: Entry, language: Language) -> Samples | None:
    """Return the samples of the name's own part, or None if nothing was said around it."""
    given = tuple(one for one in entry.pronunciations if not one.enrolled)
    (ways,) = pronounce([replace(entry, pronunciations=tuple(given))], language.code)
    own = [] if isinstance(ways, EntryError) else [way.phones for way in ways]
    utterance = Utterance(heard.scores, language, model=models.chosen.family.name)
    if not may_be_a_sentence(utterance, own):
        return None
    words = DecoderCache(models, heard).transcript("", partial(best_reading, utterance)).words
    part = name_part(transcribed(utterance, words), own)
    if part.is_whole or (speech := prepare(samples)) is None:
        return None
    first, end = (max(0, round(RATE * (FRAME_S * utterance.score_frame(frame) - heard.lead_s))) for frame in part.span)
    return speech.samples[first:end]
