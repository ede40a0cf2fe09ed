"""Carriers that a transcript has run into a name, as in "Platen Roof" for "play Tin Roof".

Where an alignment leaves over a word beside it, or a piece of one, carriers are listened for in those frames. What they
lose against the transcript's words counts against the hypothesis.
"""

from collections.abc import Sequence
from functools import cache, cached_property
from itertools import islice

from phonodex.languages.language import Carriers, Words
from phonodex.lexicon.wordings.terms import term_variants
from phonodex.search.glossary import Glossary
from phonodex.search.support import Hypothesis, as_hypotheses
from phonodex.search.surroundings import surroundings
from phonodex.search.utterance import Kind, Span, Utterance, Word
from phonodex.search.variants import table, table_of
from phonodex.second_pass.spotting import spot

# In nats, set by judgement.
_WORD_COST = 2.0
_MOST_LOSS = 0.35  # of the speech that the carriers account for
_LEAST_SPEECH = 4.0
_LEAST_PHONES = 2  # of carriers at either end of a name
_MOST_RESPELT = 8  # hypotheses
_MOST_AFTER_AN_ARTICLE = 4
_MOST_WORDS = 2  # of the transcript, on each side
_PLACES = 3  # of each carrier
_POSSESSIVE_SPEECH = 25.0


def respelt(hypotheses: Sequence[Hypothesis], glossary: Glossary) -> list[Hypothesis]:
    """Return a second version of each of the best few whose neighbouring speech may be carriers after all."""
    if not hypotheses or not glossary.takes_parts or (utterance := hypotheses[0].alignment.utterance).typed is not None:
        return []
    speller = _Speller(utterance)
    versions: dict[tuple[Span, ...], Utterance | None] = {}
    alignments = []
    # An entry after an article is far behind as long as the article is stray speech.
    others = hypotheses[_MOST_RESPELT:] if utterance.language.carriers.bound_articles else ()
    late = (one for one in others if utterance.phones_in(0, one.alignment.span[0]))
    for alignment, *_ in (*hypotheses[:_MOST_RESPELT], *islice(late, _MOST_AFTER_AN_ARTICLE)):
        spans = tuple((step.first, step.end) for step in alignment.steps)
        if spans not in versions:
            versions[spans] = speller.around(spans)
        if version := versions[spans]:
            alignments.append(alignment._replace(utterance=version))
    return as_hypotheses(alignments, glossary)


@cache
def _listened_for(carriers: Carriers) -> Words:
    return carriers.common | (carriers.lead_ins & carriers.words)


