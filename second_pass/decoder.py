"""The HMM decoder: frame-synchronous Viterbi by token passing, over any network.

Each phone is a left-to-right HMM of two states: the phone itself, and CTC's blank after it, which may be skipped
unless the next node is the same phone. The blank is also the silence between words. A junction forgets the phone
before it, so two words can share the sound between them, as in "some more".

A state holds up to N tokens with different labels behind them, which makes the N best exact within the beam.
"""

import math
from typing import Annotated, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from phonodex.native.kernel import kernel
from phonodex.second_pass.emissions import FILLER, Emissions
from phonodex.second_pass.networks.network import END, JUNCTION, NO_LABEL, START, Network

_TOKEN = np.dtype(
    [
        ("history", "i8"),  # a hash of the labels behind it
        ("score", "f4"),
        ("state", "u4"),  # twice its node, plus 1 in the blank
        ("step", "i4"),  # the last one behind it
        ("first", "i4"),
        ("last", "i4"),
        ("next", "i4"),  # in its state's list
        ("queued", "?"),
    ],
    align=True,
)
_STEP = np.dtype([("label", "i4"), ("first", "i4"), ("last", "i4"), ("score", "f4"), ("before", "i4")])
_TOO_MANY_TOKENS, _TOO_MANY_STEPS = -1, -2


class Step(NamedTuple):
    """A label on a path, and the frames in which phones sounded since the label before: -1 if none did."""

    label: int
    first_frame: int
    last_frame: int
    score: float  # of the path so far


class Path(NamedTuple):
    score: float
    steps: tuple[Step, ...]


def decode(network: Network, emissions: Emissions, count: int = 1, beam: float = math.inf) -> list[Path]:
    """The `count` best paths from START to END that differ in their labels, best first. There may be none."""
    room = 3 * len(network.phones) + 4 * count + 256
    step_room = 8 * room
    while True:
        tokens, steps = np.empty((2, room), _TOKEN), np.empty(step_room, _STEP)
        tokens[0, 0] = (0, 0, 2 * START, -1, -1, -1, -1, True)
        heads = np.full(2 * len(network.phones), -1, np.int32)
        alive = _pass_tokens(*network, emissions, count, np.float32(beam), tokens[0], tokens[1], heads, steps)
        if alive >= 0:
            break
        room, step_room = (room, 4 * step_room) if alive == _TOO_MANY_STEPS else (4 * room, 2 * step_room)
    last = tokens[len(emissions) % 2, :alive]
    paths = []
    for _, score, _, step, *_ in last[last["state"] == 2 * END].tolist():
        backwards = []
        while step >= 0:
            *fields, step = steps.item(step)
            backwards.append(Step(*fields))
        paths.append(Path(score, tuple(backwards[::-1])))
    return sorted(paths, key=lambda path: -path.score)


@kernel
def _pass_tokens(
    phones: NDArray[np.uint8],
    opens: NDArray[np.int32],
    closes: NDArray[np.int32],
    first_arcs: NDArray[np.int32],
    targets: NDArray[np.int32],
    weights: NDArray[np.float32],
    labels: NDArray[np.int32],
    emissions: Emissions,
    count: int,
    beam: np.float32,
    tokens: Annotated[NDArray[Any], _TOKEN],
    spare: Annotated[NDArray[Any], _TOKEN],
    heads: NDArray[np.int32],
    steps: Annotated[NDArray[Any], _STEP],
) -> int:
    """Returns how many tokens are left. `tokens` and `spare` change places at each frame.

    A frame has two rounds: tokens move into junctions on their own side, then into emitting states on the other.
    `heads` starts the list of each state's tokens, on the side that is being filled.
    Indices are unsigned where it matters, because numba tests a signed one for being negative.
    """
    heads[2 * START] = 0
    sources, filled, stepped, best = tokens, 1, 0, np.float32(0)
    for round in range(2 * len(emissions) + 1):
        frame, emitting = round >> 1, (round & 1) == 1
        sources, alive, bar = tokens, filled, best - beam
        if emitting:
            for number in range(alive):
                heads[sources[number].state] = -1
            tokens, spare, filled, best = spare, tokens, 0, np.float32(-np.inf)
        following = 0
        while following < (alive if emitting else filled):
            source, following = sources[np.uint64(following)], following + 1
            if source.score < bar or not (emitting or source.queued):
                continue
            source.queued = False
            node, rested = np.uint32(source.state >> 1), source.state & 1
            own, first_arc = phones[node], first_arcs[node]
            # Two moves within the node come before its arcs: staying in the phone, and the blank after it.
            within = 2 - rested if emitting and own != JUNCTION else 0
            for move in range(first_arc - within, first_arcs[np.uint32(node + 1)]):
                score, label, history, arc = source.score, NO_LABEL, source.history, np.uint32(move)
                if move == first_arc - 1:
                    state, phone = np.uint32(2 * node + 1), np.uint8(0)
                elif move < first_arc:
                    state, phone = source.state, own
                else:
                    target = np.uint32(targets[arc])
                    state, phone = np.uint32(2 * target), phones[target]
                    if (phone != JUNCTION) != emitting or (emitting and phone == own and not rested):
                        continue
                    if not opens[target] <= frame < closes[target] or (target == END and frame < len(emissions)):
                        continue
                    score, label = score + weights[arc], labels[arc]
                crossing = score
                if emitting:
                    score += emissions[np.uint64(frame), phone]
                    best = max(best, score)
                if score < best - beam and state != 2 * END:
                    continue
                if label != NO_LABEL:
                    history = (history ^ (history >> 29)) * 6364136223846793005 + label + 1
                rival, slot, rivals, worst = heads[state], 0, 0, np.float32(np.inf)
                while rival >= 0:
                    other = tokens[np.uint32(rival)]
                    if other.history == history:
                        slot, rivals, worst = rival, count, other.score
                        break
                    if other.score < worst:
                        slot, worst = rival, other.score
                    rival, rivals = other.next, rivals + 1
                if rivals < count:
                    if filled == len(tokens):
                        return _TOO_MANY_TOKENS
                    slot, filled = filled, filled + 1
                    tokens[np.uint32(slot)].next, heads[state] = heads[state], slot
                elif score <= worst:
                    continue
                step, first, last = source.step, source.first, source.last
                if label != NO_LABEL:
                    if stepped == len(steps):
                        return _TOO_MANY_STEPS
                    new = steps[stepped]
                    new.label, new.first, new.last, new.score, new.before = label, first, last, crossing, step
                    step, first, last, stepped = stepped, -1, -1, stepped + 1
                if 0 < phone < FILLER:
                    first, last = frame if first < 0 else first, frame
                token = tokens[np.uint32(slot)]
                token.history, token.score, token.state, token.queued = history, score, state, True
                token.step, token.first, token.last = step, first, last
                if not emitting:  # a junction that was passed already must hand on its better token
                    following = min(following, slot)
    return filled
