"""An article before a name that is otherwise said alone, as in "le Havre".

It has too few phones to be missed, so in a large catalogue some other entry would take it in: "le père", "Lepers".
"""

from phonodex.search.utterance import Kind, Utterance, Word
from phonodex.search.variants import table_of

_MOST_PHONES = 3  # of an article
_POOREST_FIT = -5.0  # nats


def with_article(utterance: Utterance) -> Utterance:
    """Return it with one word, if its first phones may be an article."""
    if utterance.words or not (articles := utterance.language.carriers.bound_articles):
        return utterance
    rows = table_of(articles, utterance.language)
    for end in reversed(utterance.onsets[1 : _MOST_PHONES + 1]):
        spots = utterance.fits(rows, 0, end)
        if spots.gains.max(initial=_POOREST_FIT) > _POOREST_FIT:
            return utterance.with_words(
                [Word(rows.terms[spots.rows[spots.gains.argmax()]], 0, end, Kind.CARRIER)], False
            )
    return utterance


def may_have_an_article(utterance: Utterance) -> bool:
    return any(word.text in utterance.language.carriers.bound_articles for word in utterance.words[:1])
