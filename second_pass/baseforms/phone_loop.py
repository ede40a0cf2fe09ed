"""The phone loop: any string of phones, weighted by a bigram."""

from functools import cache

import numpy as np

from phonodex.lexicon.phones import PHONES
from phonodex.second_pass.baseforms.factors import Settings
from phonodex.second_pass.decoder import decode
from phonodex.second_pass.emissions import Emissions
from phonodex.second_pass.networks.network import END, SILENCE, START, Builder, Network
from phonodex.second_pass.phone_tables import tables

_BEAM = 12.0


def transcriptions(emissions: Emissions, settings: Settings) -> list[bytes]:
    """Return the N-best phone strings, best first."""
    paths = decode(_loop(settings.bigram, settings.phone_bonus), emissions, settings.candidates, _BEAM)
    return [bytes(step.label for step in path.steps) for path in paths]


@cache
def _loop(bigram: float, phone_bonus: float) -> Network:
    builder, phones = Builder(), np.arange(1, len(PHONES))
    weights = bigram * tables().bigram + phone_bonus
    nodes = builder.nodes(phones)
    builder.arcs(builder.optional(START, SILENCE), nodes, weights[0, 1:], phones)
    for phone, node in zip(phones, nodes, strict=True):
        builder.arcs(node, nodes, weights[phone, 1:], phones)
    builder.arcs(nodes, END, weights[1:, 0])
    return builder.finish()
