"""How alike two spellings are. rapidfuzz is imported late, since a name said alone seldom needs it."""

from collections.abc import Iterable

_LEAST_LETTERS, _LETTERS_A_SLIP = 4, 4.5


def likeness(one: str, other: str) -> float:
    """Return from 0 to 1 the share of their letters that they have in common, in order."""
    if one == other:
        return 1.0
    from rapidfuzz.distance import Indel

    return Indel.normalized_similarity(one.replace(" ", ""), other.replace(" ", ""))


def misspelt_as(written: str, terms: Iterable[str]) -> list[tuple[str, int]]:
    """Return the terms of which it may be a misspelling, each with the number of slips that this takes."""
    if len(written) < _LEAST_LETTERS:
        return []
    from rapidfuzz.distance import OSA

    most = max(1, int(len(written) / _LETTERS_A_SLIP))
    slips = ((term, OSA.distance(written, term, score_cutoff=most)) for term in terms if len(term) > _LEAST_LETTERS)
    return [(term, count) for term, count in slips if count <= most]
