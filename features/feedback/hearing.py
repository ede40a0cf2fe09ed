"""From the state of a call to the sound of the name that was confirmed, or to the reason why it teaches nothing."""

from typing import NamedTuple

import numpy as np

from phonodex.errors import UsageError
from phonodex.features.feedback import factors
from phonodex.features.feedback.rivals import named
from phonodex.index.store.records import Record
from phonodex.lexicon.phones import parse_phones
from phonodex.lexicon.wordings.rarity import commonest_words
from phonodex.search import main_path
from phonodex.search.clock import Clock
from phonodex.search.decide import THRESHOLD, by_group, meant
from phonodex.search.dialogue.state import State, packed_sound, spoken_name
from phonodex.search.glossary import Glossary
from phonodex.search.name_part import NamePart, name_part
from phonodex.search.options import MAX_AMONG
from phonodex.search.utterance import Utterance
from phonodex.search.variants import table_of
from phonodex.search.words import with_hesitation, with_spotted_words
from phonodex.second_pass.baseforms.distance import distances
from phonodex.second_pass.spotting import spot


class HeardName(NamedTuple):
    sound: bytes = b""  # packed phone scores
    objection: str = ""  # why there is no sound to learn from


def heard_name(state: State, record: Record, glossary: Glossary, clock: Clock) -> HeardName:
    """Return the name's own part in the reply that is most like the entry. `record` is without its lessons."""
    own = [way.phones for way in record.spoken]
    sounds = (spoken_name(State(state.call, (reply,))) for reply in state.replies)
    heard = [Utterance(scores, glossary.language) for scores in sounds if scores is not None]
    replies = [with_spotted_words(with_hesitation(one)) for one in heard]
    if not replies:
        raise UsageError(
            "the state holds no spoken name, so there is nothing to learn from. "
            "Give the `state` of a result of recognize, in which the caller said the name."
        )
    utterance, part = min(((one, name_part(one, own)) for one in replies), key=lambda pair: pair[1].distance)
    first, end = map(utterance.score_frame, part.span)
    name = Utterance(utterance.scores[first:end], glossary.language)
    objection = _is_no_name(part, utterance, own) or _is_taken(name, record, glossary, clock)
    return HeardName(b"" if objection else packed_sound(name.scores), objection)


def _is_no_name(part: NamePart, utterance: Utterance, own: list[bytes]) -> str:
    """Say why it is not the name. A caller who asked for "the manager" is confirmed too, and that teaches nothing."""
    if len(part.phones) < factors.LEAST_PHONES:
        return "too little was heard"
    is_long = len(part.phones) > factors.LONGEST * max(map(len, own)) + factors.SPARE_PHONES
    is_other_words = part.distance > factors.RESEMBLANCE and (
        part.carriers >= factors.OTHER_WORDS or (not part.is_whole and _is_an_ordinary_word(part, utterance))
    )
    return "the name was not found in what was said" if is_long or is_other_words or part.carriers == 1 else ""


def _is_an_ordinary_word(part: NamePart, utterance: Utterance) -> bool:
    """Return whether a common word that fits well covers much of the part. It may begin or end outside it."""
    words = table_of(commonest_words(utterance.language), utterance.language)
    spots = spot(utterance.emissions, utterance.speech, words.phones, words.lengths)
    lengths, before = words.lengths[spots.rows], np.r_[0, utterance.speech.cumsum()]
    losses = before[spots.ends] - before[spots.firsts] - spots.gains
    spots = spots.take((lengths >= factors.WORD_PHONES) & (losses <= factors.WORD_LOSS * lengths))
    inside = np.clip([spots.firsts, spots.ends], *part.span).T.tolist()
    return any(utterance.phones_in(*span) >= factors.OTHER_WORDS * len(part.phones) for span in inside)


def _is_taken(utterance: Utterance, record: Record, glossary: Glossary, clock: Clock) -> str:
    """Say which entry the sound already matches, whole or in part. The entry's own lessons do not count."""
    ranked = main_path.ranked([utterance], glossary, clock).hypotheses
    if not ranked or ranked[0].confidence < THRESHOLD:
        return ""
    entries = meant(next(by_group(ranked)), glossary, MAX_AMONG).entries
    if (own := next((one for one in entries if one.entry.id == record.entry.id), None)) is None:
        return f"it sounds like {named(entries[0].entry)}"
    phones = own.hypothesis.alignment.phones
    learnt = {parse_phones(one.phones) for one in own.entry.pronunciations} - {way.phones for way in record.spoken}
    # A loose fit may pass by its phones and yet be refused by the verifier, so it is still worth a lesson.
    is_close = distances(phones, [utterance.phones])[0] <= factors.RIVALRY
    return "the entry already has this pronunciation" if is_close and phones not in learnt else ""
