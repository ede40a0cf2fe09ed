"""Words' pronunciation variants, laid out for the kernels, and the forced alignment of a list of words."""

import math
from collections.abc import Iterable, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from phonodex.languages.language import Language
from phonodex.lexicon.wordings.terms import term_variants
from phonodex.second_pass.decoder import Step, decode
from phonodex.second_pass.emissions import FILLER, Emissions
from phonodex.second_pass.networks.network import END, JUNCTION, START, Builder, Network

# In nats, set by judgement.
_UNSAID_WORD = 12.0  # one that a list has and the phones lack
_BEAM = 60.0

Variants = Sequence[tuple[bytes, float]]  # phones and their cost, best first


class Table(NamedTuple):
    """Pronunciations, end to end, and the term of each."""

    terms: list[str]
    strings: list[bytes]
    phones: NDArray[np.uint8]
    lengths: NDArray[np.int64]
    costs: NDArray[np.float32]


def table(variants: Iterable[tuple[str, Variants]]) -> Table:
    rows = [(term, phones, cost) for term, own in variants for phones, cost in own]
    terms, strings, costs = (list(column) for column in zip(*rows, strict=True)) if rows else ([], [], [])
    phones, lengths = np.frombuffer(bytearray().join(strings), np.uint8), np.array(list(map(len, strings)), np.int64)
    return Table(terms, strings, phones, lengths, np.array(costs, np.float32))


@cache
def table_of(terms: frozenset[str], language: Language) -> Table:
    return table((term, term_variants(term, language)) for term in sorted(terms))


def force_aligned(emissions: Emissions, words: Sequence[Variants]) -> list[Step]:
    """Return a step for each word that is heard, labelled with its number."""
    builder = Builder()
    junctions = builder.nodes(np.full(len(words) + 1, JUNCTION))
    gaps = builder.nodes(np.full(len(junctions), FILLER))
    rows = table((str(number), variants) for number, variants in enumerate(words))
    owners = np.array(rows.terms, np.int64)
    sounds, lasts = builder.nodes(rows.phones), np.cumsum(rows.lengths) - 1
    inner = np.delete(sounds, lasts)
    builder.arcs([START, junctions[-1]], [junctions[0], END])
    builder.arcs(np.r_[junctions, gaps], np.r_[gaps, junctions])
    builder.arcs(junctions[:-1], junctions[1:], -_UNSAID_WORD)
    builder.arcs(junctions[owners], sounds[lasts - rows.lengths + 1], -rows.costs)
    builder.arcs(inner, inner + 1)
    builder.arcs(sounds[lasts], junctions[owners + 1], 0.0, owners)
    return best_steps(builder.finish(), emissions)


def best_steps(network: Network, emissions: Emissions) -> list[Step]:
    paths = decode(network, emissions, 1, _BEAM) or decode(network, emissions, 1, math.inf)
    return list(paths[0].steps) if paths else []


def pieces(phones: bytes, words: Sequence[Variants]) -> list[bytes]:
    """Return each word's share of the phones. One that was indexed with other phones goes by its length."""
    found = []
    for place, variants in enumerate(words[:-1]):
        following = tuple(one for one, _ in words[place + 1])
        known = [one for one, _ in variants if phones.startswith(one)]
        size = len(max(known, key=lambda one: phones.startswith(following, len(one)), default=variants[0][0]))
        size = max(1, min(size, len(phones) - (len(words) - 1 - place)))
        found.append(phones[:size] or variants[0][0])
        phones = phones[size:]
    return [*found, phones or words[-1][0][0]]
