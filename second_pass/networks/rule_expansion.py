"""From hypotheses to the strings that, by the rules, may have been said as them."""

import heapq
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from phonodex.formats.rules import Rules
from phonodex.second_pass.networks.variants import rewrites, sites

# These bound the time, whatever the rules. They are set by judgement, not fitted.
MOST_COST = 10.0  # in nats, of all the changes to one hypothesis
MOST_STEPS = 3000


def expand(rules: Rules, hypotheses: Sequence[bytes], is_prefix: Callable[[bytes], bool]) -> Iterator[bytes]:
    """Each once, likeliest first, so beginning with the hypotheses. A string is abandoned once it is no prefix."""
    table = rewrites(rules, backwards=True)
    padded = b"\0" + b"".join(phones + b"\0" for phones in hypotheses)
    places, chosen = sites(table, np.frombuffer(bytearray(padded), np.uint8))
    moves = defaultdict(list)
    for place, change in zip(places.tolist(), chosen.tolist(), strict=True):
        output = table.outputs[change].tobytes().rstrip(b"\0")
        moves[place].append((table.costs.item(change), table.spans.item(change), output))

    # At one cost the last place goes first, so a hypothesis is finished before the next is begun.
    waiting = sorted((0.0, -place, False, b"") for place in range(1, len(padded)) if not padded[place - 1])
    visited, finished = set(), set()
    for _ in range(MOST_STEPS):
        if not waiting:
            return
        cost, place, inserted, prefix = heapq.heappop(waiting)
        place = -place
        if (place, inserted, prefix) in visited or not is_prefix(prefix):
            continue
        visited.add((place, inserted, prefix))
        if padded[place]:
            heapq.heappush(waiting, (cost, -place - 1, False, prefix + padded[place : place + 1]))
        elif prefix and prefix not in finished:
            finished.add(prefix)
            yield prefix
        for more, span, output in moves.get(place, ()):
            if cost + more <= MOST_COST and (span or not inserted):
                heapq.heappush(waiting, (cost + more, -place - span, not span, prefix + output))
