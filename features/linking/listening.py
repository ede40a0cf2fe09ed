"""Listening to the doubtful places of an utterance: the phones heard there propose names, and weigh every candidate."""

from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from phonodex.features.linking.context import overlapping
from phonodex.features.linking.evidence import heard_words, local_evidence
from phonodex.features.linking.locating import Placed
from phonodex.features.linking.model import Model
from phonodex.features.linking.names import Names
from phonodex.features.linking.nearest import distances
from phonodex.features.linking.propose import Candidate, propose
from phonodex.features.linking.words import Chunk, Word
from phonodex.features.linking.writing import in_case, spelling
from phonodex.lexicon.wordings.rarity import UNLISTED, rarity
from phonodex.phonetic_pass.audio import RATE, Samples
from phonodex.phonetic_pass.scores import FRAME_S, Heard
from phonodex.second_pass.alignment import aligned
from phonodex.second_pass.emissions import emissions
from phonodex.second_pass.verifier.text_decoder import Reading, TextDecoder
from phonodex.second_pass.verifier.tokens import MAX_TOKENS

# These bound the time, and are set by judgement. The first two are log odds by the text alone.
_DOUBTFUL, _SURE = -4.5, 3.0
_WEIGHED = 3  # candidates over any word
_HOPELESS = -25.0  # a fit
_LEAD_S, _TAIL_S = 0.04, 0.08  # by which a word reaches beyond the frames at which its phones are marked


class Acoustic(NamedTuple):
    """These are the features of a candidate that was listened to. Scores are in nats."""

    fit: float  # of its phones, with a word on either side, against the best string of phones
    fit_a_phone: float
    gain: float  # over the fit of the transcript's words
    verifier_gain: float  # the verifier's log likelihood of it, less that of the transcript's words; 0 without one
    lead: float  # in `gain`, over the best candidate that overlaps it
    has_verifier: float


class Hearing(NamedTuple):
    heard: Heard
    start_s: float  # of its first frame
    samples: Samples


class PlacedUtterance:
    """An utterance is a stretch of the recording, with the transcript's words that were said in it."""

    def __init__(self, audio: Hearing, places: list[Placed], decoder: TextDecoder | None) -> None:
        self.heard, self._start_s, self._samples = audio
        self.places, self.decoder = places, decoder

    def excerpt(self, start: int, end: int) -> tuple[Samples, list[float]] | None:
        """Return the audio of a stretch of the text, and the time in it of each word's middle, if all lie here."""
        inside = [at for at, place in enumerate(self.places) if start <= place.word.start < end]
        if not inside or (self.places[inside[0]].word.start, self.places[inside[-1]].word.end) != (start, end):
            return None
        edges = [0.0, *((one.end_frame + other.first_frame) / 2 for one, other in pairwise(self.places)), 1e6]
        first_s, end_s = (max(0.0, FRAME_S * edges[at] - self.heard.lead_s) for at in (inside[0], inside[-1] + 1))
        middles = ((self.places[at].first_frame + self.places[at].end_frame) / 2 for at in inside)
        samples = self._samples[round(first_s * RATE) : round(end_s * RATE)]
        return (samples, [FRAME_S * frame - self.heard.lead_s - first_s for frame in middles]) if len(samples) else None

    @cached_property
    def reading(self) -> Reading:
        assert self.decoder
        return self.decoder.read(self.heard.state)

    def times(self, first: int, past: int) -> tuple[float, float]:
        frames = self.places[first].first_frame, self.places[past - 1].end_frame
        start_s, end_s = (self._start_s + FRAME_S * frame for frame in frames)
        return round(max(0.0, start_s - _LEAD_S), 3), round(max(0.0, end_s + _TAIL_S), 3)


def doubtful_words(words: Sequence[Word], candidates: Sequence[Candidate], names: Names) -> list[bool]:
    """Tell for each word whether it may be a misheard name: it is not surely linked, and is odd or like a name."""

    def is_doubtful(word: Word, has_capital: bool) -> bool:
        best = max((one.log_odds for one in candidates if one.start < word.end and word.start < one.end), default=-99)
        is_odd = has_capital or (word.sound.spoken.isalpha() and rarity(word.sound.spoken, names.language) == UNLISTED)
        return best < _SURE and (is_odd or best > _DOUBTFUL)

    if not words:
        return []
    chunk = Chunk(list(words), range(len(words)), names.language)
    return list(map(is_doubtful, words, (chunk.capitals & ~chunk.opens).tolist()))


def listen(
    utterance: PlacedUtterance, known: list[Candidate], text: str, names: Names, model: Model, check: Callable[[], None]
) -> list[Candidate]:
    """Give `acoustic` to the doubtful candidates of an utterance, and return any new ones."""
    words = [place.word for place in utterance.places]
    firsts, pasts = (
        {word.start: at for at, word in enumerate(words)},
        {word.end: at for at, word in enumerate(words, 1)},
    )
    inside = [one for one in known if one.start in firsts and one.end in pasts]
    for one in inside:
        one.first, one.past = firsts[one.start], pasts[one.end]
    doubtful, new = doubtful_words(words, inside, names), []
    if any(doubtful):
        chunk, seen = (
            Chunk(words, range(len(words)), names.language),
            {(one.start, one.end, one.words) for one in known},
        )
        new = [
            one
            for one in _by_phones(utterance, doubtful, names, model, check)
            if (one.start, one.end, one.words) not in seen
        ]
        _weigh_text(chunk, new, names, model)
        changing = [
            one
            for one in (*inside, *new)
            if any(doubtful[one.first : one.past]) and one.words != heard_words(chunk, one)
        ]
        _weigh_audio(utterance, chunk, changing, text, names)
        new = [one for one in new if one.acoustic]
    return new