class _Speller:
    def __init__(self, utterance: Utterance) -> None:
        self._utterance, self._carriers = utterance, utterance.language.carriers
        # A number or a qualifier is too likely to matter.
        self._doubtful = [
            word
            for word in utterance.words
            if word.kind in (Kind.NAME, Kind.ORDINARY) and word.text not in utterance.language.qualifiers
        ]

    @cached_property
    def _spots(self) -> list[tuple[int, int, float, str]]:
        """These are the places of the common carriers, by their ends, each with the decoder's score."""
        utterance, rows = self._utterance, table_of(_listened_for(self._carriers), self._utterance.language)
        spots = spot(utterance.emissions, utterance.speech * _MOST_LOSS, rows.phones, rows.lengths, _PLACES)
        return sorted(
            (end, first, gain - _MOST_LOSS * utterance.speech_in(first, end) - rows.costs.item(row), rows.terms[row])
            for row, first, end, gain in zip(*(column.tolist() for column in spots.take(spots.gains > 0)), strict=True)
        )

    def around(self, spans: Sequence[Span]) -> Utterance | None:
        """Return the utterance with carriers beside these steps, if any fit where its words are doubtful."""
        utterance = self._utterance
        around = surroundings(utterance, spans, is_all=False)
        near = [word for side in around.beside for word in side[:_MOST_WORDS]] + around.between
        doubtful = {*around.inside, *(word for word in near if word in self._doubtful)}
        trusted = [(word.first, word.end) for word in utterance.words if word not in doubtful]
        edges, found = [0, *(frame for span in spans for frame in span), utterance.frames], []
        for at, (first, end) in enumerate(zip(edges[::2], edges[1::2], strict=True)):
            is_first, is_last = not at, at == len(spans)
            inner = [(a, b) for a, b in trusted if a < end and first < b]
            if is_first:
                gap = max([first, *(b for _, b in inner)]), end
            elif is_last:
                gap = first, min([end, *(a for a, _ in inner)])
            else:
                gap = (first, first) if inner else (first, end)
            if utterance.speech_in(*gap) >= _LEAST_SPEECH:
                words = self._carriers_in(*gap) or ([] if is_first or is_last else self._link(*gap))
                goes_on = gap != (first, end)
                if words and self._may_stand(words, is_first, is_last, goes_on):
                    found += words
                elif is_last and goes_on:
                    found += self._possessive(*gap)
        return self._with(found) if found else None

    def _carriers_in(self, first: int, end: int) -> list[Word]:
        """Return the carriers that account best for all of a span, if they do so well enough."""
        speech_in = self._utterance.speech_in
        paths: list[tuple[float, int, list[Word]]] = [(0.0, first, [])]
        for stop, start, fit, text in self._spots:
            if first - 1 <= start and stop <= end + 1 and max(start, first) < min(stop, end):
                ways = [(score - speech_in(at, start), words) for score, at, words in paths if at <= max(start, first)]
                score, words = max(ways, key=lambda way: way[0])
                word = Word(text, max(start, first), min(stop, end), Kind.CARRIER, is_respelt=True)
                paths.append((score + fit - _WORD_COST, stop, [*words, word]))
        score, words = max(((score - speech_in(at, end), words) for score, at, words in paths), key=lambda way: way[0])
        if not words or score <= -_MOST_LOSS * speech_in(first, end) - _WORD_COST:
            return []
        loss = max(0.0, self._written_fit(first, end) - score - _WORD_COST)
        return [word._replace(loss=loss / len(words)) for word in words]

    def _written_fit(self, first: int, end: int) -> float:
        """Return how well the transcript's words fit a span. Where it has only pieces of words, they fit perfectly."""
        utterance = self._utterance
        written = " ".join(word.text for word in utterance.words if first <= (word.first + word.end) // 2 < end)
        fit = (
            utterance.best_fit(table([("", term_variants(written, utterance.language))]), first, end)
            if written
            else 0.0
        )
        return fit if fit > -utterance.speech_in(first, end) else 0.0

    def _link(self, first: int, end: int) -> list[Word]:
        """Return the link that fits best. A sound or two between an entry's terms is seldom anything else."""
        links = table_of(self._carriers.links, self._utterance.language)
        spots = self._utterance.fits(links, first, end)
        if self._utterance.phones_in(first, end) > _LEAST_PHONES + 1 or not len(spots.rows):
            return []
        text = links.terms[spots.rows[spots.gains.argmax()]]
        is_heard = spots.gains.max() > -self._utterance.speech_in(first, end)
        return [Word(text, first, end, Kind.CARRIER, is_respelt=True)] if is_heard else []

    def _may_stand(self, words: list[Word], is_first: bool, is_last: bool, goes_on: bool) -> bool:
        """A short word fits anywhere, so it must be one that belongs there. "Peterson" is not "Peters on"."""
        carriers = self._carriers
        is_long = self._utterance.phones_in(words[0].first, words[-1].end) > _LEAST_PHONES
        if is_first:
            is_article = words[-1].text in carriers.bound_articles
            return words[-1].text in carriers.lead_ins and (goes_on or is_long or is_article)
        if is_last:
            return words[0].text in carriers.trailers and (
                goes_on or (is_long and words[-1].text not in carriers.links)
            )
        return words[0].text in carriers.links

    def _possessive(self, first: int, end: int) -> list[Word]:
        """Return its ending, as in "Keens number", if the next word is not one that follows a plain name."""
        utterance, ending = self._utterance, self._utterance.language.possessive
        following = next(word.text for word in utterance.words if word.first >= end)
        has_ending = ending and any(
            one.first < first < one.end and one.text[-1:] == ending[-1] for one in self._doubtful
        )
        if (
            not has_ending
            or following in self._carriers.trailers
            or utterance.speech_in(first, end) > _POSSESSIVE_SPEECH
        ):
            return []
        return [Word(ending, first, end, Kind.CARRIER, is_respelt=True)]

    def _with(self, carriers: list[Word]) -> Utterance:
        """Return the utterance with these in the place of the words, or the ends of words, that they overlap."""
        utterance, words = self._utterance, []
        for word in utterance.words:
            over = [one for one in carriers if one.first < word.end and word.first < one.end]
            carriers = [one._replace(number=word.number) if one in over else one for one in carriers]
            free = [at for at in range(word.first, word.end) if not any(one.first <= at < one.end for one in over)]
            if not over:
                words.append(word)
            elif free and utterance.phones_in(free[0], free[-1] + 1) >= _LEAST_PHONES:
                words += self._remnants(word, over)
        words = sorted([*words, *carriers], key=lambda word: word.first)
        return utterance.with_words(words, utterance.is_transcribed)

    def _remnants(self, word: Word, over: list[Word]) -> list[Word]:
        """Return what is left of a word on each side of some carriers, with as large a share of its letters."""
        phones_in, found = self._utterance.phones_in, []
        letters = len(word.text) / max(1, phones_in(word.first, word.end))
        for first, end in ((word.first, over[0].first), (over[-1].end, word.end)):
            if phones_in(first, end):
                start, stop = (round(letters * phones_in(word.first, frame)) for frame in (first, end))
                found.append(
                    word._replace(text=word.text[start:stop] or word.text, first=first, end=end, is_respelt=True)
                )
        return found