def _by_phones(
    utterance: PlacedUtterance, doubtful: list[bool], names: Names, model: Model, check: Callable[[], None]
) -> list[Candidate]:
    """Return the candidates for the doubtful words, as they were written and as they were heard, less strictly."""
    written = [place.word for place in utterance.places]
    heard = [
        word._replace(sound=word.sound._replace(ways=(phones,))) if phones and is_doubtful else word
        for (word, _, _, phones), is_doubtful in zip(utterance.places, doubtful, strict=True)
    ]
    found: dict[tuple[int, int, str], Candidate] = {}
    for words in (written, heard):
        for one in propose(Chunk(words, range(len(words)), names.language), names, model.costs, check, doubtful):
            found.setdefault((one.first, one.past, one.words), one)
    return [one for one in found.values() if any(doubtful[one.first : one.past])]


def _said(words: Sequence[Word]) -> bytes:
    return b"".join(word.sound.ways[0] for word in words if word.sound.ways)


def _weigh_text(chunk: Chunk, candidates: list[Candidate], names: Names, model: Model) -> None:
    written = [_said(chunk.words[one.first : one.past]) for one in candidates]
    for one, cost in zip(
        candidates, distances([one.phones for one in candidates], written, model.costs.phones), strict=True
    ):
        one.cost = float(cost)
    rows = local_evidence(chunk, candidates, names, model.costs)
    for one, row, log_odds in zip(candidates, rows, model.local.log_odds(rows).tolist(), strict=True):
        one.features, one.log_odds = row, log_odds


def _weigh_audio(
    utterance: PlacedUtterance, chunk: Chunk, candidates: list[Candidate], text: str, names: Names
) -> None:
    fits = [(one, *_fits(utterance, chunk, one, names)) for one in candidates]
    over: list[list[Candidate]] = [[] for _ in chunk.words]
    kept = []
    for one, fit, gain in sorted(fits, key=lambda row: -row[2] - row[1] - 2 * row[0].log_odds):
        better = over[one.first : one.past]
        is_repeat = any(other.words == one.words for some in better for other in some)
        if one.log_odds > _DOUBTFUL or (gain > _HOPELESS and max(map(len, better)) < _WEIGHED and not is_repeat):
            kept.append((one, fit, gain))
            for some in better:
                some.append(one)
    kept.sort(key=lambda row: row[0].start)
    ordered = [one for one, _, _ in kept]
    verified = (
        _verifier_gains(utterance, chunk, ordered, text, names) if utterance.decoder and kept else [0.0] * len(kept)
    )
    gains = {id(one): gain for one, _, gain in kept}
    for at, rivals in overlapping(ordered):
        one, fit, gain = kept[at]
        lead = gain - max((gains[id(other)] for other in rivals if other.words != one.words), default=-99)
        clipped = np.clip(
            [fit, fit / len(one.phones), gain, verified[at], lead], [-50, -8, -30, -25, -15], [0, 0, 25, 15, 15]
        )
        one.acoustic = tuple(Acoustic._make([*clipped.tolist(), bool(utterance.decoder)]))


def _fits(utterance: PlacedUtterance, chunk: Chunk, one: Candidate, names: Names) -> tuple[float, float]:
    """Return a candidate's fit and gain. Its neighbours are aligned too, since its edges are not known exactly."""
    words, places = chunk.words, utterance.places
    first, past = max(one.first - 1, 0), min(one.past + 1, len(words))
    start = places[first - 1].end_frame if first else 0
    end = places[past].first_frame if past < len(words) else len(utterance.heard.scores)
    before, after = _said(words[first : one.first]), _said(words[one.past : past])
    ways = {one.phones, *(way.phones for way in names.record(int(one.numbers[0])).spoken if way.words == one.words)}
    written = words[one.first].sound.ways if one.past == one.first + 1 else [_said(words[one.first : one.past])]
    as_heard = b"".join(place.phones for place in places[one.first : one.past])
    strings = [before + phones + after for phones in (*ways, *written, as_heard or one.phones)]
    scores = aligned(emissions(utterance.heard.scores[start : max(end, start + 1)]), strings)
    own = float(scores[: len(ways)].max())
    return own - float(scores.max()), own - float(scores[len(ways) : -1].max(initial=-999))


def _verifier_gains(
    utterance: PlacedUtterance, chunk: Chunk, candidates: list[Candidate], text: str, names: Names
) -> list[float]:
    """Return each one's gain, reading from the start of the utterance to the word after it."""
    assert utterance.decoder
    words, encode, pairs = chunk.words, utterance.decoder.tokenizer.encode, []
    for one in candidates:
        entry, heard = names.record(int(one.numbers[0])).entry, text[one.start : one.end]
        before, after = text[words[0].start : one.start], text[one.end : words[min(one.past, len(words) - 1)].end]
        written = in_case(spelling(entry, one.words, names.language.code), entry.text, heard, False)
        versions = (before + middle + after for middle in (written, heard))
        styled = (version.capitalize() if chunk.shouts else version[:1].upper() + version[1:] for version in versions)
        pairs.append([tuple(encode(version))[:MAX_TOKENS] for version in styled])
    utterance.reading.extend(path for pair in pairs for path in pair)
    return [utterance.reading.score(changed) - utterance.reading.score(heard) for changed, heard in pairs]
